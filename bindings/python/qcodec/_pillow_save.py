"""Pillow's Image.save, to .qci."""

import io
from typing import IO, Any, Optional

import numpy as np
from PIL import Image, ImageSequence, TiffImagePlugin

from . import _native
from ._arrays import Array, to_image
from ._errors import Error
from ._functions import encode_source
from ._options import Options

SHADES = ("1", "L", "I", "I;16", "I;16L", "I;16B")
COLOURS = ("RGB", "RGBA", "CMYK")
WITH_PALETTE_OR_ALPHA = ("P", "PA", "LA")


def _samples(page: Image.Image) -> Array:
    samples = np.asarray(page)
    if page.mode in ("1", "L", *COLOURS):
        return samples
    narrowed: Array = samples.astype(np.int16 if samples.min() < 0 else np.uint16)
    if not np.array_equal(narrowed, samples):
        raise OSError("cannot write samples of more than 16 bits as QCI")
    return narrowed


def _with_transparency_as_alpha(page: Image.Image) -> Image.Image:
    if "transparency" not in page.info or page.mode not in ("1", "L", "P", "RGB"):
        return page
    alpha = page.convert("RGBA").getchannel("A")
    page = page.copy() if page.mode in ("P", "RGB") else page.convert("L")
    del page.info["transparency"]
    page.putalpha(alpha)
    return page


def _dpi(*sources: dict[str, Any]) -> Optional[tuple[float, float]]:
    """From the first that has one. Some of Pillow's readers give 0 for none."""
    dpi = next((source["dpi"] for source in sources if "dpi" in source), None)
    return (float(dpi[0]), float(dpi[1])) if dpi is not None and min(dpi) > 0 else None


def _encode(pages: list[Image.Image], options: dict[str, Any]) -> bytes:
    best = bool(options.get("best"))
    dpis = [_dpi(options, page.info, pages[0].info) for page in pages]
    if all(page.mode in SHADES + COLOURS for page in pages):
        images = [
            to_image(_samples(page), None, dpi, cmyk=page.mode == "CMYK")
            for page, dpi in zip(pages, dpis)
        ]
        return _native.encode(images, Options(best=best).native())
    # Only a file can bring a palette, or gray with alpha, to the library.
    tiff = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(tiff) as writer:
        for page, dpi in zip(pages, dpis):
            page.save(writer, "TIFF", compression="raw", **({"dpi": dpi} if dpi else {}))
            writer.newFrame()
    return encode_source(tiff.getvalue(), best=best, pels_only=True)


def _write(pages: list[Image.Image], options: dict[str, Any], file: IO[bytes]) -> None:
    for page in pages:
        if page.mode not in SHADES + COLOURS + WITH_PALETTE_OR_ALPHA:
            raise OSError(f"cannot write mode {page.mode} as QCI")
    pages = [_with_transparency_as_alpha(page) for page in pages]
    try:
        file.write(_encode(pages, options))
    except Error as error:
        raise OSError(f"cannot write the .qci: {error}") from error


def save(image: Image.Image, file: IO[bytes], _name: object) -> None:
    _write([image.copy()], image.encoderinfo, file)


def save_all(image: Image.Image, file: IO[bytes], _name: object) -> None:
    pages = []
    for document in (image, *image.encoderinfo.get("append_images", ())):
        frame = document.tell()
        pages += [page.copy() for page in ImageSequence.Iterator(document)]
        document.seek(frame)
    _write(pages, image.encoderinfo, file)

"""Pillow's Image.save, to .qci."""

import io
from typing import IO, Any

import numpy as np
from PIL import Image, ImageSequence

from ._arrays import Array
from ._errors import Error
from ._functions import encode, encode_source

SHADES = ("1", "L", "I", "I;16", "I;16L", "I;16B")
WITH_PALETTE_OR_ALPHA = ("P", "PA", "LA")


def _samples(page: Image.Image) -> Array:
    samples = np.asarray(page)
    if page.mode in ("1", "L"):
        return samples
    narrowed: Array = samples.astype(np.int16 if samples.min() < 0 else np.uint16)
    if not np.array_equal(narrowed, samples):
        raise OSError("cannot write samples of more than 16 bits as QCI")
    return narrowed


def _with_transparency_as_alpha(page: Image.Image) -> Image.Image:
    if "transparency" not in page.info or page.mode not in ("1", "L", "P"):
        return page
    alpha = page.convert("RGBA").getchannel("A")
    page = page.copy() if page.mode == "P" else page.convert("L")
    del page.info["transparency"]
    page.putalpha(alpha)
    return page


def _encode(pages: list[Image.Image], options: dict[str, Any], best: bool) -> bytes:
    dpi = options.get("dpi", pages[0].info.get("dpi"))
    if dpi is not None:
        dpi = tuple(map(float, dpi)) if min(dpi) > 0 else None
    if all(page.mode in SHADES for page in pages):
        return encode(map(_samples, pages), dpi=dpi, best=best)
    # Only a file can bring a palette or alpha to the library.
    tiff = io.BytesIO()
    settings = {} if dpi is None else {"dpi": dpi}
    pages[0].save(tiff, "TIFF", compression="raw", save_all=True, append_images=pages[1:],
                  **settings)
    return encode_source(tiff.getvalue(), best=best, pels_only=True)


def _write(pages: list[Image.Image], options: dict[str, Any], file: IO[bytes]) -> None:
    for page in pages:
        if page.mode not in SHADES + WITH_PALETTE_OR_ALPHA:
            raise OSError(f"cannot write mode {page.mode} as QCI")
    pages = [_with_transparency_as_alpha(page) for page in pages]
    try:
        file.write(_encode(pages, options, bool(options.get("best"))))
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

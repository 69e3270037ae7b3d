"""Lets Pillow's Image.open read .qci files, with their pages and dpi."""

from contextlib import contextmanager
from typing import Any, Iterator, Optional

import numpy as np
from PIL import Image, ImageFile

from . import _native
from ._arrays import Array
from ._document import Document, PageInfo, StoredPage
from ._errors import Error, UnsupportedError


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Pillow's users expect an OSError from a file that cannot be read."""
    try:
        yield
    except Error as error:
        raise OSError(f"cannot read the .qci: {error}") from error


def _mode_of(page: PageInfo) -> str:
    if page.dtype is None:
        raise UnsupportedError("the page is carried as bytes; restore the source to read it")
    narrow = page.dtype in (np.dtype(bool), np.dtype(np.uint8))
    if (page.has_alpha or page.photometric == "palette") and not narrow:
        raise UnsupportedError("Pillow has no mode for this page; use Document.read_stored")
    if page.photometric == "palette":
        return "PA" if page.has_alpha else "P"
    if page.has_alpha:
        return "LA"
    return {"bool": "1", "uint8": "L", "uint16": "I;16"}.get(page.dtype.name, "I")


def _to_eight_bits(samples: Array, max_sample: int) -> Array:
    """Pillow has no gray of fewer bits, and widens it like this for every format."""
    if max_sample == 255:
        return samples
    return ((samples.astype(np.uint16) * 255 + max_sample // 2) // max_sample).astype(np.uint8)


def _pels(stored: StoredPage, page: PageInfo, mode: str) -> Array:
    samples = stored.samples
    if page.photometric == "min-is-white":
        mirrored = samples.dtype.kind in "bi"
        samples = ~samples if mirrored else samples.dtype.type(page.max_sample) - samples
    if mode == "1":
        return np.packbits(samples, axis=1)
    if mode == "I":
        return samples.astype(np.int32)
    if mode.startswith("L"):
        samples = _to_eight_bits(samples, page.max_sample)
    if stored.alpha is not None:
        return np.dstack([samples, _to_eight_bits(stored.alpha, page.max_sample)])
    return samples


class QciImageFile(ImageFile.ImageFile):  # type: ignore[misc]
    format = "QCI"
    format_description = "qcodec image"

    def _open(self) -> None:
        with _as_os_errors():
            self._document = Document(self.fp.read())
            self.n_frames = len(self._document)
        self.is_animated = self.n_frames > 1
        self._loaded: Optional[int] = None
        self._select(0)

    def tell(self) -> int:
        return self._frame

    def seek(self, frame: int) -> None:
        if not 0 <= frame < self.n_frames:
            raise EOFError(f"there is no page {frame}")
        self._select(frame)

    def load(self) -> Any:
        if self._loaded != self._frame:
            with _as_os_errors():
                stored = self._document.read_stored(self._frame)
            pels = _pels(stored, self._page, self.mode)
            image = Image.frombytes(self.mode, self.size, pels.tobytes())
            if stored.palette is not None:
                image.putpalette((stored.palette >> 8).astype(np.uint8).tobytes())
                image.load()
            self.im, self.palette, self.readonly = image.im, image.palette, 0
            self._loaded = self._frame
            if self.fp and self._exclusive_fp:
                self.fp.close()
            self.fp: Any = None
        return Image.Image.load(self)

    def verify(self) -> None:
        with _as_os_errors():
            self._document.verify()

    def _select(self, frame: int) -> None:
        with _as_os_errors():
            page = self._document.page_info(frame)
            mode = _mode_of(page)
        self._frame, self._page = frame, page
        self._size = (page.width, page.height)
        # Pillow 10.1 made `mode` read-only.
        setattr(self, "_mode" if hasattr(Image.Image, "mode") else "mode", mode)
        self.tile: list[Any] = []
        self.info: dict[str, Any] = {"max_sample": page.max_sample, "orientation": page.orientation}
        if page.dpi is not None:
            self.info["dpi"] = page.dpi


Image.register_open(QciImageFile.format, QciImageFile, _native.has_signature)
Image.register_extension(QciImageFile.format, ".qci")

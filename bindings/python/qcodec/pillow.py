"""Lets Pillow open and save .qci files, with their pages and dpi."""

import io
from contextlib import contextmanager
from typing import Any, Iterator, Optional

import numpy as np
from PIL import Image, ImageFile, ImagePalette

from . import _native
from ._arrays import Array
from ._document import Document, PageInfo, StoredPage
from ._errors import Error, UnsupportedError
from ._pillow_header import SourceHeader, looks_of, seek_afresh
from ._pillow_save import save, save_all

# What shows a page of each of TIFF's orientations upright.
TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Pillow's users expect an OSError from a file that cannot be read."""
    try:
        yield
    except Error as error:
        raise OSError(f"cannot read the .qci: {error}") from error


def _mode_of(page: PageInfo) -> Optional[str]:
    """None if the page is carried as bytes, or Pillow has no mode for it."""
    if page.dtype is None:
        return None
    if page.colour_space != "gray":
        mode = page.colour_space + ("A" if page.has_alpha else "")
        return mode if page.dtype == np.uint8 else None
    narrow = page.dtype in (np.dtype(bool), np.dtype(np.uint8))
    if (page.has_alpha or page.photometric == "palette") and not narrow:
        return None
    if page.photometric == "palette":
        return "PA" if page.has_alpha else "P"
    if page.has_alpha:
        return "LA"
    return {"bool": "1", "uint8": "L", "uint16": "I;16"}.get(page.dtype.name, "I")


def _suits(profile: Optional[bytes], mode: str) -> bool:
    """RGB that is gray in truth opens as gray, for which its profile would be wrong."""
    is_gray = mode[0] in "1LI"
    return profile is not None and not (is_gray and profile[16:20] == b"RGB ")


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
    if mode.startswith(("L", "RGB", "CMYK")):
        samples = _to_eight_bits(samples, page.max_sample)
    if stored.alpha is not None:
        return np.dstack([samples, _to_eight_bits(stored.alpha, page.max_sample)])
    return samples


class QciImageFile(ImageFile.ImageFile):  # type: ignore[misc]
    format = "QCI"
    format_description = "qcodec image"

    _frame: int
    _loaded: bool
    _is_from_source: bool  # Pillow itself reads the page.
    _exclusive_fp: bool

    def _open(self) -> None:
        self._attach(self.fp.read())
        self._select(0)

    def tell(self) -> int:
        return self._frame

    def seek(self, frame: int) -> None:
        if not 0 <= frame < self.n_frames:
            raise EOFError(f"there is no page {frame}")
        if frame != self._frame:
            self._select(frame)

    def load(self) -> Any:
        if not self._loaded:
            image = self._from_source() if self._is_from_source else self._decode()
            image.load()
            self.im, self.palette, self.readonly = image.im, image.palette, 0
            self._loaded = True
            if self.fp and self._exclusive_fp:
                self.fp.close()
            self.fp: Any = None
        return Image.Image.load(self)

    def verify(self) -> None:
        with _as_os_errors():
            self._document.verify()

    def __getstate__(self) -> list[Any]:
        """A copy has the current page as it is now, and can still seek to the others."""
        return [Image.Image.__getstate__(self), self._qci, self._frame]

    def __setstate__(self, state: list[Any]) -> None:
        pels, qci, self._frame = state
        self._attach(qci)
        self._loaded = True
        self.fp, self._exclusive_fp, self.tile = None, False, list[Any]()
        Image.Image.__setstate__(self, pels)

    def _attach(self, qci: bytes) -> None:
        self._qci = qci
        self._source: Optional[bytes] = None
        with _as_os_errors():
            self._document = Document(qci)
            self.n_frames = len(self._document)
            description = self._document.info()
        self._described: list[dict[str, Any]] = description["pages"]
        self._is_pdf = "pdf_page_count" in description
        has_header = description["promise"] != "same pels" and not self._is_pdf
        self._header = SourceHeader(self._document._native) if has_header else None
        self.is_animated = self.n_frames > 1

    def _select(self, frame: int) -> None:
        with _as_os_errors():
            page = self._document.page_info(frame)
            if page.dtype is None and self._is_coded_in_colour(frame):
                page = self._document.page_info(frame, colour=True)
        size = (page.width, page.height) if page.orientation < 5 else (page.height, page.width)
        Image._decompression_bomb_check(size)
        self._frame, self._page, self._size, self._loaded = frame, page, size, False
        self.palette, self.pyaccess, self.tile = None, None, []
        # The page is shown upright, so a caller who applies `orientation` must not turn it again.
        self.info: dict[str, Any] = {"max_sample": page.max_sample, "orientation": 1}
        if page.dpi is not None:
            self.info["dpi"] = page.dpi

        looks = self._header.looks(frame) if self._header else {}
        # A transparent key or index holds only for the mode that the source has.
        mode = None if "transparency" in looks else _mode_of(page)
        self._is_from_source = mode is None
        if mode is None:
            mode = self._follow_source()
        elif _suits(looks.get("icc_profile"), mode):
            self.info["icc_profile"] = looks["icc_profile"]
        if mode in ("P", "PA") and not self._is_from_source:
            entries = np.array(self._document._native.palette(frame), np.uint16)
            self.palette = ImagePalette.raw("RGB", (entries >> 8).astype(np.uint8).tobytes())
        # Pillow 10.1 made `mode` read-only.
        setattr(self, "_mode" if hasattr(Image.Image, "mode") else "mode", mode)

    def _is_coded_in_colour(self, frame: int) -> bool:
        """Pillow's own readers show the colour pages that are carried as bytes, but for a PDF's."""
        described = self._described[frame] if frame < len(self._described) else {}
        return self._is_pdf or described.get("colour_space") in ("RGB", "CMYK")

    def _decode(self) -> Image.Image:
        colour = self._page.colour_space != "gray"
        with _as_os_errors():
            stored = self._document.read_stored(self._frame, colour=colour)
        pels = _pels(stored, self._page, self.mode)
        image = Image.frombytes(self.mode, (self._page.width, self._page.height), pels.tobytes())
        if stored.palette is not None:
            image.putpalette((stored.palette >> 8).astype(np.uint8).tobytes())
        return self._upright(image)

    def _upright(self, image: Image.Image) -> Image.Image:
        turn = TURNS.get(self._page.orientation)
        return image if turn is None else image.transpose(turn)

    def _follow_source(self) -> str:
        """Takes what the source says of the page, and returns its mode.

        A page that cannot be read must not stop a walk through the others; `load` fails.
        """
        try:
            image = self._open_source()
        except OSError:
            return "RGB"
        self.info.update(looks_of(image))
        self.palette = image.palette
        return str(image.mode)

    def _open_source(self) -> Image.Image:
        """The current page as Pillow's own readers find it in the restored source."""
        with _as_os_errors():
            if self._source is None:
                self._source = self._document.restore()
            try:
                image = Image.open(io.BytesIO(self._source))
                seek_afresh(image, self._frame)
            except (OSError, EOFError, SyntaxError) as error:
                cause = f"neither qcodec nor Pillow has a mode for page {self._frame}"
                raise UnsupportedError(cause) from error
        return image

    def _from_source(self) -> Image.Image:
        image = self._open_source()
        image.load()
        if image.format != "TIFF":  # Pillow turns only those by itself.
            image = self._upright(image)
        if image.size != self.size:
            raise OSError(f"Pillow finds another image than page {self._frame} in the source")
        return image


Image.register_open(QciImageFile.format, QciImageFile, _native.has_signature)
Image.register_save(QciImageFile.format, save)
Image.register_save_all(QciImageFile.format, save_all)
Image.register_extension(QciImageFile.format, ".qci")
Image.register_mime(QciImageFile.format, "image/x-qci")

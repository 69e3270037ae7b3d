"""A .qci open for reading."""

import json
import os
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np

from . import _arrays, _native
from ._arrays import Array
from ._errors import ArgumentError, UnsupportedError
from ._options import Options, PdfPages, drawing_dpi, pdf_page_list

Data = Union[bytes, bytearray, memoryview]
FileName = Union[str, "os.PathLike[str]"]

PHOTOMETRICS = ("min-is-black", "min-is-white", "palette")
COLOUR_SPACES = ("gray", "RGB", "CMYK")


def file_name(path: FileName) -> bytes:
    name = os.fsencode(path)
    if not name or b"\0" in name:
        raise ArgumentError(f"{path!r} is not a file name")
    return name


@dataclass(frozen=True)
class PageInfo:
    """A page as its source stored it."""

    width: int
    height: int
    dtype: Optional["np.dtype[Any]"]  # None if the call cannot give the page's samples.
    max_sample: int
    photometric: str
    has_alpha: bool
    orientation: int  # As in TIFF. Samples are never turned.
    dpi: Optional[tuple[float, float]]
    colour_space: str = "gray"


@dataclass(frozen=True)
class StoredPage:
    """A page's samples, unchanged. Its PageInfo says what they mean."""

    samples: Array  # In colour, with a third axis.
    alpha: Optional[Array]
    palette: Optional[Array]  # Rows of red, green and blue, 0 to 65535.


class Document:
    """A .qci in memory or in a file, which is read only as far as needed. Pages count from 0."""

    def __init__(
        self,
        qci: Union[Data, FileName],
        *,
        threads: int = 0,
        max_memory: Optional[int] = None,
        max_pels: Optional[int] = None,
    ) -> None:
        options = Options(threads=threads, max_memory=max_memory, max_pels=max_pels).native()
        if isinstance(qci, (bytes, bytearray, memoryview)):
            self._native = _native.Document.from_bytes(bytes(qci), options)
        else:
            self._native = _native.Document(file_name(qci), options)

    def __len__(self) -> int:
        return self._native.page_count()

    def page_info(self, page: int = 0, *, colour: bool = False) -> PageInfo:
        """What `read_stored` would give with the same arguments."""
        info = self._native.page_info(self._checked(page), colour)
        return PageInfo(
            info.width,
            info.height,
            _arrays.DTYPES.get(info.type),
            info.max_sample,
            PHOTOMETRICS[info.photometric],
            bool(info.has_alpha),
            info.orientation,
            _arrays.dpi_of(info),
            COLOUR_SPACES[info.colour_space],
        )

    def read(self, page: int = 0, *, colour: bool = False) -> Array:
        """The page's shades: black is lowest, so True is white. Refuses to drop colour or alpha.

        With `colour` it takes any page, and has a third axis for RGB and for alpha.
        """
        image = self._decode(page, colour)
        if colour:
            image.to_light()
        else:
            image.to_shades()
        return _arrays.to_array(image)

    def read_stored(self, page: int = 0, *, colour: bool = False) -> StoredPage:
        image = self._decode(page, colour)
        pels, palette = _arrays.to_array(image), image.palette()
        samples, alpha = _arrays.split_off_alpha(pels) if image.info().has_alpha else (pels, None)
        return StoredPage(
            samples, alpha, np.array(palette, np.uint16).reshape(-1, 3) if palette else None
        )

    def pdf_page_count(self) -> int:
        """A PDF's own pages, as a PDF reader counts them. `len` counts its images."""
        return self._native.pdf_page_count()

    def read_pdf_page(self, page: int = 0, *, dpi: Optional[int] = None) -> Array:
        """One of those, upright, as `read` gives a page with `colour`.

        Unless it is one plain image, pdftoppm draws it: at `dpi`, or else at its scan's.
        """
        image = self._native.decode_pdf_page(pdf_page_list([page])[0], drawing_dpi(dpi))
        image.to_light()
        return _arrays.to_array(image)

    def copy_pdf_pages(self, pages: PdfPages = "all") -> bytes:
        """A PDF of those pages, text and all."""
        return self._native.copy_pdf_pages(pdf_page_list(pages))

    def restore(self) -> bytes:
        """The source file, checked against its hash. A .qci made from arrays gives a TIFF."""
        return self._native.restore()

    def verify(self) -> None:
        """Decodes everything, and raises DamagedError unless every checksum and hash holds."""
        self._native.verify()

    def info(self) -> dict[str, Any]:
        """The promise, the source and the pages, as `qcodec info --json` gives them."""
        description: dict[str, Any] = json.loads(self._native.describe())
        return description

    def _decode(self, page: int, colour: bool) -> _native.Image:
        try:
            return self._native.decode(self._checked(page), colour)
        except UnsupportedError as error:
            if not str(error).endswith("ask for colour"):
                raise
            raise UnsupportedError(f"{error} with colour=True") from None

    def _checked(self, page: int) -> int:
        if not 0 <= page < len(self):
            raise ArgumentError(f"there is no page {page}; there are {len(self)}, counted from 0")
        return page

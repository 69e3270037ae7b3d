"""One call for each common task."""

import json
from typing import Any, Iterable, Optional, Sequence, Union

import numpy as np

from . import _arrays, _native
from ._arrays import Array
from ._document import Data, Document, FileName, file_name
from ._options import Options, PdfPages


def encode(
    pages: Union[Array, Iterable[Array]],
    *,
    max_sample: Optional[int] = None,
    dpi: Optional[tuple[float, float]] = None,
    cmyk: bool = False,
    best: bool = False,
    matching: bool = True,
    group: int = 16,
    model: Optional[str] = None,
    coder: Optional[str] = None,
    protect: int = 0,
    verify: bool = True,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> bytes:
    """A .qci of one array, or of several. Black is lowest, so True is white.

    A third axis of 3 is RGB. One of 4 is RGBA or, with `cmyk`, CMYK.
    """
    options = Options(best, matching, model, coder, verify=verify, threads=threads,
                      max_memory=max_memory, protect=protect, max_pels=max_pels, group=group)
    arrays = pages if isinstance(pages, Iterable) and not isinstance(pages, np.ndarray) else [pages]
    images = [_arrays.to_image(array, max_sample, dpi, cmyk) for array in arrays]
    return _native.encode(images, options.native())


def decode(
    qci: Union[Data, FileName],
    page: int = 0,
    *,
    colour: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> Array:
    """One page, as Document.read gives it."""
    document = Document(qci, threads=threads, max_memory=max_memory, max_pels=max_pels)
    return document.read(page, colour=colour)


def encode_source(
    source: Data,
    *,
    best: bool = False,
    matching: bool = True,
    group: int = 16,
    model: Optional[str] = None,
    coder: Optional[str] = None,
    exact: bool = False,
    all: bool = False,
    pels_only: bool = False,
    protect: int = 0,
    verify: bool = True,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> bytes:
    """A .qci of an image file's bytes. Document.restore returns them."""
    options = Options(best, matching, model, coder, exact, verify, threads=threads,
                      max_memory=max_memory, all=all, pels_only=pels_only, protect=protect,
                      max_pels=max_pels, group=group)
    return _native.encode_source(source, options.native())


def encode_file(
    source: FileName,
    output: Optional[FileName] = None,
    *,
    best: bool = False,
    matching: bool = True,
    group: int = 16,
    model: Optional[str] = None,
    coder: Optional[str] = None,
    exact: bool = False,
    all: bool = False,
    pels_only: bool = False,
    protect: int = 0,
    verify: bool = True,
    force: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> dict[str, Any]:
    """Like `qcodec encode` on one file. Returns what --json prints."""
    options = Options(best, matching, model, coder, exact, verify, force, threads=threads,
                      max_memory=max_memory, all=all, pels_only=pels_only, protect=protect,
                      max_pels=max_pels, group=group)
    return _report(_native.encode_file(file_name(source), _name_of(output), options.native()))


def decode_file(
    qci: FileName,
    output: Optional[FileName] = None,
    *,
    pages: Optional[Sequence[int]] = None,
    pdf_pages: Optional[PdfPages] = None,
    dpi: Optional[int] = None,
    format: Optional[str] = None,
    salvage: bool = False,
    force: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> dict[str, Any]:
    """Like `qcodec decode` on one file, with pages counted from 0. Returns what --json prints."""
    options = Options(pages=pages, salvage=salvage, force=force, threads=threads,
                      max_memory=max_memory, max_pels=max_pels, pdf_pages=pdf_pages, dpi=dpi,
                      format=format)
    return _report(_native.decode_file(file_name(qci), _name_of(output), options.native()))


def verify(
    qci: Union[Data, FileName],
    *,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> None:
    """Raises DamagedError unless the whole .qci is sound."""
    Document(qci, threads=threads, max_memory=max_memory, max_pels=max_pels).verify()


def repair(
    qci: Data,
    *,
    protect: int = 0,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> bytes:
    """The .qci as it was first written, or with `protect` per cent of parity instead of its own."""
    options = Options(protect=protect, threads=threads, max_memory=max_memory, max_pels=max_pels)
    return _native.repair(qci, options.native())


def repair_file(
    qci: FileName,
    output: Optional[FileName] = None,
    *,
    protect: int = 0,
    force: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> dict[str, Any]:
    """Like `qcodec repair` on one file. Returns what --json prints."""
    options = Options(protect=protect, force=force, threads=threads, max_memory=max_memory,
                      max_pels=max_pels)
    return _report(_native.repair_file(file_name(qci), _name_of(output), options.native()))


def info(qci: Union[Data, FileName], *, max_memory: Optional[int] = None) -> dict[str, Any]:
    """The promise, the source and the pages, as `qcodec info --json` gives them."""
    return Document(qci, max_memory=max_memory).info()


def last_notices() -> list[str]:
    """What this thread's latest call in memory assumed, filled in or left out."""
    return _native.last_notices().splitlines()


def _name_of(output: Optional[FileName]) -> bytes:
    return b"" if output is None else file_name(output)


def _report(text: str) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(text)
    return report

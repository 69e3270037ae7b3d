"""The options that the package's functions share."""

from dataclasses import dataclass
from typing import Literal, Optional, Sequence, Union

from . import _native
from ._errors import ArgumentError

PdfPages = Union[Sequence[int], Literal["all"]]


@dataclass(frozen=True)
class Options:
    """As on the command line. A function leaves aside those that do not concern it."""

    best: bool = False
    matching: bool = True
    model: Optional[str] = None
    coder: Optional[str] = None
    exact: bool = False
    verify: bool = True
    force: bool = False
    salvage: bool = False
    pages: Optional[Sequence[int]] = None
    threads: int = 0
    max_memory: Optional[int] = None
    all: bool = False
    pels_only: bool = False
    group: int = 16
    protect: int = 0
    max_pels: Optional[int] = None
    pdf_pages: Optional[PdfPages] = None
    dpi: Optional[int] = None
    format: Optional[str] = None
    update: bool = False
    keep_best: bool = True  # An update has the archive's, unless `best` is set.
    keep_protect: bool = True
    setuid: bool = False
    purge: bool = False

    def native(self) -> _native.Options:
        limits = (self.max_memory or 0, self.max_pels or 0)
        if min(self.threads, self.group, self.protect, *limits) < 0:
            raise ArgumentError("a count or a limit cannot be negative")
        options = _native.Options().threads(self.threads).force(self.force).salvage(self.salvage)
        options.matching(self.matching).exact(self.exact).verify(self.verify)
        options.all(self.all).pels_only(self.pels_only).group(self.group)
        options.update(self.update).restore_setuid(self.setuid).purge(self.purge)
        if self.best or not self.keep_best:
            options.best(self.best)
        if self.protect or not self.keep_protect:
            options.protect(self.protect)
        options.model(self.model or "").coder(self.coder or "")
        if self.max_memory is not None:
            options.max_page_bytes(self.max_memory)
        if self.max_pels is not None:
            options.max_pels(self.max_pels)
        if self.pages is not None:
            _choose_pages(options, self.pages)
        if self.pdf_pages is not None:
            options.pdf_pages(pdf_page_list(self.pdf_pages))
        return options.dpi(drawing_dpi(self.dpi)).format(self.format or "")


def pdf_page_list(pages: PdfPages) -> list[int]:
    """Empty for all."""
    if isinstance(pages, str):
        if pages == "all":
            return []
    elif len(pages) > 0 and min(pages) >= 0:
        return list(pages)
    raise ArgumentError(f'{pages!r} is neither "all" nor a list of pages, counted from 0')


def drawing_dpi(dpi: Optional[int]) -> int:
    if dpi is not None and not 0 < dpi < 2**32:
        raise ArgumentError(f"{dpi} is not a resolution")
    return dpi or 0


def _choose_pages(options: _native.Options, pages: Sequence[int]) -> None:
    if isinstance(pages, range) and pages and pages.step == 1 and pages.start >= 0:
        options.pages(pages.start, len(pages))  # It may be far too long to list.
    elif len(pages) > 0 and min(pages) >= 0:
        options.page_list(list(pages))
    else:
        raise ArgumentError(f"{pages} is not a list of pages, counted from 0")

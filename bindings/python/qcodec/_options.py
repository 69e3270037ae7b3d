"""The options that the package's functions share."""

from dataclasses import dataclass
from typing import Optional

from . import _native
from ._errors import ArgumentError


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
    pages: Optional[range] = None
    threads: int = 0
    max_memory: Optional[int] = None

    def native(self) -> _native.Options:
        if self.threads < 0 or (self.max_memory or 0) < 0:
            raise ArgumentError("threads and max_memory cannot be negative")
        options = _native.Options().threads(self.threads).force(self.force).salvage(self.salvage)
        options.best(self.best).matching(self.matching).exact(self.exact).verify(self.verify)
        options.model(self.model or "").coder(self.coder or "")
        if self.max_memory is not None:
            options.max_page_bytes(self.max_memory)
        if self.pages is not None:
            if not self.pages or self.pages.start < 0 or self.pages.step != 1:
                raise ArgumentError(f"{self.pages} is not a run of pages, counted from 0")
            options.pages(self.pages.start, len(self.pages))
        return options

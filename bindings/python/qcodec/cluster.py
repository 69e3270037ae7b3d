"""Runs `qcodec encode`, `decode`, `verify` or `repair` with --recursive on a Dask cluster."""

import argparse
import os
import select
import shutil
import sys
import time
from contextlib import contextmanager, nullcontext, suppress
from typing import Callable, Iterator, Optional, Sequence, TextIO

from . import _native
from ._errors import ArgumentError, Error
from ._options import Options

try:
    from distributed import Client

    from ._batches import Dispatcher, Work
    from ._local_cluster import local_cluster
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "qcodec.cluster needs Dask distributed (Debian: python3-distributed)", name=missing.name
    ) from missing

ERASE_LINE = "\r\033[K"

# The options that are wrong usage with any other action.
ACTIONS_OF = {
    "--all": ["encode"],
    "--pels-only": ["encode"],
    "--group": ["encode"],
    "--protect": ["encode", "repair"],
    "--page": ["decode"],
    "--pdf-page": ["decode"],
    "--dpi": ["decode"],
    "--format": ["decode"],
    "--salvage": ["decode"],
    "--update": ["encode"],
    "--against": ["verify"],
    "--setuid": ["decode"],
}


def positive(text: str) -> int:
    number = int(text)
    if number < 1:
        raise ValueError(text)
    return number


def explained(parse: Callable[[str], int]) -> Callable[[str], int]:
    """Has argparse print what `parse` expects."""

    def take(text: str) -> int:
        try:
            return parse(text)
        except ArgumentError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return take


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 -m qcodec.cluster", description=__doc__)
    add = parser.add_argument
    add("action", choices=_native.Action.__members__)
    add("inputs", nargs="+", metavar="INPUT", help="folders or files")
    add("-o", "--output", default="", metavar="OUT", help="folder to write (default: in place)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--scheduler", metavar="ADDRESS", help="a running scheduler that you trust")
    where("--workers", type=positive, metavar="N", help="local processes (default: one a CPU)")
    add("--batch", type=positive, default=64, metavar="N", help="most files a batch (default: 64)")
    add("--threads", type=positive, default=1, metavar="N", help="threads a file (default: 1)")
    add("--max-memory", type=explained(_native.parse_bytes), metavar="SIZE",
        help="most raw pels a page (default: 2G)")
    add("--max-pels", type=explained(_native.parse_pels), metavar="SIZE",
        help="most pels a file (default: 1T)")
    add("--protect", type=explained(_native.parse_percent), metavar="PERCENT", help="parity to add")
    add("--best", action="store_true", help="smallest files, much more slowly")
    add("--no-matching", dest="matching", action="store_false", help="match no glyphs or pages")
    add("--group", type=explained(_native.parse_group), metavar="N",
        help="most pages that learn from each other (default: 16)")
    add("--model", metavar="M")
    add("--coder", metavar="C")
    add("--all", action="store_true", help="take every file, as bytes where it must be")
    add("--pels-only", action="store_true", help="keep only the pages, not the source's bytes")
    add("--exact", action="store_true", help="promise the same file, as is the default")
    add("--update", action="store_true", help="code new and changed sources; keep earlier versions")
    add("--no-best", dest="keep_best", action="store_false", help="update without --best")
    add("--no-protect", dest="keep_protect", action="store_false", help="update without parity")
    add("--against", metavar="SOURCE", help="prove that the archive holds all of this folder")
    add("--setuid", action="store_true", help="restore set-user-ID bits and capabilities too")
    add("--page", metavar="LIST", help="decode only 1,3,5-7, say")
    add("--pdf-page", metavar="LIST", help="decode a PDF's own pages, or all")
    add("--dpi", type=explained(_native.parse_dpi), metavar="N", help="for pages that are drawn")
    add("--format", metavar="EXT", help="convert to this format")
    add("--salvage", action="store_true", help="decode what is intact in damaged files")
    add("--no-verify", dest="verify", action="store_false", help="skip the trial restoration")
    add("-r", "--recursive", action="store_true", help="always on")
    add("-f", "--force", action="store_true", help="replace existing outputs")
    add("-q", "--quiet", action="store_true", help="print only errors, and what a result lacks")
    add("--json", action="store_true", help="print a line of JSON for each file")
    add("--json-summary", action="store_true", help="end with the summary as a line of JSON")
    return parser


@contextmanager
def connect(scheduler: Optional[str], workers: int) -> Iterator[Client]:
    cluster = local_cluster(workers) if scheduler is None else nullcontext(scheduler)
    with cluster as address, Client(address, set_as_default=False) as client:
        yield client


def write_text(stream: TextIO, text: str) -> None:
    """Python's own streams lose text if another program has made them non-blocking."""
    try:
        blocking = os.get_blocking(stream.fileno())
    except (OSError, ValueError):  # It is no file.
        blocking = True
    if blocking:
        print(text, end="", file=stream, flush=True)
        return
    rest = text.encode(stream.encoding, "backslashreplace")
    while rest:
        select.select([], [stream], [])
        with suppress(BlockingIOError):
            rest = rest[os.write(stream.fileno(), rest):]


class Console:
    """Prints what the command line prints, where it does."""

    def __init__(self, arguments: argparse.Namespace, plan: _native.Plan) -> None:
        self._json: bool = arguments.json
        self._json_summary: bool = arguments.json_summary
        self._quiet: bool = arguments.quiet
        self._bar = _native.ProgressBar(plan) if sys.stderr.isatty() and not self._quiet else None
        self._start = time.monotonic()

    def print(self, report: _native.Report) -> None:
        if self._json:
            self._put(sys.stdout, report.json)
        elif not self._quiet:
            self._put(sys.stdout, report.text)
            self._put(sys.stderr, report.notices)
        self._put(sys.stderr, report.failure)

    def advance(self, task: _native.Task) -> None:
        if self._bar is not None:
            self._bar.advance(task)
            self._put(sys.stderr, self._bar.text(self._elapsed(), shutil.get_terminal_size()[0]))

    def print_summary(self, totals: _native.Totals) -> None:
        if self._bar is not None:
            write_text(sys.stderr, ERASE_LINE)
        words = sys.stderr if self._json or self._json_summary else sys.stdout
        if not self._quiet:
            self._put(words, totals.summary(self._elapsed()))
        self._put(words, totals.conclusion())
        if self._json_summary:
            self._put(sys.stdout, totals.json(self._elapsed()) + "\n")

    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    def _put(self, stream: TextIO, text: str) -> None:
        if text and self._bar is not None and stream.isatty():
            text = ERASE_LINE + text
        write_text(stream, text)


def check_usage(arguments: argparse.Namespace) -> None:
    if "-" in [*arguments.inputs, arguments.output]:
        raise ArgumentError("workers cannot reach standard input or output")
    for flag, actions in ACTIONS_OF.items():
        if getattr(arguments, flag[2:].replace("-", "_")) and arguments.action not in actions:
            raise ArgumentError(f"{arguments.action} has no option {flag}")
    if not (arguments.matching or arguments.best):
        raise ArgumentError("--no-matching requires --best")
    for name, asked in (("best", arguments.best), ("protect", arguments.protect)):
        if not getattr(arguments, f"keep_{name}") and (asked or not arguments.update):
            raise ArgumentError(f"--no-{name} requires --update, and excludes --{name}")
    if arguments.against == "":
        raise ArgumentError("--against needs a name")
    if arguments.group and not arguments.best:
        raise ArgumentError("--group requires --best")


def run_plan(arguments: argparse.Namespace, work: Work, plan: _native.Plan) -> _native.Totals:
    totals = _native.Totals(plan)
    workers = arguments.workers or min(len(os.sched_getaffinity(0)), max(1, len(plan)))
    with connect(arguments.scheduler, workers) as client:
        console = Console(arguments, plan)

        def give(*reports: _native.Report) -> None:
            for report in reports:
                totals.add(report)
                console.print(report)

        give(*plan.asides())
        for index, report in enumerate(Dispatcher(client, work, plan, arguments.batch).results()):
            give(report)
            console.advance(plan.task(index))
        give(*plan.finish(totals))
        console.print_summary(totals)
    return totals


def run(arguments: argparse.Namespace) -> int:
    check_usage(arguments)
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    options = Options(**{name: given[name] for name in given.keys() & vars(Options()).keys()})
    action = _native.Action.__members__[arguments.action]
    work = Work(action, options, (arguments.page, arguments.pdf_page), os.getcwdb())
    inputs = [os.fsencode(name) for name in arguments.inputs]

    def on_wait(archive: str) -> None:
        if not arguments.quiet:
            write_text(sys.stderr, f"qcodec: {archive}: waiting for another run to end\n")

    plan = _native.Plan(action, inputs, os.fsencode(arguments.output), options.native(), work.pages,
                        os.fsencode(arguments.against or ""), on_wait)
    try:
        return 1 if run_plan(arguments, work, plan).failures else 0
    finally:
        plan.abandon()  # A traceback could keep it, and so the archive's lock, alive.


def main(argv: Optional[Sequence[str]] = None) -> int:
    """Returns the exit status: 0 if all is done, 1 if a file failed, 2 for wrong usage."""
    try:
        return run(make_parser().parse_intermixed_args(argv))
    except (Error, OSError) as error:
        print(f"qcodec: {error}", file=sys.stderr)
        return 2 if isinstance(error, ArgumentError) else 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())

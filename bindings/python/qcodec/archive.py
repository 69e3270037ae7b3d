"""Whole archives: folders of .qci files under a manifest.

The functions that run a job return its summary, as `--json-summary` prints it. They give each
file's report to `on_report`, one at a time and from any thread. A file that fails stops no other,
but the function then raises that error. `qcodec.last_notices()` has what concerns no one file.
"""

import json
from typing import Any, Callable, Optional

from . import _native
from ._document import FileName, file_name
from ._options import Options

__all__ = ["decode", "encode", "estimate", "records", "remove", "verify"]

Fields = dict[str, Any]
OnReport = Optional[Callable[[Fields], object]]


def estimate(
    source: FileName,
    *,
    best: bool = False,
    matching: bool = True,
    group: int = 16,
    protect: int = 0,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
) -> Fields:
    """Like `qcodec estimate --json`. It writes nothing."""
    options = Options(best, matching, group=group, protect=protect, threads=threads,
                      max_memory=max_memory, max_pels=max_pels)
    fields: Fields = json.loads(_native.estimate_archive(file_name(source), options.native()))
    return fields


def encode(
    source: FileName,
    archive: FileName,
    *,
    update: bool = False,
    best: Optional[bool] = None,
    matching: bool = True,
    group: int = 16,
    protect: Optional[int] = None,
    pels_only: bool = False,
    force: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
    on_report: OnReport = None,
) -> Fields:
    """Like `qcodec encode -r --all`. An update has the archive's `best` and `protect` if None."""
    options = Options(bool(best), matching, group=group, protect=protect or 0, pels_only=pels_only,
                      force=force, threads=threads, max_memory=max_memory, max_pels=max_pels,
                      update=update, keep_best=best is None, keep_protect=protect is None)
    return _run(on_report, _native.encode_archive, file_name(source), file_name(archive),
                options.native())


def verify(
    archive: FileName,
    *,
    against: Optional[FileName] = None,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
    on_report: OnReport = None,
) -> Fields:
    """Like `qcodec verify -r`. With `against`, it returns only if the sources may be deleted."""
    options = Options(threads=threads, max_memory=max_memory, max_pels=max_pels)
    if against is None:
        return _run(on_report, _native.verify_archive, file_name(archive), options.native())
    return _run(on_report, _native.verify_archive_against, file_name(archive), file_name(against),
                options.native())


def decode(
    archive: FileName,
    output: FileName,
    *,
    setuid: bool = False,
    force: bool = False,
    threads: int = 0,
    max_memory: Optional[int] = None,
    max_pels: Optional[int] = None,
    on_report: OnReport = None,
) -> Fields:
    """Like `qcodec decode -r`: the tree, with its metadata and links."""
    options = Options(setuid=setuid, force=force, threads=threads, max_memory=max_memory,
                      max_pels=max_pels)
    return _run(on_report, _native.decode_archive, file_name(archive), file_name(output),
                options.native())


def records(archive: FileName, *, on_record: OnReport = None) -> list[Fields]:
    """Like `qcodec list --json`. With `on_record`, each goes there instead of into the list."""
    found: list[Fields] = []
    take = on_record or found.append
    _native.list_archive(file_name(archive), lambda line: take(json.loads(line)))
    return found


def remove(
    archive: FileName,
    path: FileName,
    *more_paths: FileName,
    recursive: bool = False,
    purge: bool = False,
    on_report: OnReport = None,
) -> Fields:
    """Like `qcodec remove`. Only `purge` deletes anything."""
    return _run(on_report, _native.remove_from_archive, file_name(archive),
                [file_name(name) for name in (path, *more_paths)],
                Options(purge=purge).native().recursive(recursive))


def _run(on_report: OnReport, job: Callable[..., None], *arguments: object) -> Fields:
    summary: Fields = {}

    def take(line: str) -> None:
        if line.startswith('{"summary":'):
            summary.update(json.loads(line)["summary"])
        elif on_report is not None:
            on_report(json.loads(line))

    job(*arguments, take)
    return summary

"""Checks that every source and header compiles by itself.

A folder compiles as one unit, which hides a missing include. This takes a build folder that is
configured for Clang without unity builds, and perhaps the files or folders to check.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
STANDARD = "-std=c++20"
CLANG = ["clang++", "-w"]

# Most of the time would go to parsing these again and again, so they are precompiled. A file gets
# the first one that it includes anyway.
COMMON_HEADERS = ["gmock/gmock.h", "gtest/gtest.h", "imageio/base/source_format.h",
                  "container/workers.h", "tools/reference/conventions.h", "models/model.h",
                  "models/raster/raster.h", "codec/fields.h", "codec/bytes.h"]


def tracked(patterns: list[str]) -> list[Path]:
    names = subprocess.check_output(["git", "ls-files", "--", *patterns], cwd=ROOT, text=True)
    return [ROOT / name for name in names.splitlines()]


def read_options(build: Path) -> dict[Path, list[str]]:
    """The include paths, definitions and standard of each C++ source."""
    options = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        if entry["file"].endswith(".cpp"):
            options[Path(entry["file"]).resolve()] = [
                word for word in words if word.startswith(("-I", "-isystem", "-D", "-std="))]
    return options


def options_for(file: Path, options: dict[Path, list[str]]) -> list[str]:
    """A header takes those of all the sources that are nearest."""
    if file in options:
        return options[file]
    for folder in file.parents:
        near = [words for source, words in options.items() if folder in source.parents]
        if near:
            return [word for words in near for word in words]
    raise LookupError(f"there is no command for {file}")


@cache
def includes(file: Path) -> list[str]:
    text = file.read_text() if file.is_file() else ""
    return re.findall(r'^#include [<"](.*)[>"]', text, re.MULTILINE)


def all_includes(names: list[str]) -> set[str]:
    found: set[str] = set()
    waiting = list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += includes(ROOT / name)
    return found


def own_header(source: Path) -> list[str]:
    """A source that starts by including its header checks that header too."""
    return [name for name in includes(source)[:1] if ROOT / name == source.with_suffix(".h")]


def precompile(header: str, folder: Path) -> Path:
    stub = folder / header.replace("/", "_")
    stub.write_text(f'#include "{header}"\n')
    result = stub.with_suffix(".pch")
    subprocess.run([*CLANG, STANDARD, f"-I{ROOT}", "-fpch-instantiate-templates",
                    "-x", "c++-header", stub, "-o", result], check=True)
    return result


def compiles(file: Path, options: list[str], precompiled: dict[str, Path]) -> bool:
    command = [*CLANG, *options, "-fsyntax-only", "-x", "c++", str(file)]
    included = all_includes(own_header(file) or includes(file))
    common = [path for header, path in precompiled.items() if header in included]
    if common and all(word == STANDARD for word in options if word.startswith("-std=")):
        command += ["-include-pch", str(common[0])]
    return subprocess.run(command).returncode == 0


def main(build: str, *patterns: str) -> int:
    options = read_options(Path(build))
    files = tracked(list(patterns))
    sources = [file for file in files if file in options]
    checked = {ROOT / name for source in sources for name in own_header(source)}
    headers = [file for file in files if file.suffix in (".h", ".hpp") and file not in checked]
    with (tempfile.TemporaryDirectory() as folder,
          ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool):
        paths = pool.map(lambda header: precompile(header, Path(folder)), COMMON_HEADERS)
        precompiled = dict(zip(COMMON_HEADERS, paths))
        results = pool.map(lambda file: compiles(file, options_for(file, options), precompiled),
                           sources + headers)
        return 0 if sources + headers and all(list(results)) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Checks that every source and header compiles by itself.

A folder compiles as one unit, which hides a missing include. This takes a build folder that is
configured for Clang without unity builds, and perhaps the files or folders to check.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# No code is generated, and the body of a template is parsed only where it is used.
PARSE_ONLY = ["-fsyntax-only", "-w", "-fdelayed-template-parsing"]

# With ccache, only the files that a change reaches are parsed again.
LAUNCHER = ["ccache"] if shutil.which("ccache") else []


def tracked(patterns: list[str]) -> list[Path]:
    names = subprocess.check_output(["git", "ls-files", "--", *patterns], cwd=ROOT, text=True)
    return [ROOT / name for name in names.splitlines()]


def read_commands(build: Path) -> dict[Path, list[str]]:
    """The compiler and its options for each C++ source."""
    commands = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        if entry["file"].endswith(".cpp"):
            commands[Path(entry["file"]).resolve()] = words[:words.index("-o")]
    return commands


def first_include(source: Path) -> Path | None:
    found = re.search(r'^#include [<"](.*)[>"]', source.read_text(), re.MULTILINE)
    return ROOT / found[1] if found else None


def command_for(file: Path, commands: dict[Path, list[str]]) -> list[str]:
    """A header takes the include paths and definitions of all the sources that are nearest."""
    if file in commands:
        return commands[file]
    for folder in file.parents:
        near = [command for source, command in commands.items() if folder in source.parents]
        if near:
            return [near[0][0], *(word for command in near for word in command[1:])]
    raise LookupError(f"there is no command for {file}")


def compiles(file: Path, command: list[str]) -> bool:
    return subprocess.run([*LAUNCHER, *command, *PARSE_ONLY, "-x", "c++", file]).returncode == 0


def main(build: str, *patterns: str) -> int:
    commands = read_commands(Path(build))
    files = tracked(list(patterns))
    sources = [file for file in files if file in commands]
    # A source that starts by including a header checks that header too.
    checked = {first_include(source) for source in sources}
    headers = [file for file in files if file.suffix in (".h", ".hpp") and file not in checked]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = pool.map(lambda f: compiles(f, command_for(f, commands)), sources + headers)
        return 0 if sources + headers and all(list(results)) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Checks the layers, and the places of compiler extensions and system calls.

Takes C and C++ files, named from the root.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["codec", "models", "container", "imageio", "jobs", "bindings", "tools"]

# Within the two large layers, a folder may include those of an earlier rank. A folder that is not
# named here is a model or a format: it has the rank of "*", and may not include its like.
RANKS = {
    "models": [{"cpu"}, {"raster"}, {""}, {"*"}, {"bands"}],
    "imageio": [
        {"base", "os"}, {"streams"}, {"restore"}, {"jpeg"}, {"*"}, {"archive"}, {"convert"}
    ],
}
MOST_FILES = 45

# The core does no I/O and knows no file format but its own.
CORE = LAYERS[:3]
OUTSIDE_WORLD = {"cstdio", "fstream", "iostream", "filesystem", "png.h", "tiffio.h"}

# In the product, one header has every compiler extension, and one folder every system call. A
# public header cannot include the first, so it has its own mark for what is exported.
COMPILER = "codec/compiler.h"
EXTENSION = re.compile(
    r"__builtin_\w+|__attribute__|__declspec|__int128|__restrict|\b_*asm_*\b|\b_Pragma\b"
    r"|\[\[(?:gnu|clang)::|# *pragma (?!once)|\w*intrin\.h"
)
SYSTEM = "imageio/os/"
SYSTEM_HEADER = re.compile(
    r"(?:sys|linux)/.*|(?:unistd|fcntl|sched|pthread|dlfcn|dirent|spawn|malloc|windows)\.h"
)

# The second decoder is evidence only as long as it shares no code with the first.
REFERENCE = "tools/reference/"


def is_test(file: Path) -> bool:
    return file.stem.endswith("_test") or file.stem.startswith("test_")


def place(path: Path) -> tuple[int, str]:
    """The rank and the name of the folder within its layer."""
    folder = path.parts[1] if len(path.parts) > 2 else ""
    ranks = RANKS[path.parts[0]]
    name = folder if any(folder in rank for rank in ranks) else "*"
    return next(number for number, rank in enumerate(ranks) if name in rank), folder


def objection(file: Path, header: str) -> str | None:
    layer, included = file.parts[0], header.split("/")[0]
    if included in LAYERS and LAYERS.index(included) > LAYERS.index(layer):
        return f"{layer} lies below {included}"
    if ".." in header:
        return "headers are named from the project root"
    if is_test(file):
        return None
    if layer == included and layer in RANKS:
        (rank, folder), (its_rank, its_folder) = place(file), place(Path(header))
        if its_rank >= rank and its_folder != folder:
            return f"{layer}/{folder} does not stand above {layer}/{its_folder}"
    if "/backend/" in header and Path(header).parent != file.parent:
        return "a back end is reached through its interface alone"
    if layer in CORE and header in OUTSIDE_WORLD:
        return f"{layer} does no I/O"
    if layer != "tools" and SYSTEM_HEADER.fullmatch(header) and not str(file).startswith(SYSTEM):
        return f"system calls belong in {SYSTEM}"
    if included in LAYERS and str(file).startswith(REFERENCE) != header.startswith(REFERENCE):
        return "the reference decoder shares no code"
    return None


def extensions(file: Path) -> list[str]:
    is_product = file.parts[0] != "tools" or file.parts[1] == "qcodec"
    if not is_product or str(file) == COMPILER or "include" in file.parts:
        return []
    return EXTENSION.findall(re.sub(r"//.*", "", file.read_text()))


def faults(file: Path) -> Iterator[str]:
    if file.parts[0] != "tools" and sum(f.is_file() for f in file.parent.iterdir()) > MOST_FILES:
        yield f"{file}: its folder holds more than {MOST_FILES} files"
    for header in re.findall(r'^#include [<"](.*)[>"]', file.read_text(), re.MULTILINE):
        if reason := objection(file, header):
            yield f"{file}: includes {header}, but {reason}"
    for extension in extensions(file):
        yield f"{file}: uses {extension}, but compiler extensions belong in {COMPILER}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(Path(name))) or None)

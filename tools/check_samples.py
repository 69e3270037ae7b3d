"""Tries qcodec on a folder of samples: check_samples.py PROGRAM FOLDER.

Each must return byte for byte. One with a NAME.right.pnm beside it must also convert to that.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

BEYOND_OPENCV = {".bmp", ".jp2"}


def light_of(pnm: Path) -> bytes:
    """The red, green and blue of every page's pels, in 8 bits."""
    pages = subprocess.check_output(["pamdepth", "-quiet", "255", pnm])
    light = bytearray()
    while header := re.match(rb"P([56])\s(\d+) (\d+)\s255\s", pages):
        repeats = 3 if header[1] == b"5" else 1
        end = header.end() + int(header[2]) * int(header[3]) * 3 // repeats
        light += bytes(sample for sample in pages[header.end():end] for _ in range(repeats))
        pages = pages[end:]
    if pages or not light:
        raise ValueError(f"{pnm} is not a PGM or PPM file")
    return bytes(light)


def is_near(ours: bytes, theirs: bytes) -> bool:
    """Programs round 16 bits, and alpha, in different ways."""
    return len(ours) == len(theirs) and all(abs(a - b) <= 1 for a, b in zip(ours, theirs))


def fault_of(program: str, sample: Path, work: Path) -> str | None:
    def succeeds(*arguments: str | Path) -> bool:
        return subprocess.run([program, *arguments, "--quiet", "--force"]).returncode == 0

    qci, restored, shown = work / "sample.qci", work / "restored", work / "shown.ppm"
    if not (succeeds("encode", sample, "-o", qci) and succeeds("decode", qci, "-o", restored)
            and restored.read_bytes() == sample.read_bytes()):
        return "does not return"
    right = sample.with_suffix(".right.pnm")
    if not right.exists() or sample.suffix in BEYOND_OPENCV:
        return None
    if succeeds("decode", qci, "-o", shown) and is_near(light_of(shown), light_of(right)):
        return None
    return f"does not convert to {right.name}"


def main(program: str, folder: str) -> int:
    samples = [path for path in sorted(Path(folder).iterdir())
               if not path.name.endswith(".right.pnm")]
    with tempfile.TemporaryDirectory() as work:
        faults = [f"{sample} {fault}" for sample in samples
                  if (fault := fault_of(program, sample, Path(work)))]
    print(*faults, f"{len(samples) - len(faults)} of {len(samples)} samples are right", sep="\n")
    return 1 if faults or not samples else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

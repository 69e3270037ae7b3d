"""Runs the whole job on the corpus's files as they are, beside xz, and prints a Markdown table.

    real_files.py QCODEC CORPUS [--best]
"""

import csv
import filecmp
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Union

from PIL import Image

Command = list[Union[str, Path]]
REPEATS = 3


@dataclass
class Codec:
    name: str
    encode: Callable[[Path, Path], Command]
    decode: Callable[[Path, Path], Command]
    repeats: int = REPEATS


def run_timed(command: Command, output: Path, repeats: int) -> float:
    """The best time. A command that does not name its output prints it."""
    times = []
    for _ in range(repeats):
        output.unlink(missing_ok=True)
        with open("/dev/null" if output in command else output, "wb") as printed:
            start = time.perf_counter()
            subprocess.run(command, stdout=printed, check=True)
            times.append(time.perf_counter() - start)
    return min(times)


def measure(codec: Codec, files: list[Path], folder: Path) -> str:
    coded, back = folder / "coded", folder / "back"
    size = encoding = decoding = 0.0
    for file in files:
        encoding += run_timed(codec.encode(file, coded), coded, codec.repeats)
        decoding += run_timed(codec.decode(coded, back), back, codec.repeats)
        if not filecmp.cmp(file, back, shallow=False):
            sys.exit(f"{codec.name} did not give {file} back")
        size += coded.stat().st_size
    return f"{size / size_of(files):.2f} in {encoding:.2f} / {decoding:.2f} s"


def size_of(files: list[Path]) -> int:
    return sum(file.stat().st_size for file in files)


def is_fax(file: Path) -> bool:
    with Image.open(file) as image:
        return image.info.get("compression") in ("group3", "group4")


def kinds_of_file(corpus: Path) -> dict[str, list[Path]]:
    def bench(pattern: str, *sets: str) -> list[Path]:
        return sorted(file for name in sets for file in (corpus / "bench" / name).glob(pattern))

    return {"Fax TIFF": list(filter(is_fax, bench("*", "ccitt", "scans"))),
            "Bilevel PNG": bench("*.png", "scans"),
            "Gray PNG": bench("*.png", "photo", "graydoc"),
            "Colour PNG": bench("*.png", "colour"),
            "JPEG scan": bench("*.jpg", "jpeg"),
            "Scanned PDF": sorted((corpus / "pdf").glob("*.pdf"))}


def pels_alone(peer: str, files: list[Path], corpus: Path) -> str:
    """From the sizes that come with the corpus."""
    with open(corpus / "peers.tsv", newline="") as table:
        sizes = {row["image"]: row[peer] for row in csv.DictReader(table, delimiter="\t")}
    if not all(sizes.get(file.stem) for file in files):
        return "-"
    return f"{sum(int(sizes[file.stem]) for file in files) / size_of(files):.2f}"


def main(qcodec: str, corpus: Path, best: bool) -> None:
    def ours(*options: str) -> Codec:
        common: Command = [qcodec, "--quiet", "--threads=1"]
        return Codec(" ".join(("qcodec", *options)),
                     lambda file, coded: [*common, "encode", *options, file, "-o", coded],
                     lambda coded, back: [*common, "decode", coded, "-o", back],
                     1 if options else REPEATS)

    xz = Codec("xz -6", lambda file, _: ["xz", "-6", "-T1", "-c", file],
               lambda coded, _: ["xz", "-d", "-T1", "-c", coded])
    codecs = [xz, ours(), ours("--best")] if best else [xz, ours()]
    print("| | Files | Bytes | G4 | JBIG2 |", " | ".join(codec.name for codec in codecs), "|")
    with tempfile.TemporaryDirectory() as folder:
        for kind, files in kinds_of_file(corpus).items():
            cells = [kind, str(len(files)), f"{size_of(files):,}"]
            cells += [pels_alone(peer, files, corpus) for peer in ("g4", "jbig2")]
            cells += [measure(codec, files, Path(folder)) for codec in codecs]
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["--best"]):
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]), best=len(sys.argv) > 3)

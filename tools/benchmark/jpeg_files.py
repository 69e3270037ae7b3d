"""Runs qcodec on JPEG files, beside jpegtran and Brunsli, and prints a Markdown table.

    jpeg_files.py QCODEC FOLDER [--best]

Each program has a process a file and one thread. A peer that is not installed is left out.
"""

import filecmp
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from real_files import REPEATS, Codec, Command, run_timed, size_of


@dataclass
class Total:
    size: int = 0
    encoding: float = 0
    decoding: float = 0
    exact: int = 0


def add_file(total: Total, codec: Codec, file: Path, folder: Path) -> None:
    coded, back = folder / "coded", folder / "back"
    total.encoding += run_timed(codec.encode(file, coded), coded, codec.repeats)
    total.decoding += run_timed(codec.decode(coded, back), back, codec.repeats)
    total.size += coded.stat().st_size
    total.exact += filecmp.cmp(file, back, shallow=False)


def contenders(qcodec: str, best: bool) -> list[Codec]:
    def ours(*options: str) -> Codec:
        common: Command = [qcodec, "--quiet", "--threads=1"]
        return Codec(" ".join(("qcodec", *options)),
                     lambda file, coded: [*common, "encode", "--no-verify", *options, file,
                                          "-o", coded],
                     lambda coded, back: [*common, "decode", coded, "-o", back],
                     1 if options else REPEATS)

    jpegtran = Codec("jpegtran -arithmetic",
                     lambda file, coded: ["jpegtran", "-copy", "all", "-arithmetic",
                                          "-outfile", coded, file],
                     lambda coded, back: ["jpegtran", "-copy", "all", "-outfile", back, coded])
    brunsli = Codec("Brunsli", lambda file, coded: ["cbrunsli", file, coded],
                    lambda coded, back: ["dbrunsli", coded, back])
    peers = {"jpegtran": jpegtran, "cbrunsli": brunsli}
    codecs = [codec for program, codec in peers.items() if shutil.which(program)]
    return [*codecs, ours(), ours("--best")] if best else [*codecs, ours()]


def main(qcodec: str, files: list[Path], best: bool) -> None:
    codecs = contenders(qcodec, best)
    totals = [Total() for _ in codecs]
    with tempfile.TemporaryDirectory() as folder:
        for file in files:  # Each takes its turn on each file, so that they share any disturbance.
            for codec, total in zip(codecs, totals):
                add_file(total, codec, file, Path(folder))
    megabytes = size_of(files) / 1e6
    print("| | Bytes | Of the source | Exact | Encode, MB/s | Decode, MB/s |")
    for codec, total in zip(codecs, totals):
        print(f"| {codec.name} | {total.size:,} | {total.size / size_of(files):.3f} "
              f"| {total.exact} of {len(files)} | {megabytes / total.encoding:.1f} "
              f"| {megabytes / total.decoding:.1f} |")
        if codec.name.startswith("qcodec") and total.exact < len(files):
            sys.exit(f"{codec.name} did not give every file back")


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["--best"]):
        sys.exit(__doc__)
    main(sys.argv[1], sorted(Path(sys.argv[2]).glob("*.jp*g")), best=len(sys.argv) > 3)

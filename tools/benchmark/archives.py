"""Measures archives at scale, for the figures of docs/archive.md.

    archives.py QCODEC CORPUS FOLDER [STEP...]

It keeps its trees in FOLDER, which needs 6 GB, and makes only those that are not there. The steps
are those of STEPS, by default all in order.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple, Union

Word = Union[str, Path]
FILES = 100_000
FILE_BYTES = 16_384
COPIES = 50


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def measure(*command: Word) -> Cost:
    """GNU time gives the peak, since a child of this process would start with its memory."""
    start = time.perf_counter()
    subprocess.run(["time", "-f", "%M", "-o", "peak", *command], stdout=subprocess.DEVNULL,
                   check=True)
    return Cost(time.perf_counter() - start, 1024 * int(Path("peak").read_text()))


def best_of_three(*command: Word) -> float:
    return min(measure(*command).seconds for _ in range(3))


def make_tree(name: str, files: int, size: int) -> None:
    if Path(name).exists():
        return
    generator = random.Random(1)
    for number in range(files):
        path = Path(f"{name}/box-{number // 1000:03}/record-{number:06}.dat")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(generator.randbytes(size))


class Bench:
    def __init__(self, program: Path, corpus: Path) -> None:
        self.program = program
        self.records = corpus / "records"

    def archive(self, source: Word, output: str, *options: str) -> Cost:
        return measure(self.program, "encode", "-rq", "--all", source, "-o", output, *options)

    def archive_anew(self, source: Word, output: str) -> Cost:
        shutil.rmtree(output, ignore_errors=True)
        return self.archive(source, output)

    def make_many(self) -> None:
        make_tree("many", FILES, FILE_BYTES)
        self.archive("many", "many.out", "--update")

    def list_many(self) -> None:
        words = best_of_three(self.program, "list", "many.out")
        fields = best_of_three(self.program, "list", "many.out", "--json")
        print(f"{FILES} files: list takes {words:.2f} s, or {fields:.2f} s with --json")

    def update_many(self) -> None:
        hashing = measure("sh", "-c", "find many -type f -exec sha256sum {} +").seconds
        reading = measure("sh", "-c", "find many -type f -exec cat {} +").seconds
        print(f"{FILES} files: cat takes {reading:.2f} s, sha256sum {hashing:.2f} s")
        for threads in ("1", "2"):
            Path("many/box-050/record-050000.dat").write_bytes(os.urandom(FILE_BYTES))
            cost = self.archive("many", "many.out", "--update", "--threads", threads)
            print(f"{FILES} files: an update with one change takes {cost.seconds:.2f} s"
                  f" with --threads {threads}")

    def memory(self) -> None:
        peaks: dict[str, list[int]] = {}
        for count in (1000, FILES):
            name = f"empty-{count}"
            make_tree(name, count, 0)
            shutil.rmtree(f"{name}.back", ignore_errors=True)
            costs = {
                "encode": self.archive_anew(name, f"{name}.out"),
                "update": self.archive(name, f"{name}.out", "--update"),
                "verify": measure(self.program, "verify", "-rq", f"{name}.out", "--against", name),
                "decode": measure(self.program, "decode", "-rq", f"{name}.out", "-o",
                                  f"{name}.back"),
                "list": measure(self.program, "list", f"{name}.out"),
            }
            for action, cost in costs.items():
                peaks.setdefault(action, []).append(cost.peak_bytes)
        for action, (few, many) in peaks.items():
            print(f"memory of {action} grows by {(many - few) / (FILES - 1000):.0f} B a file")

    def mount(self) -> None:
        self.archive(self.records, "records.out")
        decoding = best_of_three(self.program, "decode", "-rqf", "--threads", "1", "records.out",
                                 "-o", "records.back")
        Path("view").mkdir(exist_ok=True)
        for threads in ("1", "2"):
            times = []
            for _ in range(3):
                command: list[Word] = [self.program, "mount", "-q", "records.out", "view"]
                with subprocess.Popen([*command, "--threads", threads]) as server:
                    while not os.path.ismount("view") and server.poll() is None:
                        time.sleep(0.01)
                    try:
                        times.append(measure("diff", "-r", self.records, "view").seconds)
                    finally:
                        server.terminate()
            print(f"records: diff -r through a mount with --threads {threads} takes"
                  f" {min(times):.2f} s, {min(times) / decoding:.2f} times decode -r on one thread")

    def predict(self, source: Word) -> None:
        start = time.perf_counter()
        printed = subprocess.check_output([self.program, "estimate", "--json", source])
        seconds = time.perf_counter() - start
        estimate: dict[str, Any] = json.loads(printed)
        print(f"{Path(source).name}: estimate takes {seconds:.2f} s, and says", estimate)

    def encode(self, source: Word) -> None:
        seconds = self.archive_anew(source, "job.out").seconds
        size = sum(path.stat().st_size for path in Path("job.out").rglob("*") if path.is_file())
        print(f"{Path(source).name}: the job takes {seconds:.2f} s, and writes {size} bytes")

    def estimate(self) -> None:
        self.predict(self.records)
        self.encode(self.records)

    def make_large(self) -> None:
        if not Path("large").exists():
            shutil.copytree(self.records, "large/0")
            for copy in range(1, COPIES):
                shutil.copytree("large/0", f"large/{copy}", copy_function=os.link)

    def estimate_large(self) -> None:
        self.predict("large")

    def encode_large(self) -> None:
        self.encode("large")

    def depth(self) -> None:
        times = {}
        for levels in (100, 1000):
            subprocess.run(["rm", "-rf", "deep", "deep.out", "deep.back"], check=True)
            path = "deep"
            for _ in range(levels):
                os.mkdir(path)
                Path(path, "x").write_text("x")
                path += "/d"
            times[levels] = (self.archive("deep", "deep.out").seconds,
                             measure(self.program, "decode", "-rq", "deep.out", "-o",
                                     "deep.back").seconds)
        for name, few, many in zip(("encode", "decode"), times[100], times[1000]):
            print(f"1,000 levels: {name} takes {many:.2f} s, {many / few:.1f} times as long as 100")


STEPS = [Bench.make_many, Bench.list_many, Bench.update_many, Bench.memory, Bench.mount,
         Bench.estimate, Bench.make_large, Bench.estimate_large, Bench.encode_large, Bench.depth]


def main(program: str, corpus: str, folder: str, *names: str) -> None:
    steps = {step.__name__: step for step in STEPS}
    if not steps.keys() >= set(names):
        sys.exit(f"the steps are {', '.join(steps)}")
    bench = Bench(Path(program).resolve(), Path(corpus).resolve())
    os.makedirs(folder, exist_ok=True)
    os.chdir(folder)
    for name in names or steps:
        steps[name](bench)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])

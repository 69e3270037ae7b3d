"""The restoring library, built alone for WebAssembly, returns the golden files' sources."""

import csv
import hashlib
import subprocess
from pathlib import Path

import numpy
import qcodec

ROOT = Path(__file__).resolve().parents[2]
GOLDEN = ROOT / "testdata" / "golden"
PROGRAM = ROOT / "build-viewer" / "bin" / "qcodec-restore.js"

with open(GOLDEN / "manifest.tsv") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


def restore(names, folder):
    pairs = [path for name in names for path in (GOLDEN / name, folder / name)]
    subprocess.run(["node", PROGRAM, *pairs], check=True)


def test_the_same_file_returns(tmp_path):
    hashes = {row["file"]: row["source"] for row in ROWS if row["source"] != "-"}
    restore(hashes, tmp_path)
    assert {path.name: hashlib.sha256(path.read_bytes()).hexdigest()
            for path in tmp_path.iterdir()} == hashes


def test_the_same_image_returns(tmp_path):
    names = [row["file"] for row in ROWS
             if row["source"] == "-"
             and qcodec.info(GOLDEN / row["file"])["promise"] == "same image"]
    assert names
    restore(names, tmp_path)
    for name in names:
        again = qcodec.encode_source((tmp_path / name).read_bytes())
        found, wanted = (qcodec.Document(file).read_stored() for file in (again, GOLDEN / name))
        assert numpy.array_equal(found.samples, wanted.samples)
        assert numpy.array_equal(found.alpha, wanted.alpha)

"""Whole archives from Python, and from the manual."""

import os
import shutil
from pathlib import Path

import pytest

import qcodec
from qcodec import archive


@pytest.fixture(autouse=True)
def scans(fax_pages):
    Path("scans/box1").mkdir(parents=True)
    Path("scan.tif").rename("scans/box1/scan.tif")
    Path("scans/notes.txt").write_text("first\n")


def test_the_manual(examples, shell):
    result = shell(examples("archive.md", "sh"))
    assert result.returncode == 0, result.stderr
    assert "The sources may be deleted: archive holds every file of scans (2" in result.stdout
    assert Path("notes-as-they-were.txt").read_text() == "first\n"
    assert os.listdir("restored") == ["box1"]


def test_an_archive_is_kept_from_estimate_to_restore():
    assert archive.estimate("scans")["files"] == 2
    reports = []
    assert archive.encode("scans", "out", protect=10, on_report=reports.append)["encoded"] == 2
    assert [report["input"] for report in reports] == ["scans/box1/scan.tif", "scans/notes.txt"]
    assert archive.verify("out", against="scans")["may_delete_sources"]

    Path("scans/notes.txt").write_text("second\n")
    os.chmod("scans/notes.txt", 0o440)
    with pytest.raises(qcodec.DamagedError, match="other bytes today; encode with update"):
        archive.verify("out", against=Path("scans"))
    assert archive.encode("scans", "out", update=True)["skipped"] == 1
    assert qcodec.info("out/notes.txt.qci")["protection"]["percent"] == 10
    earlier = archive.records("out")[-1]
    assert (earlier["path"], earlier["state"]) == ("notes.txt", "earlier")
    assert qcodec.Document(earlier["record"]).restore() == b"first\n"

    archive.decode("out", "back")
    assert os.stat("back/notes.txt").st_mode & 0o777 == 0o440
    assert archive.remove("out", "box1", "notes.txt", recursive=True, purge=True)["removed"] == 3
    assert archive.records("out") == []


def test_an_update_drops_parity_only_if_told_to():
    archive.encode("scans", "out", protect=10)
    Path("scans/new").touch()
    archive.encode("scans", "out", update=True, protect=0)
    assert qcodec.info("out/new.qci")["protection"] is None


def test_a_failure_stops_no_other_file_but_is_raised():
    archive.encode("scans", "out")
    shutil.copy("out/notes.txt.qci", "out/box1/scan.tif.qci")
    reports = []
    with pytest.raises(qcodec.DamagedError, match="scan.tif.qci: it was swapped"):
        archive.verify("out", on_report=reports.append)
    assert [report["status"] for report in reports] == ["failed", "verified"]


def test_a_listener_that_raises_stops_the_job_and_frees_the_archive():
    with pytest.raises(ZeroDivisionError):
        archive.encode("scans", "out", threads=2, on_report=lambda report: 1 / 0)
    archive.verify("out")
    assert "was cut short" in qcodec.last_notices()[0]
    assert archive.encode("scans", "out")["failures"] == 0

"""The folder job on real Dask processes, all on loopback."""

import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import Client

import qcodec
from qcodec import _batches, cluster

CLUSTER = [sys.executable, "-m", "qcodec.cluster"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def make_scans(count):
    random = np.random.default_rng(1)
    for number in range(count):
        path = Path(f"scans/{number % 7}/{number}.pgm")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"P5 64 64 255\n" + random.integers(0, 9, 4096, np.uint8).tobytes())


@contextmanager
def started(command, **settings):
    with subprocess.Popen(command, text=True, **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def without_time(text):
    return re.sub(r" in [0-9.]+ s", "", text)


def listening_hosts(process):
    family = [process, *process.children(recursive=True)]
    sockets = [socket for member in family for socket in member.connections()]
    return {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN}


def test_a_local_cluster_reports_as_the_command_line_does(shell, monkeypatch):
    # What a killed worker leaves behind, and Dask would tell of.
    Path("tmp/dask-worker-space/worker-old").mkdir(parents=True)
    Path("tmp/dask-worker-space/worker-old.dirlock").touch()
    monkeypatch.setenv("TMPDIR", os.path.abspath("tmp"))
    make_scans(20)
    Path("scans/bad\033.tif").write_text("no image")
    Path("scans/old.qci").touch()
    expected = shell("qcodec encode -r scans -o archive")
    Path("archive").rename("expected")

    arguments = ["encode", "scans", "-o", "archive", "--workers", "2"]
    actual = subprocess.run(CLUSTER + arguments, capture_output=True, text=True, timeout=300)
    assert (actual.returncode, actual.stderr) == (1, expected.stderr)
    assert without_time(actual.stdout) == without_time(expected.stdout)
    assert shell("diff -r expected archive").returncode == 0
    assert os.stat("archive/3").st_mtime_ns == os.stat("scans/3").st_mtime_ns


def test_whole_trees_return_and_nothing_is_no_archive(workers_in_this_process, shell, capsys):
    make_scans(2)
    Path("scans/notes.xml").write_text("<notes/>")
    Path("scans/old.qci").touch()
    Path("scans/empty").mkdir()
    assert cluster.main(["encode", "scans", "--all", "-o", "archive", "--workers", "1"]) == 0
    assert cluster.main(["decode", "archive", "-o", "back", "--workers", "1"]) == 0
    assert shell("diff -r scans back").returncode == 0
    assert cluster.main(["verify", "archive/empty", "--workers", "1"]) == 1
    assert "there is no .qci file" in capsys.readouterr().err


def test_an_archive_gets_the_same_manifest_and_versions(workers_in_this_process, shell, capsys):
    make_scans(3)
    shell("ln -s 0 scans/link; ln -s ../1/1.pgm scans/0/link; ln scans/2/2.pgm scans/twin")
    for options in ("--protect=10", "--update"):
        assert shell(f"qcodec encode -r --all scans -o expected {options}").returncode == 0
        assert cluster.main(f"encode --all scans -o archive --workers 2 {options}".split()) == 0
        assert shell("diff -r expected archive").returncode == 0
        shell("echo >>scans/1/1.pgm; chmod 440 scans/0/0.pgm")
    assert Path("archive/.qcodec/versions/1/1/1.pgm.qci").exists()

    assert cluster.main("verify archive --against scans --workers 1".split()) == 1
    assert capsys.readouterr().out.endswith("sources: 2 files failed, as named above.\n")
    assert cluster.main("decode archive -o back --workers 1".split()) == 0
    assert os.readlink("back/0/link") == "../1/1.pgm"
    assert os.path.samefile("back/twin", "back/2/2.pgm")
    assert os.stat("back/0/0.pgm").st_mode & 0o777 == 0o440


def test_trees_are_protected_and_repaired(workers_in_this_process, shell):
    make_scans(2)
    assert cluster.main(["encode", "scans", "--protect=10%", "-o", "sound", "--workers", "1"]) == 0
    shell("cp -r sound bad; dd if=/dev/zero of=bad/1/1.pgm.qci bs=4096 count=1 conv=notrunc")
    assert shell("diff -r sound bad").returncode == 1
    assert cluster.main(["repair", "bad", "-o", "mended", "--workers", "1"]) == 0
    assert shell("diff -r sound mended").returncode == 0


def test_pages_are_named_as_on_the_command_line(workers_in_this_process, shell, capsys):
    Path("archive").mkdir()
    Path("archive/a.pgm.qci").write_bytes(qcodec.encode_source(b"P5 1 1 255\nx" * 4))
    assert cluster.main(["decode", "archive", "--page", "1,2,3-4", "-o", "actual"]) == 0
    compared = shell("qcodec decode -r archive --page 1,2,3-4 -o expected; diff -r expected actual")
    assert compared.returncode == 0, compared.stdout
    shell("qcodec decode archive/a.pgm.qci -o b.pdf; mkdir pdf; qcodec encode b.pdf -o pdf")
    assert cluster.main("decode pdf --pdf-page 2 --format png -qo pages --workers 1".split()) == 0
    assert os.listdir("pages") == ["b.pdf-page2.png"]
    assert cluster.main(["decode", "archive/a.pgm.qci", "-o", "a.jpg"]) == 2
    assert capsys.readouterr().err.startswith("qcodec: cannot write .jpg files")


def test_a_non_blocking_output_loses_nothing():
    text = "a line of the report\n" * 20000
    with started(["wc", "-c"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as counter:
        os.set_blocking(counter.stdin.fileno(), False)
        cluster.write_text(counter.stdin, text)
        assert int(counter.communicate()[0]) == len(text)


def test_the_manual(examples, shell):
    make_scans(3)
    result = shell(examples("cluster.md", "sh").replace("python3", sys.executable))
    assert result.returncode == 0, result.stderr
    reports = map(json.loads, Path("report.jsonl").read_text().splitlines())
    assert [report["promise"] for report in reports] == ["same file"] * 3


def test_a_local_cluster_listens_on_loopback_only():
    with cluster.connect(None, 1) as client:
        assert listening_hosts(psutil.Process()) == {"127.0.0.1"}
        assert len(client.nthreads()) == 1


def test_a_killed_worker_loses_nothing(shell):
    make_scans(1000)
    with ExitStack() as stack:
        def start_dask(part, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *LOOPBACK, *arguments]
            command += ["--scheduler-file", os.path.abspath("scheduler.json")]
            return stack.enter_context(started(command, cwd="scans/0", stderr=subprocess.DEVNULL))

        start_dask("scheduler", "--port", "0")
        settings = ["--no-nanny", "--nthreads", "1", "--local-directory", os.path.abspath("dask")]
        workers = [start_dask("worker", *settings) for _ in range(2)]
        with Client(scheduler_file="scheduler.json", timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        assert listening_hosts(psutil.Process()) == {"127.0.0.1"}

        arguments = ["encode", "scans", "-o", "archive", "--json", "--batch", "10"]
        job = stack.enter_context(
            started([*CLUSTER, *arguments, "--scheduler", address], stdout=subprocess.PIPE)
        )
        lines = [job.stdout.readline() for _ in range(100)]
        workers[0].kill()
        assert len(list(Path("archive").rglob("*.qci"))) < 1000
        lines += job.stdout.readlines()
        assert job.wait() == 0

    reports = [json.loads(line) for line in lines]
    assert [report["input"] for report in reports] == sorted(map(str, Path("scans").rglob("*.pgm")))
    assert {report["status"] for report in reports} <= {"encoded", "skipped"}
    assert len([path for path in Path("archive").rglob("*") if path.is_file()]) == 1000
    for report in reports:
        assert qcodec.Document(report["output"]).restore() == Path(report["input"]).read_bytes()


def test_only_the_file_that_breaks_a_batch_fails(workers_in_this_process, monkeypatch, capsys):
    make_scans(30)
    Path("scans/3/3.pgm").write_bytes(b"P5 1 1 255\nx")
    run = _batches.Work.run

    def run_or_break(work, tasks):
        results = run(work, tasks)
        if any(result.text.startswith("scans/3/3.pgm") for result in results):
            raise RuntimeError("out of luck")
        return results

    run_or_break.__name__ = "run"
    monkeypatch.setattr(_batches.Work, "run", run_or_break)
    assert cluster.main(["encode", "scans", "--workers", "1"]) == 1
    out, err = capsys.readouterr()
    assert "scans/3/3.pgm: no worker could finish it (RuntimeError: out of luck)" in err
    assert "30 files" in out and "1 failed" in out


def test_only_the_file_that_kills_the_only_worker_fails():
    make_scans(12)
    Path("deadly.py").write_text("""
import os, signal
from qcodec import _native

def run_or_die(action, task, *rest, run_task=_native.run_task):
    if task.__getstate__()[0] == b"scans/3/3.pgm":
        os.kill(os.getpid(), signal.SIGKILL)
    return run_task(action, task, *rest)

_native.run_task = run_or_die
""")
    settings = {"DASK_DISTRIBUTED__WORKER__PRELOAD": repr([os.path.abspath("deadly.py")]),
                "DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "1ms"}
    job = subprocess.run([*CLUSTER, "encode", "scans", "--workers", "1", "--json"], text=True,
                         capture_output=True, timeout=300, env={**os.environ, **settings})
    reports = [json.loads(line) for line in job.stdout.splitlines()]
    failed = {report["input"]: report["error"] for report in reports if "error" in report}
    assert (job.returncode, len(reports), list(failed)) == (1, 12, ["scans/3/3.pgm"])
    assert "KilledWorker" in failed["scans/3/3.pgm"]


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        ("encode -", "standard input"),
        ("encode x --coder zip", "multirate"),
        ("encode x --no-matching", "requires --best"),
        ("encode x --group 4", "requires --best"),
        ("encode x --page 1", "encode has no option --page"),
        ("decode x --pels-only", "decode has no option --pels-only"),
        ("verify x --protect 5", "verify has no option --protect"),
        ("encode x --no-best", "requires --update"),
        ("decode x --page 0", "--page takes a list"),
        ("encode x --best --group 1001", "--group takes 1 to 1000"),
        ("encode x --max-pels many", "--max-pels takes a count"),
    ],
)
def test_wrong_usage_starts_no_cluster(arguments, complaint, monkeypatch, capsys):
    monkeypatch.delattr(cluster, "connect")
    with pytest.raises(SystemExit, match="^2$"):
        sys.exit(cluster.main(arguments.split()))
    assert complaint in capsys.readouterr().err

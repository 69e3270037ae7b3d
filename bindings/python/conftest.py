import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shell():
    """Runs a script with the program on the path."""
    path = os.pathsep.join([os.path.dirname(os.environ["QCODEC_PROGRAM"]), os.environ["PATH"]])

    def run(script):
        settings = {"env": {**os.environ, "PATH": path}, "capture_output": True, "text": True}
        return subprocess.run(["bash", "-ec", script], **settings)

    return run


@pytest.fixture
def workers_in_this_process(monkeypatch):
    """They start more quickly, and see what a test has patched."""
    monkeypatch.setattr("qcodec._local_cluster.make_worker", "distributed.Worker")


@pytest.fixture
def fax_pages():
    """Two pages, as written to scan.tif in G4 at 204 x 98 dpi."""
    y, x = np.ogrid[:120, :1728]
    pages = [(x // size + y // 9) % 5 != 0 for size in (7, 31)]
    first, second = map(Image.fromarray, pages)
    first.save("scan.tif", compression="group4", dpi=(204, 98), save_all=True,
               append_images=[second])
    return pages


@pytest.fixture
def examples():
    """Gives all the code in one language on a page of the manual."""

    def read(page, language):
        blocks = re.findall(f"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
        assert blocks
        return "".join(blocks)

    return read

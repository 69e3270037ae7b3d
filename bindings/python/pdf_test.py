"""Scanned PDFs through the package, whose plug-in must be found beside it."""

from pathlib import Path

import numpy as np
import pytest

import qcodec
from qcodec import cluster


@pytest.fixture
def pdf(fax_pages, shell):
    assert shell("mkdir scans; tiff2pdf -o scans/scan.pdf scan.tif").returncode == 0
    return Path("scans/scan.pdf").read_bytes()


def test_a_pdf_returns_and_gives_its_images(pdf, fax_pages):
    qcodec.encode_file("scans/scan.pdf", "scan.qci")
    qcodec.decode_file("scan.qci", "back.pdf")
    assert Path("back.pdf").read_bytes() == pdf

    qci = qcodec.encode_source(pdf)
    assert np.array_equal(qcodec.decode(qci, page=1), fax_pages[1])
    described = qcodec.info(qci)
    assert [page["pdf_page"] for page in described["pages"]] == [1, 2]
    assert described["pages"][0]["resolution"] == {"x": [204, 1], "y": [98, 1], "unit": "inch"}
    assert [item["reason"] for item in described["carried"]] == ["text, fonts and structure"]


def test_a_cluster_codes_pdfs_as_the_command_line_does(pdf, shell, workers_in_this_process):
    assert cluster.main(["encode", "scans", "-o", "archive", "--workers", "1"]) == 0
    assert shell("qcodec encode -r scans -o expected; diff -r expected archive").returncode == 0
    assert qcodec.info(Path("archive/scan.pdf.qci")).get("stored") is False


def test_a_pdf_s_own_pages():
    qci = Path(__file__).parents[2] / "testdata/golden/pdf-pages.pdf.qci"
    document = qcodec.Document(qci)
    assert (len(document), document.pdf_page_count()) == (4, 5)
    assert document.page_info(0).orientation == 6
    assert np.array_equal(document.read_pdf_page(0), np.rot90(document.read(0), -1))
    assert document.read_pdf_page(1).shape == (20, 41, 3)
    assert qcodec.info(qcodec.encode_source(document.copy_pdf_pages([3, 1])))["pdf_page_count"] == 2

    assert qcodec.decode_file(qci, "out", pdf_pages="all", format="tif")["page_count"] == 5
    assert Path("out").read_bytes().startswith(b"II*")
    assert "pdf_pages gives" in qcodec.decode_file(qci, "images.tif")["warnings"][0]
    for pages in ([5], [-1], [], "some"):
        with pytest.raises(qcodec.ArgumentError):
            document.copy_pdf_pages(pages)
    with pytest.raises(qcodec.ArgumentError, match="not a PDF"):
        qcodec.Document(qcodec.encode(np.zeros((2, 2), bool))).pdf_page_count()

"""The corpus's PDFs and JPEGs. These are slow."""

import os
from pathlib import Path

import pytest
from PIL import Image, ImageOps
from selenium.webdriver import Keys

import qcodec
from samples import ROOT, difference, mupdf_count, unlikeness_to_mupdf

CORPUS = Path(os.environ.get("QCODEC_CORPUS", ROOT / "../shared/corpus")).resolve()


def files(*patterns):
    paths = sorted(path for pattern in patterns for path in CORPUS.glob(pattern))
    assert paths, f"These tests need the corpus, in {CORPUS}"
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(CORPUS)))


def open_and_save(viewer, file_of, path):
    viewer.open(file_of(qcodec.encode_source(path.read_bytes()), f"{path.name}.qci"))
    assert viewer.messages == ""
    seen = viewer.seen()
    assert viewer.download("save-original") == (path.name, path.read_bytes())
    viewer.run("$('messages').querySelector('.dismiss').click()")
    return seen


@files("pdf/*.pdf", "records/**/*.pdf")
def test_a_pdf_returns_and_agrees_with_mupdf(viewer, file_of, record_property, path):
    first, count = open_and_save(viewer, file_of, path), mupdf_count(path)
    assert viewer.place == f"1 of {count}"
    viewer.type(Keys.END)
    viewer.run("await new Promise(requestAnimationFrame); await test.idle()")
    worst = max(unlikeness_to_mupdf(first, path, 1),
                unlikeness_to_mupdf(viewer.seen(), path, count))
    record_property("unlikeness", worst)
    assert worst < 0.2


@files("formats/jpeg/*.tif", "formats/jpeg/testimgint.jpg", "formats/jpeg/*sony*")
def test_a_jpeg_returns_and_agrees_with_pillow(viewer, file_of, path):
    seen = open_and_save(viewer, file_of, path)
    expected = ImageOps.exif_transpose(Image.open(path)).convert("RGB")
    assert difference(*(image.resize((100, 100), Image.BOX) for image in (seen, expected))) < 4

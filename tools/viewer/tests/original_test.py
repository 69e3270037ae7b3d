"""Saving the original, of sound files and of damaged ones."""

import hashlib
import io
import re
import tarfile
import time
import zipfile

import numpy as np
import pytest
from PIL import Image

import qcodec
from samples import GOLDEN, MANIFEST, difference, noise, pdf, photograph, saved, scan

JARGON = re.compile("section|byte \\d|unverified|index|stripe", re.IGNORECASE)


def test_every_golden_file_gives_its_source(viewer):
    viewer.open(*(GOLDEN / row["file"] for row in MANIFEST))
    for row in MANIFEST:
        viewer.run("[...$('file-list').children].find((b) => b.textContent === args[0]).click();"
                   "while (!document.body.matches('.has-file')) await test.idle();", row["file"])
        download = viewer.download("save-original")
        if row["source"] != "-":
            assert hashlib.sha256(download[1]).hexdigest() == row["source"], row["file"]
            assert download[0] == row["file"].removesuffix(".qci")
        elif qcodec.info(GOLDEN / row["file"])["promise"] == "same image":
            files = [GOLDEN / row["file"], qcodec.encode_source(download[1])]
            old, new = (qcodec.Document(file).read_stored(colour=True) for file in files)
            np.testing.assert_array_equal(old.samples, new.samples)
            assert "does not hold its exact bytes" in viewer.messages
        else:
            assert download is None and "holds only the pages" in viewer.messages
    viewer.open(GOLDEN / MANIFEST[0]["file"])


@pytest.mark.parametrize("name, wanted", [
    ("photo.JPEG.qci", "photo.JPEG"), ("renamed.qci", "renamed.jpg"), ("bare", "bare.jpg"),
    ("box 2024.03.QCI", "box 2024.03.jpg"), ("attachment.bin", "attachment.jpg")])
def test_the_browser_saves_it_under_a_fitting_name(viewer, file_of, name, wanted):
    jpeg = saved(photograph(), "JPEG")
    viewer.open(file_of(qcodec.encode_source(jpeg), name))
    viewer.run("test.downloadsAreReal = true")
    viewer.click("save-original")
    viewer.run("test.downloadsAreReal = false")
    path, deadline = viewer.downloads / wanted, time.monotonic() + 60
    while not (path.exists() and path.stat().st_size) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert path.read_bytes() == jpeg and "SHA-256" in viewer.messages


def scans(count=3):
    pages = [noise(seed, 256, 256) for seed in range(count)]
    return pages, b"".join(b"P5\n256 256\n255\n" + page.tobytes() for page in pages)


def zeroed(data, start, count):
    return data[:start] + bytes(count) + data[start + count:]


def test_a_cut_file_says_that_later_pages_are_lost(viewer, file_of):
    pages, source = scans()
    data = qcodec.encode_source(source)
    viewer.open(file_of(data[:len(data) // 2]))
    assert viewer.place == "1 of 2+" and "Any pages after page 2 are lost" in viewer.messages
    np.testing.assert_array_equal(viewer.saved_page(), pages[0])
    viewer.click("next")
    assert re.search(r"About \d+% of this page is lost", viewer.messages)
    assert "cannot be repaired" in viewer.messages and not JARGON.search(viewer.messages)
    assert viewer.download("save-original") is None


def test_a_hole_costs_its_page_and_the_original(viewer, file_of):
    pages, source = scans()
    data = qcodec.encode_source(source)
    viewer.open(file_of(zeroed(data, len(data) // 2, 600)))
    viewer.click("next")
    assert "of this page is lost" in viewer.messages and "qcodec repair" not in viewer.messages
    viewer.click("next")
    np.testing.assert_array_equal(viewer.saved_page(), pages[2])
    assert viewer.download("save-original") is None
    assert "cannot be restored" in viewer.messages and not JARGON.search(viewer.messages)


@pytest.mark.parametrize("protect, start, count", [(0, 4, 1), (0, 9000, 1), (20, 0, 3 * 4096)])
def test_what_repair_could_mend_is_mended(viewer, file_of, protect, start, count):
    pages, source = scans()
    data = bytearray(qcodec.encode_source(source, protect=protect))
    data[start:start + count] = bytes(byte ^ 0x55 for byte in data[start:start + count])
    viewer.open(file_of(data))
    assert "nothing is lost" in viewer.messages and "qcodec repair" in viewer.messages
    np.testing.assert_array_equal(viewer.saved_page(), pages[0])
    assert viewer.download("save-original")[1] == source


def test_a_damaged_pdf_shows_what_is_left(viewer, file_of):
    source = pdf([{"image": scan(page), "text": f"Leaf {i}"} for i, page in enumerate(scans()[0])])
    data = qcodec.encode_source(source)
    viewer.open(file_of(data, "leaves.pdf.qci"))
    first_page = viewer.pels()
    viewer.open(file_of(zeroed(data, len(data) // 2, 4096), "holed.pdf.qci"))
    assert viewer.place == "1 of 3" and "may be missing" in viewer.messages
    np.testing.assert_array_equal(viewer.pels(), first_page)
    name, left = viewer.download("save-original")
    assert name == "holed.salvaged.pdf" and len(left) == len(source) and left != source
    assert "only what is left" in viewer.messages

    viewer.open(file_of(data[:-5], "cut.pdf.qci"))
    assert viewer.place == "1 of 3" and viewer.download("save-original")[1] == source


def test_a_damaged_jpeg_shows_what_is_left(viewer, file_of):
    image = photograph(400, 300).resize((4000, 3000))
    data = qcodec.encode_source(saved(image, "JPEG"))
    viewer.open(file_of(data[:len(data) * 9 // 10]))
    assert re.search(r"About \d+% of this page is lost", viewer.messages)
    seen = np.asarray(viewer.seen().resize((40, 30), Image.BOX))
    assert difference(seen[:10], np.asarray(image.resize((40, 30), Image.BOX))[:10]) < 3
    assert seen[-2, 1:-1].min() > 250


def test_a_tiffs_jpeg_pages_outlast_one_of_them(viewer, file_of):
    pages = [Image.fromarray(25 * noise(seed, 128, 128)) for seed in range(3)]
    tiff = saved(pages[0], "TIFF", save_all=True, append_images=pages[1:], compression="jpeg")
    data = qcodec.encode_source(tiff)
    viewer.open(file_of(zeroed(data, len(data) // 2, 600)))
    viewer.click("next")
    assert re.search("of this page", viewer.messages)
    viewer.click("next")
    assert "this page" not in viewer.messages
    assert difference(viewer.pels()[..., 0], pages[2]) < 10


def test_a_pdfs_scans_are_not_passed_off_as_its_pages(viewer, file_of):
    source = pdf([{"image": scan(page)} for page in scans()[0]])
    data = qcodec.encode_source(source)
    viewer.open(file_of(data[:len(data) * 5 // 6]))
    np.testing.assert_array_equal(viewer.saved_page(), scans()[0][0])
    assert re.search("only the scanned pictures|Any pages after", viewer.messages)


def test_other_files_are_called_what_they_are(viewer, file_of):
    data = qcodec.encode(noise(1))
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive, tarfile.open(mode="w", fileobj=tarred) as tar:
        for name in ("a.qci", "b.qci"):
            archive.writestr(name, data)
            tar.add(file_of(data, name), name)
    for contents, name, message in [
            (zipped.getvalue(), "two.zip", "This is a ZIP file, not a .qci. Unpack it"),
            (tarred.getvalue(), "two.qci", "This is a tar file, not a .qci. Unpack it"),
            (pdf([{}]), "plain.pdf", "This is a PDF file, not a .qci."),
            (b"Dear all,", "letter.txt", "This is not a .qci file."),
            (b"", "empty.qci", "This file is empty.")]:
        viewer.open(file_of(contents, name))
        assert viewer.messages.startswith(message) and "damaged" not in viewer.messages

"""The built viewer, opened from the disk in headless Chromium, against the native decoder."""

import base64
import io
import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

import qcodec

ROOT = Path(__file__).resolve().parents[2]
GOLDEN = sorted((ROOT / "testdata/golden").glob("*.qci"))


class Viewer:
    def __init__(self, downloads):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "window-size=1100,800"):
            options.add_argument(f"--{flag}")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        self.downloads = downloads
        self.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                        options=options)
        self.browser.set_script_timeout(120)
        self.browser.get((ROOT / "build-viewer/qcodec-viewer.html").as_uri())

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def run(self, script):
        return self.browser.execute_script(script)

    def wait(self):
        self.browser.execute_async_script("""
            const look = () => $('progress').hidden ? arguments[0]() : setTimeout(look, 5);
            look();""")

    def open(self, path):
        self["file"].send_keys(str(path))
        self.wait()

    def click(self, name):
        self[name].click()
        self.wait()

    def shown(self):
        """The canvas as RGBA."""
        return np.asarray(from_address(self.run("return $('canvas').toDataURL()")).convert("RGBA"))

    def decoded(self):
        """The PNG that saving would write."""
        return from_address(self.browser.execute_async_script("""
            const reader = new FileReader();
            reader.onload = () => arguments[0](reader.result);
            current.ask('png').then(({blob}) => reader.readAsDataURL(blob));"""))


def from_address(address):
    return Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    opened = Viewer(tmp_path_factory.mktemp("downloads"))
    yield opened
    opened.browser.quit()


@pytest.fixture
def file_of(tmp_path):
    def write(data, name="page.qci"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


def native_channels(document, number):
    """With 0 for black, and spread over 8 or 16 bits."""
    about, stored = document.page_info(number), document.read_stored(number)
    samples, top = stored.samples.astype(np.int64), about.max_sample
    if stored.samples.dtype.kind == "i":
        samples, top = samples + top + 1, 2 * top + 1
    if about.photometric == "min-is-white":
        samples = top - samples
    full = 255 if top <= 255 else 65535
    planes = [samples] if stored.alpha is None else [samples, stored.alpha.astype(np.int64)]
    if stored.palette is not None:
        return stored.palette[samples] >> 8
    return (np.dstack(planes) * full + top // 2) // top


def channels_of(png):
    if png.tile[0][3] == "LA;16B":  # Pillow would drop the low bytes.
        pam = subprocess.check_output(["pngtopam", "-alphapam"], input=png.fp.getvalue())
        return np.frombuffer(pam.partition(b"ENDHDR\n")[2], ">u2").reshape(png.height, -1, 2)
    return np.atleast_3d(png.convert("L") if png.mode == "1" else png)


def coded_pages(path):
    return [page["page"] - 1 for page in qcodec.info(path)["pages"] if "model" in page]


@pytest.mark.parametrize("path", filter(coded_pages, GOLDEN), ids=lambda path: path.name)
def test_pels_equal_the_native_decoders(viewer, path):
    document = qcodec.Document(path)
    viewer.open(path)
    if source := qcodec.info(path)["source"]:
        assert f"source: {source['format']}," in viewer.run("return $('info').textContent")
    for number in range(len(document)):
        if number > 0:
            viewer.run("$('next').click()")  # A real click is slow; other tests make those.
            viewer.wait()
        if number not in coded_pages(path):
            assert "source's own bytes" in viewer["message"].text
            continue
        expected = native_channels(document, number)
        png = viewer.decoded()
        np.testing.assert_array_equal(*np.broadcast_arrays(channels_of(png), expected))
        if png.mode in ("1", "L", "RGB"):
            np.testing.assert_array_equal(viewer.shown(), png.convert("RGBA"))


def test_proportions_orientation_and_zoom(viewer, file_of):
    page = Image.new("L", (200, 50), 255)
    page.paste(0, (0, 0, 100, 25))
    tiff = io.BytesIO()
    page.save(tiff, "TIFF", dpi=(200, 100), tiffinfo={274: 6})
    viewer.open(file_of(qcodec.encode_source(tiff.getvalue())))
    viewer.click("actual")
    on_screen = Image.open(io.BytesIO(viewer["sheet"].screenshot_as_png)).convert("L")
    assert on_screen.size == (100, 200)
    assert [on_screen.getpixel((x, y)) for y in (50, 150) for x in (25, 75)] == [255, 0, 255, 255]
    viewer.click("larger")
    assert viewer["actual"].text == "141%"
    viewer.click("fit")
    assert viewer["sheet"].size["height"] == pytest.approx(viewer["desk"].size["height"], abs=30)


def test_deep_gray_is_windowed(viewer, file_of):
    viewer.open(file_of(qcodec.encode(np.tile(np.arange(1000, 1256, dtype=np.uint16), (8, 1)))))
    assert [viewer[end].get_attribute("value") for end in ("black", "white")] == ["1000", "1255"]
    assert list(viewer.shown()[0, :, 0]) == list(range(256))


def test_a_page_is_saved(viewer, file_of):
    pages = [np.zeros((4, 6), np.uint8), np.arange(24, dtype=np.uint8).reshape(4, 6)]
    viewer.open(file_of(qcodec.encode(pages, dpi=(254, 127)), "two.tif.qci"))
    viewer.click("next")
    viewer.click("save")
    saved = viewer.downloads / "two.page2.png"
    deadline = time.monotonic() + 60
    while not (saved.exists() and saved.stat().st_size) and time.monotonic() < deadline:
        time.sleep(0.05)
    np.testing.assert_array_equal(Image.open(saved), pages[1])
    assert Image.open(saved).info["dpi"] == pytest.approx((254, 127))


def test_names_stay_text_and_info_is_shown(viewer, file_of):
    name = "<img src=x onerror=alert(1)>.qci"
    viewer.open(file_of(qcodec.encode_source((ROOT / "testdata/page.tif").read_bytes()), name))
    viewer.click("toggle-info")
    assert viewer["name"].text == name and not viewer.browser.find_elements(By.TAG_NAME, "img")
    assert "source: TIFF" in viewer["info"].text and "page 1: 1166 x 1654" in viewer["info"].text
    viewer.click("toggle-info")


def test_a_dropped_file_opens(viewer):
    data = list(qcodec.encode(np.eye(9, dtype=np.uint8)))
    viewer.run(f"""const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array({data})], 'dropped.qci'));
        dispatchEvent(new DragEvent('drop', {{dataTransfer}}));""")
    viewer.wait()
    assert viewer.shown().shape == (9, 9, 4)


def test_damage_is_explained(viewer, file_of):
    pages = [np.random.default_rng(n).integers(0, 9, (64, 64), np.uint8) for n in range(2)]
    data = qcodec.encode(pages)
    viewer.open(file_of(data[:len(data) * 3 // 4]))
    assert "cut short" in viewer["message"].text
    np.testing.assert_array_equal(viewer.decoded(), pages[0])
    viewer.click("next")
    assert "lost" in viewer["message"].text

    viewer.open(file_of(b"Dear all,", "letter.txt"))
    assert viewer["message"].text == "This is not a .qci file."
    viewer.open(file_of(data[:4] + b"\x63" + data[5:], "later.qci"))
    assert "needs a newer qcodec" in viewer["message"].text


def test_a_stored_png_is_shown_by_the_browser(viewer):
    path = ROOT / "testdata/golden/stored.png.qci"
    viewer.open(path)
    source = Image.open(io.BytesIO(qcodec.Document(path).restore()))
    np.testing.assert_array_equal(viewer.shown(), source.convert("RGBA"))
    assert "Save the source" in viewer["message"].text

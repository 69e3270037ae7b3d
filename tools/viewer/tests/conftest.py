"""The built viewer, opened from the disk in a headless browser."""

import base64
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.file_detector import UselessFileDetector

import browsers
from samples import PAGE


def from_address(address):
    return base64.b64decode(address.partition(",")[2])


class Viewer:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads
        browser.file_detector = UselessFileDetector()
        browser.set_script_timeout(120)
        browser.set_window_size(1280, 900)
        self.load()

    def load(self):
        self.browser.get(PAGE.as_uri())
        self.browser.execute_script(Path(__file__).with_name("helpers.js").read_text())

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def run(self, body, *arguments):
        """Runs the body of an async function, which has `$` and `args`."""
        value, error = self.browser.execute_async_script(f"""
            const args = [...arguments], done = args.pop(), {{test}} = window;
            const $ = (id) => document.getElementById(id);
            (async () => {{ {body} }})().then((value) => done([value ?? null, null]),
                                              (error) => done([null, String(error)]));
            """, *arguments)
        assert error is None
        return value

    def wait(self):
        self.run("await test.idle()")

    def start_opening(self, *paths):
        self["file"].send_keys("\n".join(map(str, paths)))

    def open(self, *paths):
        self.start_opening(*paths)
        self.wait()

    def click(self, name):
        self[name].click()
        self.wait()

    def answer(self, label):
        self.browser.find_element(By.XPATH, f"//dialog[@open]//button[.='{label}']").click()
        self.run("await new Promise(requestAnimationFrame); await test.idle()")

    def type(self, *keys):
        """Into whatever has the focus."""
        ActionChains(self.browser).send_keys(*keys).perform()
        self.wait()

    def text(self, name):
        return self.run("return $(args[0]).textContent", name)

    @property
    def messages(self):
        return self.run("return [...$('messages').querySelectorAll('p')]"
                        ".map((p) => p.textContent).join(' ')")

    @property
    def place(self):
        return self.run("return `${$('number').value} of ${$('count').textContent}`")

    @property
    def focus(self):
        return self.run("return document.activeElement.id")

    def box(self, name):
        return self.run("return $(args[0]).getBoundingClientRect().toJSON()", name)

    def download(self, button=None):
        """The name and bytes of what a button saves."""
        found = self.run("if (args[0]) $(args[0]).click(); return test.takeDownload()", button)
        return found and (found[0], from_address(found[1]))

    def saved_page(self):
        """As it was scanned."""
        self.run("$('save-page').click(); document.querySelector('[open] [value=exact]')?.click();"
                 "while (!test.download) await test.idle();")
        return Image.open(io.BytesIO(self.download()[1]))

    def pels(self):
        """The page at 100%, in RGB."""
        address = self.run("await test.press('actual'); return test.tiles()")
        return np.asarray(Image.open(io.BytesIO(from_address(address))).convert("RGB"))

    def screenshot(self):
        return Image.open(io.BytesIO(self.browser.get_screenshot_as_png())).convert("RGB")

    def seen(self, name="sheet"):
        box = self.box(name)
        edges = [int(box[edge] + 0.5) for edge in ("left", "top", "right", "bottom")]
        return self.screenshot().crop(edges)


def pytest_addoption(parser):
    parser.addoption("--browser", default="chromium", choices=["chromium", "firefox"])


@pytest.fixture(scope="session")
def running_viewer(request, tmp_path_factory):
    downloads = tmp_path_factory.mktemp("downloads")
    start = getattr(browsers, request.config.getoption("browser"))
    browser = start(tmp_path_factory.mktemp("home"), downloads)
    try:
        yield Viewer(browser, downloads)
    finally:
        browser.quit()


@pytest.fixture
def viewer(running_viewer):
    yield running_viewer
    assert running_viewer.run("return test.errors.splice(0)") == []


@pytest.fixture
def phone(viewer):
    """Gives the screen a size."""
    if viewer.browser.name == "firefox":
        pytest.skip("Firefox's window cannot be so narrow")

    def resize(width, height, ratio=1):
        viewer.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": ratio, "mobile": True})

    yield resize
    viewer.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    viewer.load()


@pytest.fixture
def file_of(tmp_path):
    def write(data, name="page.qci"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write

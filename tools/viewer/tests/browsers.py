"""Headless browsers that can reach no network."""

import json
import os
import shutil
import socket
import subprocess
import time

from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.chrome.service import Service


def chromium(home, downloads):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                 f"user-data-dir={home}"):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("prefs", {
        "download.default_directory": str(downloads),
        "profile.default_content_setting_values.automatic_downloads": 1})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Marionette:
    """Carries Selenium's commands in Firefox's own protocol, as Debian has no geckodriver."""

    NAMES = {"get": "Navigate", "w3cExecuteScript": "ExecuteScript", "actions": "PerformActions",
             "w3cExecuteScriptAsync": "ExecuteAsyncScript", "clickElement": "ElementClick",
             "sendKeysToElement": "ElementSendKeys", "clearElement": "ElementClear",
             "screenshot": "TakeScreenshot", "printPage": "Print"}

    def __init__(self, home, preferences):
        (home / "user.js").write_text("".join(
            f'user_pref("{name}", {json.dumps(value)});\n'
            for name, value in {**preferences, "marionette.port": 0}.items()))
        self.process = subprocess.Popen(
            [shutil.which("firefox-esr") or "firefox", "--headless", "--marionette", "--no-remote",
             "--profile", home], env={**os.environ, "HOME": str(home)},
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        port = home / "MarionetteActivePort"
        while not (port.exists() and port.read_text().strip()):
            assert self.process.poll() is None, "Firefox has ended"
            time.sleep(0.1)
        self.stream = socket.create_connection(("127.0.0.1", int(port.read_text()))).makefile("rwb")
        self.receive()

    def receive(self):
        size = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(size)))

    def execute(self, command, parameters):
        parameters = {key: value for key, value in (parameters or {}).items() if key != "sessionId"}
        if command == "quit":
            return self.close()
        if command == "screenshot":
            parameters["full"] = False
        name = self.NAMES.get(command, command[0].upper() + command[1:])
        message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        if error:
            raise WebDriverException(f"{error['error']}: {error['message']}")
        return result if isinstance(result, dict) and "value" in result else {"value": result}

    def close(self):
        self.process.terminate()
        self.process.wait()


def firefox(home, downloads):
    marionette = Marionette(home, {
        "network.dns.disabled": True, "browser.download.folderList": 2,
        "browser.download.dir": str(downloads), "browser.download.alwaysOpenPanel": False,
        "browser.download.open_pdf_attachments_inline": False, "pdfjs.disabled": True})
    return webdriver.Remote(marionette, options=webdriver.FirefoxOptions(), file_detector=None)

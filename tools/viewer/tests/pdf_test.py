"""A PDF is shown as a PDF reader shows it."""

import http.server
import io
import subprocess
import threading

import numpy as np
from PIL import Image
from selenium.webdriver import ActionChains, Keys

import qcodec
from samples import GOLDEN, pdf, photograph, saved, scan, stream, unlikeness_to_mupdf

SCAN = scan(np.asarray(photograph().convert("L")))
JPEG = stream(saved(photograph(), "JPEG"), "/Subtype /Image /Width 200 /Height 150 "
              "/BitsPerComponent 8 /ColorSpace /DeviceRGB /Filter /DCTDecode")
MIXED = pdf([{"image": SCAN, "text": "Votes cast"}, {"text": "No votes\nwere disquali-\nfied"},
             {"image": JPEG, "text": "Total VOTES", "entries": "/Rotate 90"}])


def test_pages_agree_with_mupdf(viewer, file_of):
    source = file_of(MIXED, "mixed.pdf")
    viewer.open(file_of(qcodec.encode_source(MIXED)))
    assert viewer.place == "1 of 3"
    assert unlikeness_to_mupdf(viewer.seen().rotate(180), source, 1) > 0.3
    for number in (1, 3):
        assert unlikeness_to_mupdf(viewer.seen(), source, number) < 0.05
        viewer.type(Keys.END)
    page = Image.open(io.BytesIO(viewer.download("save-page")[1]))
    assert page.size == (1667, 1250) and unlikeness_to_mupdf(page, source, 3) < 0.05


def test_a_pdf_that_is_none_is_refused(viewer):
    viewer.open(GOLDEN / "pdf-stored.pdf.qci")
    assert "This PDF has a fault" in viewer.messages


def test_text_is_selected_where_it_is_drawn(viewer, file_of):
    viewer.open(file_of(qcodec.encode_source(MIXED)))
    viewer.type(Keys.END)
    sheet = viewer.box("sheet")
    point = sheet["width"] / 400
    mouse = ActionChains(viewer.browser)
    mouse.w3c_actions.pointer_action.move_to_location(
        round(sheet["left"] + 368 * point), round(sheet["top"] + 120 * point)).double_click()
    mouse.perform()
    assert viewer.run("return String(getSelection())") == "VOTES"


def test_text_is_found(viewer, file_of):
    viewer.open(file_of(qcodec.encode_source(MIXED)))

    def state():
        marked = viewer.run("return [...$('text').querySelectorAll('mark.current')]"
                            ".map((mark) => mark.textContent).join('')")
        return viewer.text("found"), viewer.place, marked

    viewer.click("next")
    keyboard = ActionChains(viewer.browser)
    keyboard.key_down(Keys.CONTROL).send_keys("f").key_up(Keys.CONTROL).perform()
    viewer.type("votes", Keys.ENTER)
    assert state() == ("2 of 3", "2 of 3", "votes")
    viewer.type(Keys.ENTER)
    assert state() == ("3 of 3", "3 of 3", "VOTES")
    viewer.click("find-next")
    assert state() == ("1 of 3", "1 of 3", "Votes")
    for words, expected in [("votes were disqualified", "1 of 1"), ("v.tes", "Not found")]:
        viewer.run("$('words').focus(); $('words').select()")
        viewer.type(words, Keys.ENTER)
        assert state()[:2] == (expected, "2 of 3")

    viewer.open(file_of(qcodec.encode_source(pdf([{"image": SCAN}]))))
    viewer.click("toggle-find")
    viewer.type(Keys.ENTER)
    assert "no text to search" in viewer.text("found")


def test_a_picture_that_cannot_be_drawn_is_owned_up_to(viewer, file_of):
    broken = JPEG.replace(b"\xFF\xD8", b"no").replace(b"\xFF\xC0", b"no")
    viewer.open(file_of(qcodec.encode_source(pdf([{"image": broken}, {"image": JPEG}]))))
    assert "is left out" in viewer.messages
    viewer.click("next")
    assert viewer.messages == ""


def test_a_password_is_asked_for(viewer, file_of):
    locked = subprocess.check_output(
        ["qpdf", "--encrypt", "sesame", "owner", "256", "--", file_of(MIXED, "plain.pdf"), "-"])
    viewer.open(file_of(qcodec.encode_source(locked)))
    viewer.answer("Cancel")
    assert viewer.download("save-original")[1] == locked
    viewer.run("$('page-message').querySelector('button').click(); await test.idle()")
    viewer.type("barley")
    viewer.answer("Open")
    assert not viewer.run("return $('wrong-password').hidden")
    viewer.type("sesame")
    viewer.answer("Open")
    assert viewer.place == "1 of 3" and viewer.text("text") == "Votes cast"


def test_nothing_runs_and_nothing_is_fetched(viewer, file_of):
    requests = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            address = f"http://127.0.0.1:{server.server_port}/"
            link = f"<< /Subtype /Link /Rect [0 0 300 400] /A << /S /URI /URI ({address}) >> >>"
            script = f"<< /S /JavaScript /JS (this.print(); app.launchURL('{address}')) >>"
            source = pdf([{"text": "Click", "entries": f"/Annots [{link}]"}],
                         f"/OpenAction {script}")
            viewer.open(file_of(qcodec.encode_source(source)))
            printings = viewer.run("return test.printings")
            viewer.click("sheet")
            assert viewer.text("text") == "Click"
            assert viewer.run("return test.printings") == printings
            assert viewer.run("return document.querySelectorAll('a, iframe').length") == 0

            # Nor could the page fetch anything if it tried.
            viewer.run("""const image = Object.assign(new Image(), {src: args[0]});
                await image.decode().catch(() => {});
                while (test.errors.length === 0) await test.idle();""", address)
            assert viewer.run("return test.errors.splice(0)") == [address] and requests == []
        finally:
            server.shutdown()

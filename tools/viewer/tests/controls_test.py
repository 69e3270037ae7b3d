"""Files, keys, cancelling, printing and small screens."""

import base64
import io
import subprocess

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys
from selenium.webdriver.common.print_page_options import PrintOptions

import qcodec
from samples import PAGE, ROOT, difference, noise, photograph, saved


def shades(count):
    return qcodec.encode([np.full((110, 85), number, np.uint8) for number in range(count)])


@pytest.fixture(scope="module")
def slow_file(tmp_path_factory):
    """Its second page takes the decoder a good while."""
    path = tmp_path_factory.mktemp("slow") / "slow.pgm.qci"
    source = b"".join(b"P5\n%d %d\n255\n" % (side, side) + noise(1, side, side).tobytes()
                      for side in (8, 500))
    path.write_bytes(qcodec.encode_source(source, best=True))
    return path


def test_the_page_is_small_enough_to_send():
    assert PAGE.stat().st_size < 10_000_000


def test_names_stay_text_and_info_is_shown(viewer, file_of):
    name = "<img src=x onerror=alert(1)>.qci"
    viewer.open(file_of(qcodec.encode_source((ROOT / "testdata/page.tif").read_bytes()), name))
    viewer.click("toggle-info")
    assert viewer.text("name") == name and viewer.run("return document.images.length") == 0
    assert "source: TIFF" in viewer.text("info") and "page 1: 1166 x 1654" in viewer.text("info")
    assert viewer.box("info")["width"] > 0
    viewer.click("toggle-info")


def listed(viewer):
    return viewer.run("return [...$('file-list').children].map((button) => button.textContent)")


def test_several_files_are_listed(viewer, file_of):
    viewer.open(*(file_of(shades(count), f"{count}.qci") for count in (10, 2, 3)))
    assert listed(viewer) == ["2.qci", "3.qci", "10.qci"] and viewer.place == "1 of 2"
    viewer.type("]")
    assert viewer.place == "1 of 3"
    viewer.run("$('file-list').children[1].focus()")
    viewer.type(Keys.DOWN, Keys.DOWN)
    assert viewer.text("name") == "10.qci" and viewer.place == "1 of 10"
    viewer.open(file_of(shades(1)))
    assert viewer.box("files")["width"] == 0


def test_a_folder_is_picked_or_dropped(viewer, file_of, tmp_path):
    if viewer.browser.name == "firefox":
        pytest.skip("Firefox takes no folder from a test")
    for name in ("box/b.qci", "box/a/c.qci", "box/notes.txt", "box/.qcodec/old.qci", "other/d.qci"):
        file_of(shades(2), name)
    viewer["folder"].send_keys(str(tmp_path / "box"))
    viewer.run("while ($('name').textContent !== 'c.qci') await test.idle()")
    assert listed(viewer) == ["a/c.qci", "b.qci"]
    assert viewer.text("file-count") == "2 files in box, and 1 not named .qci"

    data = {"items": [], "files": [str(tmp_path / "other"), str(tmp_path / "box/a")],
            "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        viewer.browser.execute_cdp_cmd("Input.dispatchDragEvent",
                                       {"type": kind, "x": 600, "y": 400, "data": data})
    viewer.run("while ($('file-count').textContent !== '2 files') await test.idle()")
    assert listed(viewer) == ["a/c.qci", "other/d.qci"]


def test_a_dropped_file_opens(viewer):
    viewer.run("""const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(args[0])], 'dropped.qci'));
        dispatchEvent(new DragEvent('drop', {dataTransfer}));
        await test.idle();""", list(shades(4)))
    assert viewer.place == "1 of 4"


def test_nothing_stale_is_shown_while_work_goes_on(viewer, file_of, slow_file):
    viewer.open(file_of(b"Dear all,", "a.txt"), slow_file)
    assert viewer.messages == "This is not a .qci file."
    at_once = "return [$('messages').textContent.trim(), $('sheet').hidden, $('jobs').textContent]"
    assert viewer.run("$('file-list').children[1].click();" + at_once) == [
        "", True, "Opening the file…Cancel"]
    viewer.wait()
    assert viewer.run("$('next').click();" + at_once) == ["", True, "Opening page 2…Cancel"]
    viewer.run("await test.press('previous')")
    assert viewer.pels().shape == (8, 8, 3)


def test_work_is_cancelled_and_taken_up_again(viewer, slow_file):
    cancel = """$(args[0]).click();
        await new Promise((resolve) => setTimeout(resolve, 30));
        $('jobs').querySelector('button').click();"""
    viewer.open(slow_file)
    viewer.run(cancel, "save-original")
    assert viewer.download() is None
    viewer.run(cancel, "next")
    assert viewer.messages == "Page 2 was cancelled." and viewer.text("jobs") == ""
    viewer.run("$('page-message').querySelector('button').click(); await test.idle()")
    np.testing.assert_array_equal(viewer.saved_page(), noise(1, 500, 500))


def test_the_keyboard_does_everything(viewer, file_of):
    viewer.run("$('open').focus()")
    viewer.open(file_of(shades(30)))
    viewer.type(Keys.RIGHT, Keys.PAGE_DOWN)
    assert viewer.place == "3 of 30"
    viewer.type("+" * 6)
    scrolled = "return [$('desk').scrollLeft, $('desk').scrollTop]"
    left, top = viewer.run(scrolled)
    viewer.type(Keys.RIGHT, Keys.UP)
    assert viewer.run(scrolled) == [left + 60, top - 60] and viewer.place == "3 of 30"

    viewer.type("1")
    for keys, place, zoom in [(["12", Keys.ENTER, Keys.PAGE_DOWN], "13 of 30", "100%"),
                              (["20", Keys.PAGE_DOWN], "21 of 30", "100%"),
                              (["7+"], "7 of 30", "141%"), (["99", Keys.TAB], "30 of 30", "141%")]:
        viewer.run("$('number').focus()")
        viewer.type(*keys)
        assert (viewer.place, viewer.text("actual")) == (place, zoom)
    viewer.type(Keys.HOME)
    assert viewer.place == "1 of 30"
    viewer.type(Keys.END, Keys.LEFT)
    viewer.run("$('next').focus()")
    viewer.type(Keys.ENTER, Keys.ENTER)
    assert viewer.place == "30 of 30" and viewer.focus == "next" and viewer.pels()[0, 0, 0] == 29


def test_pages_are_printed_a_sheet_each(viewer, file_of):
    pages = [photograph(425, 550).convert("L").rotate(180 * (number % 2)) for number in range(4)]
    tiff = saved(pages[0], "TIFF", save_all=True, append_images=pages[1:], dpi=(50, 50))
    viewer.open(file_of(qcodec.encode_source(tiff)))
    viewer.type(Keys.END, "rr")
    printings = viewer.run("return test.printings")
    viewer.click("print")
    viewer.run("$('print-from').value = 2")
    viewer.answer("Print these")
    assert viewer.run("return test.printings") == printings + 1

    options = PrintOptions()
    options.margin_top = options.margin_bottom = options.margin_left = options.margin_right = 0
    printout = file_of(base64.b64decode(viewer.browser.print_page(options)), "printout.pdf")
    assert subprocess.check_output(["mutool", "pages", printout]).count(b"<page ") == 3
    for number, expected in enumerate([pages[1], pages[2], pages[3].rotate(180)], 1):
        drawn = subprocess.check_output(["mutool", "draw", "-q", "-F", "pgm", "-r", "50", "-o", "-",
                                         printout, str(number)], stderr=subprocess.DEVNULL)
        assert difference(Image.open(io.BytesIO(drawn)).resize(expected.size), expected) < 3


@pytest.mark.parametrize("width, height", [(320, 568), (390, 844)])
def test_a_phone_has_room_for_everything(viewer, phone, file_of, width, height):
    phone(width, height, 2)
    viewer.open(file_of(shades(400)[:-900], "Scan_2024-03-01_0042_with_a_long_name.tif.qci"))
    viewer.type(Keys.END)
    viewer.click("toggle-more")
    viewer.click("toggle-info")
    assert viewer.messages and viewer.box("info")["height"] > 0
    assert viewer.box("sheet")["height"] > height / 2
    assert viewer.run("""return [...document.querySelectorAll('header button, header input')]
        .filter((control) => control.scrollWidth > control.clientWidth ||
                             control.getBoundingClientRect().right > args[0])
        .map((control) => control.id)""", width) == []


def test_pinching_zooms(viewer, phone, file_of):
    phone(390, 844)
    viewer.open(file_of(shades(1)))
    before = viewer.box("sheet")["width"]
    for kind, reach in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80), ("touchEnd", 0)]:
        points = [{"x": 195 + side * reach, "y": 400, "id": side + 1} for side in (-1, 1) if reach]
        viewer.browser.execute_cdp_cmd("Input.dispatchTouchEvent",
                                       {"type": kind, "touchPoints": points})
    viewer.wait()
    assert viewer.box("sheet")["width"] == pytest.approx(2 * before, abs=2)

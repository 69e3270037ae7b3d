"""Arrays, files and Pillow, and the examples of the manual."""

import gc
import io
import json
import re
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import qcodec

HAS_OPENCV = Path(qcodec.__file__).with_name("qcodec-opencv.so").exists()


def noise(dtype, shape=(23, 37)):
    values = np.random.default_rng(1).integers(0, 1 << 16, shape)
    return values % 2 == 0 if dtype == "bool" else values.astype(dtype)


def assert_same(actual, expected):
    assert actual.dtype == expected.dtype
    np.testing.assert_array_equal(actual, expected)


def saved(image, kind="PNG", **settings):
    file = io.BytesIO()
    image.save(file, kind, **settings)
    return file.getvalue()


@pytest.mark.parametrize("dtype", ["bool", "uint8", "uint16", "int8", "int16"])
def test_arrays_return_whatever_their_strides(dtype):
    page = noise(dtype)
    views = [page, page.T, page[::-1, 3::2], np.broadcast_to(page[0], (5, 37)), page[:1, :1]]
    document = qcodec.Document(bytearray(qcodec.encode(iter(views))))
    gc.collect()
    assert len(document) == len(views)
    for number, view in enumerate(views):
        assert_same(document.read(number), view)


@pytest.mark.parametrize(
    "pages, keywords, cause",
    [
        (noise("float32"), {}, "float32"),
        (noise("int64"), {}, "int64"),
        (noise(">u2"), {}, ">u2"),
        (noise("uint8", (4, 4, 2)), {}, r"\(4, 4, 2\)"),
        (noise("uint8", (0, 4)), {}, r"\(0, 4\)"),
        ([], {}, "no images"),
        (np.array([[7, 4096]], np.uint16), {"max_sample": 4095}, "4096 at column 1, row 0"),
        (np.zeros((2, 2), np.uint16), {"max_sample": 200}, "256 to 65535"),
        (np.zeros((2, 2), np.uint8), {"max_sample": 1}, "does not suit"),
        (noise("uint8"), {"dpi": (0, 1)}, "dpi"),
        (noise("uint8"), {"coder": "zip"}, "multirate"),
        (noise("uint8"), {"threads": -1}, "negative"),
        (noise("uint8"), {"protect": 101}, "^protect takes 0 to 100, not 101"),
        (noise("uint8"), {"max_memory": 0}, "^max_memory takes 1 or more"),
    ],
)
def test_wrong_arguments_are_refused_with_the_cause(pages, keywords, cause):
    with pytest.raises(qcodec.ArgumentError, match=cause):
        qcodec.encode(pages, **keywords)


def test_only_plain_arrays_are_pages():
    for page in ([[1, 2]], np.ma.masked_equal(noise("uint8"), 0), Image.new("L", (2, 2))):
        with pytest.raises(TypeError, match="NumPy array"):
            qcodec.encode(page)


def test_each_failure_has_its_exception():
    data = qcodec.encode(noise("uint8"))
    for page in (-1, 1):
        with pytest.raises(qcodec.ArgumentError, match=f"no page {page}"):
            qcodec.decode(data, page)
    with pytest.raises(qcodec.LimitError, match="; raise max_memory$"):
        qcodec.decode(data, max_memory=100)
    with pytest.raises(qcodec.FileError, match="none.qci"):
        qcodec.info(Path("none.qci"))
    with pytest.raises(qcodec.UnsupportedError, match="GIF"):
        qcodec.encode_source(b"GIF89a")
    for at in range(0, len(data), 7):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 16]) + data[at + 1:]):
            with pytest.raises(qcodec.Error):
                qcodec.verify(damaged)


def test_other_threads_run_meanwhile():
    page = noise("uint8", (1000, 1000)) % 9
    events = []

    def work():
        qcodec.encode(page, threads=1)
        events.append("done")

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # Now only a call that releases the GIL lets this thread go on.
    try:
        for _ in range(20):
            events.clear()
            worker = threading.Thread(target=work)
            worker.start()
            ran_meanwhile = not events
            worker.join()
            if ran_meanwhile:
                break
    finally:
        sys.setswitchinterval(interval)
    assert ran_meanwhile


def test_files_report_as_the_command_line_does(fax_pages, shell):
    expected = json.loads(shell("qcodec encode scan.tif --json").stdout)
    assert qcodec.encode_file(Path("scan.tif"), force=True) == expected
    described = json.loads(shell("qcodec info scan.tif.qci --json").stdout)
    assert qcodec.info("scan.tif.qci").items() <= described.items()

    assert_same(qcodec.decode("scan.tif.qci", 1), fax_pages[1])
    qcodec.decode_file("scan.tif.qci", "\udce9.png", pages=range(1, 2))
    assert_same(np.asarray(Image.open("\udce9.png")), fax_pages[1])

    Path("cut.qci").write_bytes(Path("scan.tif.qci").read_bytes()[:-9])
    report = qcodec.decode_file("cut.qci", "rest.tif", salvage=True)
    assert (report["status"], report["page_count"]) == ("salvaged", 2) and report["missing"]


@pytest.mark.parametrize("dtype, channels", [("uint8", 3), ("uint16", 4), ("int16", 3)])
def test_colour_returns_to_those_who_ask_for_it(dtype, channels):
    pels = noise(dtype, (23, 37, channels))
    document = qcodec.Document(qcodec.encode([pels, pels[..., 0]]))
    assert_same(document.read(colour=True), pels)
    assert_same(document.read(1, colour=True), pels[..., 0])
    assert_same(document.read_stored(colour=True).samples, pels[..., :3])
    info = document.page_info(colour=True)
    assert (info.dtype, info.colour_space, info.has_alpha) == (pels.dtype, "RGB", channels == 4)
    assert document.page_info().dtype is None
    for read in (document.read, document.read_stored):
        with pytest.raises(qcodec.UnsupportedError, match="is in colour.*colour=True"):
            read()


def test_cmyk_is_stored_as_inks_and_read_as_light():
    inks = np.array([[[255, 0, 0, 0], [0, 0, 0, 55]]], np.uint8)
    data = qcodec.encode(inks, cmyk=True)
    assert_same(qcodec.Document(data).read_stored(colour=True).samples, inks)
    assert qcodec.decode(data, colour=True).tolist() == [[[0, 255, 255], [200, 200, 200]]]


def test_colour_and_alpha_are_never_dropped():
    samples = noise("uint8") % 3
    indexed = Image.fromarray(samples)
    indexed.putpalette([255, 0, 0, 0, 0, 0, 9, 9, 9])
    document = qcodec.Document(qcodec.encode_source(saved(indexed)))
    with pytest.raises(qcodec.UnsupportedError, match="colour"):
        document.read()
    assert_same(document.read_stored().samples, samples)
    assert document.read_stored().palette[:3, 0].tolist() == [65535, 0, 9 * 257]

    document = qcodec.Document(qcodec.encode_source(saved(Image.merge("LA", [
        Image.fromarray(samples), Image.fromarray(samples + 5)]))))
    with pytest.raises(qcodec.UnsupportedError, match="alpha"):
        document.read()
    assert_same(document.read_stored().alpha, samples + 5)

    tiff = saved(indexed, "TIFF", save_all=True, append_images=[Image.new("LA", (9, 9))])
    with pytest.raises(qcodec.UnsupportedError, match="page 2 has an alpha"):
        qcodec.decode(qcodec.encode_source(tiff), 1)


@pytest.mark.skipif(not HAS_OPENCV, reason="built without OpenCV")
@pytest.mark.parametrize("kind, mode", [("BMP", "1"), ("BMP", "RGB"), ("JPEG2000", "RGB")])
def test_gray_from_other_writers_is_coded(kind, mode):
    original = Image.fromarray(noise("uint8", (200, 200)) % 4).convert("1" if mode == "1" else "L")
    source = saved(original.convert(mode), kind)
    document = qcodec.Document(qcodec.encode_source(source, pels_only=True))
    assert not document.info()["stored"]
    assert_same(document.read(), np.asarray(original))


def test_the_python_manual(examples):
    Path("testdata").symlink_to(Path(__file__).resolve().parents[2] / "testdata")
    exec(examples("python.md", "python"), {})


def test_the_command_line_manual(examples, fax_pages, shell):
    Path("scans/box").mkdir(parents=True)
    Path("scans/box/1.tif").write_bytes(Path("scan.tif").read_bytes())
    Image.new("1", (1728, 2376)).save("page.pbm")
    script = examples("command-line.md", "sh")
    if not HAS_OPENCV:
        script = re.sub("qcodec heatmap .*", "", script)
    result = shell(script)
    assert result.returncode == 0, result.stderr


def test_lists_of_pages_any_file_and_pels_only(fax_pages):
    assert qcodec.encode_file("scan.tif", pels_only=True)["promise"] == "same pels"
    assert qcodec.decode_file("scan.tif.qci", pages=[1, 0])["output"] == "scan.page2,1.tif"
    assert_same(np.asarray(Image.open("scan.page2,1.tif")), fax_pages[1])
    for wrong in ([], [0, -1], range(0)):
        with pytest.raises(qcodec.ArgumentError, match="not a list of pages"):
            qcodec.decode_file("scan.tif.qci", pages=wrong)
    assert qcodec.Document(qcodec.encode_source(b"<xml/>", all=True)).restore() == b"<xml/>"


def test_groups_shrink_a_document_and_can_be_turned_off():
    page = np.random.default_rng(1).random((120, 160)) < 0.05
    grouped = qcodec.encode([page] * 3, best=True)
    assert len(grouped) < len(qcodec.encode([page] * 3, best=True, group=1)) / 2
    assert_same(qcodec.decode(grouped, 2), page)
    with pytest.raises(qcodec.ArgumentError):
        qcodec.encode(page, best=True, group=0)


def test_repair_and_the_limit_on_pels():
    sound = qcodec.encode(noise("uint8", (200, 200)), protect=10)
    assert qcodec.info(sound)["protection"]["scattered_sectors"] == 1
    damaged = sound[:4096] + bytes(4096) + sound[8192:]
    with pytest.raises(qcodec.DamagedError, match="qcodec.repair can mend it"):
        qcodec.verify(damaged)
    assert qcodec.repair(damaged) == sound
    Path("a.qci").write_bytes(damaged)
    assert Path(qcodec.repair_file("a.qci")["output"]).read_bytes() == sound
    with pytest.raises(qcodec.LimitError, match="; raise max_pels$"):
        qcodec.decode(sound, max_pels=39_999)


def test_calls_in_memory_leave_their_notices():
    qcodec.encode_source(b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nENDHDR\nabcde")
    assert qcodec.last_notices() == ["page 1 is carried as bytes (5 samples a pel)"]
    qcodec.encode(noise("uint8"))
    assert qcodec.last_notices() == []

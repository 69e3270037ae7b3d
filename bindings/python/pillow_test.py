import copy
import io
import pickle

import numpy as np
import pytest
from PIL import Image, ImageSequence

import qcodec


def picture(mode, size=(50, 40)):
    random = np.random.default_rng(1)
    if mode == "I;16":
        return Image.fromarray(random.integers(0, 65536, size[::-1], np.uint16))
    channels = 4 if mode == "LA" else 3
    return Image.fromarray(random.integers(0, 256, (*size[::-1], channels), np.uint8)).convert(mode)


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def opened(data):
    return Image.open(io.BytesIO(data))


def assert_same(image, expected):
    assert (image.mode, image.size) == (expected.mode, expected.size)
    assert image.tobytes() == expected.tobytes()
    if image.mode != "I;16":
        assert image.convert("RGBA").tobytes() == expected.convert("RGBA").tobytes()


def test_reads_pages_and_dpi(fax_pages):
    qcodec.encode_file("scan.tif")
    with Image.open("scan.tif.qci") as image:
        assert (image.format, image.n_frames, image.info["dpi"]) == ("QCI", 2, (204, 98))
        for page, expected in zip(ImageSequence.Iterator(image), fax_pages, strict=True):
            assert_same(page, Image.fromarray(expected))
        image.seek(0)
        image.save("first.png")
    assert_same(Image.open("first.png"), Image.fromarray(fax_pages[0]))


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "I;16"])
def test_shows_what_it_shows_of_the_source(mode):
    assert_same(opened(qcodec.encode_source(saved(picture(mode)))), picture(mode))


@pytest.mark.parametrize("mode, transparency", [
    ("1", 0), ("L", 7), ("P", 3), ("P", bytes(range(0, 250, 10))), ("RGB", (7, 7, 7))
])
def test_keeps_a_png_s_transparency(mode, transparency):
    source = saved(picture("L").convert(mode), transparency=transparency)
    image, expected = opened(qcodec.encode_source(source, coder="q6")), opened(source)
    assert image.info["transparency"] == expected.info["transparency"]
    assert_same(image.convert("RGBA"), expected.convert("RGBA"))


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("size", [(2, 2), (200, 150)])
def test_keeps_the_profile(kind, mode, size):
    source = saved(picture(mode, size), kind, icc_profile=b"a profile")
    assert opened(qcodec.encode_source(source)).info["icc_profile"] == b"a profile"


def test_a_profile_belongs_to_its_page():
    first, second = picture("RGB"), picture("RGB")
    first.info["icc_profile"] = b"a profile"
    source = saved(first, "TIFF", save_all=True, append_images=[second])
    image = opened(qcodec.encode_source(source))
    profiles = [page.info.get("icc_profile") for page in ImageSequence.Iterator(image)]
    assert profiles == [b"a profile", None]


def test_has_its_palette_before_loading():
    source = saved(picture("P"))
    image = opened(qcodec.encode_source(source))
    assert image.palette.getdata() == opened(source).palette.getdata()


def test_follows_pages_that_differ():
    pages = [np.array([[0, 5, 15]], np.uint8), np.array([[-16], [15]], np.int8)]
    image = opened(qcodec.encode(pages, max_sample=15))
    shown = [(page.mode, list(page.getdata())) for page in ImageSequence.Iterator(image)]
    assert shown == [("L", [0, 85, 255]), ("I", [-16, 15])]
    assert list(opened(qcodec.encode_source(b"P1 2 1 1 0")).getdata()) == [0, 255]


def test_raises_os_errors():
    data = bytearray(saved(picture("L"), "QCI"))
    data[len(data) // 2] ^= 1
    with pytest.raises(OSError, match="checksum"):
        opened(data).load()
    with pytest.raises(OSError, match="cannot write mode HSV"):
        saved(picture("HSV"), "QCI")
    with pytest.raises(OSError, match="more than 16 bits"):
        saved(Image.new("I", (2, 2), 70000), "QCI")


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "I;16", "RGB", "RGBA", "CMYK"])
def test_saves(mode):
    picture(mode).save("page.qci", dpi=(204, 98))
    with Image.open("page.qci") as image:
        assert_same(image, picture(mode))
        assert image.info["dpi"] == (204, 98)


def test_saves_a_transparent_index_as_alpha():
    page = picture("P")
    page.info["transparency"] = page.getpixel((0, 0))
    assert opened(saved(page, "QCI")).convert("RGBA").tobytes() == page.convert("RGBA").tobytes()


def test_saves_all_pages_and_on_request_the_best_way(fax_pages):
    with Image.open("scan.tif") as scan:
        data = saved(scan, "QCI", save_all=True, append_images=[picture("L")], best=True)
        assert len(data) < len(saved(scan, "QCI", save_all=True, append_images=[picture("L")]))
        assert opened(saved(scan, "QCI")).n_frames == 1
    expected = [*map(Image.fromarray, fax_pages), picture("L")]
    for page, original in zip(ImageSequence.Iterator(opened(data)), expected, strict=True):
        assert_same(page, original)
        assert page.info["dpi"] == (204, 98)


@pytest.mark.parametrize("mode", ["1", "P"])
def test_each_page_keeps_its_dpi(mode):
    normal, fine = picture(mode), picture(mode)
    normal.info["dpi"], fine.info["dpi"] = (204, 98), (204, 196)
    image = opened(saved(normal, "QCI", save_all=True, append_images=[fine]))
    assert [page.info["dpi"] for page in ImageSequence.Iterator(image)] == [(204, 98), (204, 196)]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_is_whole(duplicate):
    image = opened(saved(picture("L"), "QCI", save_all=True, append_images=[picture("P")]))
    image.seek(1)
    twin = duplicate(image)
    assert twin.tell() == 1
    assert_same(twin, picture("P"))
    twin.seek(0)
    assert_same(twin, picture("L"))
    twin.putpixel((0, 0), 7)
    assert duplicate(twin).getpixel((0, 0)) == 7


def test_seeking_the_current_page_changes_nothing():
    image = opened(saved(picture("L"), "QCI"))
    image.thumbnail((10, 10))
    small = image.copy()
    image.seek(0)
    assert_same(image, small)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_turns_pages_as_for_tiff(orientation):
    tiff = saved(picture("L"), "TIFF", tiffinfo={274: orientation}, compression="tiff_lzw")
    expected = opened(tiff).copy()
    image = opened(qcodec.encode_source(tiff))
    assert (image.size, image.info["orientation"]) == (expected.size, 1)
    assert_same(image, expected)


def test_every_page_is_held_to_the_limit_on_pels(monkeypatch):
    image = opened(saved(picture("L", (5, 5)), "QCI", save_all=True, append_images=[picture("L")]))
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    with pytest.raises(Image.DecompressionBombError):
        image.seek(1)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "CMYK"])
def test_shows_coded_colour_as_it_shows_the_source(mode):
    data = qcodec.encode_source(saved(picture(mode), "TIFF"), model="gray")
    assert qcodec.info(data)["pages"][0]["colour_space"] == mode.replace("RGBA", "RGB")
    assert_same(opened(data), picture(mode))


def test_saves_colour_beside_a_palette():
    pages = [picture("P"), picture("RGB"), picture("CMYK")]
    image = opened(saved(pages[0], "QCI", save_all=True, append_images=pages[1:]))
    for page, expected in zip(ImageSequence.Iterator(image), pages, strict=True):
        assert_same(page, expected)


def test_colour_pages_stand_among_the_others():
    pages = [picture("RGB"), picture("L"), picture("RGBA"), picture("1")]
    tiff = saved(pages[0], "TIFF", save_all=True, append_images=pages[1:])
    for page, expected in zip(ImageSequence.Iterator(opened(qcodec.encode_source(tiff))), pages,
                              strict=True):
        assert_same(page, expected)

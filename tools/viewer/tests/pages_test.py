"""The pages of image files, against the native decoder and other programs."""

import io
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys

import qcodec
from samples import GOLDEN, MANIFEST, difference, noise, photograph, saved


def native_channels(document, number):
    """With 0 for black, and spread over 8 or 16 bits."""
    about = document.page_info(number, colour=True)
    stored = document.read_stored(number, colour=True)
    samples, top = stored.samples.astype(np.int64), about.max_sample
    if stored.samples.dtype.kind == "i":
        samples, top = samples + top + 1, 2 * top + 1
    if about.photometric == "min-is-white":
        samples = top - samples
    full = 255 if top <= 255 else 65535
    planes = [samples] if stored.alpha is None else [samples, stored.alpha.astype(np.int64)]
    if about.colour_space == "CMYK":
        light = top - samples
        planes = [light[..., :3] * light[..., 3:] // top]
    if stored.palette is not None:
        return stored.palette[samples] >> 8
    return (np.dstack(planes) * full + top // 2) // top


def channels_of(png):
    if png.tile[0][3] in ("LA;16B", "RGB;16B", "RGBA;16B"):  # Pillow would drop the low bytes.
        pam = subprocess.check_output(["pngtopam", "-alphapam"], input=png.fp.getvalue())
        samples = np.frombuffer(pam.partition(b"ENDHDR\n")[2], ">u2")
        return samples.reshape(png.height, png.width, -1)[..., :len(png.tile[0][3]) - 4]
    return np.atleast_3d(png.convert("L") if png.mode == "1" else png)


def coded_pages(name):
    """A PDF shows its own pages instead."""
    pages = [] if ".pdf" in name else qcodec.info(GOLDEN / name)["pages"]
    return [page["page"] - 1 for page in pages if "model" in page]


def kind_of(name):
    document, number = qcodec.Document(GOLDEN / name), coded_pages(name)[0]
    try:
        about = document.page_info(number, colour=True)
        stored = document.read_stored(number, colour=True)
    except qcodec.UnsupportedError:
        return "unknown colours"
    return (about.max_sample, about.photometric, about.colour_space, stored.samples.dtype,
            stored.alpha is None, len(document) > 1)


# Restoring tries every model, so one file of each kind of samples will do here.
KINDS = {kind_of(row["file"]): row["file"] for row in MANIFEST if coded_pages(row["file"])}
UNKNOWN_COLOURS = KINDS.pop("unknown colours")


def test_unknown_colours_are_not_guessed_at(viewer):
    viewer.open(GOLDEN / UNKNOWN_COLOURS)
    assert "cannot show this kind of page" in viewer.messages


@pytest.mark.parametrize("name", KINDS.values())
def test_pels_equal_the_native_decoders(viewer, name):
    document = qcodec.Document(GOLDEN / name)
    viewer.open(GOLDEN / name)
    for number in range(len(document)):
        if number > 0:
            viewer.run("await test.press('next')")  # A real click is slow; other tests make those.
        if number in coded_pages(name):
            expected = native_channels(document, number)
            found = channels_of(viewer.saved_page())
            np.testing.assert_array_equal(*np.broadcast_arrays(found, expected))


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA"])
def test_each_pel_is_drawn(viewer, file_of, mode):
    image = photograph(203, 151)
    if mode == "RGBA":
        image.putalpha(image.getchannel("B"))
    image = image.convert(mode)
    viewer.open(file_of(qcodec.encode_source(saved(image, "TIFF"))))
    paper = Image.new("RGBA", image.size, "white")
    expected = np.asarray(Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB"))
    assert np.abs(viewer.pels().astype(int) - expected).max() <= (mode == "RGBA")


def test_cmyk_is_shown_in_its_colours(viewer, file_of):
    inks = Image.merge("CMYK", [*photograph().split(), Image.new("L", (200, 150), 0)])
    viewer.open(file_of(qcodec.encode_source(saved(inks, "TIFF"))))
    assert difference(viewer.pels(), inks.convert("RGB")) == 0


@pytest.mark.parametrize("format, settings", [
    ("PNG", {}), ("BMP", {}), ("PPM", {}), ("GIF", {}), ("WEBP", {"lossless": True}),
    ("TIFF", {"compression": "tiff_lzw"}), ("TIFF", {"compression": "tiff_adobe_deflate"})])
def test_a_source_that_is_held_as_bytes_is_shown(viewer, file_of, format, settings):
    source = saved(photograph(), format, **settings)
    viewer.open(file_of(qcodec.encode_source(source, model="bytes")))
    assert difference(viewer.pels(), Image.open(io.BytesIO(source)).convert("RGB")) == 0


def test_a_carried_page_among_coded_ones_is_shown(viewer):
    path = GOLDEN / "tiff-carried-page-2.tif.qci"
    source = Image.open(io.BytesIO(qcodec.Document(path).restore()))
    viewer.open(path)
    assert len(coded_pages(path.name)) < source.n_frames
    for number in range(source.n_frames):
        source.seek(number)
        assert difference(viewer.saved_page().convert("RGB"), source.convert("RGB")) == 0
        viewer.click("next")


@pytest.mark.parametrize("mode, progressive", [("L", False), ("RGB", True), ("CMYK", False)])
def test_a_jpeg_is_shown_upright(viewer, file_of, mode, progressive):
    exif = Image.Exif()
    exif[274] = 6
    jpeg = saved(photograph().convert(mode), "JPEG", progressive=progressive, exif=exif)
    viewer.open(file_of(qcodec.encode_source(jpeg)))
    viewer.click("actual")
    expected = Image.open(io.BytesIO(jpeg)).convert("RGB").rotate(-90, expand=True)
    assert difference(viewer.seen(), expected) < 2


@pytest.mark.parametrize("mode, flags", [
    ("L", "-c jpeg -r 32"), ("RGB", "-c jpeg -r 32"), ("RGB", "-c jpeg:r -r 32"),
    ("RGB", "-c jpeg -t -w 64 -l 64")])
def test_a_tiffs_jpeg_is_shown(viewer, file_of, tmp_path, mode, flags):
    image = photograph().convert(mode)
    plain = file_of(saved(image, "TIFF"), "plain.tif")
    subprocess.run(["tiffcp", *flags.split(), plain, plain, tmp_path / "jpeg.tif"], check=True)
    viewer.open(file_of(qcodec.encode_source((tmp_path / "jpeg.tif").read_bytes())))
    viewer.click("next")
    assert viewer.place == "2 of 2" and difference(viewer.pels(), image.convert("RGB")) < 3


@pytest.mark.parametrize("head", ["whole", "apart", "in tags"])
def test_old_style_jpeg_is_shown(viewer, file_of, head):
    image = photograph().convert("L")
    jpeg = saved(image, "JPEG")
    scan, huffman = 8 + jpeg.index(b"\xFF\xDA"), 8 + jpeg.index(b"\xFF\xC4")
    tags = {256: 200, 257: 150, 258: 8, 259: 6, 262: 1, 273: scan + 10, 279: len(jpeg) - scan - 2}
    tags |= {"whole": {513: 8, 514: len(jpeg)}, "apart": {513: 8, 514: scan + 2},
             "in tags": {519: 13 + jpeg.index(b"\xFF\xDB"), 520: huffman + 5, 521: huffman + 38},
             }[head]
    tiff = struct.pack("<2sHI", b"II", 42, 8 + len(jpeg)) + jpeg + struct.pack("<H", len(tags))
    tiff += b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    viewer.open(file_of(qcodec.encode_source(tiff + bytes(4))))
    assert difference(viewer.pels(), image.convert("RGB")) < 2


def test_what_cannot_be_shown_can_be_saved(viewer, file_of):
    cut = saved(photograph(), "TIFF", compression="tiff_lzw")[:-200]
    for source in (saved(Image.new("F", (9, 9)), "TIFF"), b"Dear all,", cut):
        viewer.open(file_of(qcodec.encode_source(source, model="bytes")))
        assert "cannot show" in viewer.messages and "Save the original" in viewer.messages
        assert "damaged" not in viewer.messages and viewer.download("save-original")[1] == source


def test_proportions_orientation_and_zoom(viewer, file_of):
    page = Image.new("L", (200, 50), 255)
    page.paste(0, (0, 0, 100, 25))
    tiff = saved(page, "TIFF", dpi=(200, 100), tiffinfo={274: 6})
    viewer.open(file_of(qcodec.encode_source(tiff)))

    def black_corners():
        seen = viewer.seen().convert("L").resize((2, 2), Image.NEAREST)
        return [i for i, shade in enumerate(seen.getdata()) if shade == 0]

    viewer.click("actual")
    assert viewer.seen().size == (100, 200) and black_corners() == [1]
    viewer.click("turn")
    assert viewer.seen().size == (200, 100) and black_corners() == [3]
    assert viewer.saved_page().getexif()[274] == 3
    viewer.type("R")
    viewer.click("larger")
    assert viewer.text("actual") == "141%" and black_corners() == [1]
    viewer.click("fit")
    assert viewer.box("sheet")["height"] == pytest.approx(viewer.box("desk")["height"], abs=30)


@pytest.mark.parametrize("turns", [0, 1])
def test_a_large_page_is_drawn_in_tiles(viewer, file_of, turns):
    page = np.kron(noise(1, 180, 120, 2), np.ones((50, 50), np.uint8)).astype(bool)
    viewer.open(file_of(qcodec.encode(page)))
    viewer.type("r" * turns + "1")
    viewer.run("$('desk').scrollTo(4000, 4300); await new Promise(requestAnimationFrame)")
    viewer.wait()
    sides = viewer.run("return [...$('sheet').querySelectorAll('canvas')]"
                       ".map(({width, height}) => Math.max(width, height))")
    assert 4 <= len(sides) <= 9 and max(sides) <= 4096
    seen = np.asarray(viewer.seen("desk").convert("L"))[:600, :1200]
    left, top = 4000 - 12, 4300 - 12  # The desk has a margin.
    expected = np.rot90(page, -turns)[top:top + 600, left:left + 1200]
    np.testing.assert_array_equal(seen, 255 * expected)


def test_the_levels_of_deep_gray_hold_until_they_are_reset(viewer, file_of):
    ramp = np.tile(np.arange(256, dtype=np.uint16), (8, 1))
    viewer.open(file_of(qcodec.encode([1000 + ramp, 1255 + ramp])))

    def levels():
        return viewer.run("return [$('black').value, $('white').value]")

    assert levels() == ["1000", "1255"] and list(viewer.pels()[0, :, 0]) == list(range(256))
    viewer.run("$('white').focus(); $('white').select()")
    viewer.type("1510", Keys.ENTER)
    viewer.click("next")
    assert levels() == ["1000", "1510"] and viewer.pels()[0, 0, 0] in (127, 128)
    viewer.click("reset-levels")
    assert levels() == ["1255", "1510"] and viewer.pels()[0, 0, 0] == 0


@pytest.mark.parametrize("dpi, repeats", [((204, 102), (2, 1)), ((100, 300), (1, 3))])
def test_a_fax_is_saved_with_square_pels_or_as_it_is(viewer, file_of, dpi, repeats):
    page = noise(1, 21, 10, 2).astype(bool)
    viewer.open(file_of(qcodec.encode([~page, page], dpi=dpi), "two.tif.qci"))
    viewer.click("next")
    viewer.click("save-page")
    viewer.answer("Save in true proportions")
    name, png = viewer.download()
    square, exact = Image.open(io.BytesIO(png)), viewer.saved_page()
    assert name == "two.page2.png"
    np.testing.assert_array_equal(square, np.kron(page, np.ones(repeats, bool)))
    np.testing.assert_array_equal(exact, page)
    assert (*square.info["dpi"], *exact.info["dpi"]) == pytest.approx((*[max(dpi)] * 2, *dpi), 0.01)

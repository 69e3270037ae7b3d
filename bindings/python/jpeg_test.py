"""JPEG files through the package, Pillow and the cluster job."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

import qcodec
import qcodec.pillow
from qcodec import cluster


def jpeg_of(mode, **options):
    image = Image.new("RGB", (240, 160), "white")
    for line in range(12):
        ImageDraw.Draw(image).text((4, 13 * line), f"Precinct {line}: {line ** 5} votes", "navy")
    file = io.BytesIO()
    image.convert(mode).save(file, "JPEG", dpi=(150, 150), **options)
    return file.getvalue()


def test_a_jpeg_returns_and_gives_its_pels():
    jpeg = jpeg_of("L")
    qci = qcodec.encode_source(jpeg)
    assert len(qci) < 0.9 * len(jpeg)
    assert qcodec.Document(qci).restore() == jpeg
    assert np.array_equal(qcodec.decode(qci), np.asarray(Image.open(io.BytesIO(jpeg))))
    assert qcodec.info(qci)["pages"][0]["jpeg"]["bytes"] == len(jpeg)


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_pillow_shows_it_upright(mode):
    exif = Image.Exif()
    exif[0x0112] = 6
    jpeg = jpeg_of(mode, exif=exif)
    image = Image.open(io.BytesIO(qcodec.encode_source(jpeg)))
    assert (image.mode, image.size, image.info["dpi"]) == (mode, (160, 240), (150, 150))
    assert image.tobytes() == ImageOps.exif_transpose(Image.open(io.BytesIO(jpeg))).tobytes()


def test_a_cluster_codes_jpegs_as_the_command_line_does(shell, workers_in_this_process):
    Path("scans").mkdir()
    Path("scans/a.jpg").write_bytes(jpeg_of("RGB", progressive=True))
    assert cluster.main(["encode", "scans", "-o", "archive", "--workers", "1"]) == 0
    assert cluster.main(["decode", "archive", "-o", "back", "--workers", "1"]) == 0
    assert shell("qcodec encode -r scans -o expected && diff -r expected archive").returncode == 0
    assert shell("diff -r scans back").returncode == 0

"""Inputs for the viewer's tests, and what other programs make of them."""

import csv
import io
import subprocess
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter

ROOT = Path(__file__).resolve().parents[3]
GOLDEN = ROOT / "testdata/golden"
PAGE = ROOT / "build-viewer/qcodec-viewer.html"

with open(GOLDEN / "manifest.tsv") as table:
    MANIFEST = list(csv.DictReader(table, delimiter="\t"))


def saved(image, format, **settings):
    file = io.BytesIO()
    image.save(file, format, **settings)
    return file.getvalue()


def photograph(width=200, height=150):
    """Smooth, and unlike itself when turned, mirrored or with its colours exchanged."""
    y, x = np.mgrid[:height, :width]
    planes = [255 * x / width, 255 * y / height, 128 + 100 * np.sin(x / 17 + y * y / 4000)]
    return Image.fromarray(np.dstack(planes).astype(np.uint8))


def noise(seed, width=64, height=64, levels=9):
    return np.random.default_rng(seed).integers(0, levels, (height, width), np.uint8)


def difference(first, second):
    """The mean, in levels of 255."""
    first, second = (np.asarray(image).astype(int) for image in (first, second))
    assert first.shape == second.shape
    return np.abs(first - second).mean()


def stream(data, entries=""):
    return b"<< /Length %d %s >>\nstream\n%s\nendstream" % (len(data), entries.encode(), data)


def scan(samples):
    return stream(zlib.compress(samples.tobytes()),
                  f"/Subtype /Image /Width {samples.shape[1]} /Height {samples.shape[0]} "
                  "/BitsPerComponent 8 /ColorSpace /DeviceGray /Filter /FlateDecode")


def pdf(pages, catalog=""):
    """Each page is a dict, with perhaps lines of `text`, an `image`, and more `entries`."""
    objects = [f"<< /Type /Catalog /Pages 2 0 R {catalog} >>".encode(), None]
    kids = []
    for page in pages:
        content, images = "", ""
        if "image" in page:
            objects.append(page["image"])
            content, images = "q 200 0 0 200 20 20 cm /I Do Q ", f"/I {len(objects)} 0 R"
        lines = " ".join(f"({line}) '" for line in page.get("text", "").splitlines())
        objects.append(stream(f"{content}BT /F 24 Tf 30 TL 20 390 Td {lines} ET".encode()))
        objects.append(
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 300 400] /Contents {len(objects)} 0 R "
            f"/Resources << /XObject << {images} >> /Font << /F << /Type /Font /Subtype /Type1 "
            f"/BaseFont /Helvetica >> >> >> {page.get('entries', '')} >>".encode())
        kids.append(f"{len(objects)} 0 R")
    objects[1] = f"<< /Type /Pages /Count {len(kids)} /Kids [{' '.join(kids)}] >>".encode()
    file, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return file + table + b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (
        len(objects) + 1, len(file))


def mupdf_count(path):
    pages = subprocess.check_output(["mutool", "pages", path], stderr=subprocess.DEVNULL)
    return pages.count(b"<page ")


def unlikeness_to_mupdf(seen, path, number):
    """The share of the ink that is elsewhere, once both are too blurred to show a font's shape."""
    drawn = Image.open(io.BytesIO(subprocess.check_output(
        ["mutool", "draw", "-q", "-F", "ppm", "-o", "-", "-w", str(2 * seen.width),
         "-h", str(2 * seen.height), path, str(number)], stderr=subprocess.DEVNULL)))
    assert abs(drawn.width / drawn.height * seen.height - seen.width) <= 2, (drawn.size, seen.size)
    ours, theirs = (
        255 - np.asarray(image.convert("RGB").resize(seen.size, Image.BOX)
                         .filter(ImageFilter.GaussianBlur(max(seen.size) / 200))).astype(int)
        for image in (seen, drawn))
    return np.abs(ours - theirs).sum() / max(ours.sum() + theirs.sum(), ours.size / 2)

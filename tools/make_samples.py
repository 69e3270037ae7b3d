"""Draws the sample images in testdata/. Needs python3-pil, python3-numpy and fonts-dejavu-core."""

import textwrap
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

TESTDATA = Path(__file__).resolve().parent.parent / "testdata"

PARAGRAPHS = [
    "A page like this one is mostly white, and what is not white is mostly like the row above. "
    "A coder that knows as much spends its bits on the edges of letters and almost none elsewhere.",
    "The Q-Coder narrows an interval with every pel. A pel that was expected narrows it a little, "
    "and a surprise narrows it a lot. The digits that pin down the last interval are the file.",
    "Nothing is rounded, smoothed or replaced. Every speck that the scanner saw comes back where "
    "it was, and so does every tag of the file that held it.",
]


def draw_page() -> Image.Image:
    """An A5 page at 200 dpi, in gray."""
    page = Image.new("L", (1166, 1654), 235)
    pen = ImageDraw.Draw(page)
    pen.text((120, 130), "A sample page", 30, ImageFont.truetype("DejaVuSerif-Bold.ttf", 64))
    body = "\n\n".join(textwrap.fill(paragraph, 60) for paragraph in PARAGRAPHS)
    pen.multiline_text((120, 270), body, 30, ImageFont.truetype("DejaVuSerif.ttf", 28), spacing=14)
    pen.line([(120, 1000), (120, 1480), (1040, 1480)], 30, 4)
    pen.line([(120 + x, 1460 - 420 * np.exp(-x / 260)) for x in range(0, 920, 4)], 30, 3)
    return page


def scan(page: Image.Image) -> Image.Image:
    """The page as a scanner sees it: askew, blurred and a little noisy."""
    seen = page.rotate(0.3, Image.Resampling.BICUBIC, fillcolor=235)
    shades = np.asarray(seen.filter(ImageFilter.GaussianBlur(0.7)), dtype=float)
    noise = np.random.default_rng(1).normal(0, 3, shades.shape)
    return Image.fromarray(np.clip(shades + noise, 0, 255).astype(np.uint8))


def main() -> None:
    scanned = scan(draw_page())
    bilevel = Image.fromarray(np.asarray(scanned) > 150)
    bilevel.save(TESTDATA / "page.tif", compression="group4", dpi=(200, 200), tiffinfo={262: 0})
    scanned.crop((100, 110, 700, 430)).save(TESTDATA / "gray.png", dpi=(200, 200))


if __name__ == "__main__":
    main()

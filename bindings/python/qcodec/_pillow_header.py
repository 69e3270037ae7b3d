"""What Pillow's own readers find in a source besides its pels, without decoding those."""

import io
from typing import Any, Optional

from PIL import Image

from . import _native
from ._errors import Error

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"

# The keys of `info` that bear on how a page looks.
LOOKS = ("icc_profile", "transparency")


class _OutlineFile(io.RawIOBase):
    """The source, with zeros where its coded pels were."""

    def __init__(self, outline: _native.Outline) -> None:
        self._outline = outline
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self._position = offset + (0, self._position, self._outline.size())[whence]
        return self._position

    def readinto(self, buffer: Any, /) -> int:
        count = min(len(buffer), self._outline.size() - self._position)
        if count <= 0:
            return 0
        buffer[:count] = self._outline.read(self._position, count)
        self._position += count
        return count


def _png_head(file: io.BufferedReader, size: int) -> io.BytesIO:
    """The chunks before the image data, and then an empty one in its place."""
    head = bytearray(file.read(len(PNG_SIGNATURE)))
    while (start := file.read(8))[4:].isalpha() and start[4:] != b"IDAT":
        head += start + file.read(min(size, int.from_bytes(start[:4], "big") + 4))
    return io.BytesIO(head + b"\0\0\0\0IDAT")


class SourceHeader:
    def __init__(self, document: _native.Document) -> None:
        self._image: Optional[Image.Image] = None
        try:
            outline = document.outline()
            file = io.BufferedReader(_OutlineFile(outline))
            is_png = file.peek().startswith(PNG_SIGNATURE)
            self._image = Image.open(_png_head(file, outline.size()) if is_png else file)
        except (Error, OSError, ValueError):
            pass  # The pels can be shown without it.

    def looks(self, frame: int) -> dict[str, Any]:
        if self._image is None:
            return {}
        try:
            seek_afresh(self._image, frame)
        except (Error, OSError, EOFError, SyntaxError, ValueError):
            return {}
        return looks_of(self._image)


def seek_afresh(image: Image.Image, frame: int) -> None:
    """Pillow would let a page without a profile keep that of the last."""
    if frame != image.tell():
        image.info.pop("icc_profile", None)
        image.seek(frame)


def looks_of(image: Image.Image) -> dict[str, Any]:
    return {key: image.info[key] for key in LOOKS if key in image.info}

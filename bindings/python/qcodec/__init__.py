"""Lossless compression of bilevel, gray and colour images.

Importing this package also teaches Pillow, if it is installed, to open .qci files.
"""

from importlib import import_module
from importlib.util import find_spec

from . import _native, archive
from ._document import Document, PageInfo, StoredPage
from ._errors import ArgumentError, DamagedError, Error, FileError, LimitError, UnsupportedError
from ._functions import (decode, decode_file, encode, encode_file, encode_source, info,
                         last_notices, repair, repair_file, verify)

__version__: str = _native.version()

__all__ = [
    "ArgumentError",
    "DamagedError",
    "Document",
    "Error",
    "FileError",
    "LimitError",
    "PageInfo",
    "StoredPage",
    "UnsupportedError",
    "archive",
    "decode",
    "decode_file",
    "encode",
    "encode_file",
    "encode_source",
    "info",
    "last_notices",
    "repair",
    "repair_file",
    "verify",
]

if find_spec("PIL") is not None:
    import_module(".pillow", __name__)

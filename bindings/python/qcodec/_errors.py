"""The package's exceptions."""


class Error(Exception):
    """The base of all that qcodec raises about data, files and options."""


class ArgumentError(Error, ValueError):
    """The call asks for something that cannot work."""


class DamagedError(Error, ValueError):
    """The data is broken or cut short."""


class UnsupportedError(Error, ValueError):
    """The data is sound, but of a kind that cannot be handled."""


class LimitError(Error):
    """A page is beyond `max_memory`, a file beyond `max_pels`, or there are too many pages."""


class FileError(Error, OSError):
    """A file cannot be read or written, or exists already."""


def from_status(status: int, message: bytes) -> Exception:
    """The exception for a status of the C interface."""
    kinds = (ArgumentError, DamagedError, UnsupportedError, LimitError, FileError, MemoryError)
    kind = dict(enumerate(kinds, start=1)).get(status, Error)
    return kind(message.decode(errors="backslashreplace"))

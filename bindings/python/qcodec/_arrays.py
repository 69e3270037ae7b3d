"""Between NumPy arrays and the library's images."""

import math
from fractions import Fraction
from typing import Any, Optional

import numpy as np
import numpy.typing as npt

from . import _native
from ._errors import ArgumentError

Array = npt.NDArray[Any]

# The constants of qcodec.h.
DTYPES: dict[int, "np.dtype[Any]"] = {
    number: np.dtype(name)
    for number, name in enumerate(["bool", "uint8", "uint16", "int8", "int16"], start=1)
}
BITS, UINT8 = 1, 2
GRAY, RGB, CMYK = 0, 1, 2
PER_INCH = 1
UNITS_PER_INCH = {PER_INCH: Fraction(1), 2: Fraction(254, 100), 3: Fraction(254, 10000)}


def sample_type_of(array: Array) -> int:
    if not isinstance(array, np.ndarray) or isinstance(array, np.ma.MaskedArray):
        raise TypeError(f"a page is a plain NumPy array, not {type(array).__name__}")
    if array.ndim < 2 or array.shape[2:] not in ((), (3,), (4,)) or array.size == 0:
        raise ArgumentError(
            f"a page has rows, columns and perhaps 3 or 4 channels, not shape {array.shape}"
        )
    for sample_type, dtype in DTYPES.items():
        if array.dtype == dtype:
            return sample_type
    raise ArgumentError(
        f"a page is bool, uint8, uint16, int8 or int16 in native byte order, not {array.dtype}"
    )


def to_fraction(dpi: float) -> tuple[int, int]:
    if not (math.isfinite(dpi) and 0.001 <= dpi <= 400_000):
        raise ArgumentError(f"dpi must be 0.001 to 400000, not {dpi}")
    return Fraction(float(dpi)).limit_denominator(10_000).as_integer_ratio()


def to_image(
    array: Array, max_sample: Optional[int], dpi: Optional[tuple[float, float]], cmyk: bool = False
) -> _native.Image:
    sample_type = sample_type_of(array)
    if sample_type == BITS and array.ndim == 3:
        raise ArgumentError("a page of bool has one channel")
    info = _native.ImageInfo(array.shape[1], array.shape[0], sample_type)
    if array.ndim == 3:
        has_four = array.shape[2] == 4
        info.colour_space = CMYK if has_four and cmyk else RGB
        info.has_alpha = has_four and not cmyk
    if max_sample is not None:
        if not 1 <= max_sample <= 0xFFFF or (max_sample == 1 and sample_type == UINT8):
            raise ArgumentError(f"max_sample {max_sample} does not suit {array.dtype}")
        info.max_sample = max_sample
    if dpi is not None:
        info.resolution_unit = PER_INCH
        info.x_resolution, info.y_resolution = map(to_fraction, dpi)
    samples = np.packbits(array, axis=1) if sample_type == BITS else array
    return _native.Image(info, np.ascontiguousarray(samples))


def to_array(image: _native.Image) -> Array:
    """With a third axis only if a pel has several samples."""
    info = image.info()
    channels = info.channels()
    if info.type == BITS and channels == 1:
        packed = np.empty((info.height, (info.width + 7) // 8), np.uint8)
        image.read_pels(BITS, packed)
        return np.unpackbits(packed, axis=1, count=info.width).view(bool)
    array = np.empty((info.height, info.width, channels), DTYPES[info.type])
    image.read_pels(UINT8 if info.type == BITS else info.type, array)
    return array if channels > 1 else array.reshape(info.height, info.width)


def split_off_alpha(pels: Array) -> tuple[Array, Array]:
    image = pels[..., 0] if pels.shape[2] == 2 else pels[..., :-1]
    return np.ascontiguousarray(image), np.ascontiguousarray(pels[..., -1])


def dpi_of(info: _native.ImageInfo) -> Optional[tuple[float, float]]:
    scale = UNITS_PER_INCH.get(info.resolution_unit)
    if scale is None or 0 in (*info.x_resolution, *info.y_resolution):
        return None
    x, y = (float(Fraction(*ratio) * scale) for ratio in (info.x_resolution, info.y_resolution))
    return x, y

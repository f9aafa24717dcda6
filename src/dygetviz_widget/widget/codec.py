"""Python's half of `js/src/codec.ts`: arrays travel as {dtype, shape, buffer}."""

import math
import zlib
from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NATIVE = {"int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64"}
_PROBE_BYTES = 1 << 16


def encode(value: Any) -> Any:
    """`value` as JSON, but for the bytes of its arrays. A lone NaN or infinity becomes None."""
    if isinstance(value, np.ndarray):
        return _encode_array(value)
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [item if type(item) is str else encode(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def encode_as_text(value: Any) -> Any:
    """As `encode`, for a trait that changes.

    nbclient keeps the buffers of every value that a trait ever had, and a widget whose saved state
    has buffers for a value that is gone cannot be loaded.
    """
    return with_base64(encode(value))


def with_base64(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: with_base64(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_base64(item) for item in value]
    return b64encode(value).decode() if isinstance(value, bytes) else value


def encoded_bytes(value: Any) -> int:
    """About how much an encoded value takes to send."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return sum(map(encoded_bytes, value))
    return len(value) if isinstance(value, (bytes, str)) else 8


def _encode_array(array: NDArray[Any]) -> dict[str, Any]:
    if array.dtype.name not in _NATIVE:
        # JavaScript has no arrays of booleans, and its 64-bit integers are not numbers.
        kinds = {"b": "uint8", "i": "int32", "u": "uint32", "f": "float32"}
        array = array.astype(kinds[array.dtype.kind])
    raw = array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()
    encoded: dict[str, Any] = {"dtype": array.dtype.name, "shape": list(array.shape), "buffer": raw}
    probe = raw[:_PROBE_BYTES]
    if len(raw) > 1024 and len(zlib.compress(probe, 1)) < 0.75 * len(probe):
        encoded |= {"buffer": zlib.compress(raw, 1), "deflated": True}
    return encoded

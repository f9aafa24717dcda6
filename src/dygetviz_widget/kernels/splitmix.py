"""SplitMix64 (Steele, Lea and Flood 2014) for compiled code: no global state, so threads repeat."""

import numpy as np
from numpy.typing import NDArray

from .compiling import compiled

Stream = NDArray[np.uint64]
"""One number, advanced in place."""

_STEP = np.uint64(0x9E3779B97F4A7C15)


@compiled(inline="always")
def scramble(bits: np.uint64) -> np.uint64:
    """A hash of 64 bits."""
    bits = bits + _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@compiled(inline="always")
def below(stream: Stream, bound: int) -> int:
    """A random whole number from 0 up to `bound`, which is under 2^32."""
    stream[0] += _STEP
    bits = scramble(stream[0]) >> np.uint64(32)
    return int(np.int64((bits * np.uint64(bound)) >> np.uint64(32)))


@compiled(inline="always")
def shuffle(stream: Stream, values: NDArray[np.int64]) -> None:
    for i in range(len(values) - 1, 0, -1):
        j = below(stream, i + 1)
        values[i], values[j] = values[j], values[i]

"""Numbering millions of text ids.

A hash map waits on memory once for each row. Here the ids met early on go into a plain table, which
whole chunks of rows look up at once; only the rows that it misses go through the hash map.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_LEARNED_ROWS = 2**19
_CHUNK = 2**16
_LONGEST = 64
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def intern(columns: list[Any]) -> tuple[NDArray[np.int32], Any]:
    """A code for each row of the Arrow large strings, end to end, and the id of each code.

    An id may have more than one code.
    """
    chunks = [chunk for column in columns for chunk in getattr(column, "chunks", [column])]
    text = pa.chunked_array(chunks, pa.large_string())
    known = pc.unique(text[:_LEARNED_ROWS]) if len(text) > 2 * _LEARNED_ROWS else None
    if known is None or len(known) > _LEARNED_ROWS / 2:
        return _hashed(text)
    known = known.filter(pc.less_equal(pc.binary_length(known), _LONGEST))
    if not len(known):
        return _hashed(text)
    table = _Table(known)
    codes = np.empty(len(text), dtype=np.int32)

    def look_up(start: int) -> Any:
        rows = slice(start, start + _CHUNK)
        cells = text[rows].combine_chunks()
        codes[rows] = table.find(cells)
        return cells.take(np.flatnonzero(codes[rows] < 0))

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        missed = list(pool.map(look_up, range(0, len(text), _CHUNK)))
    rest, others = _hashed(pa.concat_arrays(missed))
    codes[codes < 0] = rest + len(known)
    return codes, pa.concat_arrays([known, others])


def _hashed(text: Any) -> tuple[NDArray[np.int32], Any]:
    encoded = text.dictionary_encode()
    encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
    return encoded.indices.to_numpy(), encoded.dictionary


class _Table:
    """Ids as rows of 64-bit words, each reached through one slot. Ids that collide are left out."""

    def __init__(self, known: Any) -> None:
        # One byte more than the longest id, so that no longer text can match by its start.
        self.width = 8 * (pc.max(pc.binary_length(known)).as_py() // 8 + 1)
        beyond = np.arange(self.width) >= np.arange(self.width + 1)[:, None]
        self.padding = (beyond * np.uint8(0xFF)).view(np.uint64)  # a byte that UTF-8 never has
        self.bits = len(known).bit_length() + 3
        self.words = self._words(known)
        self.slots = np.zeros(2**self.bits, dtype=np.int32)
        self.slots[self._slots(self.words)] = np.arange(len(known))

    def find(self, cells: Any) -> NDArray[np.int32]:
        """The position of each among the known ids, or -1."""
        words = self._words(cells)
        found = self.slots.take(self._slots(words))
        words ^= self.words.take(found, axis=0)
        differs = words[:, 0].copy()
        for column in words.T[1:]:
            differs |= column
        found[differs != 0] = -1
        return found

    def _words(self, cells: Any) -> NDArray[np.uint64]:
        _, offsets, text = cells.buffers()
        bounds = np.frombuffer(offsets, np.int64, len(cells) + 1, 8 * cells.offset)
        size = int(bounds[-1] - bounds[0])
        letters = np.zeros(size + self.width, dtype=np.uint8)
        letters[:size] = np.frombuffer(text or b"", np.uint8, size, bounds[0])
        windows = np.ndarray(size + 1, f"V{self.width}", letters, strides=(1,))
        words = windows[bounds[:-1] - bounds[0]].view(np.uint64).reshape(len(cells), -1)
        words |= self.padding.take(np.diff(bounds), axis=0, mode="clip")
        return words

    def _slots(self, words: NDArray[np.uint64]) -> NDArray[np.int64]:
        mixed = np.zeros(len(words), dtype=np.uint64)
        for column in words.T:
            mixed ^= column
            mixed *= _MIXER
            mixed ^= mixed >> np.uint64(29)
        mixed *= _MIXER
        return (mixed >> np.uint64(64 - self.bits)).view(np.int64)

"""Compiled selection of the best scores from tiles of a single-precision matrix product.

Each query keeps a threshold, called its floor, and a short list of every column that scored above
it. The floor stays below the k-th best score by more than the rounding error of single precision,
so the true k best are always on the list.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .compiling import compiled

Array = NDArray[Any]

_LOWEST = np.float32(-1e30)
_OVERFLOWED = -1
BLOCK, _COLUMNS = 256, 2560
_RUN = 32
# Multiplying by this gathers the low bit of each of eight bytes into the top byte.
_BYTES_TO_BITS = np.uint64(0x0102040810204080)
# Sums may be reordered, so that loops vectorise; infinities and NaN keep their meaning.
_compiled = compiled(nogil=True, fastmath={"reassoc", "contract", "nsz"})


@intrinsic
def _trailing_zeros(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


@_compiled
def inverse_lengths(vectors: Array) -> Array:
    inverses = np.zeros(len(vectors))
    for i in range(len(vectors)):
        total = 0.0
        for j in range(vectors.shape[1]):
            total += np.float64(vectors[i, j]) ** 2
        if total > 0:
            inverses[i] = 1 / np.sqrt(total)
    return inverses


@_compiled
def _reached_by(values: Array, k: int) -> Any:
    """A threshold that at least `k` of `values` reach, and not many more. Scores lie within +-4."""
    low, high = np.float32(-4), np.float32(4)
    for _ in range(20):
        middle = (low + high) * np.float32(0.5)
        count = np.int32(0)
        for i in range(len(values)):
            count = np.int32(count + (values[i] >= middle))
        if count == k:
            return middle
        low, high = (middle, high) if count > k else (low, middle)
    return low


@_compiled
def _prune(scores: Array, columns: Array, count: int, floor: Any) -> int:
    kept = 0
    for i in range(count):
        scores[kept], columns[kept] = scores[i], columns[i]
        kept += scores[i] >= floor
    return kept


@_compiled
def _collect(
    tile: Array,
    first: int,
    scales: Array,
    shifts: Array,
    exclude: Array,
    k: int,
    slack: Any,
    lists: tuple[Array, Array, Array, Array],
) -> None:
    """Add the scores `tile * scales + shifts`, of columns from `first` on, to the lists."""
    floors, counts, listed_scores, listed_columns = lists
    width, room = tile.shape[1], listed_scores.shape[1]
    lanes = np.empty(max(128, 2 * k), np.float32)
    flags = np.zeros((width + _RUN - 1) // _RUN * _RUN, np.uint8)
    words = flags.view(np.uint64).reshape(-1, 4)
    for query in range(len(tile)):
        row, count, floor = tile[query], counts[query], floors[query]
        scores, columns = listed_scores[query], listed_columns[query]
        if count == _OVERFLOWED:
            continue
        for j in range(width):
            row[j] = row[j] * scales[j] + shifts[j]
        if 0 <= exclude[query] - first < width:
            row[exclude[query] - first] = _LOWEST
        if first == 0:
            # The k-th best of the lanes' maxima is a good first floor, found without branching.
            lanes[:] = _LOWEST
            for start in range(0, width - len(lanes) + 1, len(lanes)):
                part = row[start : start + len(lanes)]
                for j in range(len(lanes)):
                    lanes[j] = part[j] if part[j] > lanes[j] else lanes[j]
            floor = _reached_by(lanes, k) - slack
        # One vectorised pass flags the scores above the floor, and runs with no flag are then
        # skipped.
        for j in range(width):
            flags[j] = row[j] >= floor
        for run in range(len(words)):
            if not (words[run, 0] | words[run, 1] | words[run, 2] | words[run, 3]):
                continue
            hits = np.uint64(0)
            for word in range(4):
                hits |= (words[run, word] * _BYTES_TO_BITS) >> np.uint64(56) << np.uint64(8 * word)
            while hits:
                j = run * _RUN + _trailing_zeros(hits)
                scores[count], columns[count] = row[j], first + j
                count, hits = count + (row[j] >= floor), hits & (hits - np.uint64(1))
            if count + _RUN >= room:
                floor = _reached_by(scores[:count], k) - slack
                count = _prune(scores, columns, count, floor)
                if count + 2 * _RUN >= room:
                    count = _OVERFLOWED
                    break
        if count > k + k // 4:
            floor = _reached_by(scores[:count], k) - slack
            count = _prune(scores, columns, count, floor)
        counts[query], floors[query] = count, floor


@_compiled
def _rescore(
    queries: Array,
    base: Array,
    scales: Array,
    shifts: Array,
    lists: tuple[Array, Array, Array, Array],
    tie: float,
    indices: Array,
    scores: Array,
) -> None:
    """Order each list by its scores in double precision, ties by column, and write its head."""
    _, counts, _, listed_columns = lists
    exact = np.empty(listed_columns.shape[1])
    ranked, order = np.empty_like(exact), np.empty(len(exact), np.int32)
    for query in range(len(queries)):
        count, columns = counts[query], listed_columns[query]
        if count == _OVERFLOWED:
            continue
        for i in range(count):
            total, vector = 0.0, base[columns[i]]
            for j in range(len(vector)):
                total += queries[query, j] * vector[j]
            exact[i] = total * scales[columns[i]] + shifts[columns[i]]
        # Ranking by counting the higher scores has no branch to mispredict, so it is faster than
        # sorting a short list.
        for i in range(count):
            rank = 0
            for j in range(count):
                rank += (exact[j] > exact[i]) | ((exact[j] == exact[i]) & (j < i))
            ranked[rank], order[rank] = exact[i], i
        tie_start = 0
        for i in range(1, count):
            if ranked[i - 1] - ranked[i] > tie:
                tie_start = i
            at = i
            while at > tie_start and order[at - 1] > order[at]:
                order[at - 1], order[at] = order[at], order[at - 1]
                at -= 1
        for i in range(indices.shape[1]):
            indices[query, i], scores[query, i] = columns[order[i]], exact[order[i]]


@_compiled
def select(
    queries: Array,
    exclude: Array,
    exact: tuple[Array, Array, Array],
    rough: tuple[Array, Array, Array],
    tie: float,
    found: tuple[Array, Array],
) -> Array:
    """Fill `found`, a block of queries at a time. Returns which queries' lists overflowed."""
    (indices, scores), (rows, scales, shifts) = found, rough
    k, overflowed = indices.shape[1], np.zeros(len(queries), np.bool_)
    # Twice the worst rounding error of a single-precision score.
    slack = np.float32(2 * (rows.shape[1] + 8) * 2.0**-23)
    tallest = min(BLOCK, len(queries))
    # Few queries take wider tiles, so that each product still has enough to do.
    width = min(len(rows), _COLUMNS * min(BLOCK // tallest, 4))
    memory = np.empty(tallest * width, np.float32)
    listed_scores = np.empty((tallest, 3 * k + 128), np.float32)
    listed_columns = np.empty(listed_scores.shape, np.int32)
    for start in range(0, len(queries), BLOCK):
        stop = min(start + BLOCK, len(queries))
        block, counts = queries[start:stop].astype(np.float32), np.zeros(stop - start, np.int64)
        lists = np.empty(len(block), np.float32), counts, listed_scores, listed_columns
        for first in range(0, len(rows), width):
            last = min(first + width, len(rows))
            tile = memory[: len(block) * (last - first)].reshape(len(block), last - first)
            if len(block) == 1:
                np.dot(rows[first:last], block[0], tile[0])
            else:
                np.dot(block, rows[first:last].T, tile)
            own = exclude[start:stop]
            _collect(tile, first, scales[first:last], shifts[first:last], own, k, slack, lists)
        for i in range(len(block)):
            counts[i] = counts[i] if counts[i] >= k else _OVERFLOWED
            overflowed[start + i] = counts[i] == _OVERFLOWED
        heads = indices[start:stop], scores[start:stop]
        _rescore(queries[start:stop], exact[0], exact[1], exact[2], lists, tie, heads[0], heads[1])
    return overflowed

"""Exact nearest neighbours, a block of queries at a time, so no N by N matrix ever exists."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Metric = Literal["cosine", "euclidean"]

_BLOCK_CELLS = 1 << 21
_COMPILED_CELLS = 1 << 23
_COMPILED_K = 512
# Scores this close differ by rounding alone. Calling them a tie keeps the order the same when
# the vectors are rotated, or when BLAS sums in another order.
_TIE = 1e-13


class Neighbors(NamedTuple):
    """A row for each query, nearest first. A list that runs short ends in -1 and -inf."""

    indices: NDArray[np.int32]
    scores: NDArray[np.float64]
    """Cosine similarities, or negated Euclidean distances."""


def unit_rows(vectors: NDArray[Any]) -> NDArray[np.float64]:
    """The rows at unit length, in double precision. A zero row stays zero."""
    vectors = np.asarray(vectors, dtype=np.float64)
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def nearest(
    queries: NDArray[Any],
    base: NDArray[Any],
    k: int,
    *,
    exclude: NDArray[np.integer] | None = None,
    metric: Metric = "cosine",
    compiled: bool | None = None,
    memo: dict[str, Any] | None = None,
) -> Neighbors:
    """The `k` rows of `base` nearest to each query; ties go to the earlier row.

    `exclude` gives, for each query, a row of `base` to pass over (itself), or -1. The lists are
    `min(k, len(base))` wide.

    Two arguments only save time. `compiled` says whether compiled code will pay off; by default it
    does for a large search. `memo` is a dict to pass again with each cosine search of this `base`.
    """
    k = min(k, len(base))
    indices = np.empty((len(queries), k), dtype=np.int32)
    scores = np.empty((len(queries), k))
    if not k:
        return Neighbors(indices, scores)
    exclude = np.full(len(queries), -1) if exclude is None else exclude
    left, right, shifts = (
        (queries, base, None) if metric == "cosine" else _as_product(queries, base)
    )
    pending = np.arange(len(queries))
    if _worth_compiling(len(queries), base, k, compiled):
        from .tiled import SearchRows, search

        memo = {} if memo is None or shifts is not None else memo
        if not memo:
            memo["base"] = SearchRows.of(right, shifts)
        pending = search(left, memo["base"], exclude, _TIE, (indices, scores))
    for rows, block in _score_blocks(left[pending], right, shifts, exclude[pending]):
        top = _top(block, k)
        indices[pending[rows]], scores[pending[rows]] = top, np.take_along_axis(block, top, axis=1)
    missing = np.isneginf(scores)
    if metric == "euclidean":
        for column in range(k):
            offsets = np.asarray(queries, dtype=np.float64) - base[indices[:, column]]
            scores[:, column] = -np.linalg.norm(offsets, axis=1)
    indices[missing], scores[missing] = -1, -np.inf
    return Neighbors(indices, scores)


def rank_blocks(
    base: NDArray[Any], rows: NDArray[np.integer]
) -> Iterator[tuple[slice, NDArray[np.int32]]]:
    """For blocks of `rows`, the rank by cosine of every row of `base`; a row ranks itself last."""
    places = np.arange(len(base), dtype=np.int32)
    for block_rows, block in _score_blocks(base[rows], base, None, rows):
        ranks = np.empty(block.shape, dtype=np.int32)
        order = _ordered(block, np.broadcast_to(places, block.shape))
        np.put_along_axis(ranks, order, places, axis=1)
        yield block_rows, ranks


def _worth_compiling(queries: int, base: NDArray[Any], k: int, compiled: bool | None) -> bool:
    """Small searches finish in less time than numba takes to load."""
    large = queries * len(base) >= _COMPILED_CELLS or base.size >= _COMPILED_CELLS // 8
    return (
        queries > 0
        and (large if compiled is None else compiled)
        and k <= min(_COMPILED_K, len(base) // 4)
    )


def _as_product(
    queries: NDArray[Any], base: NDArray[Any]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """A, B and c of at most unit size, such that A @ B.T + c falls as distance grows."""
    center = base.mean(axis=0, dtype=np.float64)
    queries, base = queries - center, base - center
    scale = max(np.linalg.norm(part, axis=1).max(initial=0) for part in (queries, base)) or 1.0
    queries, base = queries / scale, base / scale
    return queries, base, np.einsum("ij,ij->i", base, base) / -2


def _score_blocks(
    queries: NDArray[Any],
    base: NDArray[Any],
    shifts: NDArray[np.float64] | None,
    exclude: NDArray[np.integer],
) -> Iterator[tuple[slice, NDArray[np.float64]]]:
    """Blocks of `queries @ base.T + shifts`, or of the cosines if there are no shifts."""
    if shifts is None and len(queries):
        queries, base = unit_rows(queries), unit_rows(base)
    step = max(1, _BLOCK_CELLS // len(base))
    for start in range(0, len(queries), step):
        rows = slice(start, min(start + step, len(queries)))
        block = queries[rows] @ base.T
        if shifts is not None:
            block += shifts
        listed = np.flatnonzero(exclude[rows] >= 0)
        block[listed, exclude[rows][listed]] = -np.inf
        yield rows, block


def _top(block: NDArray[np.float64], k: int) -> NDArray[np.intp]:
    """The columns of each row's `k` highest scores."""
    width = block.shape[1]
    if width <= 2 * k:
        return _ordered(block, np.broadcast_to(np.arange(width), block.shape))[:, :k]
    # Partitioning puts the runner-up first and the k best after it.
    columns = np.argpartition(block, width - k - 1, axis=1)[:, -k - 1 :]
    scores = np.take_along_axis(block, columns, axis=1)
    top = _ordered(scores[:, 1:], columns[:, 1:])
    cut = scores[:, 1:].min(axis=1)
    for row in np.flatnonzero(cut - scores[:, 0] <= _TIE):
        tied = np.flatnonzero(block[row] >= cut[row] - 100 * _TIE)
        top[row] = _ordered(block[row, tied][None], tied[None])[0, :k]
    return top


def _ordered(scores: NDArray[np.float64], columns: NDArray[np.integer]) -> NDArray[np.intp]:
    """Each row of `columns` by falling score, and by column within a tie."""
    order = np.argsort(-scores, axis=1)
    scores = np.take_along_axis(scores, order, axis=1)
    keys = np.take_along_axis(columns, order, axis=1).astype(np.int64)
    keys[:, 1:] += np.cumsum(scores[:, :-1] - scores[:, 1:] > _TIE, axis=1) << 32
    keys.sort(axis=1)
    return (keys & 0xFFFFFFFF).astype(np.intp)

"""Which nodes of a snapshot should lie side by side, and how much that matters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import Metric, Neighbors, nearest
from .geometry import as_points, cells, cutoff, radius, squared_distances
from .pools import LARGE

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MANY_NODES = 20_000
_CELL = 300
_TREES = 3
# This share of a node's neighbours has full weight; the rest taper to nothing.
_PLATEAU = 0.45


def affinities(vectors: NDArray[Any], k: int, metric: Metric, seed: int) -> csr_array:
    """The weight of each pair of neighbours, once, above the diagonal. A node's sum is about 1."""
    from scipy.sparse import csr_array, triu

    count = len(vectors)
    if count < 2:
        return csr_array((count, count), dtype=np.float32)
    points = as_points(vectors, metric)
    k = min(k, max(count // 3, 2), count - 1)
    found = neighbors(points, k + 1, metric, seed)
    squares = squared_distances(found, metric) / radius(points) ** 2
    far, squares = cutoff(squares, k), squares[:, :k]
    # Without the second term, a node with more than k identical copies would get no neighbours at
    # all.
    margins = (far - squares).clip(min=0) + 1e-4 * np.exp(-far / 1e-4)
    weights = (margins / (far - squares[:, [int(_PLATEAU * k)]] + 1e-4)).clip(max=1)
    weights /= 2 * weights.sum(axis=1, keepdims=True).clip(min=1)
    starts = np.arange(0, count * k + 1, k, dtype=np.int32)
    directed = csr_array((weights.ravel(), found.indices[:, :k].ravel(), starts), (count, count))
    return csr_array(triu(directed + directed.T, 1), dtype=np.float32)


def neighbors(points: NDArray[np.float64], k: int, metric: Metric, seed: int) -> Neighbors:
    """Each row's nearest others: exact in a small snapshot, else from a few random trees."""
    if len(points) <= LARGE:
        return nearest(points, points, k, exclude=np.arange(len(points)), metric=metric)
    rng, scale = np.random.default_rng(seed), radius(points)
    points = (points - points.mean(axis=0)) / scale
    points = points.astype(np.float32 if len(points) > _MANY_NODES else np.float64)
    # A squared distance and a row in one number, so that one sort orders both.
    keys = np.empty((len(points), _TREES, k), np.int64)
    for tree in range(_TREES):
        for rows in cells(points, _CELL, rng):
            keys[rows, tree] = _nearest_within(points[rows], rows, k)
    # Each tree may round a pair's distance differently, so repeats are found by row.
    keys = np.sort(_swapped(keys.reshape(len(points), -1)), axis=1)
    repeated = np.diff(keys >> 32, prepend=-1) == 0
    keys = np.sort(np.where(repeated, np.iinfo(np.int64).max, _swapped(keys)), axis=1)[:, :k]
    squares = (keys >> 32).astype(np.int32).view(np.float32).astype(np.float64) * scale**2
    scores = 1 - squares / 2 if metric == "cosine" else -np.sqrt(squares)
    return Neighbors(keys.astype(np.int32), scores)


def _nearest_within(points: NDArray[Any], rows: NDArray[np.intp], k: int) -> NDArray[np.int64]:
    points = points - points.mean(axis=0)
    lengths = np.einsum("ij,ij->i", points, points)
    squares = (points @ (-2 * points.T) + lengths + lengths[:, None]).astype(np.float32)
    # Smaller distances are rounding error, which must not rank nodes that have the same vector.
    squares[squares < 1e-6 * lengths.max() + 1e-10] = 0
    np.fill_diagonal(squares, np.inf)
    # Positive floats sort in the same order as their bit patterns.
    keys = squares.view(np.int32).astype(np.int64) << 32 | rows
    return np.partition(keys, k - 1, axis=1)[:, :k]


def _swapped(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    return keys >> 32 | keys << 32

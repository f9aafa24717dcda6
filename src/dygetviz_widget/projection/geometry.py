"""Forms of a set of vectors that stay the same when the set is rotated or reflected."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import Metric, Neighbors, unit_rows

# The number of grid steps in the RMS radius. A step is far finer than a picture shows, and far
# coarser than float32 rounding.
_GRID = 256
_AXIS_SAMPLE = 2000


def as_points(vectors: NDArray[Any], metric: Metric) -> NDArray[np.float64]:
    """Rows whose Euclidean distances rank as `metric` does."""
    return unit_rows(vectors) if metric == "cosine" else np.asarray(vectors, dtype=np.float64)


def radius(points: NDArray[Any]) -> float:
    """The RMS distance from the centre. If the rows coincide, a value just above rounding error."""
    spread = np.sqrt(points.var(axis=0, dtype=np.float64).sum())
    return float(max(spread, 1e-5 * np.linalg.norm(points[0])) or 1)


def squared_distances(found: Neighbors, metric: Metric) -> NDArray[np.float64]:
    """Between the rows of `as_points`; infinite where a list runs short."""
    return (2 - 2 * found.scores).clip(min=0) if metric == "cosine" else found.scores**2


def cutoff(squares: NDArray[np.float64], k: int) -> NDArray[np.float64]:
    """Each row's squared distance to the first neighbour beyond its `k`, as a column.

    Weights that fall to 0 there do not jump when two neighbours trade places. A list with no
    such neighbour gets twice its last entry.
    """
    beyond = squares[:, k] if squares.shape[1] > k else np.full(len(squares), np.inf)
    last = np.max(squares, axis=1, where=np.isfinite(squares), initial=0)
    return np.where(np.isfinite(beyond), beyond, 2 * last)[:, None]


def canonical(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The rows in axes made from the rows themselves, by Gram-Schmidt with pivoting.

    Unlike principal axes, these are well defined for symmetric data too.
    """
    width = min(points.shape)
    axes = np.zeros((width, points.shape[1]))
    coordinates = np.zeros((len(points), width))
    left = np.einsum("ij,ij->i", points, points)
    noise = 1e-11 * left.max()
    for column in range(width):
        if left.max() <= noise:
            break
        axis = points[_first_large(left)]
        for _ in range(2):
            axis = axis - (axes[:column] @ axis) @ axes[:column]
        axes[column] = axis / np.linalg.norm(axis)
        coordinates[:, column] = points @ axes[column]
        left = left - coordinates[:, column] ** 2
    return coordinates


def quantized(points: NDArray[np.float64], seed: int) -> NDArray[np.float64]:
    """The rows centred, in canonical axes and snapped to a grid.

    Projectors that amplify rounding error then get identical input for rotated vectors. A seeded
    offset within each grid cell separates duplicates, on which some projectors fail.
    """
    steps = np.rint(canonical(points - points.mean(axis=0)) * (_GRID / radius(points)))
    return (steps + np.random.default_rng(seed).uniform(-0.25, 0.25, steps.shape)) / _GRID


def principal_components(points: NDArray[np.float64], dims: int, seed: int) -> NDArray[np.float64]:
    """PCA scores.

    The order of the rows fixes the signs, and the order of axes with equal variance.
    """
    scores, lengths, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    leading = lengths[: dims + 1]
    leading = leading[leading > 1e-6 * radius(points)]
    if (-np.diff(leading) < 1e-5 * leading[1:]).any():
        scores = np.linalg.svd(quantized(points, seed), full_matrices=False)[0]
    positions = np.zeros((len(points), dims))
    for axis, length in enumerate(leading[:dims]):
        column = scores[:, axis]
        positions[:, axis] = column * length * np.sign(column[_first_large(column**2)])
    return positions


def cells(points: NDArray[Any], size: int, rng: np.random.Generator) -> Iterator[NDArray[np.intp]]:
    """Groups of at most `size` nearby rows, each ascending, from halving the set repeatedly."""
    points = (points - points.mean(axis=0)) / radius(points)
    pending = [np.arange(len(points))]
    while pending:
        rows = pending.pop()
        if len(rows) <= size:
            yield rows
            continue
        part = points.take(rows, axis=0)
        sample = part[:: len(rows) // _AXIS_SAMPLE + 1]
        sample = sample - sample.mean(axis=0)
        # One step of power iteration from a random member gives an axis of high variance that
        # differs from tree to tree.
        heights = part @ (sample @ sample[rng.integers(len(sample))] @ sample) / len(sample)
        heights, half = heights.round(10), (len(rows) + 1) // 2
        middle = np.partition(heights, half - 1)[half - 1]
        low = heights < middle
        low[np.flatnonzero(heights == middle)[: half - low.sum()]] = True
        pending += [rows[low], rows[~low]]


def _first_large(sizes: NDArray[np.float64]) -> int:
    """The first entry that is near the maximum.

    An argmax would let rounding decide among equal maxima. The threshold is an arbitrary fraction,
    so that symmetric data does not put a row exactly on it.
    """
    return int(np.argmax(sizes >= 0.618 * sizes.max()))

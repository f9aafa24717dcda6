"""Segments sorted into cells of space and time."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.compiling import compiled
from .lines import Floats, Ints, Lines

RINGS = 2
"""A cell's neighbours up to this many cells away are all different cells."""
_THINNEST_LAYER = 0.25


class Grid(NamedTuple):
    """A grid that wraps round after `side` cells, so that a sprawling layout costs no more."""

    rows: Ints
    """The first row of each segment, cell by cell."""
    bounds: Ints
    middles: Floats
    side: int
    layers: int
    width: float
    height: float


def grid_of(lines: Lines, width: float, height: float) -> Grid:
    rows = lines.segments
    middles = (lines.points[rows] + lines.points[rows + 1]) / 2
    x, y, z = np.floor(middles / (width, width, height)).astype(np.int64).T
    side = int(min(max(np.ptp(x), np.ptp(y)), 2 * math.sqrt(lines.node_count))) + 2 * RINGS + 1
    layers = int(z.max()) + 1
    cells = (z * side + y % side) * side + x % side
    order = np.argsort(cells, kind="stable")
    bounds = np.r_[0, np.cumsum(np.bincount(cells, minlength=layers * side * side))]
    return Grid(rows[order], bounds, middles[order], side, layers, width, height)


def close_segments(lines: Lines, distance: float, expected: int = 0) -> Ints:
    """Candidate pairs of segments, which include all pairs that come within `distance` at one time.

    A segment is given by its first row.
    """
    longest = float(np.diff(lines.points[:, 2])[lines.segments].max())
    grid = grid_of(lines, distance, max(longest, _THINNEST_LAYER))
    steps = np.hypot(*(lines.points[grid.rows + 1, :2] - lines.points[grid.rows, :2]).T)
    pairs = np.empty((max(16 * len(steps), 2 * expected), 2), dtype=np.int64)
    while (count := _find_close(lines.points, grid, steps, distance, pairs)) > len(pairs):
        pairs = np.empty((count, 2), dtype=np.int64)
    return pairs[:count]


@compiled(fastmath=True)
def _find_close(points: Floats, grid: Grid, steps: Floats, distance: float, pairs: Ints) -> int:
    """Fill `pairs` as far as it has room, and return the number of all pairs.

    Each pair is found once, by the search around its longer segment.
    """
    rows, bounds, middles, side, layers, width, height = grid
    count = 0
    for own in range(len(rows)):
        x, y, i = middles[own, 0], middles[own, 1], rows[own]
        reach, layer = distance + steps[own], math.floor(middles[own, 2] / height)
        left, low = math.floor((x - reach) / width), math.floor((y - reach) / width)
        right = min(math.floor((x + reach) / width) + 1, left + side)
        for c in range(max(layer - 1, 0), min(layer + 2, layers)):
            for b in range(low, min(math.floor((y + reach) / width) + 1, low + side)):
                strip = (c * side + b % side) * side
                for a in range(left, right):
                    cell = strip + a % side
                    for k in range(bounds[cell], bounds[cell + 1]):
                        apart = distance + (steps[own] + steps[k]) / 2
                        if (middles[k, 0] - x) ** 2 + (middles[k, 1] - y) ** 2 > apart * apart:
                            continue
                        j = rows[k]
                        if steps[k] > steps[own] or (steps[k] == steps[own] and k >= own):
                            continue
                        if points[j, 2] < points[i + 1, 2] and points[i, 2] < points[j + 1, 2]:
                            if count < len(pairs):
                                pairs[count, 0], pairs[count, 1] = i, j
                            count += 1
    return count

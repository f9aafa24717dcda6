"""The push of nearby segments on each bend, a cell of the grid at a time and in parallel."""

import numpy as np
from numba import prange
from numpy.typing import NDArray

from ...kernels.compiling import compiled
from .grid import RINGS, Grid, grid_of
from .lines import Floats, Ints, Lines

Singles = NDArray[np.float32]

REACH = 5.0
"""A segment that is farther than this from a bend, by its middle, does not repel it."""
_NEAREST = 0.05


def repulsion(lines: Lines, power: float, turn: int, most: int = 12) -> Floats:
    """The push on each bend: (1/r)^power from the nearest point of other nodes' segments.

    Each segment is weighted by its duration. If a cell has more than `most` segments (a quarter as
    many for an outer cell), an evenly spaced sample represents them all. The sample changes with
    `turn`.
    """
    points, grid = lines.points, grid_of(lines, REACH / RINGS, REACH / RINGS)
    x, y, z = np.floor(points / grid.width).astype(np.int64).T
    places = np.column_stack([x % grid.side, y % grid.side, z])
    keys = (places[:, 0] * grid.side + places[:, 1]) * (z.max() + 1) + z
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
    cells = places[order[firsts[:-1]]]
    return _repel(points, lines.owners, grid, cells, order, firsts, power, turn, most)


@compiled(parallel=True)
def _repel(
    points: Floats,
    owners: Ints,
    grid: Grid,
    cells: Ints,
    order: Ints,
    firsts: Ints,
    power: float,
    turn: int,
    most: int,
) -> Floats:
    """Bends `order[firsts[c]:firsts[c + 1]]` lie in `cells[c]`."""
    forces = np.empty_like(points)
    rows, bounds, _, side, layers, _, _ = grid
    for c in prange(len(cells)):
        near, near_owners = _gather(
            points, owners, rows, bounds, side, layers, cells[c], turn, most
        )
        for i in order[firsts[c] : firsts[c + 1]]:
            push = _push(near, near_owners, points[i], owners[i], power)
            forces[i, 0], forces[i, 1], forces[i, 2] = push
    return forces


@compiled(error_model="numpy")
def _gather(
    points: Floats,
    owners: Ints,
    rows: Ints,
    bounds: Ints,
    side: int,
    layers: int,
    cell: Ints,
    turn: int,
    most: int,
) -> tuple[Singles, NDArray[np.int32]]:
    """The segments around `cell`, a column each: middle, half the extent, and weight."""
    room = min(most * (2 * RINGS + 1) ** 3, len(rows))
    near, near_owners, count = np.empty((7, room), np.float32), np.empty(room, np.int32), 0
    for c in range(max(cell[2] - RINGS, 0), min(cell[2] + RINGS + 1, layers)):
        for b in range(-RINGS, RINGS + 1):
            strip = (c * side + (cell[1] + b) % side) * side
            for a in range(-RINGS, RINGS + 1):
                other = strip + (cell[0] + a) % side
                first, stop, stride = bounds[other], bounds[other + 1], 1
                allowed = most // 4 if max(abs(a), abs(b), abs(c - cell[2])) > 1 else most
                if stop - first > allowed:
                    stride = (stop - first + allowed - 1) // allowed
                    first += turn * 7919 % stride
                for k in range(first, stop, stride):
                    j = rows[k]
                    for axis in range(3):
                        near[axis, count] = (points[j + 1, axis] + points[j, axis]) / 2
                        near[axis + 3, count] = (points[j + 1, axis] - points[j, axis]) / 2
                    near[6, count] = (points[j + 1, 2] - points[j, 2]) * stride
                    near_owners[count] = owners[j]
                    count += 1
    return near, near_owners[:count]


@compiled(fastmath=True, error_model="numpy")
def _push(
    near: Singles, owners: NDArray[np.int32], bend: Floats, owner: int, power: float
) -> tuple[float, float, float]:
    # Single precision and no branches, so that the compiler takes many segments at once.
    single = np.float32
    x, y, z, own = single(bend[0]), single(bend[1]), single(bend[2]), np.int32(owner)
    zero, one, quarters = single(0), single(1), round(4 * (power - 1))
    fx = fy = fz = zero
    for k in range(len(owners)):
        dx, dy, dz = x - near[0, k], y - near[1, k], z - near[2, k]
        ux, uy, uz = near[3, k], near[4, k], near[5, k]
        felt = (dx * dx + dy * dy + dz * dz <= single(REACH * REACH)) & (owners[k] != own)
        along = (dx * ux + dy * uy + dz * uz) / (ux * ux + uy * uy + uz * uz + single(1e-18))
        along = min(max(along, -one), one)
        dx, dy, dz = dx - along * ux, dy - along * uy, dz - along * uz
        square = one / max(dx * dx + dy * dy + dz * dz, single(_NEAREST * _NEAREST))
        # The power is rounded to quarters, as roots are far cheaper than a general power.
        whole = np.sqrt(square)
        half = np.sqrt(whole)
        push = near[6, k] * square * (square if quarters & 8 else one)
        push *= (whole if quarters & 4 else one) * (half if quarters & 2 else one)
        push *= np.sqrt(half) if quarters & 1 else one
        push = push if felt else zero
        fx, fy, fz = fx + push * dx, fy + push * dy, fz + push * dz
    return float(fx), float(fy), float(fz)

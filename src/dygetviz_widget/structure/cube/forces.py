"""DynNoSlice's forces on the bends, in a cube where an edge should be 1 long."""

import math
from collections.abc import Callable

import numpy as np

from ...kernels.compiling import compiled
from .bends import BRIEFEST, rebent
from .lines import Floats, Ints, Lines, Ties
from .repulsion import repulsion

ITERATIONS = 100
_ATTRACTION = 1.5
_GRAVITY = 0.5
_SMOOTHING = 5.0
_STRAIGHTENING = 6.0
_HOTTEST_STEP, _COLDEST_STEP = 0.3, 0.01
# A step may be this much longer than the last if it goes on straight, and shorter if it turns back.
_SPEED_UP, _SLOW_DOWN = 1.3, 0.4


def simulate(lines: Lines, ties: Ties, tick: Callable[[], object]) -> Lines:
    """Move, add and remove bends while the temperature falls from 1 to 0."""
    # Attraction is scaled up so that, however brief the events are, they pull on the average node
    # at least as hard as one permanent edge would.
    gain = _ATTRACTION * max(
        1, np.ptp(lines.lives, axis=1).sum() / 2 / (ties.ends - ties.starts).sum()
    )
    lines, steps = rebent(lines, np.zeros_like(lines.points))
    for turn, temperature in enumerate(np.linspace(1, 0, ITERATIONS)):
        forces = repulsion(lines, 3 - 2 * temperature, turn)
        forces += gain * attraction(*lines, *ties, 2 + 2 * temperature)
        forces += _SMOOTHING * smoothing(lines) + _STRAIGHTENING * straightening(*lines)
        plane = lines.points[:, :2]
        forces[:, :2] -= _GRAVITY / math.sqrt(lines.node_count) * (plane - plane.mean(axis=0))
        cap = _COLDEST_STEP + (_HOTTEST_STEP - _COLDEST_STEP) * temperature
        steps = limited(lines, forces, steps, cap)
        lines, steps = rebent(Lines(lines.offsets, lines.points + steps), steps)
        tick()
    return lines


@compiled(error_model="numpy")
def attraction(
    offsets: Ints,
    points: Floats,
    sources: Ints,
    targets: Ints,
    starts: Floats,
    ends: Floats,
    power: float,
) -> Floats:
    """A pull of r^power in the plane wherever an edge overlaps a segment of each of its nodes.

    The force on a bend is the mean over the time that the bend represents, which is half of each
    adjacent segment.
    """
    forces = np.zeros_like(points)
    for tie in range(len(sources)):
        i, j, time = offsets[sources[tie]], offsets[targets[tie]], starts[tie]
        while time < ends[tie]:
            while points[i + 1, 2] <= time:
                i += 1
            while points[j + 1, 2] <= time:
                j += 1
            until = min(ends[tie], points[i + 1, 2], points[j + 1, 2])
            s = ((time + until) / 2 - points[i, 2]) / (points[i + 1, 2] - points[i, 2])
            t = ((time + until) / 2 - points[j, 2]) / (points[j + 1, 2] - points[j, 2])
            dx, dy = gap(points, i, s, j, t)
            pull = (until - time) * (dx * dx + dy * dy) ** ((power - 1) / 2)
            spread(forces, i, s, j, t, -pull * dx, -pull * dy)
            time = until
    for node in range(len(offsets) - 1):
        first, last = offsets[node], offsets[node + 1] - 1
        for i in range(first, last + 1):
            share = (points[min(i + 1, last), 2] - points[max(i - 1, first), 2]) / 2
            forces[i, 0] /= share
            forces[i, 1] /= share
    return forces


@compiled(inline="always")
def gap(points: Floats, i: int, s: float, j: int, t: float) -> tuple[float, float]:
    """The planar offset of the point `s` along segment `i` from the point `t` along `j`."""
    return (
        (1 - s) * points[i, 0]
        + s * points[i + 1, 0]
        - (1 - t) * points[j, 0]
        - t * points[j + 1, 0],
        (1 - s) * points[i, 1]
        + s * points[i + 1, 1]
        - (1 - t) * points[j, 1]
        - t * points[j + 1, 1],
    )


@compiled(inline="always")
def spread(forces: Floats, i: int, s: float, j: int, t: float, x: float, y: float) -> None:
    """Add (x, y) at the first of those points and its opposite at the second."""
    forces[i, 0] += (1 - s) * x
    forces[i, 1] += (1 - s) * y
    forces[i + 1, 0] += s * x
    forces[i + 1, 1] += s * y
    forces[j, 0] -= (1 - t) * x
    forces[j, 1] -= (1 - t) * y
    forces[j + 1, 0] -= t * x
    forces[j + 1, 1] -= t * y


def smoothing(lines: Lines) -> Floats:
    """A pull towards the midpoint of the two neighbouring bends; at an end, halfway to the one."""
    back, ahead = _to_neighbors(lines)
    return (back + ahead) / 2


@compiled(error_model="numpy")
def straightening(offsets: Ints, points: Floats) -> Floats:
    """A pull towards each other bend of the node, by the planar offset times (π/2 - θ)/θ."""
    forces = np.zeros_like(points)
    for node in range(len(offsets) - 1):
        for i in range(offsets[node], offsets[node + 1]):
            for j in range(i + 1, offsets[node + 1]):
                dx, dy = points[j, 0] - points[i, 0], points[j, 1] - points[i, 1]
                elevation = math.atan2(points[j, 2] - points[i, 2], math.sqrt(dx * dx + dy * dy))
                pull = (math.pi / 2 - elevation) / elevation
                forces[i, 0] += pull * dx
                forces[i, 1] += pull * dy
                forces[j, 0] -= pull * dx
                forces[j, 1] -= pull * dy
    return forces


def limited(lines: Lines, forces: Floats, before: Floats, cap: float) -> Floats:
    """The steps that `forces` cause, given the steps `before` and the limits on movement."""
    steps = forces.copy()
    steps[lines.offsets[:-1], 2] = steps[lines.offsets[1:] - 1, 2] = 0
    size, last = (np.sqrt(np.einsum("ij,ij->i", v, v)) + 1e-12 for v in (steps, before))
    straight = (1 + np.einsum("ij,ij->i", steps, before) / (size * last)) / 2
    allowed = np.maximum(last * (_SLOW_DOWN + (_SPEED_UP - _SLOW_DOWN) * straight), cap / 10)
    steps *= (np.minimum(size, np.minimum(allowed, cap)) / size)[:, None]
    # A bend moves less than halfway to either neighbour in time, so that bends keep their order.
    back, ahead = _to_neighbors(lines)
    steps[:, 2] = steps[:, 2].clip(-_free(-back[:, 2]), _free(ahead[:, 2]))
    return steps


def _free(gaps: Floats) -> Floats:
    return np.maximum(gaps - BRIEFEST, 0) / 4


def _to_neighbors(lines: Lines) -> tuple[Floats, Floats]:
    """From each bend to the one before and the one after; zero where there is none."""
    ahead = np.roll(lines.points, -1, axis=0) - lines.points
    ahead[lines.offsets[1:] - 1] = 0
    return -np.roll(ahead, 1, axis=0), ahead

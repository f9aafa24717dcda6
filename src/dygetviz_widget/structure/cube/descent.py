"""Moving bends in the plane to lower the stress, with penalties on movement and on crowding."""

from collections.abc import Callable

import numpy as np

from .energy import nearness, stress, travel
from .grid import close_segments
from .hops import StressTerms
from .lines import Floats, Lines

_CLEARANCE = 0.36
_ROOM = 0.8
# The penalties, as multiples of the weight of the average node's stress terms.
_TRAVEL = 0.028
_SOFT = 0.05
_FIRST_HARD, _LAST_HARD = 1e-3, 30.0
_LAST_RATE = 0.002
_SEARCH_EVERY = 20


class Adam:
    """The Adam optimiser for points in the plane, with the same step size in every direction."""

    def __init__(self, count: int) -> None:
        self._mean, self._square, self._turn = np.zeros((count, 2)), np.zeros(count), 0

    def step(self, gradient: Floats, rate: float) -> Floats:
        self._turn += 1
        self._mean += 0.1 * (gradient - self._mean)
        self._square += 0.05 * (np.einsum("ij,ij->i", gradient, gradient) - self._square)
        size = np.sqrt(self._square / (1 - 0.95**self._turn)) + 1e-3
        return self._mean * (-rate / (1 - 0.9**self._turn) / size)[:, None]


def descend(
    lines: Lines,
    terms: StressTerms,
    *,
    steps: int,
    rate: float,
    stiffness: float | None,
    spacing: float,
    tick: Callable[[], object] = lambda: None,
) -> tuple[Lines, float]:
    """The improved lines and their energy. With `stiffness=None` lines move only as wholes.

    `spacing` scales the distances that nodes keep from each other.
    """
    lines = Lines(lines.offsets, lines.points.copy())
    points, owners, segments = lines.points, lines.owners, lines.segments
    found = [lines.find(nodes, terms.times) for nodes in (terms.sources, terms.targets)]
    rows, shares = (np.column_stack(part) for part in zip(*found, strict=True))
    weights = terms.weights * (lines.node_count / terms.weights.sum())
    # A stress term's error, and so its gradient, grows with its graph distance. The penalty on
    # movement is scaled to match.
    mean_hops = float(np.average(terms.hops, weights=weights))
    price = _TRAVEL * mean_hops * _concentration(terms, lines.node_count)
    room, clearance = _ROOM * spacing, _CLEARANCE * spacing
    soft = _SOFT / np.ptp(points[:, 2]) / spacing**4
    # Each line also moves as a whole, because the penalty on movement keeps a single bend from
    # going far.
    wholes, bends = Adam(lines.node_count), Adam(len(points))
    rates = spacing * (_LAST_RATE + rate * (1 - np.linspace(0, 1, steps)) ** 2)
    pairs = np.empty((0, 2), dtype=np.int64)
    # Nodes may pass through each other at first, and so get out of tangles.
    for turn, hard in enumerate(np.geomspace(_FIRST_HARD, _LAST_HARD, steps)):
        if turn % _SEARCH_EVERY == 0:
            pairs = close_segments(lines, room, len(pairs))
        gradient = np.zeros((len(points), 2))
        energy = stress(points, gradient, rows, shares, terms.hops, weights)
        energy += nearness(points, gradient, pairs, room, soft, clearance, hard / spacing**2)
        summed = np.add.reduceat(gradient, lines.offsets[:-1])
        if stiffness is not None:
            energy += travel(points, gradient, segments, price * stiffness)
            points[:, :2] += bends.step(gradient, rates[turn] / 2)
        points[:, :2] += wholes.step(summed, rates[turn])[owners]
        tick()
    return lines, energy


def _concentration(terms: StressTerms, count: int) -> float:
    """The number of nodes divided by the effective number of busy ones.

    Scaling by this keeps idle nodes from weakening the penalty on movement.
    """
    shares = np.bincount(np.r_[terms.sources, terms.targets], np.tile(terms.weights, 2))
    shares = shares[shares > 0] / shares.sum()
    return float(count * np.exp(shares @ np.log(shares)))


def rescaled(lines: Lines, terms: StressTerms) -> Lines:
    """`lines`, centred, at the size with the least stress."""
    gaps = lines.at(terms.sources, terms.times) - lines.at(terms.targets, terms.times)
    distances = np.hypot(*gaps.T)
    scale = (terms.weights * terms.hops) @ distances / (terms.weights @ distances**2)
    points = lines.points.copy()
    points[:, :2] = (points[:, :2] - points[:, :2].mean(axis=0)) * scale
    return Lines(lines.offsets, points)

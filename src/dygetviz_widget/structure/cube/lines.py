"""Nodes as polylines, and edges as intervals between them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

DELTA = 5.0
"""The wanted length of an edge in a result. While it is being laid out, that length is 1."""


class Ties(NamedTuple):
    """When each pair is linked. The intervals of one pair do not overlap."""

    sources: Ints
    targets: Ints
    starts: Floats
    ends: Floats

    def at(self, instants: Floats, slack: float = 0.0) -> tuple[Ints, Ints]:
        """Each (instant, tie) with start + slack < instant <= end. `instants` ascend."""
        first = np.searchsorted(instants, self.starts + slack, side="right")
        counts = np.maximum(np.searchsorted(instants, self.ends, side="right") - first, 0)
        ties = np.repeat(np.arange(len(first)), counts)
        return np.arange(len(ties)) + (first - np.cumsum(counts) + counts)[ties], ties


class Lines(NamedTuple):
    """Node i owns rows `offsets[i]` to `offsets[i + 1]`: two or more, in order of time."""

    offsets: Ints
    points: Floats
    """x, y, time."""

    @classmethod
    def upright(cls, places: Floats, lives: Floats) -> "Lines":
        """Vertical lines: nodes that stand still from `lives[:, 0]` to `lives[:, 1]`."""
        points = np.column_stack([places.repeat(2, axis=0), lives.ravel()])
        return cls(np.arange(len(places) + 1) * 2, points)

    @property
    def node_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def owners(self) -> Ints:
        return np.repeat(np.arange(self.node_count), np.diff(self.offsets))

    @property
    def segments(self) -> Ints:
        """The row at which each segment starts."""
        return np.delete(np.arange(len(self.points)), self.offsets[1:] - 1)

    @property
    def lives(self) -> Floats:
        return self.points[np.column_stack([self.offsets[:-1], self.offsets[1:] - 1]), 2]

    def find(self, nodes: Ints, times: Floats) -> tuple[Ints, Floats]:
        """The segment that each node is on at each time, and how far along it."""
        own = self.points[:, 2]
        # Complex numbers sort by their real part first, so one search serves all nodes.
        rows = np.searchsorted(self.owners + 1j * own, nodes + 1j * times, side="right") - 1
        rows = rows.clip(self.offsets[nodes], self.offsets[nodes + 1] - 2)
        lengths = own[rows + 1] - own[rows]
        return rows, ((times - own[rows]) / np.where(lengths > 0, lengths, 1)).clip(0, 1)

    def at(self, nodes: Ints, times: Floats) -> Floats:
        """Where each node is at each time; outside its life, at the nearer end of its line."""
        rows, shares = self.find(nodes, times)
        before, after = self.points[rows, :2], self.points[rows + 1, :2]
        return before + (after - before) * shares[:, None]

    def movement(self) -> float:
        """The mean length of a path in the plane."""
        steps = np.diff(self.points[:, :2], axis=0)[self.segments]
        return float(np.hypot(*steps.T).sum() / self.node_count)


def merged(groups: Ints, starts: Floats, ends: Floats) -> tuple[Ints, Floats, Floats]:
    """The union of each group's intervals, in order of group and time."""
    order = np.lexsort((starts, groups))
    groups, starts = groups[order], starts[order]
    reached = np.maximum.accumulate(groups + 1j * ends[order]).imag
    fresh = np.ones(len(groups), dtype=bool)
    fresh[1:] = (groups[1:] != groups[:-1]) | (starts[1:] > reached[:-1])
    return groups[fresh], starts[fresh], reached[np.roll(fresh, -1)]

"""Each node's ties, sorted so that one node's history is one slice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...graph.spans import ranges

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Ints = NDArray[np.integer]
Floats = NDArray[np.floating]

FLOW, SIGN, SIGNED_FLOW = "flow", "sign", "signed flow"
"""A tie's traits, from -1 to 1: the mean, by weight, over its events of +1 if the node sent it,
of +1 if it is positive, and of the product of those two."""

BY_NODE = "own", "degrees"
BY_ENTRY = "partners", "times", "weights", "company", "traits"
BY_APPEARANCE = "appearance_times", "appearance_sums"


def sums_by(labels: Ints, values: Floats, count: int = 0) -> Floats:
    return np.bincount(labels, values, count).astype(np.float64, copy=False)


@dataclass(frozen=True)
class Ties:
    """The ties of all nodes of a graph, or of some.

    A tie is a pair of nodes in one snapshot, and is an *entry* at both of its ends. An
    *appearance* is a node in a snapshot in which it has a tie.
    """

    count: int
    """The number of nodes in the whole graph."""
    snapshots: int
    own: Ints
    """The nodes whose ties these are, ascending. Tables have a row for each."""
    degrees: Ints
    """How many partners each has."""
    starts: Ints
    """Where each one's entries begin. They are in order of partner and then of time."""
    partners: Ints
    times: Ints
    weights: Floats
    """Summed magnitudes, in units of the median tie, so that the user's unit has no effect."""
    company: Floats
    """How much each tie says about the company that its node keeps.

    These are the strengths, damped in the snapshots in which the node is busier than its
    median. Otherwise one large meeting would outweigh weeks of habit.
    """
    channels: tuple[str, ...]
    traits: Floats
    """A column for each of `channels`: the traits that the graph has."""
    appearance_starts: Ints
    appearance_times: Ints
    appearance_sums: Floats
    """Three columns: the summed strengths, roots of weights, and weights."""

    @property
    def rows(self) -> Ints:
        """For each entry, its node's position in `own`."""
        return np.arange(len(self.own), dtype=np.int32).repeat(np.diff(self.starts))

    def strengths(self, entries: Ints | slice = slice(None)) -> Floats:
        """Logarithms of the weights, so that a burst counts for little more than one event."""
        return np.log1p(self.weights[entries])

    def channel(self, name: str) -> Floats:
        return self.traits[:, self.channels.index(name)]

    @cached_property
    def activity(self) -> csr_array:
        """Nodes by snapshots: the strengths summed over partners."""
        return self._by_snapshot(0)

    @cached_property
    def root_activity(self) -> csr_array:
        """As `activity`, with square roots: they damp bursts but show a heavy tie doubling."""
        return self._by_snapshot(1)

    @cached_property
    def plain_activity(self) -> csr_array:
        """As `activity`, but of the untransformed weights."""
        return self._by_snapshot(2)

    def _by_snapshot(self, column: int) -> csr_array:
        from scipy.sparse import csr_array

        sums, starts = self.appearance_sums[:, column], self.appearance_starts.astype(np.int32)
        return csr_array(
            (sums.copy(), self.appearance_times, starts), (len(self.own), self.snapshots)
        )

    @cached_property
    def totals(self) -> Floats:
        """Each node's summed strengths."""
        return self.activity.sum(axis=1, dtype=np.float64)

    @cached_property
    def volume(self) -> Floats:
        """Each snapshot's summed strengths."""
        return self.activity.sum(axis=0, dtype=np.float64)

    @property
    def pair_starts(self) -> Ints:
        """The first entry of each node with each of its partners."""
        new = np.diff(self.partners, prepend=-1) != 0
        new[self.starts[:-1][self.degrees > 0]] = True
        return np.flatnonzero(new)

    @property
    def pair_totals(self) -> Floats:
        """For each node with each of its partners, the strengths summed over time."""
        return np.add.reduceat(self.strengths(), self.pair_starts)

    @property
    def pairs(self) -> Ints:
        """For each entry, its pair's position in `pair_starts`."""
        lengths = np.diff(self.pair_starts, append=len(self.times))
        return np.arange(len(lengths), dtype=np.int32).repeat(lengths)

    def by_pair(self, values: Floats) -> csr_array:
        """Own nodes by all nodes: the entries' values summed over time."""
        from scipy.sparse import csr_array

        firsts = self.pair_starts
        starts = np.r_[0, self.degrees.cumsum()].astype(np.int32)
        parts = np.add.reduceat(values, firsts), self.partners[firsts], starts
        return csr_array(parts, (len(self.own), self.count))

    def entries(self, nodes: Ints) -> tuple[Ints, Ints]:
        """The entries of these nodes, and for each the position of its node in `nodes`."""
        rows = self.rows_of(nodes)
        first, stop = self.starts[rows], self.starts[rows + 1]
        return ranges(first, stop), np.arange(len(nodes)).repeat(stop - first)

    def entries_of(self, node: int) -> slice:
        row = self.rows_of(node)
        return slice(self.starts[row], self.starts[row + 1])

    def during(self, node: int, start: int, stop: int) -> Ints:
        """One node's entries from snapshot `start` up to `stop`."""
        entries = self.entries_of(node)
        times = self.times[entries]
        return entries.start + ((start <= times) & (times < stop)).nonzero()[0]

    def rows_of(self, nodes: Any) -> Any:
        return nodes if len(self.own) == self.count else self.own.searchsorted(nodes)

    def part(self, nodes: Ints) -> Ties:
        """The ties of some nodes, which are ascending. For a run of nodes, nothing is copied."""
        rows = self.rows_of(nodes)
        is_run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
        fields: dict[str, Any] = {name: getattr(self, name)[rows] for name in BY_NODE}
        for index, names in (("starts", BY_ENTRY), ("appearance_starts", BY_APPEARANCE)):
            first, stop = getattr(self, index)[rows], getattr(self, index)[rows + 1]
            chosen = slice(first[0], stop[-1]) if is_run else ranges(first, stop)
            fields[index] = np.r_[0, np.cumsum(stop - first)]
            fields |= {name: getattr(self, name)[chosen] for name in names}
        return replace(self, **fields)

    def runs(self, entries: int) -> list[Ints]:
        """The own nodes, in consecutive runs that have about so many entries each."""
        cuts = np.searchsorted(self.starts, np.arange(entries, self.starts[-1], entries))
        return [run for run in np.split(self.own, cuts) if len(run)]

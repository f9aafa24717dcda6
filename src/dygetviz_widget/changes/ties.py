"""Each node's ties, sorted so that one node's history is one slice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..graph import DynamicGraph
from ..graph.spans import ranges

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Ints = NDArray[np.integer]
Floats = NDArray[np.floating]


def without_overlap(graph: DynamicGraph) -> DynamicGraph:
    """The graph with each event in its own snapshot alone, if snapshots grow or slide.

    Otherwise one event would be evidence many times over.
    """
    inside = graph._first <= graph._last
    if graph.parameters.get("cumulative"):
        return replace(graph, _last=np.where(inside, graph._first, graph._last))
    if graph.parameters.get("window") is not None and "end" not in graph._event_data:
        return replace(graph, _first=np.where(inside, graph._last, graph._first))
    return graph


@dataclass(frozen=True)
class Ties:
    """A tie is a pair of nodes in one snapshot. Each is listed at both of its ends.

    Node u owns entries `starts[u]` to `starts[u + 1]`, in order of partner and then of time.
    """

    snapshots: int
    starts: Ints
    partners: Ints
    times: Ints
    weights: Floats
    """Summed magnitudes, in units of the median tie, so that the user's unit has no effect."""

    @classmethod
    def of(cls, graph: DynamicGraph) -> Ties:
        from scipy.sparse import csr_array

        count, snapshots = len(graph.nodes), len(graph.times)
        index = np.int32 if count * snapshots < 2**31 else np.int64
        parts = []
        for time in range(snapshots):
            members, matrix = graph._links(time)
            cells = members.astype(index)[matrix.indices] * snapshots + time
            parts.append((members.repeat(np.diff(matrix.indptr)), cells, matrix.data))
        nodes, cells, weights = map(np.concatenate, zip(*parts, strict=True))
        weights = (weights / (np.median(weights) if len(weights) else 1)).clip(1e-4, 1e12)
        table = csr_array((weights.astype(np.float32), (nodes, cells)), (count, count * snapshots))
        partners, times = (part.astype(np.int32) for part in np.divmod(table.indices, snapshots))
        return cls(snapshots, table.indptr.astype(np.int64), partners, times, table.data)

    @property
    def count(self) -> int:
        """The number of nodes."""
        return len(self.starts) - 1

    @cached_property
    def nodes(self) -> Ints:
        return np.arange(self.count, dtype=np.int32).repeat(np.diff(self.starts))

    @cached_property
    def strengths(self) -> Floats:
        """Logarithms of the weights, so that a burst counts for little more than one event."""
        return np.log1p(self.weights)

    @cached_property
    def company(self) -> Floats:
        """How much each tie says about the company that its node keeps.

        These are the strengths, damped in the snapshots in which the node is busier than its
        median. Otherwise one large meeting would outweigh weeks of habit.
        """
        activity = self.activity
        counts = np.diff(activity.indptr)
        owners = np.arange(self.count).repeat(counts)
        ranked = activity.data[np.lexsort((activity.data, owners))]
        medians = ranked[(activity.indptr[:-1] + counts // 2)[owners]]
        return self.strengths * np.sqrt(np.minimum(medians / activity.data, 1))[self.tie_rows]

    @cached_property
    def tie_rows(self) -> Ints:
        """For each entry, the position in `activity.data` of its node and snapshot."""
        positions = self.activity.astype(np.int32)
        positions.data = np.arange(positions.nnz, dtype=np.int32)
        return positions[self.nodes, self.times] if positions.nnz else self.times

    @cached_property
    def pair_lengths(self) -> Ints:
        """The number of entries of each pair, in the order of `pairs.data`."""
        return self.by_node(self.partners, np.ones_like(self.times), self.count).data

    @cached_property
    def totals(self) -> Floats:
        """Each node's summed strengths."""
        return self.activity.sum(axis=1, dtype=np.float64)

    @cached_property
    def volume(self) -> Floats:
        """Each snapshot's summed strengths."""
        return self.activity.sum(axis=0, dtype=np.float64)

    @cached_property
    def ends_well_filled(self) -> bool:
        """Whether the last snapshot has half the usual volume, overall and of late."""
        usual = max(np.median(self.volume), np.median(self.volume[-5:]))
        return bool(self.volume[-1] >= usual / 2)

    @cached_property
    def pairs(self) -> csr_array:
        """Nodes by nodes: the strengths summed over time."""
        return self.by_node(self.partners, self.strengths, self.count)

    @cached_property
    def activity(self) -> csr_array:
        """Nodes by snapshots: the strengths summed over partners."""
        return self.by_node(self.times, self.strengths, self.snapshots)

    def by_node(self, columns: Ints, values: Floats, width: int) -> csr_array:
        """A row for each node, in which the values of its entries are summed by column."""
        from scipy.sparse import csr_array

        table = csr_array((values, columns, self.starts), (self.count, width), copy=True)
        table.sum_duplicates()
        return table

    def entries(self, nodes: Ints) -> tuple[Ints, Ints]:
        """The entries of these nodes, and for each the position of its node in `nodes`."""
        first, stop = self.starts[nodes], self.starts[nodes + 1]
        return ranges(first, stop), np.arange(len(nodes)).repeat(stop - first)

    def during(self, node: int, start: int, stop: int) -> Ints:
        """One node's entries from snapshot `start` up to `stop`."""
        times = self.times[self.starts[node] : self.starts[node + 1]]
        return self.starts[node] + np.flatnonzero((start <= times) & (times < stop))

"""How busy each node is, counted straight from the events."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import DynamicGraph


class Events(NamedTuple):
    """Events between two different nodes whose weight is not zero. Ends are node positions."""

    sources: NDArray[np.integer]
    targets: NDArray[np.integer]
    weights: NDArray[np.float64]
    lengths: NDArray[np.integer]
    """How many of the snapshots that were asked for each one counts in."""

    @classmethod
    def of(cls, graph: DynamicGraph, snapshot: int | None = None) -> "Events":
        """Those of one snapshot, or of all."""
        rows = slice(None) if snapshot is None else graph._rows(snapshot)
        sources, targets, weights = graph._sources[rows], graph._targets[rows], graph._weights[rows]
        lengths = graph._last - graph._first + 1 if snapshot is None else np.ones_like(sources)
        kept = (sources != targets) & (weights != 0) & (lengths > 0)
        whole = cls(sources, targets, weights, lengths)
        return whole if kept.all() else cls._make(column[kept] for column in whole)

    def by_node(self, node_count: int, *, weighted: bool) -> NDArray[np.float64]:
        """Each node's number of events, or the summed magnitudes of their weights."""
        amounts = self.lengths * np.abs(self.weights) if weighted else self.lengths
        outgoing, incoming = (np.bincount(ends, amounts, node_count) for ends in self[:2])
        return outgoing.astype(np.float64) + incoming


def activity(graph: DynamicGraph, *, weighted: bool) -> NDArray[np.float32]:
    """`Events.by_node`, with a row for each snapshot."""
    table = np.empty((len(graph.times), len(graph.nodes)), np.float32)
    for snapshot, row in enumerate(table):
        row[:] = Events.of(graph, snapshot).by_node(len(row), weighted=weighted)
    return table

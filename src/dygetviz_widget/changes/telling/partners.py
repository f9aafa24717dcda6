"""A node's real ties in two periods, in the user's own weights."""

import numpy as np

from ...graph import DynamicGraph
from ..model.events import without_overlap
from ..model.ties import Floats, Ints


class Partners:
    """The events of a graph, indexed by node."""

    def __init__(self, graph: DynamicGraph) -> None:
        from scipy.sparse import csr_array

        self._graph = graph = without_overlap(graph)
        rows = np.flatnonzero((graph._sources != graph._targets) & (graph._first <= graph._last))
        cells = np.r_[graph._sources[rows], graph._targets[rows]], np.r_[rows, rows]
        shape = len(graph.nodes), len(graph._sources)
        self._events = csr_array((np.ones(2 * len(rows), bool), cells), shape)

    def around(self, node: int, start: int, time: int, stop: int) -> tuple[Ints, Floats, Floats]:
        """Partners, heaviest first, and their weights from `start` to `time` and on to `stop`.

        An event counts once on each side that it lasts into.
        """
        graph, events = self._graph, self._events
        rows = events.indices[events.indptr[node] : events.indptr[node + 1]]
        rows = rows[(graph._last[rows] >= start) & (graph._first[rows] < stop)]
        others = np.where(graph._sources[rows] == node, graph._targets[rows], graph._sources[rows])
        partners, slots = np.unique(others, return_inverse=True)
        before, after = (
            np.bincount(slots, graph._weights[rows] * side, len(partners)).astype(np.float64)
            for side in (graph._first[rows] < time, graph._last[rows] >= time)
        )
        order = np.argsort(-np.abs(before) - np.abs(after), kind="stable")
        return partners[order], before[order], after[order]

"""What a link has beside its strength: a flow and a sign, each from -1 to 1.

The flow is (sent - received) / total, seen from the link's first end. The sign is
(positive weight - negative weight) / total.
"""

import numpy as np
from numpy.typing import NDArray

from ...graph import DynamicGraph

# What a mark is multiplied by when the link is seen from its other end.
MIRROR = {"flow": -1, "sign": 1}

Marks = dict[str, NDArray[np.float32]]


def kinds_of_mark(graph: DynamicGraph) -> list[str]:
    """The marks that can tell one link of this graph from another."""
    weights = graph._weights[(graph._sources != graph._targets) & (graph._first <= graph._last)]
    applies = {
        # In a two-mode graph, direction only repeats which side a node is on.
        "flow": graph.directed and graph._sides is None,
        "sign": weights.min() < 0 < weights.max(),
    }
    return [kind for kind in MIRROR if applies[kind]]


def link_marks(
    graph: DynamicGraph, position: int, ends: NDArray[np.integer], kinds: list[str]
) -> Marks:
    """The marks of one snapshot's links. `ends` holds positions in `graph.nodes`, lower first."""
    if not kinds:
        return {}
    from scipy.sparse import csr_array

    rows = graph._rows(position)
    sources, targets, weights = graph._sources[rows], graph._targets[rows], graph._weights[rows]
    pairs = np.minimum(sources, targets), np.maximum(sources, targets)

    def summed(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return csr_array((values, pairs), shape=(len(graph.nodes),) * 2)[ends[0], ends[1]]

    net = {"flow": np.abs(weights) * np.sign(targets - sources), "sign": weights}
    totals = summed(np.abs(weights))
    return {kind: (summed(net[kind]) / totals).astype(np.float32) for kind in kinds}

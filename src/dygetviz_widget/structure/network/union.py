"""Every pair that is ever linked, laid out once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graph import DynamicGraph
from .forces import force_layout


class UnionLayout(NamedTuple):
    graph: DynamicGraph
    positions: NDArray[np.float64]
    communities: NDArray[np.integer]
    """A row or entry for each of the graph's nodes."""
    pairs: NDArray[np.int64]
    """Linked nodes, undirected, heaviest over the whole history first."""
    snapshots: list[NDArray[np.intp]]
    """The rows of `pairs` that are linked in each snapshot, ascending."""


def union_layout(graph: DynamicGraph, seed: int = 0, progress: bool = True) -> UnionLayout:
    """Self-loops and zero weights are no links; other weights count by their magnitude."""
    from scipy.sparse import csr_array, triu

    from ...kernels.communities import louvain

    count, keys, weights = len(graph.nodes), [], []
    for i in range(len(graph.times)):
        members, matrix = graph._links(i)
        upper = triu(matrix, format="coo")
        keys.append(members[upper.row].astype(np.int64) * count + members[upper.col])
        weights.append(upper.data)
    unique, pair_of = np.unique(np.concatenate(keys), return_inverse=True)
    totals = np.bincount(pair_of, np.concatenate(weights), len(unique))
    pairs = np.column_stack(np.divmod(unique, count))
    # The power keeps a few very heavy ties from collapsing the layout.
    upper = csr_array((totals**0.75, tuple(pairs.T)), shape=(count, count))
    union = csr_array(upper + upper.T)
    order = np.argsort(-totals, kind="stable")
    rows = np.split(np.argsort(order)[pair_of], np.cumsum([len(part) for part in keys])[:-1])
    return UnionLayout(
        graph,
        force_layout(union, seed, progress),
        louvain(union, seed),
        pairs[order],
        [np.sort(part) for part in rows],
    )

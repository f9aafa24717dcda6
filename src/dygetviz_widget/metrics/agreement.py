"""How far two embeddings of the same nodes agree on who is near whom."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_count, locate, preview
from ..graph import NodeVectors, Snapshot
from ..kernels import Executor, map_snapshots
from .change import embeddings_of, sides_of
from .overlap import Overlap, neighbor_lists


def agreement(
    a: NodeVectors,
    b: NodeVectors,
    n: int = 10,
    nodes: Any = None,
    *,
    own_side: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Jaccard_n of each node's nearest neighbours in two embeddings.

    Nodes and snapshots are matched by label, so order, length of vector and coordinate system may
    all differ. Neighbours are by cosine, among the nodes that both have at that time.

    Parameters
    ----------
    a, b
        Embeddings, or trajectories made from them.
    n
        The number of neighbours.
    nodes
        The nodes to score; by default all that both have.
    own_side
        In a two-mode graph, take neighbours only from the node's own side.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        A row for each node and a column for each snapshot that both have. 1 means the same
        neighbours and 0 none in common. It is NaN where either lacks the node at that time.

    Examples
    --------
    >>> graph = dv.datasets.load("demo")
    >>> scores = dv.metrics.agreement(dv.embed(graph), dv.embed(graph, "spectral"))
    >>> scores.mean(axis=1).nsmallest(5)
    """
    a, b, n = embeddings_of(a), embeddings_of(b), check_count("n", n)
    in_a, later = _matched(b.nodes, a.nodes, "node"), _matched(a.times, b.times, "snapshot")
    shared = np.sort(in_a[in_a >= 0])
    chosen = shared if nodes is None else shared[locate(a.nodes.take(shared), nodes, "nodes")]
    times, depth = np.flatnonzero(later >= 0), max(1, min(n, len(shared) - 1))
    sides = sides_of(a, own_side)

    def tasks() -> Iterator[tuple[Any, ...]]:
        for time in times:
            first, (members, values) = a._snapshot(int(time)), b._snapshot(int(later[time]))
            # In the order of `a`, so that ties between neighbours fall the same way in both.
            order = np.argsort(in_a[members], kind="stable")
            second = Snapshot(in_a[members][order].astype(np.int32), values[order])
            ours, theirs = first.shared_rows(second)
            yield first.take(ours), second.take(theirs), chosen, depth, sides

    columns = map_snapshots(
        _agreement,
        tasks(),
        total=len(times),
        label="Comparing",
        executor=executor,
        progress=progress,
    )
    return pd.DataFrame(np.array([*columns]).T, a.nodes.take(chosen), a.times.take(times))


def _matched(labels: pd.Index, others: pd.Index, kind: str) -> NDArray[np.intp]:
    """The position in `others` of each label, or -1."""
    positions = others.get_indexer(labels)
    if (positions < 0).all():
        raise InputError(
            f"The two embeddings have no {kind} in common: one has {preview(others)}, and the "
            f"other {preview(labels)}. They are matched by label, so give both the same labels."
        )
    return positions


def _agreement(
    a: Snapshot, b: Snapshot, nodes: NDArray[np.intp], n: int, sides: NDArray[np.integer] | None
) -> NDArray[np.float64]:
    return Overlap.of(*(neighbor_lists(each, nodes, n, sides=sides) for each in (a, b))).jaccard(n)

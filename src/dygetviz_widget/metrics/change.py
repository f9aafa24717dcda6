"""The change measures of DyGETViz. Neighbours are by cosine, among the nodes then present."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, check_choice, check_count, check_number, locate
from ..graph import NodeVectors, Snapshot
from ..kernels import Executor, map_snapshots, rank_blocks, unit_rows
from .estimate import mean_of_means, sampled_nodes
from .overlap import Overlap, neighbor_lists


def jaccard(
    e: NodeVectors,
    n: int = 10,
    nodes: Any = None,
    *,
    own_side: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Jaccard_n: how many of a node's `n` nearest neighbours stay from one snapshot to the next.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    n
        The number of neighbours.
    nodes
        The nodes to score; all by default. Their neighbours still come from all nodes.
    own_side
        In a two-mode graph, take neighbours only from the node's own side.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        A row for each node and a column for each snapshot from the second on. It is NaN where
        the node is absent from that snapshot or the one before. 1 means the same neighbours.

    Examples
    --------
    >>> dv.metrics.jaccard(dv.embed(dv.datasets.load("demo")), n=5)
    """
    e, n = embeddings_of(e), check_count("n", n)
    chosen = _chosen(e, nodes)
    scores = (
        overlap.jaccard(n) for overlap in overlaps(e, chosen, n, executor, progress, own_side)
    )
    return _table(e, chosen, scores)


def rbo(
    e: NodeVectors,
    depth: int = 100,
    p: float = 0.9,
    nodes: Any = None,
    extrapolate: bool = True,
    *,
    own_side: bool = False,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Rank-biased overlap of a node's neighbour rankings in consecutive snapshots.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    depth
        How many neighbours are ranked.
    p
        The persistence, between 0 and 1. A smaller one weights the nearest neighbours more.
    nodes
        The nodes to score; all by default. Their neighbours still come from all nodes.
    extrapolate
        With it, equal rankings score 1; without, at most 1 - p**depth.
    own_side
        In a two-mode graph, take neighbours only from the node's own side.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        A row for each node and a column for each snapshot from the second on. It is NaN where
        the node is absent from that snapshot or the one before. 1 means the same ranking.

    Examples
    --------
    >>> dv.metrics.rbo(dv.embed(dv.datasets.load("demo")), p=0.8)
    """
    e, depth = embeddings_of(e), check_count("depth", depth)
    p = check_number("p", p, 0, 1, strict=True)
    chosen = _chosen(e, nodes)
    found = overlaps(e, chosen, depth, executor, progress, own_side)
    return _table(e, chosen, (overlap.rbo(depth, p, extrapolate) for overlap in found))


def arc(
    e: NodeVectors, nodes: Any = None, *, executor: Executor | None = None, progress: bool = True
) -> pd.DataFrame:
    """Average rank change: how many places the other nodes move in a node's ranking.

    Only nodes that are present in both snapshots are ranked.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    nodes
        The nodes to score; all by default. Their neighbours still come from all nodes.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        A row for each node and a column for each snapshot from the second on. It is NaN where
        the node is absent from that snapshot or the one before. 0 means the same ranking.

    Examples
    --------
    >>> dv.metrics.arc(dv.embed(dv.datasets.load("demo")))
    """
    e = embeddings_of(e)
    chosen = _chosen(e, nodes)
    tasks = ((before, after, chosen) for before, after in pairwise(e._snapshots()))
    changes = map_snapshots(
        _rank_change,
        tasks,
        total=len(e.times) - 1,
        label="Ranking",
        executor=executor,
        progress=progress,
    )
    return _table(e, chosen, changes)


def narc(
    e: NodeVectors,
    *,
    over_nodes: str = "mean",
    sample: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> float:
    """Normalised average rank change: ARC / (N - 1), averaged over nodes, then over transitions.

    N counts the nodes that are present in both snapshots.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    over_nodes
        "mean", or "sum" for equation 5 of the paper as printed, which grows with N.
    sample
        Score only so many random nodes, each against all nodes.
    seed
        For that sample.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    float
        0 means that no ranking changes. With `sample`, it also has a `standard_error`.

    Examples
    --------
    >>> dv.metrics.narc(dv.embed(dv.datasets.load("demo")), sample=50)
    """
    check_choice("over_nodes", over_nodes, ["mean", "sum"])
    e = embeddings_of(e)
    changes = arc(e, sampled_nodes(e, sample, seed), executor=executor, progress=progress)
    common = np.array([len(old.shared_rows(new)[0]) for old, new in pairwise(e._snapshots())])
    normalized = changes / (common - 1) * (common if over_nodes == "sum" else 1)
    return mean_of_means(normalized, len(e.nodes))


def rbo_macro(
    e: NodeVectors,
    depth: int = 100,
    p: float = 0.9,
    extrapolate: bool = True,
    *,
    own_side: bool = False,
    sample: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> float:
    """RBO averaged over nodes, then over transitions.

    Parameters
    ----------
    e
        Embeddings, or trajectories made from them.
    depth
        How many neighbours are ranked.
    p
        The persistence, between 0 and 1. A smaller one weights the nearest neighbours more.
    extrapolate
        With it, equal rankings score 1; without, at most 1 - p**depth.
    own_side
        In a two-mode graph, take neighbours only from the node's own side.
    sample
        Score only so many random nodes, each against all nodes.
    seed
        For that sample.
    executor
        Runs the snapshots in parallel.
    progress
        Show a progress bar.

    Returns
    -------
    float
        1 means that no ranking changes. With `sample`, it also has a `standard_error`.

    Examples
    --------
    >>> dv.metrics.rbo_macro(dv.embed(dv.datasets.load("demo")), sample=50)
    """
    e = embeddings_of(e)
    nodes = sampled_nodes(e, sample, seed)
    scores = rbo(
        e, depth, p, nodes, extrapolate, own_side=own_side, executor=executor, progress=progress
    )
    return mean_of_means(scores, len(e.nodes))


def movement(e_or_paths: NodeVectors, p: float = 2, normalize: bool = False) -> float:
    """The length of a node's step, averaged over nodes, then over transitions.

    Parameters
    ----------
    e_or_paths
        Trajectories, to measure the picture; or embeddings, to measure their vectors, which makes
        sense only if the snapshots share a coordinate system.
    p
        1 for the L1 length, 2 for the Euclidean one.
    normalize
        Bring the vectors to unit length first.

    Returns
    -------
    float
        0 if nothing moves, and NaN if no node is in two snapshots in a row.

    Examples
    --------
    >>> dv.metrics.movement(dv.embed(dv.datasets.load("demo")), p=1)
    """
    embeddings_of(e_or_paths)
    p = check_number("p", p, 1)
    means = []
    for before, after in pairwise(e_or_paths._snapshots()):
        rows_before, rows_after = before.shared_rows(after)
        if len(rows_before):
            start, end = before.values[rows_before].astype(np.float64), after.values[rows_after]
            steps = unit_rows(end) - unit_rows(start) if normalize else end - start
            means.append(np.linalg.norm(steps, ord=p, axis=1).mean())
    return float(np.mean(means)) if means else float("nan")


def embeddings_of(result: object) -> NodeVectors:
    """The embeddings themselves, or those that trajectories were made from."""
    if not isinstance(result, NodeVectors):
        raise InputError(
            f"Expected Embeddings, not {type(result).__name__}. "
            "Make them with dv.embed(graph) or dv.Embeddings.from_array(array)."
        )
    return getattr(result, "embeddings", result)


def sides_of(e: object, own_side: bool) -> NDArray[np.integer] | None:
    """A code for each node's side, if neighbours are to be kept to it."""
    if not own_side:
        return None
    sides = getattr(getattr(e, "graph", None), "_sides", None)
    if sides is None:
        raise InputError(
            "own_side=True needs embeddings of a two-mode graph. "
            "Read it with bipartite=True, or leave own_side out."
        )
    return np.asarray(sides.codes)


def overlaps(
    e: NodeVectors,
    nodes: NDArray[np.integer],
    depth: int,
    executor: Executor | None = None,
    progress: bool = False,
    own_side: bool = False,
) -> Iterator[Overlap]:
    """For each transition, the overlap of each node's lists. A snapshot is searched once."""
    depth, sides = max(1, min(depth, len(e.nodes) - 1)), sides_of(e, own_side)
    lists = map_snapshots(
        neighbor_lists,
        ((snapshot, nodes, depth, None, sides) for snapshot in e._snapshots()),
        total=len(e.times),
        label="Comparing neighbours",
        executor=executor,
        progress=progress,
    )
    return (Overlap.of(before, after) for before, after in pairwise(lists))


def _rank_change(
    before: Snapshot, after: Snapshot, nodes: NDArray[np.integer]
) -> NDArray[np.float64]:
    rows_before, rows_after = before.shared_rows(after)
    common = Snapshot(before.members[rows_before], before.values[rows_before])
    changes = np.full(len(nodes), np.nan)
    if len(common.members) < 2:
        return changes
    rows = common.rows_of(nodes)
    present = np.flatnonzero(rows >= 0)
    old_ranks = rank_blocks(common.values, rows[present])
    new_ranks = rank_blocks(after.values[rows_after], rows[present])
    for (block, old), (_, new) in zip(old_ranks, new_ranks, strict=True):
        changes[present[block]] = np.abs(new - old).sum(axis=1) / (len(common.members) - 1)
    return changes


def _chosen(e: NodeVectors, nodes: Any) -> NDArray[np.intp]:
    return np.arange(len(e.nodes)) if nodes is None else locate(e.nodes, nodes, "nodes")


def _table(
    e: NodeVectors, nodes: NDArray[np.intp], columns: Iterable[NDArray[np.float64]]
) -> pd.DataFrame:
    values = np.array(list(columns), dtype=np.float64).reshape(len(e.times) - 1, len(nodes))
    return pd.DataFrame(values.T, index=e.nodes.take(nodes), columns=e.times[1:])

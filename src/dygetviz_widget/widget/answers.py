"""Measuring brushed nodes, for `selection_metrics` and for `js/src/answers.ts`."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..metrics.overlap import Overlap, neighbor_lists
from .scene import Scene

RBO_DEPTH = 100
_FULL_SCORE = 65534


class Measured(NamedTuple):
    nodes: NDArray[np.intp]
    """Scene positions, ascending."""
    n: int
    p: float
    jaccard: NDArray[np.float64]
    rbo: NDArray[np.float64]
    """A row a node, a column a transition."""
    neighbors: NDArray[np.int32] | None
    """By node, snapshot and rank, as positions in the embeddings' nodes."""


def measure(
    scene: Scene, nodes: NDArray[np.intp], n: int, p: float, *, keep_neighbors: bool
) -> Measured:
    """Jaccard_n and RBO of these nodes alone; NaN where there is nothing to measure."""
    jaccard, rbo = np.full((2, len(nodes), len(scene.times) - 1), np.nan)
    embeddings = scene.embeddings
    if embeddings is None or not len(nodes):
        return Measured(nodes, n, p, jaccard, rbo, None)
    own = embeddings.nodes.get_indexer(scene.nodes.take(nodes))
    depth = max(1, min(max(n, RBO_DEPTH), len(embeddings.nodes) - 1))
    lists: Any = (
        neighbor_lists(snapshot, own, depth, memo)
        for snapshot, memo in zip(embeddings._snapshots(), scene.search_memos, strict=True)
    )
    neighbors = None
    if keep_neighbors:
        lists = list(lists)
        neighbors = np.stack([found[:, :n] for found in lists], axis=1)
    for i, (before, after) in enumerate(pairwise(lists)):
        overlap = Overlap.of(before, after)
        jaccard[:, i], rbo[:, i] = overlap.jaccard(n), overlap.rbo(RBO_DEPTH, p)
    return Measured(nodes, n, p, jaccard, rbo, neighbors)


def metrics_table(scene: Scene, measured: Measured) -> pd.DataFrame:
    nodes = measured.nodes if scene.embeddings is not None else measured.nodes[:0]
    transitions = np.arange(1, len(scene.times))
    return pd.DataFrame(
        {
            "node": scene.nodes.take(nodes.repeat(len(transitions))),
            "time": scene.times.take(np.tile(transitions, len(nodes))),
            "jaccard": measured.jaccard[: len(nodes)].ravel(),
            "rbo": measured.rbo[: len(nodes)].ravel(),
        }
    )


def answer(scene: Scene, measured: Measured, most_edges: int) -> dict[str, Any]:
    """`Answer` in `js/src/answers.ts`, with at most `most_edges` edges in each snapshot."""
    return {
        "nodes": measured.nodes,
        "n": measured.n,
        "p": measured.p,
        "jaccard": _stored(measured.jaccard),
        "rbo": _stored(measured.rbo),
        "edges": _edges(scene, measured.nodes, most_edges) if most_edges else None,
        **_neighbors(scene, measured.neighbors),
    }


def _stored(scores: NDArray[np.float64]) -> NDArray[np.uint16]:
    return np.nan_to_num(np.rint(scores * _FULL_SCORE), nan=_FULL_SCORE + 1).astype(np.uint16)


def _neighbors(scene: Scene, lists: NDArray[np.int32] | None) -> dict[str, Any]:
    """Neighbours as scene positions. Those that are not drawn follow the scene's own nodes."""
    if lists is None or scene.embeddings is None:
        return {"neighbors": None, "undrawn": []}
    found, where = np.unique(lists, return_inverse=True)
    ids = scene.embeddings.nodes.take(found.clip(min=0))
    positions = np.where(found < 0, -1, scene.positions(ids))
    undrawn = (positions < 0) & (found >= 0)
    positions[undrawn] = len(scene.nodes) + np.arange(undrawn.sum())
    return {"neighbors": positions[where], "undrawn": scene.names_of(ids[undrawn])}


def _edges(scene: Scene, nodes: NDArray[np.intp], most: int) -> dict[str, Any] | None:
    """In each snapshot, the heaviest edges that join one of `nodes` to a node in the scene."""
    graph = scene.graph
    if graph is None:
        return None
    positions = scene.positions(graph.nodes)
    chosen, count = np.isin(positions, nodes), len(scene.nodes)
    pairs, complete = [], True
    for i in range(len(graph.times)):
        rows = graph._rows(i)
        rows = rows[chosen[graph._sources[rows]] | chosen[graph._targets[rows]]]
        ends = np.sort([positions[graph._sources[rows]], positions[graph._targets[rows]]], axis=0)
        drawn = (ends[0] >= 0) & (ends[0] != ends[1]) & (graph._weights[rows] != 0)
        keys, key_of = np.unique(ends[0, drawn] * count + ends[1, drawn], return_inverse=True)
        weights = np.bincount(key_of, np.abs(graph._weights[rows[drawn]]), len(keys))
        heaviest = keys[np.argsort(-weights, kind="stable")[:most]]
        pairs.append(np.column_stack(np.divmod(heaviest, count)))
        complete &= len(keys) <= most
    offsets = np.cumsum([0, *map(len, pairs)])
    return {"offsets": offsets, "pairs": np.concatenate(pairs), "complete": complete}

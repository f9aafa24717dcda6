"""The real ties of some nodes, snapshot by snapshot: `Ties` in `js/src/ties.ts`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..figures.activity import Events
from ..graph import DynamicGraph
from .scene import Scene

BYTES_PER_TIE = 12


def ties_of(
    scene: Scene, graph: DynamicGraph, nodes: NDArray[np.intp], most: int, first: Any = ()
) -> dict[str, Any]:
    """At most `most` ties that touch `nodes`: those of the nodes in `first`, then the heaviest.

    A tie is a pair in one snapshot, with its summed weight. Partners that are not drawn are
    numbered after the scene's own nodes.
    """
    positions, count = scene.positions(graph.nodes), len(graph.nodes)
    chosen, favoured = np.isin(positions, nodes), np.isin(positions, first)
    parts = [_summed(graph, snapshot, chosen) for snapshot in range(len(graph.times))]
    allowed = _fair_share([len(keys) for keys, _ in parts], most)
    cut = np.zeros(count, bool)
    for snapshot, (keys, weights) in enumerate(parts):
        if len(keys) > allowed:
            ends = np.array(np.divmod(keys, count))
            kept, lost = _split(np.abs(weights), favoured[ends].any(axis=0), allowed)
            cut[ends[:, lost]] = True
            parts[snapshot] = keys[kept], weights[kept]
    keys, weights = map(np.concatenate, zip(*parts, strict=True))
    pairs = np.column_stack(np.divmod(keys, count))
    partial = np.sort(positions[cut & chosen])
    undrawn = np.unique(pairs[positions[pairs] < 0])
    positions[undrawn] = len(scene.nodes) + np.arange(len(undrawn))
    # Snapshots that were added as vectors have no ties.
    sizes = [len(keys) for keys, _ in parts] + [0] * (len(scene.times) - len(parts))
    return {
        "offsets": np.cumsum([0, *sizes]),
        "pairs": positions[pairs],
        "weights": weights.astype(np.float32),
        "partial": partial,
        "undrawn": scene.names_of(graph.nodes.take(undrawn)),
    }


def _summed(
    graph: DynamicGraph, snapshot: int, chosen: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Each pair as one number, and its weight."""
    events = Events.of(graph, snapshot)
    rows = np.flatnonzero(chosen[events.sources] | chosen[events.targets])
    sources, targets = events.sources[rows].astype(np.int64), events.targets[rows]
    if not graph.directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    keys, key_of = np.unique(sources * len(chosen) + targets, return_inverse=True)
    return keys, np.bincount(key_of, events.weights[rows], len(keys)).astype(np.float64)


def _fair_share(sizes: list[int], most: int) -> int:
    """The most ties that one snapshot may keep, if smaller snapshots give up their unused quota."""
    for done, size in enumerate(sorted(sizes)):
        if size * (len(sizes) - done) > most:
            return most // (len(sizes) - done)
        most -= size
    return max(sizes)


def _split(
    magnitudes: NDArray[np.float64], favoured: NDArray[np.bool_], count: int
) -> list[NDArray[np.intp]]:
    order = np.argsort(-(magnitudes + favoured * 2 * (magnitudes.max() + 1)), kind="stable")
    return [np.sort(order[:count]), order[count:]]

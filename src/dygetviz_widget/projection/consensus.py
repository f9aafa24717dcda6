"""One vector for each node over the whole period, from snapshots in unrelated coordinates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import NodeVectors, Snapshot
from ..kernels import Metric
from .geometry import as_points, canonical

# Nodes taken from each snapshot. This bounds the cost of choosing and laying out anchors.
_SAMPLE = 4000


class Consensus(NamedTuple):
    nodes: NDArray[np.intp]
    """Ascending node positions: every node that is ever present, or a sample of a large graph."""
    vectors: NDArray[np.float64]
    """Their time-averaged vectors."""
    merit: NDArray[np.float64]
    """Their worth as anchors: snapshots present, discounted by how much they wander."""


def presence(embeddings: NodeVectors) -> NDArray[np.intp]:
    """The number of snapshots that each node is in."""
    return np.bincount(embeddings._members, minlength=len(embeddings.nodes))


def consensus(
    embeddings: NodeVectors,
    metric: Metric,
    seed: int,
    include: NDArray[np.intp] | None = None,
    at_least: int = 0,
) -> Consensus:
    """Rotate each snapshot onto the average of those before it, then add it to that average.

    A snapshot only has to overlap with earlier ones, so no node has to be present throughout. A
    large graph is sampled. The sample contains the nodes in `include`, and `at_least` that many
    nodes of each snapshot.
    """
    snapshots = [snapshot for snapshot in embeddings._snapshots() if len(snapshot.members)]
    nodes = _sample(snapshots, presence(embeddings), max(_SAMPLE, at_least), seed)
    nodes = nodes if include is None else np.union1d(nodes, include)
    sums = np.zeros((len(nodes), min(embeddings.dim, len(nodes))))
    squares, counts = np.zeros(len(nodes)), np.zeros(len(nodes))
    for snapshot in snapshots:
        rows = snapshot.rows_of(nodes)
        here = np.flatnonzero(rows >= 0)
        points = as_points(snapshot.values[rows[here]], metric)
        points = canonical(points if metric == "cosine" else points - points.mean(axis=0))
        points = np.pad(points, [(0, 0), (0, sums.shape[1] - points.shape[1])])
        known = counts[here] > 0
        if known.any():
            target = sums[here[known]] / counts[here[known], None]
            points = _fitted(points, known, target, translate=metric == "euclidean")
        sums[here] += points
        squares[here] += np.einsum("ij,ij->i", points, points)
        counts[here] += 1
    means = sums / counts[:, None]
    scatter = (squares - np.einsum("ij,ij->i", sums, means)).clip(min=0)
    typical = scatter.sum() / max((counts - 1).sum(), 1) + (1e-6 * squares.mean() or 1)
    # One pseudo-observation of typical variance keeps a node that is seen once from looking
    # perfectly steady.
    wander = (scatter + typical) / counts / typical
    return Consensus(nodes, as_points(means, metric), (counts / (1 + wander)).round(4))


def _sample(
    snapshots: Sequence[Snapshot], counts: NDArray[np.intp], size: int, seed: int
) -> NDArray[np.intp]:
    """Up to `size` nodes of each snapshot, drawn with odds in proportion to their presence."""
    ticket = np.random.default_rng(seed).random(len(counts)) / counts.clip(min=1)
    drawn = np.zeros(len(counts), dtype=bool)
    for members, _ in snapshots:
        drawn[members[np.argsort(ticket[members])[:size]]] = True
    return np.flatnonzero(drawn)


def _fitted(
    points: NDArray[np.float64],
    known: NDArray[np.bool_],
    target: NDArray[np.float64],
    translate: bool,
) -> NDArray[np.float64]:
    """All points, moved rigidly so that the `known` ones come closest to `target`."""
    center = target.mean(axis=0) if translate else 0
    points = points - points[known].mean(axis=0) if translate else points
    product = points[known].T @ (target - center)
    # With few shared nodes the rotation is underdetermined. A slight pull towards the identity
    # makes it unique.
    pull = 1e-3 * np.einsum("ij,ij->", points, points) / len(points)
    left, _, right = np.linalg.svd(product + pull * np.eye(len(product)))
    return points @ (left @ right) + center

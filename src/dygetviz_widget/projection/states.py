"""Where a node's vector stays the same, whatever the snapshots' coordinate systems."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from ..kernels import Metric
from .geometry import as_points

# As a share of the longest vector: a little above what single precision leaves.
_ROUNDING = 1e-5
_SAMPLE = 2000
_REFITS = 6


class Motion(NamedTuple):
    """The rigid motion that takes a snapshot into the coordinates of those before it."""

    origin: NDArray[Any]
    rotation: NDArray[Any]
    destination: NDArray[Any]

    def apply(self, values: NDArray[Any]) -> NDArray[Any]:
        return (values - self.origin) @ self.rotation + self.destination


class States(NamedTuple):
    """A state is a node together with one of its vectors.

    It has one position, whichever other nodes are present.
    """

    labels: list[NDArray[np.intp]]
    """For each snapshot, the state of each row. They are numbered in order of first appearance."""
    motions: list[Motion | None]


def find_states(vectors: Sequence[Snapshot], metric: Metric) -> States:
    count = max(int(members.max(initial=-1)) for members, _ in vectors) + 1
    latest = np.zeros((count, vectors[0].values.shape[1]), vectors[0].values.dtype)
    probes = np.random.default_rng(0).standard_normal((latest.shape[1], 2))
    state_of, known, slack = np.full(count, -1), 0, _slack(vectors, metric)
    labels, motions, owners, prints = [], [], [], []
    for members, values in vectors:
        seen, earlier = state_of[members] >= 0, latest.take(members, axis=0)
        motion = _motion(values, earlier, np.flatnonzero(seen), slack, metric)
        values = values if motion is None else motion.apply(values)
        rows = np.flatnonzero(~seen | (values != earlier).any(axis=1))
        points = as_points(values[rows], metric)
        new = ~seen[rows] | (_gaps(points, as_points(earlier[rows], metric)) > slack)
        changed = members[rows[new]]
        latest[changed], state_of[changed] = values[rows[new]], known + np.arange(len(changed))
        known += len(changed)
        labels.append(state_of[members])
        motions.append(motion)
        owners.append(changed)
        prints.append((points @ probes)[new])
    merged = _with_returns(np.concatenate(owners), np.concatenate(prints) / slack)
    return States([merged[own] for own in labels], motions)


def _with_returns(owners: NDArray[np.integer], prints: NDArray[Any]) -> NDArray[np.intp]:
    """New numbers, equal where a node comes back to an earlier vector, as it does in a rhythm.

    `prints` are two random projections of each state's vector, in units of rounding.
    """
    labels = np.arange(len(owners))
    order = np.flatnonzero(np.bincount(owners)[owners] > 2)
    order = order[np.lexsort((prints[order, 0], owners[order]))]
    differs = np.diff(owners[order], prepend=-1) != 0
    differs[1:] |= (np.abs(np.diff(prints[order], axis=0)) > 0.2).any(axis=1)
    labels[order] = np.minimum.reduceat(order, np.flatnonzero(differs))[differs.cumsum() - 1]
    return (np.cumsum(labels == np.arange(len(labels))) - 1)[labels]


def _slack(vectors: Sequence[Snapshot], metric: Metric) -> float:
    samples = (as_points(v[:: len(v) // _SAMPLE + 1], metric) for _, v in vectors)
    return _ROUNDING * (max(np.linalg.norm(s, axis=1).max(initial=0) for s in samples) or 1)


def _gaps(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return np.linalg.norm(a - b, axis=1)


def _motion(
    values: NDArray[Any],
    earlier: NDArray[Any],
    seen: NDArray[np.intp],
    slack: float,
    metric: Metric,
) -> Motion | None:
    """The rigid motion that maps at least a third of the `seen` rows exactly onto `earlier`.

    It is None if no motion is needed, or if none fits.
    """
    seen = seen[:: len(seen) // _SAMPLE + 1]
    source, target = as_points(values[seen], metric), as_points(earlier[seen], metric)
    if not len(seen) or (_gaps(source, target) <= slack).any():
        return None
    kept = np.ones(len(target), bool)
    for _ in range(_REFITS):
        start, end = (side[kept].mean(axis=0) * (metric != "cosine") for side in (source, target))
        left, _, right = np.linalg.svd((source[kept] - start).T @ (target[kept] - end))
        motion = Motion(start, left @ right, end)
        gaps = _gaps(motion.apply(source), target)
        # Nodes that did change distort the fit, so it is repeated without those that fit worst.
        kept = gaps <= max(float(np.quantile(gaps, 1 / 3, method="higher")), slack)
    return motion if gaps[kept].max() <= slack and kept.sum() > 2 else None

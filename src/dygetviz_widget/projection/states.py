"""Where a node's vector stays the same, whatever the snapshots' coordinate systems."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from ..kernels import Metric, unit_rows

# As a share of the snapshot's spread: a little above what single precision leaves.
_ROUNDING = 1e-5
_SAMPLE = 2000
_REFITS = 6


def find_states(vectors: Sequence[Snapshot], metric: Metric) -> NDArray[np.intp]:
    """A number for each row, which a node keeps for as long as its vector stays the same.

    A state has one place, so such a node does not move, whoever comes and goes around it.
    """
    count = max(int(members.max(initial=-1)) for members, _ in vectors) + 1
    latest = np.zeros((count, vectors[0].values.shape[1]))
    state_of, states, known = np.full(count, -1), [], 0
    for members, values in vectors:
        points = unit_rows(values.astype(np.float64)) if metric == "cosine" else values
        seen = state_of[members] >= 0
        changed = ~seen
        if seen.any():
            slack = _ROUNDING * (1 if metric == "cosine" else float(np.abs(points).max()))
            points = _aligned(points, seen, latest[members[seen]], slack, metric)
            changed[seen] = _gaps(points[seen], latest[members[seen]]) > slack
        latest[members[changed]] = points[changed]
        state_of[members[changed]] = known + np.arange(changed.sum())
        known += changed.sum()
        states.append(state_of[members])
    return np.concatenate(states)


def _gaps(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return np.linalg.norm(a - b, axis=1)


def _aligned(
    points: NDArray[Any],
    seen: NDArray[np.bool_],
    target: NDArray[Any],
    slack: float,
    metric: Metric,
) -> NDArray[Any]:
    """The points, moved rigidly if that puts a third of the `seen` ones exactly on `target`."""
    step = len(target) // _SAMPLE + 1
    source, target = points[seen][::step].astype(np.float64), target[::step]
    if (_gaps(source, target) <= slack).any():
        return points
    kept = np.ones(len(target), bool)
    for _ in range(_REFITS):
        start, end = (side[kept].mean(axis=0) * (metric != "cosine") for side in (source, target))
        left, _, right = np.linalg.svd((source[kept] - start).T @ (target[kept] - end))
        gaps = _gaps((source - start) @ left @ right + end, target)
        # Nodes that did change pull the fit off, so it is made again without the worst.
        kept = gaps <= max(float(np.quantile(gaps, 1 / 3, method="higher")), slack)
    exact = gaps[kept].max() <= slack and kept.sum() > 2
    return (points - start) @ left @ right + end if exact else points

"""Improve on Algorithm 1, so that neighbours on screen are true and a long step means change."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from ..kernels import Executor, Metric, map_snapshots
from ..metrics.shift import shifts
from .affinity import affinities
from .descent import Steps, natural_radius, scatter, settle
from .geometry import radius
from .states import find_states

_NEIGHBORS = 12
_ITERATIONS = 60
_SPRING = 0.008
# Steps are as long in all as this share of those in Algorithm 1, which also follows noise.
_TRAVEL = 0.65


def refine(
    starts: Sequence[Snapshot],
    vectors: Sequence[Snapshot],
    frame: NDArray[np.float64],
    metric: Metric,
    seed: int,
    *,
    scales: dict[str, float] | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> tuple[list[Snapshot], dict[str, float]]:
    """Refined positions, in the coordinates of `frame`, and the scales that were used.

    `starts` and `vectors` have the same members. Given the `scales` of an earlier call, this
    continues that picture: the first snapshot is its last one, and does not move.
    """
    frozen = 0 if scales is None else 1
    sizes = np.array([len(start.members) for start in starts])
    offsets = np.cumsum([0, *sizes])
    tasks = (
        (vectors[i - 1] if i else None, vectors[i], metric, seed)
        for i in range(frozen, len(starts))
    )
    facts = map_snapshots(
        _facts,
        tasks,
        total=len(starts) - frozen,
        label="Finding neighbours",
        executor=executor,
        progress=progress,
    )
    pairs, changes = zip(*facts, strict=True)
    change = np.concatenate(changes)
    before, after = _consecutive_rows(starts, offsets)
    states = find_states(vectors, metric)
    moving = states[before] != states[after]
    before, after, change = before[moving], after[moving], change[moving]

    dims, center = frame.shape[1], frame.mean(axis=0)
    size = natural_radius(float(sizes @ sizes / sizes.sum()), dims)
    scales = dict(scales or {"zoom": size / radius(frame - center)})
    positions = (np.concatenate([start.values for start in starts]) - center) * scales["zoom"]
    members = np.concatenate([start.members for start in starts[frozen:]])
    offset = scatter(members.max() + 1, dims, seed)[members]
    places = _places(positions, states, offsets[frozen])
    before, after = states[before], states[after]
    if not scales.get("stride") and len(change):
        travel = np.linalg.norm(places[after] - places[before], axis=1).mean()
        scales["stride"] = float(_TRAVEL * travel / (change.mean() + 1e-6))
    lengths = (scales.get("stride", 0) * change).clip(max=2 * size).astype(np.float32)

    free = states[offsets[frozen] :] >= offsets[frozen]
    places[states[offsets[frozen] :][free]] += offset[free]
    settled = settle(
        places,
        pairs,
        _ITERATIONS,
        spring=_SPRING,
        steps=Steps(before, after, lengths),
        states=states,
        frozen=offsets[frozen],
        progress=progress,
    )
    parts = np.split(settled[states].astype(np.float64) / scales["zoom"] + center, offsets[1:-1])
    refined = [Snapshot(start.members, part) for start, part in zip(starts, parts, strict=True)]
    return refined[frozen:], scales


def _facts(
    before: Snapshot | None, now: Snapshot, metric: Metric, seed: int
) -> tuple[Any, NDArray[np.float64]]:
    """All that refinement uses of a snapshot: who is near whom, and how much each has changed."""
    change = np.empty(0) if before is None else shifts(before, now, metric).values
    if metric == "euclidean" and len(change):
        change = change / radius(now.values)
    return affinities(now.values, _NEIGHBORS, metric, seed), change**2


def _places(
    positions: NDArray[np.float64], states: NDArray[np.intp], frozen: int
) -> NDArray[np.float64]:
    """Each state's mean position, except that those of the first `frozen` rows are kept."""
    sums = np.column_stack([np.bincount(states, axis) for axis in positions.T])
    places = sums / np.bincount(states)[:, None]
    places[:frozen] = positions[:frozen]
    return places


def _consecutive_rows(
    snapshots: Sequence[Snapshot], offsets: NDArray[np.integer]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For every step of every node, its two rows among those of all snapshots."""
    before, after = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    for i, (earlier, later) in enumerate(pairwise(snapshots)):
        old, new = earlier.shared_rows(later)
        before.append(old + offsets[i])
        after.append(new + offsets[i + 1])
    return np.concatenate(before), np.concatenate(after)

"""Refine Algorithm 1, so that screen neighbours are embedding neighbours and steps show change."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import track
from ..graph import Snapshot
from ..kernels import Metric, Workers
from ..metrics.shift import FITTED_NODES, shifts
from .affinity import affinities
from .descent import Steps, natural_radius, scatter, settle
from .geometry import radius
from .placement import Placement
from .pools import LARGE, Pool, find_pools
from .states import find_states

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]

_NEIGHBORS = 12
_ITERATIONS = 60
_SPRING = 0.008
# If every vector changes at every step, this share of the distance that nodes move in Algorithm 1
# is taken to be noise.
_NOISY_TRAVEL = 0.35
_GATHERING_STEPS = 20
# Pools are optimised together up to this many rows. Later pools then continue from the result.
_ROWS_AT_ONCE = 250_000


class EarlierSnapshot(NamedTuple):
    """The last snapshot of a picture that is being continued, and that picture's scales."""

    vectors: Snapshot
    positions: Floats
    scales: dict[str, float]


def refine(
    placement: Placement, seed: int, earlier: EarlierSnapshot | None = None
) -> tuple[list[Snapshot], dict[str, float]]:
    """Refined positions, in the coordinates of the frame, and the scales that were used."""
    metric, workers, progress = placement.rule.metric, placement.workers, placement.progress
    vectors = [earlier.vectors, *placement.vectors] if earlier else placement.vectors
    first = len(vectors) - len(placement.vectors)
    states = find_states(vectors, metric)
    pools = find_pools(states.labels, first)

    sizes = np.array([len(snapshot.members) for snapshot in vectors])
    dims, center = placement.frame.shape[1], placement.frame.mean(axis=0)
    size = natural_radius(float(sizes @ sizes / sizes.sum()), dims)
    scales = dict(earlier.scales if earlier else {"zoom": size / radius(placement.frame - center)})
    rows = [own for pool in pools for own in pool.rows.values()]
    starts = placement.positions(rows)
    labels = np.concatenate([pool.states for pool in pools])
    places = np.zeros((max(own.max(initial=-1) for own in states.labels) + 1, dims))
    np.add.at(places, labels, np.concatenate([start.values for start in starts]))
    places /= np.bincount(labels, minlength=len(places)).clip(min=1)[:, None]
    settled = len(earlier.positions) if earlier else 0
    places[:settled] = earlier.positions if earlier else 0
    places = (places - center) * scales["zoom"]

    before, after, change = _steps(vectors, states.labels, metric, workers)
    if not scales.get("stride") and len(change):
        travel = np.linalg.norm(places[after] - places[before], axis=1).mean()
        travel *= 1 - _NOISY_TRAVEL * len(change) / sizes[1:].sum()
        scales["stride"] = float(travel / (change.mean() + 1e-6))
    lengths = (scales.get("stride", 0) * change).clip(max=2 * size).astype(np.float32)
    owners = np.zeros(len(places), np.intp)
    owners[labels] = np.concatenate([start.members for start in starts])
    offsets, later = scatter(owners.max() + 1, dims, seed)[owners], np.maximum(before, after)

    for group in _in_groups(pools):
        tasks = ((pool.vectors(vectors, states), _NEIGHBORS, metric, seed) for pool in group)
        pairs = workers.keep(affinities, track(tasks, "Finding neighbours", len(group), progress))
        labels = np.concatenate([pool.states for pool in group])
        reached = max(labels.max(initial=-1) + 1, settled)
        own = np.flatnonzero((settled <= later) & (later < reached))
        local, slots = np.unique(np.r_[before[own], after[own], labels], return_inverse=True)
        *ends, labels = np.split(slots, [len(own), 2 * len(own)])
        steps, frozen = Steps(ends[0], ends[1], lengths[own]), int((local < settled).sum())
        if frozen < len(local):
            task = places[local], offsets[local], pairs, labels, steps, frozen
            places[local] = workers.run(_settled, *task, progress and workers.is_here)
        settled = reached

    places = places / scales["zoom"] + center
    refined = [
        Snapshot(s.members, places[own]) for s, own in zip(vectors, states.labels, strict=True)
    ]
    return refined[first:], scales


def _in_groups(pools: list[Pool]) -> Iterator[list[Pool]]:
    group, rows = list[Pool](), 0
    for pool in pools:
        if group and rows + len(pool.states) > _ROWS_AT_ONCE:
            yield group
            group, rows = [], 0
        group.append(pool)
        rows += len(pool.states)
    yield group


def _settled(
    places: Floats,
    offsets: Floats,
    pairs: Sequence[csr_array],
    labels: Ints,
    steps: Steps,
    frozen: int,
    progress: bool,
) -> Floats:
    """The positions after the descent. `labels` gives the state of each row of `pairs`."""
    places, edges = places.copy(), np.cumsum([matrix.shape[0] for matrix in pairs])
    for matrix, own in zip(pairs, np.split(labels, edges[:-1]), strict=True):
        if len(own) > LARGE:
            places[own] = _gathered(places[own], matrix, own >= frozen)
    places[frozen:] += offsets[frozen:]
    states = np.r_[np.arange(frozen), labels]
    options = {"spring": _SPRING, "steps": steps, "states": states, "frozen": frozen}
    places[frozen:] = settle(places, pairs, _ITERATIONS, **options, progress=progress)[frozen:]
    return places


def _gathered(places: Floats, pairs: csr_array, free: NDArray[np.bool_]) -> Floats:
    """Repeatedly average each position over its neighbours, like t-SNE's early exaggeration.

    With many more groups than anchors, Algorithm 1 scatters the members of a small group.
    """
    pairs = pairs + pairs.T
    totals, places = pairs.sum(axis=1)[:, None] + 0.1, places.astype(np.float32)
    for _ in range(_GATHERING_STEPS):
        np.copyto(places, (pairs @ places + 0.1 * places) / totals, where=free[:, None])
    return places


def _steps(
    vectors: Sequence[Snapshot], labels: Sequence[Ints], metric: Metric, workers: Workers
) -> tuple[Ints, Ints, Floats]:
    """For each step of a node from one state to another: both states, and the squared change."""
    before, after = [np.empty(0, np.intp)], [np.empty(0, np.intp)]

    def tasks() -> Iterator[tuple[object, ...]]:
        for i in range(1, len(vectors)):
            old, new = vectors[i - 1].shared_rows(vectors[i])
            moves = labels[i - 1][old] != labels[i][new]
            if moves.any():
                before.append(labels[i - 1][old[moves]])
                after.append(labels[i][new[moves]])
                # Of the nodes that do not change, the worker gets only as many as it needs to fit
                # the rotation.
                sent = moves.copy()
                sent[:: len(old) // FITTED_NODES + 1] = True
                sides = vectors[i - 1].take(old[sent]), vectors[i].take(new[sent])
                yield *sides, moves[sent], metric

    change = np.concatenate([np.empty(0), *workers.map(_squared_change, tasks())])
    return np.concatenate(before), np.concatenate(after), change


def _squared_change(
    before: Snapshot, after: Snapshot, moves: NDArray[np.bool_], metric: Metric
) -> Floats:
    change = shifts(before, after, metric, after.members[moves]).values
    return (change / radius(after.values) if metric == "euclidean" else change) ** 2

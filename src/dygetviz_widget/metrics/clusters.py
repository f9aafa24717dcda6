"""HDBSCAN on cosine distance, in memory that grows only with the number of vectors."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import check_count, check_number

Floats = NDArray[np.float64]
Labels = NDArray[np.int64]

SEPARATION = 3.5
"""The two halves of a normal cloud are 2.2 deviations apart, and those of an even one 2.7."""

# Nearer than this is rounding, and counts as equal.
_SAME = 1e-10
# Further than any cosine distance: between vectors that may not be neighbours.
_NEVER = 4.0
_BLOCK_CELLS = 4_000_000
# Noise points within this many median radii of a well-separated cluster are taken to be its fringe.
_FRINGE = 4


def cluster(
    vectors: NDArray[Any],
    *,
    min_cluster_size: int = 5,
    eps_time: int | None = None,
    separation: float = 0,
) -> Labels:
    """A cluster for each row, numbered by median position; -1 for noise and for rows of zeros.

    With `eps_time`, only rows at most that many places apart can be neighbours.
    """
    size = check_count("min_cluster_size", min_cluster_size, 2)
    reach = len(vectors) if eps_time is None else check_count("eps_time", eps_time)
    separation = check_number("separation", separation, 0)
    vectors = np.asarray(vectors, dtype=np.float64)
    lengths = np.linalg.norm(vectors, axis=1)
    places = np.flatnonzero(lengths)
    labels = np.full(len(vectors), -1)
    if len(places) < 2 * size:
        return labels
    units = vectors[places] / lengths[places, None]
    core = _core_distances(units, places, reach, min(size - 1, reach))
    labels[places] = _flat_clusters(*_spanning_tree(units, places, reach, core), size)
    labels = _by_position(labels)
    return keep_separate(vectors, labels, separation) if separation else labels


def keep_separate(vectors: NDArray[Any], labels: Labels, separation: float) -> Labels:
    """The clusters that are left when those under `separation` deviations apart are joined."""
    vectors = np.asarray(vectors, dtype=np.float64)
    lengths = np.linalg.norm(vectors, axis=1)
    used, merged = lengths > 0, np.full(len(labels), -1)
    merged[used] = _merge_touching(vectors[used] / lengths[used, None], labels[used], separation)
    return _by_position(merged)


def _by_position(labels: Labels) -> Labels:
    medians = pd.Series(np.arange(len(labels)))[labels >= 0].groupby(labels[labels >= 0]).median()
    return medians.sort_values(kind="stable").index.get_indexer(pd.Index(labels))


def _core_distances(units: Floats, places: Labels, reach: int, k: int) -> Floats:
    """From each vector to its k-th nearest among those within `reach` places."""
    core = np.full(len(units), _NEVER)
    step = int(np.clip(_BLOCK_CELLS // len(units), 1, 256))
    for start in range(0, len(units), step):
        rows = slice(start, start + step)
        near = slice(*places.searchsorted([places[start] - reach, places[rows][-1] + reach + 1]))
        distances = 1 - units[rows] @ units[near].T
        if reach < places[-1]:
            distances[np.abs(places[rows, None] - places[near]) > reach] = _NEVER
        if distances.shape[1] > k:
            core[rows] = np.partition(distances, k, axis=1)[:, k]
    return core.clip(min=_SAME)


def _spanning_tree(
    units: Floats, places: Labels, reach: int, core: Floats
) -> tuple[Labels, Floats]:
    """Prim's algorithm on mutual reachability: the parent of each vector, and how far that is."""
    count = len(units)
    lows, highs = places.searchsorted(places - reach), places.searchsorted(places + reach, "right")
    parents, lengths = np.zeros(count, dtype=np.int64), np.zeros(count)
    best, floor, node = np.full(count, _NEVER), core.copy(), 0
    for _ in range(count - 1):
        # An infinite floor keeps a vector that has joined the tree from being offered again.
        best[node] = floor[node] = np.inf
        near = slice(lows[node], highs[node])
        offers = np.maximum(np.maximum(1 - units[near] @ units[node], core[node]), floor[near])
        better = offers < best[near]
        best[near][better], parents[near][better] = offers[better], node
        node = int(best.argmin())
        lengths[node] = best[node]
    return parents, lengths


def _flat_clusters(parents: Labels, lengths: Floats, size: int) -> Labels:
    from scipy.sparse import csr_array
    from sklearn.cluster import HDBSCAN

    children = np.arange(1, len(parents), dtype=np.int32)
    ends = children, parents[1:].astype(np.int32)
    tree = csr_array((lengths[1:], ends), shape=(len(parents),) * 2)
    # With min_samples=1 the core distances change no edge, so the spanning tree is used as it is.
    model = HDBSCAN(size, min_samples=1, metric="precomputed", copy=False)
    return model.fit_predict(tree + tree.T)


def _merge_touching(units: Floats, labels: Labels, separation: float) -> Labels:
    """Join clusters that are only denser patches of one cloud.

    If one cluster is left, there are none.
    """
    if labels.max(initial=-1) < 1:
        return np.full(len(labels), -1)
    # Noise points are assigned to clusters too, since they fill the space between such patches.
    centres = np.array([units[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
    sides = np.where(labels < 0, _squared_distances(units, centres).argmin(axis=1), labels)
    groups = [np.flatnonzero(sides == label) for label in range(len(centres))]
    while len(groups) > 1:
        centres = np.array([units[group].mean(axis=0) for group in groups])
        apart = _squared_distances(centres, centres)
        np.fill_diagonal(apart, np.inf)
        pairs = enumerate(apart.argmin(axis=1))
        gaps = sorted((_gap(units[groups[a]], units[groups[b]]), a, b) for a, b in pairs)
        joined: list[Labels] = []
        used: set[int] = set()
        for gap, a, b in gaps:
            if gap < separation and not used & {a, b}:
                joined.append(np.r_[groups[a], groups[b]])
                used |= {a, b}
        if not joined:
            break
        groups = joined + [group for at, group in enumerate(groups) if at not in used]
    merged = np.full(len(labels), -1)
    for label, group in enumerate(groups if len(groups) > 1 else []):
        members = labels[group] >= 0
        radii = np.linalg.norm(units[group] - units[group[members]].mean(axis=0), axis=1)
        merged[group[radii <= max(radii[members].max(), _FRINGE * np.median(radii))]] = label
    return merged


def _squared_distances(points: Floats, centres: Floats) -> Floats:
    return (points**2).sum(axis=1)[:, None] - 2 * points @ centres.T + (centres**2).sum(axis=1)


def _gap(first: Floats, second: Floats) -> float:
    """How many deviations lie between two groups, along the line through their centres."""
    middle = (first.mean(axis=0) + second.mean(axis=0)) / 2
    first, second = first - middle, second - middle
    quartiles = []
    for own, other in ((first, second), (second, first)):
        # Each point is left out of its own group's centre. Otherwise any split looks wide in high
        # dimensions.
        axes = (own.sum(axis=0) - own) / (len(own) - 1) - other.mean(axis=0)
        quartiles.append(np.percentile((own * axes).sum(axis=1), [25, 50, 75]))
    low, median, high = np.transpose(quartiles)
    # The quartiles of a normal distribution are 1.349 deviations apart.
    deviation = np.sqrt(((high - low) ** 2).mean()) / 1.349
    # A small sample often has less spread than the cloud that it comes from.
    deviation *= 1 + 3 / min(len(first), len(second))
    return median.sum() / max(deviation, _SAME**2)

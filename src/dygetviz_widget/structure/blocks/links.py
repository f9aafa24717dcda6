"""Ties between groups: edges within a snapshot, and links from one snapshot to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError
from ...graph import DynamicGraph
from .sets import copies, incidence

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Positions = NDArray[np.integer]

_MOST_OVERLAPS = 30_000_000


def meta_edges(graph: DynamicGraph, snapshots: Positions, members: csr_array) -> pd.DataFrame:
    """The graph's weights, summed for each pair of groups and inside each group."""
    from scipy.sparse import csr_array

    starts = np.searchsorted(snapshots, np.arange(len(graph.times) + 1))
    parts = []
    for i in np.unique(snapshots):
        sources, targets, weights = graph._summed(i)
        groups = members[starts[i] : starts[i + 1]]
        # Numbered within the snapshot, so that its cost does not grow with the whole graph.
        local, nodes = pd.factorize(np.r_[sources, targets, groups.indices])
        sources, targets, listed = np.split(local, [len(weights), 2 * len(weights)])
        groups = csr_array((groups.data, listed, groups.indptr), (groups.shape[0], len(nodes)))
        adjacency = csr_array((weights, (sources, targets)), (len(nodes),) * 2)
        summed = (groups @ adjacency @ groups.T).tocoo()
        parts.append((summed.row + starts[i], summed.col + starts[i], summed.data))
    sources, targets, weights = map(np.concatenate, zip(*parts, strict=True))
    if not graph.directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    edges = pd.DataFrame({"source": sources, "target": targets, "weight": weights})
    return edges.groupby(["source", "target"], as_index=False).sum()


def overlaps(snapshots: Positions, sets: csr_array) -> pd.DataFrame:
    """Each pair of sets that intersect, from a snapshot to the next one that has any sets.

    `similarity` is their Jaccard index. `overlap` is the same index, counting only the items that
    both snapshots have.
    """
    sizes, ranks = np.diff(sets.indptr), np.unique(snapshots, return_inverse=True)[1]
    rows, width = np.arange(len(sizes)).repeat(sizes), sets.shape[1]
    # A column for each item at each step in time, so that one product finds all pairs.
    leaving = ranks[rows] * width + sets.indices
    columns, steps = pd.factorize(np.r_[leaving, leaving - width])
    before, after = (
        incidence(rows, half, (len(sizes), len(steps))) for half in np.split(columns, 2)
    )
    senders, takers, counts = before.sum(axis=0), after.sum(axis=0), np.bincount(ranks)
    if min(senders @ takers, counts[:-1] @ counts[1:]) > _MOST_OVERLAPS:
        raise InputError(
            f"More than {_MOST_OVERLAPS:,} pairs of groups could overlap between consecutive "
            'snapshots. Use groups="louvain", fewer nodes, or metadata that fewer of them share.'
        )
    met = before @ after.T
    met.sort_indices()
    (source, target), shared = met.tocoo().coords, met.data
    staying = (before @ takers.clip(max=1))[source] + (after @ senders.clip(max=1))[target]
    return pd.DataFrame(
        {
            "source": source.astype(np.int64),
            "target": target.astype(np.int64),
            "shared": shared.astype(np.int64),
            "similarity": shared / (sizes[source] + sizes[target] - shared),
            "overlap": shared / (staying - shared),
        }
    )


def hhi_kept(sources: Positions, targets: Positions, weights: NDArray[Any]) -> NDArray[np.bool_]:
    """The Herfindahl-Hirschman filter: whether both ends of each link keep it.

    Each end keeps its round(1 / Σ share²) heaviest links, and any that are equally heavy.
    """
    ends, weights = np.r_[sources, targets], np.tile(weights, 2)
    ends = np.unique(ends, return_inverse=True)[1]
    counts = np.bincount(ends)
    allowed = np.bincount(ends, weights) ** 2 / np.bincount(ends, weights**2)
    ranked = weights[np.lexsort((-weights, ends))]
    lightest = ranked[np.cumsum(counts) - counts + np.rint(allowed).astype(np.intp) - 1]
    return (weights >= lightest[ends]).reshape(2, -1).all(axis=0)


def lineage_links(snapshots: Positions, sets: csr_array, min_overlap: float) -> pd.DataFrame:
    links = overlaps(snapshots, sets)
    kept = hhi_kept(*(links[name].to_numpy() for name in ("source", "target", "similarity")))
    return links[kept & (links["overlap"] >= min_overlap)].reset_index(drop=True)


def lineages(count: int, links: pd.DataFrame) -> Positions:
    """The connected component of each group, numbered in order of first appearance."""
    from scipy.sparse.csgraph import connected_components

    joined = incidence(links["source"].to_numpy(), links["target"].to_numpy(), (count, count))
    return pd.factorize(connected_components(joined, directed=False)[1])[0]


def lineage_events(snapshots: Positions, links: pd.DataFrame, sets: csr_array) -> pd.DataFrame:
    """Births, deaths, splits and merges, each at the snapshot in which it is first seen.

    Links to several identical sets count as one link. Otherwise a node that has the same metadata
    as other nodes would seem to split in every snapshot.
    """
    copy_of = copies(sets)
    filled, ranks = np.unique(snapshots, return_inverse=True)
    parents: list[list[int]] = [[] for _ in snapshots]
    children: list[list[int]] = [[] for _ in snapshots]
    for source, target in zip(links["source"].tolist(), links["target"].tolist(), strict=True):
        children[source].append(target)
        parents[target].append(source)
    rows = []
    for group, rank in enumerate(ranks):
        others = parents[group]
        if rank > 0 and len(set(copy_of[others])) != 1:
            rows.append((filled[rank], "merge" if others else "birth", group, others))
        others = children[group]
        if rank + 1 < len(filled) and len(set(copy_of[others])) != 1:
            rows.append((filled[rank + 1], "split" if others else "death", group, others))
    events = pd.DataFrame(rows, columns=["snapshot", "event", "group", "others"])
    events = events.astype({"snapshot": np.int64, "group": np.int64})
    return events.sort_values(["snapshot", "group"], ignore_index=True)

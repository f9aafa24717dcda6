"""Communities of a graph's whole history, named after their leading members."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import DynamicGraph
from .activity import Events

_SMALLEST, _MOST = 3, 200
# Up to this size networkx is quicker than loading compiled code.
_FEW_NODES, _FEW_PAIRS = 6000, 25_000
_MOST_EVENTS, _TIES_PER_NODE = 600_000, 6
_LEAST_MODULARITY = 0.08
_SHORT_NAME = 5


class Communities(NamedTuple):
    codes: NDArray[np.int16]
    """For each node its community, the busiest first; -1 if it is in a tiny one."""
    stand_out: bool
    """Whether they are clearer than those of a random graph with as many ties."""


def group_name(leaders: Sequence[str]) -> str:
    """Two names, or three if they are short. `groupName` in `js/src/names.ts` has the same."""
    *others, last = leaders[: 3 if max(map(len, leaders[:3])) <= _SHORT_NAME else 2]
    return f"{', '.join(others)} & {last}" if others else last


def lasting_communities(graph: DynamicGraph, seed: int) -> Communities:
    """Louvain communities of the ties of all snapshots together."""
    from scipy.sparse import coo_array

    events, count = Events.of(graph), len(graph.nodes)
    ends = np.minimum(events.sources, events.targets), np.maximum(events.sources, events.targets)
    listed = coo_array((np.abs(events.weights) * events.lengths, ends), (count, count))
    sample = _backbone(listed, _MOST_EVENTS, seed)
    ties = events.lengths.sum() * sample.nnz / max(listed.nnz, 1)
    pairs = sample.tocsr().tocoo()
    # The power keeps a few very heavy ties from deciding everything.
    pairs.data **= 0.75
    labels = _louvain(pairs, seed)
    busy = events.by_node(count, weighted=True)
    totals = np.bincount(labels, busy) * (np.bincount(labels) >= _SMALLEST)
    kept = np.argsort(-totals, kind="stable")[: min(_MOST, np.count_nonzero(totals))]
    code_of = np.full(len(totals), -1, np.int16)
    code_of[kept] = np.arange(len(kept))
    # A random graph with k ties a node has a modularity of about 1 / sqrt(k).
    by_chance = np.sqrt(np.count_nonzero(busy) / max(2 * ties, 1))
    stand_out = len(kept) > 1 and _modularity(pairs, labels) > max(by_chance, _LEAST_MODULARITY)
    return Communities(code_of[labels], bool(stand_out))


def _louvain(pairs: Any, seed: int) -> NDArray[np.intp]:
    count = pairs.shape[0]
    if count > _FEW_NODES:
        from ..kernels.communities import louvain

        return louvain(pairs + pairs.T, seed)
    import networkx as nx

    labels = np.empty(count, np.intp)
    simple = nx.from_scipy_sparse_array(_backbone(pairs, _FEW_PAIRS, seed))
    for label, members in enumerate(nx.community.louvain_communities(simple, seed=seed)):
        labels[list(members)] = label
    return labels


def _backbone(pairs: Any, most: int, seed: int) -> Any:
    """At most about `most` pairs: a sample that favours those that matter to one of their ends."""
    most = max(most, _TIES_PER_NODE * pairs.shape[0])
    if pairs.nnz <= most:
        return pairs
    count = pairs.shape[0]
    strengths = np.bincount(pairs.row, pairs.data, count) + np.bincount(
        pairs.col, pairs.data, count
    )
    shares = pairs.data / np.minimum(strengths[pairs.row], strengths[pairs.col])
    odds = np.minimum(shares * most / shares.sum(), 1)
    kept = np.random.default_rng(seed).random(pairs.nnz) < odds
    ends = pairs.row[kept], pairs.col[kept]
    return type(pairs)((pairs.data[kept] / odds[kept], ends), pairs.shape)


def _modularity(pairs: Any, labels: NDArray[np.intp]) -> float:
    one, other, shares = labels[pairs.row], labels[pairs.col], pairs.data / pairs.data.sum()
    ends = sum(np.bincount(side, shares, len(labels)) for side in (one, other)) / 2
    return float(shares[one == other].sum() - np.square(ends).sum())

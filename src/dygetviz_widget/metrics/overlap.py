"""Agreement between a node's neighbour lists in two snapshots."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from ..kernels import nearest

# Queries compared at once, which bounds the memory of the lists and their sort.
_CHUNK = 1 << 14


def neighbor_lists(
    snapshot: Snapshot,
    nodes: NDArray[np.integer],
    depth: int,
    memo: dict[Any, Any] | None = None,
    sides: NDArray[np.integer] | None = None,
) -> NDArray[np.int32]:
    """Each node's `depth` nearest others, as node positions. Short lists end in -1.

    With `sides`, a code for each node position, they are taken from the node's own side.
    """
    if sides is not None:
        lists = np.full((len(nodes), depth), -1, dtype=np.int32)
        for side in np.unique(sides[nodes]):
            own, part = sides[nodes] == side, np.flatnonzero(sides[snapshot.members] == side)
            kept = None if memo is None else memo.setdefault(side, {})
            lists[own] = neighbor_lists(snapshot.take(part), nodes[own], depth, kept)
        return lists
    rows = snapshot.rows_of(nodes)
    present = np.flatnonzero(rows >= 0)
    lists = np.full((len(nodes), depth), -1, dtype=np.int32)
    found = nearest(
        snapshot.values[rows[present]], snapshot.values, depth, exclude=rows[present], memo=memo
    )
    lists[present, : found.indices.shape[1]] = np.where(
        found.indices >= 0, snapshot.members[found.indices], -1
    )
    return lists


class Overlap(NamedTuple):
    """Two lists for each node, reduced to what Jaccard and RBO need."""

    shared: NDArray[np.int32]
    """Column d - 1 counts the entries common to both lists' first d."""
    before: NDArray[np.intp]
    after: NDArray[np.intp]
    """The lengths of the two lists; 0 for an absent node."""

    @classmethod
    def of(cls, before: NDArray[np.int32], after: NDArray[np.int32]) -> "Overlap":
        shared = np.empty(before.shape, dtype=np.int32)
        for rows in _chunks(len(before)):
            shared[rows] = _shared_by_depth(before[rows], after[rows])
        return cls(shared, (before >= 0).sum(axis=1), (after >= 0).sum(axis=1))

    def jaccard(self, n: int) -> NDArray[np.float64]:
        common = self.shared[:, min(n, self.shared.shape[1]) - 1]
        union = np.minimum(self.before, n) + np.minimum(self.after, n) - common
        return np.where(self._defined, common / np.maximum(union, 1), np.nan)

    def rbo(self, depth: int, p: float, extrapolate: bool = True) -> NDArray[np.float64]:
        """Both lists are cut to the shorter one, whose length is the m of the formula."""
        lengths = np.minimum(np.minimum(self.before, self.after), depth)
        scores = np.full(len(lengths), np.nan)
        for m in np.unique(lengths[self._defined]):
            depths = np.arange(1, m + 1)
            weights = (1 - p) * p ** (depths - 1) / depths
            if extrapolate:
                weights[-1] += p**m / m
            rows = lengths == m
            scores[rows] = self.shared[rows, :m] @ weights
        return scores.clip(max=1)

    @property
    def _defined(self) -> NDArray[np.bool_]:
        return (self.before > 0) & (self.after > 0)


def _chunks(count: int) -> Iterator[slice]:
    return (slice(start, start + _CHUNK) for start in range(0, count, _CHUNK))


def _shared_by_depth(before: NDArray[np.int32], after: NDArray[np.int32]) -> NDArray[np.int64]:
    count, depth = before.shape
    # When both lists are sorted together, the two copies of a common entry are adjacent, with the
    # deeper rank second.
    keys = np.hstack([before, after]).astype(np.int64) * depth + np.tile(np.arange(depth), 2)
    keys.sort(axis=1)
    entries, ranks = np.divmod(keys, depth)
    rows, columns = np.nonzero((entries[:, 1:] == entries[:, :-1]) & (entries[:, 1:] >= 0))
    joins = np.bincount(rows * depth + ranks[rows, columns + 1], minlength=count * depth)
    return joins.reshape(count, depth).cumsum(axis=1)

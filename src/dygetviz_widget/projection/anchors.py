"""Choose anchors that are often present, steady, and spread over the groups and the period."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..base import InputError
from ..graph import Snapshot
from .consensus import Consensus
from .geometry import cells

_FEWEST, _MOST = 30, 1000
_PER_CELL = 12
_SMALLEST_CELL = 12
_FEWEST_PER_SNAPSHOT, _MOST_PER_SNAPSHOT = 20, 100


def choose_anchors(
    pool: Consensus,
    snapshots: Sequence[Snapshot],
    count: int | None,
    seed: int,
    among: NDArray[np.integer] | None = None,
) -> NDArray[np.intp]:
    """Ascending node positions: exactly `count`, or by default enough for every snapshot."""
    rng = np.random.default_rng(seed)
    eligible = np.ones(len(pool.nodes), bool) if among is None else np.isin(pool.nodes, among)
    chosen = np.zeros(len(pool.nodes), dtype=bool)

    def fill(group: NDArray[np.bool_], quota: int) -> None:
        """Add members of the group until `quota` of them are anchors."""
        rows = np.flatnonzero(group & eligible)
        quota, taken = min(quota, len(rows)), chosen[rows]
        if quota > taken.sum():
            # Existing anchors rank first in their regions, so new anchors go to the regions that
            # have the fewest.
            merit = np.where(taken, np.inf, pool.merit[rows])
            ranked = rows[_in_turns(pool.vectors[rows], merit, quota, rng)]
            chosen[ranked[~chosen[ranked]][: quota - taken.sum()]] = True

    available = int(eligible.sum())
    if count is None:
        fill(eligible, min(max(available // 2, _FEWEST), _MOST))
        for snapshot in snapshots:
            quota = np.clip(len(snapshot.members) // 3, _FEWEST_PER_SNAPSHOT, _MOST_PER_SNAPSHOT)
            fill(snapshot.rows_of(pool.nodes) >= 0, int(quota))
    elif count > available:
        raise InputError(f"anchors={count} is more than the {available} nodes to choose from.")
    else:
        # With a fixed number of anchors, first give every snapshot one, and then up to three.
        for quota in range(1, min(max(count // len(snapshots), 1), 3) + 1):
            for snapshot in snapshots:
                if chosen.sum() < count:
                    fill(snapshot.rows_of(pool.nodes) >= 0, quota)
        fill(eligible, count)
    return pool.nodes[chosen]


def _in_turns(
    vectors: NDArray[np.float64], merit: NDArray[np.float64], count: int, rng: np.random.Generator
) -> NDArray[np.intp]:
    """All rows in round-robin order: the best of each region, then the second best, and so on.

    The first `count` rows therefore cover every group.
    """
    # Small regions follow the groups closely, while large ones offer more candidates to choose
    # from.
    size = max(len(vectors) * min(_PER_CELL, max(count // 6, 2)) // count, _SMALLEST_CELL)
    turn = np.empty(len(vectors))
    for rows in cells(vectors, size, rng):
        turn[rows[np.argsort(-merit[rows], kind="stable")]] = np.arange(len(rows))
    return np.lexsort((-merit, turn))

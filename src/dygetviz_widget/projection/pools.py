"""Large snapshots that are laid out as one, so that a node that stays the same is placed once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Snapshot
from .states import States

LARGE = 2000
"""From this many nodes on, a snapshot is pooled and its neighbours are approximate."""
# A snapshot joins a pool that already holds this share of its states.
_SHARED = 0.25


class Pool(NamedTuple):
    rows: dict[int, NDArray[np.intp]]
    """By snapshot, the rows whose states it adds."""
    states: NDArray[np.intp]
    """The states of all these rows."""

    def vectors(self, snapshots: Sequence[Snapshot], states: States) -> NDArray[Any]:
        """A vector for each state, in one coordinate system."""
        parts = []
        for i, rows in self.rows.items():
            values, motion = snapshots[i].values[rows], states.motions[i]
            parts.append(motion.apply(values) if motion and len(self.rows) > 1 else values)
        return np.concatenate(parts)


def find_pools(labels: Sequence[NDArray[np.intp]], first: int) -> list[Pool]:
    """The snapshots from `first` on, in consecutive pools."""
    pool_of = np.full(max(own.max(initial=-1) for own in labels) + 1, -1)
    pools: list[dict[int, NDArray[np.intp]]] = []
    size = 0
    for i, own in enumerate(labels[first:], first):
        rows = np.flatnonzero(pool_of[own] < len(pools) - 1)
        if size <= LARGE or len(rows) > (1 - _SHARED) * len(own):
            pools.append({})
            rows, size = np.arange(len(own)), 0
        pools[-1][i], pool_of[own[rows]], size = rows, len(pools) - 1, size + len(rows)
    return [Pool(p, np.concatenate([labels[i][rows] for i, rows in p.items()])) for p in pools]

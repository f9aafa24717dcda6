"""A node's activity, relative to that of the typical node that is present.

The roots of its weights are summed in each snapshot, so that a burst is no surge. But where a
hundredth of the ties carry a third of the weight, as in flows, the weights are summed as they are.
The root of the sum has nearly the same variance at any rate, so its noise is taken to be Gaussian.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..model.ties import Floats, Ints, Ties
from .panel import NOISE, Panel, dense_panels

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_FEWEST_APPEARANCES = 3


class Activity:
    nulls: tuple[str, ...] = (NOISE,)
    spikes = True
    # The variance of the root of a Poisson count.
    floor = 0.25

    def __init__(self, ties: Ties) -> None:
        weights = np.sort(ties.weights[:: len(ties.weights) // 100_000 + 1])
        self._amounts = weights[len(weights) * 99 // 100 + 1 :].sum() > weights.sum() / 3
        self.exposure = _exposure(ties)

    def _counts(self, ties: Ties) -> csr_array:
        return ties.plain_activity if self._amounts else ties.root_activity

    def panels(self, ties: Ties, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        counts = self._counts(ties)[ties.rows_of(spans[:, 0])]
        lasting = np.diff(counts.indptr) >= min(max(ties.snapshots // 4, 1), _FEWEST_APPEARANCES)
        kept = np.flatnonzero(lasting)
        for part in np.array_split(kept, len(kept) * ties.snapshots // (1 << 20) + 1):
            rates = counts[part].toarray() / self.exposure.clip(min=1e-20)
            weights = np.broadcast_to(self.exposure, rates.shape)
            for rows, panel in dense_panels(spans[part], np.sqrt(rates)[..., None], weights):
                yield part[rows], panel


def _exposure(ties: Ties) -> Floats:
    """By snapshot, the activity for each node that is present, so that newcomers fade nobody.

    A node counts as present for three of its usual gaps before its first tie and after its last.
    Gaps are measured in the network's activity, because any node can go unseen in a quiet year.
    """
    counts = ties.root_activity
    seen, volume = np.diff(counts.indptr), counts.sum(axis=0, dtype=np.float64)
    present, elapsed = np.flatnonzero(seen), np.r_[0, volume.cumsum()]
    since = elapsed[counts.indices[counts.indptr[present]]]
    until = elapsed[counts.indices[counts.indptr[present + 1] - 1] + 1]
    margin = 3 * (until - since) / seen[present]
    edges = elapsed.searchsorted(since - margin), elapsed.searchsorted(until + margin, "right") - 1
    comings, goings = (np.bincount(edge, minlength=len(elapsed)) for edge in edges)
    exposure = volume / (comings - goings).cumsum()[:-1].clip(min=1)
    return exposure / (exposure[exposure > 0].mean() if len(present) else 1)

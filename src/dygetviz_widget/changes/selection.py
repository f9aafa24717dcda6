"""From scans to p-values, against resamples that are pooled over the network; and from p to q."""

import numpy as np

from .model.ties import Floats
from .scan import Scan
from .series.panel import UNITS

LEVEL = 0.05
"""The false discovery rate at which one change may explain another, whatever `fdr` lists."""
# The share of the level that each stratum of shapes may spend.
_SHARES = np.array([0.16, 0.04, 0.08, 0.24, 0.48])
# The prior on a subject's scatter counts as this many of its own steps.
_BORROWED = 20
_MOST_MEMORY = 0.8
_TAIL, _UNLIKE = 50, 0.25


class Reference:
    """The distribution of the statistic under one null."""

    def __init__(self, data: Scan, resamples: Scan, null: str, floor: float) -> None:
        self._null, self._floor, self._prior = null, floor, _usual_scatter(data)
        # The resamples have no memory, so they show what fitting a shape does to its estimate.
        memory = _rise(data, floor) / _rise(resamples, floor) - 1 - len(data.rows) ** -0.5
        self._memory = float(np.clip(memory, 0, _MOST_MEMORY))
        values = self._statistic(resamples, _usual_scatter(resamples), 0)
        self._all = np.sort(values)
        self._strata = [np.sort(values[resamples.stratum == s]) for s in range(len(_SHARES))]
        self._draws = len(values) * _SHARES / (_SHARES @ [len(own) > 0 for own in self._strata])

    def p_values(self, scans: Scan) -> Floats:
        values, p = self._statistic(scans, self._prior, self._memory), np.ones(len(scans.rows))
        for stratum, null in enumerate(self._strata):
            own = scans.stratum == stratum
            p[own] = _reaching(values[own], null if len(null) > 4 else self._all)
        return np.where(values > 0, p / self._draws[scans.stratum], 1).clip(1e-300, 1)

    def _statistic(self, scans: Scan, prior: Floats, memory: float) -> Floats:
        """The gain over that expected, on a scale on which its null tail is nearly exponential."""
        if self._null == UNITS:
            ratio = scans.gain / (scans.spread + 1e-9)
        else:
            freedom, r, length = scans.steps + _BORROWED, memory, scans.length
            variance = scans.steps * scans.scatter + _BORROWED * np.interp(scans.amount, *prior)
            variance = (variance / freedom).clip(min=self._floor)
            # The variance of a sum of `length` terms of an autoregression, over that of its steps.
            runs = (1 + r - 2 * r * (1 - r**length) / (length * (1 - r))) / (1 - r) ** 2
            ratio = freedom * np.log1p(scans.gain / (variance * runs * freedom))
        ratio = ratio.clip(min=1)
        return ratio - 1 - np.log(ratio)


def _usual_scatter(scans: Scan) -> Floats:
    """The median amount, and the median scatter, in a few bands of subjects by amount."""
    known = np.flatnonzero(scans.steps >= min(scans.steps.max(), 1))
    known = known[np.argsort(scans.amount[known], kind="stable")]
    bands = np.array_split(known, min(len(known) // 50 + 1, 8))
    return np.array([[np.median(v[band]) for band in bands] for v in (scans.amount, scans.scatter)])


def _rise(scans: Scan, floor: float) -> float:
    """By what factor steps of two columns exceed steps of one. It is 1 plus the autocorrelation."""
    both = (scans.scatter > floor / 10) & (scans.wider > floor / 10)
    return float(np.median(scans.wider[both] / scans.scatter[both])) if both.any() else 1


def _reaching(values: Floats, null: Floats) -> Floats:
    """How many of the sorted resamples reach each value. An exponential tail extends the last."""
    counts = len(null) - null.searchsorted(values)
    tail = null[-min(_TAIL, len(null) // 2) - 1 :]
    width = max(float(np.mean(tail - tail[0])), 0.1)
    beyond = len(tail) * np.exp(-(values - tail[0]).clip(min=0) / width)
    return np.maximum(counts, beyond * (values > tail[0]))


def q_values(p: Floats, adaptive: bool = False) -> Floats:
    """Benjamini and Hochberg's adjustment. `scipy.stats` has it too, but is slow to import.

    If `adaptive`, it is scaled by Storey's estimate of the share of the nulls that are true.
    """
    order = np.argsort(p)
    q = np.empty(len(p))
    q[order] = np.minimum.accumulate((p[order] * len(p) / np.arange(1, len(p) + 1))[::-1])[::-1]
    if adaptive and len(p):
        q = np.where(p > _UNLIKE, 1, q * min((1 + (p > _UNLIKE).sum()) / (1 - _UNLIKE) / len(p), 1))
    return q.clip(max=1)

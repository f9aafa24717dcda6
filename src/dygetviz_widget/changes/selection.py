"""From scans to p-values, against resamples that are pooled over the network; and from p to q."""

import numpy as np

from .model.ties import Floats
from .scan import Scan
from .series.panel import UNITS

LEVEL = 0.05
"""The false discovery rate at which one change may explain another, whatever `fdr` lists."""
# The share of the level that each stratum of shapes may spend.
_SHARES = np.array([0.15, 0.02, 0.05, 0.2, 0.58])
# The prior on a subject's scatter counts as this many of its own steps.
_BORROWED = 20
_MOST_MEMORY = 0.8
_TAIL, _UNLIKE = 50, 0.25


def p_values(data: Scan, resamples: Scan, null: str, floor: float) -> Floats:
    """Each scan against the resamples whose best shape is of the same stratum."""
    # The resamples have no memory, so they show what fitting a shape does to its estimate.
    rise, error = _rise(data, floor)
    memory = rise / _rise(resamples, floor)[0] - 1 - error
    ours = statistic(data, null, floor, float(np.clip(memory, 0, _MOST_MEMORY)))
    theirs, p = statistic(resamples, null, floor), np.ones(len(ours))
    shares = _SHARES / _SHARES[np.unique(resamples.stratum)].sum()
    for stratum, share in enumerate(shares):
        own, alike = data.stratum == stratum, theirs[resamples.stratum == stratum]
        p[own] = _reaching(ours[own], np.sort(alike if len(alike) > 4 else theirs))
        p[own] /= share * len(theirs)
    return np.where(ours > 0, p, 1).clip(1e-300, 1)


def statistic(scans: Scan, null: str, floor: float, memory: float = 0) -> Floats:
    """The gain over that expected, on a scale on which its null tail is nearly exponential."""
    if null == UNITS:
        ratio = scans.gain / (scans.spread + 1e-9)
    else:
        usual = np.interp(scans.amount, *_usual_scatter(scans))
        freedom, r, length = scans.steps + _BORROWED, memory, scans.length
        variance = ((scans.steps * scans.scatter + _BORROWED * usual) / freedom).clip(min=floor)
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


def _rise(scans: Scan, floor: float) -> tuple[float, float]:
    """Steps of two columns over steps of one, which is 1 plus the autocorrelation; its error."""
    both = (scans.scatter > floor / 10) & (scans.wider > floor / 10)
    if not both.any():
        return 1, np.inf
    return float(np.median(scans.wider[both] / scans.scatter[both])), both.sum() ** -0.5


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

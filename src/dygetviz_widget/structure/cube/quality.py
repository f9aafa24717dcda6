"""Stress, movement and crowding, as Simonetto, Archambault and Kobourov measure them."""

import numpy as np
import pandas as pd

from ...base import track
from .intervals import ROUNDING
from .lines import DELTA, Floats, Ints, Lines, Ties

_SCALES = np.array([1.1**i for i in range(-20, 21)])
_BETWEEN_SLICES = 10
_CROWDING_INSTANTS = 600
_CROWDING_DISTANCE = 1.0
_PAIRS_AT_ONCE = 1 << 21


def score(lines: Lines, ties: Ties, slices: Floats, progress: bool) -> pd.Series:
    """The scores of any layout, of which `slices` gives the first, the last and the number."""
    count, step = len(slices), _BETWEEN_SLICES + 1
    on, off = (
        _moments(lines, ties, np.linspace(slices.min(), slices.max(), size), progress)
        for size in (count, step * count - _BETWEEN_SLICES)
    )
    scale = 1.0 if np.isnan(on).any() else _SCALES[np.argmin(_stress(on, _SCALES))]
    scores = {
        "stress_on": _stress(on, scale),
        "stress_off": _stress(off, scale),
        "movement": lines.movement() / scale,
        "crowding": crowding(lines, _CROWDING_DISTANCE * scale),
    }
    return pd.Series(scores, dtype=float, name="quality")


def crowding(lines: Lines, distance: float) -> int:
    """How often two nodes that are both present newly come within `distance`."""
    from scipy.spatial import KDTree

    starts, ends = lines.lives.T
    instants = np.linspace(starts.min(), ends.max(), _CROWDING_INSTANTS)
    count, before = 0, np.empty(0, dtype=np.int64)
    for batch in np.array_split(instants, lines.node_count // 2000 + 1):
        when, nodes = np.nonzero((starts <= batch[:, None]) & (batch[:, None] <= ends))
        places = lines.at(nodes, batch[when])
        bounds = np.searchsorted(when, np.arange(len(batch) + 1))
        for rows in map(slice, bounds, bounds[1:]):
            pairs = nodes[rows][KDTree(places[rows]).query_pairs(distance, output_type="ndarray")]
            close = pairs[:, 0] * lines.node_count + pairs[:, 1]
            count, before = count + int((~np.isin(close, before)).sum()), close
    return count


def _stress(moments: Floats, scale: Floats | float) -> Floats:
    return np.maximum(moments[0] - 2 * moments[1] / scale + moments[2] / scale**2, 0)


def _moments(lines: Lines, ties: Ties, instants: Floats, progress: bool) -> Floats:
    """Mean sums of 1, r and r² over connected pairs, where r = drawn / target distance."""
    starts = ties.starts + ROUNDING * np.ptp(lines.points[:, 2])
    sums = []
    for instant in track(instants, "Scoring", len(instants), progress):
        active = (starts < instant) & (instant <= ties.ends)
        if active.any():
            ends = np.stack([ties.sources[active], ties.targets[active]])
            nodes, local = np.unique(ends, return_inverse=True)
            places = lines.at(nodes, np.full(len(nodes), instant))
            sums.append(_sums(local.reshape(2, -1), places))
    return np.mean(sums, axis=0) if sums else np.full(3, np.nan)


def _sums(edges: Ints, places: Floats) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial.distance import cdist

    count, sums = len(places), np.zeros(3)
    matrix = csr_array((np.ones(edges.shape[1]), edges.astype(np.int32)), shape=(count, count))
    for rows in np.array_split(np.arange(count), count**2 // _PAIRS_AT_ONCE + 1):
        hops = dijkstra(matrix, directed=False, unweighted=True, indices=rows)
        connected = np.isfinite(hops) & (rows[:, None] < np.arange(count))
        ratios = cdist(places[rows], places)[connected] / (DELTA * hops[connected])
        sums += len(ratios), ratios.sum(), ratios @ ratios
    return sums

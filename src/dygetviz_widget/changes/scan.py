"""The search for the shape in time that best fits each series: the same for data and resamples."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .model.ties import Floats, Ints
from .series.panel import CELLS, NOISE, SNAPSHOTS, UNITS, Panel, Series, centred, divided

FEWEST_SNAPSHOTS = 4
"""Fewer cannot be put in an order that parts all neighbours, nor show their own scatter."""
# There are more stretches than cuts, so a stretch has to fit better to be chosen.
# A column may hold so many times the squared departure of any other.
_OUTLYING = 1.5
_STRETCH = 0.8


class Shapes(NamedTuple):
    """The patterns that are tried. A cut is a stretch that lasts to the end."""

    heights: Floats
    """By shape and column, from 0 to 1."""
    firsts: Ints
    stops: Ints
    lengths: Ints
    """The number of columns on the shorter side."""
    strata: Ints
    """0 for one column; 1 and 2 for a stretch and a cut of two; 3 and 4 for longer ones."""


class Scan(NamedTuple):
    """The best shape of each series, and what its test is made of."""

    rows: Ints
    """The series' position among the spans."""
    first: Ints
    stop: Ints
    """The snapshots at which the shape begins and ends; -1 if it lasts."""
    stratum: Ints
    length: Ints
    gain: Floats
    """The sum of squares that the shape explains."""
    spread: Floats
    """The gain that is expected if units are exchangeable."""
    scatter: Floats
    steps: Floats
    """The variance about the shape, from this many steps between successive columns."""
    wider: Floats
    """The same from steps of two columns. It is larger if departures last."""
    amount: Floats
    """The mean weight of a column."""


@cache
def shapes(count: int, spikes: bool) -> Shapes:
    """Every cut, inner stretches of all lengths on a grid that grows with them, and a trend."""
    # A first snapshot is often unlike the rest, so it is a state of its own only among few.
    found = [(first, count) for first in range(1 + (count > 5), count)]
    length = 1 if spikes else 2
    while length <= 0.7 * count:
        found += [(first, first + length) for first in range(1, count - length, 1 + length // 7)]
        length += 1 + length // 4
    firsts, stops = np.array([*found, (count // 2, count)]).T
    columns = np.arange(count)
    heights = ((firsts[:, None] <= columns) & (columns < stops[:, None])).astype(np.float32)
    heights[-1] = columns / (count - 1)
    lengths = np.minimum(stops - firsts, count - stops + firsts)
    strata = (lengths > 1) * (1 + 2 * (lengths > 2) + (stops == count))
    return Shapes(heights, firsts, stops, lengths, strata)


def scan(
    ties: Any, spans: Ints, series: Series, null: str | None = None, draws: int = 1, seed: int = 0
) -> Scan | None:
    """The scan of each span that can be tested; or of so many resamples of it under a null."""
    rng, parts = np.random.default_rng([seed, *spans[0]]), []
    for rows, whole in series.panels(ties, spans):
        panel = whole.binned().reduced()
        subjects, count, dim = panel.sums.shape
        if count < FEWEST_SNAPSHOTS and series.nulls != (UNITS,):
            continue
        tried = shapes(count, series.spikes)
        step = 8 * CELLS // (subjects * dim * len(tried.heights)) + 1
        batches = np.diff([*range(0, draws, step), draws]).tolist()
        for sums, weights in _resamples(panel, null, series.floor, batches, rng):
            parts.append(_best(rows, panel, sums, weights, tried, series.spikes))
    return joined(parts)


def joined(scans: Any) -> Scan | None:
    parts = [part for part in scans if part is not None]
    return Scan(*map(np.concatenate, zip(*parts, strict=True))) if parts else None


def _resamples(
    panel: Panel, null: str | None, floor: float, batches: list[int], rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    """Sums and weights, by subject and draw, for each of these numbers of draws."""
    (subjects, count, dim), weights = panel.sums.shape, panel.weights[:, None]
    if null == UNITS and panel.excess is not None and panel.loadings is not None:
        excess = panel.excess.reshape(subjects, -1, panel.block, count)
        loadings = panel.loadings.reshape(subjects, -1, panel.block, dim)
        parts = np.einsum("nubc,nubd->nucd", excess, loadings).reshape(subjects, -1, count * dim)
        for draws in batches:
            signs = rng.choice(np.array([-1, 1], np.float32), (subjects, draws, parts.shape[1]))
            yield (signs @ parts).reshape(subjects, draws, count, dim), weights
    elif null == SNAPSHOTS:
        for draws in batches:
            order = (
                np.arange(subjects)[:, None, None],
                rng.choice(_scrambles(count), (subjects, draws)),
            )
            yield panel.sums[order], panel.weights[order]
    elif null == NOISE:
        values, flat = (panel.sums / panel.weights[..., None])[:, None], np.zeros((1, 1, count))
        usual = np.median(_scatter(values, weights, flat, flat[..., :1], 1)[0])
        # Its scale is chosen so that the floor binds for it when it does for the data.
        variance = float(np.clip(4 * usual, floor, 4 * floor))
        for draws in batches:
            noise = rng.standard_normal((subjects, draws, count, dim), np.float32)
            yield noise * np.sqrt(weights * variance)[..., None], weights
    else:
        yield panel.sums[:, None], weights


@cache
def _scrambles(count: int) -> Ints:
    """Orders that part all neighbours and move both ends inwards, so that no change survives."""
    orders = np.random.default_rng(count).random((4096, count)).argsort(axis=1)
    parted = (np.abs(np.diff(orders)) > 1).all(axis=1)
    return orders[parted & (orders[:, [0, -1]] % (count - 1) > 0).all(axis=1)]


def damped(sums: Floats, weights: Floats) -> Floats:
    """The sums with the most outlying column cut down, so that one event proves nothing.

    The last column is spared, because a change that starts there may be going on.
    """
    sums = centred(sums, weights)
    sizes = divided(np.einsum("...cd,...cd->...c", sums, sums), weights)
    ceiling = np.partition(sizes, -2, axis=-1)[..., -2:-1]
    factors = np.sqrt(np.minimum(divided(_OUTLYING * ceiling, sizes), 1))
    np.put_along_axis(factors, np.count_nonzero(weights, axis=-1, keepdims=True) - 1, 1, -1)
    return centred(sums * factors[..., None], weights)


def _best(
    rows: Ints, panel: Panel, sums: Floats, weights: Floats, tried: Shapes, spikes: bool
) -> Scan:
    subjects, draws, count, _ = sums.shape
    weights = np.broadcast_to(weights, sums.shape[:3])
    sums = centred(sums, weights) if spikes or count < FEWEST_SNAPSHOTS else damped(sums, weights)
    totals = weights.sum(axis=2, keepdims=True)
    contrasts = np.tensordot(sums, tried.heights, (2, 1))
    means, squares = (np.tensordot(weights, h, (2, 1)) for h in (tried.heights, tried.heights**2))
    means /= totals
    variances = (squares - means**2 * totals).clip(min=1e-5 * totals)
    gains = np.einsum("nbdw,nbdw->nbw", contrasts, contrasts) / variances
    best = (gains * np.where(tried.stops < count, np.float32(_STRETCH), 1)).argmax(axis=2)
    subject, draw = np.ogrid[:subjects, :draws]
    at = subject, draw, best
    heights = tried.heights[best] - means[at][..., None]
    slopes = contrasts[subject, draw, :, best] / variances[at][..., None]
    values = sums / weights[..., None]
    scatter, steps = _scatter(values, weights, heights, slopes, 1)
    ends = np.column_stack([panel.times, np.full(subjects, -1)])
    parts = (
        rows[:, None],
        ends[subject, tried.firsts[best]],
        ends[subject, tried.stops[best]],
        tried.strata[best],
        tried.lengths[best],
        gains[at],
        _spread(panel, heights, variances[at]),
        scatter,
        steps,
        _scatter(values, weights, heights, slopes, 2)[0],
        totals[..., 0] / count,
    )
    return Scan(*(np.broadcast_to(part, best.shape).ravel() for part in parts))


def _scatter(
    values: Floats, weights: Floats, heights: Floats, slopes: Floats, lag: int
) -> tuple[Floats, Ints]:
    """The variance about the shape, from differences at a lag that span no edge; their number."""
    rises, moves = (v[:, :, lag:] - v[:, :, :-lag] for v in (heights, values))
    # Two equal columns, as while a node is absent, say nothing about its scatter.
    counted = (np.abs(rises) < 0.999) & (np.einsum("nbcd,nbcd->nbc", moves, moves) > 1e-10)
    moves -= rises[..., None] * slopes[:, :, None]
    squares = np.einsum("nbcd,nbcd->nbc", moves, moves) * counted
    squares /= 1 / weights[..., lag:] + 1 / weights[..., :-lag]
    return squares.sum(axis=2) / counted.sum(axis=2).clip(min=1), counted.sum(axis=2)


def _spread(panel: Panel, heights: Floats, variances: Floats) -> Floats:
    """The geometric mean of the gains that the units' own timelines predict, and their cells.

    The first alone would bound the statistic by the number of units. The second alone would take
    the ties of one partner to be independent.
    """
    if panel.excess is None or panel.loadings is None:
        return np.ones(1)
    excess, lengths = panel.excess, np.einsum("nud,nud->nu", panel.loadings, panel.loadings)
    own = (lengths[:, None] @ np.square(excess @ heights.mT))[:, 0] / variances
    cells = (lengths[:, None] @ np.square(excess)).sum(axis=(1, 2))
    totals = panel.weights.sum(axis=1)
    free = totals - np.square(panel.weights).sum(axis=1) / totals
    return np.sqrt(own * divided(cells, free)[:, None])

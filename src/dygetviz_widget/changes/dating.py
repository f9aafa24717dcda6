"""When a change happened, between which snapshots, how gradually, and how large it is."""

from typing import Any

import numpy as np

from .model.ties import Floats, Ints
from .scan import FEWEST_SNAPSHOTS, damped
from .series.panel import CELLS, Panel, Series, centred, divided

# The dates whose log-likelihood is this close to the best hold the true one nine times in ten
# (Siegmund 1988). A ramp has to beat the best step by as much.
_PLAUSIBLE = 3
_CANDIDATES, _RAMPS, _FEWEST_FOR_RAMP = 200, 5, 8
# A jump that explains less than this share of what the ramp does is part of the ramp.
_JUMP = 0.02


def progress(times: Any, time: Any, width: Any) -> Floats:
    """How much of a change is done at each time, from 0 to 1."""
    return ((times - time + 0.5) / np.maximum(width, 1) + 0.5).clip(0, 1)


def dates(ties: Any, spans: Ints, series: Series) -> Ints:
    """For rows of subject, start, stop, the edges of its shape and a label: each edge dated.

    Each row has the label, the time, the earliest and the latest time, and the width.
    """
    found = [np.empty((0, 5), np.intp)]
    for rows, panel in series.panels(ties, spans[:, :3]):
        (times, weights, _, *_), sums = panel, _sums(panel.reduced(), series)
        counts, first = np.count_nonzero(weights, axis=1), np.zeros(len(rows), np.intp)
        times = np.where(weights > 0, times, np.iinfo(np.int32).max)
        near, far = ((times < spans[rows, edge, None]).sum(axis=1) for edge in (3, 4))
        far = np.where(spans[rows, 4] < 0, counts, far)
        # The start of a stretch is dated with its end fixed, and then its end.
        for own, edges in ((near > 0, (first, near, far)), (far < counts, (near, far, counts))):
            cells = times.shape[1] * min(times.shape[1], _CANDIDATES) * (_RAMPS + 1)
            for part in np.array_split(np.flatnonzero(own), own.sum() * cells // CELLS + 1):
                if len(part):
                    where = (edge[part, None] for edge in edges)
                    near[part], *date = _date(times[part], weights[part], sums[part], *where)
                    found.append(np.column_stack([spans[rows[part], 5], *date]))
    return np.vstack(found)


def _sums(panel: Panel, series: Series) -> Floats:
    """As the scan saw them."""
    few = np.count_nonzero(panel.weights, axis=1) < FEWEST_SNAPSHOTS
    if series.spikes or few.all():
        return panel.sums
    return np.where(few[:, None, None], panel.sums, damped(panel.sums, panel.weights))


def _date(times: Ints, weights: Floats, sums: Floats, *edges: Ints) -> list[Ints]:
    """Between two columns, fit a step near a third, or a ramp if that fits clearly better.

    Gives the column, the time, the earliest and the latest time, and the width.
    """
    (first, near, stop), columns = edges, np.arange(times.shape[1])
    row, count = np.arange(len(times))[:, None], stop - first
    inside = (first <= columns) & (columns < stop)
    weights = (weights * inside).astype(np.float64)
    sums = centred(sums * inside[..., None], weights).astype(np.float64)
    direction = ((columns >= near)[:, None] @ sums)[:, 0]
    along = (sums @ direction[..., None])[..., 0]
    # If the scan saw a state in several snapshots, at least two of them stay on that side.
    low = np.maximum(np.minimum(first + 2, near), near - _CANDIDATES // 2)
    tried = np.minimum(low + columns[:_CANDIDATES], np.maximum(stop - 2, near))
    dated, since, until = times[row, tried], times[row, first], times[row, stop - 1]
    ramps = (3 * ((until - since + 1) / 3) ** np.linspace(0, 1, _RAMPS)).round()
    widths = np.column_stack([np.ones(len(row)), ramps])[..., None]
    heights = progress(times[:, None, None], dated[:, None, :, None], widths[..., None])

    def summed(shapes: Floats, values: Floats) -> Floats:
        return (shapes @ values[:, None, :, None])[..., 0]

    heights -= summed(heights, weights / weights.sum(axis=1, keepdims=True))[..., None]
    variances = summed(heights**2, weights)
    gains = divided(summed(heights, along).clip(min=0) ** 2, variances)
    # A ramp must fit within the span, or it would lead to a state that was never observed.
    room = np.minimum(dated - since, until + 1 - dated)[:, None]
    gains[:, 1:] *= (widths[:, 1:] <= 2 * room + 1) & (count[..., None] >= _FEWEST_FOR_RAMP)
    most, shape = gains.max(axis=(1, 2)), gains.max(axis=2).argmax(axis=1)
    left = (divided(along**2, weights).sum(axis=1) - most).clip(min=0)
    slack = 2 * _PLAUSIBLE * left / (count[:, 0] - 3).clip(min=1)
    ramp = heights[row[:, 0], shape, gains[row[:, 0], shape].argmax(axis=1)]
    shape *= (most - gains[:, 0].max(axis=1) > slack) & _is_smooth(
        ramp, heights[:, 0], weights, sums
    )

    gains, width = gains[row[:, 0], shape], widths[row[:, 0], shape, 0].astype(np.intp)
    likely = gains >= (gains.max(axis=1) - slack)[:, None]
    best = tried[row[:, 0], gains.argmax(axis=1)]
    time = times[row[:, 0], best]
    earliest = np.where(likely, times[row, tried - 1] + 1, until).min(axis=1)
    latest = np.where(likely, dated, 0).max(axis=1)
    earliest = np.minimum(earliest, time - width // 2).clip(min=since[:, 0] + 1)
    latest = np.maximum(latest, time + width // 2).clip(max=until[:, 0])
    return [best, time, earliest, latest, width * (shape > 0)]


def _is_smooth(ramp: Floats, steps: Floats, weights: Floats, sums: Floats) -> np.ndarray:
    """A jump on a slope also resembles a ramp, but then a step fits what the ramp leaves."""
    line = (weights * ramp)[..., None]
    variance, contrast = ramp[:, None] @ line, ramp[:, None] @ sums
    misses = sums - line * divided(contrast, variance)
    apart = (steps**2 @ weights[..., None] - divided((steps @ line) ** 2, variance))[..., 0]
    jump = divided(np.square(steps @ misses).sum(axis=2), apart).max(axis=1)
    pairs = divided(weights[:, 1:] * weights[:, :-1], weights[:, 1:] + weights[:, :-1])
    squares = np.square(np.diff(divided(misses, weights[..., None]), axis=1)).sum(axis=2) * pairs
    scatter = squares.sum(axis=1) / np.count_nonzero(pairs, axis=1).clip(min=1)
    explained = divided(np.square(contrast).sum(axis=2), variance[:, 0])[:, 0]
    return jump <= np.maximum(2 * _PLAUSIBLE * scatter, _JUMP * explained)


def shifts(ties: Any, spans: Ints, series: Series) -> list[tuple[int, Floats]]:
    """For rows of subject, start, stop, time, width and a label: the label, and the difference
    between the states after and before.

    Only units that could have been seen in both states count, so turnover does not dilute it.
    """
    found: list[tuple[int, Floats]] = []
    for rows, panel in series.panels(ties, spans[:, :3]):
        heights = progress(panel.times, spans[rows, 3:4], spans[rows, 4:5])[..., None]
        heights, sums = heights.astype(np.float32), _sums(panel, series)
        spread = panel.weights[:, None] if panel.expected is None else panel.expected
        totals = spread @ np.ones_like(heights)
        variances = (spread @ heights**2 - divided((spread @ heights) ** 2, totals)).sum(axis=1)
        change = (heights.mT @ sums)[:, 0] / variances.clip(min=1e-3 * totals.sum(axis=1))
        found += zip(spans[rows, 5].tolist(), change, strict=True)
    return found

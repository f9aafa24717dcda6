"""Surges and fades: lasting changes in how active a node is.

The null hypothesis is a constant rate relative to the rest of the network. Counts may be
overdispersed and autocorrelated. Both are estimated from the node itself and from other nodes that
are about as busy.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..kernels import Workers
from .evidence import LEVEL, any_of, q_values, running, stretches
from .ties import Floats, Ints, Ties

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_ROUNDS = 4
_CELLS = 1 << 21
# The weight of the prior from equally busy nodes, counted in snapshots of the node's own data.
_BORROWED = 8
# The lowest relative rate. It is above zero so that a stray tie to a node that has left is not
# impossible.
TRACE = 0.02


class Step(NamedTuple):
    time: int
    q: float
    rises: bool = False


class Activity(NamedTuple):
    steps: dict[int, list[Step]]
    """For each node whose rate changes, the first snapshot at each new rate."""
    rows: Ints
    """Each node's row of `rates`."""
    rates: Floats
    """By snapshot, the rate as a share of the node's highest. Row 0 is for the steady nodes."""
    first: Ints
    last: Ints
    """The snapshots between which each node may be around: a few of its gaps beyond its ties."""


def find_activity(ties: Ties, fdr: float, workers: Workers) -> Activity:
    """Split each node's history where its rate changes, then each part again."""
    filled = np.flatnonzero(ties.volume)
    if 0 < len(filled) < ties.snapshots:
        return _without_empty_snapshots(ties, filled, fdr, workers)
    series = _Series(ties)
    spans = np.column_stack(np.broadcast_arrays(series.testable, 0, ties.snapshots))
    steps: dict[int, list[Step]] = defaultdict(list)
    least, inflation = np.zeros(len(spans)), None
    for _ in range(_ROUNDS):
        if not len(spans):
            break
        p, starts, stops = series.test(spans, workers)
        q = q_values(p) if inflation is None else np.maximum(p * inflation, least)
        inflation = inflation or len(p) / max((q <= LEVEL).sum(), 1)
        parts = []
        for i in np.flatnonzero((q <= max(fdr, LEVEL)) & (p < 1)):
            node, first, end = spans[i].tolist()
            edges = sorted({first, int(starts[i]), int(stops[i]), end})
            steps[node] += [Step(time, float(q[i])) for time in edges[1:-1]]
            parts += [(node, *span, q[i]) for span in pairwise(edges) if q[i] <= LEVEL]
        table = np.array(parts).reshape(-1, 4)
        spans, least = table[:, :3].astype(int), table[:, 3]

    steps = {node: sorted(found) for node, found in steps.items()}
    changed = np.array(list(steps), dtype=np.intp)
    rows = np.zeros(ties.count, np.intp)
    rows[changed] = 1 + np.arange(len(changed))
    rates = np.ones((1 + len(changed), ties.snapshots), np.float32)
    for node, counts in zip(changed, series.counts[changed].toarray(), strict=True):
        steps[node] = series.dated(counts, steps[node])
        edges = [0, *(step.time for step in steps[node] if step.q <= LEVEL)]
        levels = np.add.reduceat(counts, edges) / np.add.reduceat(series.exposure + 1e-9, edges)
        rates[rows[node]] = (levels / levels.max()).repeat(np.diff([*edges, ties.snapshots]))
    return Activity(steps, rows, rates.clip(min=TRACE), *series.around)


def _without_empty_snapshots(ties: Ties, filled: Ints, fdr: float, workers: Workers) -> Activity:
    """Run the test on the non-empty snapshots alone, and map the result back.

    Dispersion is estimated from successive snapshots, and an empty one between two would hide it.
    """
    ranks = (np.cumsum(ties.volume > 0, dtype=np.int32) - 1).clip(min=0)
    closed = replace(ties, snapshots=len(filled), appearance_times=ranks[ties.appearance_times])
    found = find_activity(closed, fdr, workers)
    steps = {
        node: [step._replace(time=int(filled[step.time])) for step in own]
        for node, own in found.steps.items()
    }
    return Activity(
        steps, found.rows, found.rates[:, ranks], filled[found.first], filled[found.last]
    )


def shortest_stretch(snapshots: int) -> int:
    """The fewest snapshots that a rate must last to count as a change and not as a burst."""
    return min(max(snapshots // 4, 1), 3)


class _Series:
    """Each node's activity by snapshot, with the dispersion that is usual in this network."""

    def __init__(self, ties: Ties) -> None:
        self.counts = counts = ties.root_activity
        self.shortest = shortest_stretch(ties.snapshots)
        seen = np.diff(counts.indptr)
        self.testable = np.flatnonzero((seen >= self.shortest) & (ties.snapshots > 1))
        totals = counts.sum(axis=1).clip(min=1e-30)
        self.grain = ties.plain_activity.sum(axis=1, dtype=np.float64) / totals

        # The exposure is the activity per node that is present, so that the arrival of new nodes
        # does not make the others seem to fade.
        present = np.flatnonzero(seen)
        first = counts.indices[counts.indptr[present]]
        last = counts.indices[counts.indptr[present + 1] - 1]
        self.first, self.last = np.zeros((2, ties.count), np.intp)
        self.first[present], self.last[present] = first, last
        # A node counts as present for three of its usual gaps before its first tie and after its
        # last. Gaps are measured in the network's total activity and not in time, because any node
        # can go unseen in a quiet year.
        volume = counts.sum(axis=0, dtype=np.float64)
        elapsed = running(volume)
        margin = 3 * (elapsed[last + 1] - elapsed[first]) / seen[present]
        since = np.searchsorted(elapsed, elapsed[first] - margin)
        until = np.searchsorted(elapsed, elapsed[last + 1] + margin, "right") - 1
        self.around = np.zeros((2, ties.count), np.intp)
        self.around[:, present] = since, until - 1
        comings, goings = (np.bincount(edge, minlength=len(elapsed)) for edge in (since, until))
        self.exposure = volume / (comings - goings).cumsum()[:-1].clip(min=1)
        self.exposure /= self.exposure.mean() or 1
        self.levels, self.scatters = self._usual_scatter(np.flatnonzero(seen > 1))
        self.persistence: float | None = None

    def _usual_scatter(self, nodes: Ints) -> tuple[Floats, Floats]:
        """Typical activity levels, and the variance-to-mean ratio at each.

        The variance comes from differences between successive snapshots, so that a real change of
        rate inflates it very little.
        """
        levels, scatters, times = [], [], np.arange(len(self.exposure))
        for part in self._chunks(nodes[:: len(nodes) // 5000 + 1], len(times)):
            counts = self.counts[part].toarray()
            exposure = self.exposure * (
                (self.first[part, None] <= times) & (times <= self.last[part, None])
            )
            both = counts[:, 1:] + counts[:, :-1]
            share = exposure[:, 1:] / (exposure[:, 1:] + exposure[:, :-1]).clip(min=1e-30)
            expected = (both * share * (1 - share)).sum(axis=1).clip(min=1e-9)
            scatters.append(np.square(counts[:, 1:] - both * share).sum(axis=1) / expected)
            levels.append(counts.sum(axis=1) / exposure.sum(axis=1))
        if not len(nodes):
            return np.ones(1), np.ones(1)
        level, scatter = np.concatenate(levels), np.concatenate(scatters)
        bands = np.array_split(np.argsort(level), min(len(level) // 30 + 1, 12))
        return (
            np.array([np.median(level[band]) for band in bands]),
            np.array([np.quantile(scatter[band], 0.6) for band in bands]),
        )

    def dated(self, counts: Floats, steps: list[Step]) -> list[Step]:
        """Move each step to its maximum-likelihood snapshot.

        The search tried the ends of long stretches only on a coarse grid.
        """
        from scipy.special import xlogy

        sums, seen = running(counts.astype(np.float64)), running(self.exposure + 1e-9)
        edges, dated = [0, *(step.time for step in steps), len(counts)], []
        for i, step in enumerate(steps):
            first, near, end = edges[i : i + 3]
            slack = 1 + (end - first) // 8
            low = max(min(first + self.shortest, near), near - slack)
            times = np.arange(low, min(max(end - self.shortest, near), near + slack) + 1)
            before, after = sums[times] - sums[first], sums[end] - sums[times]
            old, new = before / (seen[times] - seen[first]), after / (seen[end] - seen[times])
            best = np.argmax(xlogy(before, old) + xlogy(after, new))
            edges[i + 1] = int(times[best])
            dated.append(Step(edges[i + 1], step.q, bool(new[best] > old[best])))
        return dated

    @staticmethod
    def _chunks(items: Ints, width: int) -> list[Ints]:
        return np.array_split(items, len(items) * width // _CELLS + 1)

    def test(self, spans: Ints, workers: Workers) -> tuple[Floats, Ints, Ints]:
        """For each node and span: a p-value, and the stretch that differs most from the rest."""
        from scipy.special import fdtrc

        parts = self._chunks(spans, 8 * len(self.exposure))
        tasks = ((self.counts[part[:, 0]], part, self.exposure, self.shortest) for part in parts)
        fits = workers.map(_fit, tasks)
        starts, stops, gain, level, mean, scatter, persistence, length = map(
            np.concatenate, zip(*fits, strict=True)
        )
        if self.persistence is None:
            weights = (length - 2).clip(min=0) * (gain > 0)
            self.persistence = float(weights @ persistence / (weights.sum() or 1))
        known = (length - 1).clip(min=0)

        def blended(own: Floats, usual: Floats | float) -> Floats:
            return (known * own + _BORROWED * usual) / (known + _BORROWED)

        usual = np.interp(level, self.levels, self.scatters)
        # Ties come in whole numbers, which puts a floor under the dispersion of a node that has
        # less than one tie per snapshot.
        least = (self.grain[spans[:, 0]] - mean).clip(min=0.02)
        runs = blended(persistence, self.persistence).clip(0, 0.8)
        variance = np.maximum(blended(scatter, usual), least) * (1 + runs) / (1 - runs)
        span = spans[:, 2] - spans[:, 1]
        cut = (starts == spans[:, 1]) | (stops == spans[:, 2])
        p = fdtrc(1, known + 3 * _BORROWED, gain / variance)
        tries = np.where(cut, 6 * np.log(span + 1), 6 * span)
        return np.where(gain > 0, any_of(p, tries), 1), starts, stops


def _fit(table: csr_array, spans: Ints, overall: Floats, shortest: int) -> tuple[np.ndarray, ...]:
    """The best two-level fit by Poisson deviance, and the dispersion about its higher level."""
    from scipy.special import xlogy

    times, rows = np.arange(len(overall)), np.arange(len(spans))
    first, end = spans[:, 1:2], spans[:, 2:3]
    within = (first <= times) & (times < end)
    exposure = overall * within
    counts = table.toarray() * within.astype(np.float64)
    if shortest > 1:
        # The busiest snapshot is capped at the second busiest, so that one burst cannot decide the
        # fit.
        top = counts.argmax(axis=1)
        usual = np.maximum(exposure, 1)
        ceiling = np.partition(counts / usual, -2, axis=1)[:, -2] * usual[rows, top]
        counts[rows, top] = np.minimum(counts[rows, top], ceiling)

    starts, stops = stretches(len(times))

    def sides(values: Floats) -> tuple[Floats, Floats]:
        sums = running(values, 1)
        inside = sums[:, stops] - sums[:, starts]
        return inside, (sums[:, -1:] - inside).clip(min=0)

    (count, rest), (seen, unseen) = sides(counts), sides(exposure)
    mean = (count + rest)[:, :1] / (seen + unseen)[:, :1].clip(min=1e-30)
    rate, other = count / seen.clip(min=1e-9), rest / unseen.clip(min=1e-9)
    gain = 2 * (xlogy(count, rate) + xlogy(rest, other) - xlogy(count + rest, mean))
    busy = np.where(rate > other, *sides((counts > 0).astype(np.float32)))
    quiet = np.where(rate > other, *sides((exposure > 0).astype(np.float32))[::-1])
    gain *= (busy >= shortest) & (quiet >= shortest)
    # There are more stretches with two change points than with one, so the former are penalised.
    best = np.where((starts > first) & (stops < end), 0.8 * gain, gain).argmax(axis=1)

    start, stop = (edge[best].clip(first[:, 0], end[:, 0]) for edge in (starts, stops))
    inside = (start[:, None] <= times) & (times < stop[:, None])
    high = within & (inside == (rate > other)[rows, best, None])
    level = np.maximum(rate, other)[rows, best]
    residuals = (counts - level[:, None] * exposure) * high
    squares = np.square(residuals).sum(axis=1)
    length = (high & (exposure > 0)).sum(axis=1)
    scatter = squares / (counts * high).sum(axis=1).clip(min=1e-9)
    scatter *= length / (length - 1).clip(min=1)
    lagged = (residuals[:, 1:] * residuals[:, :-1]).sum(axis=1) / squares.clip(min=1e-9)
    # Subtracting the fitted level biases the lag-1 autocorrelation down by about 1 / length.
    persistence = lagged + 1 / length.clip(min=1)
    return start, stop, gain[rows, best], level, mean[:, 0], scatter, persistence, length

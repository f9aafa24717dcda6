"""All changes in one series: scan each subject, split it where it changes, and scan the parts."""

from collections.abc import Callable, Iterable
from itertools import chain, groupby
from typing import Any, NamedTuple

import numpy as np

from .dating import dates, shifts
from .model.ties import Floats, Ints
from .scan import Scan, joined, scan
from .selection import LEVEL, Reference, q_values
from .series.panel import Series

DOUBTFUL = 0.5
"""A change of company with a smaller q than this is drawn in part."""
_DRAWS = 6000
_DEPTH, _FAINT = 5, 0.02
# After a move on to a third, equally distant group, the whole distance is left.
_BACK, _PASSING = 0.75, 0.4

Runner = Callable[..., Iterable[tuple[Ints, Any]]]
"""Calls `function(ties, spans[rows], series, *more)` for runs of rows, and gives those too."""


class Cut(NamedTuple):
    """One change in one subject's series."""

    subject: int
    time: int
    """The first snapshot of the new state, or the middle of a gradual change."""
    earliest: int
    latest: int
    width: int
    """How many snapshots it takes; 0 if it is sudden."""
    p: float
    q: float
    start: int = 0
    stop: int = 0
    """The subject's changes before and after, between which it is measured."""
    size: float = 0
    returns: bool = False
    """Whether it undoes the change before it."""


class Found(NamedTuple):
    cuts: list[Cut]
    """In order of subject and time."""
    p: Floats
    """By subject, for its whole history. NaN if it could not be tested."""


def here(function: Callable[..., Any], spans: Ints, *common: Any) -> list[tuple[Ints, Any]]:
    """The runner for a series that holds all its own data."""
    return [(np.arange(len(spans)), function(None, spans, *common))] if len(spans) else []


def whole(subjects: Ints, snapshots: int) -> Ints:
    return np.column_stack(np.broadcast_arrays(subjects, 0, snapshots))


def scanned(run: Runner, spans: Ints, series: Series, *resampling: Any) -> Scan | None:
    parts = run(scan, spans, series, *resampling)
    return joined(own._replace(rows=rows[own.rows]) for rows, own in parts if own is not None)


def calibrated(
    series: Series, run: Runner, spans: Ints, seed: int
) -> tuple[Scan | None, Callable[[Scan], Floats]]:
    """The scans of the spans, and what gives a scan its p-value: the largest under any null."""
    if (data := scanned(run, spans, series)) is None:
        return None, lambda scans: np.ones(len(scans.rows))
    tested = np.sort(data.rows)
    rows = tested[:: len(tested) // max(_DRAWS, len(tested) // 10) + 1]
    draws = -(-_DRAWS // len(rows))
    pools = {null: scanned(run, spans[rows], series, null, draws, seed) for null in series.nulls}

    def against(steady: np.ndarray) -> Callable[[Scan], Floats]:
        references = [
            Reference(data, Scan(*(v[steady[rows[pool.rows]]] for v in pool)), null, series.floor)
            for null, pool in pools.items()
            if pool is not None
        ]
        return lambda scans: np.max([own.p_values(scans) for own in references], axis=0)

    # The resamples of a subject that clearly changed scatter more than any under the null.
    steady = np.ones(len(spans), bool)
    q = q_values(against(steady)(data))
    steady[data.rows[(q <= LEVEL) & (q < np.median(q))]] = False
    return data, against(steady)


def search(
    series: Series, run: Runner, count: int, snapshots: int, seed: int, fdr: float = LEVEL
) -> Found:
    """The changes up to a q of about `fdr`. Only `LEVEL` steers the search, so no q depends on it."""
    spans, first_p = whole(np.arange(count), snapshots), np.full(count, np.nan)
    data, test = calibrated(series, run, spans, seed)
    if data is None:
        return Found([], first_p)
    tests: list[Floats] = []
    cuts: list[tuple[int, ...]] = []
    least, done = np.zeros(count), 0
    while data is not None:
        p = np.maximum(test(data), least[data.rows])
        if not tests:
            first_p[data.rows], q = p, q_values(p)
            clear = p[q <= LEVEL].max(initial=0)
            notable = p[(q <= fdr) | ((q <= DOUBTFUL) & (p <= _FAINT))].max(initial=0)
        tests.append(p)
        chosen = np.flatnonzero((p <= notable) & (p < 1))
        shapes = np.column_stack([spans[data.rows], data.first, data.stop, np.arange(len(p))])
        dated = sorted(
            row for _, part in run(dates, shapes[chosen], series) for row in part.tolist()
        )
        parts = []
        for i, own in groupby(dated, lambda date: date[0]):
            subject, start, stop = shapes[i, :3].tolist()
            edges = [start]
            for _, time, earliest, latest, width in own:
                cuts.append((done + i, subject, time, earliest, latest, width, p[i] <= clear))
                edges += [time - width // 2, time + width // 2]
            if p[i] <= clear and len(tests) < _DEPTH:
                parts += [
                    (subject, *part, p[i])
                    for part in zip(edges[::2], [*edges[1::2], stop], strict=True)
                ]
        table, done = np.array(parts).reshape(-1, 4), done + len(p)
        spans, least = table[:, :3].astype(np.intp), table[:, 3]
        data = scanned(run, spans, series)

    p = np.concatenate(tests)
    q = q_values(p)
    found = sorted((Cut(*own, float(p[i]), float(q[i])), i, sure) for i, *own, sure in cuts)
    return Found(_measured(series, run, found, snapshots), first_p)


def _measured(
    series: Series, run: Runner, found: list[tuple[Cut, int, int]], snapshots: int
) -> list[Cut]:
    """Each cut's size, between the neighbours that are clear or that came from the same test."""
    cuts = []
    for _, group in groupby(found, lambda item: item[0].subject):
        own = list(group)
        for cut, test, _ in own:
            times = [other.time for other, theirs, sure in own if sure or theirs == test]
            start = max((time for time in times if time < cut.time), default=0)
            stop = min((time for time in times if time > cut.time), default=snapshots)
            cuts.append(cut._replace(start=start, stop=stop))
    rows = [(c.subject, c.start, c.stop, c.time, c.width, i) for i, c in enumerate(cuts)]
    parts = run(shifts, np.array(rows, np.intp).reshape(-1, 6), series)
    changes = dict(chain.from_iterable(part for _, part in parts))
    firsts: dict[int, int] = {}
    for i, change in sorted(changes.items()):
        cut, size = cuts[i], float(np.linalg.norm(change))
        # The end of a stretch is a return if it is soon, and leads back to near the first state.
        last = firsts.setdefault(found[i][1], i)
        ends = last != i and cuts[last].time == cut.start
        soon = ends and cut.time - cut.start <= _PASSING * snapshots
        back = soon and np.linalg.norm(change + changes[last]) < _BACK * max(size, cuts[last].size)
        cuts[i] = cut._replace(size=size, returns=bool(back))
    return cuts

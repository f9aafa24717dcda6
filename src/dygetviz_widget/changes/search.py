"""All changes in one series: scan each subject, split it where it changes, and scan the parts."""

from collections.abc import Callable, Iterable
from itertools import chain, groupby
from typing import Any, NamedTuple

import numpy as np

from .dating import dates, shifts
from .model.ties import Floats, Ints
from .scan import Scan, joined, scan
from .selection import LEVEL, p_values, q_values
from .series.panel import Series

DOUBTFUL = 0.5
"""A change of company with a smaller q than this is drawn in part."""
_NOTABLE = 0.13
_DRAWS = 6000
_DEPTH, _FAINT = 5, 0.02
# After a move on to a third, equally distant group, the whole distance is left.
_BACK = 0.75
PASSING = 0.4
"""A state that ends is a passing one if it lasts for no more than this share of the history."""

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

    @property
    def is_notable(self) -> bool:
        """Whether its size is worth reporting even less two standard errors, which p implies."""
        return bool(self.size * (1 - 2 / np.sqrt(max(-2 * np.log(self.p), 4))) >= _NOTABLE)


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


def p_of(
    series: Series, run: Runner, spans: Ints, seed: int, draws: int = _DRAWS
) -> tuple[Scan, Floats] | None:
    """The scans of the spans that can be tested, and their p-values: the largest under any null."""
    if (data := scanned(run, spans, series)) is None:
        return None
    rows = np.sort(data.rows)[:: len(data.rows) // max(draws, len(data.rows) // 10) + 1]
    each = -(-draws // len(rows))
    pools = {null: scanned(run, spans[rows], series, null, each, seed) for null in series.nulls}

    def against(steady: np.ndarray) -> Floats:
        kept = {n: Scan(*(v[steady[rows[s.rows]]] for v in s)) for n, s in pools.items() if s}
        return np.max([p_values(data, kept[null], null, series.floor) for null in kept], axis=0)

    # The resamples of a subject that clearly changed scatter more than any under the null.
    steady = np.ones(len(spans), bool)
    q = q_values(against(steady))
    steady[data.rows[(q <= LEVEL) & (q < np.median(q))]] = False
    return data, against(steady)


def search(
    series: Series, run: Runner, count: int, snapshots: int, seed: int, fdr: float = LEVEL
) -> Found:
    """The changes up to a q of about `fdr`. Only `LEVEL` steers the search, so no q follows it."""
    spans, least = whole(np.arange(count), snapshots), np.zeros(count)
    first_p, every_p, cuts = np.full(count, np.nan), np.empty(0), list[tuple[Any, ...]]()
    for depth in range(_DEPTH):
        if not (result := p_of(series, run, spans, seed, _DRAWS // (1 + min(depth, 2)))):
            break
        # A change within a part is no surer than the change that made the part.
        data, p = result[0], np.maximum(result[1], least[result[0].rows])
        if not depth:
            first_p[data.rows], q = p, q_values(p)
            clear = p[q <= LEVEL].max(initial=0)
            notable = p[(q <= fdr) | ((q <= DOUBTFUL) & (p <= _FAINT))].max(initial=0)
        shapes = np.column_stack([spans[data.rows], data.first, data.stop, np.arange(len(p))])
        dated = (part.tolist() for _, part in run(dates, shapes[(p <= notable) & (p < 1)], series))
        parts = []
        for i, own in groupby(sorted(chain.from_iterable(dated)), lambda date: date[0]):
            subject, start, stop = shapes[i, :3].tolist()
            for _, time, earliest, latest, width in own:
                test = len(every_p) + i
                cuts.append((test, subject, time, earliest, latest, width, p[i] <= clear))
                parts.append((subject, start, time - width // 2, p[i]))
                start = time + width // 2
            parts.append((subject, start, stop, p[i]))
        table = np.reshape([part for part in parts if part[3] <= clear], (-1, 4))
        spans, least, every_p = table[:, :3].astype(np.intp), table[:, 3], np.r_[every_p, p]

    both = np.column_stack([every_p, q_values(every_p)])
    found = sorted((Cut(*own, *both[i].tolist()), i, sure) for i, *own, sure in cuts)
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
        soon = ends and cut.time - cut.start <= PASSING * snapshots
        back = soon and np.linalg.norm(change + changes[last]) < _BACK * max(size, cuts[last].size)
        cuts[i] = cut._replace(size=size, returns=bool(back))
    return cuts

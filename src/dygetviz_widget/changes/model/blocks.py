"""A graph's ties in blocks of nodes, so that no task has to hold them all.

The blocks depend on the graph alone, so results are the same with any executor.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...base import track
from ...graph import DynamicGraph
from ...graph.spans import ranges
from ...kernels import Workers
from .ties import BY_APPEARANCE, BY_ENTRY, BY_NODE, FLOW, SIGN, SIGNED_FLOW, Floats, Ints, Ties

T = TypeVar("T")

_ENTRIES = 1 << 20
_TASK_ENTRIES = 1 << 19


class _Events(NamedTuple):
    """The events of a range of nodes.

    Each is listed under whichever of its ends is in the range.
    """

    nodes: Ints
    partners: Ints
    first: Ints
    last: Ints
    weights: Floats
    sent: int
    """How many of them, from the first, have the node as their source."""


class Blocks:
    """All ties, for looking up single nodes, and a handle on each block, for passes over all."""

    def __init__(
        self, graph: DynamicGraph, workers: Workers, progress: bool = False, plain: bool = False
    ) -> None:
        self.workers, self.runs, self._progress = workers, _runs(graph), progress
        shape = len(graph.nodes), len(graph.times)
        events = zip(_events_by_run(graph, self.runs), self.runs, strict=True)
        first, channels = next(events), () if plain else _channels(graph)
        unit = workers.run(_median_tie, *first, shape)
        tasks: Iterable[Any] = ((*task, shape, unit, channels) for task in chain([first], events))
        many = progress and len(self.runs) > 4
        tasks = track(tasks, "Sorting ties", len(self.runs), many)
        if workers.keeps_data:
            self.handles = workers.keep(_block, tasks)
            self.ties = _joined(handle.result() for handle in self.handles)
        else:
            self.ties = _joined(workers.map(_block, tasks))
            self.handles = [self.ties.part(run) for run in self.runs]

    def map(self, function: Callable[..., T], *common: Any) -> Iterator[T]:
        """`function(block, *common)` for each block."""
        common = tuple(map(self.workers.share, common))
        return self.workers.map(function, ((handle, *common) for handle in self.handles))

    def run(
        self, function: Callable[..., T], spans: Ints, *common: Any
    ) -> Iterator[tuple[Ints, T]]:
        """`function(ties, spans[rows], *common)` for runs of rows, whose first column is a node."""
        common = tuple(map(self.workers.share, common))
        order = np.argsort(spans[:, 0], kind="stable")
        load = np.diff(self.ties.starts)[spans[order, 0]].cumsum() // _TASK_ENTRIES
        runs = [rows for rows in np.split(order, np.flatnonzero(np.diff(load)) + 1) if len(rows)]
        tasks = ((self.ties.part(np.unique(spans[r, 0])), spans[r], *common) for r in runs)
        results = self.workers.map(function, tasks)
        many = self._progress and len(runs) > 8
        return zip(runs, track(results, "Testing for changes", len(runs), many), strict=True)


def _channels(graph: DynamicGraph) -> tuple[str, ...]:
    """The traits of ties to use. In a two-mode graph, direction adds nothing to a node's side."""
    directed = graph.directed and graph._sides is None
    signed = graph._weights.min(initial=0) < 0
    return (FLOW,) * directed + (SIGN,) * bool(signed) + (SIGNED_FLOW,) * bool(directed and signed)


def _runs(graph: DynamicGraph) -> list[Ints]:
    """The nodes, in consecutive runs that have about equally many events."""
    # An even sample of the events is enough to balance them.
    step = len(graph._sources) // _ENTRIES + 1
    lengths = (graph._last[::step] - graph._first[::step] + 1).clip(min=0)
    ends = graph._sources[::step], graph._targets[::step]
    load = step * np.cumsum(sum(np.bincount(end, lengths, len(graph.nodes)) for end in ends))
    cuts = 1 + np.searchsorted(load, np.arange(_ENTRIES, load[-1] - _ENTRIES / 2, _ENTRIES))
    return [run for run in np.split(np.arange(len(load), dtype=np.int32), cuts) if len(run)]


def _events_by_run(graph: DynamicGraph, runs: list[Ints]) -> Iterator[_Events]:
    # Keys of one or two bytes are sorted in linear time.
    labels = np.arange(len(runs), dtype=np.min_scalar_type(len(runs)))
    run_of = labels.repeat([len(run) for run in runs])
    ends, sides = (graph._sources, graph._targets), []
    for end in ends:
        keys = run_of.take(end)
        order = np.argsort(keys, kind="stable").astype(np.min_scalar_type(len(keys)))
        sides.append(np.split(order, np.searchsorted(keys.take(order), labels[1:])))
    # Narrow columns are quicker to gather and to send.
    narrow = np.min_scalar_type(-len(graph.times) - 1)
    first, last = (column.astype(narrow) for column in (graph._first, graph._last))
    weights = graph._weights
    if weights.max(initial=0) < 128 and (weights == weights.clip(-128).astype(np.int8)).all():
        weights = weights.astype(np.int8)
    for sent, received in zip(*sides, strict=True):
        rows = np.r_[sent, received].astype(np.intp)
        sources, targets = (end.take(rows) for end in ends)
        split = len(sent)
        yield _Events(
            np.r_[sources[:split], targets[split:]],
            np.r_[targets[:split], sources[split:]],
            first.take(rows),
            last.take(rows),
            weights.take(rows),
            split,
        )


def _summed(
    events: _Events, own: Ints, shape: tuple[int, int], channels: tuple[str, ...]
) -> tuple[Ints, Floats, Floats]:
    """Each tie's node, partner and snapshot as one ascending number, its weight and its traits."""
    count, snapshots = shape
    nodes, partners, first, last, weights, sent = events
    first, weights = first.astype(np.int64), weights.astype(np.float64)
    lengths = (last - first + 1).clip(min=0) * ((nodes != partners) & (weights != 0))
    keys = ((nodes - own[0]).astype(np.int64) * count + partners) * snapshots + first
    keys = ranges(keys, keys + lengths)
    keys, order = _sorted(keys)
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))

    def by_tie(values: Floats) -> Floats:
        return np.add.reduceat(values.repeat(lengths)[order], firsts)

    totals, traits = by_tie(np.abs(weights)), np.empty((len(firsts), len(channels)), np.float32)
    for column, name in enumerate(channels):
        values = np.abs(weights) if name == FLOW else weights.copy()
        values[sent:] *= 1 if name == SIGN else -1
        traits[:, column] = by_tie(values) / totals
    return keys[firsts], totals, traits


def _sorted(keys: Ints) -> tuple[Ints, Ints]:
    """The sorted keys and their original positions.

    Packing both into one integer and sorting that is much faster than an argsort.
    """
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    both = np.sort(keys << bits | np.arange(len(keys)))
    return both >> bits, both & ((1 << bits) - 1)


def _median_tie(events: _Events, own: Ints, shape: tuple[int, int]) -> float:
    weights = _summed(events, own, shape, ())[1]
    return float(np.median(weights)) if len(weights) else 1


def _block(
    events: _Events, own: Ints, shape: tuple[int, int], unit: float, channels: tuple[str, ...]
) -> Ties:
    count, snapshots = shape
    keys, weights, traits = _summed(events, own, shape, channels)
    pairs = keys // snapshots
    rows = pairs // count
    times = (keys - pairs * snapshots).astype(np.int32)
    weights = (weights / unit).clip(1e-4, 1e12).astype(np.float32)

    strengths = np.log1p(weights)
    cells, slots = appearances(rows, times, len(own), snapshots)
    sums = [np.bincount(slots, v, len(cells)) for v in (strengths, np.sqrt(weights), weights)]
    activity, owners = sums[0].astype(np.float32), cells // snapshots
    appearance_starts = np.searchsorted(owners, np.arange(len(own) + 1))
    # Positive floats sort in the same order as their bit patterns, so one integer sort ranks the
    # appearances of every node.
    ranked = np.sort(owners << 32 | activity.view(np.int32)).astype(np.int32).view(np.float32)
    medians = ranked[(appearance_starts[owners] + appearance_starts[owners + 1]) // 2]
    return Ties(
        count=count,
        snapshots=snapshots,
        own=own,
        degrees=np.bincount(rows[np.diff(pairs, prepend=-1) != 0], minlength=len(own)),
        starts=np.searchsorted(rows, np.arange(len(own) + 1)),
        partners=(pairs - rows * count).astype(np.int32),
        times=times,
        weights=weights,
        company=strengths * np.sqrt(np.minimum(medians / activity, 1))[slots],
        channels=channels,
        traits=traits,
        appearance_starts=appearance_starts,
        appearance_times=(cells - owners * snapshots).astype(np.int32),
        appearance_sums=np.column_stack(sums).astype(np.float32),
    )


def appearances(rows: Ints, times: Ints, count: int, snapshots: int) -> tuple[Ints, Ints]:
    """The distinct values of `row * snapshots + time`, and each entry's position among them."""
    cells = rows.astype(np.int64) * snapshots + times
    if count * snapshots > 8 * len(cells):
        return np.unique(cells, return_inverse=True)
    seen = np.zeros(count * snapshots, bool)
    seen[cells] = True
    return np.flatnonzero(seen), (seen.cumsum() - 1)[cells]


def _joined(blocks: Iterator[Ties]) -> Ties:
    """The blocks end to end. Columns grow in place, so that memory holds each block only once."""
    first = next(blocks)
    names, indexes = (*BY_NODE, *BY_ENTRY, *BY_APPEARANCE), ("starts", "appearance_starts")
    columns = {name: getattr(first, name).copy() for name in (*names, *indexes)}
    for block in blocks:
        for name, column in columns.items():
            more = getattr(block, name)
            more, end = more[1:] + column[-1] if name in indexes else more, len(column)
            column.resize((end + len(more), *more.shape[1:]), refcheck=False)
            column[end:] = more
    return replace(first, **columns)

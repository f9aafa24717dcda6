"""A cube, or flat trajectories, as lines through a time that runs from 0 to 1."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base import counted
from ...graph.shown_times import shown_times
from ...projection import Trajectories
from .lines import Floats, Ints, Lines, Ties, merged
from .result import SpaceTimeCube

# Trajectories beyond these sizes are sampled, and the note says so.
_MOST_BENDS, _MOST_EDGES = 200_000, 200_000
# A gap that is in no snapshot is shown within this distance of the point halfway between two
# timeline positions.
_GAP = 0.1


class Drawing(NamedTuple):
    """What is drawn, with time running from 0 to 1."""

    lines: Lines
    nodes: Ints
    """Whose each line is, as a position in the result's nodes."""
    ties: Ties
    """Between lines."""
    positions: Floats
    moments: Floats
    """The shared time, a fractional snapshot position, runs through `moments` at `positions`."""
    ticks: Floats
    """Where each snapshot's label belongs."""
    clock: dict[str, Any] | None = None
    """How to spell a moment; None for the label of the nearest snapshot."""
    note: str = ""

    def moment(self, position: float) -> float:
        return float(np.interp(position, self.positions, self.moments))


def drawing_of(result: SpaceTimeCube | Trajectories) -> Drawing:
    return _of_cube(result) if isinstance(result, SpaceTimeCube) else _of_paths(result)


def _of_cube(cube: SpaceTimeCube) -> Drawing:
    graph, clock, (offsets, points), ties = cube.graph, cube._clock, cube._lines, cube._ties
    first, span = points[:, 2].min(), np.ptp(points[:, 2])

    def share(times: Floats) -> Floats:
        return (times - first) / span

    starts = share(clock.read(graph.times, "times"))
    ends = None if graph._time_ends is None else share(clock.read(graph._time_ends, "times"))
    extent = None if clock.names is not None else clock.write(first + np.r_[0, span])
    spelling = None if extent is None else _spelling(extent, graph.times)
    return Drawing(
        Lines(offsets, np.column_stack([points[:, :2], share(points[:, 2])])),
        np.arange(len(cube.nodes)),
        ties._replace(starts=share(ties.starts), ends=share(ties.ends)),
        *_knots(starts, ends),
        ticks=starts,
        clock=spelling,
    )


def _knots(starts: Floats, ends: Floats | None) -> tuple[Floats, Floats]:
    """Timeline positions, and the moments from 0 to 1 that they stand for.

    A snapshot of one instant is at its own position. The window of snapshot i covers the positions
    that round to i, so the timeline's label always names the window that the cut is in.
    """
    steps = np.arange(len(starts), dtype=float)
    if len(starts) == 1:
        return steps, np.array([0.5])
    if ends is None:
        positions, moments = steps[1:-1], starts[1:-1]
    else:
        ends = np.minimum(ends[:-1], starts[1:])
        gaps = _GAP * (ends < starts[1:])
        positions = np.column_stack([steps[1:] - 0.5 - gaps, steps[1:] - 0.5 + gaps]).ravel()
        moments = np.column_stack([ends, starts[1:]]).ravel()
    return np.r_[0, positions, steps[-1]], np.r_[0, moments.clip(0, 1), 1]


def _spelling(ends: pd.Index, times: pd.Index) -> dict[str, Any]:
    """The first and last time; for dates in milliseconds, with the zone to show them in."""
    shown, zone = shown_times(times), None
    if isinstance(ends, pd.DatetimeIndex):
        zone = getattr(ends.tz, "key", None) or getattr(ends.tz, "zone", None)
        zone = None if shown.from_zero else zone
        first, last = (ends if zone else ends.tz_localize(None)).as_unit("us").asi8 / 1000
    elif shown.seconds is not None:
        first, last = ends.to_numpy(float) * 1000 * shown.seconds[-1] / times[-1]
    else:
        return {"first": float(ends[0]), "last": float(ends[1]), "zone": None}
    return {"first": first, "last": last, "zone": zone or "UTC", "fromZero": shown.from_zero}


def _of_paths(paths: Trajectories) -> Drawing:
    """A line for each run of snapshots that a node is in, reaching half a step beyond them."""
    count, last = len(paths.times), max(len(paths.times) - 1, 1)
    step = len(paths._members) // _MOST_BENDS + 1
    shown = np.unique(paths._members)[::step]
    rows = np.flatnonzero(np.isin(paths._members, shown))
    rows = rows[np.argsort(paths._members[rows], kind="stable")]
    members, snapshots = paths._members[rows].astype(np.int64), paths._row_times()[rows]
    cells = members * (count + 1) + snapshots
    opens = np.diff(cells, prepend=-2) != 1
    closes = np.roll(opens, -1)
    copies = np.repeat(np.arange(len(rows)), 1 + opens + closes)
    offsets = np.r_[np.searchsorted(copies, np.flatnonzero(opens)), len(copies)]
    times = snapshots[copies].astype(float)
    times[offsets[:-1]] -= 0.5
    times[offsets[1:] - 1] += 0.5
    ticks = np.arange(count) / last if count > 1 else np.array([0.5])
    points = np.column_stack([paths._values[rows[copies]], (times / last + ticks[0]).clip(0, 1)])

    pairs, when, thinned = _edges(paths, cells, count)
    pairs = np.sort((np.cumsum(opens) - 1)[pairs], axis=0)
    keys, *spans = merged(pairs[0] * len(rows) + pairs[1], when - 0.5, when + 0.5)
    ties = Ties(*np.divmod(keys, len(rows)), *((s / last + ticks[0]).clip(0, 1) for s in spans))
    notes = [f"A sample of {counted(len(shown), 'node')}."] * (step > 1)
    notes += ["Only the heaviest edges."] * thinned
    positions = np.arange(count, dtype=float)
    lines = Lines(offsets, points)
    return Drawing(lines, members[opens], ties, positions, ticks, ticks, note=" ".join(notes))


def _edges(paths: Trajectories, cells: Ints, count: int) -> tuple[Ints, Floats, bool]:
    """Each edge's two places in `cells`, its snapshot, and whether any edges were left out."""
    graph, most = paths.embeddings.graph, max(_MOST_EDGES // count, 1)
    parts, thinned = [np.empty((2, 0), dtype=np.int64)], False
    if graph is not None:
        own = paths.nodes.get_indexer(graph.nodes)
        for i, snapshot in enumerate(graph.times.get_indexer(paths.times)):
            if snapshot < 0:
                continue
            sources, targets, weights = graph._summed(snapshot)
            wanted = own[np.stack([sources, targets])] * (count + 1) + i
            found = np.searchsorted(cells, wanted).clip(max=len(cells) - 1)
            drawn = (cells[found] == wanted).all(axis=0) & (sources != targets) & (weights != 0)
            heaviest = np.argsort(-np.abs(weights[drawn]), kind="stable")
            parts.append(found[:, drawn][:, heaviest[:most]])
            thinned |= len(heaviest) > most
    pairs = np.concatenate(parts, axis=1)
    return pairs, (cells[pairs[0]] % (count + 1)).astype(float), thinned

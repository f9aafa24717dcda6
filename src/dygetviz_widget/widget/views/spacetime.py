"""Nodes as lines through a cube whose height is time, beside the cut at the current time."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base import counted
from ...embedding import Embeddings
from ...graph.shown_times import shown_times
from ...projection import Trajectories
from ...structure.cube import SpaceTimeCube, spacetime
from ...structure.cube.lines import Floats, Ints, Lines, Ties, merged
from ..paths import Bounds
from ..scene import Scene
from ..view import Look, Recipe, View
from .trajectories import TrajectoryView

# Trajectories beyond these sizes are sampled, and the view says so.
_MOST_BENDS, _MOST_EDGES = 200_000, 200_000
_MOST_STILL_LINES, _MOST_STILL_EDGES = 200, 2000
# Time that is in no snapshot passes within this much of a position, each side of half way.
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


class SpaceTimeView(View[SpaceTimeCube | Trajectories]):
    name = "spacetime"
    result_type = SpaceTimeCube
    title = "Space-time cube"
    takes_embeddings = True

    @classmethod
    def can_show(cls, thing: object) -> bool:
        return cls.shows(thing) or (isinstance(thing, Trajectories) and thing.dim == 2)

    @classmethod
    def compute(cls, source: Any, recipe: Recipe) -> SpaceTimeCube | Trajectories:
        if isinstance(source, Embeddings):
            return TrajectoryView.compute(source, recipe)
        return spacetime(source, seed=recipe.seed, progress=recipe.progress)

    @cached_property
    def drawing(self) -> Drawing:
        result = self.result
        return _of_cube(result) if isinstance(result, SpaceTimeCube) else _of_paths(result)

    def payload(self, scene: Scene) -> dict[str, Any]:
        """`Data` in `js/src/views/spacetime/model.ts`."""
        drawing = self.drawing
        (offsets, points), ties = drawing.lines, drawing.ties
        bounds = Bounds.around(points[:, :2])
        return {
            "reach": bounds.reach,
            "nodes": scene.positions(self.result.nodes)[drawing.nodes],
            "offsets": offsets,
            "places": bounds.quantize(points[:, :2]),
            "times": points[:, 2].astype(np.float32),
            "sources": ties.sources,
            "targets": ties.targets,
            "starts": ties.starts.astype(np.float32),
            "ends": ties.ends.astype(np.float32),
            "positions": drawing.positions,
            "moments": drawing.moments.astype(np.float32),
            "ticks": drawing.ticks.astype(np.float32),
            "clock": drawing.clock,
            "note": drawing.note,
        }

    def still(self, scene: Scene, axes: Any, look: Look) -> None:
        from matplotlib.collections import LineCollection

        from ...figures.keys import add_color_key, colors_of

        lines, nodes, ties = self.drawing[:3]
        now, bounds = self.drawing.moment(look.snapshot), Bounds.around(lines.points[:, :2])

        def slanted(places: Floats, times: Any) -> Floats:
            x, y = places.T
            return np.column_stack([x + 0.4 * y, 0.25 * y + 2 * times])

        rows = scene.positions(self.result.nodes)[nodes]
        colors = colors_of(look.color, rows, look.snapshot)
        bends = slanted(bounds.normalize(lines.points[:, :2]), lines.points[:, 2])
        chosen = np.isin(rows, look.selected + look.highlighted)
        drawn = np.r_[_spaced(np.flatnonzero(~chosen)), _spaced(np.flatnonzero(chosen))]
        paths = [bends[lines.offsets[i] : lines.offsets[i + 1]] for i in drawn]
        widths = np.where(chosen[drawn], 2, 0.5)
        axes.add_collection(
            LineCollection(paths, colors=colors[drawn], linewidths=widths, alpha=0.6)
        )
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * bounds.reach
        axes.fill(*slanted(corners, now).T, color="0.5", alpha=0.15, linewidth=0)
        everyone = np.arange(len(rows))
        dots = slanted(bounds.normalize(lines.at(everyone, np.full(len(rows), now))), now)
        pairs = np.column_stack(ties[:2])[_holds(ties.starts, ties.ends, now)][:_MOST_STILL_EDGES]
        axes.add_collection(LineCollection(list(dots[pairs]), colors="0.3", linewidths=0.5))
        present = _holds(lines.lives[:, 0], lines.lives[:, 1], now)
        axes.scatter(*dots[present].T, s=10, c=colors[present], zorder=3)
        sampled = f", {len(drawn):,} of {len(rows):,} lines" if len(drawn) < len(rows) else ""
        axes.set_title(scene.shown_times.labels[look.snapshot] + sampled)
        axes.set_aspect("equal")
        axes.set_axis_off()
        if look.color is not None:
            add_color_key(axes, look.color)


def _holds(starts: Floats, ends: Floats, now: float) -> Any:
    return (starts <= now) & ((now < ends) | (ends == 1))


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
    """Snapshot positions, and the moments from 0 to 1 that they stand for.

    A snapshot of one instant is at its own position. A window takes the positions that round to
    it, so the timeline's label always names the window that the cut is in.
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


def _spaced(lines: Ints) -> Ints:
    """No more lines than a still picture can keep apart."""
    return lines[:: len(lines) // _MOST_STILL_LINES + 1]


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


VIEW = SpaceTimeView

"""Nodes as lines through a cube whose height is time, beside the cut at the current time."""

from functools import cached_property
from typing import Any

import numpy as np

from ...embedding import Embeddings
from ...projection import Trajectories
from ...structure.cube import SpaceTimeCube, spacetime
from ...structure.cube.drawing import Drawing, drawing_of
from ...structure.cube.lines import Floats, Ints
from ..paths import Bounds
from ..scene import Scene
from ..view import Recipe, StillState, View
from .trajectories import TrajectoryView

_MOST_STILL_LINES, _MOST_STILL_EDGES = 200, 2000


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
        return drawing_of(self.result)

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

    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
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


def _spaced(lines: Ints) -> Ints:
    """No more lines than a still picture can keep apart."""
    return lines[:: len(lines) // _MOST_STILL_LINES + 1]


VIEW = SpaceTimeView

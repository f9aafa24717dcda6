"""Labels and arrowheads that find their places each time the figure is drawn.

What collides depends on the figure's final size, limits and angle, which the user may still change.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import Stroke
from matplotlib.transforms import IdentityTransform
from numpy.typing import NDArray

from .keys import AS_TYPED

# All lengths are in points.
_SHORTEST_ARROW = 16
_GAPS, _FAR_GAPS = (4.5, 9.0), (18.0, 27.0, 36.0, 48.0)
_PADDING = 1.0
_SIDES = np.array([(1, 1), (1, 0), (0, 1), (-1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1)])
_MOST_OBSTACLES, _MOST_DOTS = 5000, 300


def paper_color(ax: Any) -> Any:
    """The colour behind the axes, for halos."""
    color = ax.figure.figure.get_facecolor()
    return color if color[3] else "white"


def _flat(ax: Any, points: NDArray[Any]) -> NDArray[Any]:
    """Points in the coordinates that `transData` takes."""
    if points.shape[1] == 2:
        return points
    from mpl_toolkits.mplot3d.proj3d import proj_transform

    return np.column_stack(proj_transform(*points.T, ax.get_proj())[:2])


class Arrows(Artist):
    """A head in the middle of each step of a path that is long enough to carry one."""

    def __init__(self, stops: NDArray[Any], color: Any) -> None:
        super().__init__()
        self.stops = stops
        self.heads = PolyCollection([], facecolors=[color], transform=IdentityTransform(), lw=0)
        self.set(zorder=4, in_layout=False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        unit = renderer.points_to_pixels(1)
        stops = ax.transData.transform(_flat(ax, self.stops)) @ [1, 1j]
        steps = np.diff(stops)
        long = np.abs(steps) > _SHORTEST_ARROW * unit
        middles, directions = (stops[:-1] + steps / 2)[long], steps[long] / np.abs(steps[long])
        head = unit * np.array([4.5, -3.5 + 3j, -1.8, -3.5 - 3j])
        corners = middles[:, None] + directions[:, None] * head
        self.heads.set_verts(list(np.stack([corners.real, corners.imag], axis=-1)))
        self.heads.set_figure(ax.figure)
        self.heads.set_clip_box(ax.bbox)
        self.heads.draw(renderer)


class _Label(NamedTuple):
    text: Any
    point: NDArray[Any]
    centered: bool
    far: bool
    series: int | None


class Labels(Artist):
    """Places texts beside their points, first come first served, and hides those with no room.

    Of the free sides of its point, each takes the one that covers least of `paths` and `dots`.
    """

    def __init__(self, paths: Sequence[NDArray[Any]]) -> None:
        super().__init__()
        self.paths = paths
        self.dots: NDArray[Any] = np.empty((0, 2))
        self.labels: list[_Label] = []
        self.set(zorder=5, in_layout=False)

    def add(
        self,
        text: str,
        point: NDArray[Any],
        *,
        centered: bool = False,
        far: bool = False,
        series: int | None = None,
        **style: Any,
    ) -> None:
        """Add a label. If there is no room beside its point, a `far` label tries further away.

        Labels of one `series` are not put at points that are too close to tell apart.
        """
        ax: Any = self.axes
        made = ax.annotate(
            text,
            point[:2],
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            zorder=6,
            in_layout=False,
            **AS_TYPED,
            **style,
        )
        self.labels.append(_Label(made, point, centered, far, series))

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        unit = renderer.points_to_pixels(1)
        obstacles = self._obstacles(unit)
        low, high = ax.bbox.get_points() / unit
        taken = np.empty((0, 2, 2))
        marked: dict[int | None, list[NDArray[Any]]] = {}
        for text, point, centered, far, series in self.labels:
            text.xy = tuple(_flat(ax, point[None])[0])
            text.set(position=(0, 0), visible=True, path_effects=[])
            at = ax.transData.transform(text.xy) / unit
            near = marked.setdefault(series, []) if series is not None else []
            half = text.get_window_extent(renderer).size / unit / 2 + _PADDING
            sides = _SIDES / np.linalg.norm(_SIDES, axis=1, keepdims=True)
            offsets = np.vstack([_SIDES * half + sides * gap for gap in _GAPS + _FAR_GAPS * far])
            offsets = np.vstack([(0, 0), offsets]) if centered else offsets
            centers = at + offsets
            apart = np.abs(centers[:, None] - taken[:, 0]) >= half + taken[:, 1]
            free = apart.any(axis=2).all(axis=1)
            free &= ((centers - half >= low) & (centers + half <= high)).all(axis=1)
            crowded = any(np.hypot(*(at - other)) < _SHORTEST_ARROW for other in near)
            if crowded or not free.any() or (at < low).any() or (at > high).any():
                text.set_visible(False)
                continue
            covered = (np.abs(centers[:, None] - obstacles) < half).all(axis=2).sum(axis=1)
            nearby = centered + len(_GAPS) * len(_SIDES)
            covered[nearby:] = len(obstacles) + 1
            best = np.where(free, covered, np.inf).argmin()
            text.set_position(offsets[best])
            taken = np.concatenate([taken, [(centers[best], half)]])
            near.append(at)
            # The halo is drawn here so that the text itself stays text in an SVG or PDF.
            text.set_path_effects([Stroke(linewidth=2.2, foreground=paper_color(ax), alpha=0.85)])
            text.draw(renderer)
            text.set_path_effects([])

    def _obstacles(self, unit: float) -> NDArray[Any]:
        """The dots, and points along every path, a few to a letter's width."""
        ax: Any = self.axes
        along = [ax.transData.transform(_flat(ax, self.dots[:_MOST_DOTS])) / unit]
        for path in self.paths:
            stops = ax.transData.transform(_flat(ax, path)) / unit
            for start, end in pairwise(stops):
                along.append(np.linspace(start, end, min(200, 2 + int(np.hypot(*end - start) / 3))))
        points = np.vstack(along)
        return points[:: 1 + len(points) // _MOST_OBSTACLES]

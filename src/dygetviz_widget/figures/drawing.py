"""Putting a `Picture` of trajectories on matplotlib axes."""

from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..base import InputError
from ..graph.shown_times import shown_times
from .keys import (
    AS_TYPED,
    add_color_key,
    add_size_key,
    add_support_key,
    areas_of,
    colors_of,
    shortened,
)
from .marks import Arrows, Labels, paper_color
from .palette import CATEGORICAL, MISSING
from .picture import Picture
from .support import fills_of, support_of

# Past this many, dots are stored as an image inside an SVG or PDF, which then still opens.
_MOST_VECTOR_DOTS = 20_000
_FEW_ENOUGH_TO_NAME = 45
# Consecutive positions within this share of the picture's width count as one stay, and share one
# time label.
_NEAR = 0.05
# The outline of a dot that rests on few ties, as a share of its width.
_OUTLINE = 0.12
_YAW, _PITCH = -0.5, 0.35


class CellFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        file = BytesIO()
        self.savefig(file, format="png", dpi=2 * self.dpi)
        return file.getvalue(), {"width": round(self.bbox.width)}


class _Path(NamedTuple):
    node: int
    snapshots: NDArray[np.intp]
    stops: NDArray[Any]
    color: Any


def prepared_axes(ax: Any, dim: int) -> Any:
    if ax is None:
        figure = CellFigure(figsize=(7, 5), layout="constrained")
        return figure.add_subplot(projection="3d" if dim == 3 else None)
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    if ax.name == "3d" and dim != 3:
        raise InputError("ax is 3D, but the layout is flat. Use flat axes, or project with dims=3.")
    return ax


def draw(ax: Any, paths: Any, picture: Picture) -> None:
    lens = _lens(ax, paths.dim)
    anchors = paths.anchors.to_numpy(dtype=float) @ lens
    traced = _traced(paths, picture, lens)
    labels = ax.add_artist(Labels([path.stops for path in traced]))
    for text, place in picture.annotations.items():
        labels.add(text, place @ lens, centered=True, fontstyle="italic", alpha=0.8)
    if picture.anchors:
        dots = anchors[_sample(len(anchors), picture.most_points)]
        area = _usual_area(len(dots)) * 0.6
        _scatter(ax, dots, s=area, color=MISSING, alpha=0.3, lw=0, zorder=1, gid="anchors")
    for path in traced:
        _draw_path(ax, path)
        if picture.names is not None:
            name = shortened(picture.names[picture.rows[path.node]])
            labels.add(
                name, path.stops[-1], far=True, color=_ink(path), size="small", weight="bold"
            )
    # The same limits at every time, so that panels side by side can be compared.
    everything = paths._values[_sample(len(paths._values), picture.most_points)] @ lens
    everything = np.vstack([anchors, everything, *(path.stops for path in traced)])
    near = _NEAR * np.ptp(everything, axis=0).max()
    _stamp(labels, traced, shown_times(paths.times).labels, picture.stamps, near)
    if picture.snapshot is not None:
        _draw_nodes(ax, labels, paths, picture, picture.snapshot, lens)
    _frame(ax, everything)


def _lens(ax: Any, dim: int) -> NDArray[np.float64]:
    """The matrix from the layout to the axes: a view from an angle if they lack a dimension."""
    if dim == 2 or ax.name == "3d":
        return np.eye(dim)
    (cy, cp), (sy, sp) = np.cos([_YAW, _PITCH]), np.sin([_YAW, _PITCH])
    return np.array([[cy, sp * sy], [0, cp], [sy, -sp * cy]])


def _sample(count: int, most: int | None) -> NDArray[np.intp]:
    """In a fixed random order, so that no group is drawn on top of all the others."""
    return np.random.default_rng(0).choice(count, min(count, most or count), replace=False)


def _usual_area(count: int) -> float:
    return float(np.clip(420 / np.sqrt(max(count, 1)), 1, 45))


def _scatter(ax: Any, points: NDArray[Any], **style: Any) -> None:
    if ax.name == "3d":
        style["depthshade"] = False
    ax.scatter(*points.T, rasterized=len(points) > _MOST_VECTOR_DOTS, **style)


def _draw_nodes(
    ax: Any, labels: Labels, paths: Any, picture: Picture, snapshot: int, lens: NDArray[Any]
) -> None:
    members, values = paths._snapshot(snapshot)
    drawn = _sample(len(members), picture.most_points)
    nodes, points = members[drawn], values[drawn] @ lens
    rows, usual = picture.rows[nodes], _usual_area(len(nodes))
    colors = colors_of(picture.color, rows, snapshot)
    pale = picture.pales_others and (picture.highlighted or len(picture.selected))
    colors[:, 3] = 0.4 if pale else 0.9
    colors[np.isin(nodes, picture.selected), 3] = 1
    if len(nodes):
        labels.dots = points
        areas = usual * areas_of(picture.size, rows, snapshot)
        style: dict[str, Any] = {"c": colors, "lw": 0}
        support = support_of(paths)
        fills = 1 if support is None else fills_of(support[paths._offsets[snapshot] + drawn])
        if np.any(fills < 1):
            insides = np.column_stack([colors[:, :3], colors[:, 3] * fills])
            outlines = (fills < 1) * _OUTLINE * np.sqrt(areas)
            style = {"c": insides, "edgecolors": colors, "linewidths": outlines}
            add_support_key(ax)
        _scatter(ax, points, s=areas, zorder=2, gid="nodes", **style)
    if picture.names is not None and len(members) <= _FEW_ENOUGH_TO_NAME:
        for node, row, point in zip(nodes, rows, points, strict=True):
            if node not in picture.highlighted:
                labels.add(shortened(picture.names[row]), point, size="x-small", alpha=0.65)
    shown = shown_times(paths.times)
    title = shortened(shown.prefix + shown.labels[snapshot])
    if len(nodes) < len(members):
        title += f" ({len(nodes):,} of {len(members):,} nodes)"
    ax.set_title(title, fontsize="medium", **AS_TYPED)
    if picture.color is not None:
        add_color_key(ax, picture.color)
    if picture.size is not None:
        add_size_key(ax, picture.size, usual)


def _traced(paths: Any, picture: Picture, lens: NDArray[Any]) -> list[_Path]:
    rows = np.flatnonzero(np.isin(paths._members, list(picture.highlighted)))
    traced = []
    for i, (node, color) in enumerate(picture.highlighted.items()):
        own = rows[paths._members[rows] == node]
        if len(own):
            snapshots = np.searchsorted(paths._offsets, own, side="right") - 1
            color = _path_color(picture, node, i) if color is None else color
            traced.append(_Path(node, snapshots, paths._values[own] @ lens, color))
    return traced


def _path_color(picture: Picture, node: int, turn: int) -> Any:
    """The node's own colour if colours have a meaning, and otherwise one for each path."""
    if picture.snapshot is None:
        return CATEGORICAL[turn % len(CATEGORICAL)]
    if picture.color is not None:
        return to_hex(colors_of(picture.color, picture.rows[[node]], picture.snapshot)[0])
    # Plain nodes are blue, like the first colour.
    return CATEGORICAL[1 + turn % (len(CATEGORICAL) - 1)]


def _draw_path(ax: Any, path: _Path) -> None:
    """Dotted where the node was away. It starts at a ring and ends at a large dot."""
    stops, style = path.stops, {"color": path.color, "zorder": 3}
    gaps = np.flatnonzero(np.diff(path.snapshots) > 1)
    broken = np.insert(stops, gaps + 1, np.nan, axis=0)
    ax.plot(*broken.T, "o-", lw=1.4, ms=3, mew=0, gid="path", **style)
    for gap in gaps:
        ax.plot(*stops[gap : gap + 2].T, ":", lw=1.1, gid="absence", **style)
    style["zorder"] = 4
    ax.plot(*stops[:1].T, "o", ms=5, mew=1.2, mfc=paper_color(ax), **style)
    ax.plot(*stops[-1:].T, "o", ms=7, mew=0.8, mec=paper_color(ax), **style)
    ax.add_artist(Arrows(stops, path.color))


def _stamp(labels: Labels, traced: list[_Path], times: list[str], most: int, near: float) -> None:
    """Say when each path was where: its first and last stay, then those at its longest steps."""
    ranked = []
    for series, path in enumerate(traced):
        starts = _stays(path, near)
        steps = np.linalg.norm(path.stops[starts[1:]] - path.stops[starts[1:] - 1], axis=1)
        weights = np.maximum(np.r_[np.inf, steps], np.r_[steps, np.inf])
        stays = np.column_stack([starts, np.r_[starts[1:], len(path.stops)] - 1])
        chosen = stays[np.argsort(-weights, kind="stable")[:most]].tolist()
        ranked += [(rank, series, *stay) for rank, stay in enumerate(chosen)]
    for _, series, first, last in sorted(ranked):
        path = traced[series]
        since, until = (shortened(times[path.snapshots[stop]]) for stop in (first, last))
        space = "\n" if len(since) > 5 else " "
        text = since if first == last else f"{since}{space}to {until}"
        point = path.stops[first : last + 1].mean(axis=0)
        labels.add(text, point, series=series, color=_ink(path), size="x-small", linespacing=1)


def _stays(path: _Path, near: float) -> NDArray[np.intp]:
    """The first stop of each stay: a run of positions within `near` of their own centre.

    Snapshots in which the node is absent do not end a stay.
    """
    starts = [0]
    for stop in range(1, len(path.stops)):
        away = np.linalg.norm(path.stops[stop] - path.stops[starts[-1] : stop].mean(axis=0))
        if away > near:
            starts.append(stop)
    return np.array(starts)


def _ink(path: _Path) -> tuple[float, ...]:
    """The path's colour, moved towards that of text so that pale ones can be read."""
    return tuple(
        0.7 * np.array(to_rgb(path.color)) + 0.3 * np.array(to_rgb(rcParams["text.color"]))
    )


def _frame(ax: Any, points: NDArray[Any]) -> None:
    """Equal scales and no ticks, since the coordinates have no unit."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.07 * ((high - low).max() or 1)
    low, high = low - margin, high + margin
    if ax.name == "3d":
        ax.computed_zorder = False
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
        ax.set_box_aspect(high - low)
        for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
            axis.set_ticks([])
            axis.line.set_color(MISSING)
        return
    ax.update_datalim([low, high])
    ax.margins(0)
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    shared = any(len(group.get_siblings(ax)) > 1 for group in groups)
    ax.set_aspect("equal", adjustable="box" if shared else "datalim")
    ax.set_axis_off()

"""A figure of trajectories for print. matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..base import InputError, check_choice, check_count, locate
from ..graph.names import with_latest
from ..graph.shown_times import snapshot_at
from .channels import (
    Channel,
    attribute_channels,
    by_node,
    channel,
    default_color,
    metric_channel,
    metric_names,
    node_names,
)
from .picture import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_trajectories(
    paths: Any,
    highlight: Any = None,
    *,
    time: Any = None,
    color: Any = None,
    size: Any = None,
    label: Any = None,
    annotations: Mapping[str, Any] | None = None,
    stamps: int = 5,
    anchors: bool = True,
    ax: Any = None,
) -> Figure:
    """A matplotlib figure: the nodes at one time among grey anchors, and some whole paths.

    The figure is not registered with pyplot. It shows as the value of a notebook cell, and its
    `savefig` writes PDF, SVG or PNG.

    Parameters
    ----------
    highlight
        Nodes whose whole path is drawn, with arrows and times; or a dict from node to colour.
    time
        The snapshot whose nodes are drawn, as one of `times`. By default it is the one with the
        most nodes, and the latest of those. False leaves only the anchors and the paths.
    color
        The name of a node attribute or of a metric ("activity", "degree", "weighted degree",
        "jaccard", "rbo"), a Series or dict by node, or a table of nodes by snapshots. By default
        it is the first attribute with few distinct values. False gives all nodes one colour.
    size
        Numbers for the dots' areas, in any of the forms that `color` takes.
    label
        An attribute, Series or dict with the name to show for each node. By default it is an
        attribute called name or label, or else the id. False shows no names.
    annotations
        Text to write in the picture: each key goes amid a list of nodes, or at a tuple (x, y).
    stamps
        The most time labels on one path. They go at its ends and its longest steps, where
        there is room. Snapshots spent in one place share a label.
    anchors
        Whether to draw the anchors.
    ax
        Axes to draw on. A three-dimensional layout on flat axes is seen from the angle that the
        explorer starts at.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that `ax` belongs to.

    Examples
    --------
    >>> paths = dv.project(dv.embed(dv.datasets.load("demo", snapshots=4)))
    >>> paths.plot(paths.nodes[:2], color="group").savefig("paths.pdf")
    """
    from .drawing import draw, prepared_axes

    attributes = attribute_channels(paths.embeddings.node_data, paths.embeddings.graph, paths.nodes)
    if color is None and time is not False:
        color = default_color(attributes)
    picture = Picture(
        snapshot=_snapshot(paths, time),
        color=_channel(paths, attributes, color, "color"),
        size=_channel(paths, attributes, size, "size"),
        names=_names(paths, label),
        rows=np.arange(len(paths.nodes)),
        highlighted=_highlighted(paths, highlight),
        annotations=annotation_places(paths, annotations),
        stamps=check_count("stamps", stamps, 0),
        anchors=anchors,
    )
    ax = prepared_axes(ax, paths.dim)
    draw(ax, paths, picture)
    # Twice, because the axes may belong to a subfigure.
    return ax.figure.figure


def annotation_places(paths: Any, annotations: Mapping[Any, Any] | None) -> dict[str, NDArray[Any]]:
    """Where each annotation goes: at a tuple of coordinates, or amid a list of nodes."""
    if not isinstance(annotations, Mapping | None):
        raise InputError('annotations must be a dict, such as {"text": [some nodes]}.')
    places = {}
    for text, where in (annotations or {}).items():
        name = f"annotations[{text!r}]"
        if isinstance(where, tuple):
            points = np.array([where])
            if points.shape != (1, paths.dim) or points.dtype.kind not in "iuf":
                raise InputError(f"{name} must be {paths.dim} coordinates, or a list of nodes.")
        else:
            points = paths._values[np.isin(paths._members, locate(paths.nodes, where, name))]
        if not len(points) or not np.isfinite(points).all():
            raise InputError(f"{name} is nowhere in the picture; give coordinates or nodes.")
        places[str(text)] = np.median(points, axis=0)
    return places


def _snapshot(paths: Any, time: Any) -> int | None:
    if time is False:
        return None
    if time is None:
        return len(paths.times) - 1 - int(np.diff(paths._offsets)[::-1].argmax())
    return snapshot_at(paths.times, time, "time")


def _channel(
    paths: Any, attributes: Mapping[str, Channel], value: Any, argument: str
) -> Channel | None:
    if value is None or value is False:
        return None
    embeddings = paths.embeddings
    if not isinstance(value, str):
        name = str(getattr(value, "name", None) or "")
        table = by_node(value, paths.nodes, paths.times, argument)
        found = channel(name, table, amounts=argument == "size")
    elif value in attributes:
        found = attributes[value]
    else:
        check_choice(argument, value, [*attributes, *metric_names(embeddings.graph, embeddings)])
        found = metric_channel(value, embeddings.graph, embeddings, paths.nodes)
    if argument == "size" and found.categories is not None and found.levels is None:
        raise InputError("size needs numbers. Show groups with color instead.")
    return found


def _names(paths: Any, label: Any) -> Sequence[Any] | None:
    if label is False:
        return None
    graph = paths.embeddings.graph
    node_data = with_latest(paths.embeddings.node_data, graph and graph.node_history)
    return node_names(label, node_data, paths.nodes)


def _highlighted(paths: Any, highlight: Any) -> dict[int, Any]:
    from matplotlib.colors import is_color_like

    if highlight is None:
        return {}
    nodes = locate(paths.nodes, highlight, "highlight").tolist()
    if not isinstance(highlight, Mapping):
        return dict.fromkeys(nodes)
    for node, color in highlight.items():
        if not is_color_like(color):
            raise InputError(f'highlight[{node!r}] must be a colour such as "red", not {color!r}.')
    return dict(zip(nodes, highlight.values(), strict=True))

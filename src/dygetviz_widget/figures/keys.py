"""Channels as matplotlib colours and areas, with their legend or colour bar."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba, to_rgba_array
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from .channels import Channel
from .palette import MISSING, PLAIN
from .support import GRADES

AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties under which "$x$" is three characters."""
_LONGEST_TEXT = 40


def shortened(value: object) -> str:
    """As one line of printable text, of a length that leaves room for the picture."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def colors_of(channel: Channel | None, rows: NDArray[np.intp], snapshot: int) -> NDArray[Any]:
    """RGBA for the nodes at `rows` of the channel, as the widget colours them."""
    if channel is None:
        return to_rgba_array(PLAIN).repeat(len(rows), axis=0)
    values = _values(channel, rows, snapshot)
    if channel.categories is None:
        return _ramp(channel)(_shares(channel, values))
    colors = to_rgba_array([*channel.colors, MISSING])
    return colors[np.where(values < len(channel.colors), values, -1)]


def areas_of(channel: Channel | None, rows: NDArray[np.intp], snapshot: int) -> NDArray[Any]:
    """Areas relative to the usual one, as the widget sizes them."""
    if channel is None:
        return np.ones(len(rows))
    values = _values(channel, rows, snapshot)
    if channel.levels is not None:
        values = np.array([*channel.levels, np.nan])[values]
    return _areas(channel, values)


def add_color_key(ax: Any, channel: Channel) -> None:
    """A legend or a colour bar, to the right of the axes."""
    if channel.categories is None:
        low, high = channel.domain
        scale = ScalarMappable(Normalize(low, high if high > low else low + 1), _ramp(channel))
        bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.03, 0.45, 0.025, 0.5)))
        bar.set_label(shortened(channel.name), fontsize="small", **AS_TYPED)
        bar.ax.tick_params(labelsize="small", length=2)
        bar.outline.set_visible(False)
        return
    entries = list(zip(channel.categories, channel.colors, strict=False))
    more = len(channel.categories) - len(channel.colors)
    grey = [f"{more} more"] * (more > 0) + [channel.missing] * bool((channel.values < 0).any())
    entries += [(", or ".join(grey), MISSING)] * bool(grey)
    title = f"{channel.name} (computed)" if channel.note else channel.name
    _legend(ax, title, [(text, color, 36.0) for text, color in entries], top=True)


def add_size_key(ax: Any, channel: Channel, usual_area: float) -> None:
    values = np.unique(channel.domain)
    if channel.usual is not None:
        values = np.unique([float(f"{channel.usual * times:.1g}") for times in (1, 10)])
    areas = usual_area * _areas(channel, values)
    entries = [(f"{value:.4g}", MISSING, area) for value, area in zip(values, areas, strict=True)]
    _legend(ax, channel.name, entries, top=False)


def add_support_key(ax: Any) -> None:
    """One line under the axes, since the other keys may fill their side."""
    dots = [
        Line2D([], [], ls="", marker="o", ms=5, mec=MISSING, mfc=to_rgba(MISSING, grade.fill))
        for grade in GRADES[::-1]
    ]
    texts = [f"{grade.text} ties" for grade in GRADES[::-1]]
    legend = Legend(
        ax,
        [Line2D([], [], ls=""), *dots],
        ["Placed by", *texts],
        loc="upper right",
        bbox_to_anchor=(1, 0),
        ncols=1 + len(dots),
        frameon=False,
        fontsize="x-small",
        borderaxespad=0,
        columnspacing=0.8,
        handlelength=1,
        handletextpad=0.3,
    )
    ax.add_artist(legend).set_clip_on(False)


def _legend(ax: Any, title: str, entries: list[tuple[str, str, float]], *, top: bool) -> None:
    dots = [
        Line2D([], [], linestyle="", marker="o", color=color, markersize=area**0.5, mew=0)
        for _, color, area in entries
    ]
    # The texts are set afterwards, since matplotlib skips any that starts with an underscore.
    legend = Legend(
        ax,
        dots,
        ["-"] * len(dots),
        loc="upper left" if top else "lower left",
        bbox_to_anchor=(1, int(top)),
        title=shortened(title),
        alignment="left",
        frameon=False,
        fontsize="small",
        title_fontproperties={"size": "small", "weight": "bold"},
        handletextpad=0.2,
        labelspacing=0.35,
    )
    legend.get_title().set(**AS_TYPED)
    for shown, (text, _, _) in zip(legend.get_texts(), entries, strict=True):
        shown.set(text=shortened(text), **AS_TYPED)
    if top:
        ax.legend_ = legend
    else:
        ax.add_artist(legend).set_clip_on(False)


def _values(channel: Channel, rows: NDArray[np.intp], snapshot: int) -> NDArray[Any]:
    return (channel.values[snapshot] if channel.changing else channel.values)[rows]


def _shares(channel: Channel, values: NDArray[Any]) -> NDArray[Any]:
    low, high = channel.domain
    return np.clip((values - low) / (high - low or 1), 0, 1)


def _areas(channel: Channel, values: NDArray[Any]) -> NDArray[Any]:
    if channel.usual is not None:
        return np.sqrt(values / channel.usual).clip(0.3, 7)
    return 0.25 + 4.75 * np.nan_to_num(_shares(channel, values))


def _ramp(channel: Channel) -> Any:
    return LinearSegmentedColormap.from_list("", channel.colors).with_extremes(bad=MISSING)

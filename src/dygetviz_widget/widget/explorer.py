"""The widget: a few traits that the browser and Python both set."""

from os import PathLike
from pathlib import Path
from time import sleep
from typing import Any

import anywidget
import numpy as np
import pandas as pd
import traitlets

from ..archive.atomic import destination
from ..base import InputError, check_count, check_number, counted
from . import export, still
from .answers import answer
from .bundle import bundled
from .codec import encode, encode_as_text
from .stage import Stage
from .stored import stored_answers
from .tour import tour_stops
from .view import StillState

_MOST_TIES = 100_000
_DRAWING_SECONDS = 0.15
_TRACED_MOVERS = 3
_EXPORTED = (
    *("title", "time", "playing", "n", "p", "color", "size"),
    *("_selected", "_highlighted", "_edges_shown", "_tour", "_scene"),
)


def check_title(title: Any) -> str | None:
    if not isinstance(title, str | None):
        raise InputError(f"title must be text, not {title!r}.")
    return title


class _Checked(traitlets.TraitType[Any, Any]):
    """Leaves all checking, of None too, to a validator that can say what is wrong."""


class _List(_Checked):
    def make_dynamic_default(self) -> list[Any]:
        return []


class Explorer(anywidget.AnyWidget):
    """Linked views of a changing network. Made by `dv.explore`.

    Every attribute below but `selection_metrics` is a trait: set it to change the picture,
    `observe` it, or tie it to another widget's with `ipywidgets.link`.

    Attributes
    ----------
    selection
        The brushed nodes, as a list of your own ids.
    selection_metrics
        Their Jaccard_n and RBO: a DataFrame with columns node, time, jaccard and rbo. It is up to
        date by the time your own observer of `selection`, `n` or `p` runs.
    time
        The position in the snapshots: 0 is the first, 1.5 half-way from the second to the third.
        `go_to` takes a label.
    playing
        Whether time is running.
    n, p
        The number of neighbours for Jaccard_n, and the persistence of RBO.
    color, size
        The name of an attribute or metric, or None.
    highlight
        Nodes whose whole path is drawn.
    title
        The text above the picture, or None.
    tour
        Your own steps, each `(time, nodes, caption)`. With none, the tour is of the main findings.
    """

    selection = _List()
    highlight = _List()
    tour = _List()
    title = _Checked(None).tag(sync=True)
    time = _Checked(0.0).tag(sync=True)
    playing = traitlets.Bool(False).tag(sync=True)
    n = _Checked(10).tag(sync=True)
    p = _Checked(0.9).tag(sync=True)
    color = traitlets.Any(None).tag(sync=True)
    size = traitlets.Any(None).tag(sync=True)

    # The browser knows nodes by position, since ids need not survive JSON.
    _selected: Any = traitlets.List().tag(sync=True)
    _highlighted: Any = traitlets.List().tag(sync=True)
    _tour: Any = traitlets.List().tag(sync=True)
    _edges_shown = traitlets.Bool(False).tag(sync=True)
    _scene: Any = traitlets.Dict().tag(sync=True)
    _answer = traitlets.Any(None).tag(sync=True)
    _metric_channels: Any = traitlets.List().tag(sync=True)
    _error = traitlets.Unicode().tag(sync=True)

    def __init__(self, stage: Stage, payload: dict[str, Any], **traits: Any) -> None:
        self._esm, self._css = bundled("widget.js"), bundled("widget.css")
        self._open_stage: Stage | None = stage
        self._table = stage.scores.brushed_table()
        # This runs before the comm opens, so that a bad value leaves no orphaned widget in the
        # notebook.
        for name, value in traits.items():
            setattr(self, name, value)
        super().__init__(_scene=payload)
        self.on_msg(self._reply)

    @property
    def selection_metrics(self) -> pd.DataFrame:
        return self._table.copy()

    def go_to(self, time: Any) -> None:
        """Pause at a snapshot, given by its label and not by its position.

        Parameters
        ----------
        time
            One of the graph's `times`, a label as the timeline shows it, or any moment within a
            snapshot's window.

        Examples
        --------
        >>> w = dv.explore(dv.datasets.load("demo"))
        >>> w.go_to("2024-06")
        """
        position = self._stage.scene.find_time(time, "time")
        with self.hold_sync():
            self.playing, self.time = False, position

    def save_html(
        self,
        path: str | PathLike[str],
        *,
        title: str | None = None,
        budget: float = 1,
        progress: bool = True,
    ) -> Path:
        """Write the widget, as it is now, as one page that needs no kernel and no network.

        Parameters
        ----------
        path
            The file to write. An older one is replaced only once the new one is whole.
        title
            The page's title, which is also drawn. By default it is the explorer's.
        budget
            How much to compute and store for brushing, as for `freeze`.
        progress
            Show a progress bar while measuring a large graph.

        Returns
        -------
        Path
            The file that was written.

        Examples
        --------
        >>> dv.explore(dv.datasets.load("demo")).save_html("demo.html", title="Who moved")
        """
        destination(path)  # A bad path is refused before the slow part.
        title = self.title if title is None else str(title)
        output = self._export(budget, progress, title=title, _fills_window=True)
        return export.write_page(output, path, title)

    def freeze(self, *, budget: float = 1, progress: bool = True) -> export.Frozen:
        """The widget as it is now, as a cell output that needs no kernel and no widget state.

        Parameters
        ----------
        budget
            How much to compute and store for brushing. 1 allows 10 MB and about ten seconds,
            and `math.inf` stores everything. A warning names what did not fit.
        progress
            Show a progress bar while measuring a large graph.

        Returns
        -------
        Frozen
            It shows as the value of a cell. Its `html` is a fragment for a page of your own.

        Examples
        --------
        >>> dv.explore(dv.datasets.load("demo")).freeze()
        """
        return self._export(budget, progress)

    def open(self) -> None:
        # Widget state that no output uses would double the size of a frozen notebook.
        if not export.freezing_all() or export.in_marimo():
            super().open()

    @property
    def model_id(self) -> Any:
        # A container such as VBox can only hold a live widget.
        if self.comm is None and self._open_stage is not None:
            super().open()
        return super().model_id

    def close(self) -> None:
        """Remove the widget from the notebook and let go of its data."""
        super().close()
        # ipywidgets hides the method that says "closed" behind None.
        self.__dict__.pop("_repr_mimebundle_", None)
        self._open_stage = None
        self._trait_values.update(_scene={}, _answer=None, _metric_channels=[], _esm="", _css="")
        if "layout" in self._trait_values:
            self.layout.close()

    def set_state(self, sync_data: dict[str, Any]) -> None:
        try:
            super().set_state(sync_data)
        except Exception as error:
            # Notebooks send what an observer raises to a log that nobody reads.
            self._error = f"{type(error).__name__}: {error}"
            raise

    @property
    def _stage(self) -> Stage:
        if self._open_stage is None:
            raise InputError("This explorer was closed. Call dv.explore again.")
        return self._open_stage

    @traitlets.validate("selection", "highlight")
    def _check_nodes(self, proposal: Any) -> list[Any]:
        scene = self._stage.scene
        return scene.nodes.take(scene.find_nodes(proposal.value, proposal.trait.name)).tolist()

    @traitlets.validate("time")
    def _check_time(self, proposal: Any) -> float:
        try:
            return check_number("time", proposal.value, 0, len(self._stage.scene.times) - 1)
        except InputError as error:
            raise InputError(f"{error} It is a position; go_to takes a label.") from None

    @traitlets.validate("n")
    def _check_n(self, proposal: Any) -> int:
        return check_count("n", proposal.value)

    @traitlets.validate("p")
    def _check_p(self, proposal: Any) -> float:
        return check_number("p", proposal.value, 0, 1, strict=True)

    @traitlets.validate("title")
    def _check_title(self, proposal: Any) -> str | None:
        return check_title(proposal.value)

    @traitlets.validate("color", "size")
    def _check_channel(self, proposal: Any) -> str | None:
        if proposal.value is not None:
            self._stage.styling.check(proposal.trait.name, proposal.value)
        return proposal.value

    @traitlets.validate("tour")
    def _check_tour(self, proposal: Any) -> list[tuple[Any, list[Any], str]]:
        scene = self._stage.scene
        return [
            (scene.times[time], scene.nodes.take(nodes).tolist(), caption)
            for time, nodes, caption in tour_stops(scene, proposal.value)
        ]

    @traitlets.observe("tour")
    def _send_tour(self, _: Any) -> None:
        self._tour = encode(tour_stops(self._stage.scene, self.tour))

    @traitlets.observe("_selected")
    def _take_selection(self, _: Any) -> None:
        scene = self._stage.scene
        if sorted(scene.find_nodes(self.selection, "selection")) != self._selected:
            self.selection = scene.nodes.take(self._selected)

    @traitlets.observe("_highlighted")
    def _take_highlight(self, _: Any) -> None:
        self.highlight = self._stage.scene.nodes.take(self._highlighted)

    @traitlets.observe("highlight")
    def _send_highlight(self, _: Any) -> None:
        self._highlighted = self._stage.scene.find_nodes(self.highlight, "highlight")

    @traitlets.observe("selection", "n", "p")
    def _answer_brush(self, _: Any) -> None:
        stage, scores = self._stage, self._stage.scores
        self._selected = sorted(stage.scene.find_nodes(self.selection, "selection"))
        nodes = np.array(self._selected, dtype=np.intp)
        for draft in scores.drafts(nodes, self.n, self.p, round(self.time)):
            self._answer = encode_as_text(answer(stage, draft, 0) | {"draft": True})
            # The rest of the work takes every core, and the browser may need them to draw this.
            sleep(_DRAWING_SECONDS)
        measured = scores.brush(nodes, self.n, self.p)
        self._table = scores.brushed_table()
        self._answer = encode_as_text(answer(stage, measured, _MOST_TIES)) if len(nodes) else None

    @traitlets.observe("color", "size", "n", "p")
    def _send_metric_channels(self, _: Any) -> None:
        stage = self._stage
        wanted = [name for name in stage.styling.metrics if name in (self.color, self.size)]
        channels = [stage.channel(name, self.n, self.p) for name in wanted]
        self._metric_channels = encode_as_text(channels)

    def _reply(self, _: Any, message: dict[str, Any], __: Any) -> None:
        """Answer a view's question.

        A question that names no view only checks that a kernel is there.
        """
        reply: dict[str, Any] = {"id": message["id"]}
        try:
            if message["view"] is not None:
                view, scene = self._stage.views[message["view"]], self._stage.scene
                reply["answer"] = encode_as_text(view.answer(message["question"], scene))
        except Exception as error:
            reply["error"] = str(error) or type(error).__name__
        self.send(reply)

    def _look(self) -> StillState:
        stage = self._stage
        return StillState(
            snapshot=int(self.time + 0.5),
            color=stage.channel(self.color, self.n, self.p),
            size=stage.channel(self.size, self.n, self.p),
            selected=self._selected,
            highlighted=self._highlighted,
            movers=stage.findings.movers(_TRACED_MOVERS) if stage.findings else [],
            title=self.title,
        )

    def _export(self, budget: float, progress: bool, **changed: Any) -> export.Frozen:
        traits = {name: getattr(self, name) for name in _EXPORTED} | changed
        traits |= stored_answers(self._stage, traits, budget, progress)
        picture = still.still(self._stage, self._look()._replace(title=traits["title"]))
        return export.frozen(traits, picture, repr(self))

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        if self._open_stage is None:
            return {"text/plain": repr(self)}, {}
        if export.freezing_all():
            return self.freeze()._repr_mimebundle_()
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        picture = None if export.in_marimo() else still.still(self._stage, self._look())
        if picture is None:
            return data, metadata
        # IPython passes `include` when it is about to show the bundle.
        if "include" in kwargs:
            still.show_stand_in(picture)
        return data | picture.data, metadata | picture.metadata

    @property
    def _display_(self) -> Any:
        """What marimo calls, if there is one, in place of showing the live widget."""
        return self.freeze if export.freezing_all() else None

    def __repr__(self) -> str:
        if self._open_stage is None:
            return "Explorer(closed)"
        scene, views = self._open_stage.scene, self._open_stage.views
        sizes = f"{counted(len(scene.nodes), 'node')}, {counted(len(scene.times), 'snapshot')}"
        return f"Explorer({sizes}, views={[view.name for view in views]})"

"""Which graph the findings are about, and what the reader should know of that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base import InputError, counted
from ..changes import Changes, changes
from ..graph import DynamicGraph, time_labels
from .view import View


def changes_for(
    views: Sequence[View[Any]], given: Changes | None, seed: int, progress: bool
) -> Changes | None:
    """The given findings if they fit the views; or else those of the first graph, if any."""
    graphs = [view.graph for view in views if view.graph is not None]
    if given is None:
        return changes(graphs[0], seed=seed, progress=progress) if graphs else None
    tested, first = given.graph, views[0]
    if graphs:
        fits = any(_same_ties(tested, graph) for graph in graphs)
    else:
        fits = tested.times.equals(first.times) and bool(first.nodes.isin(tested.nodes).all())
    if not fits:
        raise InputError(
            f"The Changes are of another graph ({_size(tested)}) than the one shown "
            f"({_size(graphs[0] if graphs else first)}). Leave them out, or make them from the "
            "same graph with dv.changes."
        )
    return given


def scope_notes(views: Sequence[View[Any]], tested: DynamicGraph) -> list[str]:
    """What is on screen and was not tested."""
    notes = []
    fits = [view.graph is not None and _same_ties(tested, view.graph) for view in views]
    if any(fits) and not all(fits):
        notes.append(f"Only the graph of view {fits.index(True) + 1} was tested.")
    times = views[0].times
    last = int(tested._last[tested._first <= tested._last].max(initial=0))
    if last < len(times) - 1:
        notes.append(f"There are no ties after {time_labels(times)[last]}, so nothing to test.")
    return notes


def _same_ties(tested: DynamicGraph, shown: DynamicGraph) -> bool:
    """By content, as each saved result has its own copy. `add` may have appended vectors."""
    return tested is shown or (
        shown.nodes[: len(tested.nodes)].equals(tested.nodes)
        and shown.times[: len(tested.times)].equals(tested.times)
        and all(
            np.array_equal(getattr(tested, name), getattr(shown, name))
            for name in ("_sources", "_targets", "_weights", "_first", "_last")
        )
    )


def _size(thing: DynamicGraph | View[Any]) -> str:
    return f"{counted(len(thing.nodes), 'node')}, {counted(len(thing.times), 'snapshot')}"

"""Which graph the findings are about, and what the reader should know of that."""

import numpy as np

from ..base import InputError, counted
from ..graph import DynamicGraph
from .scene import Origin, Scene


def check_fit(scene: Scene, tested: DynamicGraph) -> None:
    """Refuse findings that are about another graph than those shown."""
    graphs, first = [o.graph for o in scene.origins if o.graph is not None], scene.origins[0]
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


def scope_notes(scene: Scene, tested: DynamicGraph) -> list[str]:
    """What is on screen and was not tested."""
    notes = []
    fits = [o.graph is not None and _same_ties(tested, o.graph) for o in scene.origins]
    if any(fits) and not all(fits):
        notes.append(f"Only the graph of view {fits.index(True) + 1} was tested.")
    last = int(tested._last[tested._first <= tested._last].max(initial=0))
    if last < len(scene.times) - 1:
        shown = scene.shown_times
        when = shown.prefix + shown.labels[last]
        notes.append(f"There are no ties after {when}, so nothing to test.")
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


def _size(thing: DynamicGraph | Origin) -> str:
    return f"{counted(len(thing.nodes), 'node')}, {counted(len(thing.times), 'snapshot')}"

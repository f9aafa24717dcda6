"""Which graph or vectors the findings are about, and what the reader should know of that."""

from collections.abc import Sequence

import numpy as np

from ..base import InputError, counted
from ..changes.scan import FEWEST_SNAPSHOTS
from ..embedding import Embeddings
from ..graph import DynamicGraph
from .scene import Origin, Scene

Tested = DynamicGraph | Embeddings


def to_test(scene: Scene, shown: Sequence[Origin]) -> Tested | None:
    """What to give `dv.changes`: the scene's graph, or else the first vectors that can be tested.

    Embeddings that hold the default model's fit stand in for their graph, to save a second fit.
    """
    own = [o.embeddings for o in shown if o.embeddings is not None and o.graph is scene.graph]
    if scene.graph is None:
        return next(filter(has_null, own), None)
    return next((vectors for vectors in own if vectors._model is not None), scene.graph)


def has_null(tested: Tested) -> bool:
    """False for vectors in which no node has enough snapshots. Zeros stand for an absent node."""
    if isinstance(tested, DynamicGraph):
        return True
    counts = np.bincount(tested._members[tested._values.any(axis=1)])
    return bool(counts.max(initial=0) >= FEWEST_SNAPSHOTS)


def check_fit(scene: Scene, tested: Tested) -> None:
    """Refuse findings that are about another graph, or other vectors, than those shown."""
    graphs, first = [o.graph for o in scene.origins if o.graph is not None], scene.origins[0]
    if any(_shows(origin, tested) for origin in scene.origins):
        return
    if isinstance(tested, Embeddings):
        raise InputError(
            f"The Changes are of other vectors ({_size(tested)}) than what is shown "
            f"({_size(first)}). Leave them out, or make them from the same embeddings with "
            "dv.changes."
        )
    if graphs or not (tested.times.equals(first.times) and first.nodes.isin(tested.nodes).all()):
        raise InputError(
            f"The Changes are of another graph ({_size(tested)}) than the one shown "
            f"({_size(graphs[0] if graphs else first)}). Leave them out, or make them from the "
            "same graph with dv.changes."
        )


def scope_notes(scene: Scene, tested: Tested) -> list[str]:
    """What is on screen and was not tested."""
    if isinstance(tested, DynamicGraph):
        last = int(tested._last[tested._first <= tested._last].max(initial=0))
        only = "Only the graph of view {} was tested."
        later = "There are no ties after {}, so nothing to test."
    else:
        last = len(tested.times) - 1
        only = "Only the vectors of view {} were tested."
        later = "The snapshots after {} were not tested."
    notes, fits = [], [_shows(origin, tested) for origin in scene.origins]
    if any(fits) and not all(fits):
        notes.append(only.format(fits.index(True) + 1))
    if last < len(scene.times) - 1:
        notes.append(later.format(scene.shown_times.prefix + scene.shown_times.labels[last]))
    return notes


def _shows(origin: Origin, tested: Tested) -> bool:
    """By content, as each saved result has its own copy. `add` may have appended vectors."""
    shown = origin.graph if isinstance(tested, DynamicGraph) else origin.embeddings
    if shown is None:
        return False
    return tested is shown or (
        shown.nodes[: len(tested.nodes)].equals(tested.nodes)
        and shown.times[: len(tested.times)].equals(tested.times)
        and all(map(np.array_equal, _content(tested, tested), _content(shown, tested)))
    )


def _content(thing: Tested, tested: Tested) -> list[np.ndarray]:
    """All of a graph's ties, or the vectors of the snapshots that were tested."""
    if isinstance(thing, DynamicGraph):
        return [thing._sources, thing._targets, thing._weights, thing._first, thing._last]
    offsets = thing._offsets[: len(tested.times) + 1]
    return [offsets, thing._members[: offsets[-1]], thing._values[: offsets[-1]]]


def _size(thing: Tested | Origin) -> str:
    return f"{counted(len(thing.nodes), 'node')}, {counted(len(thing.times), 'snapshot')}"

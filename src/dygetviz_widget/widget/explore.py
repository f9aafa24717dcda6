"""`dv.explore`: from whatever the user holds to a widget."""

from collections.abc import Mapping, Sequence
from inspect import signature
from typing import Any

from ..archive import is_archive, load
from ..base import InputError, check_choice, check_count
from ..changes import Changes
from ..embedding import Embeddings, embed
from ..figures.channels import default_color
from ..graph import DynamicGraph
from ..io import check_limit, holds_embeddings, read, read_embeddings
from ..projection import project
from .codec import encode, encoded_bytes
from .explorer import Explorer
from .scene import Scene
from .tested import changes_for
from .view import View, view_types


def explore(
    *things: Any,
    color: Any = None,
    size: Any = None,
    label: Any = None,
    highlight: Any = None,
    annotations: Mapping[str, Any] | None = None,
    views: str | Sequence[str] | None = None,
    model: Any = None,
    method: Any = None,
    n: int = 10,
    p: float = 0.9,
    height: int = 520,
    seed: int = 0,
    progress: bool = True,
    **reading: Any,
) -> Explorer:
    """Show how a network changes, computing whatever is still missing with default settings.

    Parameters
    ----------
    *things
        Anything that `dv.read` takes, a graph, embeddings, any other results, or the path of a
        saved result. Several become linked views. `Changes` supply the findings, which are
        otherwise computed with `dv.changes`; given alone, they open their graph.
    color, size
        The name of a node attribute or of a metric ("degree", "jaccard", "rbo"), a Series or dict
        by node, or a table of nodes by snapshots. By default the colour is the first attribute
        with few distinct values; `color=False` gives one colour.
    label
        An attribute, Series or dict with the name to show for each node, in place of its id. By
        default it is an attribute called name or label, if there is one.
    highlight
        Nodes whose whole path is drawn.
    annotations
        Text to write in the picture: each key goes amid a list of nodes, or at a tuple (x, y).
    views
        The views to open, by name and in order. One that has no result is computed from the graph.
    model, method
        Passed to `dv.embed` and `dv.project`, when those are still to run.
    n, p
        The number of neighbours for Jaccard_n, and the persistence of RBO.
    height
        Of the main plot, in pixels.
    **reading
        Passed to `dv.read`, such as `every` and `nodes`.

    Examples
    --------
    >>> dv.explore("emails.csv", every="1MS", nodes="people.csv", color="department")
    """
    height = check_count("height", height, 200)
    types = view_types()
    names = [views] if isinstance(views, str) else views
    for name in names or ():
        check_choice("views", name, list(types))
    passed, changes = _split_off_changes(_results(things, types, reading, progress))
    results = passed
    if names is None or "trajectories" in names or not any(map(_is_graph, results)):
        results = _projected(results, model, method, seed, progress)
    elif model is not None or method is not None:
        raise InputError('model and method shape the trajectories; add "trajectories" to views.')
    scene = Scene(_views(results, passed, types, names, seed, progress), label, annotations)
    if color is None:
        color = default_color(scene.attributes)
    color, size = _named(scene, color, "color"), _named(scene, size, "size")
    if changes := changes_for(scene.views, changes, seed, progress):
        scene.tell(changes)
    payload = encode(scene.payload(height))
    weight = encoded_bytes(payload)
    advice = "Draw fewer nodes with dv.project(..., nodes=...), or read fewer snapshots"
    check_limit("payload_bytes", weight, f"The widget would send {weight:,} bytes", advice)
    return Explorer(scene, payload, n=n, p=p, color=color, size=size, highlight=highlight)


def _is_graph(thing: object) -> bool:
    return isinstance(thing, DynamicGraph)


def _results(
    things: Sequence[Any],
    types: Mapping[str, type[View[Any]]],
    reading: dict[str, Any],
    progress: bool,
) -> list[Any]:
    """Each thing as a result, reading those that are not one yet."""
    options = signature(read).parameters
    for name in reading.keys() - options.keys():
        raise TypeError(f"explore() got an unexpected keyword argument {name!r}")
    if not things:
        raise InputError("Give dv.explore a file, a table, a graph or a result to show.")
    results, unused = [], reading
    for thing in things:
        if is_archive(thing):
            thing = load(thing, mmap=True)
        shown = any(kind.shows(thing) for kind in types.values())
        if shown or isinstance(thing, Embeddings | Changes) or (_is_graph(thing) and not reading):
            results.append(thing)
        elif holds_embeddings(thing):
            if reading:
                raise InputError("These are embeddings; give their options to dv.read_embeddings.")
            results.append(read_embeddings(thing, progress=progress))
        else:
            results.append(read(thing, **reading, progress=progress))
            unused = {}
    if unused:
        raise InputError(f"{', '.join(unused)} is for reading a file or table; none was given.")
    return results


def _split_off_changes(results: list[Any]) -> tuple[list[Any], Changes | None]:
    """What becomes views, and the findings, which have no view of their own."""
    found = [result for result in results if isinstance(result, Changes)]
    if len(found) > 1:
        raise InputError("An explorer has one list of findings; pass one Changes, not several.")
    others = [result for result in results if not isinstance(result, Changes)]
    return others or [found[0].graph], found[0] if found else None


def _projected(results: list[Any], model: Any, method: Any, seed: int, progress: bool) -> list[Any]:
    """Graphs and embeddings become trajectories, unless those were passed as well."""
    embeddings = [getattr(result, "embeddings", result) for result in results]
    embedded = [found.graph for found in embeddings if isinstance(found, Embeddings)]
    projected = [getattr(result, "embeddings", None) for result in results]
    unused = {"model": model, "method": method}
    made = []
    for result in results:
        if any(result is used for used in embedded + projected):
            continue
        if _is_graph(result):
            choice = "auto" if model is None else model
            result, unused["model"] = embed(result, choice, seed=seed, progress=progress), None
        if isinstance(result, Embeddings):
            choice = "auto" if method is None else method
            result, unused["method"] = project(result, choice, seed=seed, progress=progress), None
        made.append(result)
    for name, value in unused.items():
        if value is not None:
            raise InputError(f"{name} has no effect, as that stage is already done; leave it out.")
    return made


def _views(
    results: list[Any],
    passed: list[Any],
    types: Mapping[str, type[View[Any]]],
    names: Sequence[str] | None,
    seed: int,
    progress: bool,
) -> list[View[Any]]:
    given = [kind(result) for result in results for kind in types.values() if kind.shows(result)]
    if names is None:
        wanted = {name: view.graph for view in given for name in view.companions}
        return given + [
            types[name](types[name].compute(graph, seed=seed, progress=progress))
            for name, graph in wanted.items()
            if graph is not None
        ]
    graphs = [*filter(_is_graph, results), *(v.graph for v in given if v.graph is not None)]
    views: list[View[Any]] = []
    for kind in (types[name] for name in dict.fromkeys(names)):
        shown = [result for result in results if kind.shows(result)]
        # Given a graph, a view makes its own kind of result before it borrows another view's.
        others = passed if any(map(_is_graph, passed)) else results
        shown = shown or [result for result in others if kind.can_show(result)]
        if not shown and not graphs:
            raise InputError(f"The {kind.name} view needs a graph; pass one to dv.explore too.")
        views += map(kind, shown or [kind.compute(graphs[0], seed=seed, progress=progress)])
    if not views:
        raise InputError("views is empty; name at least one, or leave it out.")
    return views


def _named(scene: Scene, value: Any, argument: str) -> str | None:
    if value is None or value is False:
        return None
    return value if isinstance(value, str) else scene.add_attribute(value, argument)

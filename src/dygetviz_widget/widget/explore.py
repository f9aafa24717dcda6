"""`dv.explore`, which turns any input or result into a widget."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..base import InputError, check_choice, check_count, check_number, one_bar
from ..changes import changes
from ..io import check_limit
from ..kernels import Executor
from .codec import encode, encoded_bytes
from .explorer import Explorer, check_title
from .inputs import gather
from .plan import Step, plan_views
from .scene import Scene
from .stage import Stage
from .styling import Styling
from .tested import check_fit, has_null, to_test
from .tour import tour_stops
from .view import Recipe, View, view_types


def explore(
    *things: Any,
    title: str | None = None,
    color: Any = None,
    size: Any = None,
    label: Any = None,
    highlight: Any = None,
    annotations: Mapping[str, Any] | None = None,
    tour: Any = None,
    views: str | Sequence[str] | None = None,
    model: Any = None,
    method: Any = None,
    n: int = 10,
    p: float = 0.9,
    own_side: bool = False,
    height: int = 480,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
    **reading: Any,
) -> Explorer:
    """Show how a network changes, computing whatever is still missing with default settings.

    Parameters
    ----------
    *things
        Anything that `dv.read` takes, a graph, embeddings, any other results, or the path of a
        saved result. Several become linked views, and two sets of paths are turned to match.
        `Changes` supply the findings, which are otherwise computed with `dv.changes`. If you pass
        only `Changes`, the graph or the vectors that they tested are shown.
    title
        Drawn above the picture, also in saved pages and downloads.
    color
        The name of a node attribute or of a metric ("activity", "degree", "weighted degree",
        "jaccard", "rbo", and for two embeddings "agreement"), a Series or dict by node, or a table
        of nodes by snapshots. By default it is the first attribute with few distinct values, or
        else "community", which is computed from the ties. False gives all nodes one colour.
    size
        Numbers, in any of the forms that `color` takes. By default the size shows how active a node
        is. False gives all nodes one size.
    label
        An attribute, Series or dict with the name to show for each node, in place of its id. By
        default it is an attribute called name or label, if there is one.
    highlight
        Nodes whose whole path is drawn.
    annotations
        Text to write in the picture: each key goes amid a list of nodes, or at a tuple (x, y).
    tour
        Your own steps for the tour, each `(time, nodes, caption)`. By default it steps through
        the main findings.
    views
        The views to open, by name and in order. One that has no result is computed from the graph.
    model
        Passed to `dv.embed`, if the embedding is still to be computed.
    method
        Passed to `dv.project`, if the positions are still to be computed.
    n
        The number of neighbours that Jaccard_n compares.
    p
        The persistence of RBO, between 0 and 1. A smaller one weights the nearest neighbours more.
    own_side
        In a two-mode graph, take neighbours, Jaccard_n and RBO only from a node's own side.
    height
        Of the plots in a notebook, in pixels. A saved page fills its window.
    seed
        For everything that is computed.
    executor
        A Dask client or a `concurrent.futures` executor, for embedding, findings and layout.
    progress
        Show a progress bar if the call takes more than a moment.
    **reading
        Passed to `dv.read`, such as `every` and `nodes`.

    Returns
    -------
    Explorer
        The widget. It shows as the value of a cell, and its `save_html` writes it as a page.

    Examples
    --------
    >>> dv.explore(dv.datasets.load("demo"), title="Who moved", size="degree")
    """
    title, height = check_title(title), check_count("height", height, 200)
    n, p = check_count("n", n), check_number("p", p, 0, 1, strict=True)
    recipe = Recipe(check_count("seed", seed, 0), progress, model, method, executor)
    names = _names(views)
    with one_bar():
        results, found = gather(things, reading, progress)
        steps = plan_views(results, names, recipe)

        # Every other option is checked here, ahead of the slow part.
        scene = Scene([step.origin for step in steps], label, annotations, own_side)
        highlight = scene.nodes.take(scene.find_nodes(highlight, "highlight"))
        tour_stops(scene, tour)
        if found is not None:
            check_fit(scene, found._tested)
            found = found if has_null(found._tested) else None
        styling = Styling(scene, _count_embeddings(steps), seed)
        color, size = styling.choose(color, size)

        shown = _matched([step.run(recipe) for step in steps])
        if found is None and (tested := to_test(scene, [view.origin for view in shown])):
            found = changes(tested, seed=seed, executor=executor, progress=progress)
        stage = Stage(scene, styling, shown, found)
        payload = encode(stage.payload(height))
    weight = encoded_bytes(payload)
    advice = "Draw fewer nodes with dv.project(..., nodes=...), or read fewer snapshots"
    check_limit("payload_bytes", weight, f"The widget would send {weight:,} bytes", advice)
    look = {"color": color, "size": size, "highlight": highlight, "time": shown[0].opening}
    return Explorer(stage, payload, title=title, tour=tour, n=n, p=p, **look)


def _count_embeddings(steps: Sequence[Step]) -> int:
    """How many different ones there will be. Two projections may share theirs."""
    return len(
        {step.origin.embeddings or step.origin.graph for step in steps if step.has_embeddings}
    )


def _matched(views: Sequence[View[Any]]) -> list[View[Any]]:
    firsts = {view.name: view for view in reversed(views)}
    return [
        view if view is firsts[view.name] else view.matching(firsts[view.name]) for view in views
    ]


def _names(views: str | Sequence[str] | None) -> Sequence[str] | None:
    if views is None:
        return None
    names = [views] if isinstance(views, str) else list(views)
    if not names:
        raise InputError("views is empty; name at least one, or leave it out.")
    for name in names:
        check_choice("views", name, list(view_types()))
    return names

"""`dv.spacetime`: from events to a space-time cube."""

from typing import Any

import numpy as np
import pandas as pd

from ...base import check_choice, check_count, check_number
from ...graph import DynamicGraph, check_graph
from .clock import Clock
from .intervals import read_intervals
from .result import SpaceTimeCube


def spacetime(
    graph: DynamicGraph,
    lifetimes: pd.DataFrame | None = None,
    *,
    duration: Any = None,
    tau: float | None = None,
    stiffness: float = 1.0,
    refine: bool = True,
    seed: int = 0,
    progress: bool = True,
) -> SpaceTimeCube:
    """Draw each node as a line through time, near the nodes that it is linked to at the moment.

    This is DynNoSlice (Simonetto, Archambault and Kobourov) followed by a pass that lowers the
    stress. It reads `graph.events`, so the graph's snapshots make no difference. Directions and
    the sizes of weights are ignored; self-loops and events of weight 0 are not edges.

    Parameters
    ----------
    graph
        From `dv.read`. An event lasts until its `end`, or to the last time if that is missing.
    lifetimes
        When each node is present: a DataFrame with the columns node, start and end. It may list
        nodes that have no event. By default a node lives from its first event to the last time.
    duration
        How long an event without a length lasts: a number in the times' unit or, for dates, a
        length such as "2D". By default the usual step between times, and at least 1/200 of the
        span. Longer events overlap more, and show more structure at once.
    tau
        The height of the cube in edge lengths, from 1 to 200. A taller one gives a line more
        bends. By default from 8 to 24, and taller the briefer the events are.
    stiffness
        The penalty on movement in the stress pass. Below 1, nodes follow their edges more
        closely. Above 1, they move less.
    refine
        False leaves out the stress pass, and gives the layout of DynNoSlice's forces alone.
    seed
        The same seed gives the same picture.
    progress
        Show a progress bar.

    Returns
    -------
    SpaceTimeCube
        `to_frame` gives each node's line and `quality` scores the layout. `dv.explore` draws
        it.

    Examples
    --------
    >>> calls = [("ann", "bo", 0, 4), ("bo", "cy", 2, 6)]
    >>> cube = dv.spacetime(dv.read(calls, columns=["source", "target", "time", "end"]))
    >>> list(cube.nodes)
    ['ann', 'bo', 'cy']
    """
    check_graph(graph, "dv.spacetime")
    check_choice("refine", refine, (True, False))
    tau = None if tau is None else check_number("tau", tau, 1, 200)
    options: dict[str, Any] = {
        "stiffness": check_number("stiffness", stiffness, 0, 1000),
        "refine": refine,
        "seed": check_count("seed", seed, 0),
    }
    clock = Clock.of(graph)
    nodes, lives, ties, length, notes = read_intervals(graph, clock, lifetimes, duration)
    if clock.names is not None:
        notes.append("the times are names, so time counts their positions from 0")

    from .layout import lay_out

    lines, tau = lay_out(lives, ties, tau=tau, progress=progress, **options)
    duration = None if length is None else clock.write_length(length)
    return SpaceTimeCube(
        graph=graph,
        nodes=nodes,
        parameters={"duration": duration, "tau": tau, **options},
        _notes=tuple(notes),
        _offsets=lines.offsets,
        _points=lines.points,
        _pairs=np.stack(ties[:2]),
        _intervals=np.stack(ties[2:]),
    )

"""`dv.chronoblox`: group, link and lay out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...base import InputError, check_choice, check_count, check_number, counted, one_bar, warn
from ...graph import DynamicGraph, check_graph
from ...kernels import Executor
from .grouping import Grouping, detected, from_table, single_nodes
from .layout import FEWEST_FOR_PACMAP, lay_out
from .links import lineage_links, lineages, meta_edges
from .result import Chronoblox

_MANY_GROUPS = 100_000


def chronoblox(
    graph: DynamicGraph,
    groups: str | pd.DataFrame = "louvain",
    *,
    metadata: str | Sequence[str] | pd.DataFrame | None = None,
    min_size: int = 1,
    min_overlap: float = 0.3,
    drift: bool = True,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool = True,
) -> Chronoblox:
    """Group the nodes of each snapshot, and place groups with similar members near each other.

    Parameters
    ----------
    graph
        From `dv.read`.
    groups
        "louvain" finds communities. "sbm" fits a block model, which also finds cores, peripheries
        and two-sided structure. "nodes" makes each node a group, compared by its `metadata`. A
        DataFrame with the columns time, node and group gives your own, which may overlap.
    metadata
        For `groups="nodes"`: the names of node attributes, or a DataFrame with time, node and
        other columns. A node's set is all its values at that time; a cell may hold a list. By
        default the changing attributes that are not numbers, or else the node and its neighbours.
    min_size
        Groups with fewer members are left out.
    min_overlap
        A link needs this Jaccard index among the nodes that are in both snapshots. Higher values
        cut lineages where groups mix; 0 applies only the paper's filter.
    drift
        Also shift each group according to when its members are present, so that a long jump
        means a large turnover of members. False gives the projection alone, as in the paper.
    seed
        The same seed gives the same groups and positions.
    executor
        A `concurrent.futures` executor or a dask Client, to group snapshots on.
    progress
        Whether to show progress bars.

    Returns
    -------
    Chronoblox
        The groups with their positions, the links between groups of consecutive snapshots, and
        the births, deaths, splits and merges. `dv.explore` draws it.

    Examples
    --------
    >>> blocks = dv.chronoblox(dv.datasets.load("demo", snapshots=4))
    >>> blocks.events
    """
    check_graph(graph, "dv.chronoblox")
    if isinstance(groups, str):
        check_choice("groups", groups, ["louvain", "sbm", "nodes"])
    elif not isinstance(groups, pd.DataFrame):
        raise InputError(
            'groups must be "louvain", "sbm", "nodes" or a DataFrame with the columns time, node '
            f"and group, not {type(groups).__name__}."
        )
    method = groups if isinstance(groups, str) else "table"
    if metadata is not None and method != "nodes":
        raise InputError('metadata is for groups="nodes"; pass that too, or leave it out.')
    check_choice("drift", drift, [True, False])
    min_size, seed = check_count("min_size", min_size), check_count("seed", seed, 0)
    min_overlap = check_number("min_overlap", min_overlap, 0, 1)

    with one_bar():
        if isinstance(groups, pd.DataFrame):
            found = from_table(graph, groups)
        elif method == "nodes":
            found = single_nodes(graph, metadata)
        else:
            found = detected(graph, method, seed, executor, progress)
        found = _large_enough(found, min_size)
        links = lineage_links(found.snapshots, found.sets, min_overlap)
        positions, projector = lay_out(found.sets, found.snapshots, drift, seed, progress)
    notes = found.notes
    if projector != "pacmap":
        notes += (
            f"placed by {projector.upper()}, as PaCMAP needs {FEWEST_FOR_PACMAP} different groups",
        )
    return Chronoblox(
        graph=graph,
        parameters={
            "groups": method,
            "metadata": "table" if isinstance(metadata, pd.DataFrame) else metadata,
            "min_size": min_size,
            "min_overlap": min_overlap,
            "drift": bool(drift),
            "projector": projector,
            "seed": seed,
        },
        _notes=notes,
        _snapshots=found.snapshots.astype(np.int32),
        _members=found.members,
        _positions=positions,
        _lineages=lineages(len(positions), links).astype(np.int32),
        _labels=found.labels,
        _metadata=found.sets if method == "nodes" else None,
        _links=links,
        _edges=meta_edges(graph, found.snapshots, found.members),
    )


def _large_enough(found: Grouping, min_size: int) -> Grouping:
    sizes = np.diff(found.members.indptr)
    if not len(sizes):
        raise InputError(
            "There is no group in any snapshot. Give a graph with edges between different nodes, "
            "or a table with at least one filled row."
        )
    if sizes.max() < min_size:
        raise InputError(f"min_size={min_size} leaves no group; the largest has {sizes.max()}.")
    if small := int((sizes < min_size).sum()):
        note = f"left out {counted(small, 'group')} of fewer than {min_size} members"
        found = found.take(np.flatnonzero(sizes >= min_size))._replace(notes=(*found.notes, note))
    if len(found.snapshots) > _MANY_GROUPS:
        warn(
            f"Laying out {len(found.snapshots):,} groups will take minutes. "
            "For fewer, raise min_size or use wider snapshots."
        )
    return found

"""The nodes that the ends of the edges name, and the side of each if there are two."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, preview
from ..options import Reading
from ..shapes.recipients import SEARCHED_ROWS
from ..tables import Network, Table
from ..values import ids, names
from .columns import Roles

_ACTORS = ("user", "customer", "author", "person")
_THINGS = ("item", "movie", "product", "page", "book", "paper", "artist", "event")
_MOST_COMPARED = 200_000


class Nodes(NamedTuple):
    ids: pd.Index
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    sides: pd.Categorical | None = None
    """For each node, what its side is called; the sources' side is the first category."""
    are_prefixed: bool = False
    """Whether the sides share ids, so that each id starts with the name of its side."""


def identify_nodes(network: Network, roles: Roles, reading: Reading) -> Nodes:
    """The nodes, and each edge's ends among them."""
    table = network.edges
    ends = [table.frame[roles.source], table.frame[roles.target]]
    declared = [t.table.frame["node"].dropna() for t in network.node_tables if t.declares]
    if (reading.bipartite or network.sides) and not declared:
        return _identify_sides(ends, network.sides or _side_names(table, roles), table, reading)
    (sources, targets, *_), nodes = ids.encode(ends + declared, table.is_text)
    if table.is_text and nodes.dtype.kind == "O" and (broken := nodes.str.contains("\n")).any():
        row = table.frame.index[(broken[sources] | broken[targets]).argmax()]
        raise InputError(
            f"At {table.place(row)}, an id runs over several lines. Look for a stray quote."
        )
    if len(nodes) < _MOST_COMPARED and len(alike := ids.lookalikes(nodes)):
        reading.note(f"some ids are nearly the same, and are kept apart: {preview(alike, 4)}")
    if len(blank := ids.placeholders(nodes)):
        reading.warn(
            f"ids that look like missing values are read as nodes: {preview(blank, 4)}. Remove "
            "their rows if they are not nodes"
        )
    kinds = ["".join(names.gist(name)) for name in (roles.source, roles.target)]
    if kinds[0] in _ACTORS and kinds[1] in _THINGS and np.isin(sources[:10_000], targets).any():
        reading.warn(
            f"{roles.source!r} and {roles.target!r} share ids, which are read as the same nodes; "
            "bipartite=True keeps them apart"
        )
    if len(table.frame) > SEARCHED_ROWS and not network.is_graph and reading.split is None:
        _warn_of_lists(nodes, reading)
    return Nodes(nodes, sources, targets)


def _warn_of_lists(nodes: pd.Index, reading: Reading) -> None:
    """Lists that are so rare that the rows sampled for them had none."""
    if not isinstance(nodes.dtype, pd.StringDtype):
        return
    for cell in nodes[nodes.str.contains("[;,|]")][:100]:
        mark = next(mark for mark in ";|," if mark in cell)
        if all(part.strip() in nodes for part in cell.split(mark)):
            reading.warn(f"{cell[:60]!r} is read as one node; split={mark!r} makes it several")
            return


def _side_names(table: Table, roles: Roles) -> tuple[str, str]:
    if not table.has_header:
        return "source", "target"
    first, second = ("_".join(names.gist(name)) or name for name in (roles.source, roles.target))
    return (first, second) if first != second else (roles.source, roles.target)


def _identify_sides(
    ends: list[pd.Series], sides: tuple[str, str], table: Table, reading: Reading
) -> Nodes:
    (sources, targets), nodes = ids.encode(ends, table.is_text)
    is_source, is_target = (np.bincount(e, minlength=len(nodes)) > 0 for e in (sources, targets))
    if not (is_source & is_target).any():
        return Nodes(
            nodes, sources, targets, pd.Categorical.from_codes(is_target.astype(np.int8), sides)
        )
    own = ids.keys(nodes)
    both = (f"{sides[0]}:" + own[is_source]).append(f"{sides[1]}:" + own[is_target]).rename("node")
    counts = [int(is_source.sum()), int(is_target.sum())]
    sources = (np.cumsum(is_source) - 1).astype(np.int32)[sources]
    targets = (np.cumsum(is_target) - 1 + counts[0]).astype(np.int32)[targets]
    reading.note(f"the two sides share ids, so nodes are named like {both[0]!r} and {both[-1]!r}")
    return Nodes(
        both, sources, targets, pd.Categorical.from_codes(np.repeat([0, 1], counts), sides), True
    )

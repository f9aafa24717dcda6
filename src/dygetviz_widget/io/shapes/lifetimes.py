"""Spells as networkDynamic keeps them: of edges, and of nodes as their lifetimes."""

from dataclasses import replace

import numpy as np

from ...base import InputError, counted
from ..options import Reading
from ..tables import Network, NodeTable
from ..values import names
from ..values.names import count_known, plain

_BOUNDS = (("start", "end"), ("onset", "terminus"))
_BOOKKEEPING = ("onsetcensored", "terminuscensored", "duration", "column1", "unnamed0", "index")
_ORDER = ("time", "end", "source", "target")


def from_spells(network: Network, reading: Reading) -> Network:
    """Declares the roles of onset, terminus, tail and head, which come in that order."""
    table = network.edges
    columns = {plain(name): name for name in table.frame.columns}
    if {"onset", "terminus"} <= columns.keys() and reading.shape in (None, "spells"):
        roles = {"time": columns["onset"], "end": columns["terminus"]}
        onsets = table.frame[roles["time"]]
        # A spell that was there before the study began starts at -Inf.
        is_open = onsets == -np.inf if onsets.dtype.kind != "O" else onsets.isin(["-Inf", "-inf"])
        return replace(network, roles=roles, open_starts=bool(is_open.any()))
    if reading.shape != "spells" or count_known(table.frame.columns) > 2:
        return network
    if table.frame.shape[1] < len(_ORDER):
        raise InputError(
            f"shape='spells' needs an onset, a terminus and two nodes, and {table.name} has "
            f"{counted(table.frame.shape[1], 'column')}. Leave it out."
        )
    return replace(
        network, roles=dict(zip(_ORDER, table.frame.columns, strict=False)), open_starts=True
    )


def as_lifetimes(source: NodeTable, reading: Reading) -> NodeTable:
    """A table of only node, start and end says who exists, so its nodes need no events."""
    frame = source.table.frame
    columns = {plain(name): name for name in frame.columns if plain(name) not in _BOOKKEEPING}
    keys = [name for word, name in columns.items() if word in names.NODE or word == "vertexid"]
    has_bounds = any(set(bounds) <= columns.keys() for bounds in _BOUNDS)
    if source.declares or len(columns) != 3 or len(keys) != 1 or not has_bounds:
        return source
    reading.note(f"{source.table.name} lists lifetimes, so each of its rows is a node")
    table = replace(source.table, frame=frame.rename(columns={keys[0]: "node"}))
    return replace(source, table=table, declares=True)

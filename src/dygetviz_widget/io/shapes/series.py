"""Data that comes snapshot by snapshot: a folder, a glob, a list or a dictionary."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from ...base import InputError, counted, preview
from ..options import Reading
from ..tables import Network, NodeTable, Parts, Table, stack
from ..values.labels import labels_from_keys, labels_from_names


def join_parts(parts: Parts, networks: list[Network], reading: Reading) -> Network:
    """`networks` are the parts, each shaped as a list of edges."""
    if not networks:
        return Network(Table(pd.DataFrame()))
    keys, tables = parts.keys, list(parts.node_tables)
    if tables:
        reading.note(
            f"node attributes are from {tables[0].table.name}" + ", ..." * (len(tables) > 1)
        )
    if parts.is_folder and len(networks) == 1:
        return replace(networks[0], node_tables=networks[0].node_tables + tables)
    if len(tables) == len(networks):
        for network in networks:
            network.node_tables.append(tables.pop(0))
    if parts.is_folder:
        reading.note(
            f"read {counted(len(networks), 'file')}, from {PurePosixPath(keys[0]).name} on"
        )
    labels = (labels_from_names if parts.are_files else labels_from_keys)(keys, reading)
    whole = _join(networks, labels, reading)
    return replace(whole, node_tables=whole.node_tables + tables)


def _join(networks: Sequence[Network], labels: pd.Index, reading: Reading) -> Network:
    """The networks as one, each row remembering which it is from."""
    if labels.hasnans or not labels.is_unique:
        raise InputError(f"Each snapshot needs a time of its own; got {preview(labels)}.")
    if any(network.labels is not None for network in networks):
        raise InputError("Each item must be one snapshot, but one is itself several snapshots.")
    filled = [network for network in networks if len(network.edges.frame)] or networks
    _check_alike([network.edges for network in filled if not network.is_graph])
    edges, snapshot = stack([network.edges for network in networks])
    directions = {network.directed for network in filled}
    mirrored = all(network.mirrored for network in networks)
    if directions >= {True, False} and not any(network.mirrored for network in networks):
        reading.warn("some snapshots are directed and some not; give directed= to choose")
    tables = [(i, table) for i, network in enumerate(networks) for table in network.node_tables]
    node_tables = [table for _, table in tables if table.is_timed]
    for declares in (True, False):
        alike = {i: t.table for i, t in tables if t.declares == declares and not t.is_timed}
        if alike:
            whole, origin = stack(list(alike.values()))
            positions = np.array(list(alike))[origin]
            node_tables.append(NodeTable(whole, declares=declares, snapshot=positions))
    return replace(
        filled[0],
        edges=edges,
        node_tables=node_tables,
        directed=None if directions == {None} else any(directions),
        mirrored=mirrored,
        labels=labels,
        snapshot=snapshot,
    )


def _check_alike(tables: Sequence[Table]) -> None:
    for table in tables[1:]:
        ours, theirs = ({str(n).casefold() for n in t.frame.columns} for t in (tables[0], table))
        if len(ours & theirs) < 2:
            raise InputError(
                f"{tables[0].name} has the columns {preview(tables[0].frame.columns)}, but "
                f"{table.name} has {preview(table.frame.columns)}. Snapshots must be alike: "
                "pick them with a pattern such as 'day_*.csv', and give a node table as nodes=."
            )

"""Data that comes snapshot by snapshot: a folder, a glob, a list or a dictionary."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from ...base import InputError, counted, preview
from ..options import Reading
from ..tables import BOTH_WAYS, Network, NodeTable, Parts, Table, stack
from ..values import ids
from ..values.end_names import SURE, named_pairs
from ..values.labels import labels_from_keys, labels_from_names
from ..values.names import plain
from ..values.times import kind_of
from .matrices import as_matrix


def set_aside_node_tables(
    parts: Parts, networks: list[Network], reading: Reading
) -> tuple[Parts, list[Network]]:
    """Among files of matrices, a narrow table with another kind of name describes the nodes."""
    if not parts.are_files or not any(network.is_matrix for network in networks):
        return parts, networks
    patterns = [re.sub(r"\d+", "", str(key)) for key in parts.keys]
    of_matrices = {p for p, network in zip(patterns, networks, strict=True) if network.is_matrix}
    kept, tables = [], list(parts.node_tables)
    for i, network in enumerate(networks):
        table = network.edges
        has_ends = any(pair.rank <= SURE for pair in named_pairs(list(table.frame.columns[:100])))
        if network.is_graph or has_ends or table.frame.empty:
            kept.append(i)
        elif patterns[i] not in of_matrices:
            tables.append(NodeTable(table, is_stray=True))
        elif matrix := as_matrix(table, replace(reading, shape="matrix")):
            networks[i] = matrix
            kept.append(i)
        else:
            raise InputError(
                f"{table.name} is not a square of numbers like the files beside it: it has "
                f"{len(table.frame):,} rows of {table.frame.shape[1]:,} cells. Mend it."
            )
    keys = [parts.keys[i] for i in kept]
    return replace(parts, keys=keys, node_tables=tables), [networks[i] for i in kept]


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
    layouts = {tuple(map(plain, table.table.frame.columns[:2])) for table in tables}
    if len(tables) == len(networks) and len(layouts) == 1 and not any(t.is_stray for t in tables):
        for network in networks:
            network.node_tables.append(tables.pop(0))
    if parts.is_folder:
        reading.note(
            f"read {counted(len(networks), 'file')}, from {PurePosixPath(keys[0]).name} on"
        )
    stated = [network.stated_time for network in networks]
    if None not in stated and len(set(stated)) == len(stated):
        labels, origin = labels_from_keys(stated, reading), "the time that each graph states"
    elif parts.are_files:
        labels, origin = labels_from_names(keys, reading), "each snapshot's name"
    else:
        labels, origin = labels_from_keys(keys, reading), "each snapshot's key or position"
    whole = _join(_matched_by_name(networks, reading), labels, reading)
    whole.made_from = whole.made_from | {"snapshot": origin}
    return replace(whole, node_tables=whole.node_tables + tables)


def _matched_by_name(networks: list[Network], reading: Reading) -> list[Network]:
    """igraph and others number the nodes afresh in each file, so only names say who is who."""
    tables = [
        n.node_tables[0].table
        for n in networks
        if n.is_graph and n.node_tables and n.node_tables[0].declares
    ]
    if len(tables) < max(len(networks), 2) or any(len(n.node_tables) > 1 for n in networks):
        return networks
    frames = [table.frame for table in tables if len(table.frame)]
    key = next(
        (
            k
            for k in ("name", "label")
            if all(k in f and f[k].is_unique and not f[k].hasnans for f in frames)
        ),
        None,
    )
    if key is None or not frames or not all(map(_is_numbered, frames)):
        return networks
    pairs = pd.concat([frame[["node", key]] for frame in frames]).astype(str)
    if key == "label" and kind_of(pairs[key]) != "text":
        return networks  # a class or a rank, which may well change
    names_of = pairs.groupby("node")[key].agg(["nunique", "size"]).query("size > 1")["nunique"]
    has_moved = pairs.groupby(key)["node"].nunique().max() > 1
    if not (names_of > 1).any() or not (has_moved or (names_of > 1).mean() > 0.5):
        return networks
    reading.note(f"nodes are numbered afresh in each snapshot, so they are matched by their {key}")
    for network, table in zip(networks, tables, strict=True):
        if len(table.frame):
            name_of = table.frame.pop(key).set_axis(table.frame["node"])
            table.frame["node"] = name_of.array
            for end in ("source", "target"):
                ends = network.edges.frame[end]
                network.edges.frame[end] = ends.map(name_of).fillna(ends)
    return networks


def _is_numbered(nodes: pd.DataFrame) -> bool:
    numbers = pd.to_numeric(ids.keys(nodes["node"]).str.removeprefix("n"), errors="coerce")
    return any(np.array_equal(np.sort(numbers), np.arange(len(nodes)) + start) for start in (0, 1))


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
    is_marked = any(n.mirrored or BOTH_WAYS in n.edges.frame for n in networks)
    if directions >= {True, False} and not is_marked:
        reading.warn("some snapshots are directed and some not; give directed= to choose")
    marks = [network.marks for network in networks if network.marks is not None]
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
        is_matrix=all(network.is_matrix for network in filled),
        by_position=all(network.by_position for network in filled),
        roles=next((network.roles for network in filled if network.roles), {}),
        marks=pd.concat(marks, ignore_index=True) if marks else None,
        stated_time=None,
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

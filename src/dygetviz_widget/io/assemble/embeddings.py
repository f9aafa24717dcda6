"""From arrays and periods of vectors to `Embeddings`."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from ...base import InputError, counted, preview
from ...embedding import Embeddings
from ...graph import Snapshot
from ...graph.vectors import pack
from ..formats.vectors.raw import Period, RawVectors, from_text
from ..options import VectorReading
from ..sources.limits import check_limit
from ..tables import NodeTable, Table
from ..values.ids import match
from ..values.numbers import to_attribute


def build_embeddings(
    found: RawVectors, tables: list[NodeTable], reading: VectorReading
) -> Embeddings:
    assert not isinstance(found.snapshots, Table)
    count = len(found.snapshots)
    check_limit("snapshots", count, f"There are {count:,} snapshots")
    for name in ("node", "time", "dimensions"):
        if getattr(reading, name) is not None and not reading.saw_table:
            raise InputError(f"{name}= names columns, and this is not a table. Leave it out.")
    for name in ("nodes", "times", "present"):
        if (given := getattr(reading, name)) is not None:
            if not pd.api.types.is_list_like(given, allow_sets=False) or isinstance(given, dict):
                raise InputError(
                    f"{name}= must be a list or an array, in order; got {given!r:.60}."
                )
            found = replace(found, **{name: given})
    stored = _from_periods(found) if isinstance(found.snapshots, list) else _from_array(found)
    if zeros := int((~stored["_values"].any(axis=1)).sum()):
        reading.warn(
            f"kept {counted(zeros, 'vector')} of all zeros, which have no direction; "
            "if they stand for absent nodes, make them NaN or mark them in present="
        )
    given = _given_attributes(tables, stored["nodes"], reading)
    table = pd.DataFrame(index=stored["nodes"])
    for values in [*found.attributes, *given]:
        table[values.name] = _by_node(values, stored["nodes"], reading)
    names = [f"node attributes: {', '.join(map(str, table))}"] if len(table.columns) else []
    return Embeddings(**stored, _attributes=table, _notes=(*names, *reading.notes))


def _from_array(found: RawVectors) -> dict[str, Any]:
    made = Embeddings.from_array(
        found.snapshots, nodes=found.nodes, times=found.times, present=found.present
    )
    names = ("nodes", "times", "_offsets", "_members", "_values")
    return {name: getattr(made, name) for name in names}


def _from_periods(found: RawVectors) -> dict[str, Any]:
    periods: list[Period] = cast(Any, found.snapshots)
    if not periods:
        raise InputError("There are no snapshots to read.")
    for period in periods:
        if period.vectors.ndim != 2 or not period.vectors.shape[1]:
            raise InputError(
                f"{period.name} has shape {period.vectors.shape}, not (nodes, dimensions)."
            )
        if period.vectors.shape[1] != periods[0].vectors.shape[1]:
            raise InputError(
                f"{periods[0].name} has {periods[0].vectors.shape[1]} dimensions, but "
                f"{period.name} has {period.vectors.shape[1]}. All snapshots need the same number."
            )
    if (
        all(period.ids is None for period in periods)
        and len({len(p.vectors) for p in periods}) == 1
    ):
        return _from_array(replace(found, snapshots=np.stack([p.vectors for p in periods])))
    vocabularies = [period.ids for period in periods if period.ids is not None]
    if len(vocabularies) < len(periods):
        raise InputError(
            "The rows of a bare matrix are matched by position, so every snapshot must be one of "
            "the same shape. Otherwise give each as a DataFrame indexed by node."
        )
    if found.nodes is not None or found.present is not None:
        raise InputError(
            "nodes= and present= are for arrays, and this data names its own nodes. "
            "For attributes use node_data=, and for a table's column of ids node=."
        )
    positions, nodes = pd.factorize(vocabularies[0].append(vocabularies[1:]))
    if all(period.is_text for period in periods):
        nodes = from_text(nodes)
    starts = np.cumsum([len(ids) for ids in vocabularies])[:-1]
    dtype = np.float32 if all(p.vectors.dtype == np.float32 for p in periods) else np.float64
    snapshots = [
        _snapshot(period, members, nodes, dtype)
        for period, members in zip(periods, np.split(positions, starts), strict=True)
    ]
    if not any(len(snapshot.members) for snapshot in snapshots):
        raise InputError("No node is present in any snapshot: every row is empty or NaN.")
    times = pd.Index(found.times, name="time", tupleize_cols=False)
    if len(times) != len(periods) or not times.is_unique or times.hasnans:
        raise InputError(
            f"times must be {len(periods)} different labels, one a snapshot; got {preview(times)}."
        )
    return {"nodes": nodes.rename("node"), "times": times, **pack(snapshots)}


def _snapshot(period: Period, members: np.ndarray, nodes: pd.Index, dtype: Any) -> Snapshot:
    if (members < 0).any():
        raise InputError(f"{period.name} has a vector with no node id.")
    rows = np.flatnonzero(~np.isnan(period.vectors).all(axis=1))
    rows = rows[np.argsort(members[rows], kind="stable")]
    members, vectors = members[rows], period.vectors[rows].astype(dtype, copy=False)
    if len(repeats := members[1:][np.diff(members) == 0]):
        raise InputError(
            f"{period.name} has more than one vector for {preview(nodes[np.unique(repeats)])}. "
            "Keep one for each node and time."
        )
    if len(broken := members[~np.isfinite(vectors).all(axis=1)]):
        raise InputError(
            f"In {period.name}, the vector of {preview(nodes[broken])} is partly missing or "
            "infinite. Fill it in, or leave the node out of that snapshot."
        )
    return Snapshot(members.astype(np.int32), vectors)


def _given_attributes(
    tables: list[NodeTable], nodes: pd.Index, reading: VectorReading
) -> list[pd.Series]:
    """The columns of `node_data=`, indexed by the column that names the most nodes."""
    columns = []
    for source in tables:
        table, frame = source.table, source.table.frame
        hits = {name: len(set(match(nodes, frame[name])) - {-1}) for name in frame}
        if not any(hits.values()):
            raise InputError(f"No column of node_data holds ids like {preview(nodes, 3)}.")
        key = max(hits, key=hits.__getitem__)
        for name in frame.columns.drop([key, "index"], errors="ignore"):
            values = to_attribute(frame[name], table, reading).set_axis(pd.Index(frame[key]))
            columns.append(values.rename(source.label or name))
    return columns


def _by_node(values: pd.Series, nodes: pd.Index, reading: VectorReading) -> pd.Series:
    positions = match(nodes, values.index)
    if len(strangers := values.index[positions < 0]):
        reading.note(f"left out the attributes of ids with no vector: {preview(strangers, 3)}")
    values = values.set_axis(positions)[positions >= 0]
    if not values.index.is_unique:
        repeated = nodes[values.index[values.index.duplicated()]]
        raise InputError(f"node_data has more than one row for {preview(repeated)}. Keep one.")
    return values.reindex(range(len(nodes))).set_axis(nodes)

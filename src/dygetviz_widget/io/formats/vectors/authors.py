"""The data folder of the DyGETViz authors' code (github.com/claws-lab/dygetviz)."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....base import InputError, counted, preview
from ...options import VectorReading
from ...sources.encodings import to_text
from ...sources.files import File, open_file
from ...values.labels import labels_from_keys
from ..markup import parse_json
from ..npy import read_npy
from .raw import RawVectors, as_numbers, from_text

Folder = Mapping[str, Path | File]


def read_authors_folder(name: str, folder: Folder, reading: VectorReading) -> RawVectors:
    """The array in the file `name`, with whatever the files beside it say of it."""
    array = as_numbers(read_npy(folder[name]), name)
    if array.ndim != 3:
        raise InputError(f"{name} has shape {array.shape}, not (snapshots, nodes, dimensions).")
    found, used = RawVectors(array), [name]
    rows = None
    if "node2idx.json" in folder and reading.nodes is None:
        used.append("node2idx.json")
        rows = _mapping(folder["node2idx.json"], reading)
        # Their code puts snapshots first, but their README puts nodes first.
        if array.shape[0] == len(rows) != array.shape[1]:
            reading.note(f"{name} has nodes on its first axis, as node2idx.json shows")
            found.snapshots = array = array.swapaxes(0, 1)
    if "snapshot_names.csv" in folder and reading.times is None:
        used.append("snapshot_names.csv")
        found.times = _snapshot_names(folder["snapshot_names.csv"], len(array), reading)
    if reading.present is None and (presence := _presence_file(name, folder)):
        used.append(presence)
        found.present = read_npy(folder[presence])
        if found.present.shape == array.shape[1::-1] != array.shape[:2]:
            found.present = found.present.T
    if rows is not None:
        found.nodes = _names_by_row(rows, array.shape[1])
    if "node2label.json" in folder:
        used.append("node2label.json")
        labels = _mapping(folder["node2label.json"], reading)
        found.attributes.append(labels.rename("label"))
    reading.note(f"read {', '.join(used)}")
    return found


def _opened(source: Path | File) -> File:
    return source if isinstance(source, File) else open_file(source)


def _mapping(source: Path | File, reading: VectorReading) -> pd.Series:
    content = parse_json(_opened(source), reading)
    if not isinstance(content, dict) or not all(map(pd.api.types.is_scalar, content.values())):
        raise InputError(f"{source.name} must be a JSON object with one value for each node.")
    return pd.Series(list(content.values()), index=pd.Index(list(content)))


def _names_by_row(rows: pd.Series, count: int) -> pd.Index:
    positions: NDArray[Any] = pd.to_numeric(rows, errors="coerce").to_numpy()
    if not np.array_equal(np.sort(positions), np.arange(count)):
        raise InputError(
            f"node2idx.json must give each of the array's {count:,} rows, counted from 0, to one "
            f"node. It has {counted(len(rows), 'node')}, at rows {preview(np.sort(positions))}. "
            "Mend it, or give the ids in nodes=."
        )
    return from_text(rows.index[np.argsort(positions)])


def _snapshot_names(source: Path | File, count: int, reading: VectorReading) -> pd.Index:
    lines = to_text(_opened(source), reading.encoding, reading.warn).split("\n")
    rows = [{str(k).strip().lower(): v for k, v in row.items()} for row in csv.DictReader(lines)]
    names = [row["snapshot"] for row in rows if row.get("snapshot")]
    if len(names) != count:
        raise InputError(
            f"{source.name} must have a column 'snapshot' with {count} rows, as the array has; "
            f"{len(names)} were found. Mend it, or give the labels in times=."
        )
    return labels_from_keys(names, reading)


def _presence_file(name: str, folder: Folder) -> str | None:
    """The one named for this array, or for its model at any epoch, or for the whole folder."""
    own = name.replace("embeds_", "node_presence_", 1)
    any_epoch = "_".join(p for p in own.split("_") if not (p[:2] == "Ep" and p[2:].isdigit()))
    if usual := [n for n in (own, any_epoch, "node_presence.npy") if n in folder]:
        return usual[0]
    others = [other for other in folder if "presence" in other and other.endswith(".npy")]
    if len(others) > 1:
        raise InputError(
            f"Any of {preview(others)} may belong to {name}. Give present=np.load(the right one)."
        )
    return others[0] if others else None

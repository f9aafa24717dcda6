"""From whatever the user gave to the reader for it."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from ....base import InputError, counted, preview, track
from ...options import VectorReading
from ...sources.files import File, open_file, open_files
from ...sources.folders import data_files, is_prose, names_several
from ...sources.limits import check_limit
from ...tables import Table
from ...values.labels import labels_from_keys, labels_from_names
from ...values.names import natural_key
from ..frames import as_table, from_frame
from ..npy import is_npy, read_npy
from ..registry import format_of, read_table_file
from .authors import read_authors_folder
from .npz import read_npz
from .raw import Period, RawVectors, as_numbers
from .recognise import AUTHORS_ARRAY, PICKLE_SUFFIXES, is_word2vec, keyed_vectors
from .word2vec import read_word2vec


def load_vectors(data: Any, reading: VectorReading) -> RawVectors:
    if isinstance(data, (str, os.PathLike)):
        return _load_path(data, reading)
    if callable(getattr(type(data), "read", None)):
        return _load_files(open_files(data), "the file", reading)
    if isinstance(data, np.lib.npyio.NpzFile) and data.zip is not None:
        members = [File(name, data.zip.read(name)) for name in data.zip.namelist()]
        return read_npz(members, "the .npz file", reading)
    if isinstance(data, np.ndarray) or hasattr(data, "detach"):
        return _load_array(as_numbers(data, "The array"), "The array")
    if keyed_vectors(data) is not None:
        return _load_items([data], pd.RangeIndex(1), reading)
    if (table := _as_table(data, "the table")) is not None:
        return RawVectors(table)
    if isinstance(data, Mapping):
        return _load_items(list(data.values()), labels_from_keys(list(data), reading), reading)
    if isinstance(data, Iterable) and not isinstance(data, (bytes, set)):
        items = list(data)
        if items and all(isinstance(item, (str, os.PathLike)) for item in items):
            paths = [Path(item).expanduser() for item in items]
            if reading.times is None:
                return _load_periods(paths, reading)
            # Labels that the user gives follow the order in which the user listed the files.
        return _load_items(items, pd.RangeIndex(len(items)), reading)
    raise InputError(
        f"A {type(data).__name__} cannot be read as embeddings. Give a path, an array, a table, "
        "or a list or dict with an item for each snapshot."
    )


def _load_array(array: np.ndarray, name: str) -> RawVectors:
    if array.ndim != 3:
        raise InputError(
            f"{name} has shape {array.shape}, not (snapshots, nodes, dimensions). "
            "To read matrices as snapshots, pass them in a list."
        )
    return RawVectors(array)


def _as_table(data: Any, name: str) -> Table | None:
    if isinstance(data, pd.DataFrame):
        return from_frame(data, name)
    return as_table(data, name) if hasattr(data, "schema") else None


def _load_path(source: str | os.PathLike[str], reading: VectorReading) -> RawVectors:
    path = Path(source).expanduser()
    if names_several(path):
        return _load_files(data_files(path), repr(str(path)), reading)
    if path.is_file() and is_npy(path):
        if AUTHORS_ARRAY.match(path.name):
            folder = {file.name: file for file in [*data_files(path.parent), path]}
            return read_authors_folder(path.name, folder, reading)
        return _load_array(as_numbers(read_npy(path), path.name), path.name)
    _refuse_pickle(path.name)
    return _load_files(open_files(source), path.name, reading)


def _load_files(sources: Sequence[Path | File], where: str, reading: VectorReading) -> RawVectors:
    """The files of a folder, a pattern or an archive."""
    folder = {PurePosixPath(source.name).name: source for source in sources}
    arrays = [name for name in folder if AUTHORS_ARRAY.match(name)]
    if len(arrays) > 1 and "node2idx.json" in folder:
        raise InputError(f"{where} holds several embeddings: {preview(arrays)}. Name one file.")
    if len(arrays) == 1:
        return read_authors_folder(arrays[0], folder, reading)
    if prose := [name for name in folder if is_prose(name) and len(folder) > 1]:
        reading.note(f"passed over {preview(prose, 3)}")
    sources = [source for source in sources if PurePosixPath(source.name).name not in prose]
    if not sources:
        raise InputError(f"There is no file of vectors in {where}.")
    for source in sources:
        _refuse_pickle(source.name)
    members = [source for source in sources if isinstance(source, File) and is_npy(source)]
    if len(members) == len(sources):
        return read_npz(members, where, reading)
    if len(sources) > 1:
        return _load_periods(sources, reading)
    if isinstance(source := sources[0], Path):
        return _load_path(source, reading)
    if is_word2vec(source.data[:65536]):
        return _load_periods(sources, reading)
    return RawVectors(_table(source, reading))


def _load_periods(sources: Sequence[Path | File], reading: VectorReading) -> RawVectors:
    """A file for each snapshot, in the order of the dates or numbers in their names."""
    named = [(s.as_posix() if isinstance(s, Path) else s.name, s) for s in sources]
    named.sort(key=lambda pair: natural_key(pair[0]))
    labels = pd.Index([0])
    if len(named) > 1:
        labels = labels_from_names([name for name, _ in named], reading)
    order = labels.argsort() if labels.dtype.kind in "iufM" else np.arange(len(named))
    first = PurePosixPath(named[order[0]][0]).name
    reading.note(f"read {counted(len(named), 'file')}, from {first} on")
    return _load_items([named[i][1] for i in order], labels[order], reading)


def _load_items(items: Sequence[Any], labels: pd.Index, reading: VectorReading) -> RawVectors:
    check_limit("snapshots", len(items), f"There are {len(items):,} snapshots")
    slow = any(isinstance(item, (str, os.PathLike, File)) for item in items)
    pairs = track(zip(labels, items, strict=True), "Reading", len(items), reading.progress and slow)
    return RawVectors(
        [_period(item, f"snapshot {label}", reading) for label, item in pairs], labels
    )


def _period(item: Any, name: str, reading: VectorReading) -> Period | Table:
    if isinstance(item, (str, os.PathLike)):
        _refuse_pickle(Path(item).name)
        item = open_file(item)
    if isinstance(item, File):
        if is_npy(item):
            return Period(item.name, as_numbers(read_npy(item), item.name))
        if is_word2vec(item.data[:65536]):
            return read_word2vec(item, reading)
        return _table(item, reading)
    if (vocabulary := keyed_vectors(item)) is not None:
        words = pd.Index(vocabulary.index_to_key, tupleize_cols=False)
        return Period(name, as_numbers(vocabulary.vectors[: len(words)], name), words)
    if isinstance(item, pd.DataFrame) and _is_indexed_matrix(item, reading):
        return Period(name, as_numbers(item, name), item.index.to_flat_index())
    if (table := _as_table(item, name)) is not None:
        return table
    if isinstance(item, (Mapping, pd.Series)):
        ids = pd.Index(list(item.keys()), tupleize_cols=False)
        return Period(name, as_numbers([as_numbers(v, name) for _, v in item.items()], name), ids)
    return Period(name, as_numbers(item, name))


def _is_indexed_matrix(frame: pd.DataFrame, reading: VectorReading) -> bool:
    names_columns = reading.node is not None or reading.dimensions is not None
    return not names_columns and all(dtype.kind == "f" for dtype in frame.dtypes)


def _table(file: File, reading: VectorReading) -> Table:
    if re.match(rb"\x80[\x02-\x05]", file.data):
        _refuse_pickle(file.name, certain=True)
    if format_of(file).network is not None:
        raise InputError(
            f"{file.name} is not an array, a word2vec file, or a CSV, Parquet or Feather table. "
            "Load it yourself and pass the result, or pick files with a pattern such as '*.txt'."
        )
    return read_table_file(file, reading)


def _refuse_pickle(name: str, certain: bool = False) -> None:
    if certain or name.lower().endswith(PICKLE_SUFFIXES):
        raise InputError(
            f"{name} is a pickle, which is never loaded because it can run code. If you trust it, "
            "load it yourself (torch.load, KeyedVectors.load) and pass the result. To pass over "
            "it, pick files with a pattern such as '*.txt'."
        )

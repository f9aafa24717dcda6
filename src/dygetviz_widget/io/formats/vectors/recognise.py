"""Telling embeddings from edges, by names and first bytes."""

import bz2
import gzip
import lzma
import os
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....base import InputError
from ...sources.files import is_clutter, open_files
from ...sources.folders import data_files, is_prose
from ...values import names
from ..npy import adjacency_signs, is_npy, read_npy

NODE_NAMES = names.NODE | {"word", "token", "entity", "nodename"}
TIME_NAMES = names.TIME | names.PERIOD | {"decade"}
WORD2VEC_HEADER = re.compile(rb" *(\d+)[ \t]+([1-9]\d*)[ \t]*\r?\n")
AUTHORS_ARRAY = re.compile(r"(.+_)?embeds_.+\.npy$")
PICKLE_SUFFIXES = (".pkl", ".pickle", ".pt", ".pth", ".kv", ".model", ".joblib")

_VECTOR_NAMES = {"vector", "vectors", "embedding", "embeddings", "emb"}
_DIMENSION_STEMS = _VECTOR_NAMES | {"", "d", "dim", "dimension", "e", "pc", "vec", "x", "z"}
_DECIMAL = re.compile(rb"[-+]?(\d*\.\d+|\d+\.?\d*(?=e))(e[-+]?\d+)?", re.IGNORECASE)
_OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def holds_embeddings(data: Any) -> bool:
    """Whether a path or object is plainly for `read_embeddings` and not for `read`.

    Looks only at shapes, names and the start of one file. Where both could read it, as with
    square matrices, the answer is False.
    """
    if isinstance(data, (str, os.PathLike)):
        try:
            return _path_holds_embeddings(Path(data).expanduser())
        except (OSError, EOFError, ValueError, zipfile.BadZipFile, lzma.LZMAError, zlib.error):
            return False
    if keyed_vectors(data) is not None or type(data).__name__ == "NpzFile":
        return True
    if (columns := _columns(data)) is not None:
        return _are_embedding_columns(columns)
    if isinstance(data, (Mapping, list, tuple)):
        first: Any = next(iter(data.values() if isinstance(data, Mapping) else data), None)
        if isinstance(first, (str, os.PathLike)) or keyed_vectors(first) is not None:
            return holds_embeddings(first)
        if (columns := _columns(first)) is not None:
            return _are_embedding_columns(columns)
        if isinstance(first, Mapping) and first:
            return all(_is_floats(vector, 1) for vector in islice(first.values(), 10))

        # Narrower matrices may be lists of edges.
        return _is_oblong(first, 2) and np.shape(first)[1] > 4
    return _is_oblong(data, 3) and not (isinstance(data, np.ndarray) and _is_network(data))


def keyed_vectors(data: Any) -> Any:
    """gensim's vectors, given as they are or inside a model; else None."""
    if not any(kind.__module__.startswith("gensim.") for kind in type(data).__mro__):
        return None
    data = getattr(data, "wv", data)
    return data if hasattr(data, "index_to_key") else None


def is_binary_word2vec(start: bytes) -> bool:
    header = WORD2VEC_HEADER.match(start)
    if header is None:
        return False
    # Text in any encoding has plain digits after its first word, and no control characters.
    body = start[header.end() : 4096]
    numbers = body.partition(b" ")[2][: 4 * int(header[2])]
    if re.match(rb"[-+.\w \t]*\Z|[-+.\w \t]{3,}[\r\n]", numbers):
        return False
    return bool(re.search("[\0-\x08\x0e-\x1f\ufffd]", body.decode(errors="replace")[:-1]))


def is_word2vec(start: bytes) -> bool:
    """By its count and width, or without them by a first row of a word and then decimals."""
    if is_binary_word2vec(start):
        return True
    first, _ = _first_lines(start)
    return bool(WORD2VEC_HEADER.match(first + b"\n")) or _starts_vector(first.split())


def named(columns: Iterable[Any], usual: Collection[str]) -> list[str]:
    """The columns with one of the usual names; "node" and "time" themselves win outright."""
    found = [str(name) for name in columns if names.plain(name) in usual]
    return [name for name in found if name.lower() in ("node", "time")] or found


def numbered(columns: Iterable[Any]) -> list[str]:
    """The longest run of names that differ only by a number, in that number's order."""
    runs = defaultdict(list)
    for name in map(str, columns):
        if parts := re.fullmatch(r"(\D*)(\d+)", name):
            runs[parts[1]].append((int(parts[2]), name))
    longest: list[tuple[int, str]] = max(runs.values(), key=len, default=[])
    return [name for _, name in sorted(longest)] if len(longest) > 1 else []


def _first_lines(start: bytes) -> list[bytes]:
    # Without its byte-order mark and zeros, UTF-16 is close enough to ASCII for this.
    lines = start.translate(None, b"\0").lstrip(b"\xef\xbb\xbf\xff\xfe").strip().splitlines()
    return [*lines, b"", b""][:2]


def _starts_vector(fields: list[bytes]) -> bool:
    """In a list of edges, the second and third fields are never both fractions."""
    return len(fields) > 2 and all(_DECIMAL.fullmatch(field) for field in fields[1:3])


def _columns(data: Any) -> list[Any] | None:
    if hasattr(type(data), "collect_schema"):
        return list(data.collect_schema())
    if hasattr(type(data), "column_names"):
        return list(data.column_names)
    if hasattr(type(data), "columns") and hasattr(type(data), "index"):
        labelled = ["node"] if data.index.dtype.kind == "O" and data.index.nlevels == 1 else []
        return [*labelled, *filter(None, data.index.names), *data.columns]
    return None


def _are_embedding_columns(columns: list[Any]) -> bool:
    plain = {names.plain(name) for name in columns}
    if not plain & NODE_NAMES or (plain & names.SOURCE and plain & names.TARGET):
        return False
    run = numbered(columns)
    stem = names.plain(run[0].rstrip("0123456789")) if run else None
    return stem in _DIMENSION_STEMS or len(run) > 4 or bool(plain & _VECTOR_NAMES)


def _is_floats(data: Any, axes: int) -> bool:
    is_dense = hasattr(data, "__array__") and "float" in str(getattr(data, "dtype", ""))
    return is_dense and data.ndim == axes


def _is_oblong(data: Any, axes: int) -> bool:
    """Dense floats whose last two axes differ, as those of an adjacency matrix do not."""
    return _is_floats(data, axes) and data.shape[-1] != data.shape[-2]


def _is_network(array: NDArray[Any]) -> bool:
    """Whether an array is adjacency matrices or edges, and not vectors that happen to be square."""
    if array.dtype.kind != "f" or not array.size:
        return True
    if array.ndim == 2 and array.shape[0] != array.shape[1]:
        return array.shape[1] <= 4 and not (array[:1000, :2] % 1).any()
    stack = array[None] if array.ndim == 2 else array
    if stack.ndim != 3:
        return False
    axes = [axis for axis, other in ((0, 2), (2, 0)) if stack.shape[1] == stack.shape[other]]
    if not axes:
        return False
    some = stack[:20, :200, :200]
    # Absent nodes may be vectors of zeros, but no vector has zeros among its numbers.
    is_sparse = bool(some.any()) and (some[some.any(axis=2)] == 0).mean() > 0.3
    return is_sparse or any(adjacency_signs(stack, axis) for axis in axes)


def _npz_holds_embeddings(path: Path) -> bool:
    with suppress(InputError):
        arrays = [read_npy(file) for file in open_files(path) if is_npy(file)]
        largest = max(arrays, key=lambda array: (array.ndim, array.size), default=None)
        return largest is not None and not _is_network(largest)
    return True


def _path_holds_embeddings(path: Path) -> bool:
    if not path.is_file():
        files = [file for file in data_files(path) if not is_prose(file.name)]
        if any(AUTHORS_ARRAY.match(file.name) for file in files):
            return True
        return bool(files) and all(map(_path_holds_embeddings, {files[0], files[-1]}))
    if path.suffix.lower() == ".npy":
        with suppress(InputError):
            return not _is_network(read_npy(path))
        return True
    if path.suffix.lower() == ".npz":
        return _npz_holds_embeddings(path)
    with _OPENERS.get(path.suffix.lower(), open)(path, "rb") as file:
        start = file.read(65536)
    if start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            members = [n for n in archive.namelist() if not n.endswith("/") and not is_clutter(n)]
            if any(AUTHORS_ARRAY.match(Path(name).name) for name in members):
                return True
            with archive.open(next((n for n in members if not is_prose(n)), members[0])) as file:
                start = file.read(65536)
    elif start.startswith(b"PAR1"):
        from pyarrow import parquet

        return _are_embedding_columns(parquet.read_schema(path).names)
    return _starts_like_embeddings(start)


def _starts_like_embeddings(start: bytes) -> bool:
    first, second = _first_lines(start)
    if header := WORD2VEC_HEADER.match(first + b"\n"):
        # A list of edges may also begin with two whole numbers.
        fields = second.split()
        is_text = len(fields) == int(header[2]) + 1 and _starts_vector(fields)
        return is_text or is_binary_word2vec(start)
    if len(first.split()) > 5 and _starts_vector(first.split()):
        return True
    return _are_embedding_columns(re.split(r"[,;\t ]+", first.decode(errors="replace")))

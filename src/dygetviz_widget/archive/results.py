"""Saving and loading results, field by field."""

from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from ..base import InputError, preview
from . import migrations
from .atomic import as_path, replacing
from .codec import FromLaterVersion, Node, Unsavable, inside
from .columns import COLUMN_DECODERS, encode_column
from .container import CONTENTS, HEADER, Reader, Writer, reading
from .record import Record
from .scalars import SCALAR_DECODERS, encode_scalar
from .tables import TABLE_DECODERS, encode_table, is_table

LARGE_FILE_BYTES = 2**28
_COLLECTIONS: dict[str, Any] = {"tuple": tuple, "set": set, "frozenset": frozenset}


def save(result: Record, path: str | PathLike[str]) -> None:
    with replacing(path) as file, ZipFile(file, "w") as archive:
        writer = Writer(archive, file)
        writer.document(HEADER, {"format": migrations.FORMAT})
        encoder = _Encoder(writer)
        try:
            root = encoder.encode(result)
        except Unsavable as error:
            raise InputError(
                f"Cannot save {' > '.join([type(result).__name__, *error.place])}: the file "
                f"format has no place for {error}. Turn it into text or numbers first."
            ) from None
        writer.document(CONTENTS, {"root": root, "shared": encoder.shared})


def load(path: str | PathLike[str], *, mmap: bool = False) -> Any:
    """Read back a result that `result.save(path)` wrote. No code in the file is ever run.

    Parameters
    ----------
    path
        The saved file.
    mmap
        Leave arrays of 1 MiB or more on disk, read-only, and page them in as they are used.
        For results that are larger than memory.

    Returns
    -------
    Result
        The saved result, of the class that it had, with everything that it was made from.

    Examples
    --------
    >>> dv.embed(dv.datasets.load("demo")).save("vectors.dygetviz")
    >>> dv.load("vectors.dygetviz").dim
    32
    """
    path = as_path(path)
    with reading(path, mmap) as reader:
        version = reader.document(HEADER)["format"]
        if type(version) is not int or version < 1:
            raise ValueError(f"{version!r} is not a format number")
        if version > migrations.FORMAT:
            raise _newer(path, f"format {version}; this one reads up to {migrations.FORMAT}")
        contents = reader.document(CONTENTS)
        decoder = _Decoder(reader, version)
        try:
            for node in contents["shared"]:
                decoder.shared.append(decoder.decode(node))
            result = decoder.decode(contents["root"])
        except FromLaterVersion as error:
            raise _newer(path, f"it has {error}") from None
        if not isinstance(result, Record):
            raise ValueError("it holds no result")
        return result


def load_mapped_if_large(path: str | PathLike[str]) -> Any:
    """Load a result, and map only a large file, since Windows cannot save over a mapped one."""
    path = as_path(path)
    return load(path, mmap=path.is_file() and path.stat().st_size >= LARGE_FILE_BYTES)


def _newer(path: Path, detail: str) -> InputError:
    return InputError(
        f"{path} was saved by a newer version of dygetviz-widget ({detail}). "
        "Upgrade the package to load it."
    )


class _Encoder:
    """Turns a value into JSON, sending its arrays to the file on the way."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self.shared: list[Node] = []
        # The value is kept beside its position so that its id is not given to another.
        self._seen: dict[int, tuple[int, Any]] = {}

    def encode(self, value: Any) -> Any:
        if isinstance(value, (Record, np.ndarray)) or is_table(value):
            if id(value) not in self._seen:
                self.shared.append(self._encode_shared(value))
                self._seen[id(value)] = len(self.shared) - 1, value
            return {"type": "shared", "position": self._seen[id(value)][0]}
        if isinstance(value, pd.api.extensions.ExtensionArray):
            return encode_column(value, self.encode)
        if isinstance(value, list):
            return [self.encode(item) for item in value]
        if isinstance(value, dict):
            return {"type": "dict", "items": [self._pair(*pair) for pair in value.items()]}
        for name, kind in _COLLECTIONS.items():
            if isinstance(value, kind):
                return {"type": name, "items": [self.encode(item) for item in value]}
        return encode_scalar(value, self.encode)

    def _pair(self, key: Any, value: Any) -> list[Any]:
        with inside(repr(key)):
            return [self.encode(key), self.encode(value)]

    def _encode_shared(self, value: Any) -> Node:
        if isinstance(value, Record):
            return self._encode_result(value)
        if not isinstance(value, np.ndarray):
            return encode_table(value, self.encode)
        if isinstance(value, np.ma.MaskedArray):
            raise Unsavable("a masked array")
        if value.dtype.hasobject:
            return encode_column(value, self.encode)
        return {"type": "array", "member": self._writer.array(value)}

    def _encode_result(self, result: Record) -> Node:
        # An inherited kind would load as the parent class, without the child's fields.
        if "_kind" not in vars(type(result)):
            raise Unsavable(f"a {type(result).__name__}, whose class names no kind")
        values = {}
        for field in fields(result):
            if field.init:
                with inside(field.name.lstrip("_")):
                    values[field.name] = self.encode(getattr(result, field.name))
        return {"type": "result", "kind": result._kind, "fields": values}


class _Decoder:
    def __init__(self, reader: Reader, version: int) -> None:
        self._reader, self._version = reader, version
        self.shared: list[Any] = []

    def decode(self, node: Any) -> Any:
        if isinstance(node, list):
            return [self.decode(item) for item in node]
        if not isinstance(node, dict):
            return node
        name = node["type"]
        if name == "shared":
            return self.shared[node["position"]]
        if name == "array":
            return self._reader.array(node["member"])
        if name == "result":
            return self._decode_result(node)
        if name in _COLLECTIONS or name == "dict":
            return _COLLECTIONS.get(name, dict)(self.decode(node["items"]))
        for decoders in (SCALAR_DECODERS, COLUMN_DECODERS, TABLE_DECODERS):
            if name in decoders:
                parts = {key: self.decode(part) for key, part in node.items() if key != "type"}
                return decoders[name](**parts)
        raise FromLaterVersion(f"a value of type {name!r}")

    def _decode_result(self, node: Node) -> Record:
        values = {name: self.decode(value) for name, value in node["fields"].items()}
        kind, values = migrations.migrate(self._version, node["kind"], values)
        if kind not in Record._kinds:
            raise FromLaterVersion(f"a result of kind {kind!r}")
        cls = Record._kinds[kind]
        if unknown := sorted(values.keys() - {field.name for field in fields(cls)}):
            raise FromLaterVersion(f"a {cls.__name__} with the field {preview(unknown)}")
        return cls(**values)

"""Node ids: kept as the user wrote them, and matched across tables."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...base import InputError
from ...graph.spans import blocks
from .interning import intern
from .numbers import CELL_ERRORS, MISSING, TEXT, arrow, cast

_INTEGER = r"^(0|-?[1-9][0-9]*)$"


def encode(columns: Sequence[pd.Series], is_text: bool) -> tuple[list[NDArray[np.int32]], pd.Index]:
    """The sorted distinct ids of the columns, and each column as positions among them.

    Text from a file becomes integers only if every id reads back the same, so 007 stays "007".
    """
    sizes = np.cumsum([len(column) for column in columns])[:-1]
    filled = [column for column in columns if len(column)] or columns[:1]
    if is_text and (integers := _plain_integers(filled)):
        filled = integers
    if len(filled) == len(columns) and (small := _encode_small(filled)):
        return small
    try:
        parts = _factorize_all(filled)
    except TypeError as error:
        raise InputError(f"Node ids must be numbers or text ({error}).") from None
    distinct = [_tidy(ids) for _, ids in parts]
    if len({ids.dtype for ids in distinct}) > 1:
        distinct = [keys(ids) for ids in distinct]
        is_text = True
    positions, ids = pd.factorize(distinct[0].append(distinct[1:]))
    ids = _tidy(_as_integers(ids) if is_text else ids)
    merged, ids = pd.factorize(ids, sort=True)
    positions = merged[positions].astype(np.int32)
    starts = np.cumsum([0, *map(len, distinct)])
    codes = [_looked_up(positions[at:], part) for at, (part, _) in zip(starts, parts, strict=False)]
    if len(codes) != len(columns):
        codes = np.split(codes[0] if len(codes) == 1 else np.concatenate(codes), sizes)
    return codes, pd.Index(ids, name="node")


def keys(ids: pd.Index | pd.Series) -> pd.Index:
    """Ids as text that is the same for 7, 7.0 and "7"."""
    ids = pd.Index(ids, tupleize_cols=False)
    if ids.dtype.kind in "iu":
        return ids.astype(TEXT)
    if ids.dtype.kind == "f" or ids.dtype == object:
        ids = pd.Index([_key(value) for value in ids], dtype=TEXT)
    ids = ids.astype(TEXT).str.strip()
    if not _is_ascii(ids):
        # What looks the same is the same: accents composed or not, and spaces of any kind.
        ids = ids.str.normalize("NFC").str.replace("[\xa0\u202f]", " ", regex=True)
        ids = ids.str.strip("\u200b\u200e\u200f\ufeff")
    return ids


def lookalikes(nodes: pd.Index) -> pd.Index:
    """Ids that differ from another only in letter case, or in the shape of a character."""
    if not isinstance(nodes.dtype, pd.StringDtype):
        return nodes[:0]
    folded = (nodes if _is_ascii(nodes) else _straight(nodes.str.normalize("NFKC"))).str.lower()
    alike = folded.duplicated(keep=False)
    return nodes[alike][folded[alike].argsort(kind="stable")]


def placeholders(nodes: pd.Index) -> pd.Index:
    """Ids that stand for no value: a spreadsheet's errors, and NaN or -1 among integers."""
    if nodes.dtype.kind == "i":
        # Sensors write -1 or -2 for nobody and for a stranger.
        negative = nodes[: nodes.searchsorted(0)]
        return negative if len(negative) <= 3 < len(nodes) - len(negative) else nodes[:0]
    if not isinstance(nodes.dtype, pd.StringDtype):
        return nodes[:0]
    missing = nodes.isin([*MISSING, *CELL_ERRORS])
    if missing.any() and not missing.all() and _as_integers(nodes[~missing]).dtype.kind in "iu":
        return nodes[missing]
    return nodes[nodes.isin(CELL_ERRORS)]


def match(nodes: pd.Index, ids: pd.Index | pd.Series) -> NDArray[np.intp]:
    """The position in `nodes` of each id, or -1; whether either was read as text or as numbers."""
    codes, distinct = pd.factorize(ids)
    if nodes.dtype.kind == distinct.dtype.kind == "i":
        return np.r_[nodes.get_indexer(distinct), -1][codes]
    ours, theirs = keys(nodes), keys(distinct)
    found = _find(ours, theirs)
    if (found >= 0).all():
        return np.r_[found, -1][codes]
    # A table that was read as numbers has lost the zeros of 007, and may have gained a ".0".
    ours = _bare(ours) if distinct.dtype.kind in "iuf" else ours
    theirs = _bare(theirs) if nodes.dtype.kind in "iuf" else theirs
    loose = _find(_straight(ours), _straight(theirs))
    return np.r_[np.where((found < 0) & ~np.isin(loose, found), loose, found), -1][codes]


def _find(ours: pd.Index, theirs: pd.Index) -> NDArray[np.intp]:
    alone = np.flatnonzero(~ours.duplicated(keep=False))
    return np.r_[alone, -1][ours[alone].get_indexer(theirs)]


def _bare(ids: pd.Index) -> pd.Index:
    return ids.str.replace(r"^0*(\d+)(\.0+)?$", r"\1", regex=True)


def _is_ascii(ids: pd.Index) -> bool:
    return pc.all(pc.string_is_ascii(arrow(ids))).as_py() is not False


def _straight(ids: pd.Index) -> pd.Index:
    for curly, straight in (("[\u2018\u2019]", "'"), ("[\u2010-\u2014]", "-")):
        ids = ids.str.replace(curly, straight, regex=True)
    return ids


def _key(value: Any) -> str | None:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, (float, np.floating)) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, bytes):
        # Bytes that are not plain text go by their digits, so that no two become the same.
        text = value.decode(errors="replace")
        is_text = text.isprintable() and "\ufffd" not in text and text == text.strip()
        return text if is_text else f"0x{value.hex()}"
    return str(value).strip()


def _plain_integers(columns: Sequence[pd.Series]) -> list[pd.Series] | None:
    """The quick way for the commonest file: casting is several times faster than hashing text."""
    found = []
    for column in columns:
        if column.dtype.kind == "i":
            found.append(column)
            continue
        if not isinstance(column.dtype, pd.StringDtype):
            return None
        text = arrow(column)
        numbers = cast(text, pa.int64())
        if numbers is None:
            return None
        padded = pc.filter(text, pc.less(text, "1"))
        if len(padded) and not pc.all(pc.equal(padded, "0")).as_py():
            return None
        found.append(numbers.to_pandas())
    return found


def _factorize_all(columns: Sequence[pd.Series]) -> list[tuple[NDArray[np.integer], pd.Index]]:
    """Codes and their ids, in parts that make up the columns end to end."""
    if all(isinstance(column.dtype, pd.StringDtype) for column in columns):
        codes, ids = intern([arrow(column) for column in columns])
        return [(codes, pd.Index(pd.array(ids, dtype=TEXT)))]
    return [pd.factorize(column) for column in columns]


def _looked_up(table: NDArray[np.int32], codes: NDArray[np.integer]) -> NDArray[np.int32]:
    """`table[codes]`, written over the codes if they are of its type: new memory is slow."""
    found = np.require(codes, np.int32, "W")
    for block in blocks(len(codes)):
        found[block] = table.take(codes[block])
    return found


def _encode_small(columns: Sequence[pd.Series]) -> tuple[list[NDArray[np.int32]], pd.Index] | None:
    """Integers that are small enough to be positions in an array need no hashing."""
    if not all(isinstance(c.dtype, np.dtype) and c.dtype.kind == "i" and len(c) for c in columns):
        return None
    arrays = [column.to_numpy() for column in columns]
    largest = max(int(values.max()) for values in arrays)
    if min(values.min() for values in arrays) < 0 or largest > 4 * sum(map(len, arrays)):
        return None
    seen = np.zeros(largest + 1, dtype=bool)
    for values in arrays:
        seen[values] = True
    positions = np.cumsum(seen, dtype=np.int32) - np.int32(1)
    return [positions[values] for values in arrays], pd.Index(np.flatnonzero(seen), name="node")


def _tidy(ids: pd.Index) -> pd.Index:
    """Distinct ids in the plainest type that holds them all."""
    if isinstance(ids.dtype, pd.CategoricalDtype):
        ids = ids.astype(ids.categories.dtype)
    if ids.dtype == object:
        kind = pd.api.types.infer_dtype(ids)
        if kind == "integer":
            return _as_integers(keys(ids))
        if len(ids) and all(isinstance(value, tuple) for value in ids):
            return ids
        return keys(ids) if kind == "string" else _as_integers(keys(ids))
    if ids.dtype.kind == "f":
        values = ids.to_numpy(dtype=np.float64)
        whole = (np.abs(values) <= 2**53).all() and not (values % 1).any()
        return pd.Index(values.astype(np.int64) if whole else values)
    if ids.dtype.kind in "iu":
        return ids.astype(np.uint64 if len(ids) and ids.max() >= 2**63 else np.int64)
    return keys(ids)


def _as_integers(ids: pd.Index) -> pd.Index:
    if not isinstance(ids.dtype, pd.StringDtype) or not len(ids):
        return ids
    # A column with a gap in it is saved by pandas as 1.0, 2.0, ...
    bare = ids.str.replace(r"\.0$", "", regex=True) if re.match(r"-?\d", ids[0]) else None
    if bare is not None and bare.str.match(_INTEGER).all():
        for kind in (pa.int64(), pa.uint64()):
            if (numbers := cast(arrow(bare), kind)) is not None:
                return pd.Index(numbers.to_numpy())
    return ids

"""The times of snapshots, from the names of their files or the keys of a dict."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import pandas as pd

from ..options import Reading
from ..tables import Table
from .numbers import TEXT
from .times import kind_of, to_times

_DATE_IN_NAME = r"\d{4}[-_.]\d\d(?:[-_.]\d\d(?:[T_ ]\d\d(?:[-_:h]?\d\d){0,2})?)?(?!\d)"
_DATE_IN_NAME += r"|\d\d[-_.]\d\d[-_.]\d{4}"


def labels_from_names(names: Sequence[str], reading: Reading) -> pd.Index:
    """The part of the names that varies: a date, a number, or else text."""
    stems = [re.sub(r"(\.[A-Za-z][A-Za-z0-9]*)+$", "", name) for name in names]
    for pattern in (_DATE_IN_NAME, r"\d+\.\d+", r"\d+"):
        found = [re.findall(pattern, stem) for stem in stems]
        if len({len(parts) for parts in found}) > 1:
            continue
        varying = [parts for parts in zip(*found, strict=True) if len(set(parts)) > 1]
        if len(varying) != 1 or len(set(varying[0])) < len(names):
            continue
        if pattern == _DATE_IN_NAME:
            labels = _dates([_iso(part) for part in varying[0]], reading)
        else:
            labels = pd.Index(pd.to_numeric(pd.Series(varying[0])))
        if labels.is_unique and not labels.hasnans and labels.dtype.kind in "ifM":
            return labels
    if len(set(stems)) < len(stems):
        return pd.Index(names if len(set(names)) == len(names) else range(len(names)))
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*stems, strict=False))
    shared = re.sub(r"[^\W_]*$", "", "".join(letters[0] for letters in same))
    return labels_from_keys([stem.removeprefix(shared) or stem for stem in stems], reading, True)


def labels_from_keys(keys: Sequence[Any], reading: Reading, sort: bool = False) -> pd.Index:
    """Keys as times; names keep their order, unless they are from files and may be months."""
    values = pd.Series(list(keys), name="keys")
    if values.dtype.kind in "iuf":
        return pd.Index(values.array)
    if kind_of(values) in ("date", "number") or (sort and not values.str.contains(r"\d").any()):
        times = to_times(values, Table(values.to_frame(), "the snapshots' names"), reading)
        if times.is_unique and not times.hasnans:
            return pd.Index(times.array)
    return pd.Index([str(key) for key in keys], dtype=TEXT)


def _iso(part: str) -> str:
    numbers = re.findall(r"\d{4}|\d\d", part)
    if len(numbers[0]) == 2:
        return "/".join(numbers)
    clock = "".join(numbers[3:]).ljust(6, "0")
    day = "-".join([*numbers[:3], "01"][:3])
    return f"{day} {clock[:2]}:{clock[2:4]}:{clock[4:]}"


def _dates(parts: list[str], reading: Reading) -> pd.Index:
    values = pd.Series(parts, dtype=TEXT)
    table = Table(values.to_frame(), locate=lambda row: f"the name of file {row + 1}")
    return pd.Index(to_times(values, table, reading).array)

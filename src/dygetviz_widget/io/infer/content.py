"""The roles of columns that have no telling names, from what they hold."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NoReturn

import pandas as pd

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from ..values.ids import keys
from ..values.numbers import TEXT, to_numbers
from ..values.times import kind_of, sample, unix_unit

_SAMPLE = 200_000


@dataclass
class _Column:
    name: str
    kind: str
    values: pd.Series
    """A sample, as numbers if it is numeric."""

    @classmethod
    def of(cls, table: Table, name: str) -> "_Column":
        values = sample(table.frame[name], _SAMPLE)
        kind = kind_of(values)
        if kind == "number":
            values = to_numbers(values, table, Reading(decimal=table.decimal or "."))
        elif values.dtype == object:
            values = values.astype(TEXT)
        return cls(name, kind, values.dropna())

    @property
    def is_dated(self) -> bool:
        return self.kind in ("date", "clock") or unix_unit(self.values) is not None

    @property
    def may_be_id(self) -> bool:
        if self.kind == "number":
            return not (self.values % 1).any()
        return self.kind == "text"

    @property
    def may_be_time(self) -> bool:
        return self.kind in ("number", "date", "clock")

    @property
    def is_sorted(self) -> bool:
        ascending = self.kind == "number" and self.values.is_monotonic_increasing
        return ascending and self.values.iloc[0] != self.values.iloc[-1]

    @property
    def is_share(self) -> bool:
        """Fractions from -1 to 1 in no order, which are as likely weights as times."""
        small = self.kind == "number" and self.values.abs().max() <= 1
        return small and not self.may_be_id and not self.is_sorted

    def overlap(self, other: "_Column") -> float:
        """The share of the two columns' distinct values that both have."""
        ours, theirs = (pd.Index(column.values.unique()) for column in (self, other))
        if self.kind != "number" or other.kind != "number":
            ours, theirs = keys(ours), keys(theirs)
        shared = int(ours.append(theirs).duplicated().sum())
        return shared / max(len(ours) + len(theirs) - shared, 1)


def best_overlap(table: Table, names: list[str], known: str | None) -> list[str]:
    """The two columns that plainly share the most values, or none."""
    columns = [column for name in names[:20] if (column := _Column.of(table, name)).may_be_id]
    if len(columns) == 2:
        return [column.name for column in columns]
    # Flags and small codes share their few values by chance.
    most = max((column.values.nunique() for column in columns), default=0)
    columns = [column for column in columns if column.values.nunique() > min(2, most - 1)]
    pairs = [(a, b) for a, b in combinations(columns, 2) if known in (None, a.name)]
    scores = sorted(((a.overlap(b), a.name, b.name) for a, b in pairs), reverse=True)
    if scores and _plainly_more(scores[0][0], scores[1][0] if len(scores) > 1 else 0):
        return list(scores[0][1:])
    return []


def guess_roles(
    table: Table, known: dict[str, Any], free: list[str], reading: Reading, has_labels: bool
) -> dict[str, Any]:
    """Reads the columns as "i j", "t i j", "i j t", "i j w t", "i j t w" or "i j start end"."""
    columns = [_Column.of(table, name) for name in free[:6]]
    wants_time = "time" not in known and reading.time is not False
    if len(columns) < 2 or "source" in known or "target" in known:
        _cannot_tell(table)
    if table.has_header and (not wants_time or len(free) > 4):
        _cannot_tell(table)
    at = 0
    if wants_time and len(columns) > 2:
        if [column.kind for column in columns[:2]] == ["date", "clock"] and len(columns) > 3:
            ends = {"source": columns[2].name, "target": columns[3].name}
            return {**ends, "time": [columns[0].name, columns[1].name]}
        at = _position_of_ends(columns, table, reading.bipartite, has_labels)
    pair, after = columns[at : at + 2], columns[at + 2 :]
    if not all(column.may_be_id or column.kind == "blank" for column in pair):
        _cannot_tell(table)
    roles: dict[str, Any] = {"source": pair[0].name, "target": pair[1].name}
    after = [column for column in after if column.may_be_time]
    if at:
        roles["time"] = columns[0].name
        if at == 2:
            roles["end"] = columns[1].name
    elif wants_time and (not has_labels or any(column.is_dated for column in after)):
        roles |= _times_after(after, table)
    taken = [n for value in roles.values() for n in (value if isinstance(value, list) else [value])]
    spare = [name for name in free if name not in taken]
    numeric = [column.name for column in after if column.kind == "number"]
    if len(spare) == 1 and spare[0] in numeric and not table.has_header:
        roles["weight"] = spare[0]
    return roles


def _position_of_ends(columns: list[_Column], table: Table, bipartite: bool, labelled: bool) -> int:
    first, second, third = columns[:3]
    if len(columns) > 3 and first.is_dated and second.is_dated and not third.is_dated:
        return 2
    time_first = first.may_be_time and second.may_be_id and third.may_be_id
    if not time_first:
        return 0
    if not first.may_be_id or (first.is_dated and not second.is_dated):
        return 1
    later = [column for column in columns[2:] if column.may_be_time]
    if any(column.is_dated and not second.is_dated for column in later):
        return 0
    if second.kind == third.kind == "text":
        return 1
    if not bipartite:
        left, right = first.overlap(second), second.overlap(third)
        # A file that is one snapshot needs no time, so there it takes a strong sign to find one.
        is_first = _plainly_more(right, left) and (not labelled or (left < 0.05 and right > 0.5))
        if is_first or _plainly_more(left, right):
            return int(is_first)
    # Lists are sorted by time or by source, so only a later sorted column is a sign.
    if labelled or (any(column.is_sorted for column in later) and not first.is_sorted):
        return 0
    rest = ["weight"] * (len(columns) == 4)
    _ambiguous(table, ["source", "target", *rest, "time"], ["time", "source", "target", *rest])


def _times_after(after: list[_Column], table: Table) -> dict[str, Any]:
    """The time, and perhaps the end, among the columns that follow the two nodes."""
    dated = [column for column in after if column.is_dated]
    if [column.kind for column in dated] == ["date", "clock"]:
        return {"time": [column.name for column in dated]}
    if len(dated) == 2:
        return {"time": dated[0].name, "end": dated[1].name}
    if len(after) == 1 and after[0].is_share:
        _ambiguous(table, ["source", "target", "weight"], ["source", "target", "time"])
    if len(dated) == 1 or len(after) == 1:
        return {"time": (dated or after)[0].name}
    if not after:
        return {}
    first, second = after[:2]
    readings = [["weight", "time"], ["time", "weight"]]
    both = pd.concat([first.values, second.values], axis=1).dropna().to_numpy()
    counts = [column.values.nunique() for column in (first, second)]
    if len(after) == 2 and len(both):
        ordered = (both[:, 0] <= both[:, 1]).all() and both[:, 0].max() >= both[:, 1].min()
        if ordered and min(counts) > max(1, max(counts) / 3):
            readings[1] = ["time", "end"]
        elif first.is_sorted != second.is_sorted:
            return {"time": (first if first.is_sorted else second).name}
        elif 1 in counts:
            return {"time": (second if counts[0] == 1 else first).name}
        elif second.may_be_id and (counts[1] > counts[0] or not first.may_be_id):
            # "i j w t" is the custom, so it needs less of a sign than the other order.
            return {"time": second.name}
    _ambiguous(table, *(["source", "target", *rest] for rest in readings))


def _plainly_more(high: float, low: float) -> bool:
    return high > 0 and high >= 1.5 * low and (high - low > 0.2 or high > 5 * low)


def _ambiguous(table: Table, *readings: list[str]) -> NoReturn:
    options = " or ".join(f"columns={names}" for names in readings)
    raise InputError(
        f"The columns of {table.name} can be read in two ways: its first row is "
        f"{preview(table.frame.iloc[0], 8)}. Give {options}."
    )


def _cannot_tell(table: Table) -> NoReturn:
    columns = table.frame.columns
    if table.has_header:
        raise InputError(
            f"Cannot tell which columns of {table.name} are an edge's two nodes: it has "
            f"{preview(columns, 12)}. Name them, such as source={columns[0]!r}, "
            f"target={columns[1]!r}."
        )
    raise InputError(
        f"Cannot tell which columns of {table.name} are an edge's two nodes: its first row is "
        f"{preview(table.frame.iloc[0], 8)}. Name them, as in columns=['source', 'target']."
    )

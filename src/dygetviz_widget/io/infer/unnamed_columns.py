"""The roles of columns that have no telling names, from what they hold."""

from typing import Any, NoReturn

import pandas as pd

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from .ends_by_content import ask_for_ends, has_better_words, is_plausible
from .evidence import Column, plainly_more


def guess_roles(
    table: Table, known: dict[str, Any], free: list[str], reading: Reading, has_labels: bool
) -> dict[str, Any]:
    """Reads the columns as "i j", "t i j", "i j t", "i j w t", "i j t w" or "i j start end"."""
    columns = [Column.of(table, name) for name in free[:6]]
    wants_time = "time" not in known and reading.time is not False
    if len(columns) < 2 or "source" in known or "target" in known:
        ask_for_ends(table, free)
    if table.has_header and (not wants_time or len(free) > 4):
        ask_for_ends(table, free)
    at = 0
    if wants_time and len(columns) > 2:
        if [column.kind for column in columns[:2]] == ["date", "clock"] and len(columns) > 3:
            ends = {"source": columns[2].name, "target": columns[3].name}
            return {**ends, "time": [columns[0].name, columns[1].name]}
        at = _position_of_ends(columns, table, reading.bipartite, has_labels)
    pair, after = columns[at : at + 2], columns[at + 2 :]
    if not all(column.may_be_id or column.kind == "blank" for column in pair):
        ask_for_ends(table, free)
    if not is_plausible(table, pair[0].name, pair[1].name, reading) or has_better_words(
        table, pair[0], pair[1], free
    ):
        ask_for_ends(table, free)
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


def _position_of_ends(columns: list[Column], table: Table, bipartite: bool, labelled: bool) -> int:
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
        # A file that is one snapshot needs no time column, so finding one there takes strong
        # evidence.
        is_first = plainly_more(right, left) and (not labelled or (left < 0.05 and right > 0.5))
        if is_first or plainly_more(left, right):
            return int(is_first)
    # Edge lists are sorted by time or by source, so a sorted first column proves nothing. Only a
    # later one suggests a time.
    if labelled or (any(column.is_sorted for column in later) and not first.is_sorted):
        return 0
    rest = ["weight"] * (len(columns) == 4)
    _ambiguous(table, ["source", "target", *rest, "time"], ["time", "source", "target", *rest])


def _times_after(after: list[Column], table: Table) -> dict[str, Any]:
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
            # "i j w t" is the customary order, so it needs less evidence than "i j t w".
            return {"time": second.name}
    _ambiguous(table, *(["source", "target", *rest] for rest in readings))


def _ambiguous(table: Table, *readings: list[str]) -> NoReturn:
    options = " or ".join(f"columns={names}" for names in readings)
    raise InputError(
        f"The columns of {table.name} can be read in two ways: its first row is "
        f"{preview(table.frame.iloc[0], 8)}. Give {options}."
    )

"""Rows that frame a table and are no part of it: units under the header, and a total at the end."""

import re

import pandas as pd

from ...base import preview
from ..options import Reading
from ..tables import Table
from ..values.times import glance, is_value

_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|somme|totale|totaal)\s*:?")
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|[ymdhs]{2,4}([-/.: T]+[ymdhs]{2,4})+|"
    r"[-%#$\u20ac\xa3]|[mun]?s|secs?|mins?|h|hrs?|d|"
    r"(second|minute|hour|day|week|month|year|count|unit|tonne|ton|dollar|euro)s?|"
    r"k?g|[kcm]?m|[kmg]?b|dbm?|usd|eur|gbp|utc|id|name|text|string|int|integer|float|number|date"
)


def drop_margins(table: Table, reading: Reading) -> None:
    frame = table.frame
    if len(frame) < 2 or not any(dtype.kind == "O" for dtype in frame.dtypes):
        return
    first, last = (_cells(frame.iloc[i, :100]) for i in (0, -1))
    if table.has_header and any(first) and all(_UNIT.fullmatch(cell) for cell in first if cell):
        typed = [
            cell
            for cell, below in zip(first, _cells(frame.iloc[1, :100]), strict=True)
            if is_value(below)
        ]
        # A row of ids such as "d" and "h" has a number or a date where the next row has one.
        if any(cell not in ("", "-") for cell in typed):
            reading.note(
                f"skipped the row of units in {table.name}: {preview(filter(None, first))}"
            )
            frame = frame.iloc[1:]
    words = [cell for cell in last if cell and cell != "-" and not is_value(cell)]
    if words and all(map(_TOTAL.fullmatch, words)) and len(frame) > 1:
        above = _cells(frame.iloc[-2, :100])
        # A node may be called Total, but then its row is as full as the others.
        gaps = sum(bool(a) and b in ("", "-") for a, b in zip(above, last, strict=True))
        is_known = (
            glance(frame.iloc[:-1, last.index(words[0])], 5000).astype(str) == words[0]
        ).any()
        if (gaps or len(words) > 1) and not is_known:
            reading.note(f"skipped the last row of {table.name}, which is a total")
            frame = frame.iloc[:-1]
    if len(frame) < len(table.frame):
        table.frame = frame if table.is_text else frame.infer_objects()


def _cells(row: pd.Series) -> list[str]:
    return ["" if pd.api.types.is_scalar(c) and pd.isna(c) else str(c).strip() for c in row]

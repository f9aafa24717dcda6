"""Rows that frame a table and are no part of it: units under the header, and a total at the end."""

import re

import numpy as np
import pandas as pd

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
    if table.has_header and _starts_with_units(frame):
        reading.note(f"skipped the row of units in {table.name}")
        frame = frame.iloc[1:]
    if len(frame) > 1 and _ends_with_total(frame):
        reading.note(f"skipped the last row of {table.name}, which is a total")
        frame = frame.iloc[:-1]
    if len(frame) < len(table.frame):
        table.frame = frame if table.is_text else frame.infer_objects()


def _starts_with_units(frame: pd.DataFrame) -> bool:
    first, second = _cells(frame, 0), _cells(frame, 1)
    if not any(first) or not all(_UNIT.fullmatch(cell) for cell in first if cell):
        return False
    # A row of ids such as "d" and "h" has a number or a date where the next row has one.
    return any(cell and is_value(below) for cell, below in zip(first, second, strict=True))


def _ends_with_total(frame: pd.DataFrame) -> bool:
    last = ["" if cell == "-" else cell for cell in _cells(frame, -1)]
    words = [i for i, cell in enumerate(last) if cell and not is_value(cell)]
    if not words or not all(_TOTAL.fullmatch(last[i]) for i in words):
        return False
    # A node may be called Total, but then its row is like the others.
    rest, above = frame.iloc[:-1], _cells(frame, -2)
    if (glance(rest.iloc[:, words[0]], 5000).astype(str) == last[words[0]]).any():
        return False
    has_gaps = any(a and not b for a, b in zip(above, last, strict=True))
    if has_gaps or len(words) > 1 or is_value(above[words[0]]):
        return True
    sums = [pd.to_numeric(rest.iloc[:, i], errors="coerce").sum() for i in range(len(last))]
    stated = pd.to_numeric(pd.Series(last), errors="coerce")
    return len(rest) > 1 and bool(np.isclose(stated, sums).sum() == stated.count())


def _cells(frame: pd.DataFrame, row: int) -> list[str]:
    cells = frame.iloc[row, :100]
    return ["" if pd.api.types.is_scalar(c) and pd.isna(c) else str(c).strip() for c in cells]

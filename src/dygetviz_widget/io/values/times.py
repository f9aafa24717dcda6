"""A column of times: numbers, dates, or names such as "spring"."""

import calendar
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from .dates import CLOCK, DATE, to_dates
from .names import natural_key
from .numbers import NOT_A_NUMBER, TEXT, is_blank, is_number, series, to_numbers

# Unix times from 1980 to 2100; smaller numbers are as likely to be anything else.
_UNIX_SECONDS = (315_532_800, 4_102_444_800)
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_CALENDAR_NAMES = (calendar.month_name, calendar.month_abbr, calendar.day_name, calendar.day_abbr)
_KINDS: dict[str, Callable[[str], object]] = {
    "date": re.compile(DATE).match,
    "number": is_number,
    "clock": re.compile(CLOCK).fullmatch,
}
_VALUE = re.compile(
    f"[-+\u2212$\u20ac\xa3(]?[.,]?\\d[\\d.,' \xa0]*([eE][-+]?\\d+)?[%)]?$|{CLOCK}$|{DATE}"
)
NO_END = ["inf", "+inf", "infinity", "-inf", "-infinity", "open", "present", "ongoing", "now"]


def sample(values: Any, size: int = 2000) -> Any:
    """Rows from all through a column or a table, in order."""
    return values.iloc[:: len(values) // size + 1]


def glance(values: Any, size: int = 300) -> Any:
    """A few runs of rows. Unlike `sample`, this does not copy a whole column of Arrow text."""
    if len(values) <= size:
        return values
    starts = np.linspace(0, len(values) - size // 5, 5, dtype=int)
    return pd.concat([values.iloc[start : start + size // 5] for start in starts])


def kind_of(values: pd.Series) -> str:
    """What most of a column is: "number", "date", "clock", "text" or "blank"."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return kind_of(pd.Series(values.cat.categories))
    if values.dtype.kind in "iuf":
        return "number" if values.notna().any() else "blank"
    if values.dtype.kind == "M" or isinstance(values.dtype, pd.PeriodDtype):
        return "date"
    if values.dtype.kind == "m":
        return "clock"
    some = glance(values).dropna()
    some = glance(values.dropna()) if len(some) < 30 else some
    cells = [str(cell).strip() for cell in some.tolist()]
    cells = [cell for cell in cells if cell not in NOT_A_NUMBER and cell.lower() not in NO_END]
    if not cells:
        return "blank"
    for kind, test in _KINDS.items():
        if sum(bool(test(cell)) for cell in cells) >= len(cells) / 2:
            return kind
    return "text"


def unix_unit(values: Any) -> str | None:
    """The unit in which nearly all of these numbers are Unix times of our era."""
    values = sample(pd.Series(values)).dropna()
    if values.dtype.kind not in "iuf" or values.empty:
        return None
    for unit, scale in _PER_SECOND.items():
        if (values / scale).between(*_UNIX_SECONDS).mean() >= 0.9:
            return unit
    return None


def to_times(values: pd.Series, table: Table, reading: Reading) -> pd.Series:
    """Numbers, dates, or an ordered Categorical of names; missing where a value is none of them."""
    kind = kind_of(values)
    if isinstance(values.dtype, pd.CategoricalDtype):
        if kind == "text" and values.cat.ordered and reading.time_format is None:
            return values.cat.remove_unused_categories()
        values = pd.Series(np.asarray(values), index=values.index, name=values.name)
    if isinstance(values.dtype, pd.PeriodDtype):
        return values.dt.start_time
    if isinstance(values.dtype, pd.ArrowDtype) and values.dtype.kind == "M":
        return pa.array(values).to_pandas(date_as_object=False).set_axis(values.index)
    if values.dtype.kind == "M":
        return values
    if kind == "date" or reading.time_format is not None:
        if values.dtype.kind == "f":
            values = values.map("{:.15g}".format, na_action="ignore")
        return to_dates(values.astype(TEXT), table, reading)
    if kind == "clock":
        reading.note(f"{values.name!r} has no dates, so its times are counted in seconds")
        return _seconds(values)
    if kind == "text":
        return _names(values.astype(TEXT).str.strip(), table, reading)
    if values.dtype.kind == "f" and values.dtype.itemsize == 4:
        # By way of its shortest decimal: widened directly, 0.7 would be 0.699999988.
        values = series(pa.array(values).cast(pa.string()).cast(pa.float64()), values)
    numbers = to_numbers(values, table, reading)
    return numbers.where(np.isfinite(numbers)) if numbers.dtype.kind == "f" else numbers


def _seconds(values: pd.Series) -> pd.Series:
    if values.dtype.kind == "m":
        seconds = values.dt.total_seconds()
    else:
        pattern = r"(?i)^\s*(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?)?\s*$"
        parts = values.astype(TEXT).str.replace(",", ".").str.extract(pattern)
        hours = parts[0].astype(float)
        hours = hours.where(parts[3].isna(), hours % 12 + 12 * (parts[3].str.lower() == "p"))
        seconds = hours * 3600 + parts[1].astype(float) * 60 + parts[2].astype(float).fillna(0)
    return seconds.astype(np.int64) if (seconds % 1 == 0).all() else seconds


def _names(values: pd.Series, table: Table, reading: Reading) -> pd.Series:
    names = list(values[~is_blank(values)].unique())
    shapes = pd.Series(names, dtype=TEXT).str.replace(r"\d+", "0", regex=True)
    if shapes.str.contains("0").any():
        if shapes.nunique() > 1 or shapes[0].count("0") > 2:
            raise InputError(
                f"The times in column {values.name!r} of {table.name} are neither numbers nor "
                f"dates in a known spelling: {preview(names, 3)}. Give their time_format=, such "
                "as '%d/%m/%Y', or name another column with time=."
            )
        names.sort(key=natural_key)
    for known in _CALENDAR_NAMES:
        order = [name.lower() for name in known]
        if all(name.lower() in order for name in names):
            names = [name for word in order for name in names if name.lower() == word]
    reading.note(f"the times are names, taken in the order {preview(names)}")
    return as_names(values, names)


def as_names(values: Any, names: Any) -> pd.Series:
    """The values as times that follow the order of `names`; others are missing."""
    names, values = pd.Index(names), pd.Series(values)
    return pd.Series(
        pd.Categorical.from_codes(names.get_indexer(values), names, ordered=True), values.index
    )


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a time, and so not a column's name."""
    return bool(_VALUE.match(cell))

"""Numbers as people write them, and columns of text as the type that they hold."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base import InputError, text_dtype
from ..options import Reading
from ..tables import Table

TEXT = text_dtype()
MISSING = ["", "NA", "N/A", "n/a", "na", "NaN", "nan", "NaT", "null", "NULL", "None", "#N/A", "\\N"]
CELL_ERRORS = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"]
NOT_A_NUMBER = [*MISSING, *CELL_ERRORS, "-", "?", "."]
_WORDS = ["true", "false"]
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$|^[-+]?(?i:inf|infinity)$"
_ANY_NUMBER = re.compile(
    r"[-+\u2212(]?(\d+|[\d,]*\.\d+|[\d.]*,\d+|\d{1,3}(\.\d{3})+|\d+(,\d{2,3})+)\.?"
    r"([eE][-+]?\d+)?[%)]?"
)
_DECORATION = "[ '$\xa0\u202f\u2009\u2019\u20ac\xa3\xa5]"
# A single comma or point with three digits after it may be a decimal mark or a thousands separator.
# Any other use shows which it is.
_IS_DECIMAL = (
    r"^[-+]?((\d*MARK(\d{1,2}|\d{4,})|(0|\d{4,})MARK\d+|(\d+GROUP)+\d{3}MARK\d+)([eE].*|%)?"
    r"|[1-9]\d{0,2}(GROUP\d{3}){2,})$"
)
_COMMA_IS_DECIMAL = _IS_DECIMAL.replace("MARK", ",").replace("GROUP", r"\.")
_POINT_IS_DECIMAL = _IS_DECIMAL.replace("MARK", r"\.").replace("GROUP", ",")
_GROUPED = r"^[-+]?\d{1,3}(\MARK\d{2,3})*\MARK\d{3}([^\d\MARK].*)?$"


def arrow(values: pd.Series | pd.Index) -> Any:
    """A column as Arrow text; no copy is made of one that is already."""
    return pa.array(values.astype(TEXT).array)


def series(values: Any, like: pd.Series) -> pd.Series:
    """An Arrow array as a column beside `like`."""
    if pa.types.is_string(values.type) or pa.types.is_large_string(values.type):
        return pd.Series(pd.array(values, dtype=TEXT), index=like.index, name=like.name)
    return values.to_pandas().set_axis(like.index).rename(like.name)


def cast(text: Any, kind: Any) -> Any:
    """The text as that Arrow type, or None. A look at the start saves a pass over the rest."""
    try:
        pc.cast(text[:64], kind)
        return pc.cast(text, kind)
    except pa.ArrowInvalid:
        return None


def holds_text(values: pd.Series) -> bool:
    """Whether a column is all text, typed as such or as Python objects."""
    return pd.api.types.infer_dtype(values, skipna=True) == "string"


def is_blank(values: pd.Series) -> pd.Series:
    """Where a column of times or numbers has none."""
    if values.dtype.kind != "O":
        return values.isna()
    return values.isna() | values.astype(TEXT).str.strip().isin(NOT_A_NUMBER)


def to_numbers(values: pd.Series, table: Table, reading: Reading) -> pd.Series:
    """A column as int64 or float64, with NaN for whatever is not a number."""
    if values.dtype.kind in "biuf":
        whole = values.dtype.kind != "f" and not values.hasnans
        return values.astype(np.int64 if whole else np.float64)
    text, mark = arrow(values), reading.decimal or table.decimal
    numbers = cast(text, pa.int64())
    if numbers is None and mark != ",":
        numbers = cast(text, pa.float64())
        if numbers is not None and mark is None:
            _warn_of_thousands(text, values.name, reading)
    if numbers is None:
        text = _plain(text, values, table, reading)
        text = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None)
        numbers = cast(text, pa.int64())
        numbers = pc.cast(text, pa.float64()) if numbers is None else numbers
    return series(numbers, values)


def is_number(cell: str) -> bool:
    """Whether text is a number in some spelling."""
    return bool(_ANY_NUMBER.fullmatch(re.sub(_DECORATION, "", cell)))


def decimal_mark(cells: list[str]) -> str | None:
    """The decimal mark that these cells show, if they show exactly one."""
    comma = any("," in cell and re.match(_COMMA_IS_DECIMAL, cell) for cell in cells)
    point = any("." in cell and re.match(_POINT_IS_DECIMAL, cell) for cell in cells)
    return None if comma == point else "," if comma else "."


def to_attribute(values: pd.Series, table: Table, reading: Reading) -> pd.Series:
    """A column that has no role: numbers or booleans if that is all its text holds."""
    if values.dtype == object:
        values = _settle(values)
    if not table.is_text or not isinstance(values.dtype, pd.StringDtype):
        return values
    first = [cell.strip() for cell in values.head(100).dropna()]
    if not all(is_number(cell) or cell.lower() in _WORDS or cell in NOT_A_NUMBER for cell in first):
        return values
    blank = is_blank(values)
    sample = values[~blank].head(100)
    if sample.empty:
        return values
    # Codes such as 007, and integers too long for a float, are not quantities.
    if all(map(is_number, sample)) and not values.str.match(r"0\d|\+?\d{19}").any():
        try:
            numbers = to_numbers(values, table, reading)
        except InputError:
            reading.note(f"{values.name!r} is left as text; decimal= would make it numbers")
            return values
        if (numbers.notna() | blank).all():
            return numbers
    if sample.str.lower().isin(_WORDS).all():
        lower = values.str.lower()
        if (lower.isin(_WORDS) | blank).all():
            return (
                (lower == "true").astype("boolean").mask(blank) if blank.any() else lower == "true"
            )
    return values


def _warn_of_thousands(text: Any, name: Any, reading: Reading) -> None:
    """Among 841 and 35, a 1.075 that always has three digits may well be 1075."""
    cells = text[:1000].drop_null().to_pylist()
    dotted = [cell for cell in cells if "." in cell]
    grouped = dotted and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell) for cell in dotted)
    if grouped and any(re.fullmatch(r"-?\d{2,3}", cell) for cell in cells):
        reading.warn(
            f"the point in {dotted[0]!r} (column {name!r}) is read as a decimal point; "
            "give decimal=',' if it marks thousands"
        )


def _settle(values: pd.Series) -> pd.Series:
    """Python objects as one type; a mixture, or lists and the like, as text."""
    kind = pd.api.types.infer_dtype(values, skipna=True)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        values = pd.to_numeric(values)
    if kind == "boolean":
        return values.astype("boolean" if values.hasnans else bool)
    values = values.infer_objects()
    return values.map(str, na_action="ignore").astype(TEXT) if values.dtype == object else values


def _plain(text: Any, values: pd.Series, table: Table, reading: Reading) -> Any:
    """The text without currency signs and digit groups, and with a decimal point."""
    text = pc.replace_substring_regex(pc.utf8_trim_whitespace(text), _DECORATION, "")
    if pc.all(pc.string_is_ascii(text)).as_py() is False:
        text = pc.utf8_normalize(text, "NFKC")
    text = pc.replace_substring_regex(text, "^\u2212(.*)$|^\\((.*)\\)$", r"-\1\2")
    text = pc.replace_substring_regex(text, r"^\+", "")

    def shows(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(text, pattern)).as_py())

    mark = reading.decimal
    if mark is None:
        comma, point = shows(_COMMA_IS_DECIMAL), shows(_POINT_IS_DECIMAL)
        mark = "." if point else "," if comma else table.decimal
    if mark is None:
        unclear = series(pc.match_substring_regex(text, r"^-?\d+,\d{3}$").fill_null(False), values)
        if unclear.any():
            row = unclear.idxmax()
            raise InputError(
                f"At {table.place(row)}, the comma in {values[row]!r} may mark decimals or "
                "thousands. Give decimal=',' for decimals, or decimal='.' for thousands."
            )
    group = "." if mark == "," else ","
    grouped = pc.match_substring_regex(text, _GROUPED.replace("MARK", group))
    # A thousands separator in any other place makes the value unreadable. Dropping it would
    # silently give a number a hundred times too large.
    text = pc.if_else(
        grouped, pc.replace_substring(text, group, ""), pc.replace_substring(text, group, "?")
    )
    if mark == ",":
        reading.note("numbers have a decimal comma")
        text = pc.replace_substring(text, ",", ".")
    return pc.replace_substring_regex(text, r"^(-?[\d.]+)%$", r"\1e-2")

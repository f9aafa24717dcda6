"""Dates in their many spellings."""

import warnings
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base import InputError
from ..options import Reading
from ..tables import Table
from .numbers import TEXT, arrow, cast, holds_text, series

_MONTH = (
    r"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_WEEKDAY = r"(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_IN_WORDS = r"\d\d?(?:\.|er)? (?:de )?[^\s\d]{3,10} (?:de )?[12]\d{3}\b"
# How months begin in German, French, Spanish, Italian, Portuguese and Dutch.
_FOREIGN_MONTHS = (
    "j[aä]n|ene|gen",
    "f[eé][bv]",
    "m[aä]r|maart|mrt",
    "a[pbv]r",
    "ma[iyg]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ago|ao[uû]",
    "se[pt]",
    "o[cktu]t",
    "nov",
    "d[eéi][cz]",
)
_SPELLINGS = (
    # What follows keeps IP addresses and version numbers out.
    r"(?:\d{4}[-/.] ?\d\d?[-/.] ?\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d\d(?:\d\d)?)\.?(?:$|[T_, Z])",
    r"(?:19|20)\d\d[-/]\d\d?$|[01]?\d[-/](?:19|20)\d\d$|\d{8}[T ]\d\d",
    r"\d{4}[- ]?Q[1-4]$|Q[1-4][- ]\d{4}$|\d{4}-?W\d\d$",
    "[0-9]{4}\u5e74",
    _IN_WORDS,
    rf"\d{{1,4}}(?:st|nd|rd|th|\.)?[-/ ]*{_MONTH}[-/., ]*\d|{_MONTH}[-/., ]+\d",
)
CLOCK = r"\d{1,5}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp]\.?[Mm]\.?)?"
DATE = f"{_WEEKDAY}(?:{'|'.join(_SPELLINGS)})"
_NUMERIC = r"^(?P<a>\d{1,4})(?P<mark>[-/.]) ?(?P<b>\d\d?)[-/.] ?(?P<c>\d{1,4})\.?"
_NUMERIC += r"(?:[T_, ]+(?P<clock>.*))?$"
_PAST_12 = r"(?:1[3-9]|2\d|3[01])"
_OFFSET = r"^(?P<local>.*\d:?\d\d(?:\.\d+)?(?: ?[AaPp][Mm])?) ?(?:UTC|GMT)?"
_OFFSET += r"(?P<sign>[-+])(?P<hours>\d\d??):?(?P<minutes>\d\d)?$"
# Only the abbreviations that mean one thing everywhere, or nearly so.
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONES |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_REWRITES = (
    ("[\\s\xa0\u202f]+", " "),
    (r" ?(\([A-Za-z ]+\)|\[[\w/]+\])$", ""),
    (f"^{_WEEKDAY}", ""),
    (r"^(\w+ \d\d?) ([\d:.]+(?: \S+)?) (\d{4})$", r"\1 \3 \2"),
    (r" (?:-|at|@) (\d\d?:\d\d)", r" \1"),
    (r"( \d\d?)h(\d\d)$", r"\1:\2"),
    (r"(:\d\d),(\d+)", r"\1.\2"),
    (r"(?i)([ap])\.m\.", r"\1m"),
    (r"^(\d{4})\x{5e74}(\d+)\x{6708}(\d+)\x{65e5} ?", r"\1-\2-\3 "),
    (r"^(\d\d?)[-/](\d{4})$", r"\2-\1-01"),
    (r"^(\d{4})[-/](\d\d?)$", r"\1-\2-01"),
    (r"^(Q[1-4])[- ](\d{4})$", r"\2\1"),
    (r"^(\d{4})[- ](Q[1-4])$", r"\1\2"),
    (rf"^({_MONTH})[- ](\d\d)$", r"1 \1 \2"),
    (r"^(\d\d?\.\d\d?\.\d{4} \d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
)


def looks_like_dates(values: pd.Series) -> pd.Series:
    text = pc.utf8_trim_whitespace(arrow(values))
    return series(pc.match_substring_regex(text, f"^{DATE}").fill_null(False), values)


def to_dates(values: pd.Series, table: Table, reading: Reading) -> pd.Series:
    """A column of text as dates, with NaT for whatever is not one."""
    if reading.time_format is None:
        text = arrow(values)
        for kind in (pa.timestamp("us"), pa.timestamp("ns")):
            if (dates := cast(text, kind)) is not None:
                return series(dates, values)
        if (dates := _iso_with_offsets(text, values, reading)) is not None:
            return dates
    codes, distinct = pd.factorize(values.astype(TEXT))
    # Each spelling is indexed by the first row that has it, for messages.
    rows = values.index[(codes >= 0) & ~pd.Series(codes).duplicated().to_numpy()]
    spellings = pd.Series(distinct, index=rows).str.strip()
    if reading.time_format is None:
        parsed = _parse(spellings, table, reading)
    else:
        parsed = _parse_as(spellings, reading.time_format)
    return pd.Series(parsed.array.take(codes, allow_fill=True), values.index, name=values.name)


def _parse_as(text: pd.Series, pattern: str) -> pd.Series:
    try:
        return pd.to_datetime(text, format=pattern, errors="coerce", utc="%z" in pattern.lower())
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"time_format={pattern!r} cannot be used ({error}). Write it like '%d/%m/%Y %H:%M'."
        ) from None


def _iso_with_offsets(text: Any, values: pd.Series, reading: Reading) -> pd.Series | None:
    dates = cast(text, pa.timestamp("us", "UTC"))
    if dates is None:
        return None
    known = text.drop_null()
    if pc.all(pc.ends_with(known, "Z")).as_py():
        return series(dates, values)
    tails = pc.unique(pc.utf8_slice_codeunits(known, -6)).to_pylist()
    examples = [known[pc.index(pc.ends_with(known, tail), True).as_py()] for tail in tails[:50]]
    offsets = {pd.Timestamp(example.as_py()).utcoffset() for example in examples}
    return _in_own_zone(series(dates, values), offsets, reading)


def _in_own_zone(dates: pd.Series, offsets: set[timedelta], reading: Reading) -> pd.Series:
    """UTC dates at the one offset that they were written with."""
    if len(offsets) == 1:
        return dates.dt.tz_convert(timezone(offsets.pop()))
    if reading.timezone is None:
        reading.note("times have several UTC offsets and are shown in UTC; timezone= picks a zone")
    return dates


def _parse(written: pd.Series, table: Table, reading: Reading) -> pd.Series:
    text = arrow(written)
    for pattern, replacement in _REWRITES:
        text = pc.replace_substring_regex(text, pattern, replacement)
    if pc.any(pc.match_substring_regex(text, f"^{_IN_WORDS}")).as_py():
        for month, start in enumerate(_FOREIGN_MONTHS, 1):
            pattern = rf"(?i)^(\d\d?)(?:\.|er)? (?:de )?(?:{start})\S* (?:de )?(\d{{4}})"
            text = pc.replace_substring_regex(text, pattern, rf"\2-{month}-\1")
    if pc.any(pc.match_substring_regex(text, "[A-Z]$")).as_py():
        for name, hours in _ZONES.items():
            text = pc.replace_substring_regex(text, rf"([\dMm]) ?{name}$", rf"\1{hours:+03}:00")
    local, minutes = _split_offsets(series(pc.utf8_trim_whitespace(text), written))
    local = _year_first(local.where(looks_like_dates(local)), written, table, reading)
    dates = _parse_local(local)
    zoned = minutes.notna() & dates.notna()
    if not zoned.any():
        return dates
    instants = (dates - pd.to_timedelta(minutes, unit="min")).dt.tz_localize("UTC")
    if (bare := dates.notna() & ~zoned).any():
        if reading.timezone is None:
            raise InputError(
                f"At {table.place(bare.idxmax())}, {written[bare.idxmax()]!r} has no time zone, "
                "but other times have one. Say which it is in, such as timezone='UTC'."
            )
        placed = localize(dates[bare], reading.timezone, reading)
        instants = instants.mask(bare, placed.dt.tz_convert("UTC"))
    offsets = {timedelta(minutes=offset) for offset in minutes[zoned].unique()}
    return _in_own_zone(instants, offsets, reading)


def _split_offsets(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The text without its UTC offset, and that offset in minutes."""
    parts = _extract(text.where(text.str.contains(r":|\dT\d")), _OFFSET)
    minutes = parts["hours"].astype(float) * 60 + parts["minutes"].replace("", "0").astype(float)
    return parts["local"].fillna(text), minutes.where(parts["sign"] != "-", -minutes)


def _extract(text: pd.Series, pattern: str) -> dict[str, pd.Series]:
    found = pc.extract_regex(arrow(text), pattern)
    return {part.name: series(pc.struct_field(found, part.name), text) for part in found.type}


def _year_first(text: pd.Series, written: pd.Series, table: Table, reading: Reading) -> pd.Series:
    """Dates written in digits, rewritten as year-month-day."""
    parts = _extract(text, _NUMERIC)
    a, b, c = (parts[name].str.pad(2, fillchar="0") for name in "abc")
    year_last = a.str.len() == 2
    year, month, day = a, b, c
    if year_last.any():
        dotted = bool((parts["mark"][year_last] == ".").all())
        dayfirst = _is_day_first(a[year_last], b[year_last], dotted, written, table, reading)
        century = pd.Series(np.where(c < "69", "20", "19"), index=c.index, dtype=TEXT)
        year = c.where(c.str.len() != 2, century + c).where(year_last, a)
        month, day = (b, a) if dayfirst else (a, b)
        month, day = month.where(year_last, b), day.where(year_last, c)
    clock = parts["clock"].str.replace(r"^(\d:)", r"0\1", regex=True)
    return (year + "-" + month + "-" + day + " " + clock).str.rstrip().fillna(text)


def _is_day_first(
    a: pd.Series, b: pd.Series, dotted: bool, written: pd.Series, table: Table, reading: Reading
) -> bool:
    if reading.dayfirst is not None:
        return reading.dayfirst
    days_first, days_second = int((a > "12").sum()), int((b > "12").sum())
    # The other dates of the table, such as the ends of intervals, are written the same way.
    for _, other in table.frame.items():
        if not (days_first or days_second) and holds_text(other):
            days_first = int(other.str.match(rf"{_PAST_12}[-/]\d\d?[-/]\d\d").sum())
            days_second = int(other.str.match(rf"\d\d?[-/]{_PAST_12}[-/]\d\d").sum())
    if not (days_first or days_second or dotted):
        if (a == b).all():
            return True
        row = (a != b).idxmax()
        raise InputError(
            f"At {table.place(row)}, {written[row]!r} may have its day or its month first, and no "
            "other date settles it. Give dayfirst=True or dayfirst=False."
        )
    # The other columns and tables of this call follow suit; dates that disagree become bad rows.
    reading.dayfirst = days_first >= days_second
    reading.note(f"dates have the {'day' if reading.dayfirst else 'month'} first")
    return reading.dayfirst


def _parse_local(text: pd.Series) -> pd.Series:
    if (dates := cast(arrow(text), pa.timestamp("us"))) is not None:
        return series(dates, text)
    weeks = text.str.fullmatch(r"\d{4}-?W\d\d")
    text = text.mask(weeks, text.str.replace("-", "") + "1")
    dates = pd.Series(pd.NaT, index=text.index, dtype="M8[us]")
    patterns = ["%GW%V%u"] if weeks.any() else []
    patterns += ["ISO8601", "%Y-%m-%d %I:%M:%S %p", "%Y-%m-%d %I:%M %p", "%d-%b-%y", "%d %b %y"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for pattern in [*patterns, None, "mixed"]:
            rest = text[dates.isna()].dropna()
            if pattern in (None, "mixed"):
                # These two guess, so they get no date in digits and none without a year.
                in_digits = rest.str.match(r"\d+-\d+-")
                rest = rest[~in_digits & rest.str.contains(r"\d{4}|\d\D+\d\d?\D+\d+:")]
            # A zone that is still there was not understood, and must not be dropped.
            rest = rest[~rest.str.contains(r":\d[\d:.]* ?(?:[AaPp][Mm] ?)?(?:[-+]|[A-Za-z]{3})")]
            if len(rest):
                found = pd.to_datetime(rest, format=pattern, errors="coerce", utc=True)
                dates[rest.index] = found.dt.tz_localize(None).dt.as_unit("us")
    return dates


def localize(dates: pd.Series, zone: Any, reading: Reading) -> pd.Series:
    """Readings of the clock in `zone` as moments, through its changes."""
    placed = dates.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if not (unclear := placed.isna() & dates.notna()).any():
        return placed
    try:
        return dates.dt.tz_localize(zone, ambiguous="infer")
    except Exception:  # A ValueError, or before pandas 3 one of pytz's own.
        reading.warn(
            f"clocks in {zone} skip or repeat {unclear.sum():,} of the times, such as "
            f"{dates[unclear].iloc[0]}; each is read as the first moment the clock reached it"
        )
    summer = np.ones(len(dates), dtype=bool)
    return dates.dt.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")

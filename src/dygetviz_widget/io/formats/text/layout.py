"""Where the data begins in the first rows of a file or sheet: after any title, and a header."""

import re
from collections import Counter
from typing import NamedTuple

from ...options import Reading
from ...values.dates import DATE
from ...values.names import count_known
from ...values.numbers import NOT_A_NUMBER
from ...values.times import is_value

_PERIOD = re.compile(rf"(1[5-9]|2[01])\d\d$|{DATE}")
_LONGEST_TITLE = 30


class Layout(NamedTuple):
    start: int
    """The position of the first row of data."""
    names: list[str] | None
    width: int


def find_layout(rows: list[list[str]], name: str, reading: Reading) -> Layout:
    """`rows` are the first that are not empty, with their cells trimmed."""
    body = rows[len(rows) // 2 :]
    width = Counter(len(row) for row in reversed(body)).most_common(1)[0][0]
    body = [row for row in body if len(row) == width]
    typed = [i for i in range(width) if _mostly_values([row[i] for row in body])]
    # Rows of data are in the first half too, but a header must not count as its own repeat.
    seen = Counter(cell for row in rows for cell in set(row) if cell)

    def is_data(row: list[str]) -> bool:
        cells = [row[i] for i in typed if i < len(row) and row[i] not in NOT_A_NUMBER]
        return len(row) == width and _filled(row) > 1 and bool(cells) and all(map(is_value, cells))

    top = rows[:_LONGEST_TITLE]
    first_data = next((i for i, row in enumerate(top) if is_data(row)), len(top))
    wide = [i for i, row in enumerate(top[: first_data + 1]) if _could_head(row, width, body)]
    header = None
    if wide and reading.header is not False:
        # If no column holds numbers or dates, any row may be data, so only the first row can be a
        # header.
        wide = wide if typed else wide[:1]
        best = max(wide, key=lambda i: (i < first_data, count_known(rows[i]), _filled(rows[i]), i))
        asked = [name for name in (reading.source, reading.target) if isinstance(name, str)]
        is_told = reading.header or (not reading.columns and any(n in rows[best] for n in asked))
        if is_told or _is_header(rows[best], typed, seen, best == first_data):
            header = best
    start = 0 if header is None else header
    while header is None and start < first_data and _is_title(rows[start], width, seen):
        start += 1
        if start == len(rows):
            return Layout(0, None, width)
    if start:
        title = " ".join(filter(None, rows[0]))[:40]
        reading.note(f"skipped the title of {name}: {title!r}" + ", ..." * (start > 1))
    if header is None:
        return Layout(start, None, max(width, *(_length(row) for row in rows[start : start + 1])))
    names = rows[header]
    extra = width - len(names)
    if extra == 1 and _has_row_names(names, rows[header + 1 :]):
        names = ["", *names]
    elif extra > 1 and any(row[-1] for row in body):
        reading.warn(f"{name} has {len(names)} names for {width} columns; they name the first ones")
    # One field too many is more likely a stray separator, and is reported as a bad row.
    is_stray = width - len(names) == 1 and any(row[-1] for row in body)
    width = len(names) if is_stray else max(width, len(names))
    return Layout(header + 1, names + [""] * (width - len(names)), width)


def _has_row_names(names: list[str], rows: list[list[str]]) -> bool:
    """R writes a first column of row names, and no name for it."""
    firsts = [row[0] for row in rows]
    if len(set(firsts)) < len(firsts) or not all(len(row) > len(names) and row[-1] for row in rows):
        return False
    return all(map(str.isdigit, firsts)) or not count_known(names[:1])


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _length(row: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def _mostly_values(cells: list[str]) -> bool:
    cells = [cell for cell in cells if cell not in NOT_A_NUMBER]
    return bool(cells) and sum(map(is_value, cells)) >= 0.75 * len(cells)


def _could_head(row: list[str], width: int, body: list[list[str]]) -> bool:
    if _filled(row) < min(2, width):
        return False
    return count_known(row) > 1 or min(map(_length, body)) - 1 <= _length(row) <= width


def _is_header(row: list[str], typed: list[int], seen: Counter[str], fits_data: bool) -> bool:
    cells = [cell for cell in row if cell]
    texts = [cell for cell in cells if not is_value(cell)]
    periods = [cell for cell in cells if _PERIOD.match(cell)]
    recurs = any(seen[cell] > 1 for cell in texts)
    # A column for each year or date, over values that are something else.
    is_wide = len(periods) > 1 and len({*periods, *texts}) == len(cells)
    if is_wide and not any(seen[cell] > 1 for cell in cells) and _stand_out(periods, seen):
        return True
    if count_known(texts) > 1:
        return len(texts) > len(cells) / 2 or not fits_data or not recurs
    if recurs:
        return False
    if count_known(texts[:1]) and row[0] == texts[0]:
        return True
    named = [not is_value(row[i]) for i in typed if i < len(row) and row[i] not in NOT_A_NUMBER]
    return all(named) if named else count_known(texts) > 0


def _stand_out(periods: list[str], seen: Counter[str]) -> bool:
    others = [cell for cell in seen if cell not in periods]
    return bool(others) and sum(bool(_PERIOD.match(cell)) for cell in others) < len(others) / 10


def _is_title(row: list[str], width: int, seen: Counter[str]) -> bool:
    """A row of words that occur nowhere else, in another shape than the data's."""
    texts = [cell for cell in row if cell and not is_value(cell)]
    misshapen = len(row) != width or _filled(row) < min(2, width)
    return misshapen and bool(texts) and all(seen[cell] == 1 for cell in texts)

"""How a text file separates its fields and marks its comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ....base import InputError
from ...options import Reading
from ...values.dates import CLOCK
from ...values.numbers import CELL_ERRORS
from ...values.times import is_value

SPACES, MIXED = " ", "mixed"
"""Separators that stand for runs: of spaces and tabs, and of those or commas and semicolons."""

_DAY = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
# A date and its time of day are one field, although a space parts them.
_STAMP = rf"{_DAY} +{CLOCK}\S*(?: (?:[-+]\d{{4}}|UTC|GMT)(?!\S))?"
_FIELD = {
    SPACES: re.compile(rf'"((?:[^"]|"")*)"(?!\S)|({_STAMP}|[^ \t\n]+)'),
    MIXED: re.compile(rf'"((?:[^"]|"")*)"(?![^\s,;])|({_DAY} {CLOCK}[^\s,;]*|[^\s,;]+)'),
}
# Web of Science quotes nothing, though titles start with quotation marks.
_UNQUOTED_HEADER = re.compile(r"PT(\t[A-Z][A-Z0-9]){4}")
# A paper's authors or references can be far longer than the 131,072 characters that csv allows.
_LONGEST_FIELD = 2**24
_END = "\0end of the file\0"


@dataclass(frozen=True)
class Dialect:
    sep: str
    markers: str = ""
    """Characters that start a comment line."""
    tags: bool = False
    """Whether a marker with a word right after it is an id, such as #python."""
    quotes: bool = True
    """Whether quotation marks enclose fields, or are just characters."""

    @property
    def comment(self) -> str | None:
        """The pattern for the start of a comment line."""
        if not self.markers:
            return None
        marker = f"[{re.escape(self.markers)}]"
        errors = "|".join(map(re.escape, CELL_ERRORS))
        return rf"[ \t]*(?!{errors}){marker}" + (rf"(?=\s|{marker}|$)" if self.tags else "")

    def records(self, lines: Iterable[str], name: str) -> Iterator[tuple[int, list[str]]]:
        """The line number and trimmed cells of each row that is not empty or a comment."""
        comment = re.compile(self.comment) if self.comment else None
        start = 0  # the line on which the row being read began; 0 between rows

        def feed() -> Iterator[str]:
            nonlocal start
            for number, line in enumerate(lines, 1):
                if start or not (comment and comment.match(line)):
                    start = start or number
                    yield line
            yield _END

        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
        try:
            for row in self._split(feed()):
                if row and row[-1].endswith(_END):
                    if start:
                        raise csv.Error
                    return
                cells = [cell.strip() for cell in row]
                if any(cells):
                    yield start, cells
                start = 0
        except csv.Error:
            raise InputError(
                f"At line {start:,} of {name}, a quotation mark is not closed, or a field is "
                f"longer than {csv.field_size_limit():,} characters. Mend that line."
            ) from None

    def _split(self, lines: Iterator[str]) -> Iterator[list[str]]:
        if len(self.sep) == 1 and self.sep != SPACES and self.quotes:
            return csv.reader(lines, delimiter=self.sep, skipinitialspace=True)
        return ([line] if line is _END else self.cells(line) for line in lines)

    def cells(self, line: str) -> list[str]:
        """The fields of one line on its own."""
        if self.sep in _FIELD:
            found = _FIELD[self.sep].findall(line)
            return [bare or quoted.replace('""', '"') for quoted, bare in found]
        if len(self.sep) > 1 or '"' not in line or not self.quotes:
            return [cell.strip() for cell in line.split(self.sep)]
        row = next(csv.reader([line[:100_000]], delimiter=self.sep, skipinitialspace=True))
        return [cell.strip() for cell in row]


def sniff(lines: list[str], reading: Reading) -> Dialect:
    """The dialect of a file that starts with these lines."""
    markers = "#%" if reading.comment is None else reading.comment
    lines = [line.strip("\n ") for line in lines if line.strip(" \t\n,;")]
    if lines and _UNQUOTED_HEADER.match(lines[0]) and reading.sep in (None, "\t"):
        return Dialect("\t", quotes=False)
    marked = [line for line in lines if line[0] in markers]
    plain = [line for line in lines if line[0] not in markers]
    tagged = [line for line in marked if re.match(r".\w", line)]
    sep = reading.sep or _separator(plain if len(plain) > 1 else plain + tagged)
    sep = {r"\s+": SPACES, r"\t": "\t"}.get(sep, sep)
    cells = (cell for line in tagged + plain for cell in Dialect(sep).cells(line)[1:])
    tags = reading.comment is None and bool(
        any(re.match(r"[#%]\w", cell) and not _is_other_hash(cell) for cell in cells)
        or len(tagged) > max(len(plain), 2)
    )
    return Dialect(sep, markers, tags)


def _is_other_hash(cell: str) -> bool:
    return cell in CELL_ERRORS or bool(re.fullmatch(r"#[0-9a-fA-F]{6}", cell))


def _separator(lines: list[str]) -> str:
    # The later lines, which are past any title.
    lines = lines[len(lines) // 3 :] if len(lines) > 5 else lines
    # A line with an odd quotation mark is only part of a row.
    lines = [line for line in lines if line.count('"') % 2 == 0] or lines
    rows = {sep: [Dialect(sep).cells(line) for line in lines] for sep in "\t;|, "}
    shapes = {sep: _shape(split) for sep, split in rows.items()}
    spaced_width, spaced_share = shapes[SPACES]
    best = max("\t;|,", key=lambda sep: round(shapes[sep][1], 1))
    width, share = shapes[best]
    if best in "|;" and shapes[","][1] >= share and shapes[","][0] > width:
        # "a,b,1,x;y" is split by commas, but "a;b;1,5;2,5;3,5" and "A, a;B, b" are not.
        cells = [cell for row in rows[best] for cell in row if re.search(r",\S", cell)]
        best = "," if any(not is_value(cell) for cell in cells) else best
    if spaced_share >= share and spaced_width > 1 and _spaces_part_values(rows[best], best):
        return SPACES
    if share < 1:
        mixed = [Dialect(MIXED).cells(line) for line in lines]
        unsplit = [len(a) for a, b in zip(mixed, rows[best], strict=True) if len(b) < width]
        mixed_width, mixed_share = _shape(mixed)
        if spaced_share > share + 0.5 or spaced_share == mixed_share > share:
            return SPACES
        if mixed_share > max(share, spaced_share) and mixed_width in unsplit:
            return MIXED
    return best if share >= spaced_share or share > 0.5 else SPACES


def _shape(rows: list[list[str]]) -> tuple[int, float]:
    """The usual number of fields, if it is two or more, and the share of rows that have it."""
    counts = Counter(len(row) for row in reversed(rows) if len(row) > 1).most_common(1)
    return (counts[0][0], counts[0][1] / len(rows)) if counts else (1, 0.0)


def _spaces_part_values(rows: list[list[str]], sep: str) -> bool:
    """Whether spaces separate fields too, as in "1 2<tab>3", and are not just within names."""
    cells = [Dialect(SPACES).cells(cell) for row in rows[len(rows) // 2 :] for cell in row]
    split = [parts for parts in cells if len(parts) > 1]
    if sep == "\t":
        numbers = all(is_value(part) for parts in split for part in parts)
        thousands = all(len(parts[0]) < 4 and len(parts[1]) == 3 for parts in split)
        return bool(split) and (
            (numbers and not (thousands and len(rows[-1]) > 2))
            or (len(rows[-1]) == 2 and len(split[-1]) == 2 and is_value(split[-1][-1]))
        )
    # Decimal commas in a list that is separated by spaces.
    fields = [part for row in rows[len(rows) // 2 :] for part in sep.join(row).split()]
    return (
        sep == ","
        and bool(split)
        and all(is_value(f) for f in fields if "," in f)
        and all(f.count(",") < 2 for f in fields)
    )

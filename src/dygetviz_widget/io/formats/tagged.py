"""Bibliographies with a tag on each line: Web of Science's plain text, and RIS."""

import re

import pandas as pd

from ..options import Reading
from ..sources.encodings import to_text
from ..sources.files import File
from ..tables import Table
from ..values.numbers import TEXT

_LINE = re.compile(r"([A-Z][A-Z0-9])(?:  -| |$) ?(.*)")
_COLUMNS = {
    "AU": "Authors",
    "A1": "Authors",
    "AF": "Author Full Names",
    "TI": "Title",
    "T1": "Title",
    "PY": "Year",
    "Y1": "Year",
}


def read_tagged(file: File, reading: Reading) -> Table:
    """A row for each paper, with its authors parted by semicolons."""
    records: list[dict[str, list[str]]] = []
    lines, column, is_open = [], None, False
    for number, line in enumerate(to_text(file, reading.encoding, reading.warn).split("\n"), 1):
        if tagged := _LINE.fullmatch(line.rstrip()):
            tag, line = tagged.groups()
            column = _COLUMNS.get(tag)
            is_open = is_open and tag != "ER"
        if column and line.strip():
            if not is_open:
                records.append({})
                lines.append(number)
            records[-1].setdefault(column, []).append(line.strip())
            is_open = True
    rows = [
        {name: ("; " if "Author" in name else " ").join(parts) for name, parts in record.items()}
        for record in records
    ]
    frame = pd.DataFrame(rows, dtype=TEXT)
    if "Year" in frame:
        frame["Year"] = frame["Year"].str.partition("/")[0]
    return Table(
        frame, file.name, is_text=True, locate=lambda row: f"line {lines[row]} of {file.name}"
    )

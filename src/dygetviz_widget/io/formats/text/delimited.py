"""CSV, TSV and lists separated by spaces, as a table of text.

Arrow reads regular files. Irregular ones, and the search for a row's line, go row by row.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import pandas as pd
import pyarrow as pa

from ....base import InputError, counted
from ...options import Reading
from ...sources.encodings import to_utf8
from ...sources.files import File
from ...tables import Table
from ...values.end_names import named_pairs
from ...values.names import count_known, distinct_names
from ...values.numbers import TEXT, decimal_mark
from ...values.times import is_value
from .dialect import MIXED, SPACES, Dialect, sniff
from .edgelist import is_edgelist, read_edgelist
from .layout import find_layout
from .regular import likely_kinds, read_regular

_HEAD = 300


def read_delimited(file: File, reading: Reading, of_nodes: bool = False) -> Table:
    data = to_utf8(file, reading.encoding, reading.warn)
    head = _head(data)
    if is_edgelist(head):
        return read_edgelist(data.decode(), file.name, reading)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;]*\n', head[0] if head else ""):
        head[0] = "\n"
        dialect = Dialect(declared[1], sniff(head, reading).markers)
    else:
        dialect = sniff(head, reading)
    records: list[tuple[int, list[str]]] = []
    # The head may end inside a quoted field; one that never closes is reported further on.
    with suppress(InputError):
        records.extend(dialect.records(head, file.name))
    records = records or list(islice(dialect.records(_lines(data), file.name), 1))
    if not records:
        return Table(pd.DataFrame(), file.name)

    rows = [row for _, row in records]
    # header=True may mean a header in a comment, above a first row that is all numbers.
    above = head[: records[0][0] - 1]
    is_commented = (
        reading.header
        and any(map(is_value, rows[0]))
        and _commented_names(above, dialect, len(rows[0]), reading)
    )
    start, names, width = find_layout(
        rows, file.name, replace(reading, header=None) if is_commented else reading
    )
    first_line = records[start][0] if start < len(records) else len(head) + 1
    names = names or _commented_names(head[: first_line - 1], dialect, width, reading)
    offset = sum(len(line.encode()) for line in islice(_lines(data), first_line - 1))

    def body() -> Iterator[tuple[int, list[str]]]:
        lines = _lines(data)
        skipped = ("\n" for _ in islice(lines, first_line - 1))
        return dialect.records((line for part in (skipped, lines) for line in part), file.name)

    def locate(row: int) -> str:
        return f"line {next(islice(body(), row, None))[0]} of {file.name}"

    kinds = likely_kinds(rows[start:], names or [""] * width, reading)
    columns = read_regular(data, offset, dialect, kinds, rows[start:])
    if columns is None:
        # In "7 Human Resources", the last field runs to the end of the line.
        columns, too_long = _read_rows(body(), width, of_nodes and dialect.sep == SPACES)
    else:
        too_long = []
    frame = text_frame(columns, names)
    if too_long:
        problem = f"the row has more fields than the {width} of the others"
        reading.reject(len(too_long), len(frame), locate(too_long[0]), problem)
        frame = frame.drop(index=too_long, errors="ignore")
    _warn_of_commented_rows(data, offset, dialect, width, file.name, reading)
    mark = decimal_mark([cell for row in rows[start:] for cell in row[:50]])
    if mark is None and dialect.sep == ";" and not any("." in "".join(row) for row in rows[start:]):
        mark = ","
    return Table(frame, file.name, names is not None, True, mark, locate)


def text_frame(columns: list[Any], names: list[str] | None) -> pd.DataFrame:
    """Arrow text as a frame, without its nameless empty columns and repeats of its header."""
    named = zip(names or [""] * len(columns), columns, strict=True)
    kept = [(name, column) for name, column in named if name or column.null_count < len(column)]
    labels = distinct_names(name for name, _ in kept)
    frame = pd.DataFrame(
        {
            label: pd.array(column, dtype=TEXT)
            if column.type == pa.large_string()
            else column.to_numpy()
            for label, (_, column) in zip(labels, kept, strict=True)
        },
        copy=False,
    )
    headed = [(label, name) for label, (name, _) in zip(labels, kept, strict=True) if name]
    may_repeat = len(headed) > 1 and (frame.dtypes == TEXT).all()
    if may_repeat and (repeats := frame[headed[0][0]] == headed[0][1]).any():
        for label, name in headed[1:]:
            repeats &= frame[label] == name
        frame = frame[~repeats]
    return frame


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n")


def _head(data: bytes) -> list[str]:
    head, rows = [], 0
    for line in _lines(data):
        head.append(line)
        rows += line[0] not in "#%\n"
        if rows == _HEAD or len(head) == 50 * _HEAD:
            break
    return head


def _commented_names(
    above: list[str], dialect: Dialect, width: int, reading: Reading
) -> list[str] | None:
    """A header in a comment, such as "# FromNodeId ToNodeId"."""
    comments = [line.strip() for line in above if line.strip()]
    if not comments or reading.header is False or comments[-1][0] not in dialect.markers:
        return None
    line = comments[-1].lstrip(dialect.markers).strip()
    for sep in (dialect.sep, MIXED):
        names = Dialect(sep).cells(line)
        if len(names) != width:
            continue
        if count_known(names) > 1:
            return names
        # Any sentence splits at spaces, so there it takes more than one known word.
        is_delimited = sep not in (SPACES, MIXED) and count_known(names)
        has_ends = any(pair.names_nodes for pair in named_pairs(names[:100]))
        if (is_delimited or has_ends or reading.header) and not any(map(is_value, names)):
            return names
    return None


def _read_rows(
    records: Iterator[tuple[int, list[str]]], width: int, joins_words: bool
) -> tuple[list[Any], list[int]]:
    """The columns, with short rows filled out, and the positions of rows that are too long."""
    chunks: list[list[Any]] = [[] for _ in range(width)]
    too_long, count = [], 0
    while rows := [row for _, row in islice(records, 2**16)]:
        for position, row in enumerate(rows):
            if len(row) != width:
                if joins_words and not any(map(is_value, row[width - 1 :])):
                    row[width - 1 :] = [" ".join(row[width - 1 :])] * (len(row) > width)
                if any(row[width:]):
                    too_long.append(count + position)
                rows[position] = row[:width] + [""] * (width - len(row))
        for chunk, cells in zip(chunks, zip(*rows, strict=True), strict=True):
            chunk.append(pa.array([cell or None for cell in cells], pa.large_string()))
        count += len(rows)
    return [pa.chunked_array(chunk, pa.large_string()) for chunk in chunks], too_long


def _warn_of_commented_rows(
    data: bytes, offset: int, dialect: Dialect, width: int, name: str, reading: Reading
) -> None:
    """A line such as "#python,ann,3" may be a row that someone disabled, or one about a hashtag."""
    if dialect.tags or reading.comment is not None or b"#" not in data:
        return
    found = re.compile(rb"\n#[^\s\d#][^\n]*").findall(data, max(offset - 1, 0))
    lines = [line.decode().strip() for line in found]
    lines = [line for line in lines if re.match(dialect.comment or "", line)]
    if rows := [line for line in lines if len(dialect.cells(line)) == width]:
        reading.warn(
            f"skipped as comments {counted(len(rows), 'line')} of {name} like {rows[0][:40]!r}; "
            "give comment='' if ids start with #, or comment='#' if these are comments"
        )

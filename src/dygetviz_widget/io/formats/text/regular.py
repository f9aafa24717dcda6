"""The quick way through delimited text whose rows are all alike: Arrow's parser."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...options import Reading
from ...values.names import AMOUNT, TIME, WEIGHT, plain
from ...values.numbers import decimal_mark
from .dialect import SPACES, Dialect

# Blocks that fit in the processor's cache parse about twice as fast as large ones.
_BLOCK = 2**19
# From this size on, it pays to parse numbers and dates directly and not by way of text.
_LARGE = 2**22
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?")
_TEXT = pa.large_string()
_SPACE = ord(" ")


def likely_kinds(sample: list[list[str]], names: list[str], reading: Reading) -> list[Any]:
    """For each column, an Arrow type that reads its sample exactly as reading by way of text would.

    Decimals and dates must be named as weights or times, since an id such as 1.10 stays text.
    """

    def kind(position: int, name: str) -> Any:
        cells = ["".join(row[position : position + 1]) for row in sample]
        if all(map(_INTEGER.fullmatch, cells)):
            return pa.int64()
        told = reading.columns or reading.source or reading.time_format or reading.decimal
        if told or plain(name) not in TIME | WEIGHT | AMOUNT:
            return _TEXT
        if all(map(_ISO_DATE.fullmatch, cells)):
            return pa.timestamp("us")
        is_decimal = all(map(_DECIMAL.fullmatch, cells)) and decimal_mark(cells) == "."
        return pa.float64() if is_decimal else _TEXT

    return [kind(position, name) for position, name in enumerate(names)]


def read_regular(
    data: bytes, offset: int, dialect: Dialect, kinds: list[Any], sample: list[list[str]]
) -> list[Any] | None:
    """The columns of the rows from `offset` on, or None if they need reading one by one."""

    def holds(text: str) -> bool:
        return data.find(text.encode(), offset) >= 0

    sep, quoted = dialect.sep, dialect.quotes and holds('"')
    if len(sep.encode()) > 1 or offset >= len(data):
        return None
    if quoted and (sep == SPACES or data.count(b'"', offset) % 2 or holds(f'{sep} "')):
        return None
    body: Any = pa.py_buffer(data).slice(offset)
    if any(map(holds, dialect.markers)):
        body, removed = re.subn(f"\n{dialect.comment}[^\n]*".encode(), b"", data[offset:])
        if removed and quoted:
            return None
    has_clock = any(" " in cell for row in sample for cell in row)
    if sep == SPACES and (has_clock or holds("\t") or _has_runs(body)):
        body, sep = _tabbed(bytes(body), has_clock), "\t"
    columns = None
    if len(body) > _LARGE and not quoted:
        if pa.int64() in kinds and not _integers_are_plain(body, sep):
            kinds = [_TEXT if kind == pa.int64() else kind for kind in kinds]
        columns = _parse(body, sep, quoted, kinds) if set(kinds) != {_TEXT} else None
        if columns and any(column.null_count for column in columns if column.type == pa.int64()):
            columns = None
    columns = columns or _parse(body, sep, quoted, [_TEXT] * len(kinds))
    if columns is None:
        return None
    if any(holds(space) for space in " \t" if space != sep) or not data.isascii():
        columns = [
            c if c.type != _TEXT else pa.chunked_array(map(_trimmed, c.chunks), c.type)
            for c in columns
        ]
    if all(column.null_count for column in columns):
        filled = np.logical_or.reduce([column.is_valid().to_numpy() for column in columns])
        columns = [column.filter(filled) for column in columns]
    return columns


def _parse(body: Any, sep: str, quoted: bool, kinds: list[Any]) -> list[Any] | None:
    names = [str(i) for i in range(len(kinds))]
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=names, block_size=max(_BLOCK, 2**12 * len(kinds))),
            csv.ParseOptions(
                delimiter=sep,
                quote_char=quoted and '"',
                newlines_in_values=quoted,
                invalid_row_handler=_skip_if_blank,
            ),
            csv.ConvertOptions(
                column_types=dict(zip(names, kinds, strict=True)),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = table.columns
    del table
    # Columns are converted one at a time, so that each reuses the memory that the last one freed.
    # Fresh memory is slow to allocate.
    for i, kind in enumerate(kinds):
        if kind != _TEXT:
            columns[i] = pa.chunked_array([columns[i].combine_chunks()])
            pa.default_memory_pool().release_unused()
    return columns


def _integers_are_plain(body: Any, sep: str) -> bool:
    """Whether no field starts like 007 or 0x7, which would not survive as an integer."""
    codes = np.frombuffer(body, dtype=np.uint8)
    for start in range(0, len(codes), _BLOCK):
        block = codes[max(start - 64, 0) : start + _BLOCK]
        parts = (block == ord(sep)) | (block == ord("\n"))
        # Padding and signs come before the zeros in "1, -007".
        while (padding := parts[:-1] & ~parts[1:] & (block[1:] <= ord("-"))).any():
            parts[1:] |= padding
        odd = parts[:-2] & (block[1:-1] == ord("0")) & (block[2:] >= ord("0")) & ~parts[2:]
        if odd.any():
            return False
    return not re.match(rb"[ \t-]*0\w", codes[:64].tobytes())


def _trimmed(cells: Any) -> Any:
    """An array of large strings without the spaces around them, and with nulls for empty ones."""
    _, offsets, text = cells.buffers()
    bounds = np.frombuffer(offsets, np.int64, len(cells) + 1, 8 * cells.offset)
    if text is not None and text.size and len(cells):
        # As signed bytes, whatever is not ASCII is below a space too.
        codes = np.frombuffer(text, np.int8)
        lowest = min(codes.take(at, mode="clip").min() for at in (bounds[:-1], bounds[1:] - 1))
        if lowest > _SPACE:
            return cells
    cells = pc.utf8_trim_whitespace(cells)
    return pc.if_else(pc.equal(pc.binary_length(cells), 0), None, cells)


def _skip_if_blank(row: Any) -> str:
    return "error" if row.text.strip(" \t,;") else "skip"


def _has_runs(body: Any) -> bool:
    """Whether any white space is next to more of it, or at an end."""
    codes = np.frombuffer(body, dtype=np.uint8)
    for start in range(0, len(codes), _BLOCK):
        gaps = codes[start : start + _BLOCK + 1] <= _SPACE
        if (gaps[1:] & gaps[:-1]).any():
            return True
    return bool(codes[0] <= _SPACE or codes[-1] in b" \t")


def _tabbed(body: bytes, has_clock: bool) -> bytes:
    """Each run of spaces and tabs between fields as one tab."""
    body = body.replace(b" ", b"\t")
    if _has_runs(body):
        while b"\t\t" in body:
            body = body.replace(b"\t\t", b"\t")
        body = body.replace(b"\n\t", b"\n").replace(b"\t\n", b"\n").strip(b"\t")
    if not has_clock:
        return body
    text = pa.array([body], pa.large_binary())
    stamp = r"(\d[-/.]\d\d?[-/.]\d{1,4})\t(\d\d?:\d\d[\d:.,]*)"
    text = pc.replace_substring_regex(text, stamp, r"\1 \2")
    suffix = r"( \d\d?:\d\d[\d:.,]*)\t([AaPp][Mm]|UTC|GMT|[-+]\d{4})\b"
    return pc.replace_substring_regex(text, suffix, r"\1 \2")[0].as_py()

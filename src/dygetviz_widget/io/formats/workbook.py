"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd
import pyarrow as pa

from ...base import InputError, check_choice, preview
from ..options import Reading
from ..sources.files import Budget, File
from ..tables import Network, NodeTable, Table
from ..values.names import count_known
from ..values.numbers import decimal_mark
from .text.delimited import text_frame
from .text.layout import find_layout

_CELL_BYTES = 32


def read_workbook(file: File, reading: Reading) -> Network:
    sheets = _read_sheets(file, reading, "edges")
    return Network(sheets["edges"], [NodeTable(sheets["nodes"])] if "nodes" in sheets else [])


def read_node_sheet(file: File, reading: Reading) -> Table:
    return _read_sheets(file, reading, "nodes")["nodes"]


def _read_sheets(file: File, reading: Reading, wanted: str) -> dict[str, Table]:
    """The sheet of "edges" or of "nodes", as `wanted`, and beside edges a sheet named for nodes."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    _check_extent(file)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(f"{file.name} is not a workbook that can be read ({error}).") from error

    def table(name: str) -> Table:
        return _from_sheet(sheets[name], f"sheet {name!r} of {file.name}", reading)

    filled = [name for name, sheet in sheets.items() if sheet.height] or list(sheets)
    shown = [
        s.name
        for s in book.sheets_metadata
        if s.visible == SheetVisibleEnum.Visible and s.name in filled
    ]
    if shown and (hidden := [name for name in filled if name not in shown]):
        filled = shown
        if reading.sheet is None:
            reading.note(f"passed over the hidden sheets of {file.name}: {preview(hidden, 3)}")
    of_nodes = [name for name in filled if name.lower().startswith(("node", "vert"))]
    others = [name for name in filled if name not in of_nodes] or filled
    if wanted == "nodes":
        return {"nodes": table((of_nodes or filled)[0])}
    if isinstance(reading.sheet, int) and 0 <= reading.sheet < len(sheets):
        chosen = list(sheets)[reading.sheet]
    elif reading.sheet is not None:
        check_choice("sheet", reading.sheet, list(sheets))
        chosen = str(reading.sheet)
    else:
        named = [name for name in others if name.lower().startswith(("edge", "link"))]
        headed = (name for name in others if count_known(table(name).frame.columns) > 1)
        likely = named or (others if len(others) == 1 else list(headed))
        if len(likely) != 1:
            raise InputError(
                f"{file.name} has several sheets: {preview(filled, 12)}. "
                f"Say which holds the edges, such as sheet={(likely or others)[0]!r}."
            )
        chosen = likely[0]
        if len(filled) > 1:
            reading.note(f"read the sheet {chosen!r}; sheet= picks another")
    tables = {"edges": table(chosen)}
    if len(of_nodes) == 1 and of_nodes != [chosen]:
        tables["nodes"] = table(of_nodes[0])
    return tables


def _check_extent(file: File) -> None:
    """A sheet is loaded as a full rectangle, which one stray far cell can make enormous."""
    if not zipfile.is_zipfile(io.BytesIO(file.data)):
        return
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        for part in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                cells = re.findall(rb"""c [^>]*?\br=["']([A-Z]+)(\d+)[^>/]*>""", archive.read(part))
                rows = max((int(row) for _, row in cells), default=0)
                letters = max(
                    {column for column, _ in cells}, key=lambda c: (len(c), c), default=b""
                )
                columns = sum((code - 64) * 26**i for i, code in enumerate(reversed(letters)))
                Budget(file.name, 1).check_size(rows * columns * _CELL_BYTES)


def _from_sheet(sheet: Any, name: str, reading: Reading) -> Table:
    """Cells go through text, as columns mix types and all of a sheet's numbers are floats."""
    cells = _cells(sheet)
    mark = reading.decimal or _decimal_mark(cells)
    rows = ([_cell_text(cell, mark) for cell in row] for row in cells)
    numbered = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
    if not numbered:
        return Table(pd.DataFrame(), name)
    start, names, width = find_layout([row for _, row in numbered[:300]], name, reading)
    body = numbered[start:]
    columns = [
        pa.array([row[i] or None for _, row in body], pa.large_string()) for i in range(width)
    ]
    frame = text_frame(columns, names)
    return Table(
        frame, name, names is not None, True, mark, lambda row: f"row {body[row][0]} of {name}"
    )


def _cells(sheet: Any) -> list[list[Any]]:
    """The rows from the sheet's first. A cell that is merged downwards holds for all its rows."""
    if not sheet.start:
        return []
    rows, left = sheet.to_python(), sheet.start[1]
    rows = [[] for _ in range(sheet.start[0])] + rows
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or []:
        if top < len(rows) and 0 <= column - left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[column - left] = rows[top][column - left]
    return rows


def _decimal_mark(rows: list[list[Any]]) -> str | None:
    """The mark in the numbers that were typed as text, in which the true numbers then follow."""
    typed = [cell for row in rows for cell in row if isinstance(cell, str) and "," in cell]
    has_fractions = any(isinstance(cell, float) and cell % 1 for row in rows for cell in row)
    if decimal_mark(typed) == ",":
        return ","
    return "." if has_fractions else None


def _cell_text(cell: Any, mark: str | None) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else str(cell).replace(".", mark or ".")
    if isinstance(cell, (datetime, date, time)):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell).strip()

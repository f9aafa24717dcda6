"""The sections of a Pajek file, read into vertices and links by number."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from ...base import InputError
from ..options import Reading
from ..sources.limits import check_declared_nodes
from ..tables import BOTH_WAYS
from ..values.numbers import is_number

_FIELD = re.compile(r'"([^"]*)"|(\[[^\]]*\])|(\S+)')
_RANGE = re.compile(r"(-?\d{1,18})(?:-(\d{1,18}|\*))?")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
Ranges = list[tuple[int, int | None]]


class Section(NamedTuple):
    kind: str
    title: str
    line: int
    rows: list[tuple[int, str]]


@dataclass
class NumberedNetwork:
    """One network of a file, with its vertices by number."""

    title: str
    count: int = 0
    first_mode: int = 0
    vertices: dict[int, tuple[dict[str, Any], Ranges]] = field(default_factory=dict)
    links: list[tuple[int, int, dict[str, Any], Ranges]] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)


def split_sections(text: str) -> list[Section]:
    sections: list[Section] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if header := re.match(r"\*([A-Za-z]+)\s*(.*)", line):
            sections.append(Section(header[1].lower(), header[2], number, []))
        elif line and sections and not line.startswith(("%", "#", "/*")):
            sections[-1].rows.append((number, line))
    return sections


def _each_row(
    section: Section,
    read: Callable[[list[str], Ranges], None],
    problem: str,
    name: str,
    reading: Reading,
) -> None:
    """Calls `read` with the fields and the time mark of each row, and reports those that fail."""
    bad = []
    for number, line in section.rows:
        found = _FIELD.findall(line)
        try:
            ranges = [r for _, mark, _ in found if mark for r in _ranges(mark)]
            read([quoted or bare for quoted, mark, bare in found if not mark], ranges)
        except InputError:
            raise
        except (ValueError, IndexError):
            bad.append(number)
    if bad:
        reading.reject(len(bad), len(section.rows), f"line {bad[0]:,} of {name}", problem)


def _ranges(mark: str) -> Ranges:
    """[1-3,5,7-*] as (1, 3), (5, 5) and (7, None)."""
    ranges: Ranges = []
    for part in re.sub(r"\s*-\s*", "-", mark[1:-1]).replace(",", " ").split():
        if (found := _RANGE.fullmatch(part)) is None:
            raise ValueError(part)
        first, last = int(found[1]), None if found[2] == "*" else int(found[2] or found[1])
        if last is not None and last < first:
            raise ValueError(part)
        ranges.append((first, last))
    return ranges


def read_vertices(
    draft: NumberedNetwork, section: Section, place: str, name: str, reading: Reading
) -> None:
    sizes = [int(size) for size in re.findall(r"\d{1,30}", section.title)]
    if not sizes:
        raise InputError(f"At {place}, Pajek's *Vertices lacks their number. Add it.")
    check_declared_nodes(sizes[0], name)
    draft.count, draft.first_mode = sizes[0], sum(sizes[1:2])

    def read(fields: list[str], ranges: Ranges) -> None:
        if not 0 <= (number := int(fields[0])) <= draft.count:
            raise ValueError(number)
        position = list(takewhile(is_number, fields[2:5]))
        values = dict(zip(("label", "x", "y", "z"), fields[1:2] + position, strict=False))
        rest = fields[2 + len(position) :]
        draft.vertices[number] = (
            values | _parameters(rest[bool(rest and rest[0].lower() in _SHAPES) :]),
            ranges,
        )

    problem = f"the row is not a vertex's number up to {draft.count:,}, a label and a time mark"
    _each_row(section, read, problem, name, reading)


def read_links(draft: NumberedNetwork, section: Section, name: str, reading: Reading) -> None:
    shared: dict[str, Any] = {BOTH_WAYS: True} if section.kind.startswith("edges") else {}
    if relation := re.match(r':\s*(\d+)\s*"?([^"]*)', section.title):
        shared["relation"] = relation[2].strip() or relation[1]
    by_label = {values.get("label"): number for number, (values, _) in draft.vertices.items()}
    cells: list[str] = []

    def vertex(text: str) -> int:
        number = abs(int(text)) if text.lstrip("-").isdigit() else by_label.get(text, -1)
        if not (1 <= number <= draft.count or number in draft.vertices):
            raise ValueError(text)
        return number

    def read(fields: list[str], ranges: Ranges) -> None:
        values = dict(shared)
        if fields[0].endswith(":"):
            values["relation"] = fields.pop(0)[:-1]
        if section.kind == "matrix":
            cells.extend(field for field in fields if math.isfinite(float(field)))
        elif section.kind.endswith("list"):
            tail, *heads = map(vertex, fields)
            draft.links += [(tail, head, dict(values), ranges) for head in heads]
        else:
            weight = list(takewhile(is_number, fields[2:3]))
            values |= dict(zip(["weight"], weight, strict=False)) | _parameters(
                fields[2 + len(weight) :]
            )
            draft.links.append((vertex(fields[0]), vertex(fields[1]), values, ranges))

    problem = f"the row is not Pajek's *{section.kind.title()} among {draft.count:,} vertices"
    _each_row(section, read, problem, name, reading)
    if section.kind == "matrix":
        draft.links += _matrix_links(draft, cells, shared, f"line {section.line:,} of {name}")


def _matrix_links(
    draft: NumberedNetwork, cells: list[str], shared: dict[str, Any], place: str
) -> list[Any]:
    rows, columns = draft.first_mode or draft.count, draft.count - draft.first_mode
    if len(cells) != rows * columns:
        raise InputError(
            f"The *Matrix at {place} has {len(cells):,} values, not {rows} by {columns}. Mend it."
        )
    matrix = np.array(cells, dtype=np.float64).reshape(rows, columns)
    if draft.first_mode or np.array_equal(matrix, matrix.T):
        matrix, shared = matrix if draft.first_mode else np.triu(matrix), shared | {BOTH_WAYS: True}
    return [
        (i + 1, j + 1 + draft.first_mode, shared | {"weight": cells[i * columns + j]}, [])
        for i, j in np.argwhere(matrix).tolist()
    ]


def _parameters(fields: list[str]) -> dict[str, str]:
    """The pairs of a name and a value that end a row, but for those that say how to draw it."""
    pairs = zip(fields[::2], fields[1::2], strict=False)
    return {
        "label" if key == "l" else key: value
        for key, value in pairs
        if key == "l" or (len(key) > 3 and not key.endswith("fact"))
    }

"""UCINET's DL language. Several matrices are a snapshot each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ...base import InputError
from ..options import Reading
from ..sources.encodings import to_text
from ..sources.files import File
from ..sources.limits import check_declared_nodes
from ..tables import Network, Parts
from ..values.names import distinct_names
from ..values.numbers import NOT_A_NUMBER, TEXT
from .matrices import from_matrix, from_two_mode_matrix
from .ucinet_header import HEADING, Header, read_header, split_words


def read_ucinet(file: File, reading: Reading) -> Network | Parts:
    from scipy.sparse import coo_array

    text = to_text(file, reading.encoding, reading.warn)
    data = next((found for found in HEADING.finditer(text) if found[3]), None)
    if data is None:
        raise InputError(f'{file.name} is UCINET DL with no "data:" in it. Add that line.')
    header = read_header(text[: data.start()], file.name)
    rows = _Axis(header.sizes[0], header.labels.get("row", []), "row" in header.embedded)
    columns = rows
    if header.is_two_mode:
        columns = _Axis(header.sizes[1], header.labels.get("col", []), "col" in header.embedded)
    read = _read_lists if header.layout in ("edges", "nodes") else _read_matrices
    try:
        levels = read(text[data.end() :], header, rows, columns)
    except ValueError as error:
        raise InputError(
            f"The data of {file.name} does not fit its DL header: {error}. Mend one of them."
        ) from None
    check_declared_nodes(max(header.sizes) * len(levels), file.name)
    networks = []
    for entries in levels:
        tails, heads, weights = np.array(entries, dtype=np.float64).reshape(-1, 3).T
        matrix = coo_array((weights, (tails.astype(int), heads.astype(int))), shape=header.sizes)
        if header.is_two_mode:
            networks.append(from_two_mode_matrix(matrix, file.name, rows.ids(), columns.ids()))
        else:
            network = from_matrix(matrix, file.name, reading, rows.ids())
            networks.append(replace(network, by_position=not rows.positions))
    if len(networks) == 1:
        return networks[0]
    titles = header.labels.get("level", [])
    reading.note(f"each of the {len(networks):,} matrices in {file.name} is a snapshot")
    return Parts(
        list(networks), titles if len(set(titles)) == len(networks) else range(1, len(networks) + 1)
    )


class _Axis:
    """The rows or the columns, which the data names by label or by number."""

    def __init__(self, size: int, labels: list[str], is_embedded: bool) -> None:
        self._size, self._is_embedded = size, is_embedded
        self.positions = {label: i for i, label in enumerate(labels)}

    def find(self, word: str) -> int:
        """The position of a node that a list names."""
        if self._is_embedded or not word.isdecimal():
            return self.label(word)
        return self._checked(int(word) - 1, word)

    def label(self, word: str) -> int:
        return self._checked(self.positions.setdefault(word, len(self.positions)), word)

    def _checked(self, position: int, word: str) -> int:
        if not 0 <= position < self._size:
            raise ValueError(f"{word!r} is none of the {self._size:,} nodes")
        return position

    def ids(self) -> pd.Index:
        if not self.positions:
            return pd.RangeIndex(1, self._size + 1)
        numbers = (str(i + 1) for i in range(len(self.positions), self._size))
        return pd.Index(distinct_names([*self.positions, *numbers]), dtype=TEXT)


def _weight(word: str) -> float:
    return 0.0 if word in NOT_A_NUMBER else float(word)


def _read_lists(text: str, header: Header, rows: _Axis, columns: _Axis) -> list[list[Any]]:
    """Lines of an edge, or of a node and all its partners. A mark on its own ends a matrix."""
    levels = []
    for block in re.split(r"(?m)^\s*[!|]\s*$", text.rstrip().rstrip("!|")):
        entries = []
        for words in filter(None, map(split_words, block.split("\n"))):
            tail = rows.find(words[0])
            if header.layout == "nodes":
                entries += [(tail, columns.find(word), 1.0) for word in words[1:]]
            elif len(words) > 3:
                raise ValueError(f"{' '.join(words)[:60]!r} is not two nodes and a weight")
            elif len(words) > 1:
                entries.append((tail, columns.find(words[1]), _weight([*words, "1"][2])))
        levels.append(entries)
    if len(levels) != header.levels:
        raise ValueError(f"there are {len(levels):,} lists, not nm={header.levels}")
    return levels


def _read_matrices(text: str, header: Header, rows: _Axis, columns: _Axis) -> list[list[Any]]:
    words, (height, width) = iter(split_words(text)), header.sizes

    def take(count: int) -> list[str]:
        if len(taken := list(islice(words, count))) < count:
            raise ValueError("it has too few values")
        return taken

    levels = []
    for _ in range(header.levels):
        heads: Sequence[int] = range(width)
        if "col" in header.embedded:
            heads = [columns.label(word) for word in take(width)]
        entries = []
        for i in range(height):
            tail = rows.label(take(1)[0]) if "row" in header.embedded else i
            listed = {"upper": range(i, width), "lower": range(i + 1)}.get(
                header.layout, range(width)
            )
            places = [j for j in listed if header.has_diagonal or j != i]
            for j, weight in zip(places, map(_weight, take(len(places))), strict=True):
                if weight:
                    entries.append((tail, heads[j], weight))
        if header.layout != "full":
            entries += [(head, tail, weight) for tail, head, weight in entries if head != tail]
        levels.append(entries)
    if next(words, None) is not None:
        raise ValueError("it has too many values")
    return levels

"""Cells that list several names."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_ADDRESS = re.compile(r"[^\s<>,;:\"()\[\]']+(?:'[^\s<>,;\"@]+)*@[^\s<>,;\"'()\[\]]+")
_PRINTED_LIST = re.compile(r"(?s)(?:frozenset\(\{|c\(|[\[{])['\"].*['\"][\])}]\)?|\[[\d, ]*\]")
_QUOTED = re.compile(r"'([^']*)'|\"([^\"]*)\"|(\d+)")


def is_collection(cell: Any) -> bool:
    """Tuples are left out, as they may be ids."""
    return isinstance(cell, (list, set, frozenset, np.ndarray))


def is_printed_list(cell: str) -> bool:
    """Whether text is a list as Python or R writes it, such as "['ann', 'bo']"."""
    return bool(_PRINTED_LIST.fullmatch(cell))


def addresses(cell: str) -> list[str]:
    """The e-mail addresses in a cell. A name that comes with an address is dropped for it."""
    found = []
    for chunk in re.sub(r'"[^"@]*"', "", cell).split(";"):
        # In "Alder, Ana <ana@example.org>", the comma is part of the name.
        chunk = re.sub(r"(?:[^,<>@]*,)?[^,<>]*<([^<>]*@[^<>]*)>", r" \1 ", chunk)
        for piece in chunk.split(","):
            found += _ADDRESS.findall(piece) or [piece.strip()]
    # A colon ends the title of a group, such as "undisclosed-recipients:;", which is nobody.
    return [name for name in found if name and not name.endswith(":")]


def split_cell(cell: Any, split: Callable[[str], Iterable[str]]) -> list[Any]:
    """The different names in a cell, in their order."""
    if isinstance(cell, str):
        is_printed = is_printed_list(cell)
        parts: Iterable[Any] = map("".join, _QUOTED.findall(cell)) if is_printed else split(cell)
    elif is_collection(cell):
        parts = sorted(cell, key=str) if isinstance(cell, (set, frozenset)) else cell
    else:
        parts = [] if pd.api.types.is_scalar(cell) and pd.isna(cell) else [cell]
    parts = (part.strip() if isinstance(part, str) else part for part in parts)
    return [part for part in dict.fromkeys(parts) if part is not None and part != ""]


def explode(lists: Sequence[list[Any]]) -> tuple[NDArray[np.intp], pd.Series]:
    """The position of each name's list, and the names end to end."""
    rows = np.repeat(np.arange(len(lists)), [len(some) for some in lists])
    return rows, pd.Series([name for some in lists for name in some], dtype=object).infer_objects()

"""Whether a mark in a cell parts several nodes, or belongs to one name."""

from collections.abc import Callable, Iterable
from functools import partial

import pandas as pd
import pyarrow as pa

from ...base import InputError
from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.lists import addresses, is_collection, is_printed_list
from ..values.numbers import TEXT, arrow, holds_text

ADDRESSED = ("to", "recipient", "recipients", "receivers", "targets")
Splitter = Callable[[str], Iterable[str]]


def find_splitter(
    some: pd.DataFrame, source: str, is_asked: bool, is_named: bool, table: Table, reading: Reading
) -> Splitter | None:
    """How the cells list their nodes, if they do."""
    if reading.split is False:
        return None
    if isinstance(separator := reading.split, str):
        return lambda cell: cell.split(separator)
    columns = [values.dropna() for _, values in some.items() if values.dtype.kind == "O"]
    if any(c.dtype == object and c.map(is_collection).any() for c in columns):
        return (lambda cell: [cell]) if is_named or is_asked else None
    columns = [column for column in columns if holds_text(column)]
    if not any(map(_may_hold_lists, columns)):
        return None
    text = pd.concat([c.astype(TEXT) for c in columns]).drop_duplicates()
    marked = text[text.str.contains(r"[,;|\[{]|@.*\s.*@")].tolist()
    titled = text[text.str.contains("<.*@.*>")].tolist()
    if not marked and not titled:
        return None
    senders = pd.Series(ids.keys(some[source].dropna()))
    if (is_named or senders.str.contains("@").any()) and text.str.contains("@").mean() > 0.5:
        has_lists = any(len(addresses(cell)) > 1 for cell in marked)
        return addresses if has_lists or (titled and _share_an_address(text)) else None
    if not marked:
        return None
    if is_named and all(map(is_printed_list, marked)) and not senders.isin(marked).any():
        return lambda cell: [cell]
    whole = set(text)
    for mark in ";|,":
        cells = [cell for cell in marked if mark in cell and ("\n" not in cell or mark != ",")]
        # Senders are single, so a mark among them is part of a name: "Alder, Ana".
        if not cells or (not is_asked and _is_in_names(mark, senders, whole)):
            continue
        share = _share_of_nodes(cells, mark, whole)
        is_addressed = is_named and bool(set(names.words(some.columns[1])).intersection(ADDRESSED))
        if is_asked or share > (0.55 if mark == "," or not is_named else 0):
            return partial(str.split, sep=mark)
        if is_named and (share > 0.3 or (mark == ";" and is_addressed)):
            raise InputError(
                f"A cell of {table.name} such as {cells[0][:60]!r} may be several nodes or one. "
                f"Give split={mark!r} for several, or split=False for one."
            )
        if is_named:
            tell = reading.note if mark == "," else reading.warn
            tell(
                f"a cell such as {cells[0][:60]!r} is one node; split={mark!r} would make it "
                "several"
            )
    return None


def _share_an_address(cells: pd.Series) -> bool:
    """Whether one address is written in several ways, as "Ana <a@x.org>" and "a@x.org" are."""
    found = [address for cell in set(cells.str.strip()) for address in addresses(cell)]
    return len(set(found)) < len(found)


def _may_hold_lists(column: pd.Series) -> bool:
    """A look at the bytes, which is far quicker than a search of each cell."""
    text = arrow(column)
    chunks = pa.concat_arrays(getattr(text, "chunks", [text])) if len(text) else None
    letters = b"" if chunks is None else bytes(chunks.buffers()[2] or b"")
    return any(mark in letters for mark in b",;|[{@")


def _is_in_names(mark: str, senders: pd.Series, whole: set[str]) -> bool:
    cells = senders[senders.str.contains(mark, regex=False)].unique().tolist()
    return bool(cells) and _share_of_nodes(cells, mark, whole, by_place=False) < 0.75


def _share_of_nodes(cells: list[str], mark: str, whole: set[str], by_place: bool = True) -> float:
    """The share of the parts that are nodes elsewhere: alone, or both first and later in lists."""
    lists = [[part for part in map(str.strip, cell.split(mark)) if part] for cell in cells]
    firsts, later = (
        {p for parts in lists for p in parts[:1]},
        {p for parts in lists for p in parts[1:]},
    )
    known = whole | (firsts & later if by_place else set())
    if known.isdisjoint(later):
        return 0  # a known name with something added, such as "Lakeside, East Shire"
    parts = [part for some in lists for part in some]
    return sum(part in known for part in parts) / max(len(parts), 1)

"""Which column of a node table holds the ids, and which node each row is about."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, counted, preview
from ..infer.events import Events
from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.numbers import TEXT, holds_text
from ..values.times import is_value, kind_of


def match_nodes(events: Events, values: pd.Series | pd.Index, name: str = "") -> NDArray[np.intp]:
    found = ids.match(events.nodes, values)
    if not events.prefixes or (found >= 0).any():
        return found
    side = "_".join(names.gist(name))
    return (
        ids.match(events.nodes, f"{side}:" + ids.keys(values)) if side in events.prefixes else found
    )


def find_ids(events: Events, table: Table) -> tuple[str, NDArray[np.intp]]:
    """The column that names the most nodes; one called "id" or the like needs fewer."""
    columns = [n for n in table.frame.columns if not is_value(n)]
    columns = list(dict.fromkeys(columns[:20] + columns[-1:]))
    matches = {n: match_nodes(events, table.frame[n], n) for n in columns}
    counts = {name: len(np.unique(found[found >= 0])) for name, found in matches.items()}

    named = [n for n in columns if names.plain(n) in names.NODE or "id" in names.words(n)]

    def score(name: str) -> float:
        if name in row_numbers(table, ""):
            # Row numbers match small ids by chance, so they are the last resort.
            return (
                counts[name]
                * 0.3
                * ("id" not in map(names.plain, named) and counts[name] > len(events.nodes) * 0.9)
            )
        if name in (*named, columns[0], "index"):
            return counts[name] * (5 if name in named else 2)
        # Measurements can match ids by chance too. Any other column must therefore consist mostly
        # of ids, and contain most of the nodes.
        is_ids = counts[name] > max(table.frame[name].nunique(), len(events.nodes)) / 2
        return counts[name] * is_ids * (1 if kind_of(table.frame[name]) == "text" else 0.25)

    best = max(columns, key=score, default=None)
    if best is None or not score(best):
        sides = (
            f" Name its id column {events.prefixes[0]!r} or {events.prefixes[1]!r}."
            if events.prefixes
            else ""
        )
        raise InputError(
            f"No column of {table.name} holds the nodes' ids. They look like "
            f"{preview(events.nodes, 3)}; its first row is {preview(table.frame.iloc[0])}.{sides}"
        )
    return best, matches[best]


def find_positions(
    events: Events, table: Table, reading: Reading
) -> tuple[str | None, NDArray[np.intp]] | None:
    """For nodes that are only numbered: rows that have no ids, or count from another start."""
    frame, count = table.frame, len(events.nodes)
    if not events.by_position or events.nodes.dtype.kind != "i":
        return None
    named = [
        n
        for n in frame.columns
        if names.plain(n) in names.NODE - {"name"} or "id" in names.words(n)
    ]
    key = (named or list(frame.columns))[0]
    numbers = pd.to_numeric(frame[key], errors="coerce")
    first = int(events.nodes[0])
    other = 1 - first
    is_whole = numbers.nunique() == count or bool(named)
    if (
        is_whole
        and numbers.between(other, other + count - 1).all()
        and not numbers.isin(events.nodes).all()
    ):
        reading.note(f"{table.name} counts the nodes from {other}, and the graph from {first}")
        return key, (numbers - other).to_numpy(dtype=np.intp)
    is_key = (
        numbers.isin(events.nodes).any()
        if named
        else numbers.is_unique and numbers.isin(events.nodes).all()
    )
    has_title = (
        not table.has_header and len(frame) == count + 1 and kind_of(frame.iloc[0]) == "text"
    )
    if is_key or "index" in frame or not (len(frame) == count or has_title):
        return None
    reading.note(f"the rows of {table.name} are taken to be the nodes, in order")
    return None, np.arange(count - len(frame), count)


def without_prefix(events: Events, table: Table, reading: Reading) -> None:
    """Lets ids such as n1 and n2 match the nodes 1 and 2, if nothing else does."""
    key = table.frame.columns[0]
    if events.nodes.dtype.kind != "i" or not holds_text(table.frame[key]):
        return
    parts = table.frame[key].astype(TEXT).str.extract(r"^([A-Za-z]+[_ ]?)(\d+)$")
    # In a table of words only, the first row may yet turn out to be a header.
    prefixes = parts[0].iloc[0 if table.has_header else 1 :]
    if prefixes.hasnans or prefixes.nunique() != 1 or (ids.match(events.nodes, parts[1]) < 0).all():
        return
    if not any(
        (match_nodes(events, table.frame[n]) >= 0).mean() > 0.5
        for n in table.frame.columns
        if n != "index"
    ):
        reading.warn(
            f"ids such as {table.frame[key].iloc[-1]!r} in {table.name} are matched to nodes by "
            "their number"
        )
        table.frame = table.frame.assign(**{key: parts[1].fillna(table.frame[key])})


def row_numbers(table: Table, key: str) -> list[str]:
    """Columns other than `key` that only number the rows, as pandas and R write them."""
    nameless = [n for n in ("index", "Unnamed: 0", "column_1") if n in table.frame and n != key]
    nameless = [n for n in nameless if n != "column_1" or table.has_header]
    numbers = {n: pd.to_numeric(table.frame[n], errors="coerce") for n in nameless}
    is_count = {n: v.iloc[0] in (0, 1) and (v.diff()[1:] == 1).all() for n, v in numbers.items()}
    return [n for n in nameless if is_count[n] or (key and n == "index" and not numbers[n].hasnans)]


def report_strangers(
    events: Events, table: Table, key: str, positions: NDArray[np.intp], reading: Reading
) -> None:
    strangers = table.frame[key][positions < 0].dropna().unique()
    if not table.has_header and first_row_is_header(table.frame.drop(columns=key), positions):
        strangers = strangers[1:]
    if len(strangers):
        reading.note(
            f"ids in {table.name} that have no events, and so are not nodes: {len(strangers):,} "
            f"({preview(strangers, 3)})"
        )
    if missing := len(events.nodes) - len(np.unique(positions[positions >= 0])):
        tell = reading.warn if missing > len(events.nodes) / 2 and len(strangers) else reading.note
        tell(f"{table.name} has no row for {counted(missing, 'node')}")


def first_row_is_header(frame: pd.DataFrame, positions: NDArray[np.intp]) -> bool:
    """In a table of words only: its first id is no node, and its other cells occur once."""
    if positions[0] >= 0 or (positions[1:] < 0).mean() > 0.2 or frame.empty:
        return False
    first = frame.iloc[0]
    return not (frame.iloc[1:] == first).any(axis=None) and not any(is_value(str(c)) for c in first)

"""Finding the source and target columns by content when no names point to them, or else asking."""

from itertools import combinations
from typing import NoReturn

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from ..values.end_names import names_an_entity
from ..values.times import glance, kind_of
from .evidence import (
    Column,
    are_like_scores,
    is_flag,
    is_measure,
    look_like_network,
    may_be_ends,
    plainly_more,
)

COMPARED_ROWS = 20_000
Pair = tuple[str, str]


def ends_by_content(
    table: Table, free: list[str], known: str | None, has_time: bool, reading: Reading
) -> Pair | None:
    """The only two columns that are left, or the two that plainly share the most values."""
    if table.has_header:
        free = [
            n for n in free if n != "index" and not n.lower().startswith(("unnamed:", "column_"))
        ]
    free = [name for name in free if kind_of(table.frame[name]) != "date"]
    if reading.shape in ("matches", "trips"):
        words = [
            name
            for name in free
            if kind_of(table.frame[name]) == "text" and not is_flag(table.frame[name])
        ]
        free, has_time = words if len(words) > 1 else free, True
    columns = [known, *free] if known else free
    if len(columns) != 2:
        if not has_time:
            return None
        columns = [n for n in columns[:20] if n == known or _may_be_id(table, n)]
        columns = [n for n in columns if n == known or not is_flag(table.frame[n])]
    if len(columns) == 2:
        pair = columns[0], columns[1]
        return pair if is_plausible(table, *pair, reading, bool(known)) else None
    ranked = [
        (score, pair)
        for score, pair in ranked_by_overlap(table, columns)
        if known in (None, pair[0])
    ]
    if not ranked or not plainly_more(ranked[0][0], ranked[1][0] if len(ranked) > 1 else 0):
        return None
    words = [n for n in columns if kind_of(table.frame[n]) == "text"]
    first, second = (Column.of(table, name) for name in ranked[0][1])
    # In a knockout cup no team plays at home twice, so the two score columns share more values than
    # the two team columns do.
    if first.kind == "number" and not any(names_an_entity(c.name) for c in (first, second)):
        most = max(first.values.nunique(), second.values.nunique())
        if sum(glance(table.frame[n], COMPARED_ROWS).nunique() >= most for n in words) > 1:
            return None
    return ranked[0][1]


def is_plausible(
    table: Table, first: str, second: str, reading: Reading, is_told: bool = False
) -> bool:
    """Whether two columns whose names say nothing make a network."""
    is_told = is_told or reading.bipartite or reading.shape is not None
    if not may_be_ends(
        table,
        first,
        second,
        are_named=is_told or (table.frame.shape[1] < 5 and not table.has_header),
    ):
        return False
    if is_told or not table.has_header:
        return True
    return look_like_network(Column.of(table, first), Column.of(table, second))


def has_better_words(table: Table, first: Column, second: Column, free: list[str]) -> bool:
    """Whether these two columns are scores, or a team and its score, and others fit better."""
    if len(free) < 5 or (first.kind == second.kind and not are_like_scores(first, second)):
        return False
    rivals = ranked_by_overlap(
        table, [name for name in free if kind_of(table.frame[name]) == "text"]
    )
    return bool(rivals) and rivals[0][0] > 0.3


def _may_be_id(table: Table, name: str) -> bool:
    return kind_of(table.frame[name]) in ("text", "number") and not is_measure(table, name)


def ranked_by_overlap(table: Table, free: list[str]) -> list[tuple[float, Pair]]:
    """The pairs that could be the ends, by the share of values that they have in common."""
    columns = [Column.of(table, name) for name in free[:20] if _may_be_id(table, name)]
    # Flags and small codes share their few values by chance.
    most = max((column.values.nunique() for column in columns), default=0)
    columns = [
        c for c in columns if c.values.nunique() > min(2, most - 1) and not is_flag(c.values)
    ]
    scored = [
        (a.overlap(b), (a.name, b.name))
        for a, b in combinations(columns, 2)
        if not are_like_scores(a, b)
    ]
    return sorted(scored, key=lambda entry: -entry[0])


def ask_for_ends(table: Table, free: list[str]) -> NoReturn:
    """Raise an error that offers the pairs of columns that the evidence favours, if any."""
    ranked = ranked_by_overlap(
        table, [name for name in free if name not in ("index", "Unnamed: 0")]
    )
    words = [(s, p) for s, p in ranked if all(kind_of(table.frame[n]) == "text" for n in p)]
    shared = [(score, pair) for score, pair in words if score > 0] or (
        words if len(words) == 1 else ranked
    )
    likely = [
        pair
        for score, pair in shared[:2]
        if (len(shared) == 1 and words) or score > max(0.1, shared[0][0] / 2)
    ]
    if table.has_header:
        has = f"it has {preview(table.frame.columns, 12)}"
    else:
        has = f"its first row is {preview(table.frame.iloc[0], 8)}"
    spell = repr if table.has_header else table.frame.columns.get_loc
    options = " or ".join(f"source={spell(a)}, target={spell(b)}" for a, b in likely)
    advice = (
        f"The values favour {options}."
        if likely
        else "No two of them look like nodes; flags, scores, pages and coordinates never do. If "
        "two are, name them with source= and target=. "
        "If a row is no edge, say what it is with shape=."
    )
    raise InputError(
        f"Cannot tell which columns of {table.name} are an edge's two nodes: {has}. {advice}"
    )

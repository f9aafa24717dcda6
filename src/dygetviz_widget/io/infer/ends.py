"""Which two columns of a table with a header are the ends of its edges."""

from itertools import combinations
from typing import NoReturn

import pandas as pd

from ...base import InputError, preview
from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.end_names import SURE, NamedPair, named_pairs, names_an_entity
from ..values.times import glance, kind_of
from .evidence import (
    Column,
    agreement,
    are_like_scores,
    is_flag,
    is_measure,
    look_like_network,
    may_be_ends,
    plainly_more,
)

_COMPARED_ROWS = 20_000
_NEARLY_ALL = 0.9
Pair = tuple[str, str]


def ends_by_name(
    table: Table, free: list[str], source: str | None, target: str | None, reading: Reading
) -> Pair | None:
    """A pair of names that the content bears out. `source` or `target` may be known."""
    free = [name for name in free[:100] if kind_of(table.frame[name]) != "date"]
    if known := source or target:
        wanted = names.TARGET if source else names.SOURCE
        others = [name for name in free if "".join(names.gist(name)) in wanted]
        pairs = [p for p in named_pairs([*free, known]) if known in (p.source, p.target)]
        others += [p.source if p.target == known else p.target for p in pairs]
        return (source or others[0], target or others[0]) if others else None
    pairs = named_pairs(free)
    if reading.shape in ("matches", "trips"):
        pairs = [pair for pair in pairs if pair.shape == reading.shape] or pairs
    pairs = [pair for pair in pairs if _is_borne_out(table, pair)]
    if not pairs:
        return None
    if pairs[0].rank <= SURE:
        pairs = [pair for pair in pairs if pair.rank == pairs[0].rank]
    # Of names and their numbers, side by side, the pair that comes first is the id.
    pairs.sort(key=lambda pair: (min(pair.rank, 4), free.index(pair.source)))
    best = _best(table, pairs[:8], reading)
    if not best.names_nodes and kind_of(table.frame[best.source]) == "number":
        _check_against_words(table, best, free)
    return best.source, best.target


def _is_borne_out(table: Table, pair: NamedPair) -> bool:
    if pair.rank == 1 or (pair.rank <= SURE and table.frame.shape[1] < 4):
        return True
    if pair.rank > SURE and "clock" in (kind_of(table.frame[name]) for name in pair[1:3]):
        return False
    return may_be_ends(table, pair.source, pair.target, pair.names_nodes)


def _best(table: Table, pairs: list[NamedPair], reading: Reading) -> NamedPair:
    """The pair that has a better claim than each of the others."""
    if len(pairs) == 1:
        return pairs[0]
    some = glance(table.frame, _COMPARED_ROWS)
    values = {p: pd.Series(ids.keys(pd.concat([some[p.source], some[p.target]]))) for p in pairs}

    def settles(ours: NamedPair, theirs: NamedPair) -> bool:
        return agreement(values[ours], values[theirs]) >= _NEARLY_ALL

    def is_finer(ours: NamedPair, theirs: NamedPair) -> bool:
        """As people are to their teams. Values that never repeat settle anything by chance."""
        return values[ours].nunique() < 0.7 * values[ours].count() and settles(ours, theirs)

    def beats(ours: NamedPair, theirs: NamedPair) -> bool:
        if settles(ours, theirs) and settles(theirs, ours):
            is_earlier = pairs.index(ours) < pairs.index(theirs)
            return (
                is_earlier
                if ours.names_nodes == theirs.names_nodes or ours.rank != theirs.rank
                else ours.names_nodes
            )
        if is_finer(theirs, ours):
            return False
        if is_finer(ours, theirs) and (ours.names_nodes or not theirs.names_nodes):
            return True
        return (ours.names_nodes, -ours.rank) > (theirs.names_nodes, -theirs.rank)

    for pair in pairs:
        if all(beats(pair, other) for other in pairs if other != pair):
            return pair
    if reading.shape in ("matches", "trips") and pairs[0].names_nodes:
        return pairs[0]
    likely = sorted(pairs, key=lambda pair: (not pair.names_nodes, -values[pair].nunique()))
    _ask_which(table, [(pair.source, pair.target) for pair in likely[:2]])


def _check_against_words(table: Table, pair: NamedPair, free: list[str]) -> None:
    """Numbers under unknown names may be results, if two columns of words have as good a claim."""
    numbers = [Column.of(table, name) for name in (pair.source, pair.target)]
    rivals = _ranked(table, [name for name in free if kind_of(table.frame[name]) == "text"])
    if rivals and rivals[0][0] > 0.3:
        words = Column.of(table, rivals[0][1][0])
        if are_like_scores(*numbers):
            _ask_which(table, [rivals[0][1]])
        if words.values.nunique() >= numbers[0].values.nunique() and pair.rank > 3:
            _ask_which(table, [rivals[0][1], (pair.source, pair.target)])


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
    if len(columns) == 2:
        pair = columns[0], columns[1]
        return pair if is_plausible(table, *pair, reading, bool(known)) else None
    ranked = [(score, pair) for score, pair in _ranked(table, columns) if known in (None, pair[0])]
    if not ranked or not plainly_more(ranked[0][0], ranked[1][0] if len(ranked) > 1 else 0):
        return None
    words = [n for n in columns if kind_of(table.frame[n]) == "text"]
    first, second = (Column.of(table, name) for name in ranked[0][1])
    # In a cup no team plays twice at home, and the results share more values than the teams do.
    if first.kind == "number" and not any(names_an_entity(c.name) for c in (first, second)):
        most = max(first.values.nunique(), second.values.nunique())
        if sum(glance(table.frame[n], _COMPARED_ROWS).nunique() >= most for n in words) > 1:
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


def _may_be_id(table: Table, name: str) -> bool:
    return kind_of(table.frame[name]) in ("text", "number") and not is_measure(table, name)


def _ranked(table: Table, free: list[str]) -> list[tuple[float, Pair]]:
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


def _ask_which(table: Table, pairs: list[Pair]) -> NoReturn:
    options = " or ".join(f"source={a!r}, target={b!r}" for a, b in pairs)
    raise InputError(f"Two pairs of columns in {table.name} could be the nodes. Give {options}.")


def ask_for_ends(table: Table, free: list[str]) -> NoReturn:
    """Stops, with the pairs that the evidence favours, and none if it favours none."""
    ranked = _ranked(table, [name for name in free if name not in ("index", "Unnamed: 0")])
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

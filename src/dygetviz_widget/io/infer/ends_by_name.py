"""The two ends of the edges, where their names say so and their content agrees."""

import re
from typing import NoReturn

import pandas as pd

from ...base import InputError
from ..options import Reading
from ..tables import Table
from ..values import ids, names
from ..values.end_names import SURE, NamedPair, named_pairs, names_an_entity
from ..values.times import glance, kind_of
from .ends_by_content import COMPARED_ROWS, Pair, ask_for_ends, ranked_by_overlap
from .evidence import (
    Column,
    agreement,
    are_like_scores,
    may_be_ends,
)

_NEARLY_ALL = 0.9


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
    # If the nodes are given both by name and by number, the pair of columns that comes first is the
    # id.
    pairs.sort(key=lambda pair: (min(pair.rank, 4), free.index(pair.source)))
    best = _best(table, pairs[:8], reading)
    is_id = best.names_nodes or names_an_entity(best.source)
    if not is_id and kind_of(table.frame[best.source]) == "number":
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
    some = glance(table.frame, COMPARED_ROWS)
    values = {p: pd.Series(ids.keys(pd.concat([some[p.source], some[p.target]]))) for p in pairs}

    def settles(ours: NamedPair, theirs: NamedPair) -> bool:
        return agreement(values[ours], values[theirs]) >= _NEARLY_ALL

    def is_finer(ours: NamedPair, theirs: NamedPair) -> bool:
        """Whether one pair of columns subdivides the other, as people subdivide their teams.

        Values that never repeat would do so trivially, and do not count.
        """
        return values[ours].nunique() < 0.7 * values[ours].count() and settles(ours, theirs)

    def is_id(pair: NamedPair) -> bool:
        return (
            pair.names_nodes or names_an_entity(pair.source) or kind_of(some[pair.source]) == "text"
        )

    has_scores = any("score" in names.plain(name) for name in some.columns)

    def beats(ours: NamedPair, theirs: NamedPair) -> bool:
        if settles(ours, theirs) and settles(theirs, ours):
            # Both pairs identify the same nodes. A measurement such as height is still not an id,
            # even if it happens to differ for each node.
            return (is_id(ours), -pairs.index(ours)) > (is_id(theirs), -pairs.index(theirs))
        if ours.names_nodes != theirs.names_nodes and (has_scores or ours.shape == "matches"):
            return ours.names_nodes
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
    """Guard against taking numbers with unknown names for nodes, when two text columns fit as well.

    Such numbers may be the results of matches.
    """
    numbers = [Column.of(table, name) for name in (pair.source, pair.target)]
    # q1 and q2 are answers to a questionnaire, and not two nodes, if there is a similar q3.
    third = re.sub("2", "3", pair.target)
    if (
        third in free
        and third != pair.target
        and are_like_scores(numbers[0], Column.of(table, third))
        and are_like_scores(*numbers)
    ):
        ask_for_ends(table, free)
    rivals = ranked_by_overlap(
        table, [name for name in free if kind_of(table.frame[name]) == "text"]
    )
    if rivals and rivals[0][0] > 0.3:
        words = Column.of(table, rivals[0][1][0])
        if are_like_scores(*numbers):
            ask_for_ends(table, free)
        if words.values.nunique() >= numbers[0].values.nunique() and pair.rank > 3:
            _ask_which(table, [rivals[0][1], (pair.source, pair.target)])


def _ask_which(table: Table, pairs: list[Pair]) -> NoReturn:
    options = " or ".join(f"source={a!r}, target={b!r}" for a, b in pairs)
    raise InputError(f"Two pairs of columns in {table.name} could be the nodes. Give {options}.")

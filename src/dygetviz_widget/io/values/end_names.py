"""What the two ends of an edge are called, and what is never one."""

import re
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from . import names


def _pairs(text: str) -> frozenset[tuple[str, ...]]:
    return frozenset(tuple(pair.split("/")) for pair in text.split())


_NUMBERED = _pairs("1/2 0/1 a/b i/j u/i left/right")
_TRIPS = _pairs(
    "start/end start/stop pickup/dropoff pu/do departure/arrival departure/return dep/arr o/d "
    "depart/arrive entry/exit checkout/return origin/destination origin/dest from/to"
)
_ONE_WAY = _pairs(
    "tail/head send/receive sending/receiving send/recv speaker/listener giver/receiver "
    "actor/recipient actor/receiver donor/recipient initiator/recipient aggressor/victim"
)
_WINNERS = _pairs("winner/loser winning/losing")
# These say nothing of direction, so the column that comes first is the source.
_OPPONENTS = _pairs(
    "home/away home/visitor home/visitors home/visiting home/road home/guest host/guest "
    "host/visitor white/black team/opponent team/opp player/opponent heim/gast local/visitante "
    "ht/at"
)
_PARTNERS = _pairs("buyer/seller lender/borrower reporter/partner")
_FAMILIES = {"matches": _OPPONENTS | _WINNERS, "trips": _TRIPS}
_ENTITIES = names.word_set(
    "id ids node vertex name names key code user person people member player team club station "
    "stop airport port location place zone city country account address email author actor animal "
    "individual subject participant student employee agent firm company bank character word gene "
    "protein customer item movie product paper book artist event course"
)
_MEASURES = names.word_set(
    "points pts runs sets games shots corners fouls cards odds ranking elo rating age "
    "price cost quantity amount total count height temperature humidity duration distance length "
    "size lat latitude lon lng long longitude easting northing elevation altitude rssi flag "
    "min max tmin tmax temp mean avg high low open close units sales qty gdp population "
    "volume pages bp ep fthg ftag hthg htag hg ag"
)
_PAGE_BOUNDS = names.word_set("start starting begin beginning first end ending last")
_JOINED = re.compile(r"(home|away|visitor|start|end|from|to)([a-z]+)")
SURE = 2
"""Pairs of this rank or less, such as source and target, say outright that they are the ends."""


class NamedPair(NamedTuple):
    rank: int
    """1 for the surest names, and more for less sure ones."""
    source: str
    target: str
    names_nodes: bool
    """Whether what the names share is a kind of node, as in home_team, or is nothing."""
    shape: str | None


def named_pairs(columns: Sequence[str]) -> list[NamedPair]:
    """Names that differ in one word, as from_id and to_id or name_1 and name_2 do, surest first."""
    gists = {name: _gist(name) for name in columns}
    found = []
    for (i, first), (j, second) in permutations(enumerate(columns), 2):
        ours, theirs = gists[first], gists[second]
        if len(ours) != len(theirs):
            continue
        differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
        stem = set(ours) & set(theirs)
        if len(differing) != 1 or stem & (names.TIME_WORDS | {"column"}):
            continue
        words = differing[0]
        if words in _OPPONENTS | _PARTNERS or words[::-1] in _OPPONENTS | _PARTNERS:
            rank = 5 if i < j else 0
        else:
            rank = _rank(words, bool(stem))
        if rank:
            shape = next((k for k, v in _FAMILIES.items() if {words, words[::-1]} & v), None)
            names_nodes = stem <= _ENTITIES | {"neutral"}
            found.append(NamedPair(rank, first, second, names_nodes, shape))
    return sorted(found, key=lambda pair: pair.rank)


def _gist(name: str) -> list[str]:
    words = names.gist(name)
    joined = _JOINED.fullmatch(words[0]) if len(words) == 1 else None
    return list(joined.groups()) if joined and joined[2] in _ENTITIES else words


def _rank(words: tuple[str, str], has_stem: bool) -> int:
    if words == ("source", "target"):
        return 3 if has_stem else 1
    if words[0] in names.SOURCE and words[1] in names.TARGET:
        return (3 if has_stem else 2) + (words[0] in ("user", "out"))
    if words in _NUMBERED:
        return 5 if has_stem else 4
    # On their own, "start" and "end" are more often times.
    return 5 * (words in _TRIPS | _ONE_WAY | _WINNERS and (has_stem or words[0] != "start"))


def are_start_and_end(first: str, second: str) -> bool:
    """Whether two names of times are those of a trip, such as pickup_time and dropoff_time."""
    ours, theirs = set(names.words(first)), set(names.words(second))
    return (*(ours - theirs), *(theirs - ours)) in _TRIPS


def names_an_entity(name: str) -> bool:
    return bool(_ENTITIES.intersection(names.words(name)))


def names_a_measure(name: str, others: Sequence[str] = ()) -> bool:
    """Whether numbers of this name are scores, pages, coordinates or the like."""
    words = names.words(name)
    # In "high_station" or "rating_user", the numbers are ids all the same.
    if "id" in words or (words and words[-1] in _ENTITIES):
        return False
    if _MEASURES.intersection(words) or re.search("score|goal", names.plain(name)):
        return True
    if "page" in words and _PAGE_BOUNDS.intersection(words):
        return True
    # start_x beside start_y is a position, but user_x beside user_y is what a join leaves.
    twin = [{"x": "y", "y": "x"}.get(word, word) for word in words]
    return twin != words and not names_an_entity(name) and twin in map(names.words, others)

"""A model of time in which nodes, edges and their attributes each exist during spells."""

import re
from typing import Any, NamedTuple

_GROUP = re.compile(r"\s*[\[(\]]((?:\"[^\"]*\"|[^\[\]()\"])*)[\])\[]\s*;?")
_PART = re.compile(r'\s*(?:"([^"]*)"|([^,]+))\s*,?')


class Spell(NamedTuple):
    start: str | None
    end: str | None
    value: str | None = None
    excludes_start: bool = False
    includes_end: bool = False
    """These two matter only where time goes in whole steps."""


class Item(NamedTuple):
    """A node or an edge."""

    ids: tuple[Any, ...]
    spells: list[Spell]
    fixed: dict[str, Any]
    changing: dict[str, list[Spell]]


def parse_groups(text: str) -> list[list[str]] | None:
    """ "<[1, 2]; [4, 5]>" as [["1", "2"], ["4", "5"]]; None if the text is not of that form."""
    inner = text.strip().removeprefix("<").removesuffix(">")
    if inner.strip() in ("", "empty"):
        return []
    if _GROUP.sub("", inner).strip():
        return None
    groups = _GROUP.findall(inner)
    return [[a or b.strip() for a, b in _PART.findall(group)] for group in groups]


def parse_spells(text: str, are_instants: bool) -> list[Spell] | None:
    groups = parse_groups(text)
    if groups is None or not (are_instants or all(len(group) == 2 for group in groups)):
        return None
    if are_instants:
        return [Spell(time, time) for group in groups for time in group]
    return [Spell(start, end, includes_end=True) for start, end in groups]


class Timeline(NamedTuple):
    """What a file says of all its times."""

    is_discrete: bool = False
    """Whether they go in whole numbers or days, so that an end may include its year or day."""
    zone: Any = None
    bounds: Spell = Spell(None, None)
    """What holds for an edge that lacks a start or an end."""

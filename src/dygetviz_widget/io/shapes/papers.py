"""Bibliographies, and other tables with a group's members in one cell, as ties between those."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import pandas as pd

from ...base import InputError, preview
from ..options import Reading
from ..tables import Network, Table
from ..values.columns import find_column
from ..values.end_names import named_pairs
from ..values.lists import explode, is_collection, split_cell
from ..values.names import plain
from ..values.numbers import TEXT, is_blank
from ..values.times import glance
from .groups import Memberships, tie_members

# In each list, the likeliest name comes first.
_AUTHORS = ("authors", "au", "author", "authorfullnames", "af", "authornames", "autores", "autoren")
_MEMBERS = ("participants", "attendees", "members", "individuals", "coauthors", "inventors", "cast")
_YEARS = ("year", "publicationyear", "py", "pubyear", "yearpublished")
_TITLES = ("title", "documenttitle", "articletitle", "ti", "itemtitle")
_KEYS = ("eid", "ut", "utuniquewosid", "doi", "di", "pmid", "id")
_NOBODY = re.compile(r"(?i)\[.*\]|et al\.?|others|anon(ymous|\.)?|n/?a")
_SUFFIX = re.compile(r"(?:Jr|Sr)\.?|II|III|IV")
# Transliterated initials may have several letters, as in "Yu.A." and "Th.".
_DOTTED_INITIALS = re.compile(r"(?:-?[^\W\d_][a-z]{0,2}\.[- ]?)+[^\W\d_]?")
# The end of a name such as "Birch BJ" or "Elm E 3rd".
_VANCOUVER_END = r"\w [A-ZÀ-Þ]{1,3}(?: (?:Jr|Sr|\d[a-z]{2}))?"


def from_papers(network: Network, reading: Reading) -> Network | None:
    table = network.edges
    columns = {plain(name): name for name in reversed(table.frame.columns)}
    listed = _column_of_members(table, columns, reading)
    if listed is None:
        return None
    year, title = (
        next((columns[n] for n in known if n in columns), None) for known in (_YEARS, _TITLES)
    )
    if year is not None and reading.time is None:
        # Before the pairs are made, so that the count is one of papers.
        table.reject(is_blank(table.frame[year]), table.frame[year], "the year is empty", reading)
    cells = table.frame[listed]
    split = _splitter(cells, reading)
    lists = [
        [name for name in split_cell(cell, split) if not _NOBODY.fullmatch(str(name))]
        for cell in cells
    ]
    is_asked = reading.shape is not None
    is_paper = reading.shape == "papers" or (not is_asked and plain(listed) not in _MEMBERS)
    kinds = ("author", "paper") if is_paper else ("individual", "gathering")
    keys = [table.frame[columns[name]] for name in (*_TITLES, *_KEYS) if name in columns]
    labels = next((key for key in keys if not key.hasnans and key.is_unique), None)
    if is_paper and year is not None:
        # Abstracts and references would be copied to every pair.
        asked = [reading.time, reading.end, reading.weight]
        asked = [
            n
            for v in asked
            for n in (v if isinstance(v, (list, tuple)) else [v])
            if n is not None and n is not False
        ]
        kept = [year, title, *(find_column(table, "column", name) for name in asked)]
        table.frame = table.frame[list(dict.fromkeys(filter(None, kept)))]
        network = replace(network, roles={"time": year, "end": False})
        reading.note(f"of each paper's columns, the events keep {preview(table.frame.columns)}")
    else:
        table.frame = table.frame.drop(columns=listed)
    if plain(listed) in ("authors", "au") and "authorsid" in columns:
        reading.note(f"namesakes are one node; source={columns['authorsid']!r} tells them apart")
    return tie_members(network, Memberships(*explode(lists), kinds, listed), labels, reading)


def _column_of_members(table: Table, columns: dict[str, str], reading: Reading) -> str | None:
    """The column that lists each group's members, if the table is of that shape."""
    if reading.shape not in (None, "papers", "gatherings") or reading.target is not None:
        return None
    named = next((columns[name] for name in _AUTHORS + _MEMBERS if name in columns), None)
    if reading.source is not None:
        named = find_column(table, "source", reading.source)
        if reading.shape or plain(named) not in (*_AUTHORS, *_MEMBERS, "authorsid"):
            return named if reading.shape else None
    if reading.shape == "papers" and named is None:
        raise InputError(
            f"No column of {table.name} is named for authors: it has "
            f"{preview(table.frame.columns, 12)}. Name the one that lists them with source=."
        )
    if named is None or table.frame[named].dtype.kind != "O" or reading.split is False:
        return None
    if reading.shape is not None:
        return named
    if any(pair.names_nodes for pair in named_pairs(list(table.frame.columns[:100]))):
        return None
    some = glance(table.frame[named], 5000)
    split = _splitter(some, reading)
    # Under a singular heading, "Alder, Ana" is one author, and the table a list of edges.
    if plain(named) == "author" and split is _split_at_commas:
        return named if some.map(is_collection).any() else None
    return named if any(len(split_cell(cell, split)) > 1 for cell in some) else None


def _splitter(cells: pd.Series, reading: Reading) -> Callable[[str], Iterable[str]]:
    if isinstance(separator := reading.split, str):
        return lambda cell: cell.split(separator)
    text = cells[cells.map(lambda cell: isinstance(cell, str)).astype(bool)].astype(TEXT)
    some = glance(text, 5000).tolist()
    if _is_vancouver(some):
        return _split_vancouver
    if mark := next((m for m in ";|" if text.str.contains(m, regex=False).any()), None):
        # One stray semicolon does not make a single name of every list that has commas.
        by_commas = sum(mark not in cell and _lists_initialled_names(cell) for cell in some)
        if by_commas > sum(mark in cell for cell in some):
            return lambda cell: _split_at_commas(cell.replace(mark, ","))
        return lambda cell: cell.split(mark)
    # BibTeX joins names of the form "Alder, Ana" with "and", so none has a second comma.
    parts = text.str.split(" and ").explode()
    if len(parts) > len(text) and (parts.str.count(",") == 1).mean() > 0.9:
        return lambda cell: cell.split(" and ")
    return _split_at_commas


def _lists_initialled_names(cell: str) -> bool:
    """Whether commas part several names in the cell, each with an initial such as "A."."""
    found = _split_at_commas(cell)
    return len(found) > 1 and all(re.search(r"\b[^\W\d_]\.", name) for name in found)


def _is_vancouver(cells: list[str]) -> bool:
    """Whether the lists are written as in PubMed: "Alder A, Birch BJ; A Study Group."."""
    lists = [cell for cell in cells if "," in cell]
    two_names = re.compile(rf"[^,;]*{_VANCOUVER_END},[^,;]*{_VANCOUVER_END}(?:[,;.]|$)")
    return sum(bool(two_names.match(cell)) for cell in lists) > len(lists) / 2


def _split_vancouver(cell: str) -> list[str]:
    """The full stop ends the list, and a semicolon sets off a group, whose name may have commas."""
    parts = [part.strip() for part in cell.strip().removesuffix(".").split(";")]
    person = re.compile(rf"{_VANCOUVER_END}(?:,|$)")
    return [name for p in parts for name in (_split_at_commas(p) if person.search(p) else [p])]


def _split_at_commas(cell: str) -> list[str]:
    """Two names each: "Alder A., Birch B." and "Alder, A., Birch, B." alike."""
    found: list[str] = []
    for part in map(str.strip, re.split(r",\s*(?:(?:and|&)\s)?|\s(?:and|&)\s", cell)):
        letters = re.sub(r"[-.\s]", "", part)
        is_dotted = bool(_DOTTED_INITIALS.fullmatch(part)) and part[:1].isupper()
        follows_surname = found and "," not in found[-1] and not found[-1][-1:].isupper()
        are_initials = is_dotted or (letters.isupper() and len(letters) <= 3 and follows_surname)
        if found and (are_initials or _SUFFIX.fullmatch(part)):
            found[-1] += f", {part}"
        else:
            found.append(part)
    return found

"""What columns are usually called."""

import re
from collections.abc import Iterable
from typing import Any


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


SOURCE = word_set(
    "source src from sender exporter origin orig ego caller citing follower payer user u out"
)
TARGET = word_set(
    "target tgt trg dst dest destination to receiver recipient importer alter callee cited "
    "followee followed payee item v in recipients receivers targets"
)
TIME = word_set("time timestamp ts t datetime date unixtime timeset")
START = word_set("start begin onset since from first")
END = word_set("end stop until terminus finish to last")
PERIOD = word_set(
    "year yr quarter month week day hour period snapshot step timestep wave round epoch frame "
    "slice season when created sent fecha datum zeit jahr"
)
WEIGHT = word_set("weight weights w wt edgeweight")
AMOUNT = word_set("value count strength amount rating volume frequency freq")
NODE = word_set("node id nodeid vertex name key")
# Words that add nothing to a name: "source_node_id" is "source".
_FILLER = word_set("id ids node vertex idx index col")
TIME_WORDS = TIME | PERIOD | {"at", "valid", "seen", "stamp", "utc"}
_OTHER = word_set("i j label type group interval class department category role gender authors")
_KNOWN = SOURCE | TARGET | TIME | START | END | PERIOD | WEIGHT | AMOUNT | NODE | _OTHER


def words(name: Any) -> list[str]:
    """ "FromNodeId", "from_node_id" and "From node (ID)" are all ["from", "node", "id"]."""
    whole = re.sub(r"[\W_]", "", str(name)).lower()
    if whole in _KNOWN:
        return [whole]
    return [
        word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+", str(name))
    ]


def gist(name: Any) -> list[str]:
    """The words of a name that tell it from others."""
    return [word for word in words(name) if word not in _FILLER]


def plain(name: Any) -> str:
    return "".join(words(name))


def count_known(cells: Iterable[str]) -> int:
    """How many cells read as column names. Single letters count half, as they are often ids."""
    names = [plain(cell) if len(gist(cell)) != 1 else gist(cell)[0] for cell in cells]
    return int(sum(1 if len(name) > 1 else 0.5 for name in names if name in _KNOWN))


def distinct_names(names: Iterable[Any], taken: Iterable[str] = ()) -> list[str]:
    """The names as text, numbered where one is blank, repeated or taken."""
    result: list[str] = []
    used = set(taken)
    for position, name in enumerate(names, 1):
        stem = "" if name is None else str(name).strip()
        stem = unique = stem or f"column_{position}"
        number = 1
        while unique in used:
            number += 1
            unique = f"{stem}_{number}"
        used.add(unique)
        result.append(unique)
    return result


def natural_key(name: object) -> list[Any]:
    """A sort key that puts `day_2` before `day_10`."""
    parts = re.split(r"([0-9]+)", str(name).casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]

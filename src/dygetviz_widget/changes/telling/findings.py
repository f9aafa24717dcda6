"""A finding, and the parts that its sentence is made of."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base import counted
from ...graph.shown_times import shown_times
from ..model.ties import Floats, Ints
from ..search import Cut

Words = list[str | int]
"""A sentence in which numbers stand for nodes, so that it can be told with any names."""

MOVED, SURGED, FADED, HANDED_OVER, TURNING_POINT = KINDS = (
    "moved",
    "surged",
    "faded",
    "handed over",
    "turning point",
)
NOTHING_FOUND = "No change stands out from chance"


class Finding(NamedTuple):
    """One finding. Nodes and snapshots are given by position, and -1 means that there is none."""

    kind: str
    node: int
    start: int
    time: int
    stop: int
    """It compares the snapshots from `start` up to `time` with those from there up to `stop`."""
    size: float
    q: float
    importance: float
    words: Words
    passing: bool = False
    """Whether the earlier state returns at `stop`."""
    other: int = -1
    members: tuple[int, ...] = ()
    """The nodes that take part in a turning point."""
    # Findings that were saved before these fields existed have the defaults.
    form: str = ""
    earliest: int = -1
    latest: int = -1
    amount: int = -1


def of_cut(
    kind: str, form: str, cut: Cut, importance: float, words: Words, amount: int, passing: bool
) -> Finding:
    span = cut.start, cut.time, cut.stop
    found = Finding(kind, cut.subject, *span, cut.size, cut.q, importance, words, passing)
    return found._replace(form=form, earliest=cut.earliest, latest=cut.latest, amount=amount)


def tolerance(snapshots: int) -> int:
    """By how many snapshots the dates of one event may differ."""
    return (snapshots + 22) // 30


def sentence(words: Words, names: Sequence[str]) -> str:
    return "".join(word if isinstance(word, str) else names[word] for word in words)


class Calendar:
    """The wording for snapshots and periods in a finding's sentence."""

    def __init__(self, times: pd.Index) -> None:
        shown = shown_times(times)
        self.times, self._preposition = times, shown.preposition
        self.labels = [shown.prefix + label for label in shown.labels]

    def at(self, snapshot: int) -> str:
        return f"{self._preposition} {self.labels[snapshot]}"

    def between(self, start: int, stop: int) -> str:
        return f"from {self.labels[start]} until {self.labels[stop]}"


def listed(nodes: Ints, weights: Floats) -> Words:
    """The names of the two nodes with the most weight, and the number of the others."""
    first, *rest = nodes[np.argsort(-weights, kind="stable")[:3]].tolist()
    if len(nodes) < 3:
        return [first, " and ", rest[0]] if rest else [first]
    return [
        first,
        ", ",
        rest[0],
        " and ",
        rest[1] if len(nodes) == 3 else counted(len(nodes) - 2, "other"),
    ]


def percent(share: float) -> str:
    return (
        f"{share:.0%}"
        if share >= 0.0995
        else f"{np.format_float_positional(100 * share, 2, fractional=False, trim='-')}%"
    )

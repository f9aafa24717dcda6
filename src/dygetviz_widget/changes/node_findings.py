"""From the tests of single nodes to findings: moves, surges and fades."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .activity import Step, shortest_stretch
from .course import Move
from .evidence import LEVEL, sums_by
from .findings import FADED, MOVED, SURGED, Calendar, Finding, Words, listed, percent
from .moves import NOTABLE, score
from .roles import FRIENDLY, SENDING, SIDING, TRUSTED, TRUSTING, RoleTurn
from .ties import Floats, Ints, Ties

# A share of activity has to double or halve to be reported.
_NOTABLE_RATIO = 2
# Below this ratio a node counts as having arrived or left, however few its partners were.
_SILENT = 0.05
_BROAD = 2.7
# For each role: its name at a low share and at a high one, and what the share is of.
_ROLES = {
    SENDING: ("receiver", "sender", "the share of its weight that it sends"),
    TRUSTED: ("distrusted", "trusted", "the positive share of the weight that it receives"),
    TRUSTING: ("distrusting", "trusting", "the positive share of the weight that it gives"),
    FRIENDLY: ("distrusted", "trusted", "the positive share of its weight"),
    SIDING: ("opposed", "loyal", "the share of its weight that favours the camp of "),
}


def move_findings(
    ties: Ties, node: int, course: list[Move], signatures: Floats, calendar: Calendar
) -> Iterator[Finding]:
    course = [move for move in course if move.size >= NOTABLE or move.returns]
    edges = [0, *(move.time for move in course), ties.snapshots]
    told = False
    for i, move in enumerate(course):
        if move.size < NOTABLE or (move.returns and told):
            told = False
            continue
        start, time, stop = edges[i : i + 3]
        passing = told = i + 1 < len(course) and course[i + 1].returns
        if passing:
            when = f"moved for a while, {calendar.between(time, stop)}"
        elif move.width:
            when = f"moved gradually around {calendar.labels[time]}"
        else:
            when = f"moved {calendar.at(time)}"
        words = [node, f" {when}:", *_from_and_to(ties, signatures, node, start, time, stop), "."]
        importance = score(move.size, move.p)
        yield Finding(MOVED, node, start, time, stop, move.size, move.q, importance, words, passing)


def _from_and_to(
    ties: Ties, signatures: Floats, node: int, start: int, time: int, stop: int
) -> Words:
    """The partners that a node left and those that it turned to, the heaviest first."""
    entries = ties.during(node, start, stop)
    partners, slots = np.unique(ties.partners[entries], return_inverse=True)
    later = ties.times[entries] >= time

    def shares(values: Floats) -> list[Floats]:
        sums = (np.bincount(slots, values[entries] * side) for side in (~later, later))
        return [side / side.sum() for side in sums]

    old, new = (side @ signatures[partners] for side in shares(ties.company))
    along = (signatures[partners] - (old + new) / 2) @ (new - old)
    before, after = shares(ties.weights)
    words: Words = []
    for word, gain, most, side in (
        (" from ", before - after, before, -along),
        (" to ", after - before, after, along),
    ):
        # Only those whose share at least halved or doubled, unless there are none.
        for chosen in ((side > 0) & (gain >= most / 2) & (gain > 0), (side > 0) & (gain > 0)):
            if chosen.any():
                words += [word, *listed(partners[chosen], gain[chosen])]
                break
    return words or [" among its partners"]


def role_finding(ties: Ties, calendar: Calendar, node: int, turn: RoleTurn) -> Finding:
    role, time, stop, before, after, p, q = turn
    *names, measure = _ROLES[role]
    old, new = names if after > before else names[::-1]
    if (before > 0.5) != (after > 0.5):
        change = "changed sides" if role == SIDING else f"turned from {old} to {new}"
    else:
        change = f"became more of a {new}" if role == SENDING else f"became more {new}"
    passing = stop < ties.snapshots
    when = f"for a while, {calendar.between(time, stop)}" if passing else calendar.at(time)
    shares = f"{'rose' if after > before else 'fell'} from {before:.0%} to {after:.0%}"
    # The camp that counts as 1 is that of the busiest node.
    leader = [int(ties.totals.argmax())] * (role == SIDING)
    words: Words = [node, f" {change} {when}: {measure}", *leader, f" {shares}."]
    size = abs(after - before)
    return Finding(MOVED, node, 0, time, stop, size, q, score(size, p), words, passing)


class ActivityFindings:
    """Surges and fades, described as shares of the user's own weights."""

    def __init__(self, ties: Ties, calendar: Calendar) -> None:
        self._calendar = calendar
        # Each tie is listed at both ends.
        self._volume = ties.plain_activity.sum(axis=0, dtype=np.float64) / 2
        self._roots = ties.root_activity.sum(axis=0, dtype=np.float64) + 1e-30
        self._busy = float(np.quantile(ties.totals, 0.95)) or 1

    def __call__(self, ties: Ties, node: int, steps: list[Step]) -> Iterator[Finding]:
        steps = list(steps)
        entries = ties.during(node, 0, ties.snapshots)
        own = np.bincount(ties.times[entries], ties.weights[entries], ties.snapshots)
        while True:
            edges = [0, *(step.time for step in steps), ties.snapshots]
            shares = np.add.reduceat(own, edges[:-1]) / np.add.reduceat(
                self._volume + 1e-30, edges[:-1]
            )
            ratios = [min(pair) / (max(pair) or 1) if max(pair) else 1 for pair in pairwise(shares)]
            if max(ratios, default=0) <= 1 / _NOTABLE_RATIO:
                break
            del steps[int(np.argmax(ratios))]

        returning = False
        for i, step in enumerate(steps):
            if returning:
                returning = False
                continue
            start, time, stop = edges[i : i + 3]
            old, new, *later = shares[i : i + 3]
            if (new > old) != step.rises:
                continue
            returning = bool(later and old / _NOTABLE_RATIO < later[0] < old * _NOTABLE_RATIO)
            when = self._calendar.between(time, stop) if returning else self._calendar.at(time)
            busy = ties.during(node, *((time, stop) if step.rises else (start, time)))
            brief = len(np.unique(ties.times[busy])) < shortest_stretch(ties.snapshots)
            if brief or (ratios[i] > _SILENT and not self._is_broad(ties, node, start, time, stop)):
                returning = False
                continue
            if min(old, new) > 0:
                change = f"from {percent(old)} to {percent(new)} of all activity"
                words: Words = [node, f" {SURGED if step.rises else FADED} {when}: {change}."]
            elif step.rises:
                verb = "came back" if start else "first appeared"
                words = [node, f" {verb} {when}, to have ties with ", *_partners(ties, busy), "."]
            else:
                verb = "was" if returning else "fell"
                words = [
                    node,
                    f" {verb} silent {when}, after ties with ",
                    *_partners(ties, busy),
                    ".",
                ]
            size = float(1 - ratios[i])
            prominence = min(ties.strengths(busy).sum() / self._busy, 1) ** 0.5
            importance = 0.6 * size * float(prominence) * (1 if step.q <= LEVEL else 0.5)
            kind = SURGED if step.rises else FADED
            yield Finding(kind, node, start, time, stop, size, step.q, importance, words, returning)

    def _is_broad(self, ties: Ties, node: int, start: int, time: int, stop: int) -> bool:
        """Whether the change is spread over the node's partners, and not caused by a few of them.

        If each partner is as likely to gain as to lose, the scaled sum of their changes is about
        standard normal.
        """
        entries = ties.during(node, start, stop)
        before, after = self._roots[start:time].sum(), self._roots[time:stop].sum()
        signs = np.where(ties.times[entries] < time, -1 / before, 1 / after)
        slots = np.unique(ties.partners[entries], return_inverse=True)[1]
        changes = sums_by(slots, np.sqrt(ties.weights[entries]) * signs)
        # Few partners cannot reach the full threshold even if they all agree.
        least = min(_BROAD, 0.6 * len(changes) ** 0.5)
        return bool(abs(changes.sum()) >= least * np.linalg.norm(changes))


def _partners(ties: Ties, entries: Ints) -> Words:
    partners, slots = np.unique(ties.partners[entries], return_inverse=True)
    return listed(partners, sums_by(slots, ties.weights[entries]))

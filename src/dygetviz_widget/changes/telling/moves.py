"""Findings of moves: to other company, to another role, or to another place among vectors."""

from collections.abc import Callable, Iterator

import numpy as np

from ..model.expectation import Expectation
from ..model.ties import Floats, Ints, Ties
from ..search import Cut
from ..series.role import FRIENDLY, SENDING, SIDING, TRUSTED, TRUSTING, Role
from ..series.vector import Vectors
from .findings import MOVED, Calendar, Finding, Words, listed, of_cut

# A share has to change by this much in the weights that the test uses, and by half as much in the
# user's own weights.
NOTABLE_ROLE = 0.25
_NEIGHBOURS = 3
# For each role: its name at a low share and at a high one, and what the share is of.
_ROLES = {
    SENDING: ("receiver", "sender", "the share of its weight that it sends"),
    TRUSTED: ("distrusted", "trusted", "the positive share of the weight that it receives"),
    TRUSTING: ("distrusting", "trusting", "the positive share of the weight that it gives"),
    FRIENDLY: ("distrusted", "trusted", "the positive share of its weight"),
    SIDING: ("opposed", "loyal", "the share of its weight that favours the camp of "),
}


def score(size: float, p: float) -> float:
    """A move's size, discounted more as its p-value grows. A complete move has nearly 1."""
    digits = np.log10(p) ** 2
    return float(np.tanh(2 * size) * digits / (digits + 4**2))


def with_returns(cuts: list[Cut], notable: Callable[[Cut], bool]) -> Iterator[tuple[Cut, bool]]:
    """The notable cuts, and whether each is undone. The undoing is not given."""
    undone = {(cut.subject, cut.start) for cut in cuts if cut.returns}
    large = {(cut.subject, cut.time) for cut in cuts if notable(cut)}
    for cut in cuts:
        if notable(cut) and not (cut.returns and (cut.subject, cut.start) in large):
            yield cut, (cut.subject, cut.time) in undone


def move_findings(
    cuts: list[Cut], calendar: Calendar, trust: Floats, told: Callable[[Cut], tuple[Words, int]]
) -> Iterator[Finding]:
    """`told` gives the end of a move's sentence, and the amount of evidence."""
    for cut, passing in with_returns(cuts, lambda cut: cut.is_notable):
        form = "passing" if passing else "gradual" if cut.width else "sudden"
        when = {
            "passing": lambda c: f"for a while, {calendar.between(c.time, c.stop)}",
            "gradual": lambda c: f"gradually around {calendar.labels[c.time]}",
            "sudden": lambda c: calendar.at(c.time),
        }[form](cut)
        ending, amount = told(cut)
        words = [cut.subject, f" moved {when}:", *ending, "."]
        yield of_cut(MOVED, form, cut, move_score(cut, trust), words, amount, passing)


def move_score(cut: Cut, trust: Floats) -> float:
    """A move counts for less at a time when everybody's company scatters."""
    usual = trust[cut.start : cut.stop]
    return score(cut.size * float(np.sqrt(usual[usual > 0].mean())), cut.p)


def among_partners(
    ties: Ties, signatures: Floats, expectation: Expectation, cut: Cut
) -> tuple[Words, int]:
    """The partners that a node left and those that it turned to, the largest change first."""
    entries = ties.during(cut.subject, cut.start, cut.stop)
    partners, slots = np.unique(ties.partners[entries], return_inverse=True)
    later = ties.times[entries] >= cut.time
    # A partner that came or went was neither chosen nor left.
    pace = expectation.pace[expectation.rows[partners]]
    stayed = pace[:, cut.start : cut.time].any(axis=1) & pace[:, cut.time : cut.stop].any(axis=1)

    def shares(values: Floats) -> list[Floats]:
        sums = (np.bincount(slots, values[entries] * side) * stayed for side in (~later, later))
        return [side / (side.sum() or 1) for side in sums]

    old, new = (side @ signatures[partners] for side in shares(ties.company))
    along = (signatures[partners] - (old + new) / 2) @ (new - old)
    before, after = shares(ties.weights)
    words: Words = []
    for word, gain, side in ((" from ", before - after, -along), (" to ", after - before, along)):
        if (chosen := (side > 0) & (gain > 0)).any():
            words += [word, *listed(partners[chosen], gain[chosen])]
    return words or [" among its partners"], len(entries)


def among_vectors(series: Vectors, cut: Cut) -> tuple[Words, int]:
    """The nodes nearest to its mean vector, at the end of the period before and of that after."""
    values, present = (part[0] for part in series.values(np.array([cut.subject])))
    words: Words = []
    for word, start, stop in (
        (" from near ", cut.start, cut.time),
        (" to near ", cut.time, cut.stop),
    ):
        members, others = series.snapshots[start + np.flatnonzero(present[start:stop])[-1]]
        likeness = np.where(
            members == cut.subject, -np.inf, others @ values[start:stop].sum(axis=0)
        )
        nearest = np.argsort(-likeness, kind="stable")[: min(_NEIGHBOURS, len(members) - 1)]
        words += [word, *listed(members[nearest], likeness[nearest])] if len(nearest) else []
    return words, int(present[cut.start : cut.stop].sum())


def role_findings(ties: Ties, role: Role, cuts: list[Cut], calendar: Calendar) -> Iterator[Finding]:
    *names, measure = _ROLES[role.name]
    for cut, passing in with_returns(cuts, lambda cut: cut.size >= NOTABLE_ROLE):
        entries = ties.during(cut.subject, cut.start, cut.stop)
        later: Ints = (ties.times[entries] >= cut.time).astype(np.intp)
        part, favour = (
            np.bincount(later, v * ties.weights[entries], 2) for v in role.shares(ties, entries)
        )
        before, after = (favour / part.clip(min=1e-30)).tolist()
        # One mail to everyone is no new role, but distrust from many in one snapshot is.
        once = role.name == SENDING and np.ptp(ties.times[entries[later > 0]]) == 0
        if (size := abs(after - before)) < NOTABLE_ROLE / 2 or once:
            continue
        old, new = names if after > before else names[::-1]
        if (before > 0.5) != (after > 0.5):
            change = "changed sides" if role.name == SIDING else f"turned from {old} to {new}"
        else:
            change = f"became more of a {new}" if role.name == SENDING else f"became more {new}"
        when = calendar.at(cut.time)
        if passing:
            when = f"for a while, {calendar.between(cut.time, cut.stop)}"
        shares = f"{'rose' if after > before else 'fell'} from {before:.0%} to {after:.0%}"
        leader = [int(ties.totals.argmax())] * (role.name == SIDING)
        words: Words = [cut.subject, f" {change} {when}: {measure}", *leader, f" {shares}."]
        cut = cut._replace(size=size)
        yield of_cut(MOVED, "role", cut, score(size, cut.p), words, len(entries), passing)

"""Hand-overs: a node fades, and one that rises at the same time takes over its partners.

The null is that the two events are unrelated, so that the one that rises resembles the one that
fades no more than any other node does that is about as busy.
"""

from typing import NamedTuple

import numpy as np

from ..base import counted
from .evidence import LEVEL, any_of, q_values, sums_by
from .findings import FADED, HANDED_OVER, SURGED, Calendar, Finding, Words, listed
from .ties import Floats, Ints, Ties

# The first has to lose, and the second to gain, this much of its activity.
_NEARLY_ALL = 0.75
# This share of their ties, in the geometric mean, is with partners that they have in common.
_IN_COMMON = 1 / 3
_UNLIKE = 0.25
_CANDIDATES = 10


class _Match(NamedTuple):
    fade: Finding
    rise: Finding
    p: float


def with_handovers(
    ties: Ties, calendar: Calendar, findings: list[Finding], names: Ints, fdr: float
) -> list[Finding]:
    """The findings, with each fade and surge that are one hand-over told as that.

    `names` has equal numbers for nodes with the same name, such as two addresses of one person.
    """
    lasting = [f for f in findings if f.size >= _NEARLY_ALL and not f.passing]
    fades, rises = ([f for f in lasting if f.kind == kind] for kind in (FADED, SURGED))
    if not fades or not rises:
        return findings
    rivals = _Rivals(ties, rises, names)
    matches = [rivals.best(fade) for fade in sorted(fades, key=lambda f: f.time)]
    p = np.array([match.p for match in matches])
    # Storey's estimate of the share of fades that are no hand-over, such as few after a renaming.
    qs = q_values(p) * min((1 + (p > _UNLIKE).sum()) / ((1 - _UNLIKE) * len(p) or 1), 1)
    qs[p > _UNLIKE] = 1
    made, taken = [], set[tuple[int, int]]()
    for (fade, rise, _), q in sorted(zip(matches, qs, strict=True), key=lambda pair: pair[0].p):
        q = max(q, fade.q, rise.q)
        if q > fdr or q >= 1 or (rise.node, rise.time) in taken:
            continue
        old, new = (
            _company(ties, fade.node, fade.start, fade.time),
            _company(ties, rise.node, rise.time, rise.stop),
        )
        common = np.flatnonzero(old * new)
        size = float(old[common].sum() / old.sum())
        if size * new[common].sum() / new.sum() < _IN_COMMON**2:
            continue
        taken |= {(fade.node, fade.time), (rise.node, rise.time)}
        time = rise.time if abs(rise.time - fade.time) <= 1 else (rise.time + fade.time) // 2
        count = f"{len(common)} of its {counted(int(np.count_nonzero(old)), 'partner')}"
        words: Words = [
            fade.node,
            " handed over to ",
            rise.node,
            f" {calendar.at(time)}, passing on {count}: ",
        ]
        words += [*listed(common, np.minimum(old, new)[common]), "."]
        importance = (fade.importance + rise.importance) * (1 if q <= LEVEL else 0.5)
        start, stop = min(fade.start, time - 1), max(rise.stop, time + 1)
        made.append(
            Finding(
                HANDED_OVER,
                fade.node,
                start,
                time,
                stop,
                size,
                float(q),
                importance,
                words,
                other=rise.node,
            )
        )
    return made + [
        f for f in findings if f.kind not in (FADED, SURGED) or (f.node, f.time) not in taken
    ]


def _company(ties: Ties, node: int, start: int, stop: int) -> Floats:
    entries = ties.during(node, start, stop)
    return sums_by(ties.partners[entries], ties.strengths[entries], ties.count)


def _chance_of(likeness: float, rivals: Floats) -> float:
    """The share of nodes that are as alike. `rivals` includes the one in question."""
    if likeness <= 0:
        return 1
    ahead = float((rivals >= likeness).sum())
    # The most alike of all is judged by its lead, from an exponential tail over the next ones.
    if ahead == 1 and len(tail := np.sort(rivals)[-21:-1]) > 3:
        lead = (likeness - tail[-1]) / (tail.mean() - tail[0] + 0.02 * likeness)
        ahead = float(np.exp(-lead))
    return ahead / len(rivals)


class _Period(NamedTuple):
    """What all comparisons across one time share."""

    time: int
    nearness: Floats
    after: Floats
    """By snapshot, the weight of a tie: on either side, and on the later side alone."""
    says: Floats
    """By node, its weight as a partner."""
    totals: Floats
    """By node, its later ties in these weights."""


class _Rivals:
    """Compares each possible successor with all the other nodes."""

    def __init__(self, ties: Ties, rises: list[Finding], names: Ints) -> None:
        self._ties, self._rises, self._names = ties, rises, names
        self._nodes, self._times = np.array([(rise.node, rise.time) for rise in rises]).T
        self._reach = 1 + ties.snapshots // 12
        self._latest: _Period | None = None

    def best(self, fade: Finding) -> _Match:
        gaps = np.abs(self._times - fade.time)
        near = np.flatnonzero((gaps <= self._reach) & (self._nodes != fade.node))
        if not len(near):
            return _Match(fade, fade, 1)
        likeness, totals = self._likeness(fade), self._period(fade.time).totals
        nodes = self._nodes[near]
        chances = np.ones(len(near))
        for i in np.argsort(-likeness[nodes])[:_CANDIDATES]:
            # Busy nodes resemble each other, so a rival has to be about as busy, or busier.
            rivals = likeness[totals >= totals[nodes[i]] / 3]
            chances[i] = _chance_of(likeness[nodes[i]], rivals)
        namesakes = self._names == self._names[fade.node]
        chances[namesakes[nodes]] *= (namesakes.sum() - 1) / len(namesakes)
        # How many rise as near in time by chance: the others that did, or the average for so long.
        as_near = np.cumsum(np.bincount(gaps[near]))[gaps[near]] - 1
        usual = len(gaps) * (2 * gaps[near] + 2) / self._ties.snapshots
        p = any_of(chances, np.maximum(as_near, usual))
        best = p.argmin()
        return _Match(fade, self._rises[near[best]], float(p[best]))

    def _likeness(self, fade: Finding) -> Floats:
        """The cosine between its last ties and each node's next ones, in roots of strength."""
        ties, period = self._ties, self._period(fade.time)
        own = ties.during(fade.node, fade.start, fade.time)
        partners, slots = np.unique(ties.partners[own], return_inverse=True)
        says = period.says[partners]
        earlier = sums_by(slots, ties.strengths[own] * period.nearness[ties.times[own]])
        entries, rows = ties.entries(partners)
        others = ties.partners[entries]
        firsts = np.flatnonzero(np.diff(rows * ties.count + others, prepend=-1))
        later = np.add.reduceat(ties.strengths[entries] * period.after[ties.times[entries]], firsts)
        rows = rows[firsts]
        likeness = sums_by(others[firsts], np.sqrt(later * earlier[rows]) * says[rows], ties.count)
        likeness[fade.node] = 0
        return likeness / np.sqrt(period.totals * (earlier @ says) + 1e-30)

    def _period(self, time: int) -> _Period:
        """Fades come in order of time, and those close together share one pass over the ties."""
        ties, times = self._ties, np.arange(self._ties.snapshots)
        time -= time % (1 + ties.snapshots // 50)
        if self._latest is None or self._latest.time != time:
            # Partners drift, so the ties near the hand-over say most.
            nearness = np.exp(-np.abs(times + 0.5 - time) / max(ties.snapshots / 6, 1))
            old, new = (
                ties.activity @ (nearness * side) for side in (times < time - 1, times >= time)
            )
            # A partner says little if everyone has it, or if it is there on one side only.
            says = np.minimum(old, new) / np.maximum(old, new).clip(min=1e-30)
            says /= np.sqrt(ties.totals + 1e-30)
            after = (nearness * (times >= time - 1)).astype(np.float32)
            totals = sums_by(
                ties.nodes,
                ties.strengths * after[ties.times] * says.astype(np.float32)[ties.partners],
                ties.count,
            )
            # One more usual tie keeps a node with a single tie from a perfect likeness.
            usual = totals.sum() / max((ties.activity @ after).sum(), 1e-30)
            self._latest = _Period(time, nearness, after, says, totals + usual)
        return self._latest

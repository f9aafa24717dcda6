"""Hand-overs: a node fades, and one that rises at the same time takes over its partners.

The null is that the two events are unrelated, so that the one that rises resembles the one that
fades no more than any other active node does.
"""

from typing import NamedTuple

import numpy as np

from ..base import counted
from .evidence import LEVEL, any_of, q_values, sums_by
from .findings import FADED, HANDED_OVER, SURGED, Calendar, Finding, Words, listed
from .ties import Floats, Ties

# The first has to lose, and the second to gain, this much of its activity.
_NEARLY_ALL = 0.75
# This share of their ties, in the geometric mean, is with partners that they have in common.
_IN_COMMON = 1 / 3
_UNLIKE = 0.25


class _Match(NamedTuple):
    fade: Finding
    rise: Finding
    p: float


def with_handovers(
    ties: Ties, calendar: Calendar, findings: list[Finding], fdr: float
) -> list[Finding]:
    """The findings, with each fade and surge that are one hand-over told as that."""
    lasting = [f for f in findings if f.size >= _NEARLY_ALL and not f.passing]
    fades, rises = ([f for f in lasting if f.kind == kind] for kind in (FADED, SURGED))
    if not fades or not rises:
        return findings
    rivals = _Rivals(ties, rises)
    matches = [
        match for fade in sorted(fades, key=lambda f: f.time) if (match := rivals.best(fade))
    ]
    p = np.array([match.p for match in matches])
    # Storey's estimate of the share of fades that are no hand-over, such as few after a renaming.
    qs = q_values(p) * min((1 + (p > _UNLIKE).sum()) / ((1 - _UNLIKE) * len(p) or 1), 1)
    qs[p > _UNLIKE] = 1
    made, taken = [], set[tuple[int, int]]()
    for (fade, rise, _), q in sorted(zip(matches, qs, strict=True), key=lambda pair: pair[0].p):
        q = max(q, fade.q, rise.q)
        if q > fdr or (rise.node, rise.time) in taken:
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


class _Rivals:
    """Compares each possible successor with all the other nodes."""

    def __init__(self, ties: Ties, rises: list[Finding]) -> None:
        self._ties, self._rises = ties, rises
        self._nodes, self._times = np.array([(rise.node, rise.time) for rise in rises]).T
        self._reach = 1 + ties.snapshots // 12
        # Partners drift, so the ties near the hand-over say most.
        self._memory = max(ties.snapshots / 6, 1)
        self._later: dict[int, Floats] = {}

    def best(self, fade: Finding) -> _Match | None:
        gaps = np.abs(self._times - fade.time)
        near = np.flatnonzero((gaps <= self._reach) & (self._nodes != fade.node))
        if not len(near):
            return None
        likeness, active = self._likeness(fade)
        ranked = np.sort(likeness[likeness > 0])[::-1]
        own = likeness[self._nodes[near]]
        ahead = np.searchsorted(-ranked, -own, "right").astype(float)
        # The most alike of all is judged by its lead, from an exponential tail over the next ones.
        if len(tail := ranked[1:21]) > 3:
            lead = (own - tail[0]).clip(min=0) / (tail.mean() - tail[-1] + 1e-3 * tail[0])
            ahead = np.where(ahead == 1, np.exp(-lead.clip(max=50) / 2), ahead)
        # How many rise as near in time by chance: the others that did, or the average for so long.
        as_near = np.cumsum(np.bincount(gaps[near]))[gaps[near]] - 1
        usual = len(gaps) * (2 * gaps[near] + 1) / self._ties.snapshots
        p = np.where(own > 0, any_of(ahead / max(active, 1), np.maximum(as_near, usual)), 1)
        best = p.argmin()
        return _Match(fade, self._rises[near[best]], float(p[best]))

    def _likeness(self, fade: Finding) -> tuple[Floats, int]:
        """How much each node's next ties go to its last partners, and how many have next ties."""
        ties = self._ties
        fading = np.exp(-np.abs(np.arange(ties.snapshots) + 0.5 - fade.time) / self._memory)
        after = fading * (np.arange(ties.snapshots) >= fade.time - 1)
        if fade.time not in self._later:
            self._later = {fade.time: ties.activity @ after}
        totals = self._later[fade.time]
        own = ties.during(fade.node, fade.start, fade.time)
        partners, slots = np.unique(ties.partners[own], return_inverse=True)
        # A partner that everyone has says little.
        weights = (
            np.bincount(slots, ties.strengths[own] * fading[ties.times[own]])
            / ties.totals[partners] ** 0.5
        )
        entries, rows = ties.entries(partners)
        others = ties.partners[entries]
        firsts = np.flatnonzero(
            (np.diff(others, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0)
        )
        later = np.add.reduceat(ties.strengths[entries] * after[ties.times[entries]], firsts)
        likeness = np.bincount(others[firsts], np.sqrt(later * weights[rows[firsts]]), ties.count)
        likeness[fade.node] = 0
        return likeness / np.sqrt(totals + 1), int(np.count_nonzero(totals))

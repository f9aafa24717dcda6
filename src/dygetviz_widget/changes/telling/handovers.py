"""Hand-overs: a node fades, and one that rises at the same time takes over its partners.

The null hypothesis is that the two changes are unrelated. The rising node's partners then resemble
the fading node's no more than those of any other node that is about as busy.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base import counted
from ...graph.spans import ranges
from ..model.blocks import Blocks
from ..model.ties import Floats, Ints, Ties, sums_by
from ..selection import LEVEL, q_values
from .findings import FADED, HANDED_OVER, SURGED, Calendar, Finding, Words, listed

# The fading node has to lose, and its successor to gain, this share of its activity.
_NEARLY_ALL = 0.75
# The geometric mean of the two nodes' shares of ties with common partners has to reach this.
_IN_COMMON = 1 / 3
# A rival that reaches this share of a candidate's similarity is as good a successor.
_ALIKE = 0.92
_CANDIDATES = 10


class _Match(NamedTuple):
    fade: Finding
    rise: Finding
    p: float


def with_handovers(
    blocks: Blocks, calendar: Calendar, findings: list[Finding], names: Ints, fdr: float
) -> list[Finding]:
    """The findings, with each matching pair of a fade and a surge replaced by one hand-over.

    `names` has equal numbers for nodes with the same name, such as two addresses of one person.
    """
    large = [f for f in findings if f.size >= _NEARLY_ALL and f.q <= LEVEL]
    fades = [f for f in large if f.kind == FADED and not f.passing]
    rises = [f for f in large if f.kind == SURGED and f.form != "spike"]
    if not fades or not rises:
        return findings
    ties, rivals = blocks.ties, _Rivals(blocks, rises, names)
    fades.sort(key=lambda fade: fade.time)
    matches = _assigned([match for fade in fades for match in rivals.candidates(fade)])
    p = np.r_[[match.p for match in matches], np.ones(len(fades) - len(matches))]
    # After a mass renaming, most fades are hand-overs.
    qs = q_values(p, adaptive=True)
    made, taken = [], set[tuple[int, int]]()
    for (fade, rise, _), q in zip(matches, qs, strict=False):
        if q > fdr:
            continue
        partners, old, new = _companies(ties, fade, rise)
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
        words += [*listed(partners[common], np.minimum(old, new)[common]), "."]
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
                form="sudden",
                earliest=min(fade.earliest, rise.earliest),
                latest=max(fade.latest, rise.latest),
                amount=fade.amount + rise.amount,
            )
        )
    return made + [
        f for f in findings if f.kind not in (FADED, SURGED) or (f.node, f.time) not in taken
    ]


def _assigned(candidates: list[_Match]) -> list[_Match]:
    """The likeliest matches first, each fade and each rise in at most one."""
    matches, taken = [], set[tuple[str, int, int]]()
    for match in sorted(candidates, key=lambda match: match.p):
        both = {(f.kind, f.node, f.time) for f in (match.fade, match.rise)}
        if not both & taken:
            matches.append(match)
            taken |= both
    return matches


def _companies(ties: Ties, fade: Finding, rise: Finding) -> tuple[Ints, Floats, Floats]:
    """The partners of both nodes, with their strengths before the fade and after the rise."""
    old = ties.during(fade.node, fade.start, fade.time)
    new = ties.during(rise.node, rise.time, rise.stop)
    partners, slots = np.unique(ties.partners[np.r_[old, new]], return_inverse=True)
    before = sums_by(slots[: len(old)], ties.strengths(old), len(partners))
    return partners, before, sums_by(slots[len(old) :], ties.strengths(new), len(partners))


def _chance_of(likeness: float, rivals: Floats, count: int) -> float:
    """The share of `count` nodes whose similarity to the fading node reaches `likeness`.

    `rivals` holds the similarities that are not zero, including that of the candidate itself.
    """
    if likeness <= 0:
        return 1
    ahead = float((rivals >= _ALIKE * likeness).sum())
    # For the most similar node, the p-value is extrapolated from its lead over the runner-up, with
    # an exponential tail fitted to the next 20.
    if ahead == 1 and count > 4:
        tail = np.sort(np.r_[np.zeros(min(count - len(rivals), 20)), rivals])[-21:-1]
        lead = (likeness - tail[-1]) / (tail.mean() - tail[0] + 0.02 * likeness)
        ahead = float(np.exp(-lead))
    return ahead / count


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
    sorted_totals: Floats


class _Rivals:
    """Compares each possible successor with all the other nodes."""

    def __init__(self, blocks: Blocks, rises: list[Finding], names: Ints) -> None:
        self._blocks, self._ties = blocks, blocks.ties
        self._names, self._namesakes = names, np.bincount(names)
        self._rises = sorted(rises, key=lambda rise: rise.node)
        self._nodes, self._times = np.array([(rise.node, rise.time) for rise in self._rises]).T
        self._rises_at = np.bincount(self._times, minlength=self._ties.snapshots)
        self._levels = np.array([self._level(r.node, r.time, r.stop) for r in self._rises])
        self._reach = 1 + self._ties.snapshots // 12
        self._latest: _Period | None = None

    def candidates(self, fade: Finding) -> Iterator[_Match]:
        period, snapshots = self._period(fade.time), self._ties.snapshots
        others, likeness = self._likeness(fade, period)
        first, stop = (self._nodes.searchsorted(others, side) for side in ("left", "right"))
        rises, slots = ranges(first, stop), np.arange(len(others)).repeat(stop - first)
        gaps = np.abs(self._times[rises] - fade.time)
        near = np.flatnonzero((gaps <= self._reach) & (others[slots] != fade.node))
        # The number of rises that are this close in time by chance: the number observed, or the
        # average for a window of this length if that is larger.
        within = np.bincount(np.abs(np.arange(snapshots) - fade.time), self._rises_at).cumsum()
        name, level = self._names[fade.node], self._level(fade.node, fade.start, fade.time)
        # A successor tends to be about as busy as the node that it replaces, so the correction for
        # multiple tests gives such candidates more weight.
        usual_weight = _weight(self._levels[:: len(self._levels) // 500 + 1] - level).mean()
        for i in near[np.argsort(-likeness[slots[near]], kind="stable")[:_CANDIDATES]]:
            # Busy nodes resemble each other, so the candidate is compared only with nodes that are
            # about as busy, or busier.
            least = period.totals[others[slots[i]]] / 3
            count = self._ties.count - int(period.sorted_totals.searchsorted(least))
            chance = _chance_of(likeness[slots[i]], likeness[period.totals[others] >= least], count)
            if self._names[others[slots[i]]] == name:
                chance *= (self._namesakes[name] - 1) / self._ties.count
            usual = len(self._rises) * (2 * gaps[i] + 2) / snapshots
            weight = _weight(self._levels[rises[i]] - level) / usual_weight
            tries = max(within[gaps[i]] - 1, usual) / weight
            yield _Match(fade, self._rises[rises[i]], float(-np.expm1(-tries * chance)))

    def _level(self, node: int, start: int, stop: int) -> float:
        """The logarithm of the node's share of all activity."""
        own = self._ties.strengths(self._ties.during(node, start, stop)).sum()
        return float(np.log(own / self._ties.volume[start:stop].sum()))

    def _likeness(self, fade: Finding, period: _Period) -> tuple[Ints, Floats]:
        """The nodes that share partners with the fading node, and their similarity to it.

        The similarity is the cosine between its ties before the fade and their ties after it.
        """
        ties = self._ties
        own = ties.during(fade.node, fade.start, fade.time)
        partners, slots = np.unique(ties.partners[own], return_inverse=True)
        says = period.says[partners]
        earlier = sums_by(slots, ties.strengths(own) * period.nearness[ties.times[own]])
        entries, rows = ties.entries(partners)
        others = ties.partners[entries]
        firsts = np.flatnonzero(np.diff(rows * ties.count + others, prepend=-1))
        later = np.add.reduceat(ties.strengths(entries) * period.after[ties.times[entries]], firsts)
        others, slots = np.unique(others[firsts], return_inverse=True)
        products = sums_by(slots, np.sqrt(later * earlier[rows[firsts]]) * says[rows[firsts]])
        products[others == fade.node] = 0
        return others, products / np.sqrt(period.totals[others] * (earlier @ says) + 1e-30)

    def _period(self, time: int) -> _Period:
        """Fades come in order of time, and those close together share one pass over the ties."""
        ties, times = self._ties, np.arange(self._ties.snapshots)
        time -= time % (1 + ties.snapshots // 50)
        if self._latest is None or self._latest.time != time:
            # Partners change slowly over time, so ties near the hand-over get the most weight.
            nearness = np.exp(-np.abs(times + 0.5 - time) / max(ties.snapshots / 6, 1))
            old, new = (
                ties.activity @ (nearness * side) for side in (times < time - 1, times >= time)
            )
            # A partner gets little weight if it is tied to everyone, or is active only before or
            # only after.
            says = np.minimum(old, new) / np.maximum(old, new).clip(min=1e-30)
            says = (says / np.sqrt(ties.totals + 1e-30)).astype(np.float32)
            after = (nearness * (times >= time - 1)).astype(np.float32)
            totals = np.concatenate([*self._blocks.map(_later_ties, after, says)])
            # One average tie is added to each total, so that a node with a single tie cannot reach
            # a similarity of 1.
            totals += totals.sum() / max((ties.activity @ after).sum(), 1e-30)
            self._latest = _Period(time, nearness, after, says, totals, np.sort(totals))
        return self._latest


def _weight(log_ratio: Floats) -> Floats:
    """1 for equally active nodes, about 0.5 if one is twice as active, and at least 0.1."""
    return 0.1 + 0.9 * np.exp(-1.5 * np.square(log_ratio))


def _later_ties(block: Ties, by_time: Floats, by_partner: Floats) -> Floats:
    values = block.strengths() * by_time.take(block.times) * by_partner.take(block.partners)
    return sums_by(block.rows, values, len(block.own))

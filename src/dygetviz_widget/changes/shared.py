"""Change that a whole group shares: lasting epochs, and rhythms.

A group's company is the share of its ties that goes to each group. The null hypothesis is that its
members change independently and in no common direction, so each member is one observation.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from .cycles import Cycle, best_cycle, fold
from .evidence import FEW_SNAPSHOTS, LEVEL, any_of, cosine, running, stretches, sums_by
from .ties import Floats, Ints, Ties

_MEMBERS = 200
# Sizes are in units of the difference between two groups. A smaller shift is not even drawn.
_VISIBLE = 0.08
NOTABLE = 0.2


class Shift(NamedTuple):
    """How a group's company differs between two sets of snapshots."""

    direction: Floats
    """The change in its share of ties to each group."""
    size: float
    q: float


class Turn(NamedTuple):
    group: int
    start: int
    time: int
    stop: int
    """The epoch before runs from `start` to `time`, and the one after from there to `stop`."""
    shift: Shift


class Rhythm(NamedTuple):
    cycle: Cycle
    unusual: np.ndarray
    """True for the snapshots at the point of the cycle that departs most from the rest."""
    shifts: dict[int, Shift]
    """By group."""


class SharedChanges(NamedTuple):
    groups: Ints
    """The group of each node."""
    states: Ints
    """By group and snapshot: equal numbers where the group's company is the same."""
    turns: list[Turn]
    """The changes of state that are large and lasting."""
    rhythm: Rhythm | None


def find_shared(ties: Ties, groups: Ints, times: pd.Index) -> SharedChanges:
    count = groups.max() + 1
    states = np.zeros((count, ties.snapshots), np.intp)
    if count < 2 or ties.snapshots < 2:
        return SharedChanges(groups, states, [], None)
    tables = [_member_table(ties, groups, group) for group in range(count)]
    profiles = np.array([table.sum(axis=(0, 1)) / (table.sum() or 1) for table in tables])
    unit = np.abs(profiles[:, None] - profiles).sum() / (count * (count - 1))
    company = [_Company(table, max(unit, 0.02), count * ties.snapshots**2 / 2) for table in tables]

    rhythm, turns = _rhythm(company, times), []
    for group, own in enumerate(company):
        classes = states[group]
        if rhythm is not None:
            phases = rhythm.cycle.phases
            edges = own.folded(phases).edges()
            classes = np.searchsorted(edges[1:], phases, "right")
            own = own.without(classes)
        edges = own.edges()
        epochs = np.arange(len(edges) - 1).repeat(np.diff(edges))
        states[group] = np.unique(epochs * ties.snapshots + classes, return_inverse=True)[1]
        turns += [Turn(group, *span, shift) for span, shift in own.turns(edges)]
    turns = [t for t in turns if _lasts(t, ties, rhythm) and not _owed_to_one(t, ties, groups)]
    return SharedChanges(groups, states, turns, rhythm)


def _owed_to_one(turn: Turn, ties: Ties, groups: Ints) -> bool:
    """Whether the coming or going of one partner makes up most of a group's change."""
    entries = ties.entries(_busiest(ties, groups, turn.group))[0]
    times, shares = ties.times[entries], []
    for start, stop in pairwise([turn.start, turn.time, turn.stop]):
        side = entries[(start <= times) & (times < stop)]
        sums = sums_by(ties.partners[side], ties.company[side], ties.count)
        shares.append(sums / (sums.sum() or 1))
    return bool(np.abs(shares[1] - shares[0]).max() > np.abs(turn.shift.direction).max() / 2)


def _busiest(ties: Ties, groups: Ints, group: int) -> Ints:
    members = np.flatnonzero(groups == group)
    return members[np.argsort(-ties.totals[members], kind="stable")[:_MEMBERS]]


def _lasts(turn: Turn, ties: Ties, rhythm: Rhythm | None) -> bool:
    """Whether a group's new state is large and lasts longer than a burst, or is still going on."""
    before, after = turn.time - turn.start, turn.stop - turn.time
    shortest = 1 if ties.snapshots < FEW_SNAPSHOTS else 2
    # A change that is over within one repetition of the cycle is a variation of the rhythm.
    if rhythm is not None and min(before, after) <= rhythm.cycle.phases.max():
        return False
    going_on = turn.stop == ties.snapshots and ties.ends_well_filled
    notable = turn.shift.size >= NOTABLE and turn.shift.q < 1
    return bool(notable and before >= shortest and (after >= shortest or going_on))


def _member_table(ties: Ties, groups: Ints, group: int) -> Floats:
    """The ties of the group's busiest members, by snapshot, member and the partner's group."""
    members = _busiest(ties, groups, group)
    entries, rows = ties.entries(members)
    shape = ties.snapshots, len(members), groups.max() + 1
    cells = np.ravel_multi_index((ties.times[entries], rows, groups[ties.partners[entries]]), shape)
    return (
        np.bincount(cells, ties.company[entries], np.prod(shape)).astype(np.float32).reshape(shape)
    )


class _Company:
    """One group's table, and comparisons between its snapshots."""

    def __init__(self, table: Floats, unit: float, tries: float) -> None:
        self.table, self.unit, self.tries = table, unit, tries
        activity = table.sum(axis=2)
        totals = activity.sum(axis=0).clip(min=1e-9)
        # Each member is compared with its own average, so a change in who is active is not a change
        # of company.
        own = table - activity[..., None] * (table.sum(axis=0) / totals[:, None])
        tempered = totals**-0.5 * (totals > 1e-9)
        self.deviations = (tempered @ own).astype(np.float64)
        self.weights = (activity @ tempered).astype(np.float64)

    def folded(self, phases: Ints) -> "_Company":
        return _Company(fold(self.table, phases), self.unit, self.tries)

    def without(self, classes: Ints) -> "_Company":
        """The residual table, after subtracting the mean of each class of snapshots."""
        means = fold(self.deviations, classes) / fold(self.weights, classes).clip(min=1e-9)[:, None]
        expected = self.table.sum(axis=2, keepdims=True) * means[classes, None].astype(np.float32)
        return _Company(self.table - expected, self.unit, self.tries)

    def shift(self, before: slice | np.ndarray, after: slice | np.ndarray) -> Shift:
        """An F test of the members' mean change against their scatter about it."""
        from scipy.special import fdtrc

        old, new = (self.table[side].sum(axis=0, dtype=np.float64) for side in (before, after))
        both = np.minimum(old.sum(axis=1), new.sum(axis=1)) > 1e-4
        old, new = old[both], new[both]
        if len(old) < 3:
            return Shift(np.zeros(old.shape[1]), 0, 1)
        had, has = old.sum(axis=1), new.sum(axis=1)
        changes = new / has[:, None] - old / had[:, None]
        weights = 1 / (1 + 2 / had + 2 / has)
        weights /= weights.sum()
        mean, members = weights @ changes, 1 / (weights @ weights)
        residuals = (changes - mean) * weights[:, None]
        scatter = residuals.T @ residuals * members / (members - 1) + 1e-9 * np.eye(len(mean))
        dims = scatter.trace() ** 2 / np.square(scatter).sum()
        # A tie within the group shows at both of its ends, which doubles the variance.
        p = fdtrc(dims, dims * (members - 1), mean @ mean / (2 * scatter.trace()))
        return Shift(mean, np.abs(mean).sum() / self.unit, float(any_of(p, self.tries)))

    def edges(self) -> list[int]:
        """The first snapshot of each epoch, followed by the number of snapshots."""
        edges, pending = {0, len(self.table)}, [(0, len(self.table))]
        while pending:
            first, end = pending.pop()
            if end - first < 2:
                continue
            start, stop = self._most_unusual(first, end)
            if _is_real(self.shift(np.r_[first:start, stop:end], slice(start, stop))):
                inner = sorted({first, start, stop, end})
                edges.update(inner)
                pending += pairwise(inner)
        kept = sorted(edges)
        # An early split may be slightly misplaced. Later splits correct it, so remove those that no
        # longer separate anything.
        i = 1
        while i < len(kept) - 1:
            shift = self.shift(slice(kept[i - 1], kept[i]), slice(kept[i], kept[i + 1]))
            if shift.size < _VISIBLE or shift.q > 1 - 1e-9:
                del kept[i]
            else:
                i += 1
        return kept

    def _most_unusual(self, first: int, end: int) -> tuple[int, int]:
        starts, stops = stretches(end - first)
        sums, totals = running(self.deviations[first:end]), running(self.weights[first:end])

        def gains(starts: Ints, stops: Ints) -> Floats:
            share = (totals[stops] - totals[starts]) / (totals[-1] or 1)
            excess = sums[stops] - sums[starts] - share[:, None] * sums[-1]
            return np.square(excess).sum(axis=1) / (share * (1 - share)).clip(min=1e-6)

        best = gains(starts, stops).argmax()
        start, stop = starts[best], stops[best]
        # The ends of long stretches were tried on a coarse grid, so each is now placed exactly.
        start = 1 + gains(np.arange(1, stop), np.full(stop - 1, stop)).argmax()
        ends = np.arange(start + 1, end - first + 1)
        stop = ends[gains(np.full(len(ends), start), ends).argmax()]
        return first + int(start), first + int(stop)

    def turns(self, edges: list[int]) -> list[tuple[tuple[int, int, int], Shift]]:
        """The changes between epochs, with steps in one direction taken as one gradual change."""
        spans = list(zip(edges, edges[1:], edges[2:], strict=False))
        shifts = [self.shift(slice(a, b), slice(b, c)) for a, b, c in spans]
        runs: list[list[int]] = []
        for i, shift in enumerate(shifts):
            if i and cosine(shift.direction, shifts[i - 1].direction) > 0.6:
                runs[-1].append(i)
            else:
                runs.append([i])
        found = []
        for run in runs:
            (start, leaves, _), (_, arrives, stop) = spans[run[0]], spans[run[-1]]
            done = np.cumsum([shifts[i].size for i in run])
            time = spans[run[np.searchsorted(done, done[-1] / 2)]][1]
            found.append(
                ((start, time, stop), self.shift(slice(start, leaves), slice(arrives, stop)))
            )
        return found

    def repeats(self, unusual: np.ndarray, turns: Ints, direction: Floats) -> bool:
        """Whether the unusual snapshots differ in this direction in three of every four cycles."""
        labels = np.unique(turns, return_inverse=True)[1]
        along = self.deviations @ direction / (direction @ direction)
        sides = np.column_stack([~unusual, unusual])
        sums, totals = (
            fold(along[:, None] * sides, labels),
            fold(self.weights[:, None] * sides, labels),
        )
        seen = (totals > 0.1 * totals.mean(axis=0)).all(axis=1)
        # Snapshots are compared within each cycle, so that one lasting change is not taken for a
        # rhythm.
        excess = np.diff(sums[seen] / totals[seen])
        return len(excess) > 1 and bool(np.quantile(excess, 0.25, method="lower") > 0.3)


def _is_real(shift: Shift) -> bool:
    return shift.q <= LEVEL and shift.size >= _VISIBLE


def _rhythm(company: list[_Company], times: pd.Index) -> Rhythm | None:
    deviations = np.stack([own.deviations for own in company], axis=1)
    weights = np.stack([own.weights for own in company], axis=1)
    cycle = best_cycle(times, deviations, weights)
    if cycle is None:
        return None
    totals = fold(weights, cycle.phases)
    # Shrinking a thinly filled phase toward the mean keeps its noise from standing out.
    means = fold(deviations, cycle.phases) / (totals + totals.mean(axis=0) / 4 + 1e-9)[..., None]
    scaled = (means * np.sqrt(weights.sum(axis=0))[:, None]).reshape(len(means), -1)
    heights = scaled @ scaled[np.square(scaled).sum(axis=1).argmax()]
    unusual = (heights > (heights.max() + heights.min()) / 2)[cycle.phases]
    shifts = {group: own.shift(~unusual, unusual) for group, own in enumerate(company)}
    shifts = {
        group: shift
        for group, shift in shifts.items()
        if _is_real(shift) and company[group].repeats(unusual, cycle.turns, shift.direction)
    }
    return Rhythm(cycle, unusual, shifts) if shifts else None

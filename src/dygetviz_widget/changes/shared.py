"""The change that whole groups share: a rhythm first, and then lasting changes outside it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .dating import progress
from .model.cycles import best_cycle
from .model.ties import Floats, Ints, Ties
from .search import Cut, here, p_of, search, whole
from .selection import LEVEL, q_values
from .series.group import Mixing

NOTABLE = 0.2
"""A weaker rhythm is not reported, and its unusual snapshots are tested like any others."""
VISIBLE = 0.08
"""A smaller change of a group is neither expected of its members nor drawn."""
# The members of a smaller group are few enough to have findings of their own.
_FEWEST_MEMBERS = 15
_NEAR = 3


class Shared(NamedTuple):
    cuts: list[Cut]
    rhythms: list[Cut]
    """One for each group that follows the cycle."""
    cycle: tuple[str, int]
    unusual: np.ndarray
    """True for the snapshots at the point of the cycle that departs most from the rest."""


def find_shared(
    ties: Ties, groups: Ints, times: pd.Index, nulls: tuple[str, ...], seed: int, fdr: float
) -> Shared:
    shared = Shared([], [], ("", 0), np.zeros(ties.snapshots, bool))
    if not groups.any():
        return shared
    series = Mixing(ties, groups, nulls)
    shared = _rhythm(series, times, seed) or shared
    series.order = np.flatnonzero(~shared.unusual)
    cuts = search(series, here, series.count, ties.snapshots, seed, fdr).cuts
    # A change that is over within one turn of the cycle is a variation of the rhythm.
    turns = np.diff(np.flatnonzero(np.diff(shared.unusual.astype(int)) > 0))
    cuts = [
        cut
        for cut in cuts
        if min(cut.time - cut.start, cut.stop - cut.time) >= min(turns, default=0)
    ]
    return shared._replace(
        cuts=[c for c in cuts if is_trend(c) or _is_chosen(c, ties, groups, series)]
    )


def states_of(shared: Shared, ties: Ties, groups: Ints) -> Ints:
    """By group and snapshot: equal numbers where the group's company is the same."""
    times, done = np.arange(ties.snapshots), np.zeros((groups.max() + 1, ties.snapshots))
    for cut in shared.cuts:
        many = np.count_nonzero(_stayed(cut, ties)[groups == cut.subject]) >= _FEWEST_MEMBERS
        if cut.q <= LEVEL and cut.size >= VISIBLE and many:
            done[cut.subject] += progress(times, cut.time, cut.width)
    for cut in shared.rhythms:
        done[cut.subject, shared.unusual] = -1
    return np.array([np.unique(own, return_inverse=True)[1] for own in done])


def _rhythm(series: Mixing, times: pd.Index, seed: int) -> Shared | None:
    """With the snapshots of its unusual phase put last, a rhythm is a cut like any other."""
    sums, weights = series.through_time()
    if (cycle := best_cycle(times, sums, weights)) is None:
        return None
    unusual = cycle.unusual(sums, weights)
    series.order = np.argsort(unusual, kind="stable")
    result = p_of(series, here, whole(np.arange(series.count), len(times)), seed)
    if result is None or unusual.all() or not unusual.any():
        return None
    (data, p), rhythms = result, []
    # The cycle and its phase were chosen from the data, so the clearest group has to prove them.
    q = min(q_values(p).min() * cycle.tries, 1)
    for group, own, follows in zip(data.rows.tolist(), p, q_values(p) <= LEVEL, strict=True):
        size = cycle.repeated_shift(unusual, sums[:, group], weights[:, group])
        if q <= LEVEL and follows and size >= VISIBLE:
            rhythms.append(Cut(group, 0, 0, 0, 0, own, q, size=size))
    return Shared([], rhythms, (cycle.name, cycle.length), unusual) if rhythms else None


def is_trend(cut: Cut) -> bool:
    return 2 * cut.width >= cut.stop - cut.start


def _stayed(cut: Cut, ties: Ties) -> np.ndarray:
    """By node, whether it is active both just before the change and just after."""
    gaps = np.arange(ties.snapshots) + 0.5 - cut.time
    near = np.abs(gaps) < _NEAR + cut.width // 2
    return np.all([ties.activity @ (near & side) for side in (gaps < 0, gaps > 0)], axis=0)


def _is_chosen(cut: Cut, ties: Ties, groups: Ints, series: Mixing) -> bool:
    """Whether half of a group's change is left among the nodes that were there on both sides.

    Otherwise it is a change of membership. The node that changed most is left out too, because
    its move is its own.
    """
    stayed, members = _stayed(cut, ties), series.members[cut.subject]
    entries, rows = ties.entries(members)
    nodes, partners, when = members[rows], ties.partners[entries], ties.times[entries]

    def change(labels: Ints, count: int) -> Floats:
        strengths = ties.strengths(entries) * (stayed[nodes] & stayed[partners])
        sides = (cut.start <= when) & (when < cut.time), (cut.time <= when) & (when < cut.stop)
        old, new = (np.bincount(labels, strengths * side, count) for side in sides)
        return new / (new.sum() or 1) - old / (old.sum() or 1)

    stayed[np.abs(change(partners, ties.count)).argmax()] = False
    return bool(np.linalg.norm(change(groups[partners], series.count)) > cut.size * series.unit / 2)

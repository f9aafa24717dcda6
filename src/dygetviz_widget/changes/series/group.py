"""A group's company: the share of its ties that goes to each group, beyond what is expected.

The unit is the member. Under the null, members change independently and in no common direction.
"""

from collections.abc import Iterator

import numpy as np

from ..model.ties import Floats, Ints, Ties
from .panel import Panel, divided

_MEMBERS = 200


class Mixing:
    spikes = False
    floor = 1e-4

    def __init__(self, ties: Ties, groups: Ints, nulls: tuple[str, ...]) -> None:
        self.nulls, self.count = nulls, int(groups.max()) + 1
        self.order = np.arange(ties.snapshots)
        """The snapshots that make up the series."""
        busiest = np.argsort(-ties.totals, kind="stable")
        self.members = [busiest[groups[busiest] == g][:_MEMBERS] for g in range(self.count)]
        self._tables = [_member_table(ties, groups, members) for members in self.members]
        sums = np.array([table.sum(axis=0) for table in self._tables], np.float64)
        sums *= divided(np.bincount(groups, ties.totals), sums.sum(axis=(1, 2)))[:, None, None]
        self._odds = _odds(sums)
        shares = divided(sums.sum(axis=2), sums.sum(axis=(1, 2))[:, None])
        gaps = np.square(shares[:, None] - shares).sum() / (self.count * (self.count - 1))
        self.unit = max(float(np.sqrt(gaps)), 0.02)
        """Of size: the typical difference between the shares of two groups."""

    def panels(self, _: None, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        for row, (group, start, stop) in enumerate(spans.tolist()):
            times = self.order[(start <= self.order) & (self.order < stop)]
            times = times[self._tables[group].any(axis=(0, 1))[times]]
            if len(times) < 2:
                continue
            seen, odds = self._tables[group][..., times], self._odds[group][:, times]
            activity, totals = seen.sum(axis=1, keepdims=True), seen.sum(axis=(0, 2))[:, None]
            for _round in range(8):
                shares = divided(odds, odds.sum(axis=0))
                odds = odds * divided(totals, shares @ activity.sum(axis=0).T)
            says = np.sqrt(divided(activity > 0, activity.sum(axis=2, keepdims=True)))
            excess = ((seen - activity * shares) * says).reshape(1, -1, len(times))
            loadings = np.tile(np.eye(self.count) / self.unit, (1, len(seen), 1))
            parts = (activity * says).sum(axis=0), excess.mT @ loadings, excess, loadings
            arrays = (part.astype(np.float32) for part in parts)
            yield np.array([row]), Panel(times[None], *arrays)._replace(block=self.count)  # type: ignore[arg-type]

    def through_time(self) -> tuple[Floats, Floats]:
        """The sums and the weights of all the groups, by snapshot and group."""
        shape = len(self.order), self.count
        sums, weights = np.zeros((*shape, self.count)), np.zeros(shape)
        spans = np.array([(group, 0, len(self.order)) for group in range(self.count)])
        for group, panel in self.panels(None, spans):
            sums[panel.times, group], weights[panel.times, group] = panel.sums, panel.weights
        return sums, weights


def _member_table(ties: Ties, groups: Ints, members: Ints) -> Floats:
    """The members' ties, by member, the partner's group and snapshot."""
    entries, rows = ties.entries(members)
    shape = len(members), groups.max() + 1, ties.snapshots
    cells = np.ravel_multi_index((rows, groups[ties.partners[entries]], ties.times[entries]), shape)
    table = np.bincount(cells, ties.strengths(entries), np.prod(shape))
    return table.astype(np.float32).reshape(shape)


def _odds(sums: Floats) -> Floats:
    """By group, group and snapshot: the ties expected if only the groups' activity changes."""
    totals, activity = sums.sum(axis=2), sums.sum(axis=1)
    pace = np.sqrt(activity)
    for _ in range(20):
        affinities = divided(totals, pace @ pace.T)
        pace = np.sqrt(pace * divided(activity, affinities @ pace))
    return affinities[..., None] * pace

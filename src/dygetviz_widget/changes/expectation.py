"""The null model of when a tie occurs, given all but the node's own choice of partners."""

import numpy as np

from ..kernels import Workers
from .activity import TRACE, Activity
from .cycles import fold
from .shared import SharedChanges
from .ties import Floats, Ints, Ties

_MOST_BANDS = 12
_SAMPLE_ENTRIES = 1 << 20
_SAMPLE_CELLS = 2_000_000


def expectation_of(
    ties: Ties, activity: Activity, shared: SharedChanges, workers: Workers
) -> "Expectation":
    """Fitted on an even sample of the nodes of a large graph."""
    sample = ties.part(ties.own[:: len(ties.times) // _SAMPLE_ENTRIES + 1])
    return workers.run(Expectation, sample, activity._replace(steps={}), shared)


class Expectation:
    """The odds of a tie, from the partner's activity, group mixing and the pair's strength."""

    def __init__(self, ties: Ties, activity: Activity, shared: SharedChanges) -> None:
        self._activity, self._groups = activity, shared.groups
        self._mixing = self._group_mixing(ties, shared.states)
        self._limits, self._bands = self._band_profiles(ties)

    def odds(self, ties: Ties, node: int, partners: Ints, times: Ints) -> Floats:
        """The odds for each partner and time, up to a factor for each row and for each column."""
        entries = ties.entries_of(node)
        everyone = ties.partners[entries]
        firsts = np.concatenate([[True], everyone[1:] != everyone[:-1]]).nonzero()[0]
        totals = np.add.reduceat(ties.strengths(entries), firsts)
        bands = np.searchsorted(self._limits, totals[everyone[firsts].searchsorted(partners)])
        odds = self._presence(partners, times)
        odds *= self._mixing[self._groups[node], times][:, self._groups[partners]].T
        odds *= self._bands[:, times][bands]
        return odds

    def _presence(self, nodes: Ints, times: Ints) -> Floats:
        _, rows, rates, first, last = self._activity
        around = (first[nodes, None] <= times) & (times <= last[nodes, None])
        return np.where(around, rates.take(rows[nodes], 0).take(times, 1), np.float32(TRACE))

    def _group_mixing(self, ties: Ties, states: Ints) -> Floats:
        """By group, snapshot and group: how readily the two mix, given the second's activity."""
        groups, (count, snapshots) = self._groups, states.shape
        mixing = np.ones((count, snapshots, count), np.float32)
        if not states.any():
            return mixing
        cells = (groups[ties.own][ties.rows] * snapshots + ties.times) * count + groups[
            ties.partners
        ]
        table = np.bincount(cells, ties.company, mixing.size).reshape(mixing.shape)
        some = np.arange(0, len(ties.own), len(ties.own) * snapshots // _SAMPLE_CELLS + 1)
        presence = self._presence(ties.own[some], np.arange(snapshots))
        members = (groups[ties.own[some], None] == np.arange(count)) * ties.totals[some, None]
        around = (presence / presence.sum(axis=1, keepdims=True)).T @ members
        for group, own in enumerate(states):
            expected = fold(table[group].sum(axis=1, keepdims=True) * around, own)
            expected *= table[group].sum(axis=0) / expected.sum(axis=0).clip(min=1e-9)
            mixing[group] = ((fold(table[group], own) + 1) / (expected + 1))[own]
        return mixing

    def _band_profiles(self, ties: Ties) -> tuple[Floats, Floats]:
        """Bin the pairs by total strength, and find when each bin is more active than expected.

        In an ant colony that dies out, for example, the weak pairs are those of the early
        snapshots.
        """
        times, strengths = np.arange(ties.snapshots), ties.strengths()
        pairs = ties.by_pair(strengths)
        # Each bin must hold the pairs of many nodes, or it could absorb a single node's move.
        count = min(ties.count // 15, _MOST_BANDS)
        if count < 2 or not pairs.nnz:
            return np.empty(0), np.ones((1, len(times)), np.float32)
        some = np.arange(0, pairs.nnz, pairs.nnz * len(times) // _SAMPLE_CELLS + 1)
        totals, partners = pairs.data[some], pairs.indices[some]
        nodes = ties.own[np.searchsorted(pairs.indptr, some, "right") - 1]
        limits = np.unique(np.quantile(totals, np.arange(1, count) / count))
        bands = np.eye(len(limits) + 1, dtype=np.float32)[:, np.searchsorted(limits, totals)]

        odds = self._presence(nodes, times) * self._presence(partners, times)
        odds *= self._mixing[self._groups[nodes], :, self._groups[partners]]
        pace = ties.volume.astype(np.float32) + 1e-9
        for _ in range(3):
            pace = (ties.volume + 1e-9) / ((totals / (odds @ pace)) @ odds)
        expected = (bands * (totals / (odds @ pace))) @ odds * pace
        lengths = np.diff(ties.pair_starts, append=len(strengths))
        tie_bands = np.searchsorted(limits, pairs.data).repeat(lengths)
        seen = np.bincount(tie_bands * len(times) + ties.times, strengths, expected.size)
        seen = seen.reshape(expected.shape)
        expected *= seen.sum(axis=1, keepdims=True) / expected.sum(axis=1, keepdims=True).clip(1e-9)
        return limits, ((seen + 20) / (expected + 20)).astype(np.float32)

"""The ties that are expected if no node changes company by itself: a log-linear model.

    strength[i, j, t] = affinity[i, j] * pace[i, t] * pace[j, t] * mixing[...] * bands[...]

Each pair keeps its affinity, and each node has its own pace in each snapshot, so that nothing is
left to explain when members come, go or get busier. It is fitted by iterative proportional scaling.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...archive.record import Record
from .blocks import Blocks
from .ties import Floats, Ints, Ties

_BANDS = 12
# Each factor is drawn towards 1 by this much strength, observed and expected.
_PRIOR = 5
# The paces correct part of the same error, so a full step for the mixing would overshoot.
_CAUTION = 0.7
_TOLERANCE = 0.01
# A round visits every pair in every snapshot, so a large graph gets fewer.
_ROUNDS, _VISITS = (3, 30), 200_000_000
_CELLS = 1 << 18


@dataclass(frozen=True, eq=False, repr=False)
class Expectation(Record, kind="expectation"):
    rows: Ints
    """Each node's row of `pace`. Row 0 is empty, for the nodes that are seen only once."""
    pace: Floats
    groups: Ints
    mixing: Floats
    """By group, group and snapshot: the change that whole groups share."""
    limits: Floats
    bands: Floats
    """By snapshot, for the pairs whose total strength lies between two limits.

    In a colony that dies out, for example, the weak pairs are those of the early snapshots.
    """

    def band_of(self, ties: Ties) -> Ints:
        """For each node with each of its partners."""
        return self.limits.searchsorted(ties.pair_totals)

    def odds(self, nodes: Ints, partners: Ints, bands: Ints) -> Floats:
        """By pair and snapshot, the expected strength up to a factor for each pair and the
        node's own pace."""
        odds = self.pace.take(self.rows[partners], 0)
        odds *= self.bands.take(bands, 0)
        if (self.mixing != 1).any():
            odds *= self.mixing[self.groups[nodes], self.groups[partners]]
        return odds


def fit_expectation(blocks: Blocks, groups: Ints, states: Ints) -> Expectation:
    """`states` has equal numbers, by group and snapshot, where a group's company is the same."""
    ties, (count, snapshots) = blocks.ties, states.shape
    lasting = np.diff(ties.appearance_starts) > 1
    totals = ties.part(ties.own[:: len(ties.times) // _CELLS + 1]).pair_totals
    # A band holds the pairs of many nodes, or it could absorb the move of one.
    bands = min(_BANDS, ties.count // 8 + 1)
    limits = np.unique(np.quantile(np.r_[totals, 0], np.arange(1, bands) / bands))
    model = Expectation(
        rows=(lasting.cumsum() * lasting).astype(np.int32),
        pace=np.zeros((1, snapshots), np.float32),
        groups=groups,
        mixing=np.ones((count, count, snapshots), np.float32),
        limits=limits.astype(np.float32),
        bands=np.ones((len(limits) + 1, snapshots), np.float32),
    )

    def margins(function: Callable[..., tuple[Floats, Floats, Floats]]) -> list[Floats]:
        by_node, by_band, by_groups = zip(*blocks.map(function, model, states.any()), strict=True)
        empty = np.zeros((1, snapshots), np.float32)
        # Two groups mix anew whenever either of them enters another state.
        table = np.sum(by_groups, axis=0).ravel()
        shared = np.bincount(cells, table)[cells].reshape(model.mixing.shape)
        return [np.vstack([empty, *by_node]), np.sum(by_band, axis=0) + _PRIOR, shared + _PRIOR]

    pairs = np.arange(count**2).reshape(count, count, 1)
    cells = (pairs * snapshots + states[:, None]) * snapshots + states
    cells = np.unique(cells.ravel(), return_inverse=True)[1]
    observed = margins(_observed)
    model = replace(model, pace=observed[0] / np.sqrt(observed[0].sum(axis=0)).clip(min=1e-20))
    for _ in range(np.clip(_VISITS // (int(ties.degrees.sum()) * snapshots + 1), *_ROUNDS)):
        expected = margins(_expected)
        by_node, by_band, by_groups = (
            (seen / fitted.clip(min=1e-20)).astype(np.float32)
            for seen, fitted in zip(observed, expected, strict=True)
        )
        # What a whole snapshot lacks shows in all three margins, and is left to the paces.
        overall = (observed[1].sum(axis=0) / expected[1].sum(axis=0)).astype(np.float32)
        model = replace(
            model,
            pace=model.pace * np.sqrt(by_node),
            bands=model.bands * by_band / overall,
            mixing=model.mixing * by_groups**_CAUTION,
        )
        if np.abs(observed[0] - expected[0]).sum() <= _TOLERANCE * observed[0].sum():
            break
    return model


def _observed(block: Ties, model: Expectation, mixed: bool) -> tuple[Floats, Floats, Floats]:
    nodes, snapshots = block.own[block.rows], block.snapshots
    strengths = block.strengths() * ((model.rows[nodes] > 0) & (model.rows[block.partners] > 0))
    bands = model.band_of(block)[block.pairs]
    lasting = model.rows[block.own] > 0

    def summed(labels: Ints, count: int) -> Floats:
        sums = np.bincount(labels * snapshots + block.times, strengths, max(count, 1) * snapshots)
        return sums.reshape(-1, snapshots)[:count].astype(np.float32)

    groups = model.groups[nodes] * len(model.mixing) + model.groups[block.partners]
    return (
        summed((lasting.cumsum() - 1).clip(min=0)[block.rows], lasting.sum()),
        summed(bands, len(model.bands)),
        summed(groups, len(model.mixing) ** 2) * mixed,
    )


def _expected(block: Ties, model: Expectation, mixed: bool) -> tuple[Floats, Floats, Floats]:
    from scipy.sparse import csc_array

    nodes, partners = block.own.repeat(block.degrees), block.partners[block.pair_starts]
    kept = (model.rows[nodes] > 0) & (model.rows[partners] > 0)
    nodes, partners, totals = nodes[kept], partners[kept], block.pair_totals[kept]
    bands = model.band_of(block)[kept]
    own = model.rows[block.own][model.rows[block.own] > 0]
    counts = len(own), len(model.bands), len(model.mixing) ** 2
    sums = [np.zeros((count, block.snapshots), np.float32) for count in counts]
    step = _CELLS // block.snapshots + 1
    for part in (slice(i, i + step) for i in range(0, len(nodes), step)):
        odds = model.odds(nodes[part], partners[part], bands[part])
        odds *= model.pace.take(model.rows[nodes[part]], 0)
        affinities = totals[part] / (odds @ np.ones(block.snapshots, np.float32)).clip(min=1e-20)
        labels = (
            model.rows[nodes[part]] - own[0],
            bands[part],
            model.groups[nodes[part]] * len(model.mixing) + model.groups[partners[part]],
        )
        for table, rows in zip(sums[: 2 + mixed], labels, strict=False):
            low, high = rows.min(), rows.max() + 1
            parts = affinities, rows - low, np.arange(len(rows) + 1)
            table[low:high] += csc_array(parts, (high - low, len(rows))) @ odds
    return sums[0], sums[1], sums[2]

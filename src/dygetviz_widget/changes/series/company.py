"""A node's company: the signatures of its partners, weighted by the ties beyond those expected.

The unit is the partner, so neither a burst nor a favourite is evidence of a move.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.expectation import Expectation
from ..model.ties import Floats, Ints, Ties
from .panel import SNAPSHOTS, UNITS, Panel, Tables, divided, tables

FEWEST_PARTNERS = 5
# A snapshot may scatter this much more than the median one by chance, and still count in full.
_CHANCE = 1.3
_WITNESSES, _SMOOTHED = 10, 5
# A partner's ties are divided by their total to this power, so that one frequent partner does not
# count as many independent observations.
_TEMPER = 0.15


@dataclass(frozen=True)
class Company:
    signatures: Floats
    """In units of a move's size."""
    expectation: Expectation
    trust: Floats
    """By snapshot, from 0 to 1: how much it counts."""
    nulls: tuple[str, ...] = (UNITS, SNAPSHOTS)
    spikes = False
    floor = 1e-3

    def panels(self, ties: Ties, spans: Ints) -> Iterator[tuple[Ints, Panel]]:
        counted = (self.expectation.rows[ties.partners] > 0) & (self.trust[ties.times] > 0)
        bands = self.expectation.band_of(ties)[ties.pairs]
        strengths = ties.company * self.trust[ties.times]
        for table in tables(ties, spans, counted, FEWEST_PARTNERS):
            seen: Any = table.of(strengths[table.entries])
            totals: Any = seen @ np.ones((seen.shape[2], 1), np.float32)
            says = divided(np.float32(1), totals**_TEMPER) * (totals > 0)
            seen *= says
            totals, activity = totals * says, np.ones_like(totals).mT @ seen
            # The node's own pace is fitted again, so that each row and column has its total.
            nodes, model = spans[table.rows, :1], self.expectation
            expected = self._odds(nodes, table, bands)
            pace = model.pace[model.rows[nodes], table.times][:, None] * (activity > 0)
            for _ in range(2):
                pace = divided(activity, divided(totals, expected @ pace.mT).mT @ expected)
            expected *= pace
            expected *= divided(totals, expected @ np.ones_like(pace).mT)
            # A partner that could be met in only one snapshot says nothing about time.
            weights = np.ones_like(totals).mT @ expected
            weights -= divided(totals > 0, totals).mT @ np.square(expected)
            weights = weights.clip(min=1e-3 * activity)[:, 0]
            excess = np.subtract(seen, expected, out=seen)

            loadings = self.signatures.take(table.partners, 0)
            loadings -= totals.mT @ loadings / totals.sum(axis=1, keepdims=True)
            loadings[table.partners < 0] = 0
            # One partner that moves is no move of the node's, so none outweighs the next.
            sizes = np.einsum("nuc,nuc->nu", excess, excess)
            sizes *= np.einsum("nud,nud->nu", loadings, loadings)
            row, top = np.arange(len(sizes)), sizes.argmax(axis=1)
            factors = np.sqrt(divided(np.partition(sizes, -2)[:, -2], sizes[row, top]))[:, None]
            excess[row, top] *= factors
            expected[row, top] *= factors
            sums = excess.mT @ loadings
            yield table.rows, Panel(table.times, weights, sums, excess, loadings, expected)

    def _odds(self, nodes: Ints, table: Tables, bands: Ints) -> Floats:
        own = np.zeros(table.partners.shape, np.intp)
        own.ravel()[table.cells // table.times.shape[1]] = bands[table.entries]
        odds = self.expectation.odds(nodes, table.partners, own)
        if table.times.shape[1] == len(self.trust) and table.times[:, -1].all():
            return odds
        return np.take_along_axis(odds, table.times[:, None], 2)


def steadiness(ties: Ties, spans: Ints, company: Company) -> Floats:
    """By snapshot, from 0 to 1: how little the company of these nodes scatters there.

    In a year with a handful of votes, for example, everybody seems to move.
    """
    from scipy.ndimage import median_filter

    squares = np.full((len(spans), ties.snapshots), np.nan)
    for rows, (times, weights, sums, *_) in company.panels(ties, spans):
        steps = np.square(np.diff(divided(sums, weights[..., None]), axis=1)).sum(axis=2)
        steps *= divided(weights[:, 1:] * weights[:, :-1], weights[:, 1:] + weights[:, :-1])
        row, column = weights[:, 1:].nonzero()
        squares[rows[row], times[row, column + 1]] = steps[row, column]
    known = np.flatnonzero(np.isfinite(squares).sum(axis=0) >= _WITNESSES)
    trust = np.ones(ties.snapshots, np.float32)
    if len(known) > _SMOOTHED:
        steps = np.nanmedian(squares[:, known], axis=0) + company.floor
        # A lasting change makes one large step, and noise makes two.
        noise = np.minimum(np.r_[steps[0], steps], np.r_[steps, steps[-1]])
        noise = np.maximum(noise, median_filter(noise, _SMOOTHED, mode="mirror"))
        trust[np.r_[known[0] - 1, known]] = np.minimum(_CHANCE * np.median(steps) / noise, 1)
    return trust

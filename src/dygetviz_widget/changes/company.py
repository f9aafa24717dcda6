"""The test of whether one node has a different kind of partner in some stretch of time.

The null hypothesis is that the timing of a node's ties is independent of who its partners are. The
permutation test shuffles signatures among the partners and keeps each partner's timeline, so a
burst of events or one favourite partner is not evidence of a move.
"""

import math
from typing import NamedTuple

import numpy as np

from .evidence import FEW_SNAPSHOTS, any_of, running, stretches, tolerance
from .expectation import Expectation
from .shared import SharedChanges
from .signatures import Signatures
from .ties import Floats, Ints, Ties

FEWEST_PARTNERS = 5
# A partner's ties are divided by their total to this power, so that one frequent partner does not
# count as many independent observations.
TEMPER = 0.35
_COLUMNS = 40
_DIMS = 6
_MOST_PARTNERS = 2000
_PERMUTATIONS = 60, 240, 4000
_SMALL_GRAPH = 100
# Even a real shift loses up to a fifth of its size by chance when its strongest snapshot is left
# out, so a shift that keeps this share is not penalised.
_INTACT = 0.8


class Split(NamedTuple):
    """The stretch in which a node's company differs most from the rest of a span."""

    p: float
    start: int
    stop: int
    size: float


class Timeline(NamedTuple):
    """One node's ties in a span, minus those that its partners' activity and its group predict."""

    times: Ints
    """The snapshots in which it is active."""
    partners: Ints
    activity: Floats
    """By snapshot."""
    totals: Floats
    """By partner."""
    excess: Floats
    """Partners by snapshots: ties beyond those expected."""
    signatures: Floats
    """The partners', centred, in units of a move's size."""

    @property
    def deviations(self) -> Floats:
        """By snapshot, how far the mean signature of its partners is from the expected one."""
        return self.excess.T @ self.signatures / self.activity[:, None]


class Company:
    """Builds and tests the timelines of one graph's nodes.

    It holds no ties, so it is cheap to send to a worker.
    """

    def __init__(
        self,
        ties: Ties,
        signatures: Signatures,
        expectation: Expectation,
        shared: SharedChanges,
        seed: int,
    ) -> None:
        self._count, self._snapshots, self._seed = ties.count, ties.snapshots, seed
        self._ends_well_filled = ties.ends_well_filled
        rhythm = shared.rhythm
        self._usual = np.ones(ties.snapshots, bool) if rhythm is None else ~rhythm.unusual
        self._in_rhythm = np.isin(shared.groups, [] if rhythm is None else list(rhythm.shifts))
        # If most nodes follow the rhythm, the others meet them on that schedule too, so it applies
        # to all.
        self._in_rhythm |= self._in_rhythm.mean() > 0.5
        self._expectation = expectation
        self._groups, self._turns = shared.groups, shared.turns
        self._signatures = signatures.own / np.float32(signatures.scale)

    def timeline(
        self,
        ties: Ties,
        node: int,
        start: int,
        stop: int,
        ignored: Ints | None = None,
        whole: bool = False,
    ) -> Timeline:
        """A node's timeline from `start` up to `stop`, without the `ignored` partners.

        Unless `whole` is set, the unusual phase of a rhythm is left out too. A pupil who has lunch
        with another class every day is following the rhythm, and has not moved.
        """
        entries = ties.during(node, start, stop)
        if not whole and self.follows_rhythm(node):
            entries = entries[self._usual[ties.times[entries]]]
        if ignored is not None:
            entries = entries[~np.isin(ties.partners[entries], ignored)]
        others, when = ties.partners[entries], ties.times[entries]
        is_new = np.ones(len(others), bool)
        is_new[1:] = others[1:] != others[:-1]
        active = np.bincount(when, minlength=ties.snapshots) > 0
        partners, times = others[is_new], np.flatnonzero(active)
        table = np.zeros((len(partners), len(times)), np.float32)
        table[is_new.cumsum() - 1, active.cumsum()[when] - 1] = ties.company[entries]
        totals, activity = table.sum(axis=1), table.sum(axis=0)

        odds = self._expectation.odds(ties, node, partners, times)
        pace = activity
        for _ in range(2):
            pace = activity / ((totals / (odds @ pace)) @ odds)
        expected = odds * pace * (totals / (odds @ pace))[:, None]
        signatures = self._signatures[partners]
        signatures -= totals @ signatures / (totals.sum() or 1)
        return Timeline(times, partners, activity, totals, table - expected, signatures)

    def follows_rhythm(self, node: int) -> bool:
        return bool(self._in_rhythm[node])

    def is_shared(self, line: Timeline, time: int, width: float, size: float) -> bool:
        """Whether a group's turning point explains this move.

        It does if it happens at the same time, involves the same groups, and is not much smaller.
        """
        reach = tolerance(self._snapshots) + width / 2
        turns = [turn for turn in self._turns if abs(turn.time - time) <= reach]
        if not turns or size > 1.5 * max(turn.shift.size for turn in turns):
            return False
        changes = np.abs(line.excess[:, line.times >= time].sum(axis=1))
        among = np.isin(self._groups[line.partners], [turn.group for turn in turns])
        return bool(changes[among].sum() > changes.sum() / 2)

    def test(self, node: int, line: Timeline) -> Split | None:
        """None if the timeline is too short to show anything."""
        count = len(line.times)
        if len(line.partners) < FEWEST_PARTNERS or count < 2:
            return None
        edges = np.arange(min(count, _COLUMNS) + 1) * count // min(count, _COLUMNS)
        firsts, lasts = stretches(len(edges) - 1)
        starts, stops = edges[firsts], edges[lasts]
        seed, witnesses = [self._seed, node], np.arange(len(line.partners))
        if len(witnesses) > _MOST_PARTNERS:
            witnesses = np.random.default_rng(seed).choice(witnesses, _MOST_PARTNERS, replace=False)
        excess = line.excess[witnesses] / line.totals[witnesses, None] ** TEMPER
        excess -= excess.sum(axis=0) / len(excess)
        points, variances = _principal_components(line.signatures[witnesses])
        if variances[-1] < 1e-8:
            return None
        small = self._count <= _SMALL_GRAPH
        if small and len(points) > self._count / 2:
            # In a small, dense graph even a low-variance axis is real structure, such as two
            # divisions of a league, so the axes are whitened.
            points /= np.sqrt(variances + 0.1 * variances[-1])

        sums, elapsed = running(excess.T), running(line.activity) / line.activity.sum()
        contrasts = sums[stops] - sums[starts]
        share = elapsed[stops] - elapsed[starts]
        lengths = np.einsum("ij,ij->i", contrasts, contrasts)
        # Each contrast is scaled by the geometric mean of its own variance and the variance that
        # the length of its stretch predicts.
        norms = np.sqrt(lengths * share * (1 - share)) * np.where(stops < count, 1.2, 1) + 1e-9
        scales = 1 / np.sqrt(norms, dtype=np.float32)[:, None]
        contrasts *= scales
        sizes, lasting = self.lasting_shifts(line, starts, stops)
        scores = np.square(contrasts @ points).sum(axis=1) * np.minimum(lasting / _INTACT, 1) ** 2
        best = scores.argmax()
        if scores[best] < 1e-9:
            return None
        start, stop = starts[best], stops[best]
        score = scores[best] / _restlessness(excess, points, line.activity, start, stop)

        # The approximation is too conservative when there are few partners, and in a small graph
        # every node can afford the permutations.
        p = 0 if small else _rough_p(score * norms[best] / lengths[best], variances, len(edges))
        if p < 0.3:
            # The contrasts in two factors, because it is cheaper to sum over the partners first.
            picks = np.eye(len(edges), dtype=np.float32)
            factors = [(picks[lasts] - picks[firsts]) * scales, sums[edges]]
            p = _permutation_p(score, factors, points, small, np.random.default_rng(seed))
        end = int(line.times[stop]) if stop < count else self._snapshots
        return Split(p, int(line.times[start]), end, float(sizes[best] * lasting[best]))

    def lasting_shifts(self, line: Timeline, starts: Ints, stops: Ints) -> tuple[Floats, Floats]:
        """Each stretch's distance from the rest, and the share of it that is robust.

        The robust share is what remains without the most influential snapshot. One meeting is
        therefore not a move, however many partners it brings. The graph's last snapshot may be the
        only evidence if it is well filled, because a change that starts there may still be going
        on.
        """
        deviations, activity = line.deviations, line.activity.astype(np.float64)
        sums, totals = running(deviations * activity[:, None]), running(activity)
        inside, weight = sums[stops] - sums[starts], (totals[stops] - totals[starts])[:, None]
        rest = (totals[-1] - weight).clip(min=1e-9)
        inside, outside = inside / weight, (sums[-1] - inside) / rest
        shifts = inside - outside
        squares = np.einsum("ij,ij->i", shifts, shifts) + 1e-12
        columns = np.arange(len(activity))
        within = (starts[:, None] <= columns) & (columns < stops[:, None])
        along = shifts @ deviations.T
        middle = np.einsum("ij,ij->i", shifts, inside)[:, None]
        pull = np.where(within, along - middle, middle - squares[:, None] - along)
        others = np.where(within, weight, rest) - activity
        alone = others < 1e-4 * totals[-1]
        losses = np.where(alone, 1, pull * activity / others.clip(min=1e-9) / squares[:, None])
        if self._snapshots < FEW_SNAPSHOTS:
            losses[alone] = 1 - _INTACT
        if line.times[-1] == self._snapshots - 1:
            losses[alone[:, -1], -1] = 1 - _INTACT * self._ends_well_filled
        return np.sqrt(squares), (1 - losses.max(axis=1)).clip(0, 1)


def _principal_components(points: Floats) -> tuple[Floats, Floats]:
    """The centred points on their leading axes, and the variances along those, ascending."""
    # Twice as fast as numpy's eigh, which finds all the axes, and in double precision.
    from scipy.linalg.lapack import ssyevr

    points, dim = points - points.sum(axis=0) / len(points), points.shape[1]
    covariance = points.T @ points / (len(points) - 1)
    variances, axes, found, *_ = ssyevr(covariance, range="I", il=max(dim - _DIMS, 0) + 1, iu=dim)
    return points @ axes, variances[:found]


def _restlessness(excess: Floats, points: Floats, activity: Floats, *edges: int) -> float:
    """How overdispersed a node's company is between snapshots, against the null; at least 1."""
    after = np.array([i for i in range(1, len(activity)) if i not in edges], np.intp)
    shares, variances = excess / activity, 1 / activity[after] + 1 / activity[after - 1]
    steps = (shares[:, after] - shares[:, after - 1]) / np.sqrt(variances)
    expected = np.square(steps).sum() * np.square(points).sum() / (len(points) - 1)
    ratio = np.square(steps.T @ points).sum() / (expected + 1e-12)
    return max(float(steps.shape[1] * ratio + 3) / (steps.shape[1] + 3), 1)


def _rough_p(square: float, variances: Floats, columns: int) -> float:
    """A p-value by Satterthwaite's approximation, so that most nodes need no permutations."""
    from scipy.special import chdtrc

    dims = variances.sum() ** 2 / (variances @ variances)
    return float(any_of(chdtrc(dims, dims * square / variances.sum()), 2 * columns))


def _permutation_p(
    score: float, contrasts: list[Floats], points: Floats, small: bool, rng: np.random.Generator
) -> float:
    """A permutation p-value. More permutations are drawn only while the decision is still close.

    The product of `contrasts` has a row for each stretch, and a column for each point.
    """
    first, second, third = _PERMUTATIONS
    maxima = _permuted(contrasts, points, first, rng)
    if 1e-9 < (p := _tail(score, maxima)) < 0.02:
        maxima = np.r_[maxima, _permuted(contrasts, points, second, rng)]
        p = _tail(score, maxima)
    # With few partners the score has an upper bound, which the Gumbel distribution lacks. Counting
    # the permutations that reach the score is then more accurate.
    if small and p > 1 / third and score > maxima.max():
        reached = (_permuted(contrasts, points, third, rng) >= score).sum()
        p = min(p, float(1 + reached) / (1 + third))
    return p


def _permuted(
    contrasts: list[Floats], points: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """The best score in each of `count` permutations."""
    orders = rng.random((count, len(points)), dtype=np.float32).argsort(axis=1)
    sums = points.T.take(orders.T, axis=1)
    for factor in reversed(contrasts):
        sums = factor @ sums
    return np.einsum("kij,kij->ij", sums, sums).max(axis=0)


def _tail(score: float, maxima: Floats) -> float:
    """The chance of this score, from a Gumbel distribution fitted by moments."""
    mean = float(maxima.sum()) / len(maxima)
    width = math.sqrt(6 * np.square(maxima - mean).sum() / len(maxima)) / math.pi + 1e-3 * mean
    return -math.expm1(-math.exp(-min(max((score - mean) / width + np.euler_gamma, -5), 600)))

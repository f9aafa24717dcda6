"""The parts of the engine, against other libraries and brute force."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2, false_discovery_control
from sparse_networks import homes, mail

import dygetviz_widget as dv
from dygetviz_widget.changes import scan, selection
from dygetviz_widget.changes.dating import dates, progress
from dygetviz_widget.changes.model.blocks import Blocks
from dygetviz_widget.changes.model.expectation import fit_expectation
from dygetviz_widget.changes.search import here, p_of, search, whole
from dygetviz_widget.changes.series.company import Company
from dygetviz_widget.changes.series.panel import NOISE, SNAPSHOTS, UNITS, Panel, dense_panels
from dygetviz_widget.changes.telling import handovers
from dygetviz_widget.kernels import Workers


class Given:
    """A series of given values, by subject, snapshot and dimension."""

    floor = 1e-6

    def __init__(self, values, weights=1.0, null=SNAPSHOTS, spikes=True):
        self.values, self.weights = values, np.broadcast_to(weights, values.shape[:2])
        self.nulls, self.spikes, self.spans = (null,), spikes, whole(np.arange(len(values)), 1000)

    def panels(self, _, spans):
        return dense_panels(spans, self.values[spans[:, 0]], self.weights[spans[:, 0]])


@pytest.fixture(scope="module")
def graph():
    return dv.read(mail(homes(), rate=3), every=1)


@pytest.fixture(scope="module")
def blocks(graph):
    return Blocks(graph, Workers())


@pytest.mark.parametrize("seed", range(3))
def test_q_values_equal_scipys(seed):
    p = np.random.default_rng(seed).random(50).round(2) ** 3
    assert_allclose(selection.q_values(p), false_discovery_control(p))


@pytest.mark.parametrize("count", [2, 7, 60, 96])
def test_every_stretch_is_nearly_one_that_is_tried(count):
    _, starts, stops, *_ = scan.shapes(count, True)
    assert len(starts) < 40 * count
    assert set(starts[stops == count]) >= set(range(2, count))
    for start, stop in np.sort(np.random.default_rng(0).integers(2, count + 1, (200, 2))):
        if 0 < stop - start <= 0.7 * count:
            common = np.minimum(stops, stop) - np.maximum(starts, start)
            assert (common / (np.maximum(stops, stop) - np.minimum(starts, start))).max() >= 0.7


def test_the_scan_is_weighted_least_squares_over_the_shapes():
    rng = np.random.default_rng(0)
    values, weights = rng.normal(size=(30, 12, 3)), rng.uniform(0.5, 3, (30, 12))
    series = Given(values, weights)
    found, tried = scan.scan(None, series.spans, series), scan.shapes(12, True)
    for row, gain, scatter in zip(found.rows, found.gain, found.scatter, strict=True):
        roots, fits = np.sqrt(weights[row])[:, None], []
        for height in [np.zeros(12), *tried.heights]:
            design = np.c_[np.ones(12), height]
            slopes = np.linalg.lstsq(design * roots, values[row] * roots)[0]
            fits.append(values[row] - design @ slopes)
        total, *left = (np.square(misses * roots).sum() for misses in fits)
        gains = total - np.array(left)
        best = (gains * np.where(tried.stops < 12, 0.8, 1)).argmax()
        steps = np.square(np.diff(fits[1 + best], axis=0)).sum(axis=1)
        steps /= 1 / weights[row, 1:] + 1 / weights[row, :-1]
        inner = np.abs(np.diff(tried.heights[best])) < 1
        assert_allclose([gain, scatter], [gains[best], steps[inner].mean()], rtol=1e-3)


def test_the_spread_and_the_flips_agree_with_all_changes_of_sign():
    rng = np.random.default_rng(0)
    excess, loadings = rng.normal(size=(1, 6, 5)), rng.normal(size=(1, 6, 2))
    excess -= excess.mean(axis=2, keepdims=True)
    panel = Panel(np.arange(5)[None], np.ones((1, 5)), excess.mT @ loadings, excess, loadings)
    flipped = np.array([excess[0].T * signs @ loadings[0] for signs in product([-1, 1], repeat=6)])
    height = np.array([0, 0, 1, 1, 1]) - 0.6
    own = np.square(height @ flipped).sum(axis=1).mean() / 1.2
    cells = np.square(flipped).sum(axis=(1, 2)).mean() / 4
    assert_allclose(scan._spread(panel, height[None, None], 1.2), np.sqrt(own * cells))
    ((drawn, _),) = scan._resamples(panel, UNITS, 0, [2000], rng)
    assert {*drawn[0, :, 0, 0].round(4)} == {*flipped[:, 0, 0].round(4)}


@pytest.mark.parametrize("count", [4, 5, 9, 96])
def test_scrambles_part_all_neighbours_and_move_the_ends(count):
    orders = scan._scrambles(count)
    assert len(orders)
    assert (np.sort(orders) == np.arange(count)).all()
    assert not np.isin(np.diff(orders), [-1, 1]).any()
    assert not np.isin(orders[:, [0, -1]], [0, count - 1]).any()


def test_the_tail_is_extended_as_that_of_a_known_distribution():
    draws = chi2.ppf((np.arange(4000) + 0.5) / 4000, 2)
    chances = np.array([0.3, 0.02, 1e-3, 1e-6])
    ratios = selection._reaching(chi2.isf(chances, 2), draws) / 4000 / chances
    assert_allclose(np.log(ratios), 0, atol=0.3)


@pytest.mark.parametrize(("null", "tails"), [(NOISE, 1000), (SNAPSHOTS, 1000), (SNAPSHOTS, 3)])
def test_p_values_are_uniform_where_nothing_changes(null, tails):
    values = np.random.default_rng(0).standard_t(tails, (6000, 16, 1))
    series = Given(values, null=null, spikes=null == NOISE)
    p = p_of(series, here, series.spans, 0)[1]
    assert 0.035 <= (p < 0.05).mean() <= 0.065
    assert (p < 0.001).mean() <= 0.003


def test_noise_that_lasts_is_not_taken_for_change():
    from scipy.signal import lfilter

    noise = np.random.default_rng(0).normal(size=(1000, 40, 2))
    series = Given(lfilter([1], [1, -0.5], noise, axis=1), spikes=False)
    assert (p_of(series, here, series.spans, 0)[1] < 0.05).mean() <= 0.08


@pytest.mark.parametrize("count", [24, 300])
def test_nine_intervals_in_ten_hold_the_date(count):
    rng = np.random.default_rng(0)
    when = rng.integers(count // 4, 3 * count // 4, 300)
    values = rng.normal(size=(300, count, 1)) + 1.5 * (np.arange(count) >= when[:, None])[..., None]
    series = Given(values)
    rows = np.c_[series.spans, when, np.full(300, -1), np.arange(300)]
    label, _, earliest, latest, _ = dates(None, rows, series).T
    assert ((earliest <= when[label]) & (when[label] <= latest)).mean() >= 0.87
    assert np.median(latest - earliest) <= 8


def test_the_search_finds_steps_returns_and_ramps_with_their_sizes():
    times = np.arange(200)
    values = np.random.default_rng(0).normal(0, 0.05, (40, 200, 2))
    values[0, 31:, 0] += 1
    values[0, 133:, 1] += 2
    values[1, 50:91] += 0.5
    values[2, :, 0] += progress(times, 100, 70)
    cuts = [cut for cut in search(Given(values), here, 40, 200, 0).cuts if cut.q < 1e-3]
    *steps, ramp = cuts
    expected = [(0, 31, 0, False), (0, 133, 0, False), (1, 50, 0, False), (1, 91, 0, True)]
    assert [(cut.subject, cut.time, cut.width, cut.returns) for cut in steps] == expected
    assert (ramp.subject, ramp.time, ramp.width > 40) == (2, pytest.approx(100, abs=3), True)
    assert_allclose([cut.size for cut in cuts], [1, 2, 0.5**0.5, 0.5**0.5, 1], rtol=0.08)


def test_ties_are_the_summed_edges_from_both_ends(graph, blocks):
    ties = blocks.ties
    table = np.zeros((ties.snapshots, ties.count, ties.count))
    table[ties.times, ties.rows, ties.partners] = ties.weights
    expected = np.array([graph.adjacency(i).toarray() for i in range(ties.snapshots)])
    assert_allclose(table, expected / np.median(expected[expected > 0]))


def test_nothing_is_left_of_ties_that_are_affinity_times_pace():
    rng = np.random.default_rng(0)
    pace = rng.uniform(0.5, 1.5, (10, 30)) * (rng.random((10, 30)) < 0.8)
    strengths = np.triu(rng.uniform(0.5, 1, (30, 30)), 1) * pace[:, None] * pace[..., None]
    time, source, target = strengths.nonzero()
    rows = {"source": source, "target": target, "time": time}
    blocks = Blocks(dv.read(rows, every=1), Workers())
    ties = blocks.ties
    nodes = dv.read(rows, every=1).nodes.to_numpy()
    both = strengths + strengths.mT
    ties.company[:] = both[ties.times, nodes[ties.rows], nodes[ties.partners]]
    ties.weights[:] = np.expm1(ties.company)
    model = fit_expectation(blocks, np.zeros(30, int), np.zeros((1, 10), int))
    series = Company(np.eye(30, dtype="f4"), model, np.ones(10, "f4"))
    for _, panel in series.panels(ties, whole(ties.own, 10)):
        assert np.abs(panel.excess).sum() < 0.03 * panel.expected.sum()


def test_a_partner_counts_for_a_hand_over_if_it_is_active_on_both_sides(blocks):
    rivals = SimpleNamespace(_ties=blocks.ties, _blocks=blocks, _latest=None)
    activity, expected = blocks.ties.activity.toarray(), []
    for own in activity:
        near = [x * np.exp(-abs(t - 7.5) / (20 / 6)) for t, x in enumerate(own)]
        # Snapshot 7 belongs to neither side, since a hand-over may be dated one snapshot late.
        sides = sum(near[:7]), sum(near[8:])
        expected.append(min(sides) / max(*sides, 1e-30) / np.sqrt(own.sum()))
    assert_allclose(handovers._Rivals._period(rivals, 8).says, expected, rtol=1e-4)

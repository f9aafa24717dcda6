"""The parts of the tests, against other libraries and brute force."""

from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import false_discovery_control
from sparse_networks import homes, mail

import dygetviz_widget as dv
from dygetviz_widget.changes import company, handovers, moves
from dygetviz_widget.changes.activity import find_activity
from dygetviz_widget.changes.blocks import Blocks
from dygetviz_widget.changes.evidence import q_values, stretches
from dygetviz_widget.changes.expectation import Expectation
from dygetviz_widget.changes.shared import find_shared
from dygetviz_widget.changes.signatures import signatures
from dygetviz_widget.kernels import Workers


@pytest.fixture(scope="module")
def graph():
    return dv.read(mail(homes(), rate=3), every=1)


@pytest.fixture(scope="module")
def blocks(graph):
    return Blocks(graph, Workers())


@pytest.fixture(scope="module")
def tester(graph, blocks):
    ties = blocks.ties
    shared = find_shared(ties, graph.nodes.to_numpy() % 4, graph.times)
    expectation = Expectation(ties, find_activity(ties, 0.05, Workers()), shared)
    return company.Company(ties, signatures(blocks, 0), expectation, shared, 0)


@pytest.mark.parametrize("seed", range(3))
def test_q_values_equal_scipys(seed):
    p = np.random.default_rng(seed).random(50).round(2) ** 3
    assert_allclose(q_values(p), false_discovery_control(p))


@pytest.mark.parametrize("count", [2, 7, 60, 500])
def test_every_stretch_is_nearly_one_that_is_tried(count):
    starts, stops = stretches(count)
    assert len(starts) < 40 * count
    assert set(starts[stops == count]) == set(range(1, count))
    for start, stop in np.sort(np.random.default_rng(0).integers(1, count + 1, (200, 2))):
        if 0 < stop - start <= 0.7 * count:
            common = np.minimum(stops, stop) - np.maximum(starts, start)
            assert (common / (np.maximum(stops, stop) - np.minimum(starts, start))).max() >= 0.7


def test_ties_are_the_summed_edges_from_both_ends(graph, blocks):
    ties = blocks.ties
    table = np.zeros((ties.snapshots, ties.count, ties.count))
    table[ties.times, ties.rows, ties.partners] = ties.weights
    expected = np.array([graph.adjacency(i).toarray() for i in range(ties.snapshots)])
    assert_allclose(table, expected / np.median(expected[expected > 0]))


def test_the_permutation_p_value_agrees_with_all_permutations():
    rng = np.random.default_rng(0)
    contrasts, points = rng.normal(size=(5, 7)), rng.normal(size=(7, 2))
    scores = [
        np.square(contrasts @ points[[*order]]).sum(1).max() for order in permutations(range(7))
    ]
    for share in (0.5, 0.1, 0.02):
        score = np.quantile(scores, 1 - share)
        p = np.mean(
            [company._permutation_p(score, [contrasts], points, True, rng) for _ in range(20)]
        )
        # Gumbel's curve is rough in the middle, and must not be too bold in the tail.
        assert (0.8 if share < 0.05 else 0.5) * share < p < 1.2 * share + 0.03


def test_p_values_are_not_too_small_where_nothing_changes(tester, blocks):
    splits = [tester.test(n, tester.timeline(blocks.ties, n, 0, 20)) for n in blocks.ties.own]
    p = np.array([split.p for split in splits if split])
    assert len(p) > 200
    assert (p <= 0.05).mean() <= 0.07
    assert (p <= 0.5).mean() >= 0.03


def test_a_lasting_shift_is_what_remains_without_the_strongest_snapshot(tester, blocks):
    line = tester.timeline(blocks.ties, 0, 0, 19)
    count = len(line.times)

    def shift(inside, kept):
        means = [
            np.average(line.deviations, 0, line.activity * s * kept) for s in (inside, ~inside)
        ]
        return means[0] - means[1]

    for start, stop in ((3, 9), (8, count), (5, 7)):
        inside = (start <= np.arange(count)) & (np.arange(count) < stop)
        whole = shift(inside, 1)
        least = min(shift(inside, kept) @ whole for kept in 1 - np.eye(count)) / (whole @ whole)
        found = tester.lasting_shifts(line, np.array([start]), np.array([stop]))
        assert_allclose(np.ravel(found), [np.linalg.norm(whole), max(least, 0)], atol=1e-4)


def test_a_partner_counts_for_a_hand_over_if_it_is_active_on_both_sides(blocks):
    rivals = SimpleNamespace(_ties=blocks.ties, _blocks=blocks, _latest=None)
    activity, expected = blocks.ties.activity.toarray(), []
    for own in activity:
        near = [x * np.exp(-abs(t - 7.5) / (20 / 6)) for t, x in enumerate(own)]
        # Snapshot 7 belongs to neither side, since a hand-over may be dated one snapshot late.
        sides = sum(near[:7]), sum(near[8:])
        expected.append(min(sides) / max(*sides, 1e-30) / np.sqrt(own.sum()))
    assert_allclose(handovers._Rivals._period(rivals, 8).says, expected, rtol=1e-4)


def test_the_search_for_movers_ends_once_the_shifts_are_slight_or_chance(blocks, monkeypatch):
    def tested(size, later_p):
        def splits(_, __, nodes):
            return [company.Split(1e-9 if n < 60 else later_p(n), 1, 2, size(n)) for n in nodes]

        monkeypatch.setattr(moves, "_tested", splits)
        return len(moves._test_in_turn(blocks, None, blocks.ties.own, False)[0])

    monkeypatch.setattr(moves, "_ROUND", 40)
    assert tested(lambda n: 1, lambda n: 1e-9) == len(blocks.ties.own)
    assert tested(lambda n: 1 if n < 60 else 0.2, lambda n: 1e-9) == 120
    assert tested(lambda n: 1, lambda n: (n % 40 + 0.5) / 40) == 120

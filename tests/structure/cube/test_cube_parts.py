from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from cubes import place, random_lines, random_ties

from dygetviz_widget.structure.cube import energy, forces
from dygetviz_widget.structure.cube.bends import rebent
from dygetviz_widget.structure.cube.grid import close_segments
from dygetviz_widget.structure.cube.hops import timed_terms
from dygetviz_widget.structure.cube.lines import Lines, merged
from dygetviz_widget.structure.cube.quality import crowding, score
from dygetviz_widget.structure.cube.repulsion import REACH, repulsion


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


def all_pairs_repulsion(lines, power):
    points, owners = lines.points, lines.owners
    starts, ways = points[lines.segments], np.diff(points, axis=0)[lines.segments]
    pushes = np.zeros_like(points)
    for i, point in enumerate(points):
        along = (((point - starts) * ways).sum(axis=1) / (ways**2).sum(axis=1)).clip(0, 1)
        away = point - starts - along[:, None] * ways
        felt = np.linalg.norm(starts + ways / 2 - point, axis=1) <= REACH
        felt &= owners[lines.segments] != owners[i]
        distances = np.maximum(np.linalg.norm(away, axis=1), 0.05)
        pushes[i] = (felt * ways[:, 2] / distances ** (power + 1)) @ away
    return pushes


def mean_stress(lines, ties, instants, unit):
    totals = []
    for time in instants:
        graph = nx.Graph((u, v) for u, v, s, e in zip(*ties, strict=True) if s < time <= e)
        at = {node: place(lines, node, time) for node in graph}
        errors = [
            (1 - np.linalg.norm(at[u] - at[v]) / unit / hops) ** 2
            for u, found in nx.all_pairs_shortest_path_length(graph)
            for v, hops in found.items()
            if u < v
        ]
        totals += [sum(errors)] * bool(errors)
    return np.mean(totals)


@pytest.mark.parametrize(("power", "width"), [(1, 4), (2.75, 4), (3, 12), (1.5, 80)])
def test_grid_repulsion_equals_all_pairs(rng, power, width):
    lines = random_lines(rng, 60, width)
    exact = all_pairs_repulsion(lines, power)
    errors = np.linalg.norm(repulsion(lines, power, 0, most=4000) - exact, axis=1)
    assert (errors <= 1e-3 * np.linalg.norm(exact, axis=1) + 1e-4).all()


def test_sampled_repulsion_is_right_on_average(rng):
    lines = random_lines(rng, 150, width=3)
    exact, once = all_pairs_repulsion(lines, 1), repulsion(lines, 1, 0)
    mean = np.mean([repulsion(lines, 1, turn) for turn in range(120)], axis=0)
    assert np.linalg.norm(mean - exact) < 0.02 * np.linalg.norm(exact)
    assert np.linalg.norm(once - exact) > 0.02 * np.linalg.norm(exact)


def test_attraction_is_the_time_mean_of_the_planar_pull(rng):
    lines, ties = random_lines(rng, 6), random_ties(rng, 6, 15)
    found = forces.attraction(*lines, *ties, 1.0)
    for node in range(6):
        rows = slice(*lines.offsets[node : node + 2])
        times = lines.points[rows, 2]
        shares = (np.r_[times[1:], times[-1]] - np.r_[times[0], times[:-1]]) / 2
        total = np.zeros(2)
        for u, v, start, end in zip(*ties, strict=True):
            if node in (u, v):
                during = np.linspace(start, end, 4000)
                pull = place(lines, u + v - node, during) - place(lines, node, during)
                total += pull.mean(axis=0) * (end - start)
        np.testing.assert_allclose(shares @ found[rows, :2], total, atol=0.02)
    assert not found[:, 2].any()


def test_forces_follow_their_formulas_on_one_bent_line():
    lines = Lines(np.array([0, 3]), np.array([[0.0, 0, 0], [1, 0, 1], [0, 0, 2]]))
    # At 45 degrees the factor is 1, and between the two ends, which are upright, 0.
    np.testing.assert_allclose(forces.straightening(*lines)[:, 0], [1, -2, 1])
    np.testing.assert_allclose(forces.smoothing(lines)[1], [-1, 0, 0])
    pair = Lines.upright(np.array([[0.0, 0], [2, 0]]), np.array([[0.0, 3], [0, 3]]))
    tie = np.array([0]), np.array([1]), np.array([0.0]), np.array([3.0])
    np.testing.assert_allclose(forces.attraction(*pair, *tie, 3.0)[:, 0], [8, 8, -8, -8])


def test_steps_keep_to_their_limits(rng):
    lines = random_lines(rng, 30)
    push = rng.normal(0, 100, lines.points.shape)
    step = forces.limited(lines, push, push, 0.3)
    moved = Lines(lines.offsets, lines.points + step)
    assert np.linalg.norm(step, axis=1).max() <= 0.3 + 1e-9
    assert (np.diff(moved.points[:, 2])[moved.segments] > 0).all()
    np.testing.assert_array_equal(moved.lives, lines.lives)
    push[:, 2] = 0
    before = 0.1 * push / np.linalg.norm(push, axis=1, keepdims=True)
    on, back = (
        np.linalg.norm(forces.limited(lines, push, s * before, 0.3), axis=1) for s in (1, -1)
    )
    assert (back < 0.1).all()
    assert ((on > 0.1) & (on < 0.2)).all()


def test_bends_are_added_on_the_line_and_removed_where_slack():
    long = Lines.upright(np.zeros((1, 2)), np.array([[0.0, 9]]))
    np.testing.assert_allclose(rebent(long, long.points)[0].points[:, 2], np.linspace(0, 9, 6))
    times = np.r_[np.linspace(0, 1, 6), 0, 0.5, 1]
    lines = Lines(np.array([0, 6, 9]), np.column_stack([np.zeros((9, 2)), times]))
    for _ in range(4):
        lines, carried = rebent(lines, lines.points)
    assert lines.points[:, 2].tolist() == carried[:, 2].tolist() == [0, 1, 0, 1]
    assert lines.offsets.tolist() == [0, 2, 4]


@pytest.mark.parametrize("width", [1, 4, 15])
def test_no_close_pair_of_segments_is_missed_or_repeated(rng, width):
    lines = random_lines(rng, 40, width)
    found = [tuple(sorted(pair)) for pair in close_segments(lines, 0.8).tolist()]
    assert len(found) == len(set(found))
    instants, close = np.linspace(0.01, 9.99, 300), set()
    rows = [lines.find(np.full(300, node), instants)[0] for node in range(40)]
    places = [place(lines, node, instants) for node in range(40)]
    for u, v in combinations(range(40), 2):
        near = np.linalg.norm(places[u] - places[v], axis=1) < 0.8
        close |= set(zip(rows[u][near], rows[v][near], strict=True))
    assert close <= set(found)
    assert close or width > 4


def test_segments_of_equal_length_are_paired_once():
    still = [[0.1 * node, 0, time] for node in range(3) for time in (0, 1)]
    found = close_segments(Lines(np.array([0, 2, 4, 6]), np.array(still)), 0.8)
    assert sorted(map(sorted, found.tolist())) == [[0, 2], [0, 4], [2, 4]]


def test_gradients_match_finite_differences(rng):
    lines = random_lines(rng, 8, width=1)
    pairs, rows = close_segments(lines, 0.8), rng.choice(lines.segments, (30, 2))
    shares, hops = rng.random((30, 2)), rng.integers(1, 4, 30).astype(float)
    for part, arguments in [
        (energy.stress, (rows, shares, hops, hops**-2)),
        (energy.travel, (lines.segments, 0.3)),
        (energy.nearness, (pairs, 0.8, 0.5, 0.4, 2.0)),
    ]:
        gradient, way = np.zeros((len(lines.points), 2)), rng.normal(size=lines.points.shape)
        way[:, 2] = 0
        assert part(lines.points, gradient, *arguments) > 0
        up, down = (part(lines.points + h * way, gradient * 0, *arguments) for h in (1e-7, -1e-7))
        assert (up - down) / 2e-7 == pytest.approx((gradient * way[:, :2]).sum(), rel=1e-4)


def test_sampled_terms_estimate_the_mean_stress(rng):
    lines, ties = random_lines(rng, 16, width=2), random_ties(rng, 16, 50)
    terms = timed_terms(ties, rng)
    gaps = lines.at(terms.sources, terms.times) - lines.at(terms.targets, terms.times)
    estimate = terms.weights @ (np.hypot(*gaps.T) - terms.hops) ** 2
    exact = mean_stress(lines, ties, np.linspace(0, 10, 300), 1)
    assert estimate == pytest.approx(exact, rel=0.04)


def test_scores_equal_those_from_networkx(rng):
    lines, ties = random_lines(rng, 10), random_ties(rng, 10, 12)
    on = {k: mean_stress(lines, ties, [1, 5, 9], 5 * k) for k in 1.1 ** np.arange(-20, 21)}
    scale = min(on, key=on.get)
    instants = np.linspace(0, 10, 600)
    paths = [place(lines, node, instants) / scale for node in range(10)]
    close = [np.r_[0, np.linalg.norm(a - b, axis=1) <= 1] for a, b in combinations(paths, 2)]
    bends = np.split(lines.points[:, :2], lines.offsets[1:-1])
    assert score(lines, ties, np.array([1.0, 2, 9]), False).to_dict() == pytest.approx(
        {
            "stress_on": on[scale],
            "stress_off": mean_stress(lines, ties, np.linspace(1, 9, 23), 5 * scale),
            "movement": sum(np.hypot(*np.diff(b, axis=0).T).sum() for b in bends) / 10 / scale,
            "crowding": (np.diff(close) > 0).sum(),
        }
    )


def test_crowding_counts_each_approach_of_nodes_that_are_present():
    still, twice = [[0, 0, 0], [0, 0, 4]], [[-5, 0, 0], [5, 0, 2], [-5, 0, 4]]
    later = [[0, 0, 5], [0, 0, 6]]
    assert crowding(Lines(np.array([0, 2, 5, 7]), np.array(still + twice + later, float)), 1) == 2


def test_merged_intervals_cover_the_same_times(rng):
    groups, starts = rng.integers(4, size=40), rng.integers(50, size=40).astype(float)
    given = groups, starts, starts + rng.integers(1, 6, size=40)
    before, after = (
        [(g, t) for g, s, e in zip(*parts, strict=True) for t in range(int(s), int(e))]
        for parts in (given, merged(*given))
    )
    assert after == sorted(set(before))

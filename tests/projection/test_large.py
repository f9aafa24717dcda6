"""Snapshots of thousands of nodes, which are pooled."""

import subprocess
import sys

import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree

import dygetviz_widget as dv
from dygetviz_widget.graph import Snapshot
from dygetviz_widget.projection import affinity, refine
from dygetviz_widget.projection.pools import find_pools
from dygetviz_widget.projection.states import find_states

NODES, SMALL, LARGE = 3000, 25, 500


@pytest.fixture(scope="module")
def graph():
    """Small groups inside large ones. From time 5 on, nodes 0 and 30 trade small groups."""
    rng = np.random.default_rng(0)
    source, time = np.tile(np.arange(NODES).repeat(5), 10), np.arange(10).repeat(5 * NODES)
    spans = rng.choice([SMALL, LARGE, NODES], len(source), p=[0.65, 0.3, 0.05])
    events = pd.DataFrame(
        {"source": source, "target": source // spans * spans + rng.integers(spans)}
    )
    events[time >= 5] = events[time >= 5].replace({0: 30, 30: 0})
    return dv.read(events.assign(time=time), every=1)


def test_small_groups_stay_together_with_few_anchors_and_only_movers_move(graph):
    paths = dv.project(dv.embed(graph), anchors=40)
    xy, nodes = paths.to_array(), paths.nodes.to_numpy()
    near = nodes[KDTree(xy[0]).query(xy[0], 11)[1][:, 1:]]
    assert (near // SMALL == nodes[:, None] // SMALL).mean() > 0.95
    assert (near // LARGE == nodes[:, None] // LARGE).mean() > 0.99

    assert {0, 30} <= set(dv.changes(graph).to_frame().query("kind == 'moved'")["node"])
    assert (xy[-1] != xy[0]).any(axis=1).sum() <= 6
    joined = nodes[KDTree(xy[-1]).query(xy[-1, paths.nodes.get_loc(0)], 11)[1][1:]]
    assert (joined // SMALL == 1).mean() > 0.7


def test_a_long_history_settles_in_turns_and_keeps_its_places(monkeypatch):
    rng = np.random.default_rng(0)
    array = np.eye(8)[np.arange(200) % 4] + 0.1 * rng.normal(size=(6, 200, 8))
    array[:, :50] = array[0, :50]
    monkeypatch.setattr(refine, "_ROWS_AT_ONCE", 400)
    paths = dv.project(dv.Embeddings.from_array(array))
    xy = paths.to_array()
    assert_array_equal(xy[:, :50], np.broadcast_to(xy[0, :50], (6, 50, 2)))
    assert paths.quality(list(np.arange(200) % 4))["purity"] > 0.99


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_states_are_the_distinct_vectors_of_each_node_in_any_coordinates(metric):
    rng = np.random.default_rng(1)
    choices = rng.integers(3, size=(7, 90)) * (np.arange(90) < 30)
    array = rng.normal(size=(3, 90, 6))[choices, np.arange(90)]
    expected = pd.factorize((choices * 90 + np.arange(90)).ravel())[0]
    for given in (array, oracles.rotated(array)):
        states = find_states([Snapshot(np.arange(90), values) for values in given], metric)
        assert_array_equal(np.concatenate(states.labels), expected)


def test_a_pool_holds_each_state_once_and_ends_where_little_is_shared():
    steady = np.arange(NODES)
    labels = [steady, np.r_[steady[5:], NODES], steady, steady + 2 * NODES, steady[:9] + 2 * NODES]
    pools = find_pools(labels, 0)
    assert [list(pool.rows) for pool in pools] == [[0, 1, 2], [3, 4]]
    assert_array_equal(pools[0].states, np.arange(NODES + 1))


def test_approximate_neighbours_are_mostly_the_true_ones():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(100, 8))[np.arange(NODES) % 100] + 0.2 * rng.normal(size=(NODES, 8))
    found, (_, true) = (
        affinity.neighbors(points, 5, "euclidean", 0),
        KDTree(points).query(points, 6),
    )
    assert (found.indices[:, :, None] == true[:, None, 1:]).any(axis=2).mean() > 0.95
    distances = np.linalg.norm(points[found.indices] - points[:, None], axis=2)
    assert_allclose(-found.scores, distances, rtol=1e-5)
    assert (np.diff(np.sort(found.indices), axis=1) > 0).all()


def test_compiled_code_runs_where_no_cache_can_be_written():
    script = (
        "import numba.core.caching as caching, numpy as np\n"
        "caching.CacheImpl._locator_classes = []\n"
        "from dygetviz_widget.kernels.selection import inverse_lengths\n"
        "import dygetviz_widget.structure.motifs.census, dygetviz_widget.structure.cube.forces\n"
        "import dygetviz_widget.structure.pixels.dbow, dygetviz_widget.kernels.communities\n"
        "print(inverse_lengths(np.array([[3.0, 4.0]])))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout.strip() == "[0.2]", run.stderr

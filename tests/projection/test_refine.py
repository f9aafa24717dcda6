import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from planted import groups, projected, switching_graph
from scipy.spatial.distance import cdist, pdist

import dygetviz_widget as dv
from dygetviz_widget.projection import affinity, descent, refine
from dygetviz_widget.projection.repulsion import ExactRepulsion, MeshRepulsion


def test_the_workplace_picture_meets_its_targets(data):
    folder = data / "sp_workplace_2015"
    graph = dv.read(
        folder / "workplace_InVS15_tij.dat.gz",
        columns=["time", "source", "target"],
        every=86400,
        nodes=folder / "workplace_InVS15_metadata.txt",
    )
    scores = dv.project(dv.embed(graph)).quality(graph.node_data.iloc[:, 0])
    assert scores["recall"] >= 0.78
    assert scores["purity"] >= 0.84


@pytest.mark.parametrize("options", [{}, {"dims": 3}, {"metric": "euclidean"}])
def test_refinement_beats_algorithm_1_and_singles_out_the_switchers(options):
    e = dv.embed(switching_graph(), "spectral")
    refined, paper = (dv.project(e, align=align, **options) for align in ("refined", "paper"))
    gains = refined.quality() - paper.quality()
    assert gains["recall"] > 0.05
    longest = np.linalg.norm(np.diff(refined.to_array(), axis=0), axis=2).max(axis=0)
    assert longest[:6].min() > longest[6:].max()


def test_the_wanted_length_of_a_step_is_the_square_of_its_change(monkeypatch):
    wanted = []
    monkeypatch.setattr(
        refine, "settle", lambda start, *_, steps, **__: wanted.append(steps) or start
    )
    e = dv.Embeddings.from_array(np.random.default_rng(0).normal(size=(2, 40, 5)))
    dv.project(e, "pca")
    ratios = wanted[0].lengths / dv.metrics.movers(e).sort_values("node")["change"] ** 2
    assert_allclose(ratios, ratios.mean(), rtol=1e-5)


def test_a_history_that_is_settled_in_parts_has_each_step_in_one_part(monkeypatch):
    wanted = []
    monkeypatch.setattr(refine, "_ROWS_AT_ONCE", 80)
    monkeypatch.setattr(
        refine, "settle", lambda start, *_, steps, **__: wanted.append(steps) or start
    )
    dv.project(dv.Embeddings.from_array(np.random.default_rng(0).normal(size=(5, 40, 5))), "pca")
    assert [len(steps.lengths) for steps in wanted] == [40, 80, 40]


def test_the_graph_plays_no_part():
    e = dv.embed(switching_graph())
    assert_array_equal(projected(e.to_array()).to_array(), dv.project(e).to_array())


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_a_node_whose_vector_stays_stands_still_in_any_coordinates(metric):
    array = groups(snapshots=1).repeat(5, axis=0)
    array[2:, :4] = array[0, [5, 6, 7, 4]] + 0.05
    array[1:][np.random.default_rng(0).random((4, 60)) < 0.3] = np.nan
    positions = projected(array, metric=metric).to_array()
    reach = np.nanmax(np.linalg.norm(positions - positions[0], axis=2), axis=0)
    assert reach[4:].max() == 0
    assert reach[:4].min() > np.nanstd(positions)
    assert_allclose(
        projected(oracles.rotated(array), metric=metric).to_array(), positions, atol=1e-4
    )


def test_nothing_moves_when_nothing_changes():
    positions = projected(oracles.rotated(groups(snapshots=1).repeat(4, axis=0))).to_array()
    assert_allclose(positions, positions[[0] * 4], atol=1e-5)


def test_points_lie_on_the_anchors_in_a_frame_of_any_size():
    paths = projected(groups(120))
    gaps = cdist(paths.to_array()[0], paths.anchors) / paths.anchors.std().max()
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 0.3
    moved = projected(groups(120), paths.anchors * 1e-3 + 500)
    assert_allclose((moved.to_array() - 500) * 1e3, paths.to_array(), atol=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize("value", [None, 0, 1])
@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 2, 3), (1, 3, 4), (3, 3, 1), (2, 40, 4)])
def test_any_input_gives_a_picture_with_no_two_points_on_one_spot(shape, value, metric):
    array = np.random.default_rng(0).normal(size=shape) if value is None else np.full(shape, value)
    positions = projected(array, metric=metric).to_array()
    assert np.isfinite(positions).all()
    assert (pdist(positions[-1]) > 1e-3 * positions.std()).all()


def test_empty_snapshots_stay_empty():
    array = groups(snapshots=5)
    array[[0, 2, 4]] = np.nan
    assert (np.isnan(projected(array).to_array()[..., 0]) == np.isnan(array[..., 0])).all()


def test_seeds_repeat_also_on_an_executor():
    first = projected(groups(), seed=3).to_array()
    with ThreadPoolExecutor(2) as executor:
        assert_array_equal(projected(groups(), seed=3, executor=executor).to_array(), first)
    assert not np.allclose(projected(groups(), seed=4).to_array()[0], first[0])


@pytest.mark.parametrize("dims", [2, 3])
def test_repulsion_equals_the_sum_over_pairs(dims):
    def summed(points):
        offsets = points[:, None] - points
        kernel = 1 / (1 + (offsets**2).sum(axis=2)) - np.eye(len(points))
        return (kernel[..., None] ** 2 * offsets).sum(axis=1) / (kernel.sum() / len(points) + 0.05)

    points = np.random.default_rng(0).normal(0, 2, (800, dims))
    parts = np.split(points, [1, 31])
    expected = np.vstack([summed(part) for part in parts])
    assert_allclose(ExactRepulsion([1, 30, 769])(points), expected, atol=1e-5)
    error = MeshRepulsion(8, len(points), dims)(points) - summed(points)
    assert np.linalg.norm(error) < 0.2 * np.linalg.norm(summed(points))


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_the_path_for_large_snapshots_is_nearly_as_good_and_as_invariant(monkeypatch, metric):
    array = groups(500, 2)
    exact = projected(array, metric=metric).quality()["recall"]
    monkeypatch.setattr(affinity, "LARGE", 300)
    monkeypatch.setattr(affinity, "_CELL", 130)
    monkeypatch.setattr(descent, "_EXACT_NODES", 400)
    paths = projected(array, metric=metric)
    assert paths.quality()["recall"] > exact - 0.07
    turned = projected(oracles.rotated(array), metric=metric)
    assert_allclose(turned.to_array(), paths.to_array(), atol=1e-3)


def test_the_default_path_imports_nothing_heavy():
    script = (
        "import sys, dygetviz_widget as dv;"
        "dv.project(dv.embed(dv.datasets.load('demo')));"
        "print(*{'torch', 'umap', 'numba', 'sklearn'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""

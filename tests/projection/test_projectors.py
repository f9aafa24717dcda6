import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from planted import groups, projected, relay
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cdist, pdist
from sklearn.random_projection import GaussianRandomProjection

import dygetviz_widget as dv
from dygetviz_widget.projection.geometry import canonical
from dygetviz_widget.projection.projectors import PROJECTORS


@pytest.fixture(params=list(PROJECTORS))
def method(request):
    if request.param == "hsne":
        pytest.importorskip("nptsne")
    return request.param


def test_groups_show_and_rotation_moves_nothing(method):
    array = groups(110, 3)
    anchors = 100 if method == "hsne" else 40
    for align in ("paper", "refined"):
        paths = projected(array, method, anchors=anchors, align=align)
        assert paths.parameters["method"] == method
        assert paths.quality(np.arange(110) % 4)["purity"] > 0.8
        turned = oracles.rotated(array).astype(np.float32 if align == "refined" else np.float64)
        again = projected(turned, method, anchors=anchors, align=align)
        assert_allclose(again.to_array(), paths.to_array(), atol=1e-3 * paths.anchors.std().max())


@pytest.mark.filterwarnings("ignore:method='hsne' needs")
@pytest.mark.parametrize(("anchors", "dims", "dim"), [(5, 2, 8), (5, 3, 2), (7, 2, 8), (13, 3, 8)])
def test_few_anchors_are_enough(method, anchors, dims, dim):
    paths = projected(groups(20, 2, dim, absent=0), method, anchors=anchors, dims=dims)
    assert paths.parameters["method"] == ("auto" if method == "hsne" else method)
    assert paths.anchors.shape == (anchors, dims)
    assert pdist(paths.to_array()[0]).min() > 0


@pytest.mark.parametrize("name", ["tsne", "umap", "pacmap", "lle", "isomap", "mds", "hsne"])
def test_three_nodes_fall_back_with_a_warning(name):
    with pytest.warns(dv.InputWarning, match="anchors or more"):
        paths = projected(groups(3, 1), name)
    assert pdist(paths.to_array()[0]).min() > 0
    assert "laid out the 3 anchors" in repr(paths)


SYMMETRIC = np.eye(4)[np.arange(40) % 4][None].repeat(3, axis=0)


@pytest.mark.parametrize("name", ["auto", "pca", "mds"])
@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize("align", ["paper", "refined"])
@pytest.mark.parametrize(
    "array", [SYMMETRIC, relay(5, 4), groups(12, dim=30)], ids=["symmetric", "relay", "wide"]
)
def test_rotation_moves_nothing_in_degenerate_cases(name, metric, align, array):
    first, second = (
        projected(a, name, metric=metric, align=align) for a in (array, oracles.rotated(array))
    )
    assert_allclose(second.to_array(), first.to_array(), atol=1e-4)


@pytest.mark.parametrize("shape", [(30, 5), (4, 9), (1, 1)])
def test_the_canonical_form_keeps_all_products(shape):
    points = np.random.default_rng(0).normal(size=shape)
    assert_allclose(canonical(points) @ canonical(points).T, points @ points.T, atol=1e-12)


def test_an_unseeded_estimator_repeats_and_is_left_untouched():
    estimator = GaussianRandomProjection(2)
    first, second = (projected(groups(), estimator) for _ in range(2))
    assert_array_equal(first.to_array(), second.to_array())
    assert first.parameters["method"] == "GaussianRandomProjection"
    assert estimator.random_state is None


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_no_gap_in_a_large_group_is_as_wide_as_that_to_other_groups(seed):
    graph = dv.datasets.load("demo")
    xy = dv.project(dv.embed(graph, seed=seed), seed=seed).to_array()[0]
    stays = (graph.node_data["story"] != "switches").to_numpy() & ~np.isnan(xy[:, 0])
    forest = (graph.node_data["group"] == "Forest").to_numpy()
    own, others = xy[stays & forest], xy[stays & ~forest]
    assert linkage(own)[-1, 2] < 0.5 * cdist(own, others).min()

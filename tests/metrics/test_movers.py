import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from planted import groups, switching_graph
from scipy.linalg import orthogonal_procrustes

import dygetviz_widget as dv
from dygetviz_widget.metrics import shift


def changes(array, **options):
    table = dv.metrics.movers(dv.Embeddings.from_array(array), progress=False, **options)
    return table.set_index(["time", "node"])["change"].sort_index()


def half_whitened(vectors):
    left, strengths, _ = np.linalg.svd(vectors / np.linalg.norm(vectors, axis=1)[:, None], False)
    vectors = left * strengths / np.sqrt(strengths + 0.02 * strengths[0])
    return vectors / np.linalg.norm(vectors, axis=1)[:, None]


@pytest.mark.parametrize(
    ("metric", "prepare"), [("cosine", half_whitened), ("euclidean", lambda v: v - v.mean(axis=0))]
)
def test_change_is_the_procrustes_residual(metric, prepare):
    array = groups(snapshots=2)
    both = oracles.present(array.sum(axis=0))
    old, new = map(prepare, array[:, both])
    expected = np.linalg.norm(old @ orthogonal_procrustes(old, new)[0] - new, axis=1)
    found = changes(oracles.rotated(array), metric=metric)[1]
    assert found.index.tolist() == both.tolist()
    assert_allclose(found, expected)


def test_switchers_lead_the_table_at_their_time():
    table = dv.metrics.movers(dv.embed(switching_graph(), progress=False), progress=False)
    assert table.columns.tolist() == ["node", "time", "change"]
    assert table["change"].is_monotonic_decreasing
    assert sorted(table["node"][:6]) == list(range(6))
    assert set(table["time"][:6]) == {3}


@pytest.mark.parametrize("nodes", [2, 5, 60])
def test_rotation_alone_is_no_change(nodes):
    assert changes(oracles.rotated(groups(nodes, 1).repeat(3, axis=0))).max() < 1e-6


def test_unrelated_snapshots_are_a_complete_change_under_any_rotation():
    axes = np.eye(4)
    array = np.stack([axes[[0, 0, 1, 1]], axes[[0, 1, 0, 1]]])
    # The two snapshots share only their mean, which holds half of each vector's squared length.
    for given in (array, oracles.rotated(array)):
        assert_allclose(changes(given), 1, atol=1e-6)


def test_chosen_nodes_and_a_sampled_fit_keep_their_values(monkeypatch):
    array = groups(900, 3)
    exact = changes(array)
    monkeypatch.setattr(shift, "FITTED_NODES", 300)
    sampled = changes(array)
    assert np.corrcoef(exact, sampled)[0, 1] > 0.98
    chosen = sampled[sampled.index.isin([5, 800], level="node")]
    pd.testing.assert_series_equal(changes(array, nodes=[800, 5]), chosen)

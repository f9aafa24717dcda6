import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from planted import switching_graph

import dygetviz_widget as dv
from dygetviz_widget.embedding import spectral


def cosines(array):
    rows = array.reshape(-1, array.shape[2]).astype(float)
    rows /= np.linalg.norm(rows, axis=1)[:, None]
    return rows @ rows.T


def graph_of(*snapshots):
    rows = [(t, *link) for t, links in enumerate(snapshots) for link in links]
    return dv.read(pd.DataFrame(rows, columns=["time", "source", "target"]), every=1)


@pytest.mark.parametrize(("exact_nodes", "error"), [(1000, 1e-5), (0, 0.02)])
def test_both_solvers_equal_a_dense_svd(monkeypatch, exact_nodes, error):
    monkeypatch.setattr(spectral, "_EXACT_NODES", exact_nodes)
    graph = switching_graph()
    weights = np.log1p([graph.adjacency(i).toarray() for i in range(6)])
    scale = (weights.sum(axis=2) + weights.sum(axis=2).mean(axis=1)[:, None]) ** -0.5
    stacked = (weights * scale[:, :, None] * scale[:, None, :]).reshape(-1, 120)
    left, values, _ = np.linalg.svd(stacked, full_matrices=False)
    expected = left[:, :3] * values[:3] * (values[:3] ** 2 - 0.8 * values[3] ** 2) ** 0.35
    found = dv.embed(graph, "spectral", dim=3).to_array()
    assert_allclose(cosines(found), cosines(expected[None]), atol=error)


@pytest.mark.parametrize("model", ["spectral", "auto"])
def test_an_unchanged_graph_gives_unchanged_vectors_of_the_length_asked(model):
    links = [(0, 1), (1, 2), (2, 0), (2, 3)]
    array = dv.embed(graph_of(links, links, links), model, dim=16).to_array()
    assert array.shape == (3, 4, 16)
    assert_allclose(array, array[[0, 0, 0]], atol=1e-6)


def test_components_outside_the_leading_directions_stay_together_and_apart():
    clique = [(i, j) for i in range(20) for j in range(i)]
    pairs = [(20, 21), (22, 23)]
    ring = [(i, j) for i in range(24, 60) for j in range(24, i)]
    array = dv.embed(graph_of(clique + pairs + ring), "spectral", dim=2).to_array()
    similar = cosines(array)
    assert_allclose([similar[20, 21], similar[22, 23]], 1, atol=1e-6)
    assert similar[20, 22] < 0.999


def test_auto_calms_noise_but_keeps_a_switch_sharp_and_says_what_it_chose():
    graph = switching_graph()
    plain, calm = dv.embed(graph, "spectral"), dv.embed(graph)
    before, after = (np.linalg.norm(np.diff(e.to_array(), axis=0), axis=2) for e in (plain, calm))
    assert after[:, 6:].mean() < 0.02 * before[:, 6:].mean()
    assert after[2, :6].mean() > 0.8 * before[2, :6].mean()
    assert 'chose "steady"' in repr(calm)
    assert calm.dim >= 16


@pytest.mark.parametrize("every", ["1MS", "2MS", "QS"])
def test_auto_does_not_smooth_a_merger_away_however_short_the_history(every):
    graph = dv.datasets.load("demo", every=every)
    last, groups = dv.embed(graph).to_array()[-1], graph.node_data["group"].to_numpy()
    merged = np.isin(groups, ["River", "Coast"]) & ~np.isnan(last[:, 0])
    nearest = np.argsort(-last[merged] @ last[merged].T)[:, 1:11]
    # Fully mixed, half of a node's neighbours would come from the other group.
    assert (groups[merged][nearest] != groups[merged][:, None]).mean() > 0.3


def test_a_large_graph_of_low_rank_embeds_cleanly():
    edges = pd.DataFrame([(i % 3, 3 + i, 0) for i in range(1500)])
    graph = dv.read(edges, columns=["source", "target", "time"])
    vectors = dv.embed(graph, "spectral").to_array()[0, 3:]
    same_hub = np.arange(1500)[:, None] % 3 == np.arange(1500) % 3
    np.testing.assert_allclose(vectors @ vectors.T, same_hub, atol=1e-3)

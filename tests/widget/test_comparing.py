"""Two pictures of one network, side by side."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from staging import staged

import dygetviz_widget as dv


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("dims", [2, 3])
def test_the_second_picture_is_turned_to_match_whatever_its_node_order(dims, mirror):
    paths = staged(dims)
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(dims, dims)))[0]
    turn[:, 0] *= mirror
    anchors = pd.DataFrame(paths.anchors.to_numpy() @ turn, *paths.anchors.axes)
    turned = replace(paths, _values=paths._values @ turn, anchors=anchors)
    backwards = dv.Embeddings.from_array(
        turned.to_array()[:, :0:-1], nodes=paths.nodes[:0:-1], times=paths.times
    )
    rows = {name: getattr(backwards, name) for name in ("nodes", "_members", "_offsets", "_values")}
    first, second = (
        view.result for view in dv.explore(paths, replace(turned, **rows))._stage.views
    )
    assert first is paths
    assert_allclose(second.to_array(), paths.to_array()[:, :0:-1], atol=1e-5)
    assert_allclose(second.anchors, paths.anchors, atol=1e-5)


def test_pictures_that_cannot_be_matched_are_left_alone():
    flat, deep = staged(2), staged(3)
    assert dv.explore(flat, deep)._stage.views[1].result is deep


@pytest.mark.parametrize("n", [3, 10])
def test_the_agreement_colour_is_the_metric(n):
    paths = staged()
    other = dv.project(dv.embed(paths.embeddings.graph))
    explorer = dv.explore(paths, other, color="agreement")
    explorer.n = n
    wanted = dv.metrics.agreement(paths, other, n)
    assert wanted.stack().std() > 0.05
    assert_allclose(explorer._look().color.values, wanted.to_numpy().T, atol=1e-6)


def test_agreement_needs_two_embeddings():
    paths = staged()
    for things in ([paths], [paths, dv.project(paths.embeddings)]):
        with pytest.raises(dv.InputError, match="color"):
            dv.explore(*things, color="agreement")


def test_a_brush_keeps_to_its_own_side():
    rng = np.random.default_rng(0)
    ends = {end: [f"{end[0]}{i}" for i in rng.integers(20, size=300)] for end in ("user", "page")}
    edges = pd.DataFrame(ends | {"time": rng.integers(2, size=300)})
    graph = dv.read(edges, source="user", target="page", bipartite=True)
    embeddings = dv.embed(graph, "spectral", dim=12)
    for own_side, sides in ((True, {"u"}), (False, {"u", "p"})):
        explorer = dv.explore(embeddings, own_side=own_side, n=25)
        explorer.selection = "u0"
        nearest = explorer._stage.scores.brushed.neighbors
        assert set(graph.nodes[nearest[nearest >= 0]].str[0]) == sides
        wanted = dv.metrics.rbo(embeddings, own_side=own_side).loc["u0"]
        assert_allclose(explorer.selection_metrics["rbo"], wanted)
    with pytest.raises(dv.InputError, match="bipartite=True"):
        dv.explore(staged(), own_side=True)

"""Agreement between embeddings, and neighbours kept to one side of a two-mode graph."""

import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dygetviz_widget as dv


def nearest(vectors, node, among, n):
    """By brute force. `vectors` is a DataFrame by node."""
    unit = vectors.loc[among].div(np.linalg.norm(vectors.loc[among], axis=1), axis=0)
    return set((unit @ unit.loc[node]).drop(node).nlargest(n).index)


def jaccard(a, b):
    return len(a & b) / len(a | b)


def at(embeddings, time):
    return embeddings.to_frame().query("time == @time").set_index("node").drop(columns="time")


def test_agreement_matches_nodes_and_times_by_label():
    rng = np.random.default_rng(0)
    first, second = rng.normal(size=(3, 20, 3)), rng.normal(size=(3, 18, 4))
    first[1, 7] = second[0, 2] = np.nan
    a = dv.Embeddings.from_array(first, times=[1, 2, 3])
    b = dv.Embeddings.from_array(second, times=[3, 2, 9], nodes=rng.permutation(18) + 5)
    scores = dv.metrics.agreement(a, b, 4)
    assert (list(scores.index), list(scores.columns)) == (list(range(5, 20)), [2, 3])
    for time, column in scores.items():
        sides = at(a, time), at(b, time)
        both = sides[0].index.intersection(sides[1].index)
        expected = {node: jaccard(*(nearest(s, node, both, 4) for s in sides)) for node in both}
        assert_allclose(column, pd.Series(expected).reindex(scores.index))
    assert dv.metrics.agreement(a, b, 4, [9, 6]).equals(scores.loc[[9, 6]])


def test_an_embedding_agrees_with_itself_turned_and_reordered():
    array = np.random.default_rng(0).normal(size=(2, 30, 5))
    array[:, 10:20] = array[:, :1]
    a = dv.Embeddings.from_array(array)
    b = dv.Embeddings.from_array(oracles.rotated(array)[:, ::-1], nodes=range(30)[::-1])
    assert (dv.metrics.agreement(dv.project(a), b, 3) == 1).all(axis=None)


@pytest.mark.parametrize(
    ("labels", "kind"), [({"nodes": [*"abc"]}, "node"), ({"times": [7]}, "snapshot")]
)
def test_embeddings_with_nothing_in_common_are_refused(labels, kind):
    a, b = (dv.Embeddings.from_array(np.eye(3)[None], **own) for own in ({}, labels))
    with pytest.raises(dv.InputError, match=f"no {kind} in common"):
        dv.metrics.agreement(a, b)


@pytest.fixture(scope="module")
def edits():
    """Users edit the pages of their own topic, of which there are three."""
    rng = np.random.default_rng(0)
    user, time = rng.integers(90, size=1800), rng.integers(3, size=1800)
    page = np.where(
        rng.random(1800) < 0.9,
        user % 3 + 3 * rng.integers(15, size=1800),
        rng.integers(45, size=1800),
    )
    names = {"source": [f"u{i}" for i in user], "target": [f"p{i}" for i in page], "time": time}
    return dv.read(pd.DataFrame(names), bipartite=True, directed=True)


def test_each_side_is_placed_by_the_other(edits):
    topics = [int(node[1:]) % 3 for node in edits.nodes]
    assert dv.project(dv.embed(edits)).quality(topics)["purity"] > 0.95


def test_neighbours_keep_to_their_own_side(edits):
    array = np.random.default_rng(0).normal(size=(3, len(edits.nodes), 4))
    e = dv.Embeddings.from_array(array, nodes=edits.nodes, times=edits.times)
    with pytest.raises(dv.InputError, match="bipartite=True"):
        dv.metrics.jaccard(e, own_side=True)
    e = type(e)(**{**vars(e), "graph": edits})
    scores, sides = dv.metrics.jaccard(e, 5, own_side=True), (at(e, 0), at(e, 1))
    for node in edits.nodes[::7]:
        own = edits.nodes[edits.nodes.str[0] == node[0]]
        assert scores.loc[node, 1] == jaccard(*(nearest(side, node, own, 5) for side in sides))
    users = edits.nodes.str[0] == "u"
    alone = dv.Embeddings.from_array(array[:, users], nodes=edits.nodes[users])
    assert_allclose(dv.metrics.rbo(e, own_side=True)[users], dv.metrics.rbo(alone))


def test_sides_outlive_added_snapshots(edits):
    embeddings = dv.embed(edits)
    latest = at(embeddings, 2)
    latest.loc["newcomer"] = latest.iloc[0]
    scores = dv.metrics.jaccard(dv.project(embeddings).add(latest), own_side=True)
    assert (scores[3].dropna() == 1).all()
    assert scores[3].notna().sum() == len(latest) - 1

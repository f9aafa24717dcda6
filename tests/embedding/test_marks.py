"""Direction, sign and two modes in the neural models."""

import itertools

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.special import expit
from sklearn.neighbors import NearestNeighbors

import dygetviz_widget as dv
from dygetviz_widget.embedding.neural.losses import Objective
from dygetviz_widget.embedding.neural.problem import prepare
from dygetviz_widget.embedding.neural.scoring import contrasted_pairs
from dygetviz_widget.embedding.neural.split import MASKED, TEST, TRAIN

MODELS = ["gconv_gru", "gc_lstm", "evolve_gcn", "dysat"]

pytestmark = pytest.mark.filterwarnings("ignore:the weight is negative")


def planted(mark, groups=2, nodes=90, snapshots=4):
    """Random partners. Only direction or sign tells a node's group: its id modulo `groups`."""
    rng = np.random.default_rng(0)
    source = np.tile(np.arange(nodes).repeat(10), snapshots)
    target = (source + rng.integers(1, nodes, len(source))) % nodes
    noise, weight = rng.random(len(source)) < 0.1, 1
    if mark == "sign":
        weight = np.where((source % groups == target % groups) ^ noise, 1, -1)
    else:
        wrong_way = source % 2 > target % 2 if groups == 2 else (source - target) % groups == 1
        source, target = np.where(wrong_way ^ noise, [target, source], [source, target])
    time = np.arange(snapshots).repeat(10 * nodes)
    return pd.DataFrame({"source": source, "target": target, "time": time, "weight": weight})


def purity(embeddings, labels):
    labels = np.asarray(labels)
    found = [NearestNeighbors().fit(v).kneighbors()[1] for v in embeddings.to_array()]
    return np.mean(labels[found] == labels[:, None])


def unit_vectors(count, dim):
    vectors = np.random.default_rng(1).normal(size=(count, dim))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def link_loss(objective, frame, vectors):
    rng = np.random.default_rng(0)
    return objective(frame, torch.tensor(vectors).float(), {"link": TRAIN}, rng)["link"][0].item()


@pytest.mark.parametrize(
    ("model", "mark", "groups"),
    [*itertools.product(MODELS, ["flow", "sign"], [2]), ("gconv_gru", "flow", 3)],
)
def test_groups_that_differ_only_in_direction_or_sign_are_told_apart(model, mark, groups):
    graph = dv.read(planted(mark, groups), directed=mark == "flow")
    result = dv.embed(graph, model, epochs=12, progress=False)
    assert purity(result, graph.nodes % groups) > 0.95
    assert "plain_ties=True" in repr(result)


def test_opponents_lie_apart_and_only_allies_count_as_links():
    graph = dv.read(planted("sign"))
    result = dv.embed(graph, "gconv_gru", epochs=12, holdout=0.2, progress=False)
    vectors, group = result.to_array()[-1], graph.nodes % 2
    assert vectors[group == 0].mean(axis=0) @ vectors[group == 1].mean(axis=0) < -0.3
    assert result.scores["link_auc"] > 0.62


def test_plain_ties_give_the_undirected_unsigned_reading():
    table = planted("sign", nodes=30, snapshots=2)
    options = {"model": "gconv_gru", "epochs": 2, "progress": False}
    plain = dv.embed(dv.read(table, directed=True), plain_ties=True, **options)
    wanted = dv.embed(dv.read(table.assign(weight=1), directed=False), **options)
    np.testing.assert_array_equal(plain.to_array(), wanted.to_array())
    assert "plain_ties=True" not in repr(plain)


def test_the_loss_of_a_directed_signed_graph_is_the_stated_sum():
    rng = np.random.default_rng(0)
    source, target = rng.integers(7, size=(2, 60))
    weight = rng.choice([-2.0, 1.0, 3.0], 60)
    table = pd.DataFrame({"source": source, "target": target, "time": 0, "weight": weight})
    graph = dv.read(table.query("source != target"), directed=True)
    sent, positive = np.zeros((2, 7, 7))
    for u, v, w in graph.events[["source", "target", "weight"]].itertuples(index=False):
        u, v = graph.nodes.get_indexer([u, v])
        sent[u, v] += abs(w)
        positive[[u, v], [v, u]] += max(w, 0)
    total = sent + sent.T
    damped = np.log1p(total / np.median(total[total > 0]))
    forward, friendly = sent / total.clip(1e-9), positive / total.clip(1e-9)

    vectors = unit_vectors(7, 4)
    pulls = damped * friendly
    odds = (pulls.sum(0) + 0.1 * pulls.sum(0).mean()) * np.exp(5 * vectors @ vectors.T)
    partner = -np.log(odds / (odds.sum(1) - odds.diagonal())[:, None])
    planes = vectors[:, :2] + 1j * vectors[:, 2:]
    runs, allied = expit(3 * (planes.conj() @ planes.T).imag), expit(3 * vectors @ vectors.T)
    direction = -forward * np.log(runs) - (1 - forward) * np.log(1 - runs)
    sign = -friendly * np.log(allied) - (1 - friendly) * np.log(1 - allied)
    wanted = (pulls * partner + damped * (direction + sign)).sum() / damped.sum()

    frame = prepare(graph, 0, False, holdout=0).frames[0]
    assert link_loss(Objective(4, {}, True), frame, vectors) == pytest.approx(wanted, rel=1e-5)


def test_hidden_directions_and_signs_have_no_effect_on_training():
    table = planted("sign", nodes=60, snapshots=2)
    graph = dv.read(table, directed=True)
    frame = prepare(graph, 0, False).frames[1]
    pairs = graph.nodes.to_numpy()[frame.members[frame.examples["link"].having(TEST).ends]]
    hidden = set(map(frozenset, pairs.T))
    ends = table[["source", "target"]].to_numpy()
    tested = (table["time"] == 1) & np.array([frozenset(pair) in hidden for pair in ends])
    assert tested.sum() > 20
    turned = table.copy()
    turned.loc[tested, ["source", "target"]] = ends[tested, ::-1]
    turned.loc[tested, "weight"] *= -1
    first, second = (
        dv.embed(dv.read(events, directed=True), epochs=2, progress=False)
        for events in (table, turned)
    )
    pd.testing.assert_frame_equal(first.history, second.history)
    assert not np.allclose(first.to_array()[1], second.to_array()[1], atol=1e-2)


def test_a_masked_link_takes_its_direction_and_sign_out_of_the_64_inputs():
    table = planted("flow").assign(weight=planted("sign")["weight"])
    problem = prepare(dv.read(table, directed=True), 0, True)
    masked = problem.inputs.masked(problem.frames[0], 0.5, np.random.default_rng(0))
    assert (masked.examples["link"].roles == MASKED).any()
    afresh = problem.inputs.of(problem.inputs.summarised(masked, None))
    np.testing.assert_allclose(problem.inputs.of(masked), afresh, atol=1e-4)
    assert afresh.shape == (90, 64)


def test_nodes_with_the_same_partners_get_nearly_the_same_signature():
    rows = [(a, b, a % 2) for a in range(90) for b in range(90, 180) if a % 3 == b % 3]
    graph = dv.read(pd.DataFrame(rows, columns=["source", "target", "time"]), every=1)
    (found,) = prepare(graph, 0, False, holdout=0).inputs.signatures.blocks.values()
    nodes = graph.nodes.to_numpy()
    kinds = nodes % 3 + 3 * (nodes // 90)
    distances = np.linalg.norm(found[:, None] - found, axis=2)
    assert distances[kinds[:, None] == kinds].max() < 0.15
    assert distances[kinds[:, None] != kinds].min() > 1


def test_signature_columns_go_only_to_directions_that_exceed_noise():
    def flow_columns(table):
        problem = prepare(dv.read(table, directed=True), 0, False)
        return problem.inputs.signatures.blocks["flow"].shape[1]

    # One column is constant, and a flow from one group to another has rank 2.
    assert flow_columns(planted("flow")) == 3
    assert flow_columns(planted("sign").assign(weight=1)) == 1


def purchases(users, items, snapshots=1):
    """Users buy mostly the items whose number equals theirs modulo 3."""
    rng = np.random.default_rng(0)
    user = np.tile(np.arange(users).repeat(4), snapshots)
    kind = np.where(rng.random(len(user)) < 0.85, user, rng.integers(3, size=len(user))) % 3
    item = 3000 + 3 * rng.integers(items // 3, size=len(user)) + kind
    time = np.arange(snapshots).repeat(4 * users)
    table = pd.DataFrame({"source": user, "target": item, "time": time})
    return dv.read(table, bipartite=True, directed=True)


@pytest.mark.parametrize(("users", "slack"), [(12, 1e-5), (600, 0.03)], ids=["all", "sampled"])
def test_in_two_modes_a_partner_is_picked_from_the_other_side(users, slack):
    graph = purchases(users, 90)
    frame = prepare(graph, 0, False, holdout=0).frames[0]
    is_item = graph.nodes >= 3000
    # Each side has its own region, so rivals from the wrong side would be strong ones.
    vectors = unit_vectors(len(is_item), 4) + 2 * np.eye(4)[is_item.astype(int)]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    weights = frame.matrix().toarray()
    odds = (weights.sum(0) + 0.1 * weights.sum(0).mean()) * np.exp(5 * vectors @ vectors.T)
    chances = odds / (odds * (is_item[:, None] != is_item)).sum(axis=1, keepdims=True)
    wanted = -(weights * np.log(chances)).sum() / weights.sum()
    objective = Objective(4, {}, True, graph._sides.codes)
    assert link_loss(objective, frame, vectors) == pytest.approx(wanted, rel=slack)


def test_in_two_modes_links_are_contrasted_with_pairs_that_cross_too():
    graph = purchases(200, 90)
    frame = prepare(graph, 0, False).frames[0]
    ends, linked = contrasted_pairs(frame, np.random.default_rng(0), graph._sides.codes)
    assert (~linked).sum() > 20
    assert ((graph.nodes.to_numpy()[frame.members[ends]] >= 3000).sum(axis=0) == 1).all()


def test_in_two_modes_users_lie_with_the_items_that_they_buy():
    graph = purchases(90, 30, snapshots=4)
    vectors = dv.embed(graph, "gconv_gru", epochs=12, progress=False).to_array()[-1]
    ids = graph.nodes.to_numpy()
    users, items = ids < 3000, ids >= 3000
    closest = np.nanargmax(vectors[users] @ vectors[items].T, axis=1)
    assert np.mean(ids[items][closest] % 3 == ids[users] % 3) > 0.95

import re

import numpy as np
import pandas as pd
import pytest
from sparse_networks import found_in, homes, mail

import dygetviz_widget as dv

COLUMNS = ["kind", "node", "time", "until", "other", "size", "q", "summary"]
COLUMNS += ["form", "earliest", "latest", "members", "amount"]


@pytest.fixture(scope="module")
def events():
    groups, activity = homes(12, 120), np.ones((12, 120))
    groups[6:, 0], groups[4:8, 1], activity[7:, 2] = 1, 2, 0
    events = mail(groups, rate=6, activity=activity)
    return events.assign(weight=np.random.default_rng(0).choice([-2.5, 1, 4], len(events)))


def test_partners_are_the_sums_of_the_users_own_weights(events):
    found = found_in(events)
    assert found.to_frame().query("node == 1")[["time", "until"]].to_numpy().tolist() == [[4, 8]]
    # At its visit the later side ends with the visit; elsewhere it runs to the end.
    for node, time, stop in ((0, 6, 12), (1, 4, 8), (1, 5, 12), (50, 0, 12)):
        own = events[events[["source", "target"]].eq(node).any(axis=1) & (events["time"] < stop)]
        partner, late = own["source"] + own["target"] - node, own["time"] >= time
        expected = pd.DataFrame({"before": own["weight"] * ~late, "after": own["weight"] * late})
        table = found.partners(node, time).set_index("partner")
        assert table.abs().sum(axis=1).is_monotonic_decreasing
        assert table.to_dict() == expected.groupby(partner).sum().to_dict()


LABELS = {
    "tuples": lambda e: e.assign(**e[["source", "target"]].map(lambda node: (node, "a"))),
    "zoned dates": lambda e: e.assign(time=pd.to_datetime(e["time"], unit="D", utc=True)),
    "named times": lambda e: e.assign(time=pd.Categorical.from_codes(e["time"], [*"qwertyuiopas"])),
}


@pytest.mark.parametrize("labels", LABELS)
def test_findings_keep_the_graphs_labels_and_survive_saving(events, labels, tmp_path):
    found = found_in(LABELS[labels](events), every=None)
    found.save(tmp_path / "found")
    loaded = dv.load(tmp_path / "found")
    table = loaded.to_frame()
    pd.testing.assert_frame_equal(table, found.to_frame())
    pd.testing.assert_series_equal(loaded.scores, found.scores)
    assert (table.columns.tolist(), len(table)) == (COLUMNS, 3)
    assert all(len(loaded.partners(row.node, row.time)) for row in table.itertuples())


def test_vectors_with_a_graph_serve_as_the_graph(events):
    graph = dv.read(events, every=1)
    embeddings = dv.embed(graph, "spectral", dim=4)
    for thing in (embeddings, dv.project(embeddings, "pca", align="paper")):
        assert dv.changes(thing).to_frame().equals(dv.changes(graph).to_frame())


def test_fdr_sets_the_threshold():
    groups = homes()
    groups[10:, 8:40] = (groups[10:, 8:40] + 1) % 4
    graph = dv.read(mail(groups, rate=1), every=1)
    tables = {fdr: dv.changes(graph, fdr=fdr).to_frame() for fdr in (0.002, 0.05, 0.4)}
    assert all((table["q"] <= fdr).all() for fdr, table in tables.items())
    assert 0 < len(tables[0.002]) < len(tables[0.05]) < len(tables[0.4])
    shared = tables[0.002].merge(tables[0.4], on=["kind", "node", "time"], how="left")
    assert shared["q_x"].tolist() == shared["q_y"].tolist()


def test_another_seed_keeps_the_clear_findings_and_their_intervals(events):
    graph = dv.read(events, every=1)
    one, other = (dv.changes(graph, seed=seed).to_frame() for seed in (0, 1))
    columns = ["kind", "node", "time", "earliest", "latest"]
    assert len(one.query("q < 0.001").merge(other, on=columns)) == (one["q"] < 0.001).sum() > 1
    assert not one["q"].equals(other["q"])


def test_the_model_is_saved_and_serves_only_the_same_settings(events, tmp_path):
    dv.embed(dv.read(events, every=1)).save(tmp_path / "vectors")
    embeddings = dv.load(tmp_path / "vectors")
    found = dv.changes(embeddings)
    assert found._model is embeddings._model
    assert found.to_frame().equals(dv.changes(embeddings.graph).to_frame())
    for options in ({"seed": 1}, {"plain_ties": True}, {"fdr": 0.3}):
        assert dv.changes(embeddings, **options)._model is not embeddings._model


def test_amount_counts_the_ties_in_the_periods_compared(events):
    own = events[events[["source", "target"]].eq(0).any(axis=1)]
    ties = set(zip(own["source"] + own["target"], own["time"], strict=True))
    assert found_in(events).to_frame().query("node == 0")["amount"].tolist() == [len(ties)]


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda graph: dv.changes(graph, fdr=0), "fdr"),
        (lambda graph: dv.changes(graph, fdr="5%"), "fdr"),
        (lambda graph: dv.changes(graph.events), "dv.read"),
        (
            lambda _: dv.changes(dv.Embeddings.from_array(np.ones((2, 3, 4)))).partners(0, 1),
            "graph",
        ),
        (lambda graph: dv.changes(graph).partners("nobody", 3), "nobody"),
        (lambda graph: dv.changes(graph).partners(0, 99), "99"),
        (lambda graph: dv.changes(graph).partners([0, 1], 3), "one node"),
    ],
)
def test_bad_input_names_its_cause(events, call, says):
    with pytest.raises(dv.InputError, match=says):
        call(dv.read(events, every=1))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ([(0, 1, 0)], "With 1 snapshot"),
        ([(0, 0, 0), (1, 1, 1)], "no ties"),
        ([(i, i + 1, i) for i in range(9)], "too sparse for 10 of 10 nodes"),
        ([(0, i, i % 7) for i in range(1, 80)], "too sparse for 80 of 80 nodes"),
        ([(i, j, t) for i in range(9) for j in range(i) for t in range(5)], "the same ties"),
    ],
)
def test_data_that_can_show_nothing_says_so(rows, says):
    found = found_in(pd.DataFrame(rows, columns=["source", "target", "time"]))
    assert found.to_frame().columns.tolist() == COLUMNS
    assert np.isfinite(found.scores).all()
    assert "No change stands out from chance" in repr(found)
    assert says in repr(found)


@pytest.mark.parametrize("dated", [False, True])
def test_the_suggested_width_shows_the_change(events, dated):
    if dated:
        events = events.assign(time=pd.to_datetime(events["time"], unit="D"))
    note = repr(found_in(events, every=None, snapshots=1))
    width = re.search(r"every='?([\w.]+)", note)[1]
    assert 0 in found_in(events, every=width if dated else float(width)).to_frame()["node"].tolist()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.filterwarnings("ignore:Row")
@pytest.mark.parametrize("seed", range(12))
def test_any_graph_gives_well_formed_findings_and_vectors(seed):
    rng = np.random.default_rng(seed)
    nodes, snapshots, count = (int(rng.choice(x)) for x in ([3, 12, 70], [2, 5, 33], [9, 2000]))
    time = rng.integers(snapshots, size=count)
    source, target = (rng.zipf(1.5, (2, count)) + time * rng.integers(2)) % nodes
    weight = rng.lognormal(0, rng.choice([0, 20]), count)
    table = pd.DataFrame({"source": source, "target": target, "time": time, "weight": weight})
    found = dv.changes(dv.read(table, every=1), fdr=0.9)
    for finding in found._findings:
        assert 0 <= finding.start < finding.time < finding.stop <= len(found.graph.times)
        assert 0 <= finding.q <= 0.9
        assert finding.size > 0
        assert finding.earliest <= finding.time <= finding.latest
    assert np.isfinite(dv.embed(found.graph)._values).all()

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from histories import block_states, history
from matplotlib.figure import Figure

import dygetviz_widget as dv
from dygetviz_widget.widget import pixel_payload


@pytest.fixture(scope="module")
def graph():
    return block_states(24, 40, blocks=[1, 4], inside=0.3)[0]


def opened(*things, **options):
    explorer = dv.explore(*things, progress=False, **options)
    view = explorer._stage.views[0]
    return explorer, view, view.payload(explorer._stage.scene)


def names(explorer):
    return [view.name for view in explorer._stage.views]


def stored(payload, eps_time, separate):
    found = {(c["epsTime"], c["separate"]): c["labels"] for c in payload["clusterings"]}
    return found[eps_time, separate].tolist()


def test_each_view_is_computed_by_name_and_has_a_still(graph):
    wanted = ["motifs", "graphlets", "dg2pix"]
    explorer, *_ = opened(graph, views=wanted)
    assert names(explorer) == wanted
    for view in explorer._stage.views:
        axes = Figure().subplots()
        view.still(explorer._stage.scene, axes, explorer._look())
        assert axes.images[0].get_array().std() > 0


def test_stored_and_asked_clusterings_are_those_of_the_result(graph):
    census = dv.motifs(graph, 10, progress=False)
    explorer, view, payload = opened(census)
    assert names(explorer) == ["motifs", "network"]
    assert stored(payload, 10, False) == census.clusters().tolist()
    assert payload["metrics"][1]["values"].tolist() == graph.edges().groupby("time").size().tolist()
    asked = view.answer({"epsTime": 0, "minSize": 3, "separate": False}, explorer._stage.scene)
    assert asked["labels"].tolist() == census.clusters(eps_time=None, min_cluster_size=3).tolist()

    states = dv.dg2pix(graph, "fgsd", progress=False)
    explorer, view, payload = opened(states, views="dg2pix")
    assert states.clusters().max() == 1
    assert stored(payload, 0, True)[:24] == states.clusters().tolist()
    question = {"epsTime": 0, "minSize": 5, "separate": True, "columns": list(range(23, -1, -1))}
    backwards = view.answer(question, explorer._stage.scene)["labels"]
    assert len(set(zip(backwards[::-1], states.clusters(), strict=True))) == 2


def test_long_histories_store_only_the_clusterings_that_are_quick(monkeypatch):
    monkeypatch.setattr(pixel_payload, "_MOST_COMPARED", 20)
    found = pixel_payload.stored_clusterings([np.eye(21)], (0, 10))
    assert {one["epsTime"] for one in found} == {10}


def test_graphlet_tables_open_side_by_side_also_when_cut_down(graph):
    first, second = dv.graphlets(graph, 0), dv.graphlets(graph, 5)
    part = first.nlargest(6, 3)[[3, 0]]
    explorer, view, payload = opened(part, second)
    assert names(explorer) == ["graphlets", "graphlets", "network"]
    assert payload["rows"] == ["3", "0"]
    assert graph.nodes.take(payload["nodes"]).equals(part.index)
    assert payload["metrics"][0]["values"].tolist() == part[0].tolist()
    later = view.answer({"snapshot": 5}, explorer._stage.scene)
    np.testing.assert_array_equal(later["values"], second[[3, 0]])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda table, other: pd.concat([table, other]), "lost its graph"),
        (lambda table, other: table.T, "nodes as rows"),
        (lambda table, other: table.describe(), "nodes as rows"),
        (lambda table, other: table.assign(name="x"), "nodes as rows"),
        (lambda table, other: table - 5, "negative"),
    ],
)
def test_a_table_that_is_no_longer_graphlets_is_not_read_as_edges(graph, change, message):
    with pytest.raises(dv.InputError, match=message):
        dv.explore(change(dv.graphlets(graph, 0), dv.graphlets(graph, 1)))


def test_empty_snapshots():
    graph = history([[(0, 0)], [], nx.path_graph(3)])
    explorer, *_ = opened(graph, views=["graphlets", "motifs", "dg2pix"])
    assert (
        explorer._stage.views[0].answer({"snapshot": 1}, explorer._stage.scene)["nodes"].size == 0
    )


def test_a_motif_that_no_null_has_is_drawn_as_over_represented():
    edges = nx.disjoint_union(nx.complete_graph(4), nx.path_graph(200)).edges
    graph = dv.read(pd.DataFrame(list(edges), columns=["source", "target"]).assign(time=0))
    for nulls in (20, 0):
        census = dv.motifs(graph, nulls, progress=False)
        drawn = pd.Series(opened(census, views="motifs")[2]["values"][0], census.z.columns)
        assert (census.counts["4-clique"].item(), census.z["4-clique"].item()) == (1, 0)
        assert drawn["4-clique"] >= 0.4 if nulls else drawn["4-clique"] == 0
        assert drawn["3-path"] == pytest.approx(census.profile["3-path"].item())
        assert drawn["diamond"] == 0

"""What the explorer chooses when it is given no options: names, colours, sizes and the time."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from staging import staged
from stories import office
from teams import TIMES, teams

import dygetviz_widget as dv
from dygetviz_widget.figures import channels, communities
from dygetviz_widget.widget.ties import ties_of
from dygetviz_widget.widget.views.trajectories import TrajectoryView


def quickly(*things, **options):
    return dv.explore(*things, **{"method": "pca", "progress": False} | options)


def table(pairs, **columns):
    return pd.DataFrame(list(pairs), columns=["source", "target"]).assign(**{"time": 1} | columns)


@pytest.mark.parametrize("label", [None, "Label"])
def test_names_come_from_a_changing_attribute_too_and_namesakes_are_told_apart(label):
    names = pd.DataFrame({"node": range(8), "Label": [*"abcdef", "Ann", "Ann"]})
    history = pd.concat([names[:5].assign(time=1), names[3:].assign(time=2)])
    edges = pd.concat(table(nx.cycle_graph(8).edges, time=time) for time in (1, 2))
    graph = dv.read(edges, nodes=history)
    assert quickly(graph, label=label)._scene["names"] == [*"abcdef", "Ann (6)", "Ann (7)"]


@pytest.mark.parametrize("few_nodes", [6000, 0], ids=["networkx", "compiled"])
def test_with_no_groups_the_colours_are_communities_named_after_their_leaders(
    few_nodes, monkeypatch
):
    monkeypatch.setattr(communities, "_FEW_NODES", few_nodes)
    monkeypatch.setattr(communities, "_FEW_PAIRS", 0)
    explorer = quickly(office())
    colors, edges = explorer._look().color, office().edges()
    assert (explorer.color, colors.note) == ("community", "Computed communities")
    codes = pd.Series(colors.values, office().nodes)
    assert codes.loc[3:119].groupby(np.arange(3, 120) % 6).nunique().tolist() == [1] * 6
    busy = edges.melt("weight", ["source", "target"]).groupby("value")["weight"].sum()
    for code, name in enumerate(colors.categories):
        assert name == "Person {} & Person {}".format(*busy[codes == code].nlargest(2).index)
    assert len(colors.categories) == 6


def test_random_ties_get_no_communities_unless_they_are_asked_for():
    edges = pd.concat(table(nx.gnm_random_graph(200, 800, t).edges, time=t) for t in range(4))
    explorer = quickly(edges)
    assert explorer.color is None
    assert "no communities that are clearer than by chance" in explorer._scene["about"][0]
    assert quickly(edges, color="community").color == "community"


def test_on_fixed_ties_the_size_is_the_value_that_changes():
    cases = pd.DataFrame({"node": [0, 1, 2] * 2, "time": [1] * 3 + [2] * 3, "cases": np.r_[:6] / 4})
    graph = dv.read(table([(0, 1), (1, 2)]).drop(columns="time"), nodes=cases)
    assert quickly(graph).size == "cases"


def test_size_is_activity_unless_only_the_weights_differ(monkeypatch):
    star = table([(0, 1), (1, 0), (0, 2), (0, 3), (3, 3)], weight=[1, 2, 4, 8, 16])
    explorer = quickly(star)
    assert (explorer.size, explorer._look().size.values.tolist()) == ("activity", [[4, 2, 1, 1]])
    explorer.size = "weighted degree"
    assert explorer._look().size.values.tolist() == [[15, 3, 4, 8]]
    trade = table(nx.complete_graph(4).edges, weight=[99, 1, 1, 1, 1, 1])
    assert quickly(trade).size == "weighted degree"
    assert quickly(star, size=False).size is None
    monkeypatch.setattr(channels, "_MOST_CELLS", 0)
    whole = quickly(pd.concat([star, star.assign(time=2)]))._look().size
    assert (whole.values.tolist(), whole.note) == ([8, 4, 2, 2], "events in all snapshots")


@pytest.mark.parametrize("views", ["trajectories", "network"])
def test_it_opens_on_the_first_well_filled_snapshot(views):
    sizes = {1979: 2, 1998: 6, 1999: 25, 2000: 30}
    edges = pd.concat(table(nx.path_graph(size).edges, time=t) for t, size in sizes.items())
    assert dv.explore(edges, views=views, progress=False).time == 2


@pytest.mark.parametrize(
    "options",
    [
        {"color": "typo"},
        {"size": "team"},
        {"color": {"nobody": 1}},
        {"label": "typo"},
        {"highlight": "nobody"},
        {"annotations": {"here": ["nobody"]}},
        {"method": "typo"},
        {"n": 0},
        {"p": 1},
        {"title": 3},
        {"tour": "soon"},
        {"tour": [(TIMES[0], "n00")]},
        {"tour": [(1900, "n00", "Then")]},
        {"tour": [(TIMES[0], "nobody", "Then")]},
        {"tour": [{"time": TIMES[0], "caption": None}]},
    ],
    ids=str,
)
def test_a_bad_option_fails_before_the_work(options, monkeypatch):
    graph = teams().embeddings.graph
    monkeypatch.setattr(TrajectoryView, "compute", None)
    with pytest.raises(dv.InputError, match=next(iter(options))):
        dv.explore(graph, **options)


def test_plots_side_by_side_are_named_by_what_differs():
    steady = teams()
    spectral = dv.project(dv.embed(steady.embeddings.graph, "spectral", dim=4), "pca")
    assert dv.explore(steady)._stage.titles == ["Trajectories"]
    assert dv.explore(steady, spectral)._stage.titles == [
        "Trajectories: steady",
        "Trajectories: spectral",
    ]
    assert dv.explore(steady, steady)._stage.titles[1] == "Trajectories: steady (2)"


def test_ties_are_the_graphs_own_and_the_lightest_go_first():
    paths = staged()
    graph = paths.embeddings.graph
    scene = dv.explore(dv.project(paths.embeddings, "pca", nodes=graph.nodes[::2]))._stage.scene
    chosen = np.arange(5)
    edges = graph.edges()
    edges = edges[edges[["source", "target"]].isin(scene.nodes[chosen].tolist()).any(axis=1)]

    def sent(most, first=()):
        ties = ties_of(scene, graph, chosen, most, first)
        names = np.array(scene.names + ties["undrawn"])[ties["pairs"]]
        times = graph.times.repeat(np.diff(ties["offsets"]))
        return set(zip(times, *names.T, ties["weights"], strict=True)), ties["partial"].tolist()

    everything = set(edges.itertuples(index=False, name=None))
    assert sent(len(edges)) == (everything, [])
    some, partial = sent(60, first=[0])
    assert len(some) == 60
    assert some < everything
    assert partial == [1, 2, 3, 4]
    assert len(edges.query("weight > 1")) / len(edges) < np.mean([tie[3] > 1 for tie in some])


def test_a_small_network_loads_nothing_heavy():
    code = """
import sys, dygetviz_widget as dv
events = dv.datasets.load("demo").events.iloc[::5, :3]
assert dv.explore(events, progress=False).color == "community"
print([name for name in ("torch", "umap", "numba", "sklearn") if name in sys.modules])"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"

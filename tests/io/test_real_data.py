import pandas as pd
import pytest

import dygetviz_widget as dv

pytestmark = pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")


def counts(graph):
    return len(graph.events), len(graph.nodes), len(graph.times)


@pytest.mark.parametrize(
    ("path", "options", "events", "nodes", "snapshots"),
    [
        ("sp_workplace_2015", {"every": 86400}, 78_249, 217, 10),
        ("sp_primary_school", {"every": 3600}, 125_773, 242, 20),
        ("enron", {}, 125_409, 184, 45),
        ("trade/agtpa_applications.csv.gz", {"weight": "trade"}, 99_981, 69, 21),
        ("bitcoin_otc/soc-sign-bitcoinotc.csv.gz", {"every": "1YS"}, 35_592, 5_881, 7),
        ("rugby/pro12_mentions.csv", {"every": "1MS"}, 3_151, 12, 14),
        ("asoiaf", {}, 3_909, 796, 5),
        ("asoiaf/*-edges.csv", {}, 3_909, 796, 5),
        ("football/results.csv.gz", {}, 49_520, 337, 31),
        ("starwars", {}, 563, 112, 7),
        ("konect_infectious/out.sociopatterns-infectious", {"every": 3600}, 17_298, 410, 8),
        ("jodie_wikipedia/wikipedia.csv.gz", {"every": 86400}, 157_474, 9_227, 31),
    ],
)
def test_reads_to_the_published_counts(data, path, options, events, nodes, snapshots):
    assert counts(dv.read(data / path, **options)) == (events, nodes, snapshots)


def test_workplace_with_its_departments(data):
    folder = data / "sp_workplace_2015"
    graph = dv.read(
        folder / "workplace_InVS15_tij.dat.gz",
        columns=["time", "source", "target"],
        every=86400,
        nodes=folder / "workplace_InVS15_metadata.txt",
    )
    assert counts(graph) == (78_249, 217, 10)
    assert graph.node_data["group"].nunique() == 12
    assert graph.node_data.loc[20, "group"] == "DCAR"
    assert "are not nodes: 15" in repr(graph)


def test_ants_come_in_natural_order_with_their_roles(data):
    graph = dv.read(data / "ants", progress=False)
    assert (len(graph.edges()), len(graph.nodes)) == (111_578, 113)
    assert list(graph.times) == list(range(41))
    assert graph.node_data.loc["Ant620", "group_period1"] == "N"
    assert pd.isna(graph.node_data.loc["Ant620", "group_period3"])
    assert graph.events["weight"].max() > 1


def test_chickenpox_has_fixed_edges_and_weekly_cases(data):
    folder = data / "chickenpox"
    cases = {"cases": folder / "hungary_chickenpox.csv"}
    graph = dv.read(folder / "hungary_county_edges.csv", nodes=cases)
    assert counts(graph) == counts(dv.read(folder)) == (102, 20, 522)
    assert graph.attribute("cases").loc["BUDAPEST", "2005-01-10"] == 157
    assert (graph.adjacency(0) != graph.adjacency(521)).nnz == 0
    assert len(dv.read(graph, every="1YS").times) == 10


def test_enron_warns_of_1979(data):
    with pytest.warns(dv.InputWarning, match=r"174 events: 1979.*period=\('1998-11-13', None\)"):
        graph = dv.read(data / "enron", every="1MS")
    assert graph.node_data.loc[0, "Name"] == "Albert Meyers"
    later = dv.read(graph, period=("1998-11-13", None))
    assert later.times[0] == pd.Timestamp("1998-11-01")
    assert later.edges()["weight"].sum() == 125_409 - 174


def test_gexf_with_spells(data):
    graph = dv.read(data / "gexf_ht2009/ht2009_15min.gexf.gz", every=3600)
    # The file has 5,016 spells, of which 600 belong to nodes.
    assert (len(graph.nodes), len(graph.events)) == (113, 5_016 - 600)
    assert len(graph.events[["source", "target"]].drop_duplicates()) == 2_163
    slots = (graph.events["end"] - graph.events["time"]) / 900
    totals = (graph.events["weight"] * slots).groupby(graph.events["label"]).sum()
    stated = graph.events.groupby("label")["tot_weight"].first()
    assert totals.to_numpy() == pytest.approx(stated.to_numpy())


def test_zipped_gexf_lists_one_node_twice(data):
    graph = dv.read(data / "gexf_photoviz/photoviz-dynamic.gexf.zip")
    assert (len(graph.nodes), len(graph.events), graph.directed) == (393, 623, True)
    assert "394 nodes under 393 ids" in repr(graph)


@pytest.mark.parametrize(
    ("name", "nodes", "events"), [("vandebunt", 32, 49), ("rugby", 12, 888), ("pride", 118, 3480)]
)
def test_intervals_with_lifetimes(data, name, nodes, events):
    folder = data / "spacetime"
    graph = dv.read(folder / f"{name}_edges.csv", nodes=folder / f"{name}_nodes.csv")
    assert counts(graph)[:2] == (events, nodes)
    assert (graph.events["end"] >= graph.events["time"]).all()


def test_trade_without_its_weight_warns(data):
    with pytest.warns(dv.InputWarning, match="all 21 snapshots .*weight='trade'"):
        dv.read(data / "trade/agtpa_applications.csv.gz")


def test_labels_that_differ_between_books_still_name_the_nodes(data):
    assert dv.read(data / "asoiaf").node_data.loc["Jon-Snow", "Label"] == "Jon Snow"

import pandas as pd
import pytest

import dygetviz_widget as dv

# Nodes, events and snapshots as the sources state them, the first snapshot and attribute.
EXPECTED = {
    "workplace": (217, 78_249, 10, 1, "department"),
    "school": (242, 125_773, 20, pd.Timestamp("2009-10-01 08:00"), "class"),
    "chickenpox": (20, 102 * 522, 522, pd.Timestamp("2005-01-03"), "cases"),
    "ants": (113, 111_578, 41, 1, "role"),
    "trade": (69, 99_981, 21, 1986, "region"),
    "bitcoin_otc": (5_881, 35_592, 22, pd.Timestamp("2010-10-01", tz="UTC"), "mean_rating"),
    "rugby": (12, 3_151, 14, pd.Timestamp("2014-09-01"), "country"),
    "football": (337, 49_520, 78, pd.Timestamp("1872-01-01"), None),
}


def check_chickenpox(graph, data):
    published = pd.read_csv(data / "chickenpox" / "hungary_chickenpox.csv").drop(columns="Date")
    assert (graph.attribute("cases").T[published.columns].to_numpy() == published.to_numpy()).all()


def check_ants(graph, data):
    roles = graph.attribute("current_role")
    assert roles.loc["Ant620", [1, 11, 12, 21]].tolist() == ["nurse"] * 2 + ["cleaner"] * 2
    assert roles.loc["Ant620", 22:].isna().all()
    assert (roles == "queen").sum().eq(1).all()


def check_trade(graph, data):
    converted = pd.read_csv(data / "trade" / "agtpa_applications.csv.gz")
    assert graph.events["source"].tolist() == converted["exporter"].tolist()
    assert graph.events["target"].tolist() == converted["importer"].tolist()
    assert graph.events["weight"].to_numpy() == pytest.approx(converted["trade"].to_numpy())


CHECKS = {"chickenpox": check_chickenpox, "ants": check_ants, "trade": check_trade}


@pytest.mark.parametrize("name", EXPECTED)
def test_loads_from_the_local_folder(name, data, server):
    graph = dv.datasets.load(name, folder=data)
    *counts, first, attribute = EXPECTED[name]
    assert [len(graph.nodes), len(graph.events), len(graph.times)] == counts
    assert graph.times[0] == first
    assert attribute is None or graph.attribute(attribute).notna().mean(axis=None) > (
        0.97 if len(graph.nodes) > 99 else 0.999
    )
    assert dv.datasets.available().loc[name, "terms"] in repr(graph)
    assert server.requested == []
    if name in CHECKS:
        CHECKS[name](graph, data)


def test_collegemsg_needs_no_download(server):
    graph = dv.datasets.load("collegemsg")
    assert (len(graph.nodes), len(graph.events), graph.directed) == (1_899, 59_835, True)
    assert graph.events["time"].min() == pd.Timestamp("2004-04-15 14:56")
    assert "Panzarasa" in repr(graph)
    assert server.requested == []


def test_every_name_is_tested():
    assert set(dv.datasets.available().index) == {"demo", "collegemsg", *EXPECTED}

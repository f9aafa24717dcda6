"""Small made-up files in the shape of public ones, each with its right result."""

import json
import warnings
from pathlib import Path

import pandas as pd
import pytest
from advice import read_as_advised

import dygetviz_widget as dv

SHAPES, FORMATS = (Path(__file__).with_name("cases") / name for name in ("shapes", "formats"))
CASES = json.loads((SHAPES / "cases.json").read_text(encoding="utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_shapes(case, rows):
    options = {k: SHAPES / v if k == "nodes" else v for k, v in case["kwargs"].items()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = (read_as_advised if case["may_ask"] else dv.read)(SHAPES / case["input"], **options)
    right = {key: value for key, value in case["right"].items() if value is not None}
    right.pop("note", None)
    pair = tuple if graph.directed else frozenset
    per_snapshot = graph.edges().groupby("time").size()
    found = {
        "nodes": len(graph.nodes),
        "events": len(graph.events),
        "snapshots": len(graph.times),
        "directed": graph.directed,
        "ties": set(map(pair, rows(graph, "source", "target"))),
        "ties_per_snapshot": list(per_snapshot),
        "total_weight": graph.edges()["weight"].sum(),
        "node_columns": list(graph.node_data),
        "warns": any("period=" in str(warning.message) for warning in caught),
        "attribute": {n: graph.attribute(n).T.to_dict("list") for n in right.get("attribute", ())},
    }
    if "ties" in right:
        right["ties"] = set(map(pair, right["ties"]))
    assert (per_snapshot > 1).sum() >= right.pop("busy_snapshots_at_least", 0)
    assert {key: found[key] for key in right} == right


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("attr_Date.gexf", {}, {2001: "ab", 2002: "bc"}),
        ("attr_Time.gexf", {}, {2001: "ab", 2002: "bc"}),
        ("attr_StartDate.gexf", {}, {2001: "ab", 2002: "ab bc"}),
        ("attr_start2.gexf", {}, {2001: "ab", 2002: "ab bc"}),
        ("node_timestamps.gexf", {}, {1: "ab bc", 2: "bc", 3: "ab bc"}),
        ("node_spells.gexf", {"every": 2}, {0: "ab bc", 2: "ab bc", 4: "bc", 6: "bc", 8: "ab bc"}),
        ("nodes_apart.gexf", {}, {5: "bc"}),
        ("mutual.gexf", {}, {1: "ab ac bc ca cb"}),
        ("mutual.gexf", {"directed": False}, {1: "ab ac bc"}),
        ("mixed.graphml", {}, {1: "ab ba bc"}),
        ("slices", {}, {1990: "ab", 2005: "ac", 2007: "ab"}),
        ("slices/part2.gexf", {}, {2005: "ac"}),
        (
            "inclusive_end.gexf",
            {"every": 1},
            {2000: "ab", 2001: "ab ac", 2002: "ab ac bc", 2003: "ac"},
        ),
        ("startopen.gexf", {"every": 1}, {1: "bc", 2: "ab bc", 3: "ab"}),
        ("igraph_ml", {}, {1: "annbo", 2: "cydee"}),
        ("f32time.parquet", {"every": 0.1}, {0.7: "ab", 0.9: "bc"}),
        ("durations.xlsx", {}, {3600: "ab", 82_800: "bc", 90_000: "ac"}),
        ("hidden.xlsx", {}, {1: "ab", 2: "bc"}),
        ("hidden.xlsx", {"sheet": "Edges old"}, {1: "xy"}),
        (
            "merged.xlsx",
            {},
            {pd.Timestamp("2024-01-05"): "ab bc", pd.Timestamp("2024-01-06"): "ac"},
        ),
    ],
)
def test_formats(name, options, right):
    edges = dv.read(FORMATS / name, **options).edges()
    assert (edges["source"] + edges["target"]).groupby(edges["time"]).agg(
        " ".join
    ).to_dict() == right


def test_what_a_graph_says_of_itself(rows):
    assert dv.read(FORMATS / "one.graphml").directed
    assert list(dv.read(FORMATS / "attr_Time.gexf").events["Time"]) == [45, 30]
    bounded = dv.read(FORMATS / "graph_bounds.gexf")
    assert rows(bounded, "time", "end") == [(2000, 2005), (2007, 2010)]
    assert str(dv.read(FORMATS / "timezone.gexf").times.tz) == "America/Los_Angeles"
    in_utc = dv.read(FORMATS / "timezone.gexf", timezone="UTC").times
    assert list(in_utc.strftime("%m-%d %H")) == ["01-13 04", "01-14 04"]


def test_typed_values():
    assert len(dv.read(FORMATS / "binary_ids8.parquet").nodes) == 3
    assert list(dv.read(FORMATS / "int96.parquet").events["end"].isna()) == [False, True]
    assert list(dv.read(FORMATS / "int96_old.parquet").times.year) == [1600, 1700]
    assert list(dv.read(FORMATS / "mixed_decimal.xlsx").events["weight"]) == [1.125, 2.5]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"every": "1MS"},
        {"every": "1YS"},
        {"every": "1W"},
        {"snapshots": 5},
        {"every": "10YS", "window": "20YS"},
    ],
)
def test_dates_before_1677(options):
    graph = dv.read(FORMATS / "letters_1500.csv", **options)
    assert graph.times[0].year == 1499
    assert graph.edges()["weight"].sum() >= len(graph.events) == 100
    assert "1499" in repr(graph)

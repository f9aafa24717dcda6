"""What a graph shows of how it was read, and the warnings about its snapshots."""

import doctest
import warnings
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from advice import offers

import dygetviz_widget as dv
from dygetviz_widget.graph import dynamic, vectors

CALLS = pd.DataFrame(
    {"caller": list("aabc"), "callee": list("bcca"), "day": [1, 1, 1, 2], "amount": 2, "line": "x"}
)


def cells(graph):
    page = ElementTree.fromstring(graph._repr_html_())
    return page, [[cell.text for cell in row] for row in page.iter("tr")]


def test_the_display_has_roles_events_nodes_and_a_chart():
    page, rows = cells(dv.read(CALLS))
    for row in (
        ["caller", "source"],
        ["amount", "weight"],
        ["line", "no role"],
        ["a", "3"],
        ["a", "b", "1", "2", "x"],
    ):
        assert row in rows
    assert [title.text for title in page.iter("title")] == ["1: 3", "2: 1"]


def test_the_user_s_text_stays_text():
    tag = '<img src="x" onerror="y">'
    frame = pd.DataFrame({"source": [tag], "target": "b", "time": "<i>spring", tag: tag})
    page, rows = cells(dv.read(frame))
    assert [tag, "no role"] in rows
    assert not {"img", "i"} & {element.tag for element in page.iter()}


def test_the_display_stays_small():
    frame = pd.DataFrame({"source": 0, "target": np.arange(5000), "time": np.arange(5000)})
    assert len(dv.read(frame, every=1)._repr_html_()) < 20_000


def test_columns_and_sides_outlast_slicing_saving_and_attributes(tmp_path):
    frame = CALLS.assign(callee=list("xyyx"))
    graph = dv.read(frame, bipartite=True, nodes={"side": pd.Series("dark", index=list("abcxy"))})
    dv.read(graph, every=2).save(tmp_path / "graph")
    loaded = dv.load(tmp_path / "graph")
    assert loaded._columns["weight"] == "amount"
    assert list(loaded._sides) == ["caller"] * 3 + ["callee"] * 2
    assert dv.read(CALLS)._sides is None
    assert list(dv.read([nx.complete_bipartite_graph(1, 2)])._sides.codes) == [0, 1, 1]


def test_identical_snapshots_name_the_column_that_changes():
    frame = pd.DataFrame({"source": [0, 1] * 3, "target": 2, "year": np.repeat([1, 2, 3], 2)})
    frame = frame.assign(distance=[5, 7] * 3, pact=[0, 0, 0, 1, 1, 1], trade=np.arange(6) + 0.5)
    with pytest.warns(dv.InputWarning, match="all 3 snapshots") as caught:
        dv.read(frame)
    assert offers(caught[0].message) == [{"weight": "trade"}]
    with warnings.catch_warnings(action="error"):
        dv.read(frame, weight="trade")
        dv.read(frame.assign(target=[2, 2, 2, 2, 2, 3]))


@pytest.mark.parametrize("as_dates", [False, True])
@pytest.mark.parametrize("long", [(0, 2000), (-2000, 50), (-900, 900)])
@pytest.mark.parametrize("every", [None, 10])
def test_one_long_interval_does_not_hide_the_rest(as_dates, long, every):
    starts = np.arange(100)
    spans = pd.DataFrame({"start": [long[0], *starts], "end": [long[1], *starts + 1]})
    if as_dates:
        spans, every = spans.apply(pd.to_datetime, unit="D"), every and "10D"
    frame = spans.assign(source=[9, *starts % 7], target=8)
    with pytest.warns(dv.InputWarning, match="long interval between 9 and 8") as caught:
        dv.read(frame, every=every)
    message = next(w.message for w in caught if "long interval" in str(w.message))
    graph = dv.read(frame, every=every, **offers(message)[0])
    assert (graph._event_counts > 1).sum() >= max(10, len(graph.times) - 1)


def test_an_event_at_the_end_of_a_period_is_outside_it():
    frame = pd.DataFrame({"source": [0, 1, 2], "target": 3, "time": [1, 2, 3]})
    for data in (frame, frame.assign(end=[2, 3, 4]), frame.assign(end=[np.nan, 3, 3])):
        graph = dv.read(data, period=(1, 3), every=1)
        assert (list(graph.times), 2 in set(graph.edges()["source"])) == ([1, 2], False)


def test_an_open_event_stops_with_a_period_that_ends_with_the_data():
    frame = pd.DataFrame({"source": [0, 1], "target": 3, "time": [1, 2], "end": [np.nan, 3]})
    assert list(dv.read(frame, period=(1, 3), every=1).times) == [1, 2]


@pytest.mark.parametrize("window", ["2h", "3h", "1D"])
@pytest.mark.parametrize("night", ["2024-10-26 22:00", "2024-03-30 22:00"])
def test_sliding_windows_through_a_change_of_the_clocks(window, night):
    times = pd.date_range(night, periods=140, freq="15min", tz="Europe/Paris")
    frame = pd.DataFrame({"source": 0, "target": range(1, 141), "time": times})
    graph = dv.read(frame, every="30min", window=window)
    inside = [
        ((start <= times) & (times < end)).sum()
        for start, end in zip(graph.times, graph._time_ends, strict=True)
    ]
    assert list(graph._event_counts) == inside


@pytest.mark.parametrize(
    ("every", "start"), [("BMS", "2024-06-03"), ("2BMS", "2024-06-03"), ("BQS", "2024-04-01")]
)
def test_business_calendars(every, start):
    frame = pd.DataFrame({"source": [0], "target": 1, "time": "2024-06-10"})
    assert dv.read(frame, every=every).times[0] == pd.Timestamp(start)


def test_the_examples_in_docstrings_run():
    functions = [dv.read, dv.read_embeddings, vectors.NodeVectors, dynamic.DynamicGraph]
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for function in functions:
        for example in doctest.DocTestFinder().find(function):
            runner.run(example)
    assert (runner.failures, runner.tries > 15) == (0, True)

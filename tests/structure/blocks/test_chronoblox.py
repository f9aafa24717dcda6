"""The tables and the layout, on groups that are known."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from planted_blocks import block_edges, paper_scenario
from scipy.spatial.distance import cdist

import dygetviz_widget as dv
from dygetviz_widget.structure.blocks import links

pytestmark = pytest.mark.filterwarnings("ignore:the weight is negative")


def run(*args, **options):
    return dv.chronoblox(*args, progress=False, **options)


def story(*snapshots):
    """A graph and a group table from strings such as "abc de"; each group is a path."""
    rows = [
        (time, node, group, group[i - 1])
        for time, groups in enumerate(snapshots)
        for group in groups.split()
        for i, node in enumerate(group)
    ]
    table = pd.DataFrame(rows, columns=["time", "node", "group", "target"])
    return dv.read(table.rename(columns={"node": "source"})[["source", "target", "time"]]), table


def shuffled(seed, directed=False):
    """Random signed edges with loops, and groups that trade, gain and lose members."""
    rng = np.random.default_rng(seed)
    events = pd.DataFrame(rng.integers(60, size=(900, 2)), columns=["source", "target"])
    events = events.assign(time=np.arange(900) % 5, weight=rng.normal(1, size=900))
    labels, rows = rng.integers(5, size=60), []
    for time in range(5):
        labels = np.where(rng.random(60) < 0.4, rng.integers(6, size=60), labels)
        rows += [(time, node, labels[node]) for node in range(60) if rng.random() < 0.85]
    return dv.read(events, directed=directed), pd.DataFrame(rows, columns=["time", "node", "group"])


def communities(seed=0):
    rng, odds = np.random.default_rng(seed), np.eye(8) * 0.6 + 0.02
    parts = [
        pd.DataFrame(block_edges([14] * 8, odds, rng)[0] + 3 * time, columns=["source", "target"])
        for time in range(6)
    ]
    events = pd.concat(parts, keys=range(6), names=["time", None]).reset_index("time")
    return dv.read(events)


@pytest.mark.parametrize(("seed", "least"), [(0, 0), (1, 0), (2, 0.3)])
def test_similarities_links_and_lineages_match_brute_force(seed, least):
    result = run(*shuffled(seed), min_overlap=least)
    groups = result.groups
    sets, times = [set(members) for members in groups["members"]], groups["time"].to_numpy()
    jaccard = np.array([[len(a & b) / len(a | b) for b in sets] for a in sets])
    np.testing.assert_allclose(result.similarity().toarray(), jaccard)

    def keeps(a, b):
        own = [w for w in jaccard[a, abs(times - times[a]) == 1] if w]
        allowed = round(1 / sum((w / sum(own)) ** 2 for w in own))
        return sum(w > jaccard[a, b] for w in own) < allowed

    def overlap(a, b):
        then, now = (set().union(*groups["members"][times == times[g]]) for g in (a, b))
        return len(sets[a] & sets[b]) / len((sets[a] | sets[b]) & then & now)

    met = np.argwhere((times[:, None] + 1 == times) & (jaccard > 0)).tolist()
    expected = [[a, b] for a, b in met if keeps(a, b) and keeps(b, a) and overlap(a, b) >= least]
    assert 0 < len(expected) < len(met)
    assert result.links[["source", "target"]].to_numpy().tolist() == expected
    np.testing.assert_allclose(result.links["similarity"], [jaccard[a, b] for a, b in expected])
    joined = nx.from_edgelist(expected)
    joined.add_nodes_from(groups.index)
    found = {frozenset(rows) for rows in groups.groupby("lineage").groups.values()}
    assert found == set(map(frozenset, nx.connected_components(joined)))


@pytest.mark.parametrize("directed", [False, True])
def test_meta_graphs_sum_the_edges(directed):
    graph, table = shuffled(3, directed)
    result = run(graph, table)
    group_of = result.to_frame().set_index(["time", "node"])["group"].to_dict()
    expected = {}
    for time, *ends, weight in graph.edges().itertuples(index=False):
        pair = [group_of.get((time, end)) for end in ends]
        if None not in pair:
            key = (time, *(pair if directed else sorted(pair)))
            expected[key] = expected.get(key, 0) + weight
    found = result.edges.set_index(["time", "source", "target"])["weight"].to_dict()
    assert all(source != target for _, source, target in found)
    found |= {(row.time, row.Index, row.Index): row.inside for row in result.groups.itertuples()}
    assert {key: weight for key, weight in found.items() if weight} == pytest.approx(expected)


def test_events():
    result = run(*story("abcd efgh xy", "ab cd efgh", "ab cdefgh pq"))
    label = result.groups["label"]
    told = [
        (row.time, row.event, label[row.group], sorted(label[row.others]))
        for row in result.events.itertuples()
    ]
    assert told == [
        (1, "split", "abcd", ["ab", "cd"]),
        (1, "death", "xy", []),
        (2, "merge", "cdefgh", ["cd", "efgh"]),
        (2, "birth", "pq", []),
    ]


def test_equal_links_are_kept_together():
    result = run(*story("abcdef", "abcdef", "ab cd ef"))
    assert result.events["event"].tolist() == ["split"]


def test_lineages_cross_a_snapshot_with_no_groups():
    graph, table = story("ab cd", "ab cd", "ab cd")
    result = run(graph, table[table["time"] != 1])
    assert result.groups["lineage"].tolist() == [0, 1, 0, 1]
    assert result.events.empty
    assert "left out 4 linked nodes with no group, 4 times" in repr(result)


def centroid_jumps(result):
    centroids = result.groups.groupby("time")[["x", "y"]].mean()
    return np.hypot(*centroids.diff().iloc[1:].T.to_numpy())


@pytest.mark.parametrize(
    ("groups", "seed", "scale", "rates"),
    [
        ("sbm", 101, 0.3, (0.05, 0.3)),
        ("louvain", 102, 1, (0.05, 0.3)),
        ("table", 103, 1, (0.01, 0.15)),
        ("table", 104, 0.2, (0.1, 0.45)),
    ],
)
def test_the_two_renewals_are_the_two_largest_jumps(groups, seed, scale, rates):
    graph, truth = paper_scenario(seed, scale, *rates)
    result = run(graph, truth if groups == "table" else groups, seed=seed)
    assert set(np.argsort(centroid_jumps(result))[-2:] + 1) == {7, 9}
    if groups != "louvain":
        assert result.groups.groupby("time").size().tolist() == [2] * 6 + [3, 3, 4, 4, 4]
        deaths = result.events.query("event == 'death'")
        assert deaths["time"].tolist() == [7] * 3 + [9] * 4


def test_school_lineages_follow_the_classes_and_mix_at_lunch(data):
    graph = dv.datasets.load("school", folder=data)
    rows = run(graph).to_frame().join(graph.node_data["class"], on="node")
    rows = rows[rows["class"] != "Teachers"]
    lunch = rows["time"].dt.hour.isin([12, 13])

    def purity(part, by):
        return pd.crosstab(part[by], part["class"]).max(axis=1).sum() / len(part)

    assert purity(rows[~lunch], "lineage") > 0.8
    assert rows[~lunch].groupby("lineage")["time"].transform("nunique").median() >= 6
    hourly = rows.groupby("time").apply(purity, "group")
    at_lunch = hourly.index.hour.isin([12, 13])
    assert hourly[at_lunch].max() < 0.6 < 0.75 < hourly[~at_lunch].min()


@pytest.mark.parametrize(
    "snapshots",
    [
        ["ab"],
        ["ab", "ab"],
        ["ab cd"],
        ["abc de", "ab cde"],
        ["abcd efgh", "abcd efgh", "abcx efgy"],
        ["abcd efgh ijkl", "abcx efgy ijkz", "abcw efgv ijku", "abcd efgh ijkl"],
    ],
)
def test_a_handful_of_groups(snapshots):
    groups = run(*story(*snapshots)).groups
    points, lineage = groups[["x", "y"]].to_numpy(), groups["lineage"].to_numpy()
    distances, kin = cdist(points, points), lineage[:, None] == lineage
    assert distances[kin].max() < distances[~kin].min(initial=np.inf)
    same = groups["label"].to_numpy()[:, None] == groups["label"].to_numpy()
    assert ((distances == 0) == same).all()


def test_similar_groups_are_near_and_x_gives_the_alluvial_order():
    result = run(communities(), drift=False)
    groups, similarity = result.groups, result.similarity().toarray()
    points = groups[["x", "y"]].to_numpy()
    distances = cdist(points, points)
    assert result.parameters["projector"] == "pacmap"
    assert distances[similarity > 0.4].mean() < distances[similarity == 0].mean() / 5
    assert abs(np.linalg.svd(points - points.mean(axis=0))[2][0, 0]) == pytest.approx(1)
    assert (groups["order"] + 1 == groups.groupby("time")["x"].rank(method="first")).all()


def test_drift_moves_nothing_when_the_population_stays():
    given = story("abc def", "ab cdef", "abcd ef")
    np.testing.assert_allclose(run(*given)._positions, run(*given, drift=False)._positions)


@pytest.mark.parametrize("method", ["louvain", "sbm"])
def test_the_seed_decides_and_the_executor_does_not(method):
    graph = communities()
    first = run(graph, method, seed=1).groups
    with ThreadPoolExecutor(2) as pool:
        assert run(graph, method, seed=1, executor=pool).groups.equals(first)
    assert not run(graph, method, seed=2**40).groups["x"].equals(first["x"])


def test_another_process_gives_the_same_bits_without_torch(tmp_path):
    graph = communities()
    graph.save(tmp_path / "graph.dygetviz")
    script = (
        "import sys, dygetviz_widget as dv\n"
        "assert 'numba' not in sys.modules\n"
        "dv.chronoblox(dv.load('graph.dygetviz'), progress=False).save('result.dygetviz')\n"
        "assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300)
    loaded, here = dv.load(tmp_path / "result.dygetviz"), run(graph)
    for name in ("groups", "links", "edges", "events"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(here, name), check_exact=True)
    assert repr(loaded) == repr(here)


def test_nodes_are_compared_by_their_metadata(tmp_path):
    graph, _ = story("abc", "abc")
    cells = [(0, "a", ["x", "y"]), (0, "b", {"z"}), (0, "c", []), (1, "a", "z"), (1, "b", "x")]
    metadata = pd.DataFrame([*cells, (1, "b", "y")], columns=["time", "node", "tags"])
    run(graph, "nodes", metadata=metadata).save(tmp_path / "nodes.dygetviz")
    result = dv.load(tmp_path / "nodes.dygetviz")
    assert result.groups["members"].tolist() == [["a"], ["b"], ["a"], ["b"]]
    assert result.groups["lineage"].tolist() == [0, 1, 1, 0]
    assert result.groups["x"][0] == result.groups["x"][3] != result.groups["x"][2]
    assert "left out 1 linked node with no metadata, 2 times" in repr(result)


def test_metadata_defaults_to_changing_categories_and_then_to_neighbours():
    graph, table = story("abcd", "abcd")
    plain = run(graph, "nodes")
    assert "compared by neighbourhood" in repr(plain)
    assert plain.similarity()[0, 1] == len(set("dab") & set("abc")) / 4
    history = table[["time", "node"]].assign(mood=list("xxyyyyxx"), age=range(8))
    fixed = graph.node_data.assign(team=list("xyxy"))
    graph = replace(graph, node_history=history, node_data=fixed)
    assert run(graph, "nodes").groups["lineage"].tolist() == [0, 0, 1, 1, 1, 1, 0, 0]
    assert run(graph, "nodes").events.empty
    # The mood "x" and the team "x" are different things.
    both = run(graph, "nodes", metadata=["mood", "team"]).similarity()
    assert [both[0, 1], both[1, 2]] == [1 / 3, 0]


def test_tables_may_overlap_have_blanks_and_use_an_index_and_date_strings():
    days = ["2020-01-01", "2020-01-02"]
    graph = dv.read(pd.DataFrame({"source": 1, "target": [2, 3], "time": pd.to_datetime(days)}))
    rows = [(0, 1, "p"), (0, 2, "p"), (0, 2, "p"), (0, 2, 7), (1, 1, "p"), (1, 3, None)]
    table = pd.DataFrame([(days[t], *row) for t, *row in rows], columns=["time", "node", "group"])
    result = run(graph, table.set_index(["time", "node"]))
    assert result.groups["members"].tolist() == [[1, 2], [2], [1]]
    assert result.groups["label"].tolist() == ["p", 7, "p"]
    assert "1 row with an empty group" in repr(result)


def test_min_size_says_what_it_left_out():
    result = run(*story("abc de", "abc de"), min_size=3)
    assert result.groups["label"].tolist() == ["abc", "abc"]
    assert "left out 2 groups of fewer than 3" in repr(result)


@pytest.mark.parametrize("method", ["louvain", "sbm", "nodes"])
def test_empty_snapshots_and_loops(method):
    events = pd.DataFrame({"source": list("aaa"), "target": list("bab"), "time": [0, 1, 3]})
    result = run(dv.read(events, every=1, keep_empty=True), method)
    assert set(result.groups["time"]) == {0, 3}
    with pytest.raises(dv.InputError, match="no group in any snapshot"):
        run(dv.read(events.assign(target="a")), method)


GRAPH, TABLE = story("ab cd", "ab cd")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": TABLE.replace({"node": {"a": "zed"}})}, "unknown node: 'zed'"),
        ({"groups": TABLE.replace({"time": {1: 9}})}, "unknown snapshot: 9"),
        ({"groups": TABLE.astype({"time": str})}, "unknown snapshot: '0'"),
        ({"groups": TABLE.assign(time=pd.Timestamp(0))}, "unknown snapshot"),
        ({"groups": TABLE.assign(node=None)}, "no node"),
        ({"groups": TABLE.drop(columns="group")}, "needs one column each"),
        ({"groups": TABLE.assign(group=[[1]] * 8)}, "holds lists"),
        ({"groups": TABLE[:0]}, "no group in any"),
        ({"groups": "luvain"}, "Did you mean 'louvain'"),
        ({"groups": {"a": 1}}, "not dict"),
        ({"metadata": "tags"}, 'for groups="nodes"'),
        ({"groups": "nodes", "metadata": "tags"}, "'tags' is not known"),
        ({"groups": "nodes", "metadata": TABLE[["time", "node"]]}, "at least one more"),
        ({"groups": "nodes", "metadata": TABLE.assign(node="zed")}, "unknown node"),
        ({"min_size": 3}, "the largest has 2"),
        ({"min_overlap": 2}, "min_overlap"),
        ({"drift": "no"}, "drift"),
        ({"seed": -1}, "seed"),
        ({"executor": 2}, "executor"),
        ({"graph": TABLE}, "dv.read"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(dv.InputError, match=message):
        run(**{"graph": GRAPH} | options)


def test_too_many_overlaps_are_refused(monkeypatch):
    monkeypatch.setattr(links, "_MOST_OVERLAPS", 15)
    with pytest.raises(dv.InputError, match="metadata that fewer"):
        run(GRAPH, "nodes", metadata=TABLE[["time", "node"]].assign(tag="everyone"))


@pytest.mark.parametrize(("least", "links"), [(0.5, 2), (0.51, 0)])
def test_a_link_with_exactly_the_least_overlap_is_kept(least, links):
    table = pd.DataFrame(
        {"time": [0] * 4 + [1] * 4, "node": [*"abcd"] * 2, "group": [0] * 6 + [1] * 2}
    )
    graph = dv.read(
        table.assign(source=table["node"], target=[*"badc"] * 2)[["source", "target", "time"]]
    )
    assert len(dv.chronoblox(graph, table, min_size=1, min_overlap=least).links) == links

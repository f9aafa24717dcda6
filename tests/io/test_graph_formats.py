"""Formats of whole graphs: what their own libraries write, their finer points, and the limits."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import dygetviz_widget as dv

pytestmark = pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")


def igraph_writer(kind):
    def write(graph, path):
        converted = pytest.importorskip("igraph").Graph.from_networkx(
            graph, vertex_attr_hashable="name"
        )
        if kind == "pajek":
            converted.vs["id"] = converted.vs["name"]
        converted.write(str(path), format=kind)

    return write


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "save",
    [nx.write_pajek, nx.write_gml, *map(igraph_writer, ["pajek", "gml", "dot", "graphml"])],
    ids=["nx-pajek", "nx-gml", "pajek", "gml", "dot", "graphml"],
)
def test_what_libraries_write_reads_back_by_name(save, directed, tmp_path, rows):
    rng, right = np.random.default_rng(0), set()
    for year in (2001, 2002):
        graph = nx.gnm_random_graph(6, 8, seed=year, directed=directed)
        graph = nx.relabel_nodes(graph, dict(enumerate(f"Ann {i}" for i in rng.permutation(6))))
        for a, b in graph.edges:
            graph[a][b]["weight"] = weight = int(rng.integers(1, 9)) / 2
            right.add((year, *((a, b) if directed else sorted((a, b))), weight))
        save(graph, tmp_path / f"ties_{year}")
    graph = dv.read(tmp_path)
    assert (set(rows(graph.edges())), graph.directed) == (right, directed)


@pytest.mark.parametrize("save", [scipy.io.mmwrite, sparse.save_npz])
@pytest.mark.parametrize("symmetric", [False, True])
def test_sparse_matrix_files(save, symmetric, tmp_path):
    matrix = np.random.default_rng(0).integers(3, size=(6, 6))
    matrix = matrix + matrix.T if symmetric else matrix
    save(tmp_path / "a", sparse.coo_array(matrix))
    path = next(tmp_path.iterdir())
    graph = dv.read(path)
    assert (graph.adjacency(0).toarray() == matrix).all()
    assert graph.directed != symmetric
    assert not dv.io.holds_embeddings(path)


THREE = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
DL = "dl n=3 {}\nlabels:\na,b,c\ndata:\n"


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (THREE + "*Arcslist\n1 2 3\n*Edgeslist\n2 3\n", "0ab1 0ac1 0bc1 0cb1"),
        (THREE + "*Matrix\n0 2 0\n2 0 1\n0 1 0\n", "0ab2 0bc1"),
        (
            THREE + '*Arcs :1 "likes"\n1 2 3 c Red [1-2]\n*Arcs :2 "hates"\n2 3 [2-*]\n',
            "1ab3 2ab3 2bc1",
        ),
        (
            "*Vertices 3\n1 a [1,3]\n2 b .1 .2 box [1-3]\n3 c\n*Edges\n1 2\n2 3 1 [2]\n",
            "1ab1 2bc1 3ab1",
        ),
        ('*Vertices 3 1\n1 "a"\n2 "b"\n3 "c"\n*Matrix\n1 2\n', "0ab1 0ac2"),
        (f"*Network w1\n{THREE}*Arcs\n1 2\n*Network w2\n{THREE}*Arcs\n3 2\n", "1ab1 2cb1"),
        (DL.format("format=lowerhalf diagonal=absent") + "2\n0 1\n", "0ab2 0bc1"),
        (DL.format("format=uh") + "0 2 0\n0 1\n0\n", "0ab2 0bc1"),
        (DL.format("format=nodelist1") + "1 2 3\n2 1\n", "0ab1 0ac1 0ba1"),
        (DL.format("nm=2 format=edgelist1") + "1 2\n!\n3 2 4\n", "1ab1 2cb4"),
        ("DL n=3\nformat = edgelist1\nlabels embedded:\ndata:\nc a\nb a 2\n", "0ba2 0ca1"),
        ("dl n=2 labels embedded\ndata:\nb a\nb 0 3\na 0 0\n", "0ba3"),
        ("DL NR=1, NC=2\nROW LABELS:\na\nCOLUMN LABELS:\nb\nc\nDATA:\n1 2\n", "0ab1 0ac2"),
        (
            '/* x */ strict digraph "G" { edge [weight=2] a:n -> {b c}; a -> b [weight=5] }',
            "0ab5 0ac2",
        ),
        ("digraph { subgraph s { edge [weight=2] a -> b [dir=both] } b -> c }", "0ab2 0ba2 0bc1"),
        ('graph { a [label=<<b>x</b>>]; "a" -- b [time=1]; b -- c [time="2"] }', "1ab1 2bc1"),
        (
            'Creator "x"\ngraph [ node [ id 1 label "a" q NaN ] node [ id 2 label "b" ] # ]\n'
            "edge [ source 1 target 2 time 1 ] edge [ source 1 target 2 time 2 weight 2e0 ] ]",
            "1ab1 2ab2",
        ),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "0ab1 0bc1 0cb1"),
    ],
)
def test_finer_points(text, right, write, rows):
    edges = dv.read(write(text), **({"time": False} if "Type" in text else {})).edges()
    assert " ".join(f"{t}{a}{b}{w:g}" for t, a, b, w in rows(edges)) == right


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 99999999999\n*Edges\n1 2\n", "limits.declared_nodes"),
        ("dl n=99999999999\ndata:\n0", "limits.declared_nodes"),
        ("dl n=2 nm=99999999\ndata:\n0", "limits.snapshots"),
        (
            "%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 0\n",
            "declared_nodes",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 2 9999999999\n", "too short"),
        ("graph {" + "{" * 5000, "limits.nesting"),
        ("graph [ " + "a [ " * 5000, "limits.nesting"),
        (
            "graph { {"
            + " ".join(map(str, range(5000)))
            + "} -- {"
            + " ".join(map(str, range(5000)))
            + "} }",
            "limits.expanded_events",
        ),
        (THREE + "*Edges\n1 2\n1 9\n2 3\n", "line 7 .*3 vertices"),
        (THREE + "*Events\nTI 1\n", "Events"),
        (DL.format("") + "0 1\n", "too few"),
        ("graph {\na -> b }", "line 2 .*'->'"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_and_slips(text, message, write):
    with pytest.raises(dv.InputError, match=message):
        dv.read(write(text))


SIGNAL = {"edges": [[0, 1], [1, 2]], "weights": [1, 2], "node_ids": {"a": 0, "b": 1, "c": 2}}
DAYS = {str(i): {"year": 2019, "month": 3, "day": 16 + i, "y": [1, 2, 7 * i]} for i in range(2)}
STOPS = [{"stop": name, "X": {}, "y": [1, 7]} for name in "abc"]


@pytest.mark.parametrize(
    "data",
    [
        SIGNAL | {"y": [[1, 2, 0], [1, 2, 7]]},
        SIGNAL | DAYS,
        {
            "nodes": STOPS,
            "links": [
                {"source": "a", "target": "b", "weight": 1},
                {"source": "b", "target": "c", "weight": 2},
            ],
        },
    ],
)
def test_signals_on_fixed_edges(data, write, rows):
    for graph in (dv.read(data), dv.read(write(json.dumps(data)), shape="signal")):
        assert (
            rows(graph.edges(), "source", "target", "weight") == [("a", "b", 1), ("b", "c", 2)] * 2
        )
        assert graph.attribute("y").loc["c"].iloc[1] == 7


@pytest.mark.parametrize(
    "text",
    [
        THREE + "*Arcs\n1 2 3 [1-2]\n2 3 1 [2-*]\n*Partition p\n*Vertices 3\n1\n2\n2\n",
        DL.format("nm=2 format=edgelist1") + "1 2\n!\n3 2 4\n",
        DL.format("") + "0 1 0\n0 0 1\n1 0 0\n",
        "digraph g { a -> b [weight=2, time=1]; b -> {c d} [time=2] }",
        'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 ] ]',
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n2 3 1\n",
        json.dumps(SIGNAL | DAYS),
        "1 2 + 0\n2 3 + 1\n1 2 - 2\n2 3 - 4\n",
        "date,a,b,c\n2020-01-01,1,1,0\n2020-01-02,0,1,1\n",
        'Authors,Year\n"A; B",2001\n"B; C",2002\n',
    ],
    ids=lambda text: text[:12],
)
def test_a_damaged_file_gives_a_graph_or_an_input_error(text, write):
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(15):
        parts = re.split(r"(\w+)", text)
        parts[2 * rng.integers(len(parts) // 2) + 1] = rng.choice(
            ["", "x", "-1", "0", "2", "9" * 20]
        )
        try:
            graph = dv.read(write("".join(parts)), skip_bad_rows=True)
            outcomes.add(graph.edges()["time"].isin(graph.times).all())
        except dv.InputError:
            pass
    assert outcomes == {True}


@pytest.mark.parametrize("seed", range(5))
def test_an_edge_with_no_times_exists_where_both_nodes_do(seed, write):
    bounds = np.sort(np.random.default_rng(seed).integers(12, size=(2, 3, 2)))
    spells = ["".join(f'<spell start="{a}" end="{b}"/>' for a, b in own) for own in bounds]
    nodes = "".join(f'<node id="{i}"><spells>{own}</spells></node>' for i, own in enumerate(spells))
    edges = '<edges><edge source="0" target="1"/></edges>'
    text = f'<gexf><graph timeformat="integer"><nodes>{nodes}</nodes>{edges}</graph></gexf>'
    ours, theirs = ({t for a, b in own for t in range(a, b + 1)} for own in bounds)
    assert list(dv.read(write(text), every=1).edges()["time"]) == sorted(ours & theirs)


def test_a_date_includes_its_day_and_a_unix_time_is_a_moment(write):
    edge = '<edge source="a" target="b" start="{}" end="{}"/>'
    text = '<gexf><graph timeformat="{}"><edges>' + edge + "</edges></graph></gexf>"
    assert (
        len(dv.read(write(text.format("date", "1499-01-01", "1499-01-03")), every="1D").times) == 3
    )
    assert len(dv.read(write(text.format("integer", 10**9, 10**9 + 200)), every=100).times) == 2


def test_tensors_of_every_kind():
    import torch
    from torch_geometric.data import Data

    matrix = torch.tensor([[0.0, 2], [3, 0]])
    graph = dv.read([matrix.bfloat16(), matrix.to_sparse(), matrix.to_sparse_csr()])
    assert list(graph.events["weight"]) == [2, 3] * 3
    ring = Data(
        edge_index=torch.tensor([[0, 1, 2], [1, 2, 0]]),
        weight=torch.tensor([2.0, 3, 4]),
        num_nodes=3,
    )
    assert list(dv.read([ring]).events["weight"]) == [2, 3, 4]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1251", ["Иван"]),
        ("koi8_r", ["Ольга"]),
        ("gbk", ["王伟", "赵雪"]),
        ("cp932", ["田中"]),
        ("cp949", ["김민수"]),
        ("big5", ["陳志明"]),
        ("cp1253", ["Νίκος", "Μαρία"]),
        ("cp1252", ["Åse"]),
    ],
)
def test_a_few_foreign_names_among_latin_ones(page, names, write):
    text = "source,target,time\n" + "Ann,Bo,1\n" * 50 + "".join(f"{name},Bo,2\n" for name in names)
    assert set(dv.read(write(text.encode(page))).nodes) == {"Ann", "Bo", *names}


def test_rival_code_pages_are_shown(write):
    name = "\u05d3\u05d5\u05d3"
    with pytest.warns(dv.InputWarning, match=f"encoding='cp1255' reads it as '{name}'"):
        dv.read(write(f"source,target,time\n{name},Bo,1\n".encode("cp1255")))


def test_day_numbers_in_a_column_of_dates_follow_a_frequency():
    frame = pd.DataFrame({"source": 0, "target": 1, "Order date": [45000, 45040]})
    for graph in (
        dv.read(frame, time="Order date", every="1MS"),
        dv.read(dv.read(frame, time=2), every="1MS"),
    ):
        assert list(graph.times.strftime("%Y-%m")) == ["2023-03", "2023-04"]

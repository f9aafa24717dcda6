"""One seeded set of groups or spells, written in every shape, reads to the same ties."""

import tracemalloc
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from advice import offers, read_as_advised

import dygetviz_widget as dv

pytestmark = pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")
PEOPLE = ["Alder", "van Birch", "Cedar", "O'Dell", "Elm", "Fir", "Gum"]
PRESENT = np.random.default_rng(0).random((15, 7)) < 0.4
YEARS = 2001 + np.arange(15) // 5


def ties(graph):
    events = graph.events
    return Counter(
        zip(
            events["time"],
            map(frozenset, zip(events["source"], events["target"], strict=True)),
            strict=True,
        )
    )


def groups(names=PEOPLE):
    return [np.array(names)[row].tolist() for row in PRESENT]


def together(names=PEOPLE, times=YEARS):
    return Counter(
        (t, frozenset(pair))
        for t, group in zip(times, groups(names), strict=True)
        for pair in combinations(group, 2)
    )


@pytest.mark.parametrize(
    ("header", "name", "mark"),
    [
        ("Authors,Year,Title", "{} A.B.", ", "),
        ("Authors,Year,Title", "{}, A.-B.", ", "),
        ("Authors,Year,Title", "{}, Yu.A.", ", "),
        ("Authors,Year,Title", "{}, Th.", ", "),
        ("Authors,Year,Title", "{} AB", ", "),
        ("Authors,Year,Title", "{} AB", "; "),
        ("Authors,Year,Title", "{} A., Jr.", "; "),
        ("AU,PY,TI", "{} II, AB", "; "),
        ("Authors,Publication Year,Document Title", "A. {}", ";"),
        ("AU,PY,TI", "{}, AB", "; "),
        ("author,year,title", "{}, Ana", " and "),
        ("participants,year,topic", "{}", ", "),
    ],
)
def test_papers(header, name, mark, write):
    names = [name.format(person) for person in PEOPLE]
    cells = [mark.join(group) or "[No author name available]" for group in groups(names)]
    frame = pd.DataFrame(
        zip(cells, YEARS, map(str, range(15)), strict=True), columns=header.split(",")
    )
    path = write(frame.assign(**{"Page start": 1, "Page end": 9, "Volume": 3}).to_csv(index=False))
    assert ties(dv.read(path)) == together(names)
    two_modes = dv.read(path, bipartite=True)
    assert len(two_modes.events) == PRESENT.sum()
    assert set(two_modes.nodes[two_modes._sides.codes == 0]) == set(names)


@pytest.mark.parametrize(
    ("name", "stop", "team"),
    [("{} AB", ".", "Heart, Lung and Blood Group"), ("{} A.B.", "", "Study Group")],
)
def test_a_group_after_a_semicolon_leaves_the_commas_as_separators(name, stop, team):
    names = [name.format(person) for person in PEOPLE]
    papers = [(", ".join(g) + stop, y) for g, y in zip(groups(names), YEARS, strict=True) if g]
    papers.append((f"{names[0]}, {names[1]}; {team}{stop}", 2004))
    last = Counter((2004, frozenset(pair)) for pair in combinations([*names[:2], team], 2))
    graph = dv.read(pd.DataFrame(papers, columns=["Authors", "Publication Year"]))
    assert ties(graph) == together(names) + last


@pytest.mark.parametrize("name", ["{}, Ana, PhD", "{} A, Acme Works", "{}, A., University of Oslo"])
def test_commas_within_names_stay_where_most_groups_have_one_member(name):
    ana, ben = name.format("Alder"), name.format("Birch")
    frame = pd.DataFrame({"participants": [ana, ben, ana, f"{ana}; {ben}"], "year": 2001})
    assert list(dv.read(frame).nodes) == [ana, ben]


@pytest.mark.parametrize("layout", ["tabs", "plain", "ris", "lists", "keywords"])
def test_other_bibliographies(layout, write):
    papers, options = [(g, y) for g, y in zip(groups(), YEARS, strict=True) if g], {}
    if layout == "tabs":
        lines = [f'J\t{"; ".join(g)}\t"Half quoted\tJ\t{y}\t\n' for g, y in papers]
        data = write(("PT\tAU\tTI\tSO\tPY\n" + "".join(lines)).encode("utf-16"))
    elif layout == "plain":
        lines = ["PT J\nAU " + "\n   ".join(g) + f"\nC1 a\n   b\nPY {y}\nER\n\n" for g, y in papers]
        data = write("FN Clarivate\nVR 1.0\n" + "".join(lines) + "EF")
    elif layout == "ris":
        data = write(
            "".join(
                "TY  - JOUR\nAU  - " + "\nAU  - ".join(g) + f"\nPY  - {y}///\nER  - \n"
                for g, y in papers
            )
        )
    elif layout == "lists":
        data = pd.DataFrame(papers, columns=["authors", "year"])
    else:
        data = pd.DataFrame([("/".join(g), y) for g, y in papers], columns=["wer", "wann"])
        options = {"shape": "papers", "source": "wer", "split": "/", "time": "wann"}
    assert ties(dv.read(data, **options)) == together()


def test_a_huge_group_meets_a_limit_before_any_pair_is_made(write, monkeypatch):
    names = [f"Person with a long name number {i}" for i in range(5000)]
    path = write(f'Authors,Year\n"{"; ".join(names)}",2001\n"Al; Bo",2002\n')
    tracemalloc.start()
    try:
        with pytest.raises(dv.InputError, match=r"line 2 .*dv\.limits\.group_size") as caught:
            dv.read(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
    assert [len(dv.read(path, **offer).events) for offer in offers(caught.value)] == [5002, 1]
    monkeypatch.setattr(dv.limits, "expanded_events", 10)
    with pytest.raises(dv.InputError, match=r"dv\.limits\.expanded_events"):
        dv.read(pd.DataFrame(PRESENT, columns=PEOPLE).assign(year=YEARS))


@pytest.mark.parametrize("names", [PEOPLE, list("abuvijx"), list(range(501, 508))])
@pytest.mark.parametrize("marks", [("0", "1"), ("FALSE", "TRUE"), ("", "x")])
def test_gatherings_either_way_round(names, marks, write):
    days = pd.date_range("2024-05-01", periods=15)
    frame = pd.DataFrame(np.array(marks)[PRESENT.astype(int)], pd.Index(days, name="date"), names)
    for text in (frame.to_csv(), frame.T.to_csv()):
        assert ties(dv.read(write(text))) == together(names, days)
        assert len(dv.read(write(text), bipartite=True).events) == PRESENT.sum()


@pytest.mark.parametrize("options", [{}, {"time": False}])
def test_flocks_with_no_dates_are_asked_about(options, write):
    frame = pd.DataFrame(PRESENT.astype(int), [f"flock{i}" for i in range(15)], range(501, 508))
    for text in (frame.to_csv(), frame.T.to_csv()):
        assert ties(read_as_advised(write(text), **options)) == together(range(501, 508), [0] * 15)
    with pytest.raises(dv.InputError) as caught:
        dv.read(frame.to_numpy(), **options)
    assert offers(caught.value) == [{"shape": "gatherings"}, {"shape": "individuals"}]


def test_a_row_for_each_presence():
    rows, columns = np.nonzero(PRESENT)
    frame = pd.DataFrame(
        {"bird": np.array(PEOPLE)[columns], "flock": rows % 5, "year": YEARS[rows]}
    )
    assert ties(dv.read(frame, shape="gatherings", source="bird", target="flock")) == together()


@pytest.mark.parametrize(
    ("name", "node", "join"),
    [
        ("{}", "{}", "; ".join),
        ("{}", "{}", ", ".join),
        ("{}", "{}", "|".join),
        ("{}", "{}", str),
        ("{}", "{}", list),
        ("{}, Ana", "{}, Ana", ";".join),
        ("{}@x.org", "{}@x.org", " ".join),
        ('"Lee, {0}" <{0}@x.org>', "{}@x.org", ", ".join),
        ("Lee, {0} <{0}@x.org>", "{}@x.org", "; ".join),
    ],
)
def test_recipients_in_to_and_cc(name, node, join, rows):
    people = list("abcdefg")
    mails = [(g[0], g[1:3], g[2:]) for g in groups(people) if len(g) > 1]
    mails += [(a, [b], []) for a, b in zip(people, people[::-1], strict=True)]
    cells = [
        (name.format(a), *(join([name.format(n) for n in some]) or None for some in (to, cc)))
        for a, to, cc in mails
    ]
    frame = pd.DataFrame(cells, columns=["From", "To", "Cc"]).assign(time=range(len(cells)))
    right = [
        (node.format(a), node.format(b), t)
        for t, (a, to, cc) in enumerate(mails)
        for b in dict.fromkeys(to + cc)
    ]
    assert rows(dv.read(frame), "source", "target", "time") == right
    assert rows(dv.read(frame, target=["To", "Cc"]), "source", "target", "time") == right
    assert len(dv.read(frame, target="To").events) == sum(len(to) for _, to, _ in mails)


@pytest.mark.parametrize("again", ["a@x.org", "Alder, Ana <a@x.org>", "<a@x.org>"])
def test_an_address_is_one_node_whatever_name_comes_with_it(again, rows):
    mail = pd.DataFrame({"From": ["Ana <a@x.org>", "b@x.org"], "To": ["b@x.org", again], "t": 1})
    assert rows(dv.read(mail), "source", "target") == [
        ("a@x.org", "b@x.org"),
        ("b@x.org", "a@x.org"),
    ]
    assert "Ana <a@x.org>" in dv.read(mail, split=False).nodes
    assert "Ana <a@x.org>" in dv.read(mail[:1]).nodes


def test_undisclosed_recipients_are_no_node():
    mail = pd.DataFrame({"From": "a@x.org", "To": ["undisclosed-recipients:;", "b@x.org"], "t": 1})
    graph = dv.read(mail.assign(Bcc=["b@x.org, c@x.org", None]))
    assert list(graph.events["target"]) == ["b@x.org", "c@x.org", "b@x.org"]


def test_a_doubtful_comma_is_asked_about():
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["x, b", "y, a"], "time": 1})
    with pytest.raises(dv.InputError) as caught:
        dv.read(frame)
    assert [len(dv.read(frame, **offer).events) for offer in offers(caught.value)] == [4, 2]
    assert len(dv.read(frame, shape="recipients").events) == 4


def test_a_rare_list_in_a_large_table_gets_a_warning():
    frame = pd.DataFrame({"source": "a", "target": ["b"] * 250_000, "time": 1})
    frame.loc[30_000, "target"] = "a;b"
    with pytest.warns(dv.InputWarning, match="split=';'"):
        dv.read(frame)


@pytest.mark.parametrize("seed", range(4))
def test_interactions_and_spells_are_the_same_intervals(seed, write, rows):
    rng = np.random.default_rng(seed)
    spells = [
        (a, b, *span)
        for a, b in combinations(range(5), 2)
        for span in np.sort(rng.choice(12, 4, replace=False)).reshape(2, 2).tolist()
    ]
    stream = [(s, f"{a} {b} + {s}\n") for a, b, s, _ in spells]
    stream += [(e, f"{b} {a} - {e}\n" if seed % 2 else f"{a} {b} - {e}\n") for a, b, _, e in spells]
    listed = write("".join(line for _, line in sorted(stream)))
    bare = write("".join(f"{s} {e} {a} {b}\n" for a, b, s, e in spells), "bare.txt")
    for graph in (
        dv.read(listed),
        dv.read(listed, shape="interactions"),
        dv.read(bare, shape="spells"),
    ):
        assert sorted(rows(graph, "source", "target", "time", "end")) == spells
    assert len(dv.read(listed, shape="edges").events) == len(stream)


def test_a_plus_with_no_minus_is_an_instant_and_an_onset_may_be_open(write, rows):
    graph = dv.read(write("a b + 0\nb c + 1\na b - 3\n"))
    assert rows(graph, "time", "end") == [(0, 3), (1, 1)]
    graph = dv.read(write("onset,terminus,tail,head\n-Inf,2,1,2\n1,Inf,2,3\n2,3,1,3\n"), every=1)
    assert rows(graph.edges(), "time", "source")[:2] == [(1, 1), (1, 2)]


def waves(size=9):
    stack = np.random.default_rng(size).random((3, size, size)) < 0.3
    return stack * (1 - np.eye(size, dtype=int))


def write_waves(write, stack):
    paths = [
        write(pd.DataFrame(m).to_csv(sep=" ", header=False, index=False), f"net{i}.dat")
        for i, m in enumerate(stack)
    ]
    return paths[0].parent


def adjacencies(graph):
    return np.stack([graph.adjacency(i).toarray() for i in range(len(graph.times))])


@pytest.mark.parametrize("size", [5, 9])
@pytest.mark.parametrize("most", [1, 3])
def test_siena_codes_are_no_weights(size, most, write):
    right = waves(size) * np.random.default_rng(0).integers(1, most + 1, (3, size, size))
    right[0, 2], right[1, 3], right[1, :, 3], right[2, 0, 1] = 0, 0, 0, 1
    coded = right.copy()
    coded[0, 2], coded[1, 3], coded[1, :, 3], coded[2, 0, 1] = 9, 10, 10, 11
    folder = write_waves(write, coded)
    assert (adjacencies(read_as_advised(folder)) == right).all()
    assert (adjacencies(dv.read(coded, shape="siena")) == right).all()
    assert (adjacencies(dv.read(folder, shape="matrix")) == coded).all()


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("names.txt", "", "P{0} Lee"),
        ("who.csv", "id,name\n", "{1},P{0} Lee"),
        ("who.csv", "id,name\n", "{0},P{0} Lee"),
        ("pupils.csv", "name,sex\n", "P{0} Lee,f"),
    ],
)
def test_names_beside_matrices_go_to_the_right_nodes(name, header, row, write):
    write(header + "".join(row.format(i, i + 1) + "\n" for i in range(9)), name)
    write("".join(f"{i} 1 2\n" for i in np.arange(9) % 4), "alcohol.dat")
    graph = dv.read(write_waves(write, waves()))
    assert list(graph.node_data["name"]) == [f"P{i} Lee" for i in range(9)]
    assert list(graph.attribute("alcohol").iloc[3]) == [3, 1, 2]
    assert (adjacencies(graph) == waves()).all()


def test_a_wave_that_is_cut_short_is_no_node_table(write):
    with pytest.raises(dv.InputError, match=r"net1\.dat is not a square"):
        dv.read(write_waves(write, [waves()[0], waves()[1, :-1]]))


@pytest.mark.parametrize("size", [3, 9])
@pytest.mark.parametrize("kind", [bool, int, np.float16])
def test_arrays_with_time_first_or_last(size, kind, tmp_path):
    stack = waves(size).astype(kind)
    stack[:, 0, 1] = 1
    for shape, array in (("time-first", stack), ("time-last", np.moveaxis(stack, 0, 2))):
        np.save(tmp_path / "a.npy", array)
        for data, options in ((array, {}), (tmp_path / "a.npy", {}), (array, {"shape": shape})):
            assert (adjacencies(dv.read(data, **options)) == stack).all()
            assert not dv.io.holds_embeddings(data)


def test_edge_index_arrays(rows):
    arrays = np.random.default_rng(0).integers(30, size=(3, 2, 60))
    right = [(a, b, t) for t, array in enumerate(arrays) for a, b in array.T]
    for data in (list(arrays), arrays):
        assert rows(dv.read(data), "source", "target", "time") == right


def test_a_shape_that_does_not_fit_is_refused():
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": [1, 2]})
    for shape in ("papers", "gatherings", "matrix", "interactions", "time-last", "signal", "blob"):
        with pytest.raises(dv.InputError, match=r"shape=|source="):
            dv.read(edges, shape=shape)


@pytest.mark.parametrize("shape", ["recipients", "matches", "trips"])
def test_a_shape_does_not_make_nodes_of_the_cells_of_a_matrix(shape, write):
    path = write("".join(" ".join(map(str, row)) + "\n" for row in PRESENT[:7].astype(int)))
    with pytest.raises(dv.InputError, match="adjacency matrix"):
        dv.read(path, shape=shape)

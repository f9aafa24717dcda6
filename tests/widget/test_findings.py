"""Which findings the explorer is sent, and the ties that come with them."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from stories import (
    LEAVER,
    MOVER,
    RETIRED,
    SUCCESSOR,
    office,
    office_changes,
    office_paths,
    weights_with,
)
from teams import teams
from words import word_paths, words

import dygetviz_widget as dv
from dygetviz_widget.widget import findings, still
from dygetviz_widget.widget.codec import encoded_bytes


def listed(explorer):
    return explorer._scene["findings"]["listed"]


def texts(explorer):
    return [finding["text"] for finding in listed(explorer)]


def about(explorer, opening):
    (found,) = (finding for finding in listed(explorer) if finding["text"].startswith(opening))
    return found


def test_the_list_is_that_of_dv_changes_told_with_the_names_on_screen():
    explorer = dv.explore(office_paths())
    assert texts(explorer) == dv.changes(office()).to_frame()["summary"].tolist()
    assert explorer._scene["movers"] is None
    assert (explorer._scene["names"][7], explorer._scene["ids"][7]) == ("Person 7", "7")
    explorer.color = "name"
    assert about(dv.explore(office_paths(), label={MOVER: "Ann"}), "Ann moved in 2004")
    assert about(dv.explore(office_paths(), label=office().nodes), "0 moved in 2004")


@pytest.mark.parametrize(
    ("opening", "earlier", "later"),
    [
        ("Person 0 moved in 2004", MOVER, MOVER),
        ("Person 1 fell silent in 2006", LEAVER, LEAVER),
        ("Person 2 handed over to Person 120", RETIRED, SUCCESSOR),
    ],
)
def test_partners_and_the_rest_add_up_to_the_real_weights(opening, earlier, later):
    found = about(dv.explore(office_paths(), office_changes()), opening)
    start, time, stop = (2001 + found[name] for name in ("start", "time", "stop"))
    sides = weights_with(earlier, start, time - 1), weights_with(later, time, stop - 1)
    for node, name, *weights, way in found["partners"]:
        assert (name, way) == (f"Person {node}", "")
        assert weights == [side.get(node, 0) for side in sides]
    count, *rest = found["others"]
    assert count + len(found["partners"]) == len(sides[0].index.union(sides[1].index))
    shown = np.array([row[2:4] for row in found["partners"]])
    assert (shown.sum(axis=0) + rest).tolist() == [side.sum() for side in sides]
    assert shown.max(axis=0).tolist() == [max(side, default=0) for side in sides]


def test_a_directed_finding_keeps_each_direction_and_sign_apart():
    events = office().events
    events["weight"] *= np.where(events["target"] % 2, -1, 1)
    flipped = events.rename(columns={"source": "target", "target": "source"}).assign(weight=7.0)
    with pytest.warns(dv.InputWarning, match="negative"):
        graph = dv.read(pd.concat([events, flipped]), directed=True, nodes=office().node_data)
    found = replace(office_changes(), graph=graph)
    move = about(dv.explore(found, views="network", progress=False), "Person 0 moved")
    edges = graph.edges()
    sums = edges.groupby(["source", "target", edges["time"] >= 2004])["weight"].sum()
    for node, _, before, after, way in move["partners"]:
        pair = {"to": (MOVER, node), "from": (node, MOVER)}[way]
        assert [before, after] == [sums.get((*pair, side), 0) for side in (False, True)]
    assert {row[4] for row in move["partners"]} == {"to", "from"}
    assert min(min(row[2:4]) for row in move["partners"]) < 0


def test_a_turning_point_lists_the_real_weights_of_pairs():
    turn = about(dv.explore(office_paths(), office_changes()), "Many left")
    for _, pair, *weights, _ in turn["partners"]:
        one, other = (int(name[7:]) for name in pair.split(" & "))
        sides = weights_with(one, 2001, 2008), weights_with(one, 2009, 2012)
        assert weights == [side.get(other, 0) for side in sides]
    events = office().events
    own = events[events[["source", "target"]].isin(range(4, 120, 3)).any(axis=1)]
    shown = np.array([row[2:4] for row in turn["partners"]]).sum(axis=0)
    assert list(shown + turn["others"][1:]) == list(
        own.groupby(own["time"] >= 2009)["weight"].sum()
    )


def test_a_subset_lists_its_own_findings_and_counts_the_others():
    paths = dv.project(office_paths().embeddings, "pca", nodes=[9, MOVER, 6], progress=False)
    explorer = dv.explore(paths, office_changes(), label="name")
    (move,) = listed(explorer)
    assert move["text"] == "Person 0 moved in 2004: from Person 6 to Person 15."
    assert explorer._scene["names"][move["subjects"][0][0]] == "Person 0"
    assert -1 in [row[0] for row in move["partners"]]
    assert "Not listed: 3 about" in explorer._scene["findings"]["notes"][-1]
    explorer.selection = MOVER
    assert all(name.startswith("Person") for name in explorer._answer["undrawn"])


def test_snapshots_added_as_vectors_are_not_findings():
    paths = office_paths()
    longer = paths.add(np.nan_to_num(paths.embeddings.to_array()[-2:], nan=0.1), progress=False)
    for explorer in (dv.explore(longer), dv.explore(longer, dv.changes(paths))):
        assert about(explorer, "Person 0 moved in 2004")
        assert max(finding["time"] for finding in listed(explorer)) < len(paths.times)
        assert "no ties after 2012" in explorer._scene["findings"]["notes"][-1]
        assert explorer.freeze().html


def test_changes_that_are_passed_are_used(tmp_path, monkeypatch):
    found = dv.changes(office())
    first = replace(found, _records=found._records[:1])
    first.save(tmp_path / "found.dygetviz")
    outside = dv.Embeddings.from_array(
        office_paths().embeddings.to_array(), nodes=office().nodes, times=office().times
    )
    monkeypatch.setattr(sys.modules["dygetviz_widget.widget.explore"], "changes", None)
    for explorer in (
        dv.explore(first, method="pca", progress=False),
        dv.explore(first, views="network", progress=False),
        dv.explore(tmp_path / "found.dygetviz", office_paths()),
        dv.explore(outside, first, method="pca", progress=False),
    ):
        assert len(listed(explorer)) == len(explorer._scene["views"]) == 1


def test_changes_of_another_graph_are_refused():
    heavier = dv.read(office().events.assign(weight=9.0))
    for other in (teams(), heavier):
        with pytest.raises(dv.InputError, match="another graph"):
            dv.explore(office_paths(), dv.changes(other))
    with pytest.raises(dv.InputError, match="one Changes"):
        dv.explore(*[dv.changes(office())] * 2)


def test_with_two_graphs_it_says_which_was_tested():
    other = dv.read(office().events.query("source > 2"))
    explorer = dv.explore(other, office_paths(), dv.changes(office()), method="pca", progress=False)
    assert "Only the graph of view 2 was tested." in explorer._scene["findings"]["notes"]
    move = about(explorer, "Person 0 moved")
    assert explorer._scene["names"][move["subjects"][0][0]] == "Person 0"


def test_a_long_list_is_cut_but_counted_and_keeps_every_mark():
    found = dv.changes(office())
    move = next(record for record in found._records if record["kind"] == "moved")
    many = replace(found, _records=[move] * 5000 + [move | {"time": 9}])
    sent = dv.explore(office_paths(), many)._scene["findings"]
    assert len(sent["listed"]) == findings._MOST_OF_A_KIND + 1
    assert (sent["totals"], sent["listed"][-1]["time"]) == ([["moved", 5001]], 9)
    assert encoded_bytes(sent) < 150_000


def test_the_still_picture_tells_findings_and_traces_moves_unless_nodes_were_chosen():
    explorer = dv.explore(office_paths())
    stage = explorer._stage
    assert still.still(stage, explorer._look()).alt.endswith(texts(explorer)[0])

    def traced():
        axes = Figure().add_subplot()
        stage.views[0].still(stage.scene, axes, explorer._look())
        return {text.get_text() for text in axes.texts}

    assert "Person 0" in traced()
    explorer.selection = 5
    assert "Person 0" not in traced()


def test_movers_leave_out_zero_vectors_and_rounding():
    rng = np.random.default_rng(0)
    base = rng.normal(size=(200, 8))
    vectors = np.array([base @ np.linalg.qr(rng.normal(size=(8, 8)))[0] for _ in range(3)])
    vectors[:1, 5] = vectors[1, 6] = 0

    def movers(array):
        embeddings = dv.Embeddings.from_array(array.astype(np.float32))
        return dv.explore(embeddings, method="pca", progress=False)._scene["movers"]

    quiet = movers(vectors)
    assert quiet["top"] == []
    assert not np.frombuffer(quiet["means"]["buffer"], np.float32)[1:].any()
    vectors[2, 7] = vectors[2, 8]
    top = pd.DataFrame(movers(vectors)["top"])
    assert top.loc[0, ["node", "snapshot"]].tolist() == [7, 2]
    assert set(top["snapshot"]) == {2}


def test_a_graph_is_fitted_once_for_the_picture_and_the_findings(monkeypatch):
    module, calls = sys.modules["dygetviz_widget.changes.fit"], []
    model = module.Model
    monkeypatch.setattr(module, "Model", lambda **fields: calls.append(1) or model(**fields))
    explorer = dv.explore(office(), method="pca", progress=False)
    assert about(explorer, "Person 0 moved in 2004")
    assert len(calls) == 1
    fitted = explorer._stage.embeddings
    spectral = dv.embed(office(), "spectral", progress=False)
    assert texts(dv.explore(spectral, fitted, method="pca", progress=False)) == texts(explorer)
    assert len(calls) == 1
    assert texts(dv.explore(spectral, method="pca", progress=False)) == texts(explorer)
    assert len(calls) == 2


def test_vectors_without_a_graph_have_findings_with_neighbours_for_evidence(tmp_path):
    found = dv.changes(word_paths())
    found.save(tmp_path / "found.dygetviz")
    for explorer in (
        dv.explore(word_paths()),
        dv.explore(word_paths(), tmp_path / "found.dygetviz"),
        dv.explore(found, method="pca", progress=False),
    ):
        assert texts(explorer) == found.to_frame()["summary"].tolist()
        assert explorer._scene["movers"] is None
        move = about(explorer, "mouse moved in 2006")
        assert "partners" not in move
        for side, topic in zip(move["neighbors"], ("animal", "machine"), strict=True):
            assert len(side) == 3
            for node, name in side:
                assert name == explorer._scene["names"][node]
                assert name.startswith(topic)
    assert "mouse moved in 2006" in explorer.freeze().html
    assert still.still(explorer._stage, explorer._look()).alt.endswith(move["text"])


def test_changes_of_other_vectors_are_refused():
    for shown, tested in [
        (word_paths(), words(seed=1)),
        (office_paths(), words()),
        (words(6), words()),
        (word_paths(), words(3, seed=1)),
    ]:
        with pytest.raises(dv.InputError, match="other vectors"):
            dv.explore(shown, dv.changes(tested))


def test_it_says_which_vectors_were_not_tested():
    def notes(*things):
        return dv.explore(*things, dv.changes(words()))._scene["findings"]["notes"]

    other = dv.project(words(seed=1), "pca", progress=False)
    assert notes(other, word_paths()) == ["Only the vectors of view 2 were tested."]
    longer = word_paths().add(words().to_array()[-2:], progress=False)
    assert notes(longer) == ["The snapshots after 2010 were not tested."]
    subset = dv.project(words(), "pca", nodes=["food2", "food6", "weather3"], progress=False)
    assert notes(subset)[0].endswith("dv.changes(embeddings).to_frame() has them.")


def test_where_no_node_can_be_tested_the_movers_are_listed_untested():
    gappy = words(4).to_array()
    gappy[np.arange(60) % 4, np.arange(60)] = 0
    for thing in (words(3), dv.changes(words(3)), dv.Embeddings.from_array(gappy)):
        scene = dv.explore(thing, method="pca", progress=False)._scene
        assert scene["findings"] is None
        assert scene["movers"]["top"]
    assert dv.explore(words(4), method="pca", progress=False)._scene["findings"]


def test_findings_saved_without_date_intervals_open():
    saved = Path(__file__).parents[1] / "archive" / "changes-7ac5281.dygetviz"
    explorer = dv.explore(saved, method="pca", progress=False)
    assert texts(explorer) == dv.load(saved).to_frame()["summary"].tolist()
    assert {finding["between"] for finding in listed(explorer)} == {None}


@pytest.mark.parametrize("paths", [office_paths, word_paths])
def test_the_nulls_are_named_under_about_and_are_no_caveat(paths):
    scene, (note,) = dv.explore(paths())._scene, dv.changes(paths())._notes
    assert scene["findings"]["notes"] == []
    assert scene["about"][-1].endswith(f"\n  {note}")

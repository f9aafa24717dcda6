import json
import pickle

import numpy as np
import pandas as pd
import pytest

import dygetviz_widget as dv
from dygetviz_widget.io import read_embeddings

CUBE = np.ones((2, 3, 4))
TABLE = pd.DataFrame({"node": list("abab"), "time": [1, 1, 2, 2], "d0": 1.0, "d1": 2.0})


@pytest.mark.parametrize(
    ("data", "options", "says"),
    [
        (3, {}, "cannot be read as embeddings"),
        ([], {}, "no snapshots"),
        (CUBE[0], {}, "in a list"),
        (CUBE * 1j, {}, "real numbers"),
        (CUBE, {"nodes": "people.csv"}, "must be a list"),
        (CUBE, {"times": [1]}, "times has 1 label"),
        (CUBE, {"time": "year"}, "not a table"),
        (CUBE, {"node_data": {"x": 1.5}}, "No column of node_data"),
        ([CUBE[0], CUBE[0, :2]], {}, "matched by position"),
        ([CUBE[0], CUBE[0, :, :2]], {}, "has 4 dimensions, but snapshot 1 has 2"),
        ([{"a": [1, 2], "b": [1]}], {}, "not a regular array"),
        (TABLE[:0], {}, "no rows"),
        (TABLE, {"nodes": ["a", "b"]}, "names its own nodes"),
        (TABLE, {"times": [1, 1]}, "2 different labels"),
        (TABLE, {"node": "nod"}, "Did you mean 'node'"),
        (TABLE, {"dimensions": []}, "dimensions"),
        (TABLE.drop(columns="time"), {}, "holds the time"),
        (TABLE.rename(columns={"time": "year"}).assign(month=1), {}, "time='year'"),
        (TABLE[["node", "time"]], {}, "no columns of numbers"),
        (TABLE.assign(time=1), {}, "more than one vector for 'a', 'b'"),
        (TABLE.assign(node=["a", None, "a", "b"]), {}, "row 1 .* not a node id"),
        (TABLE.assign(d0=[1, 1, 1, np.nan]), {}, "time 2, the vector of 'b' is partly missing"),
        (TABLE.assign(d0=np.nan, d1=np.nan), {}, "No node is present"),
        (TABLE.assign(vector=[[1], [1], [1, 2], [1]]), {}, "row 2 .* differs in length"),
    ],
)
def test_bad_objects(data, options, says):
    with pytest.raises(dv.InputError, match=says):
        read_embeddings(data, **options)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"", "no rows"),
        (b"3 2\na 0.5 0.5\n", "announces 3 vectors, but there are 1"),
        (b"2 2\na 0.5 0.5\n\nb 0.5\n", "Line 4 .* it has 1"),
        (b"2 2\na 0.5 0.5\nb 0.5 0.5 0.5\n", "Line 3 .* it has 3"),
        (b"2 2\na 0.5 0.5\nb 0.5 x\n", "Line 3 .*'x'"),
        (b"2 2\na " + bytes(8) + b"b " + bytes(7), "announces 2 vectors, but there are 1"),
        (b"node,time,d0,d1\na,1,0.5,0.5\nb,1,0.5,x\n", "line 3 .*'x' in 'd1'"),
        (b"node,time,d0,d1\na,1,0.5,0.5\nb,,0.5,0.5\n", "line 3 .* not a time"),
        (b"\x93NUMPY\x01\x00", "not a whole .npy file"),
        (b'{"a": [1, 2]}', "not an array"),
    ],
)
def test_bad_files(tmp_path, content, says):
    (tmp_path / "vectors").write_bytes(content)
    with pytest.raises(dv.InputError, match=says):
        read_embeddings(tmp_path / "vectors")


def test_missing_and_truncated_files(tmp_path):
    for data in (tmp_path, tmp_path / "*.txt", tmp_path / "z.npy", [tmp_path / "z.npy"]):
        with pytest.raises(dv.InputError, match="no file"):
            read_embeddings(data)
    np.save(tmp_path / "z.npy", CUBE)
    np.savez(tmp_path / "z.npz", CUBE)
    for path in list(tmp_path.iterdir()):
        path.write_bytes(path.read_bytes()[:-30])
        with pytest.raises(dv.InputError, match=r"whole|cut short"):
            read_embeddings(path)


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def test_pickles_are_never_loaded(tmp_path):
    for name in ("z.pkl", "z.pt", "z.kv", "z.txt"):
        (tmp_path / name).write_bytes(pickle.dumps(Tripwire()))
    np.save(tmp_path / "z.npy", np.array([Tripwire()]))
    np.savez(tmp_path / "z.npz", z=CUBE, nodes=np.array([Tripwire()] * 3))
    for data in (*tmp_path.iterdir(), tmp_path, {1: tmp_path / "z.txt"}):
        with pytest.raises(dv.InputError, match="never loaded"):
            read_embeddings(data)
    assert list(read_embeddings(tmp_path / "z.npz", nodes=[4, 5, 6]).nodes) == [4, 5, 6]


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("node2idx.json", '{"a": 1, "b": 2, "c": 3}', "counted from 0"),
        ("node2idx.json", '["a", "b", "c"]', "JSON object"),
        ("snapshot_names.csv", "snapshot\n2020\n", "with 2 rows"),
        ("snapshot_names.csv", "year\n2020\n2021\n", "column 'snapshot'"),
        ("other_embeds_Toy.npy", "", "several embeddings"),
    ],
)
def test_a_faulty_authors_folder(tmp_path, name, content, says):
    np.save(tmp_path / "embeds_Toy.npy", CUBE)
    (tmp_path / "node2idx.json").write_text(json.dumps({"a": 0, "b": 1, "c": 2}))
    (tmp_path / name).write_text(content)
    with pytest.raises(dv.InputError, match=says):
        read_embeddings(tmp_path)


def test_doubtful_input_is_never_silent(tmp_path):
    with pytest.warns(dv.InputWarning, match="6 vectors of all zeros"):
        read_embeddings(CUBE * 0)
    (tmp_path / "w.txt").write_text("2 2\na 0.5 0.5\na 0.1 0.1\n")
    with pytest.warns(dv.InputWarning, match="repeats 'a'"):
        assert read_embeddings(tmp_path / "w.txt").to_array().tolist() == [[[0.5, 0.5]]]
    np.savez(tmp_path / "z.npz", z=CUBE, loss=np.ones(9))
    with pytest.warns(dv.InputWarning, match="passed over 'loss'"):
        read_embeddings(tmp_path / "z.npz")


def test_the_limits_apply(monkeypatch):
    monkeypatch.setattr(dv.limits, "snapshots", 1)
    for data in (CUBE, list(CUBE), TABLE):
        with pytest.raises(dv.InputError, match=r"limits\.snapshots"):
            read_embeddings(data)

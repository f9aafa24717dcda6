"""Every form, written by the library that owns it, reads to the same vectors."""

import gzip
import json
import shutil

import numpy as np
import pandas as pd
import pytest

import dygetviz_widget as dv
from dygetviz_widget.io import holds_embeddings, read_embeddings

NODES, TIMES = ["007", "NA", "é", "new_york", "z", "1.0", "q"], [990, 1000, 1010]
FULL = np.random.default_rng(0).normal(size=(3, 7, 6)).astype(np.float32)
PRESENT = np.ones((3, 7), bool)
PRESENT[0, 4] = PRESENT[2, :2] = False
ARRAY = np.where(PRESENT[..., None], FULL, np.nan)
LABELS = {"nodes": NODES, "times": TIMES}


def assert_reads(data, *, recognised=True, **options):
    assert holds_embeddings(data) == recognised
    found = read_embeddings(data, **options)
    assert isinstance(found, dv.Embeddings)
    assert found.graph is None
    assert list(found.times) == TIMES
    assert sorted(found.nodes) == sorted(NODES)
    np.testing.assert_allclose(found.to_array()[:, found.nodes.get_indexer(NODES)], ARRAY, 1e-6)
    assert all((np.diff(snapshot.members) > 0).all() for snapshot in found._snapshots())
    return found


def long_table():
    table = dv.Embeddings.from_array(ARRAY, **LABELS).to_frame()
    return table.sample(frac=1, random_state=0)


def by_period():
    return {
        t: rows.drop(columns="time").set_index("node") for t, rows in long_table().groupby("time")
    }


def keyed_vectors():
    models = pytest.importorskip("gensim.models")
    made = {time: models.KeyedVectors(6) for time in TIMES}
    for time, frame in by_period().items():
        made[time].add_vectors(list(frame.index), frame.to_numpy())
    return made


def write_authors_folder(folder, array="embeds_Toy.npy", presence="node_presence.npy"):
    folder.mkdir(exist_ok=True)
    np.save(folder / array, FULL)
    np.save(folder / presence, PRESENT.astype(float))
    rows = sorted((node, row) for row, node in enumerate(NODES))
    (folder / "node2idx.json").write_text(json.dumps(dict(rows)))
    (folder / "node2label.json").write_text(json.dumps({"007": "spy", "é": "letter"}))
    pd.DataFrame({"snapshot": TIMES}).to_csv(folder / "snapshot_names.csv")
    return folder


def test_arrays_and_tensors():
    import torch

    assert_reads(ARRAY, **LABELS)
    assert_reads(np.ma.masked_invalid(np.where(np.isnan(ARRAY), np.inf, ARRAY)), **LABELS)
    assert_reads(list(FULL), present=PRESENT, **LABELS)
    assert_reads(torch.tensor(FULL, requires_grad=True), present=torch.tensor(PRESENT), **LABELS)
    assert_reads(dict(zip(TIMES, torch.tensor(ARRAY), strict=True)), nodes=NODES)
    assert read_embeddings(torch.tensor(FULL).bfloat16()).to_array() == pytest.approx(FULL, 0.01)


@pytest.mark.parametrize("array", [ARRAY, np.asfortranarray(ARRAY), ARRAY.astype(">f8")])
def test_npy(tmp_path, array):
    np.save(tmp_path / "z.npy", array)
    assert_reads(tmp_path / "z.npy", **LABELS)


def test_npz(tmp_path):
    np.savez_compressed(tmp_path / "z.npz", z=FULL, present=PRESENT, **LABELS)
    assert_reads(tmp_path / "z.npz")
    with np.load(tmp_path / "z.npz") as opened:
        assert_reads(opened)
    np.savez(tmp_path / "z.npz", ids=NODES, **{f"y{t}": ARRAY[i] for i, t in enumerate(TIMES)})
    assert_reads(tmp_path / "z.npz")


def test_a_matrix_file_for_each_period(tmp_path):
    for time, matrix in zip(TIMES, ARRAY, strict=True):
        np.save(tmp_path / f"embeds_{time}.npy", matrix)
    assert_reads(tmp_path, nodes=NODES)


def test_long_tables_in_memory():
    import polars as pl
    import pyarrow as pa

    table = long_table()
    assert_reads(table)
    assert_reads(table[table.columns[::-1]])
    assert_reads(table.set_index(["time", "node"]))
    assert_reads(pl.from_pandas(table))
    assert_reads(pa.Table.from_pandas(table))
    renamed = table.set_axis(["who", "era", *"abcdef"], axis=1)
    assert_reads(renamed, recognised=False, node="who", time="era")
    assert_reads(renamed.assign(g=1.0), recognised=False, node=0, time=1, dimensions=list("abcdef"))


@pytest.mark.parametrize("suffix", [".csv", ".csv.gz", ".zip", ".parquet"])
@pytest.mark.parametrize("cell", [None, np.array, np.ndarray.tolist])
def test_long_tables_in_files(tmp_path, suffix, cell):
    table = long_table()
    if cell:
        vectors = [cell(row) for row in table.iloc[:, 2:].to_numpy()]
        table = table[["node", "time"]].assign(embedding=vectors)
    path = tmp_path / f"long{suffix}"
    table.to_parquet(path) if suffix == ".parquet" else table.to_csv(path)
    assert_reads(path)


def test_a_spreadsheet_export(tmp_path):
    table = long_table().rename(columns={"node": "Word", "time": "Year"})
    table.to_csv(tmp_path / "x.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    assert_reads(tmp_path / "x.csv")


def test_other_columns_are_attributes_if_fixed():
    table = long_table()
    found = assert_reads(table.assign(size=table["node"].str.len(), rank=range(len(table))))
    assert found.node_data["size"].to_dict() == {node: len(node) for node in NODES}
    assert "left out 'rank'" in repr(found)


def test_a_table_or_dict_for_each_period(tmp_path):
    frames = by_period()
    assert_reads(frames)
    assert_reads([frame.reset_index() for frame in frames.values()], times=TIMES)
    assert_reads({t: dict(zip(f.index, f.to_numpy(), strict=True)) for t, f in frames.items()})
    for time, frame in frames.items():
        frame.to_csv(tmp_path / f"{time}.csv")
    assert_reads(tmp_path)


def test_keyed_vectors():
    assert_reads(keyed_vectors())
    assert_reads(list(keyed_vectors().values()), times=TIMES)


@pytest.mark.parametrize("options", [{}, {"binary": True}, {"write_header": False}])
def test_word2vec_files(tmp_path, options):
    folder = tmp_path / "words"
    folder.mkdir()
    for time, vectors in keyed_vectors().items():
        vectors.save_word2vec_format(str(folder / f"sgns_{time}_d6.vec"), **options)
    paths = sorted(folder.iterdir())
    (folder / "README.md").write_text("Three decades.")
    for data in (folder, str(folder / "*.vec"), paths):
        assert_reads(data)
    assert_reads(shutil.make_archive(tmp_path / "all", "zip", folder))
    assert_reads([paths[2], paths[0], paths[1]], times=TIMES)


def test_word2vec_text_as_other_programs_write_it(tmp_path):
    text = "4 2\r\n\u00a0 0.5 1e-3 \r\nnew york  -1 2\r\n\r\n#\t3\t4\r\n\u2028 5 6"
    for content in (text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(text.encode())):
        (tmp_path / "w.txt").write_bytes(content)
        found = read_embeddings(tmp_path / "w.txt")
        assert list(found.nodes) == ["\u00a0", "new york", "#", "\u2028"]
        np.testing.assert_allclose(found.to_array(), [[[0.5, 1e-3], [-1, 2], [3, 4], [5, 6]]])


def test_whole_numbers_in_files_are_integer_ids_and_dates_are_times(tmp_path):
    for day, node in (("2024-01-31", 7), ("2024-02-01", 1234567890123456789)):
        (tmp_path / f"{day}.emb").write_text(f"1 2\n{node} 0.5 0.5\n")
    found = read_embeddings(tmp_path, node_data={"7": "seven"})
    assert list(found.nodes) == [7, 1234567890123456789]
    assert list(found.times) == list(pd.date_range("2024-01-31", periods=2))
    assert found.node_data.iloc[0, 0] == "seven"


@pytest.mark.parametrize(
    "names",
    [
        ("embeds_Toy.npy", "node_presence.npy"),
        ("GConvGRU_embeds_Toy_Ep50_Emb6.npy", "GConvGRU_node_presence_Toy_Ep50_Emb6.npy"),
        ("GConvGRU_embeds_Toy_Ep50_Emb6.npy", "GConvGRU_node_presence_Toy_Emb6.npy"),
    ],
)
def test_the_authors_folder(tmp_path, names):
    folder = write_authors_folder(tmp_path / "Toy", *names)
    archive = shutil.make_archive(tmp_path / "all", "zip", tmp_path, "Toy")
    for data in (folder, folder / names[0], archive):
        found = assert_reads(data)
        assert found.node_data["label"].dropna().to_dict() == {"007": "spy", "é": "letter"}


def test_the_authors_folder_with_nodes_first_or_nothing_else(tmp_path):
    write_authors_folder(tmp_path)
    np.save(tmp_path / "embeds_Toy.npy", FULL.swapaxes(0, 1))
    np.save(tmp_path / "node_presence.npy", PRESENT.T)
    assert "first axis" in repr(assert_reads(tmp_path))
    (tmp_path / "bare").mkdir()
    np.save(tmp_path / "bare" / "embeds_Toy.npy", ARRAY)
    assert_reads(tmp_path / "bare", **LABELS)


def test_attributes_are_saved_too(tmp_path):
    (tmp_path / "kinds.csv").write_text("id,kind\n007,spy\nNA,gap\nnobody,x\n")
    read_embeddings(ARRAY, node_data=tmp_path / "kinds.csv", **LABELS).save(tmp_path / "saved")
    loaded = dv.load(tmp_path / "saved")
    assert loaded.node_data["kind"].dropna().to_dict() == {"007": "spy", "NA": "gap"}
    assert "'nobody'" in repr(loaded)


def test_edges_are_not_taken_for_embeddings(tmp_path):
    texts = [
        "3 2\n1 2 0.5\n",
        "1 2 0.5 0.25 0.1 0.3\n",
        "id,node1,node2,time\n",
        "id,v1,v2,t\n",
        "",
    ]
    for i, text in enumerate([*texts, "id,source,target,time,x0,x1\n"]):
        (tmp_path / f"{i}.txt").write_text(text)
    others = [tmp_path, tmp_path / "none", np.ones((3, 4, 4)), [np.ones((9, 3))], [], {}, None, 3]
    events = dv.datasets.load("demo").events
    assert not any(map(holds_embeddings, [*tmp_path.iterdir(), *others, events, [events]]))


def test_no_real_network_is_taken_for_embeddings(data):
    assert not [path for path in data.rglob("*") if holds_embeddings(path)]

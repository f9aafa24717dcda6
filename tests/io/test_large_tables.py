"""The shortcuts that large input takes give what the plain way gives."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dygetviz_widget as dv
from dygetviz_widget.io.formats.text import regular
from dygetviz_widget.io.values import interning


def outcome(path):
    try:
        return dv.read(path).events.to_csv()
    except dv.InputError as error:
        return str(error)


@pytest.mark.filterwarnings("ignore::dygetviz_widget.InputWarning")
@pytest.mark.parametrize(
    "late",
    [
        "7,8,2020-01-02 09:00:00,2",
        "007,8,2020-01-02,2",
        "7, 007,2020-01-02,2",
        "-07,8,2020-01-02,2",
        "0x7,8,2020-01-02,2",
        "+7,8,2020-01-02,2",
        "ann,8,2020-01-02,2",
        "7,,2020-01-02,2",
        "7,8,13/01/2020,2",
        "7,8,2020-01-02T00:00Z,2",
        "7,8,2020-02-30,2",
        "7,8,,2",
        "7,8,2020-01-02,",
        "7,8,2020-01-02,NaN",
        ",,,",
        "source,target,time,weight",
    ],
)
def test_parsing_by_type_changes_nothing(late, write, monkeypatch):
    path = write("source,target,time,weight\n" + "0,10,2020-01-01 08:00:00,1.5\n" * 400 + late)
    by_text = outcome(path)
    monkeypatch.setattr(regular, "_LARGE", 0)
    assert outcome(path) == by_text


@pytest.mark.parametrize("longest", [3, 8, 20, 90])
def test_interned_codes_give_the_ids_back(longest, monkeypatch):
    monkeypatch.setattr(interning, "_LEARNED_ROWS", 1000)
    monkeypatch.setattr(interning, "_CHUNK", 300)
    rng = np.random.default_rng(longest)
    # Few letters, so that many ids are the start of another.
    letters = ["a", "a", "a", "\0", "é"]
    ids = [
        "".join(letters[i] for i in rng.integers(5, size=n))
        for n in rng.integers(longest, size=400)
    ]
    rows = [ids[i] for i in rng.integers(200, size=2000)] + ids + [text + "a" for text in ids]
    column = pa.array(rows, pa.large_string())
    codes, found = interning.intern([pa.chunked_array([column[:7], column[7:900]]), column[900:]])
    assert found.take(codes).to_pylist() == rows


def test_a_width_is_found_when_most_rows_share_a_time():
    times = np.r_[np.zeros(200_000, dtype=int), np.arange(0, 3000, 10)]
    graph = dv.read(pd.DataFrame({"source": 0, "target": 1, "time": times}))
    assert list(graph.times) == list(range(0, 3000, 100))

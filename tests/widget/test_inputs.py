"""What `dv.explore` makes of saved and edited results."""

import numpy as np
import pytest

import dygetviz_widget as dv
from dygetviz_widget.archive import results
from dygetviz_widget.widget.inputs import gather


@pytest.mark.parametrize("is_large", [False, True])
def test_only_a_large_file_is_mapped(is_large, tmp_path, monkeypatch):
    vectors = np.random.default_rng(0).normal(size=(2, 5000, 32)).astype(np.float32)
    path = tmp_path / "vectors.dygetviz"
    dv.read_embeddings(vectors).save(path)
    if is_large:
        monkeypatch.setattr(results, "LARGE_FILE_BYTES", path.stat().st_size)
    (loaded,) = gather([path], {}, progress=False).results
    assert isinstance(loaded._values.base, np.memmap) == is_large
    np.testing.assert_array_equal(loaded.to_array(), vectors)


def test_an_attribute_that_is_added_in_place_can_be_the_colour():
    graph = dv.datasets.load("demo")
    graph.node_data["shift"] = np.resize(["day", "night"], len(graph.nodes))
    assert dv.explore(graph, color="shift", views=["network"]).color == "shift"

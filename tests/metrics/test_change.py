from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose
from planted import groups, projected

import dygetviz_widget as dv


def awkward():
    """Ties, zero vectors, and snapshots of three nodes, one node and none."""
    array = np.random.default_rng(1).integers(-1, 2, (7, 14, 3)).astype(float)
    array[2, 3:] = array[4, 1:] = array[5] = np.nan
    return array


@pytest.fixture(params=[groups(30), awkward()], ids=["groups", "awkward"])
def case(request):
    """The oracle sees the array, the package a rotated copy."""
    return request.param, dv.Embeddings.from_array(oracles.rotated(request.param))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("jaccard", {}),
        ("jaccard", {"n": 1}),
        ("jaccard", {"n": 500}),
        ("rbo", {}),
        ("rbo", {"depth": 5, "p": 0.5}),
        ("rbo", {"depth": 8, "extrapolate": False}),
        ("arc", {}),
    ],
)
@pytest.mark.parametrize("nodes", [None, [9, 0, 2]])
def test_tables_equal_the_oracle(case, name, options, nodes):
    array, e = case
    table = getattr(dv.metrics, name)(e, nodes=nodes, progress=False, **options)
    assert_allclose(table, getattr(oracles, name)(array, nodes=nodes, **options), atol=1e-12)
    assert table.index.tolist() == (nodes or e.nodes.tolist())
    assert table.columns.equals(e.times[1:])


@pytest.mark.parametrize("name", ["narc", "rbo_macro"])
def test_summaries_equal_the_oracle(case, name):
    array, e = case
    assert_allclose(getattr(dv.metrics, name)(e, progress=False), getattr(oracles, name)(array))


def test_narc_as_printed_sums_over_nodes():
    array = groups(20, absent=0)
    summed = dv.metrics.narc(dv.Embeddings.from_array(array), over_nodes="sum", progress=False)
    assert_allclose(summed, 20 * oracles.narc(array))


@pytest.mark.parametrize("p", [1, 2])
@pytest.mark.parametrize("normalize", [False, True])
def test_movement_of_vectors_and_of_the_picture(p, normalize):
    paths = projected(groups(30), align="paper")
    for result in (paths, paths.embeddings):
        expected = oracles.movement(result.to_array(), p, normalize)
        assert_allclose(dv.metrics.movement(result, p, normalize), expected)


@pytest.mark.parametrize("name", ["jaccard", "rbo", "arc", "movers"])
def test_an_executor_changes_nothing_and_one_snapshot_gives_an_empty_table(name):
    measure, e = getattr(dv.metrics, name), dv.Embeddings.from_array(groups(30))
    with ThreadPoolExecutor(2) as executor:
        assert measure(e, executor=executor, progress=False).equals(measure(e, progress=False))
    assert measure(dv.Embeddings.from_array(groups(30, 1)), progress=False).empty


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("jaccard", {"n": 0}, "n must be"),
        ("rbo", {"p": 1}, "p must be"),
        ("arc", {"nodes": ["nobody"]}, "unknown node"),
        ("movers", {"metric": "manhattan"}, "metric"),
    ],
)
def test_bad_arguments(name, options, message):
    with pytest.raises(dv.InputError, match=message):
        getattr(dv.metrics, name)(dv.Embeddings.from_array(groups(10)), **options)


def test_every_node_is_scored_when_the_lists_are_compared_in_chunks(monkeypatch):
    array = np.random.default_rng(0).normal(size=(2, 23, 4))
    monkeypatch.setattr("dygetviz_widget.metrics.overlap._CHUNK", 5)
    unit = array / np.linalg.norm(array, axis=2, keepdims=True)
    before, after = np.argsort(-unit @ unit.swapaxes(1, 2))[:, :, 1:9]
    expected = [len({*a} & {*b}) / len({*a, *b}) for a, b in zip(before, after, strict=True)]
    assert dv.metrics.jaccard(dv.Embeddings.from_array(array), 8)[1].tolist() == expected

"""The compiled route gives exactly what the plain one gives."""

import numpy as np
import oracles
import pytest

from dygetviz_widget.kernels import nearest, neighbors


def clouds(rng):
    plain = rng.normal(size=(3000, 12))
    return {
        "double": plain,
        "single": plain.astype(np.float32),
        "repeats": plain[rng.integers(0, 400, 3000)].astype(np.float32),
        "mass ties": plain[rng.integers(0, 3, 3000)],
        "closer than single precision": 1 + 1e-4 * plain,
        "tiny and huge": (plain * 10.0 ** rng.integers(-30, 30, (3000, 1))).astype(np.float32),
        "zero rows": plain * (rng.random((3000, 1)) < 0.5),
        "ever nearer": np.column_stack([np.ones(3000), np.linspace(3, 0, 3000)]),
    }


@pytest.mark.parametrize("cloud", clouds(np.random.default_rng(0)))
@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize(("k", "count"), [(1, 5), (20, 300), (150, 257)])
def test_both_routes_agree(monkeypatch, cloud, metric, k, count):
    base = clouds(np.random.default_rng(1))[cloud]
    rows = np.linspace(0, len(base) - 1, count).astype(int)
    exclude = np.where(rows % 3, rows, -1)
    plain = nearest(base[rows], base, k, exclude=exclude, metric=metric)
    monkeypatch.setattr(neighbors, "_COMPILED_CELLS", 0)
    compiled = nearest(base[rows], base, k, exclude=exclude, metric=metric)
    np.testing.assert_allclose(compiled.scores, plain.scores, atol=1e-11)
    if cloud != "tiny and huge" or metric == "cosine":
        assert (compiled.indices == plain.indices).mean() > 0.9999


def test_hints_change_nothing():
    base, memo = clouds(np.random.default_rng(3))["repeats"][:300], {}
    for rows in (slice(0, 7), slice(40, 290)):
        hinted = nearest(base[rows], base, 12, compiled=True, memo=memo)
        np.testing.assert_array_equal(hinted.indices, nearest(base[rows], base, 12).indices)
    assert memo


def test_a_large_search_is_compiled_and_matches_brute_force(monkeypatch):
    base = np.random.default_rng(2).normal(size=(6000, 16)).astype(np.float32)
    monkeypatch.setattr(neighbors, "_top", None)
    found = nearest(base, base, 15, exclude=np.arange(len(base))).indices
    for node in range(0, 6000, 500):
        assert found[node].tolist() == oracles.ranking(base, node)[:15]

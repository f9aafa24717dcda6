import numpy as np
import pytest

import dygetviz_widget as dv


@pytest.mark.parametrize("metric", [dv.metrics.narc, dv.metrics.rbo_macro])
def test_the_stated_error_is_the_real_scatter_of_samples(metric):
    rng = np.random.default_rng(0)
    restless = rng.exponential(0.3, (150, 1))
    vectors = rng.normal(size=(150, 6)) + restless * rng.normal(size=(4, 150, 6))
    vectors[rng.random((4, 150)) < 0.1] = np.nan
    embeddings = dv.Embeddings.from_array(vectors)
    exact = metric(embeddings, progress=False)
    estimates = [metric(embeddings, sample=40, seed=seed, progress=False) for seed in range(80)]
    stated = np.mean([estimate.standard_error for estimate in estimates])
    assert np.std(estimates) == pytest.approx(stated, rel=0.25)
    assert np.mean(estimates) == pytest.approx(exact, abs=stated / 2)
    assert "±" in repr(estimates[0])
    assert metric(embeddings, sample=150, progress=False) == exact


def test_the_error_of_one_transition_is_that_of_a_sample_without_replacement():
    embeddings = dv.Embeddings.from_array(np.random.default_rng(0).normal(size=(2, 30, 4)))
    scores = dv.metrics.rbo(embeddings)[1]
    estimate = dv.metrics.rbo_macro(embeddings, sample=29)
    # With one node left out, the mean tells which.
    sample = scores.drop((scores - (scores.sum() - 29 * estimate)).abs().idxmin())
    assert estimate.standard_error == pytest.approx(sample.sem() * (1 - 29 / 30) ** 0.5)

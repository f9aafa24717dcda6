"""Vectors with no graph and one planted move, for tests of the explorer's findings."""

from functools import cache

import numpy as np

import dygetviz_widget as dv

TOPICS = ["animal", "machine", "food", "weather"]


def words(snapshots=10, seed=0):
    """Four topics of 15 words, turned anew each year. "mouse" becomes a machine in 2006."""
    rng = np.random.default_rng(seed)
    topics = np.arange(60) % 4
    homes = np.eye(8)[topics] + 0.12 * rng.normal(size=(60, 8))
    vectors = homes + 0.04 * rng.normal(size=(snapshots, 60, 8))
    vectors[5:, 0] += np.eye(8)[1] - np.eye(8)[0]
    turned = [year @ np.linalg.qr(rng.normal(size=(8, 8)))[0] for year in vectors]
    nodes = ["mouse", *(f"{TOPICS[topics[i]]}{i}" for i in range(1, 60))]
    return dv.Embeddings.from_array(turned, nodes=nodes, times=range(2001, 2001 + snapshots))


@cache
def word_paths():
    return dv.project(words(), "pca", progress=False)

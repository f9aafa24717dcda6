"""Whole-network averages, from all nodes or from a sample with its error."""

import numpy as np
import pandas as pd

from ..base import check_count
from ..graph import NodeVectors


class Estimate(float):
    """A number from a random sample of the nodes, with its `standard_error`."""

    standard_error: float

    def __repr__(self) -> str:
        return f"{float(self):.4g} ± {self.standard_error:.2g} (standard error)"


def sampled_nodes(e: NodeVectors, sample: int | None, seed: int) -> pd.Index:
    if sample is None or check_count("sample", sample, 2) >= len(e.nodes):
        return e.nodes
    rng = np.random.default_rng(check_count("seed", seed, 0))
    return e.nodes.take(np.sort(rng.choice(len(e.nodes), sample, replace=False)))


def mean_of_means(table: pd.DataFrame, population: int) -> float:
    """The mean over transitions of the mean over nodes; an `Estimate` if `table` is a sample."""
    means = table.mean()
    if len(table) == population:
        return float(means.mean())
    # A node's scores are correlated over time, so the sampling unit is its whole row.
    influence = ((table - means) / table.count()).sum(axis=1) / max(means.count(), 1)
    variance = influence.var() * len(table) * (1 - len(table) / population)
    estimate = Estimate(means.mean())
    estimate.standard_error = float(np.sqrt(variance))
    return estimate

"""Scores on the links and targets that neither training nor early stopping saw."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import torch
from numpy.typing import NDArray

from .frames import Frame, member_rows
from .losses import at_most, popularity
from .split import TEST
from .training import Learner

_TRIES = 10


@torch.no_grad()
def held_out_scores(learner: Learner, frames: Iterable[Frame], seed: int) -> dict[str, float]:
    """Every score that applies; NaN where too little was held out to give one."""
    rng = np.random.default_rng([seed, 3])
    found: dict[str, list[tuple[NDArray[Any], NDArray[Any]]]] = defaultdict(list)
    previous = None
    for frame, vectors in learner.vectors(frames if learner.options.holdout else []):
        ends, linked = contrasted_pairs(frame, rng, learner.objective.sides)
        if len(linked):
            source, target = vectors.cpu().numpy()[ends]
            affinity = learner.objective.sharpness.item() * (source * target).sum(axis=1)
            priors = np.log(len(frame.members) * popularity(frame))[ends].sum(axis=0)
            found["link_auc"].append((linked, affinity + priors))
            if previous is not None:
                before = link_weights(previous, member_rows(previous, frame.members[ends]))
                found["baseline_auc"].append((linked, before))
        for term, classes in learner.objective.classes.items():
            examples = at_most(frame.examples[term].having(TEST), rng)
            output = learner.objective.predict(term, vectors, examples).cpu().numpy()
            found[term].append((examples.values, output.argmax(1) if classes else output[:, 0]))
        previous = frame
    measures: dict[str, Any] = {
        "link_auc": ("link_auc", auc),
        "baseline_auc": ("baseline_auc", auc),
    }
    for term, classes in learner.objective.classes.items():
        measures[term] = (f"{term}_accuracy", _accuracy) if classes else (f"{term}_r2", _r2)
    scores = {}
    for key, (name, measure) in measures.items():
        columns = [np.concatenate(column) for column in zip(*found[key], strict=True)]
        scores[name] = measure(*columns) if columns and len(columns[0]) else np.nan
    return scores


def contrasted_pairs(
    frame: Frame, rng: np.random.Generator, sides: NDArray[np.integer] | None = None
) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The tested positive links, about as many unlinked pairs, and which are which.

    The unlinked pairs are ends of tested links, paired anew. Against pairs of any two nodes, a
    model could score by spotting who is busy, or who has lost a link. In a two-mode graph they
    cross between the sides, as links do.
    """
    tested = frame.examples["link"].having(TEST)
    links = at_most(tested.where(tested.positive_values() > tested.values / 2), rng).ends
    if not links.size:
        return links, np.empty(0, bool)
    others = rng.choice(links.ravel(), (2, _TRIES * links.shape[1]))
    first, second = others if sides is None else sides[frame.members[others]]
    others = others[:, (first != second) & (link_weights(frame, others) == 0)]
    count = min(links.shape[1], others.shape[1])
    links = links[:, rng.permutation(links.shape[1])[:count]]
    return np.hstack([links, others[:, :count]]), np.arange(2 * count) < count


def link_weights(frame: Frame, ends: NDArray[np.integer]) -> NDArray[np.float32]:
    """The weight of each pair of rows, hidden or not; 0 if unlinked or if a row is -1."""
    found = frame.revealed().matrix().tocsr()[ends[0], ends[1]]
    return np.where((ends >= 0).all(axis=0), found, 0)


def auc(positive: NDArray[np.bool_], scores: NDArray[Any]) -> float:
    """The chance that a positive outscores a negative; a tie counts half."""
    ranks = pd.Series(scores).rank().to_numpy()[positive]
    return float((ranks.mean() - (len(ranks) + 1) / 2) / (len(scores) - len(ranks)))


def _accuracy(truth: NDArray[Any], guess: NDArray[Any]) -> float:
    return float(np.mean(truth == guess))


def _r2(truth: NDArray[Any], guess: NDArray[Any]) -> float:
    varies = truth.min() < truth.max()
    return float(1 - np.mean((truth - guess) ** 2) / truth.var()) if varies else np.nan

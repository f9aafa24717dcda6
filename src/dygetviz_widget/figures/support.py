"""How many ties each position is estimated from, and how solid its dot is therefore drawn."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class SupportGrade(NamedTuple):
    fewest: int
    text: str
    fill: float
    """The opacity of a dot's inside. Its outline keeps the node's colour."""


GRADES = (
    SupportGrade(10, "10 or more", 1),
    SupportGrade(3, "3 to 9", 0.35),
    SupportGrade(1, "1 or 2", 0),
)
"""The surest first. `js/src/views/trajectories/certainty.ts` has the same."""


def support_of(paths: Any) -> NDArray[np.uint8] | None:
    """For each row of some trajectories, its ties up to 255, or 0 if the model cannot say."""
    embeddings = paths.embeddings
    if embeddings._support is None:
        return None
    own = embeddings.nodes.get_indexer(paths.nodes)
    rows = (
        start + whole.rows_of(own[part.members])
        for start, whole, part in zip(
            embeddings._offsets, embeddings._snapshots(), paths._snapshots(), strict=False
        )
    )
    return embeddings._support[np.concatenate(list(rows))]


def fills_of(support: NDArray[np.uint8]) -> NDArray[np.float64]:
    reached = [support >= grade.fewest for grade in GRADES]
    return np.select(reached, [grade.fill for grade in GRADES], 1.0)

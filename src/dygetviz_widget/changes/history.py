"""Everything that the tests find in a graph, for the findings and the default picture alike."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..graph import DynamicGraph
from .activity import Activity, find_activity
from .blocks import Blocks
from .company import Company
from .evidence import LEVEL
from .expectation import expectation_of
from .groups import find_groups
from .moves import Moves, find_moves
from .roles import RoleTurn, find_camps, find_role_turns
from .screening import screen
from .shared import SharedChanges, find_shared
from .signatures import Signatures, signatures


class History(NamedTuple):
    signatures: Signatures
    activity: Activity
    shared: SharedChanges
    moves: Moves
    role_turns: dict[int, list[RoleTurn]]


# `dv.explore` needs the same history for the findings and for the embedding. It is small enough to
# keep, whereas the ties are built again.
_LATEST: WeakKeyDictionary[DynamicGraph, tuple[tuple[object, ...], History]] = WeakKeyDictionary()


def history_of(
    graph: DynamicGraph, blocks: Blocks, seed: int, progress: bool, fdr: float = LEVEL
) -> History:
    """Run the tests in order. Each one looks only for what the earlier ones do not explain."""
    settings = seed, max(fdr, LEVEL), blocks.ties.channels
    known = _LATEST.get(graph)
    if known is not None and known[0] == settings:
        return known[1]
    ties, workers = blocks.ties, blocks.workers
    vectors = signatures(blocks, seed)
    activity = find_activity(ties, fdr, workers)
    shared = find_shared(ties, find_groups(vectors.own, ties.totals, seed), graph.times)
    company = Company(ties, vectors, expectation_of(ties, activity, shared, workers), shared, seed)
    promise = np.concatenate([*blocks.map(screen, vectors.own)])
    moves = find_moves(blocks, company, promise, fdr, progress)
    turns = find_role_turns(blocks, find_camps(ties, vectors), fdr)
    history = History(vectors, activity, shared, moves, turns)
    _LATEST[graph] = settings, history
    return history

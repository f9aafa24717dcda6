"""Everything that the tests find in a graph, for the findings and the default picture alike."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..graph import DynamicGraph
from .activity import Activity, find_activity
from .company import Company
from .evidence import LEVEL
from .groups import find_groups
from .moves import Moves, find_moves
from .screening import screen
from .shared import Shared, find_shared
from .signatures import Signatures, signatures
from .ties import Ties


class History(NamedTuple):
    signatures: Signatures
    activity: Activity
    shared: Shared
    moves: Moves


# `dv.explore` needs one history twice. It is small, unlike the ties, which are built again.
_LATEST: WeakKeyDictionary[DynamicGraph, tuple[tuple[int, float], History]] = WeakKeyDictionary()


def history_of(
    graph: DynamicGraph, ties: Ties, seed: int, progress: bool, fdr: float = LEVEL
) -> History:
    """Each stage is tested against what the stages before it already explain."""
    settings = seed, max(fdr, LEVEL)
    known = _LATEST.get(graph)
    if known is not None and known[0] == settings:
        return known[1]
    vectors = signatures(ties, seed)
    activity = find_activity(ties, fdr)
    shared = find_shared(ties, find_groups(vectors.own, ties.totals, seed), graph.times)
    company = Company(ties, vectors, activity, shared, seed)
    moves = find_moves(company, screen(ties, vectors), fdr, progress)
    _LATEST[graph] = settings, (history := History(vectors, activity, shared, moves))
    return history

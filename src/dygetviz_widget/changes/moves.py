"""Who moved: test the promising nodes, then find each mover's whole course."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base import progress_bar
from .company import FEWEST_PARTNERS, Company, Split, Timeline
from .course import Move, trace_course
from .evidence import LEVEL, q_values
from .ties import Floats, Ints

_BATCH = 100
_ROUNDS = 3
NOTABLE = 0.35
"""A smaller move is drawn but not reported."""
DOUBTFUL = 0.5
"""From this q on, a move is not even drawn."""


class Moves(NamedTuple):
    courses: dict[int, list[Move]]
    """For each node with some evidence of a move, its moves in order of time."""
    scores: Floats
    """For every node; higher is more of a mover."""
    testable: int
    """How many nodes have enough partners and snapshots for the test."""


def find_moves(company: Company, promise: Floats, fdr: float, progress: bool) -> Moves:
    ties = company.ties
    enough = (np.diff(ties.pairs.indptr) >= FEWEST_PARTNERS) & (np.diff(ties.activity.indptr) > 1)
    testable = np.flatnonzero(enough)
    queue = testable[np.argsort(-promise[testable], kind="stable")]
    splits, p = _test_in_turn(company, queue, progress)
    q = q_values(p)
    inflation = len(p) / max((q <= LEVEL).sum(), 1)

    # Untested nodes come last, in the order of their promise.
    scores = 1e-6 * promise / (1 + promise)
    courses: dict[int, list[Move]] = {}
    moved, hopeless = np.zeros(ties.count, bool), max(DOUBTFUL, fdr)
    for i in sorted(splits, key=lambda i: -score(splits[i].size, splits[i].p)):
        node, split, ignored = int(queue[i]), splits[i], None
        scores[node] += score(split.size, split.p)
        if q[i] >= hopeless:
            continue
        line = company.timeline(node, 0, ties.snapshots)
        if _owed_to(line, split, moved[line.partners]):
            ignored = line.partners[moved[line.partners]]
            line = company.timeline(node, 0, ties.snapshots, ignored)
            again = company.test(node, line)
            scores[node] = score(again.size, max(again.p, split.p)) if again else 0
            q[i] = max(q[i], min(again.p * inflation, 1) if again else 1)
            if again is None or q[i] >= hopeless:
                continue
            split = again._replace(p=max(again.p, split.p))
        cuts = _all_cuts(company, node, split, float(q[i]), inflation, ignored)
        line = company.timeline(node, 0, ties.snapshots, ignored, whole=True)
        if course := trace_course(company, line, cuts):
            courses[node] = course
            scores[node] = max(score(move.size, move.p) for move in course)
            moved[node] = any(move.q <= LEVEL and move.size >= NOTABLE for move in course)
    return Moves(courses, scores, len(testable))


def score(size: float, p: float) -> float:
    """A move's size, discounted as its evidence weakens."""
    return size / (1 + (p / 1e-3) ** 0.35)


def _test_in_turn(company: Company, queue: Ints, progress: bool) -> tuple[dict[int, Split], Floats]:
    """Test down the queue until a batch gives no sign of a move. The rest count as p = 1."""
    splits, p, done = {}, np.ones(len(queue)), 0
    with progress_bar("Testing for moves", None, progress and len(queue) > 5000) as bar:
        while done < len(queue):
            batch = range(done, min(done + max(_BATCH, done // 10), len(queue)))
            for i in batch:
                node = int(queue[i])
                if split := company.test(node, company.timeline(node, 0, company.ties.snapshots)):
                    splits[i], p[i] = split, split.p
            done = batch.stop
            bar.update(len(batch))
            if done > _BATCH and (q_values(p)[batch] <= 3 * LEVEL).mean() < 0.01:
                break
    return splits, p


def _owed_to(line: Timeline, split: Split, movers: np.ndarray) -> bool:
    """Whether ties with partners that are clearer movers make up much of the shift."""
    if not movers.any():
        return False
    excess = line.excess[:, (split.start <= line.times) & (line.times < split.stop)].sum(axis=1)
    parts = excess * (line.signatures @ (excess @ line.signatures))
    return bool(parts[movers].sum() > 0.2 * parts.sum())


def _all_cuts(
    company: Company, node: int, split: Split, q: float, inflation: float, ignored: Ints | None
) -> list[Move]:
    """The ends of `split`, and those of any clear split within the spans between them."""
    cuts = []
    pending = [(0, company.ties.snapshots, split, q, 1)]
    while pending:
        first, end, split, q, depth = pending.pop()
        edges = sorted({first, split.start, min(split.stop, end), end})
        cuts += [Move(time, 0, split.size, split.p, q) for time in edges[1:-1]]
        for span in pairwise(edges) if q <= LEVEL and depth < _ROUNDS else ():
            if span[1] - span[0] < 2:
                continue
            inner = company.test(node, company.timeline(node, *span, ignored))
            # Each mover has two or more spans to try, so each try has to be that much clearer.
            if inner and (inner_q := inner.p * inflation * len(edges)) <= LEVEL:
                pending.append((*span, inner, max(q, inner_q), depth + 1))
    return sorted(cuts, key=lambda move: move.time)

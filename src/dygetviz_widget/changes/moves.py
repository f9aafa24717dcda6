"""Who moved: test the nodes that screening ranks highest, then trace each mover's moves."""

from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..base import progress_bar
from .blocks import NODES_PER_TASK, Blocks, batches
from .company import FEWEST_PARTNERS, Company, Split, Timeline
from .course import Move, trace_course
from .evidence import LEVEL, q_values
from .ties import Floats, Ints, Ties

_ROUND = 100
_DEPTH = 3
NOTABLE = 0.35
"""A smaller move is drawn but not reported."""
DOUBTFUL = 0.5
"""From this q on, a move is not even drawn."""
# A node with hundreds of partners shifts slightly, but significantly, when some of them move. Such
# shifts are hardly visible, so they do not prolong the search, and only so many are traced.
_SLIGHT, _MOST_SLIGHT = 0.8 * NOTABLE, 1000


class Moves(NamedTuple):
    courses: dict[int, list[Move]]
    """For each node with some evidence of a move, its moves in order of time."""
    scores: Floats
    """For every node; higher is more of a mover."""
    testable: int
    """How many nodes have enough partners and snapshots for the test."""


class _Candidate(NamedTuple):
    node: int
    split: Split
    q: float


class _Thresholds(NamedTuple):
    inflation: float
    """What turns the p-value of a further test into a q-value."""
    hopeless: float
    """The q-value from which a node's course is not traced."""


def find_moves(
    blocks: Blocks, company: Company, promise: Floats, fdr: float, progress: bool
) -> Moves:
    ties, workers = blocks.ties, blocks.workers
    enough = (ties.degrees >= FEWEST_PARTNERS) & (np.diff(ties.appearance_starts) > 1)
    testable = np.flatnonzero(enough)
    queue = testable[np.argsort(-promise[testable], kind="stable")]
    tester = workers.share(company)
    splits, p = _test_in_turn(blocks, tester, queue, progress)
    q = q_values(p)
    thresholds = _Thresholds(len(p) / max((q <= LEVEL).sum(), 1), max(DOUBTFUL, fdr))

    # Untested nodes rank last, in the order of their screening scores.
    scores = 1e-6 * promise.astype(np.float64) / (1 + promise)
    for i, split in splits.items():
        scores[queue[i]] += score(split.size, split.p)
    candidates = [_Candidate(int(queue[i]), s, float(q[i])) for i, s in splits.items()]
    candidates = [c for c in candidates if c.q < thresholds.hopeless]
    candidates.sort(key=lambda c: -score(c.split.size, c.split.p))
    left_out = set([c.node for c in candidates if c.split.size < _SLIGHT][_MOST_SLIGHT:])
    candidates = [c for c in candidates if c.node not in left_out]

    # Candidates are traced in batches of growing size, the clearest first, so that each batch can
    # discount the movers that were found before it.
    courses: dict[int, list[Move]] = {}
    moved, done = np.zeros(ties.count, bool), 0
    while wave := candidates[done : done + max(NODES_PER_TASK, done // 2)]:
        known = workers.share(moved.copy())
        tasks = (
            (ties.part(np.sort([c.node for c in batch])), tester, batch, known, thresholds)
            for batch in batches(wave)
        )
        for node, new_score, course in chain.from_iterable(workers.map(_traced, tasks)):
            scores[node], moved[node] = new_score, _has_moved(course)
            if course:
                courses[node] = course
        done += len(wave)
    return Moves(courses, scores, len(testable))


def _traced(
    ties: Ties,
    company: Company,
    candidates: list[_Candidate],
    moved: np.ndarray,
    thresholds: _Thresholds,
) -> list[tuple[int, float, list[Move]]]:
    """Each candidate's score and course, without the partners that are clearer movers."""
    moved, traced = moved.copy(), list[tuple[int, float, list[Move]]]()
    for node, split, q in candidates:
        line, ignored = company.timeline(ties, node, 0, ties.snapshots), None
        if _owed_to(line, split, moved[line.partners]):
            ignored = line.partners[moved[line.partners]]
            again = company.test(node, company.timeline(ties, node, 0, ties.snapshots, ignored))
            split = again._replace(p=max(again.p, split.p)) if again else Split(1, 0, 0, 0)
            q = max(q, min(again.p * thresholds.inflation, 1) if again else np.inf)
        course = []
        if q < thresholds.hopeless:
            cuts = _all_cuts(ties, company, node, split, q, thresholds.inflation, ignored)
            if ignored is not None or company.follows_rhythm(node):
                line = company.timeline(ties, node, 0, ties.snapshots, ignored, whole=True)
            course = trace_course(company, line, cuts)
        moved[node] = _has_moved(course)
        best = max((score(m.size, m.p) for m in course), default=score(split.size, split.p))
        traced.append((node, best, course))
    return traced


def _has_moved(course: list[Move]) -> bool:
    return any(move.q <= LEVEL and move.size >= NOTABLE for move in course)


def score(size: float, p: float) -> float:
    """A move's size, discounted more as its p-value grows."""
    return size / (1 + (p / 1e-3) ** 0.35)


def _test_in_turn(
    blocks: Blocks, tester: Any, queue: Ints, progress: bool
) -> tuple[dict[int, Split], Floats]:
    """Test nodes in queue order until a whole round shows no more sign of moves than chance would.

    Untested nodes get p = 1.
    """
    splits, p, sizes, done = {}, np.ones(len(queue)), np.zeros(len(queue)), 0
    least = max(_ROUND, len(queue) // 400)
    with progress_bar("Testing for moves", None, progress and len(queue) > 5000) as bar:
        while done < len(queue):
            places = range(done, min(done + max(least, done // 10), len(queue)))
            tasks = (
                (blocks.ties.part(np.sort(nodes)), tester, nodes)
                for nodes in batches(queue[places].tolist())
            )
            results = chain.from_iterable(blocks.workers.map(_tested, tasks))
            for i, split in zip(places, results, strict=True):
                if split:
                    splits[i], p[i], sizes[i] = split, split.p, split.size
            done = places.stop
            bar.update(len(places))
            # Untested nodes have the largest p-values, so they only add to the number of tests.
            q = q_values(p[:done]) * len(p) / done
            promising = (q <= 3 * LEVEL) & (sizes[:done] >= _SLIGHT)
            # The more movers there are, the more steady nodes get such a q-value by chance.
            by_chance = 3 * LEVEL * promising.sum() / len(p)
            if done > least and promising[places].mean() < max(0.01, 1.5 * by_chance):
                break
    return splits, p


def _tested(ties: Ties, company: Company, nodes: list[int]) -> list[Split | None]:
    return [company.test(node, company.timeline(ties, node, 0, ties.snapshots)) for node in nodes]


def _owed_to(line: Timeline, split: Split, movers: np.ndarray) -> bool:
    """Whether ties with partners that are clearer movers make up much of the shift."""
    if not movers.any():
        return False
    excess = line.excess[:, (split.start <= line.times) & (line.times < split.stop)].sum(axis=1)
    parts = excess * (line.signatures @ (excess @ line.signatures))
    return bool(parts[movers].sum() > 0.2 * parts.sum())


def _all_cuts(
    ties: Ties,
    company: Company,
    node: int,
    split: Split,
    q: float,
    inflation: float,
    ignored: Ints | None,
) -> list[Move]:
    """All change points of a node, by binary segmentation that starts from `split`."""
    cuts = []
    pending = [(0, ties.snapshots, split, q, 1)]
    while pending:
        first, end, split, q, depth = pending.pop()
        edges = sorted({first, split.start, min(split.stop, end), end})
        cuts += [Move(time, 0, split.size, split.p, q) for time in edges[1:-1]]
        for span in pairwise(edges) if q <= LEVEL and depth < _DEPTH else ():
            if span[1] - span[0] < 2:
                continue
            inner = company.test(node, company.timeline(ties, node, *span, ignored))
            # Each mover has two or more spans to test, so the threshold is tightened by that
            # factor.
            if inner and (inner_q := inner.p * inflation * len(edges)) <= LEVEL:
                pending.append((*span, inner, max(q, inner_q), depth + 1))
    return sorted(cuts, key=lambda move: move.time)

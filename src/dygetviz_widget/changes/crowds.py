"""Many findings of one kind at one time (a crowd), reported as one turning point."""

import numpy as np

from ..base import counted
from .evidence import LEVEL, tolerance
from .findings import FADED, MOVED, SURGED, TURNING_POINT, Calendar, Finding, listed
from .ties import Floats, Ints, Ties
from .turning_points import IMPORTANCE

# Findings of one kind are a turning point if this share of the active nodes has one at once.
_SHARE, _SMALLEST = 0.2, 6
# While a crowd is under this share of the active nodes, its arrivals and departures are also listed
# one by one.
_ANONYMOUS = 1 / 3
_VERBS = {MOVED: "changed company", SURGED: "arrived or surged", FADED: "left or faded"}


def with_crowds(ties: Ties, calendar: Calendar, findings: list[Finding]) -> list[Finding]:
    told = _gathered(ties, calendar, findings)
    for kinds in ((MOVED,), (SURGED, FADED)):
        told = _recounted(told, kinds, np.sort([f.q for f in findings if f.kind in kinds]))
    return told


def _recounted(findings: list[Finding], kinds: tuple[str, ...], before: Floats) -> list[Finding]:
    """The findings with their q-values recomputed, counting each crowd as one discovery.

    Many true discoveries loosen the Benjamini-Hochberg threshold. Once those are folded into one
    turning point, the false discoveries that they let through would otherwise remain.
    """
    left = sorted((f for f in findings if f.kind in kinds), key=lambda f: f.q)
    if len(left) == len(before):
        return findings
    q = np.array([f.q for f in left])
    ranks, former = np.searchsorted(q, q, "right") + 1, np.searchsorted(before, q, "right")
    q = np.minimum.accumulate((q * np.maximum(former / ranks, 1))[::-1])[::-1].clip(max=1)
    recounted = [f._replace(q=float(value)) for f, value in zip(left, q, strict=True)]
    return [f for f in findings if f.kind not in kinds] + recounted


def _gathered(ties: Ties, calendar: Calendar, findings: list[Finding]) -> list[Finding]:
    present = np.bincount(ties.appearance_times, minlength=ties.snapshots)
    active, reach = np.maximum(present, np.roll(present, 1)), tolerance(ties.snapshots)
    for kind in _VERBS:
        alike = [f for f in findings if f.kind == kind]
        findings = [f for f in findings if f.kind != kind]
        # Where nodes come and go all the time, as visitors do, a crowd has to be larger than usual.
        usual = np.median(_counts(alike, ties.snapshots, reach)[1] / active.clip(min=1))
        while True:
            counts, near = _counts(alike, ties.snapshots, reach)
            crowded = (near >= np.maximum(max(_SHARE, 2 * usual) * active, _SMALLEST)) * counts
            if not crowded.any():
                break
            time = int(crowded.argmax())
            crowd = [f for f in alike if abs(f.time - time) <= reach]
            alike = [f for f in alike if abs(f.time - time) > reach]
            share = min(near[time] / active[time], 1)
            turn = _turning_point(ties, calendar, [f for f in crowd if f.q <= LEVEL], time, share)
            if not any(_covers(known, turn, reach) for known in findings):
                findings.append(turn)
            if kind == MOVED:
                # A node that moves much further than the crowd keeps its own finding.
                findings += [f for f in crowd if f.size > 2 * turn.size]
            elif share < _ANONYMOUS:
                findings += crowd
        findings += alike
    return findings


def _counts(findings: list[Finding], snapshots: int, reach: int) -> tuple[Ints, Ints]:
    """By snapshot, how many findings there are at it, and how many within `reach` of it."""
    counts = np.bincount([f.time for f in findings if f.q <= LEVEL], minlength=snapshots)
    return counts, np.convolve(counts, np.ones(2 * reach + 1, int))[reach : reach + snapshots]


def _covers(known: Finding, turn: Finding, reach: int) -> bool:
    near = known.kind == TURNING_POINT and abs(known.time - turn.time) <= reach
    return near and bool(np.isin(turn.members, known.members).mean() > 0.5)


def _turning_point(
    ties: Ties, calendar: Calendar, crowd: list[Finding], time: int, share: float
) -> Finding:
    nodes = np.unique([f.node for f in crowd])
    sharp = np.mean([f.time == time for f in crowd]) >= 0.75
    when = calendar.at(time) if sharp else f"around {calendar.labels[time]}"
    opening = f"{counted(len(nodes), 'node')} {_VERBS[crowd[0].kind]} together {when}: "
    stop = max(int(np.median([f.stop for f in crowd])), time + 1)
    return Finding(
        kind=TURNING_POINT,
        node=-1,
        start=min(int(np.median([f.start for f in crowd])), time - 1),
        time=time,
        stop=stop,
        size=float(np.median([f.size for f in crowd])),
        q=float(np.median([f.q for f in crowd])),
        # Each node's own importance allows for how busy it is, which a count does not.
        importance=IMPORTANCE * share**0.5 * float(np.mean([f.importance for f in crowd])) ** 0.5,
        words=[opening, *listed(nodes, ties.totals[nodes]), "."],
        passing=bool(np.mean([f.passing for f in crowd]) > 0.5 and stop < ties.snapshots),
        members=tuple(nodes.tolist()),
    )

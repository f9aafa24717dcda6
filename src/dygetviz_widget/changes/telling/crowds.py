"""Many findings of one kind at one time (a crowd), reported as one turning point.

Its null is that nodes change independently, and as often at one time as at another.
"""

import numpy as np

from ...base import counted
from ..model.ties import Ties
from ..selection import LEVEL, q_values
from .findings import FADED, MOVED, SURGED, TURNING_POINT, Calendar, Finding, listed, tolerance
from .turning_points import IMPORTANCE

# Findings of one kind are a turning point if this share of the active nodes has one at once.
_SHARE, _SMALLEST = 0.2, 6
# While a crowd is under this share of the active nodes, its findings are also listed one by one.
_ANONYMOUS = 1 / 3
_CROWDS = {
    MOVED: ("changed company", "sudden"),
    SURGED: ("arrived or surged", "arrival"),
    FADED: ("left or faded", "departure"),
}


def with_crowds(ties: Ties, calendar: Calendar, findings: list[Finding]) -> list[Finding]:
    from scipy.special import pdtrc

    present = np.bincount(ties.appearance_times, minlength=ties.snapshots)
    active, reach = np.maximum(present, np.roll(present, 1)), tolerance(ties.snapshots)
    window = np.ones(2 * reach + 1)
    linked = np.count_nonzero(ties.totals)
    edges = {MOVED: 0, SURGED: linked - present[0], FADED: linked - present[-1]}
    for kind in _CROWDS:
        alike = [f for f in findings if f.kind == kind and f.q <= LEVEL]
        counts = np.bincount([f.time for f in alike], minlength=ties.snapshots)
        near, chances = (np.convolve(v, window)[reach : reach + len(v)] for v in (counts, active))
        # Many arrivals and departures are too brief to be findings, but show how usual those are.
        total = max(counts.sum(), edges[kind])
        expected = total * np.maximum(chances / max(active.sum(), 1), len(window) / ties.snapshots)
        q = q_values(np.where(near > 0, pdtrc(near - 1, expected), 1))
        # Where nodes come and go all the time, as visitors do, a crowd is twice the usual or more.
        counts *= (q <= LEVEL) & (near >= np.maximum(2 * expected, _SMALLEST))
        while counts.any():
            time = int(counts.argmax())
            counts[max(time - 2 * reach, 0) : time + 2 * reach + 1] = 0
            crowd = [f for f in alike if abs(f.time - time) <= reach or f.form == "sudden"]
            # Each has to be datable to that time, or a busy decade would be told as one event.
            crowd = [f for f in crowd if f.earliest - 1 <= time <= f.latest + 1]
            if (share := min(len(crowd) / active[time], 1)) < _SHARE:
                continue
            turn = _turning_point(ties, calendar, crowd, time, share)._replace(q=float(q[time]))
            if not any(_covers(known, turn, reach) for known in findings):
                findings = [*findings, turn]
            if share >= _ANONYMOUS:
                # A node that changes far more than the crowd keeps its own finding.
                folded = {id(f) for f in crowd if f.size <= 2 * turn.size}
                findings = [f for f in findings if id(f) not in folded]
    return findings


def _covers(known: Finding, turn: Finding, reach: int) -> bool:
    near = known.kind == TURNING_POINT and abs(known.time - turn.time) <= reach
    return near and bool(np.isin(turn.members, known.members).mean() > 0.5)


def _turning_point(
    ties: Ties, calendar: Calendar, crowd: list[Finding], time: int, share: float
) -> Finding:
    nodes, times = np.unique([f.node for f in crowd]), np.array([f.time for f in crowd])
    when = (
        calendar.at(time) if np.mean(times == time) >= 0.75 else f"around {calendar.labels[time]}"
    )
    verb, form = _CROWDS[crowd[0].kind]
    stop = max(int(np.median([f.stop for f in crowd])), time + 1)
    earliest, latest = np.quantile(times, [0.05, 0.95], method="nearest").tolist()
    return Finding(
        kind=TURNING_POINT,
        node=-1,
        start=min(int(np.median([f.start for f in crowd])), time - 1),
        time=time,
        stop=stop,
        size=float(np.median([f.size for f in crowd])),
        q=1,
        # Each node's own importance allows for how busy it is, which a count does not.
        importance=IMPORTANCE * share**0.5 * float(np.mean([f.importance for f in crowd])) ** 0.5,
        words=[
            f"{counted(len(nodes), 'node')} {verb} together {when}: ",
            *listed(nodes, ties.totals[nodes]),
            ".",
        ],
        passing=bool(np.mean([f.passing for f in crowd]) > 0.5 and stop < ties.snapshots),
        members=tuple(nodes.tolist()),
        form=form,
        earliest=min(earliest, time),
        latest=max(latest, time),
        amount=sum(f.amount for f in crowd),
    )

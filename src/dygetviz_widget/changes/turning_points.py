"""Findings about the whole network: what groups share, rhythms, and many findings at one time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base import counted
from .evidence import LEVEL
from .findings import FADED, MOVED, SURGED, TURNING_POINT, Calendar, Finding, Words, listed, percent
from .shared import NOTABLE, Rhythm, Shared, Shift, Turn
from .ties import Ints, Ties

# Findings of one kind are one turning point if this share of the active nodes has one at once.
_CROWD_SHARE, _SMALLEST_CROWD = 0.2, 6
# A group that is smaller than this share of the network does not turn it.
_SMALLEST_SHARE = 0.05
_IMPORTANCE = 3
_CROWDS = {MOVED: "changed company", SURGED: "arrived or surged", FADED: "left or faded"}


def shared_findings(ties: Ties, shared: Shared, calendar: Calendar) -> Iterator[Finding]:
    turns = [turn for turn in shared.turns if turn.shift.size >= NOTABLE and turn.shift.q < 1]
    rhythm = shared.rhythm
    if rhythm is not None:
        # A change that is over within one turn of the cycle is a variation of the rhythm.
        length = rhythm.cycle.phases.max() + 1
        turns = [t for t in turns if min(t.time - t.start, t.stop - t.time) >= length]
        if max(shift.size for shift in rhythm.shifts.values()) >= NOTABLE:
            yield _rhythm_finding(ties, shared.groups, calendar, rhythm)
    # Like a node's, a group's state must outlast a burst, unless it is still going on.
    shortest = 1 if ties.snapshots < 6 else 2
    turns = [
        turn
        for turn in turns
        if turn.time - turn.start >= shortest
        and (turn.stop - turn.time >= shortest or turn.stop == ties.snapshots)
        and (turn.time < ties.snapshots - 1 or ties.well_filled[-1])
    ]
    turns.sort(key=lambda turn: -turn.shift.size)
    while turns:
        together: dict[int, Turn] = {}
        for turn in turns:
            if abs(turn.time - turns[0].time) <= _tolerance(ties):
                together.setdefault(turn.group, turn)
        _, start, time, stop, _ = turns[0]
        turns = [turn for turn in turns if turn is not together.get(turn.group)]
        shifts = {group: turn.shift for group, turn in together.items()}
        members, share, size, q = _extent(ties, shared.groups, shifts, start, stop)
        if share >= _SMALLEST_SHARE:
            times = np.arange(ties.snapshots)
            sides = (start <= times) & (times < time), (time <= times) & (times < stop)
            opening = (
                f"{counted(len(members), 'node')} changed company together {calendar.at(time)}: "
            )
            words = [opening, *_mixing_words(ties, shared.groups, shifts, *sides), "."]
            yield Finding(
                TURNING_POINT,
                -1,
                start,
                time,
                stop,
                size,
                q,
                _IMPORTANCE * share**0.5 * (1 + min(size, 1)) / 2,
                words,
                members=members,
            )


def _tolerance(ties: Ties) -> int:
    """By how many snapshots the dates of one event may differ."""
    return (ties.snapshots + 22) // 30


def _extent(
    ties: Ties, groups: Ints, shifts: dict[int, Shift], start: int, stop: int
) -> tuple[tuple[int, ...], float, float, float]:
    """The groups' active members, their share of the active nodes, and the shifts' size and q."""
    active = ties.activity[:, start:stop].sum(axis=1) > 0
    members = np.flatnonzero(active & np.isin(groups, list(shifts)))
    size, q = max(s.size for s in shifts.values()), min(s.q for s in shifts.values())
    return tuple(members.tolist()), len(members) / active.sum(), float(size), q


def _mixing_words(
    ties: Ties, groups: Ints, shifts: dict[int, Shift], before: np.ndarray, after: np.ndarray
) -> Words:
    """The clearest change in ties between two groups, which are named by their busiest members."""
    changes = {
        group: np.abs(shift.direction) * (np.arange(len(shift.direction)) != group)
        for group, shift in shifts.items()
    }
    sizes = np.bincount(groups)
    one = max(changes, key=lambda group: changes[group].max() * sizes[group] ** 0.5)
    other = int(changes[one].argmax())
    entries = ties.entries(np.flatnonzero(groups == one))[0]
    weights, across = ties.weights[entries], groups[ties.partners[entries]] == other
    old, new = (
        np.average(across, weights=weights * side[ties.times[entries]]) for side in (before, after)
    )
    leaders = [int(np.argmax(ties.totals * (groups == group))) for group in (one, other)]
    change = f"{'rises' if new > old else 'falls'} from {percent(old)} to {percent(new)}"
    return [
        "in the group around ",
        leaders[0],
        ", the share of ties with the group around ",
        leaders[1],
        f" {change}",
    ]


def _rhythm_finding(ties: Ties, groups: Ints, calendar: Calendar, rhythm: Rhythm) -> Finding:
    cycle, unusual, shifts = rhythm
    # The first occasion that is seen to begin.
    time = int(np.flatnonzero(unusual[1:] & ~unusual[:-1]).min(initial=ties.snapshots - 2)) + 1
    stop = time + 1 + int(np.argmin(np.r_[unusual[time + 1 :], False]))
    members, share, size, q = _extent(ties, groups, shifts, 0, ties.snapshots)
    when = f"Every {cycle.name or counted(cycle.length, 'snapshot')}"
    if cycle.name and isinstance(calendar.times, pd.DatetimeIndex) and stop < ties.snapshots:
        daily = (calendar.times == calendar.times.normalize()).all()
        pattern = {"day": "%H:%M", "week": "%A" if daily else "%A %H:%M", "year": "%B"}[cycle.name]
        when += " from {} until {}".format(*calendar.times[[time, stop]].strftime(pattern))
    else:
        when += f", first {calendar.at(time)}"
    opening = f"{when}, {counted(len(members), 'node')} keep other company, in a regular rhythm: "
    words = [opening, *_mixing_words(ties, groups, shifts, ~unusual, unusual), "."]
    passing = stop < ties.snapshots
    return Finding(
        TURNING_POINT,
        -1,
        0,
        time,
        stop,
        size,
        q,
        _IMPORTANCE * share**0.5,
        words,
        passing,
        members=members,
    )


def with_crowds(ties: Ties, calendar: Calendar, findings: list[Finding]) -> list[Finding]:
    """The findings, with each crowd of one kind at one time told as one turning point."""
    present = np.bincount(ties.activity.indices, minlength=ties.snapshots)
    reach = _tolerance(ties)
    for kind, verb in _CROWDS.items():
        alike = [f for f in findings if f.kind == kind]
        findings = [f for f in findings if f.kind != kind]
        while True:
            counts = np.bincount([f.time for f in alike if f.q <= LEVEL], minlength=ties.snapshots)
            near = np.convolve(counts, np.ones(2 * reach + 1))[reach : reach + ties.snapshots]
            active = np.maximum(present, np.roll(present, 1))
            crowded = (near >= np.maximum(_CROWD_SHARE * active, _SMALLEST_CROWD)) * counts
            if not crowded.any():
                break
            time = int(crowded.argmax())
            crowd = [f for f in alike if abs(f.time - time) <= reach]
            size = float(np.median([f.size for f in crowd]))
            # A node that moves much further than the crowd has a story of its own.
            findings += [f for f in crowd if kind == MOVED and f.size > 2 * size]
            alike = [f for f in alike if abs(f.time - time) > reach]
            findings = _joined(
                ties,
                findings,
                crowd,
                time,
                size,
                f"{verb} together {calendar.at(time)}",
                active[time],
            )
        findings += alike
    return findings


def _joined(
    ties: Ties,
    findings: list[Finding],
    crowd: list[Finding],
    time: int,
    size: float,
    what: str,
    active: int,
) -> list[Finding]:
    """The findings with this crowd as a turning point, or as part of one that is there already."""
    nodes = np.unique([f.node for f in crowd if f.q <= LEVEL])
    for known in findings:
        same = known.kind == TURNING_POINT and abs(known.time - time) <= _tolerance(ties)
        if same and np.isin(nodes, known.members).mean() > 0.5:
            return findings
    words = [f"{counted(len(nodes), 'node')} {what}: ", *listed(nodes, ties.totals[nodes]), "."]
    start = min(int(np.median([f.start for f in crowd])), time - 1)
    stop = max(int(np.median([f.stop for f in crowd])), time + 1)
    passing = np.mean([f.passing for f in crowd]) > 0.5 and stop < ties.snapshots
    q = float(np.median([f.q for f in crowd if f.q <= LEVEL]))
    importance = _IMPORTANCE * min(len(nodes) / active, 1) ** 0.5
    return [
        *findings,
        Finding(
            TURNING_POINT,
            -1,
            start,
            time,
            stop,
            size,
            q,
            importance,
            words,
            bool(passing),
            members=tuple(nodes.tolist()),
        ),
    ]

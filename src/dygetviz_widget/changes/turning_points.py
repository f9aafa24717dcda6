"""Findings about the whole network: what groups share, once or in a rhythm."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base import counted
from .evidence import tolerance
from .findings import TURNING_POINT, Calendar, Finding, Words, percent
from .shared import NOTABLE, Rhythm, SharedChanges, Shift, Turn
from .ties import Ints, Ties

# A change in a group that is smaller than this share of the network is not a turning point.
_SMALLEST_SHARE = 0.05
IMPORTANCE = 3
"""That of a turning point in which every node takes part. A node's complete move has about 1."""


def shared_findings(ties: Ties, shared: SharedChanges, calendar: Calendar) -> Iterator[Finding]:
    rhythm = shared.rhythm
    if rhythm is not None and max(shift.size for shift in rhythm.shifts.values()) >= NOTABLE:
        yield _rhythm_finding(ties, shared.groups, calendar, rhythm)
    turns = sorted(shared.turns, key=lambda turn: -turn.shift.size)
    while turns:
        together: dict[int, Turn] = {}
        for turn in turns:
            if abs(turn.time - turns[0].time) <= tolerance(ties.snapshots):
                together.setdefault(turn.group, turn)
        _, start, time, stop, _ = turns[0]
        turns = [turn for turn in turns if turn is not together.get(turn.group)]
        shifts = {group: turn.shift for group, turn in together.items()}
        times = np.arange(ties.snapshots)
        sides = (start <= times) & (times < time), (time <= times) & (times < stop)
        members, share, size, q = _extent(ties, shared.groups, shifts, *sides)
        if share >= _SMALLEST_SHARE:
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
                IMPORTANCE * share**0.5 * (1 + min(size, 1)) / 2,
                words,
                members=members,
            )


def _extent(
    ties: Ties, groups: Ints, shifts: dict[int, Shift], before: np.ndarray, after: np.ndarray
) -> tuple[tuple[int, ...], float, float, float]:
    """The members that are active on both sides, their share of all such nodes, size and q."""
    active = (ties.activity @ before > 0) & (ties.activity @ after > 0)
    members = np.flatnonzero(active & np.isin(groups, list(shifts)))
    size, q = max(s.size for s in shifts.values()), min(s.q for s in shifts.values())
    return tuple(members.tolist()), len(members) / max(active.sum(), 1), float(size), q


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
    members, share, size, q = _extent(ties, groups, shifts, ~unusual, unusual)
    when = f"Every {cycle.name or counted(cycle.length, 'time step')}"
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
        IMPORTANCE * share**0.5,
        words,
        passing,
        members=members,
    )

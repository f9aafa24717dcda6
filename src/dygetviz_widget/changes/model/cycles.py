"""Where each snapshot falls in a day, a week or another cycle."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .ties import Floats, Ints

_DAY = 86_400
_LONGEST = 200


class Cycle(NamedTuple):
    name: str
    """"day", "week", "year", or "" for a length that the calendar does not name."""
    length: int
    """In snapshots, skipped ones included."""
    turns: Ints
    """The turn of the cycle that each snapshot is in."""
    phases: Ints
    """Its place within the turn, counted among the places that have a snapshot."""
    customary: bool
    tries: int
    """How many cycles and phases it could have been chosen from."""

    def unusual(self, sums: Floats, weights: Floats) -> np.ndarray:
        """True for the snapshots at the phases that depart most from the rest."""
        totals = fold(weights, self.phases)
        # Shrinking a thinly filled phase toward the mean keeps its noise from standing out.
        means = fold(sums, self.phases) / (totals + totals.mean(axis=0) / 4 + 1e-9)[..., None]
        scaled = (means * np.sqrt(weights.sum(axis=0))[:, None]).reshape(len(means), -1)
        heights = scaled @ scaled[np.square(scaled).sum(axis=1).argmax()]
        return (heights > (heights.max() + heights.min()) / 2)[self.phases]

    def repeated_shift(self, unusual: np.ndarray, sums: Floats, weights: Floats) -> float:
        """How far one group's unusual snapshots lie from its others in three of every four turns.

        They are compared within each turn, so that one lasting change is not taken for a rhythm.
        """
        turns, sides = np.unique(self.turns, return_inverse=True)[1], np.c_[~unusual, unusual]
        totals = fold(weights[:, None] * sides, turns)
        seen = (totals > 0.1 * totals.mean(axis=0)).all(axis=1)
        if seen.sum() < (2 if self.customary else 4):
            return 0
        means = fold(sums[:, None] * sides[..., None], turns)[seen] / totals[seen, :, None]
        shifts = means[:, 1] - means[:, 0]
        along = shifts @ shifts.mean(axis=0) / (np.linalg.norm(shifts.mean(axis=0)) or 1)
        return float(np.quantile(along, 0.25, method="lower"))


def best_cycle(times: pd.Index, deviations: Floats, weights: Floats) -> Cycle | None:
    """The shortest cycle that explains the deviations nearly as well as the best one does.

    `deviations` are sums by snapshot, group and column, and `weights` are their totals by snapshot
    and group. A day, week or year has to occur twice in the data, and any other cycle four times.
    """
    ticks, customary = _ticks(times)
    span = int(ticks[-1] - ticks[0]) + 1
    lengths = {*range(2, min(len(times) // 4, _LONGEST) + 1), *(n for n in customary if n < span)}
    cycles, merits = [], []
    squares = np.square(deviations).sum(axis=(0, 2))
    for length in sorted(lengths):
        phases = np.unique(ticks % length, return_inverse=True)[1]
        sums, totals = fold(deviations, phases), fold(weights, phases)
        # Only products between different repetitions of the cycle are kept, so noise and one-off
        # changes average out.
        products = np.square(sums).sum(axis=(0, 2)) - squares
        pairs = np.square(totals).sum(axis=0) - np.square(weights).sum(axis=0)
        if 1 < len(sums) <= 0.6 * len(times):
            name, tries = customary.get(length, ""), len(lengths) * len(sums)
            cycles.append(Cycle(name, length, ticks // length, phases, length in customary, tries))
            merits.append((products / pairs.clip(min=1e-9)).clip(min=0) @ weights.sum(axis=0))
    if not cycles or max(merits) <= 0:
        return None
    good = [c for c, merit in zip(cycles, merits, strict=True) if merit >= 0.7 * max(merits)]
    return min(good, key=lambda cycle: cycle.length not in customary)


def fold(values: Floats, labels: Ints) -> Floats:
    """The rows summed by label. Every label up to the largest must occur."""
    order = np.argsort(labels, kind="stable")
    return np.add.reduceat(values[order], np.flatnonzero(np.diff(labels[order], prepend=-1)))


def _ticks(times: pd.Index) -> tuple[Ints, dict[int, str]]:
    """Each time in steps of one snapshot, and the customary cycles by their number of steps."""
    in_order = np.arange(len(times)), dict[int, str]()
    if isinstance(times, pd.DatetimeIndex):
        local = times.tz_localize(None)
        if (local.day == 1).all():
            values, cycles = (12 * local.year + local.month - 1).to_numpy(float), {12: "year"}
        else:
            # Times count from a Monday, so that each repetition is a calendar day or week.
            values = (local - pd.Timestamp("1970-01-05")).total_seconds().to_numpy()
            cycles = {_DAY: "day", 7 * _DAY: "week"}
    elif times.dtype.kind in "iuf":
        values, cycles = times.to_numpy(float), {_DAY: "day", 7 * _DAY: "week", 7: "", 24: ""}
    else:
        return in_order
    gaps = np.diff(values)
    if not (gaps > 0).any():
        return in_order
    step = gaps[gaps > 0].min()
    offsets = (values - values[0]) / step
    if np.abs(offsets - offsets.round()).max() > 0.1 or offsets[-1] > 1e9:
        return in_order
    ticks = (offsets.round() + np.floor(values[0] / step + 1e-9) % 2**52).astype(np.int64)
    steps = {length / step: name for length, name in cycles.items()}
    return ticks, {
        round(n): name for n, name in steps.items() if n > 1.5 and abs(n - round(n)) < 1e-6
    }

"""Findings of surges and fades, described as shares of the user's own weights."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..model.ties import Floats, Ints, Ties, sums_by
from ..search import PASSING, Cut
from ..selection import LEVEL
from .findings import FADED, SURGED, Calendar, Finding, Words, listed, of_cut, percent

# To be reported, both a node's share of all activity and its own weight in a snapshot have to
# change by the first factor; by the second if the change lasts no more than `_BRIEF` snapshots.
_NOTABLE, _NOTABLE_SPIKE = 2, 3
_BRIEF = 2


def surge_findings(ties: Ties, cuts: list[Cut], calendar: Calendar) -> Iterator[Finding]:
    # Each tie is listed at both ends.
    volume = ties.plain_activity.sum(axis=0, dtype=np.float64) / 2
    busy = float(np.quantile(ties.plain_activity.sum(axis=1, dtype=np.float64), 0.95)) or 1
    for node, group in groupby(cuts, lambda cut: cut.subject):
        entries = ties.entries_of(node)
        own = sums_by(ties.times[entries], ties.weights[entries], ties.snapshots)
        dated, undone = _snapped(list(group), own), -1
        ends = {cut.time: cut.stop for cut in dated}
        for cut in dated:
            edges = cut.start, cut.time, cut.stop
            (old, new), ratio = _shares(own, volume, *edges)
            rises, high = new > old, slice(*(edges[1:] if new > old else edges[:2]))
            brief = min(np.diff(edges)) <= min(_BRIEF, ties.snapshots // 4 - 1)
            spike = brief and rises and cut.stop - cut.time <= _BRIEF
            if ratio < (_NOTABLE_SPIKE if spike else _NOTABLE) or cut.time == undone:
                continue
            if brief and not spike and min(old, new) > 0:
                continue
            after = slice(cut.stop, ends.get(cut.stop, cut.stop))
            later = own[after].sum() / (volume[after].sum() or np.nan)
            passing = abs(later**0.5 - old**0.5) <= abs(new**0.5 - old**0.5) / 3
            passing &= cut.stop - cut.time <= PASSING * ties.snapshots
            if brief and not spike and (passing or cut.stop - cut.time <= _BRIEF):
                continue
            undone = cut.stop if passing else -1
            when = calendar.between(cut.time, cut.stop) if passing else calendar.at(cut.time)
            form = (
                "spike" if spike else "passing" if passing else "gradual" if cut.width else "sudden"
            )
            during = ties.during(node, high.start, high.stop)
            if min(old, new) > 0:
                change = f"from {percent(old)} to {percent(new)} of all activity"
                words: Words = [node, f" {SURGED if rises else FADED} {when}: {change}."]
            elif rises:
                verb = "came back" if own[: cut.time].any() else "first appeared"
                words = [node, f" {verb} {when}, to have ties with ", *_partners(ties, during), "."]
                form = "arrival"
            else:
                verb = "was" if passing else "fell"
                words = [
                    node,
                    f" {verb} silent {when}, after ties with ",
                    *_partners(ties, during),
                    ".",
                ]
                form = "departure"
            size, weight = 1 - min(old, new) / max(old, new), own[high].sum()
            importance = size * np.sqrt(weight / (weight + busy)) * (1 if cut.q <= LEVEL else 0.5)
            amount = len(ties.during(node, cut.start, cut.stop))
            kind, cut = SURGED if rises else FADED, cut._replace(size=float(size))
            yield of_cut(kind, form, cut, float(importance), words, amount, bool(passing))


def _snapped(cuts: list[Cut], own: Floats) -> list[Cut]:
    """The cuts, dated at the node's first tie or just after its last where that is plausible."""
    seen = np.flatnonzero(own)
    dates = {
        cut.time: int(edge)
        for cut in cuts
        for edge in (seen[0], seen[-1] + 1)
        if max(cut.earliest - 1, cut.start + 1) <= edge <= min(cut.latest + 1, cut.stop - 1)
    }
    snapped = []
    for cut in cuts:
        start, time, stop = (dates.get(edge, edge) for edge in (cut.start, cut.time, cut.stop))
        cut = cut._replace(earliest=min(cut.earliest, time), latest=max(cut.latest, time))
        snapped.append(cut._replace(start=start, time=time, stop=stop))
    return [cut for cut in snapped if cut.start < cut.time < cut.stop]


def _shares(own: Floats, volume: Floats, *edges: int) -> tuple[list[float], float]:
    """The node's shares before and after, and the factor by which they and its weight changed."""
    weights, totals, counts = (
        np.add.reduceat(values[: edges[2]], edges[:2]) for values in (own, volume, 1 * (volume > 0))
    )
    shares, rates = weights / totals.clip(min=1e-30), weights / counts.clip(min=1)
    high = shares.argmax()
    ratio = min(v[high] / max(v[1 - high], 1e-30) for v in (shares, rates))
    return shares.tolist(), float(ratio)


def _partners(ties: Ties, entries: Ints) -> Words:
    partners, slots = np.unique(ties.partners[entries], return_inverse=True)
    return listed(partners, sums_by(slots, ties.weights[entries]))

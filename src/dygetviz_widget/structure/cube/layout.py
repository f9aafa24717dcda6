"""The stages of a layout, from intervals to lines."""

import numpy as np

from ...base import progress_bar
from .descent import descend, rescaled
from .forces import ITERATIONS, simulate
from .hops import timed_terms
from .lines import DELTA, Floats, Lines, Ties, merged
from .start import still_lines

# Times are rounded to this many steps of the span, so that their unit cannot affect the result.
_TICKS = 2**24
_LOWEST, _TALLEST = 8, 24
_REFINING_STEPS = 300


def lay_out(
    lives: Floats,
    ties: Ties,
    *,
    tau: float | None,
    stiffness: float,
    refine: bool,
    seed: int,
    progress: bool,
) -> tuple[Lines, float]:
    """Lines in the times of `lives` with edges about `DELTA` long, and the tau that was used."""
    first, span = lives.min(), np.ptp(lives)

    def shares(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
        low, high = (np.rint((times - first) / span * _TICKS) for times in (starts, ends))
        # Nothing is briefer than a tick, and an edge stays within its nodes' lives.
        return low / _TICKS, np.maximum(high, low + 1) / _TICKS

    count = len(lives)
    keys, starts, ends = merged(ties.sources * count + ties.targets, *shares(*ties[2:]))
    tau = auto_tau(ends - starts) if tau is None else tau
    ties = Ties(keys // count, keys % count, starts * tau, ends * tau)
    heights = np.column_stack(shares(*lives.T)) * tau
    np.maximum.at(heights[:, 1], np.r_[ties.sources, ties.targets], np.tile(ties.ends, 2))

    rng = np.random.default_rng(seed)
    with progress_bar("Laying out", ITERATIONS + refine * _REFINING_STEPS, progress) as bar:
        terms = timed_terms(ties, rng)
        lines, spacing = still_lines(heights, ties, terms, rng)
        lines = rescaled(simulate(lines, ties, bar.update), terms)
        if refine:
            lines, _ = descend(
                lines,
                terms,
                steps=_REFINING_STEPS,
                rate=0.2,
                stiffness=stiffness,
                spacing=spacing,
                tick=bar.update,
            )

    points = lines.points * (DELTA, DELTA, span / tau) + (0, 0, first)
    points[:, 2] = points[:, 2].clip(*lives[lines.owners].T)
    points[lines.offsets[:-1], 2], points[lines.offsets[1:] - 1, 2] = lives.T
    return Lines(lines.offsets, points), tau


def auto_tau(shares: Floats) -> float:
    """The cube's height in edge lengths, from the share of the span that each event lasts.

    Briefer events get a taller cube, and so more bends to follow them.
    """
    return float(np.clip(np.rint(2 / np.sqrt(shares.mean())), _LOWEST, _TALLEST))

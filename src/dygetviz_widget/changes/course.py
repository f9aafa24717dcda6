"""The moves of one node: the date of each, how gradual it is, and whether it is a return."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .company import Company, Timeline
from .evidence import cosine, running
from .ties import Floats, Ints

# Two steps go the same way if their cosine is above _ONWARD, and the second is a return if it is
# below _BACK. A move on to a third, equidistant group has a cosine of -0.5, and so is neither.
_ONWARD, _BACK = 0.5, -0.7
# A move is gradual only if a ramp explains more than a step does, by this many times the residual
# variance of one snapshot.
_CLEARLY_GRADUAL = 4


class Move(NamedTuple):
    time: int
    """The first snapshot of the new state, or the middle of a gradual move."""
    width: float
    """How many snapshots it takes; 0 if it is sudden."""
    size: float
    p: float
    q: float
    returns: bool = False
    """Whether it undoes the move before it."""

    def progress(self, times: Ints) -> Floats:
        """How much of the move is done at each time, from 0 to 1."""
        return ((times - self.time + 0.5) / max(self.width, 1) + 0.5).clip(0, 1)


def trace_course(company: Company, line: Timeline, cuts: list[Move]) -> list[Move]:
    deviations, weights = line.deviations.astype(np.float64), line.activity.astype(np.float64)
    sums, totals = running(deviations * weights[:, None]), running(weights)
    columns = np.searchsorted(line.times, [cut.time for cut in cuts]).tolist()
    found = {
        column: cut for column, cut in zip(columns, cuts, strict=True) if 0 < column < len(weights)
    }
    cuts, edges = list(found.values()), [0, *found, len(weights)]

    def shifts() -> Floats:
        return np.diff(np.diff(sums[edges], axis=0) / np.diff(totals[edges])[:, None], axis=0)

    # Consecutive steps in one direction are merged into one gradual move. A very small step comes
    # from a misplaced change point, and is merged too.
    while len(cuts) > 1:
        steps = shifts()
        lengths = np.linalg.norm(steps, axis=1)
        onward = [i for i, pair in enumerate(pairwise(steps)) if cosine(*pair) > _ONWARD]
        if onward:
            i = onward[0]
            i, kept = (i, i + 1) if lengths[i] < lengths[i + 1] else (i + 1, i)
        elif lengths[i := int(lengths.argmin())] < 0.25 * lengths.max():
            kept = i + 1 if i + 1 < len(cuts) else i - 1
        else:
            break
        cuts[kept] = min(cuts[i], cuts[kept], key=lambda cut: cut.p)
        del cuts[i], edges[i + 1]

    course = []
    for i, cut in enumerate(cuts):
        span = slice(edges[i], edges[i + 2])
        heights = deviations[span] @ shifts()[i]
        column, time, width, gain = _date(
            line.times[span], heights, weights[span], edges[i + 1] - edges[i]
        )
        edges[i + 1] = edges[i] + column
        course.append((cut._replace(time=time, width=width), gain))
    steps, moves = shifts(), list[Move]()
    for i, (move, gain) in enumerate(course):
        span = slice(edges[i], edges[i + 2])
        part = line._replace(
            times=line.times[span], activity=line.activity[span], excess=line.excess[:, span]
        )
        starts, stops = np.array([[edges[i + 1] - edges[i]], [len(part.times)]])
        size, lasting = company.lasting_shifts(part, starts, stops)
        returns = i > 0 and not moves[-1].returns and cosine(steps[i - 1], steps[i]) < _BACK
        length = float(size[0] * lasting[0] * gain)
        shared = company.is_shared(line, move.time, move.width, length)
        moves.append(move._replace(size=0 if shared else length, returns=returns))
    return moves


@cache
def _widths(span: int) -> Floats:
    """The widths of a step, and of up to five ramps."""
    return np.r_[1, np.unique(np.geomspace(3, max(span, 3), 5).round())]


def _date(
    times: Ints, heights: Floats, weights: Floats, near: int
) -> tuple[int, int, float, float]:
    """Fit a step to a rise in `heights`, or a ramp if that fits clearly better.

    Returns the first column after the change, its time, its width, and the ratio of its height to
    the height of the step.
    """
    count, span = len(times), times[-1] - times[0]
    # If the test saw a state in several snapshots, at least two of them stay on that side.
    low, high = min(2, near), max(count - 2, near)
    columns = np.arange(max(low, near - 15 - count // 20), min(high, near + 15 + count // 20) + 1)
    widths = _widths(int(span))[: 1 + 5 * (count > 7)]
    shapes = ((times - times[columns, None] + 0.5) / widths[:, None, None] + 0.5).clip(0, 1)
    shapes -= (shapes @ weights / weights.sum())[..., None]
    heights = heights - heights @ weights / weights.sum()
    products, squares = shapes @ (weights * heights), np.square(shapes) @ weights
    gains = products.clip(min=0) ** 2 / squares
    # A ramp must fit within the span, or it would extrapolate to a state that was never observed.
    room = np.minimum(times[columns] - times[0], times[-1] + 1 - times[columns])
    gains[1:] *= widths[1:, None] <= 2 * room
    step = gains[0].argmax()
    width, column = np.unravel_index(gains.argmax(), gains.shape)
    noise = (weights @ heights**2 - gains.max()) / max(count - 3, 1)
    if not width or gains.max() - gains[0, step] <= _CLEARLY_GRADUAL * noise:
        return int(columns[step]), int(times[columns[step]]), 0, 1
    rises = products / squares
    taller = rises[width, column] / max(rises[0, column], 1e-12)
    return int(columns[column]), int(times[columns[column]]), float(widths[width]), float(taller)

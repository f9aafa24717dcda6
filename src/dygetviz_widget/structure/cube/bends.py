"""Adding bends where a segment is too long, and removing them where they are too close together."""

import numpy as np

from .lines import Floats, Lines

LONGEST_SEGMENT = 2.0
CLOSEST_NEIGHBORS = 1.5
# A segment is not cut into parts briefer than this. Otherwise a short-lived node that is pulled in
# two directions would be cut into ever more segments.
BRIEFEST = 0.01


def rebent(lines: Lines, carried: Floats) -> tuple[Lines, Floats]:
    """`lines` with bends removed and added, and the rows of `carried` that go with its bends."""
    offsets, points = lines
    slack = np.zeros(len(points), dtype=bool)
    slack[1:-1] = np.linalg.norm(points[2:] - points[:-2], axis=1) < CLOSEST_NEIGHBORS
    slack[offsets[:-1]] = slack[offsets[1:] - 1] = False
    # Only the first of a run of such bends is removed, because that moves the next one's neighbours
    # apart.
    slack[1:] &= ~slack[:-1]
    if slack.any():
        offsets = offsets - np.r_[0, np.cumsum(slack)][offsets]
        points, carried = points[~slack], carried[~slack]

    ahead = np.roll(points, -1, axis=0) - points
    ahead[offsets[1:] - 1] = 0
    wanted = np.ceil(np.linalg.norm(ahead, axis=1) / LONGEST_SEGMENT)
    parts = np.maximum(np.minimum(wanted, ahead[:, 2] // BRIEFEST), 1).astype(np.int64)
    if parts.max() == 1:
        return Lines(offsets, points), carried
    firsts = np.r_[0, np.cumsum(parts)]
    rows = np.repeat(np.arange(len(points)), parts)
    shares = (np.arange(len(rows)) - firsts[rows]) / parts[rows]
    return Lines(firsts[offsets], points[rows] + ahead[rows] * shares[:, None]), carried[rows]

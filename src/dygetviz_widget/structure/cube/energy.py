"""What the stress pass minimises. Each part adds its gradient and returns its value."""

import math

from ...kernels.compiling import compiled
from .forces import gap, spread
from .lines import Floats, Ints

# Below this length the cost of a step is quadratic, so that it is differentiable at zero.
_STILL = 0.01


@compiled(fastmath=True, error_model="numpy")
def stress(
    points: Floats, gradient: Floats, rows: Ints, shares: Floats, hops: Floats, weights: Floats
) -> float:
    """The stress.

    Term k joins the points at the fractions `shares[k]` of the segments `rows[k]`.
    """
    total = 0.0
    for k in range(len(hops)):
        i, s, j, t = rows[k, 0], shares[k, 0], rows[k, 1], shares[k, 1]
        dx, dy = gap(points, i, s, j, t)
        distance = math.sqrt(dx * dx + dy * dy) + 1e-12
        total += weights[k] * (distance - hops[k]) ** 2
        slope = 2 * weights[k] * (distance - hops[k]) / distance
        spread(gradient, i, s, j, t, slope * dx, slope * dy)
    return total


@compiled(fastmath=True, error_model="numpy")
def travel(points: Floats, gradient: Floats, segments: Ints, cost: float) -> float:
    """The length of all paths in the plane."""
    total = 0.0
    for i in segments:
        dx, dy = gap(points, i, 1.0, i, 0.0)
        length = math.sqrt(dx * dx + dy * dy + _STILL * _STILL)
        total += cost * (length - _STILL)
        spread(gradient, i, 1.0, i, 0.0, cost * dx / length, cost * dy / length)
    return total


@compiled(fastmath=True, error_model="numpy")
def nearness(
    points: Floats,
    gradient: Floats,
    pairs: Ints,
    room: float,
    soft: float,
    clearance: float,
    hard: float,
) -> float:
    """Two penalties on the closest approach of each pair of segments, while both exist.

    A distance under `room` costs `soft` for each unit of time. A distance under `clearance` costs
    `hard`, however briefly it lasts.
    """
    total = 0.0
    for k in range(len(pairs)):
        i, j = pairs[k, 0], pairs[k, 1]
        start, end = max(points[i, 2], points[j, 2]), min(points[i + 1, 2], points[j + 1, 2])
        rate_i, rate_j = (
            1 / (points[i + 1, 2] - points[i, 2]),
            1 / (points[j + 1, 2] - points[j, 2]),
        )
        s, t = (start - points[i, 2]) * rate_i, (start - points[j, 2]) * rate_j
        ds, dt = (end - start) * rate_i, (end - start) * rate_j
        dx, dy = gap(points, i, s, j, t)
        ex, ey = gap(points, i, s + ds, j, t + dt)
        ux, uy = ex - dx, ey - dy
        along = min(max(-(dx * ux + dy * uy) / (ux * ux + uy * uy + 1e-18), 0.0), 1.0)
        dx, dy = dx + along * ux, dy + along * uy
        if dx * dx + dy * dy >= room * room:
            continue
        distance = math.sqrt(dx * dx + dy * dy) + 1e-12
        near, touch = room - distance, max(clearance - distance, 0.0)
        total += soft * (end - start) * near * near + hard * touch * touch
        slope = -2 * (soft * (end - start) * near + hard * touch) / distance
        spread(gradient, i, s + along * ds, j, t + along * dt, slope * dx, slope * dy)
    return total

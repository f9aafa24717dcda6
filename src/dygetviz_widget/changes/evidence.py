"""What the tests share: the stretches of time to try, and the correction for trying many nodes."""

from functools import cache

import numpy as np

from .ties import Floats, Ints

LEVEL = 0.05
"""The false discovery rate at which one finding may explain another, whatever `fdr` lists."""
FEW_SNAPSHOTS = 6
"""With fewer snapshots than this each is an era, and one alone may be a state of its own."""


@cache
def stretches(count: int) -> tuple[Ints, Ints]:
    """The starts and stops of the stretches to test among `count` columns.

    First come the cuts, which are the stretches that run from some column to the end. Inner
    stretches of all scales follow. The total number is linear in `count`.
    """
    found = [(start, count) for start in range(1, count)]
    length = 1
    while length <= 0.7 * count:
        found += [(start, start + length) for start in range(1, count - length, 1 + length // 7)]
        length += 1 + length // 4
    starts, stops = np.array(found, dtype=np.intp).reshape(-1, 2).T
    return starts, stops


def tolerance(snapshots: int) -> int:
    """By how many snapshots the dates of one event may differ."""
    return (snapshots + 22) // 30


def running(values: Floats, axis: int = 0) -> Floats:
    """Cumulative sums that start at zero, so that the sum over a stretch is one subtraction."""
    shape = list(values.shape)
    shape[axis] = 1
    return np.concatenate([np.zeros(shape, values.dtype), values.cumsum(axis)], axis)


def sums_by(labels: Ints, values: Floats, count: int = 0) -> Floats:
    return np.bincount(labels, values, count).astype(np.float64, copy=False)


def q_values(p: Floats) -> Floats:
    """Benjamini and Hochberg's adjustment."""
    order = np.argsort(p)
    q = np.empty(len(p))
    q[order] = np.minimum.accumulate((p[order] * len(p) / np.arange(1, len(p) + 1))[::-1])[::-1]
    return q.clip(max=1)


def any_of(p: Floats | float, tries: Floats | float) -> Floats:
    """The chance that at least one of so many independent tests gives a p-value as small as `p`."""
    return -np.expm1(tries * np.log1p(-np.minimum(p, 1 - 1e-12)))


def cosine(a: Floats, b: Floats) -> float:
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1))

"""Random graphs with a snapshot's degrees. A graph is its sources followed by its targets."""

from collections.abc import Iterator

import numpy as np

from ...kernels.compiling import compiled
from ...kernels.splitmix import Stream, below, shuffle
from .census import Ints

# Swaps tried for each edge before the first sample, and between samples.
_BURN_IN = 20
_BETWEEN = 3
_BLOCK_CELLS = 1 << 20


def with_nulls(ends: Ints, nulls: int, directed: bool, swap: bool, seed: int) -> Iterator[Ints]:
    """The graph itself and then its nulls, a row each, in blocks of bounded size."""
    stream, step = np.array([seed], np.uint64), max(1, _BLOCK_CELLS // len(ends))
    current = ends.copy()
    if swap:
        slots, mutual = _prepare_swaps(current, directed)
        _swap(current, slots, mutual, directed, _BURN_IN, stream)
    for start in range(0, nulls + 1, step):
        block = np.empty((min(step, nulls + 1 - start), len(ends)), np.int64)
        if swap:
            _swapped(block, current, slots, mutual, directed, stream)
        else:
            block[:] = ends
            _shuffle_rows(block, len(ends) // 2 if directed else 0, stream)
        if not start:
            block[0] = ends
        yield block


@compiled(nogil=True)
def _shuffle_rows(block: Ints, first: int, stream: Stream) -> None:
    for row in range(len(block)):
        shuffle(stream, block[row, first:])


@compiled(nogil=True)
def _swapped(
    block: Ints, ends: Ints, slots: Ints, mutual: int, directed: bool, stream: Stream
) -> None:
    for row in range(len(block)):
        _swap(ends, slots, mutual, directed, _BETWEEN, stream)
        for at in range(len(ends)):
            block[row, at] = ends[at]


@compiled(nogil=True)
def _prepare_swaps(ends: Ints, directed: bool) -> tuple[Ints, int]:
    """Make the set of linked pairs, and count the mutual ones.

    Directed arcs are put in the order: mutual, one-way, and the mutual ones' reverses.
    """
    edges = len(ends) // 2
    size = 8
    while size < 8 * edges:
        size *= 2
    slots = np.zeros(size, np.int64)
    twice = np.zeros(size, np.bool_)
    for edge in range(edges):
        key = _pair(ends[edge], ends[edges + edge])
        at = _find(slots, key)
        twice[at], slots[at] = slots[at] == key, key
    if not directed:
        return slots, edges
    mutual, given = int(twice.sum()), ends.copy()
    places = np.array([0, mutual, edges - mutual])
    for edge in range(edges):
        source, target = given[edge], given[edges + edge]
        kind = 2 * (source > target) if twice[_find(slots, _pair(source, target))] else 1
        ends[places[kind]], ends[edges + places[kind]] = source, target
        places[kind] += 1
    return slots, mutual


@compiled(nogil=True)
def _swap(ends: Ints, slots: Ints, mutual: int, directed: bool, tries: int, stream: Stream) -> None:
    """Turn a-b and c-d into a-d and c-b, mutual with mutual and one-way with one-way."""
    edges = len(ends) // 2
    sources, targets = ends[:edges], ends[edges:]
    pairs = edges - mutual if directed else edges
    for _ in range(tries * pairs):
        i = below(stream, pairs)
        j = below(stream, mutual) if i < mutual else mutual + below(stream, pairs - mutual)
        if i < mutual and below(stream, 2):
            sources[j], targets[j] = targets[j], sources[j]
        a, b, c, d = sources[i], targets[i], sources[j], targets[j]
        if a == d or c == b or slots[_find(slots, _pair(a, d))] or slots[_find(slots, _pair(c, b))]:
            continue
        for old, new in ((_pair(a, b), _pair(a, d)), (_pair(c, d), _pair(c, b))):
            _remove(slots, old)
            slots[_find(slots, new)] = new
        targets[i], targets[j] = d, b
    for edge in range(edges - pairs):
        sources[pairs + edge], targets[pairs + edge] = targets[edge], sources[edge]


# A set of pairs with linear probing; 0 marks an empty slot.


@compiled(inline="always")
def _pair(a: int, b: int) -> int:
    return (min(a, b) << 32) + max(a, b)


@compiled(inline="always")
def _home(slots: Ints, key: int) -> int:
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(32))) & (len(slots) - 1)


@compiled(inline="always")
def _find(slots: Ints, key: int) -> int:
    """Where `key` is, or would go."""
    at = _home(slots, key)
    while slots[at] and slots[at] != key:
        at = (at + 1) & (len(slots) - 1)
    return at


@compiled()
def _remove(slots: Ints, key: int) -> None:
    mask = len(slots) - 1
    hole = _find(slots, key)
    at = (hole + 1) & mask
    while slots[at]:
        # A later key moves into the freed slot, unless that would put it before the slot that it
        # hashes to.
        if (at - _home(slots, slots[at])) & mask >= (at - hole) & mask:
            slots[hole], hole = slots[at], at
        at = (at + 1) & mask
    slots[hole] = 0

"""Counting induced subgraphs.

Those with a cycle are enumerated, and the rest follow from degrees.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.compiling import compiled
from .shapes import TRIADS, UNDIRECTED, triad_table

Ints = NDArray[np.int64]


class Ties(NamedTuple):
    """Neighbour lists, filled anew for each null model so that nothing is allocated."""

    starts: Ints
    splits: Ints
    """Neighbours before this outrank the node, by degree and then position."""
    stops: Ints
    entries: Ints
    """4 times the neighbour, plus 1 for an arc to it and 2 for an arc from it."""
    marks: Ints
    """A number for each node, 0 between uses."""


def census(count: int, blocks: Iterable[Ints], directed: bool) -> Ints:
    """The motifs of graphs that have the same degrees, each a row of sources and then targets."""
    found, ties = [], None
    for block in blocks:
        if ties is None:
            starts = np.bincount(block[0] + 1, minlength=count + 1).cumsum()
            splits, stops, marks = np.zeros((3, count), np.int64)
            ties = Ties(starts, splits, stops, np.empty(block.shape[1], np.int64), marks)
        counts = np.zeros((len(block), len(TRIADS if directed else UNDIRECTED)), np.int64)
        if directed:
            _directed_rows(ties, block, triad_table(), counts)
        else:
            _undirected_rows(ties, block, counts)
        found.append(counts)
    return np.concatenate(found)


@compiled(nogil=True)
def _directed_rows(ties: Ties, block: Ints, table: Ints, counts: Ints) -> None:
    for row in range(len(block)):
        _fill(ties, block[row])
        _count_triads(ties, table, counts[row])


@compiled(nogil=True)
def _undirected_rows(ties: Ties, block: Ints, counts: Ints) -> None:
    for row in range(len(block)):
        _fill(ties, block[row])
        for motif, many in enumerate(_count_undirected(ties)):
            counts[row, motif] = many


@compiled(inline="always")
def _rank(starts: Ints, node: int) -> int:
    return ((starts[node + 1] - starts[node]) << 32) + node


@compiled(nogil=True)
def _fill(ties: Ties, ends: Ints) -> None:
    """Take in arcs, merging parallel ones and dropping loops."""
    starts, splits, stops, entries, marks = ties
    for node in range(len(stops)):
        stops[node] = starts[node]
    for edge in range(len(ends) // 2):
        source, target = ends[edge], ends[len(ends) // 2 + edge]
        if source != target:
            entries[stops[source]], entries[stops[target]] = 4 * target + 1, 4 * source + 2
            stops[source] += 1
            stops[target] += 1
    for node in range(len(stops)):
        for at in range(starts[node], stops[node]):
            marks[entries[at] >> 2] |= entries[at] & 3
        split = stop = starts[node]
        for at in range(starts[node], stops[node]):
            other = entries[at] >> 2
            if marks[other]:
                entry, marks[other] = 4 * other + marks[other], 0
                if _rank(starts, other) > _rank(starts, node):
                    entries[stop] = entries[split]
                    entries[split] = entry
                    split += 1
                else:
                    entries[stop] = entry
                stop += 1
        splits[node], stops[node] = split, stop


@compiled(nogil=True)
def _count_triads(ties: Ties, table: Ints, counts: Ints) -> None:
    """Add the 13 connected triads to `counts`."""
    starts, splits, stops, entries, marks = ties
    for node in range(len(stops)):
        if stops[node] - starts[node] < 2:
            continue
        out = into = both = 0
        for at in range(starts[node], stops[node]):
            tie = entries[at] & 3
            out, into, both = out + (tie == 1), into + (tie == 2), both + (tie == 3)
        for tie, many in ((1, out), (2, into), (3, both)):
            counts[table[tie, tie, 0]] += many * (many - 1) // 2
        counts[table[1, 2, 0]] += out * into
        counts[table[1, 3, 0]] += out * both
        counts[table[2, 3, 0]] += into * both

        for at in range(starts[node], splits[node]):
            marks[entries[at] >> 2] = entries[at] & 3
        for at in range(starts[node], splits[node]):
            second, a = entries[at] >> 2, entries[at] & 3
            for onward in range(starts[second], splits[second]):
                b, c = marks[entries[onward] >> 2], entries[onward] & 3
                if b:
                    counts[table[a, b, c]] += 1
                    # Each corner of a triangle was counted above as an open triad.
                    counts[table[a, b, 0]] -= 1
                    counts[table[a, 0, c]] -= 1
                    counts[table[0, b, c]] -= 1
        for at in range(starts[node], splits[node]):
            marks[entries[at] >> 2] = 0


@compiled(nogil=True)
def _count_undirected(ties: Ties) -> tuple[int, ...]:
    """The count of each of `UNDIRECTED`."""
    starts, splits, stops, entries, _ = ties
    on_edge, cliques = _triangles_and_cliques(ties)
    wedges = corners = stars = paths = paws = diamonds = 0
    for node in range(len(stops)):
        degree = stops[node] - starts[node]
        wedges += degree * (degree - 1) // 2
        stars += degree * (degree - 1) // 2 * (degree - 2) // 3
        for at in range(starts[node], splits[node]):
            other = stops[entries[at] >> 2] - starts[entries[at] >> 2]
            corners += on_edge[at]
            paths += (degree - 1) * (other - 1) - on_edge[at]
            paws += on_edge[at] * (degree + other - 4)
            diamonds += on_edge[at] * (on_edge[at] - 1) // 2
    # So far each shape includes the denser ones that contain it.
    diamonds -= 6 * cliques
    paws = paws // 2 - 4 * diamonds - 12 * cliques
    cycles = _four_cycles(ties) - diamonds - 3 * cliques
    stars -= paws + 2 * diamonds + 4 * cliques
    paths -= 4 * cycles + 2 * paws + 6 * diamonds + 12 * cliques
    return wedges - corners, corners // 3, paths, stars, cycles, paws, diamonds, cliques


@compiled(nogil=True)
def _triangles_and_cliques(ties: Ties) -> tuple[Ints, int]:
    """The triangles on each edge, kept at its lower end, and the number of 4-cliques."""
    starts, splits, _, entries, marks = ties
    on_edge = np.zeros(len(entries), np.int64)
    widest = 0
    for node in range(len(splits)):
        widest = max(widest, splits[node] - starts[node])
    # The edges among one node's higher-ranked neighbours, as bit sets. A triangle among them makes
    # a 4-clique with the node.
    linked = np.zeros((widest, widest // 64 + 1), np.uint64)
    closing = np.empty(widest + 1, np.int64)
    cliques = 0
    for node in range(len(splits)):
        first, width = starts[node], splits[node] - starts[node]
        for i in range(width):
            marks[entries[first + i] >> 2] = i + 1
        for i in range(width):
            second, found = entries[first + i] >> 2, 0
            for onward in range(starts[second], splits[second]):
                closing[found] = onward
                found += marks[entries[onward] >> 2] > 0
            on_edge[first + i] += found
            for k in range(found):
                j = marks[entries[closing[k]] >> 2] - 1
                on_edge[first + j] += 1
                on_edge[closing[k]] += 1
                linked[i, j >> 6] |= np.uint64(1) << np.uint64(j & 63)
        words = width // 64 + 1
        for i in range(width):
            for word in range(words):
                left = linked[i, word]
                while left:
                    j = 64 * word + _ones(~left & (left - np.uint64(1)))
                    left &= left - np.uint64(1)
                    for k in range(words):
                        cliques += _ones(linked[i, k] & linked[j, k])
        for i in range(width):
            marks[entries[first + i] >> 2] = 0
            linked[i, :words] = 0
    return on_edge, cliques


@compiled(inline="always")
def _ones(bits: np.uint64) -> int:
    count = 0
    # The compiler recognises this loop, and emits one popcount instruction.
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count


@compiled(nogil=True)
def _four_cycles(ties: Ties) -> int:
    """Each is found from its highest node, as two paths to the opposite corner."""
    starts, splits, stops, entries, _ = ties
    count = len(stops)
    paths, seen_from = np.zeros(count, np.int64), np.full(count, -1)
    cycles = 0
    for node in range(count):
        for at in range(splits[node], stops[node]):
            middle = entries[at] >> 2
            for onward in range(starts[middle], stops[middle]):
                corner = entries[onward] >> 2
                earlier = paths[corner] * (seen_from[corner] == node)
                cycles += earlier * (_rank(starts, corner) < _rank(starts, node))
                paths[corner], seen_from[corner] = earlier + 1, node
    return cycles

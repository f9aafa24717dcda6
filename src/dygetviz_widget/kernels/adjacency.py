"""Compiled walks over the neighbour lists of a graph without weights."""

import numpy as np
from numpy.typing import NDArray

from .compiling import compiled

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


@compiled(nogil=True)
def neighbor_lists(count: int, sources: Ints, targets: Ints) -> tuple[Ints, Ints]:
    """Where each node's neighbours start, and those neighbours. Give each edge once."""
    starts = np.zeros(count + 2, np.int64)
    for edge in range(len(sources)):
        starts[sources[edge] + 2] += 1
        starts[targets[edge] + 2] += 1
    for node in range(count):
        starts[node + 2] += starts[node + 1]
    neighbors = np.empty(2 * len(sources), np.int64)
    for edge in range(len(sources)):
        for node, other in ((sources[edge], targets[edge]), (targets[edge], sources[edge])):
            neighbors[starts[node + 1]] = other
            starts[node + 1] += 1
    return starts[:-1], neighbors


@compiled(nogil=True)
def clustering(starts: Ints, neighbors: Ints, nodes: Ints) -> Floats:
    """For each of `nodes`, the share of its pairs of neighbours that are linked."""
    shares = np.zeros(len(nodes))
    near = np.full(len(starts) - 1, -1)
    for i, node in enumerate(nodes):
        own = neighbors[starts[node] : starts[node + 1]]
        if len(own) < 2:
            continue
        for other in own:
            near[other] = node
        closed = 0
        for other in own:
            for at in range(starts[other], starts[other + 1]):
                closed += near[neighbors[at]] == node
        shares[i] = closed / (len(own) * (len(own) - 1))
    return shares


@compiled(nogil=True)
def path_sums(starts: Ints, neighbors: Ints, roots: Ints) -> tuple[Floats, Floats]:
    """Each node's sums over `roots` of 1 / distance, and of its dependency (Brandes 2001)."""
    count = len(starts) - 1
    closeness, betweenness = np.zeros(count), np.zeros(count)
    queue = np.empty(count, np.int64)
    for root in roots:
        hops, paths, owed = np.full(count, -1), np.zeros(count), np.zeros(count)
        hops[root], paths[root], queue[0] = 0, 1, root
        head, tail = 0, 1
        while head < tail:
            node = queue[head]
            head += 1
            for other in neighbors[starts[node] : starts[node + 1]]:
                if hops[other] < 0:
                    hops[other], queue[tail] = hops[node] + 1, other
                    tail += 1
                if hops[other] == hops[node] + 1:
                    paths[other] += paths[node]
        for node in queue[tail - 1 : 0 : -1]:
            closeness[node] += 1 / hops[node]
            betweenness[node] += owed[node]
            for other in neighbors[starts[node] : starts[node + 1]]:
                if hops[other] == hops[node] - 1:
                    owed[other] += paths[other] / paths[node] * (1 + owed[node])
    return closeness, betweenness


@compiled(nogil=True)
def components(count: int, sources: Ints, targets: Ints) -> Ints:
    """The connected component of each node, numbered from 0."""
    parents = np.arange(count)
    for edge in range(len(sources)):
        a, b = sources[edge], targets[edge]
        while parents[a] != a or parents[b] != b:
            parents[a], parents[b] = parents[parents[a]], parents[parents[b]]
            a, b = parents[a], parents[b]
        parents[max(a, b)] = min(a, b)
    labels, found = np.empty(count, np.int64), 0
    # A parent always comes before its child.
    for node in range(count):
        labels[node] = found if parents[node] == node else labels[parents[node]]
        found += parents[node] == node
    return labels

"""The block model's compiled steps: moving nodes and merging blocks.

`between[r, s]` counts edge ends from block r to block s, so an edge inside a block counts twice.
`log_factorial` is a table. All costs are in nats, and leave out what a step does not change.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...kernels.compiling import compiled

Counts = NDArray[np.int64]
Table = NDArray[np.float64]

# With more blocks than this, a node tries only this many, taken from the nodes one and two steps
# away.
_TRIES = 8


@compiled(inline="always")
def _block_cost(size: int, ends: int, inside: int, corrected: bool, log_factorial: Table) -> float:
    """The cost of describing a block's members, their degrees, and its inner edges."""
    if corrected:
        degrees = log_factorial[ends + size - 1] - log_factorial[size - 1]
    else:
        degrees = ends * math.log(size)
    return degrees - log_factorial[size] - log_factorial[inside // 2] - inside // 2 * math.log(2)


@compiled(nogil=True)
def sweep(
    starts: Counts,
    others: Counts,
    labels: Counts,
    between: Counts,
    corrected: bool,
    heat: float,
    log_factorial: Table,
    seed: int,
) -> float:
    """Try to move each node, without emptying a block, and return the change in cost.

    At `heat` 0 a node takes its best move. At 1 it samples one with the model's probabilities.
    """
    np.random.seed(seed)  # noqa: NPY002 - numba's own stream, one for each thread
    count = len(between)
    sizes, ends = np.zeros(count, np.int64), np.zeros(count, np.int64)
    ties, near = np.zeros(count, np.int64), np.zeros(count, np.int64)
    tried = np.full(count, -1)
    for node in range(len(labels)):
        sizes[labels[node]] += 1
        ends[labels[node]] += starts[node + 1] - starts[node]
    total = 0.0
    for node in range(len(labels)):
        home, degree = labels[node], starts[node + 1] - starts[node]
        if sizes[home] == 1:
            continue
        found = 0
        for at in range(starts[node], starts[node + 1]):
            block = labels[others[at]]
            if not ties[block]:
                near[found] = block
                found += 1
            ties[block] += 1
        _shift(between, home, near, found, ties, -1)
        sizes[home] -= 1
        ends[home] -= degree
        best, lowest, change, staying = home, np.inf, 0.0, 0.0
        for attempt in range(-1, min(count, _TRIES)):
            block = home if attempt < 0 else attempt
            if attempt >= 0 and count > _TRIES:
                block = labels[_wander(starts, others, node, 2 if attempt % 3 else 1)]
            if tried[block] == node:
                continue
            tried[block] = node
            size, end, inside = sizes[block], ends[block], between[block, block]
            joined = inside + 2 * ties[block]
            cost = _block_cost(size + 1, end + degree, joined, corrected, log_factorial)
            cost -= _block_cost(size, end, inside, corrected, log_factorial)
            for i in range(found):
                if near[i] != block:
                    before = between[block, near[i]]
                    cost += log_factorial[before] - log_factorial[before + ties[near[i]]]
            if attempt < 0:
                staying = cost
            # Gumbel noise makes the lowest score a draw from the Boltzmann distribution.
            score = cost + heat * math.log(-math.log(_uniform())) if heat else cost
            if score < lowest - 1e-9:
                best, lowest, change = block, score, cost - staying
        _shift(between, best, near, found, ties, 1)
        sizes[best] += 1
        ends[best] += degree
        labels[node] = best
        total += change
        for i in range(found):
            ties[near[i]] = 0
    return total


@compiled(inline="always")
def _uniform() -> float:
    return max(np.random.random(), 1e-300)  # noqa: NPY002


@compiled(inline="always")
def _wander(starts: Counts, others: Counts, node: int, steps: int) -> int:
    for _ in range(steps):
        node = others[starts[node] + int(_uniform() * (starts[node + 1] - starts[node]))]
    return node


@compiled(inline="always")
def _shift(between: Counts, block: int, near: Counts, found: int, ties: Counts, sign: int) -> None:
    for i in range(found):
        between[block, near[i]] += sign * ties[near[i]]
        between[near[i], block] += sign * ties[near[i]]


@compiled(nogil=True)
def merge(
    between: Counts, sizes: Counts, wanted: int, corrected: bool, log_factorial: Table
) -> Counts:
    """Join the cheapest pair of blocks until `wanted` are left. Returns where each block went."""
    count = len(between)
    ends, parents = np.zeros(count, np.int64), np.arange(count)
    costs = np.full((count, count), np.inf)
    for r in range(count):
        for s in range(count):
            ends[r] += between[r, s]
    for r in range(count):
        _price(costs, r, r + 1, between, sizes, ends, corrected, log_factorial)
    for _ in range(count - wanted):
        cheapest = int(np.argmin(costs))
        r, s = cheapest // count, cheapest % count
        sizes[r], sizes[s], ends[r] = sizes[r] + sizes[s], 0, ends[r] + ends[s]
        for t in range(count):
            between[r, t], between[s, t] = between[r, t] + between[s, t], 0
        for t in range(count):
            between[t, r], between[t, s] = between[t, r] + between[t, s], 0
            costs[s, t] = costs[t, s] = np.inf
            if parents[t] == s:
                parents[t] = r
        # The merge costs of other pairs change a little too, and are recomputed in the next call.
        _price(costs, r, 0, between, sizes, ends, corrected, log_factorial)
    return parents


@compiled(nogil=True)
def _price(
    costs: Table,
    r: int,
    first: int,
    between: Counts,
    sizes: Counts,
    ends: Counts,
    corrected: bool,
    log_factorial: Table,
) -> None:
    """Fill in the cost of merging `r` with each block from `first` on."""
    near, found = np.zeros(len(between), np.int64), 0
    for t in range(len(between)):
        if between[r, t] and t != r:
            near[found] = t
            found += 1
    alone = _block_cost(sizes[r], ends[r], between[r, r], corrected, log_factorial)
    for s in range(first, len(between)):
        if s == r or not sizes[s]:
            continue
        inside = between[r, r] + between[s, s] + 2 * between[r, s]
        cost = _block_cost(sizes[r] + sizes[s], ends[r] + ends[s], inside, corrected, log_factorial)
        cost -= alone + _block_cost(sizes[s], ends[s], between[s, s], corrected, log_factorial)
        cost += log_factorial[between[r, s]]
        for i in range(found):
            a, b = between[r, near[i]], between[s, near[i]]
            if near[i] != s:
                cost += log_factorial[a] + log_factorial[b] - log_factorial[a + b]
        costs[r, s] = costs[s, r] = cost

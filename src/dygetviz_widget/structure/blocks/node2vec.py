"""node2vec with p = q = 1 on the Jaccard similarities of sets. Import it late: it loads numba."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ...base import track
from ...kernels.compiling import compiled

DIM = 64
WALKS = 50
STEPS = 30
WINDOW = 5
NEGATIVES = 5
# The most transitions that are kept from one group, so that memory is linear in the number of
# groups.
MOST_STEPS = 256
_RATE = 0.025
# With few groups there would be too few walks to learn from, so more walks start from each.
_FEWEST_WALKS = 20_000
# More vectors than this outgrow the processor's cache, so six steps in a row share their negatives.
_CACHED = 4096

Vectors = NDArray[np.float32]
Numbers = NDArray[np.int64]


def node2vec(sets: csr_array, seed: int, progress: bool = False) -> Vectors:
    """A vector for each row of a matrix of ones, none of them empty."""
    rng = np.random.default_rng(seed)
    count = sets.shape[0]
    steps = transitions(sets, rng)
    starts, targets = steps.indptr.astype(np.int64), steps.indices.astype(np.int64)
    ladder = np.r_[0, np.cumsum(steps.data)]
    vectors = (rng.random((count, DIM), np.float32) - 0.5) / DIM
    contexts = np.zeros_like(vectors)
    repeats = math.ceil(_FEWEST_WALKS / WALKS / count)
    draws = STEPS if count <= _CACHED else STEPS // 6
    for done in track(range(WALKS), "Embedding groups", WALKS, progress):
        origins = rng.permutation(count * repeats) % count
        walks = _walk(starts, targets, ladder, origins, rng.random((len(origins), STEPS)))
        if not done:
            odds = np.bincount(walks.ravel()) ** 0.75
            noise = rng.choice(count, max(100 * count, 1 << 16), p=odds / odds.sum())
        negatives = noise[rng.integers(len(noise), size=(len(walks), draws, NEGATIVES))]
        reaches = rng.integers(1, WINDOW + 1, size=walks.shape)
        rates = _RATE * (1 - (done + np.linspace(0, 1, len(walks), endpoint=False)) / WALKS)
        _learn(vectors, contexts, walks, reaches, negatives, rates)
    return vectors


def transitions(sets: csr_array, rng: np.random.Generator) -> csr_array:
    """The chance of a step from each set to each, itself too, in proportion to their similarity.

    A row with more than `MOST_STEPS` entries is thinned by systematic sampling, which leaves each
    chance the same on average.
    """
    holders, count = sets.T.tocsr(), sets.shape[0]
    indexes = (sets.indptr, sets.indices, holders.indptr, holders.indices)
    targets, chances = _similar(*(part.astype(np.int64) for part in indexes), rng.random(count))
    kept = chances > 0
    return csr_array((chances[kept], targets[kept], np.r_[0, kept.sum(1).cumsum()]), (count, count))


@compiled(nogil=True)
def _similar(
    starts: Numbers, items: Numbers, held: Numbers, holders: Numbers, offsets: NDArray[np.float64]
) -> tuple[Numbers, NDArray[np.float64]]:
    count = len(starts) - 1
    targets, chances = np.zeros((count, MOST_STEPS), np.int64), np.zeros((count, MOST_STEPS))
    shared, near = np.zeros(count), np.zeros(count, np.int64)
    for row in range(count):
        found, total, size = 0, 0.0, starts[row + 1] - starts[row]
        for item in items[starts[row] : starts[row + 1]]:
            for other in holders[held[item] : held[item + 1]]:
                if not shared[other]:
                    near[found] = other
                    found += 1
                shared[other] += 1
        for other in near[:found]:
            shared[other] /= size + starts[other + 1] - starts[other] - shared[other]
            total += shared[other]
        kept, passed = 0, offsets[row]
        for other in near[:found]:
            chance, shared[other] = shared[other] / total, 0
            if found > MOST_STEPS:
                before, passed = passed, passed + chance * MOST_STEPS
                chance = (min(int(passed), MOST_STEPS) - int(before)) / MOST_STEPS
            if chance > 0:
                targets[row, kept], chances[row, kept] = other, chance
                kept += 1
    return targets, chances


@compiled(nogil=True)
def _walk(
    starts: Numbers,
    targets: Numbers,
    ladder: NDArray[np.float64],
    origins: Numbers,
    draws: NDArray[np.float64],
) -> Numbers:
    """`ladder` is the running sum of all rows' chances."""
    walks = np.empty(draws.shape, np.int64)
    # All walks advance one step together, so that the processor can overlap their memory reads.
    for step in range(STEPS):
        for walk in range(len(origins)):
            if not step:
                walks[walk, 0] = origins[walk]
                continue
            low, high = starts[walks[walk, step - 1]], starts[walks[walk, step - 1] + 1]
            height = ladder[low] + draws[walk, step] * (ladder[high] - ladder[low])
            while high - low > 1:
                middle = (low + high) >> 1
                low, high = (middle, high) if ladder[middle] <= height else (low, middle)
            walks[walk, step] = targets[low]
    return walks


@compiled(nogil=True, fastmath=True)
def _learn(
    vectors: Vectors,
    contexts: Vectors,
    walks: Numbers,
    reaches: Numbers,
    negatives: Numbers,
    rates: NDArray[np.float64],
) -> None:
    """Skip-gram with negative sampling. The pairs of one window share their negatives."""
    change = np.empty(DIM, np.float32)
    for walk in range(len(walks)):
        for step in range(STEPS):
            center, reach = walks[walk, step], reaches[walk, step]
            first, last = max(step - reach, 0), min(step + reach, STEPS - 1)
            draw = step * negatives.shape[1] // STEPS
            for d in range(DIM):
                change[d] = 0
            for at in range(first, last + 1 + NEGATIVES):
                if at == step:
                    continue
                other = walks[walk, at] if at <= last else negatives[walk, draw, at - last - 1]
                score = np.float32(0)
                for d in range(DIM):
                    score += vectors[center, d] * contexts[other, d]
                likely = 1 / (1 + math.exp(-min(max(float(score), -20.0), 20.0)))
                error = 1 - likely if at <= last else (first - last) * likely
                push = np.float32(rates[walk] * error)
                for d in range(DIM):
                    change[d] += push * contexts[other, d]
                for d in range(DIM):
                    contexts[other, d] += push * vectors[center, d]
            for d in range(DIM):
                vectors[center, d] += change[d]

"""PV-DBOW with negative sampling (Le and Mikolov 2014), on bags of words.

Every graph gets the same number of draws from its bag, so the time does not depend on its size.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...base import track
from ...kernels.compiling import compiled
from ...kernels.splitmix import Stream, below, shuffle
from .words import LAST_DEGREE, BagOfWords

Ints = NDArray[np.int64]
Vectors = NDArray[np.float32]

_DRAWS = 32
_NEGATIVES = 5
_RATE = 0.02
_START = 0.01
_NOISE_TABLE = 1 << 18
# The logistic function as a table.
_SURE, _PER_UNIT = 8, 128
_MIDDLE = _SURE * _PER_UNIT + 0.5
_CHANCES = 1 / (1 + np.exp(-np.linspace(-_SURE, _SURE, 2 * _SURE * _PER_UNIT + 1)))


def train(bags: Sequence[BagOfWords], dim: int, epochs: int, seed: int, progress: bool) -> Vectors:
    """A vector for each bag; equal bags get the same one."""
    firsts: dict[bytes, int] = {}
    twins = [
        firsts.setdefault(bag.words.tobytes() + bag.counts.tobytes(), i)
        for i, bag in enumerate(bags)
    ]
    distinct, twin_of = np.unique(twins, return_inverse=True)
    starts, words, counts = _shared_words([bags[i] for i in distinct])
    totals = np.add.reduceat(counts, starts[:-1])
    shares = np.bincount(words, counts / np.repeat(totals, np.diff(starts)))
    weights = np.cumsum(shares**0.75)
    noise = weights.searchsorted((np.arange(_NOISE_TABLE) + 0.5) / _NOISE_TABLE * weights[-1])

    rng = np.random.default_rng(seed)
    # With such small initial vectors, the model learns what many graphs share well before it fits
    # the noise in any one.
    outputs = rng.standard_normal((len(shares), dim), dtype=np.float32) * (_START / dim**0.5)
    vectors = np.zeros((len(distinct), dim), dtype=np.float32)
    stream, running = rng.integers(2**63, size=1, dtype=np.uint64), np.r_[0, np.cumsum(counts)]
    for epoch in track(range(epochs), "Training", epochs, progress):
        rate = _RATE * (1 - epoch / epochs)
        _epoch(vectors, outputs, starts, words, running, noise, rate, stream)
    return vectors[twin_of]


def _shared_words(bags: Sequence[BagOfWords]) -> tuple[Ints, Ints, Ints]:
    """The bags concatenated, with words numbered.

    Labels of later rounds that only one bag has are dropped.
    """
    hashes = np.concatenate([bag.words for bag in bags])
    _, word_of, spread = np.unique(hashes, return_inverse=True, return_counts=True)
    kept = (spread[word_of] > 1) | (hashes <= LAST_DEGREE)
    starts = np.r_[0, np.cumsum(kept)][np.cumsum([0, *(len(bag.words) for bag in bags)])]
    counts = np.concatenate([bag.counts for bag in bags])[kept].astype(np.int64)
    return starts, np.unique(word_of[kept], return_inverse=True)[1], counts


@compiled(nogil=True, fastmath=True)
def _epoch(
    vectors: Vectors,
    outputs: Vectors,
    starts: Ints,
    words: Ints,
    running: Ints,
    noise: Ints,
    rate: float,
    stream: Stream,
) -> None:
    order, dim = np.arange(len(vectors)), vectors.shape[1]
    shuffle(stream, order)
    drawn, targets = np.empty(_DRAWS, np.int64), np.empty(_DRAWS * (_NEGATIVES + 1), np.int64)
    for graph in order:
        # Evenly spaced draws follow the bag more closely than independent ones.
        at = starts[graph]
        first, total = running[at], running[starts[graph + 1]] - running[at]
        offset = below(stream, total)
        for draw in range(_DRAWS):
            while running[at + 1] <= first + (draw * total + offset) // _DRAWS:
                at += 1
            drawn[draw] = words[at]
        shuffle(stream, drawn)
        own = vectors[graph]
        # Drawn ahead, so that the processor can wait for many lookups at once.
        for at in range(len(targets)):
            draw, sample = divmod(at, _NEGATIVES + 1)
            targets[at] = noise[below(stream, len(noise))] if sample else drawn[draw]
        for draw in range(_DRAWS):
            for sample in range(_NEGATIVES + 1):
                other = outputs[targets[draw * (_NEGATIVES + 1) + sample]]
                score = np.float32(0)
                for k in range(dim):
                    score += own[k] * other[k]
                bounded = min(max(float(score), -_SURE), _SURE)
                chance = _CHANCES[int(bounded * _PER_UNIT + _MIDDLE)]
                step = np.float32(rate * ((sample == 0) - chance))
                for k in range(dim):
                    own[k], other[k] = own[k] + step * other[k], other[k] + step * own[k]

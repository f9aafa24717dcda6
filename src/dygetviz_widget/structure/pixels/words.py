"""A graph as a bag of Weisfeiler-Lehman labels.

A label is a hash of the last one and of the sum of the neighbours' hashes. A sum lets an edge find
its neighbours in the line graph from its two ends, so the line graph is never built.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graph.supergraphs import SimpleGraph
from ...kernels.compiling import compiled
from ...kernels.splitmix import scramble

Ints = NDArray[np.int64]
Hashes = NDArray[np.uint64]

ROUNDS = 2
# In a large graph nearly every later label is unique, and says nothing of any other graph.
MOST_WORDS = 4096
# Words up to this are degrees; the rest are hashes.
LAST_DEGREE = 2**32


class BagOfWords(NamedTuple):
    words: Hashes
    counts: NDArray[np.int32]
    cut: bool
    """Whether the rarest words were left out."""


def bag_of_words(graph: SimpleGraph, *, line: bool) -> BagOfWords:
    """The labels of its nodes or, with `line`, of its edges. A graph with no edge has one word."""
    if not len(graph.sources):
        return BagOfWords(np.array([LAST_DEGREE], np.uint64), np.ones(1, np.int32), False)
    labels = _labels(len(graph.members), graph.sources, graph.targets, line)
    words, counts = np.unique(labels, return_counts=True)
    cut = len(words) > MOST_WORDS
    if cut:
        # Ties go by hash, so that graphs which share rare words keep the same ones.
        worth = np.where(words <= LAST_DEGREE, labels.size, counts)
        kept = np.sort(np.argsort(-worth, kind="stable")[:MOST_WORDS])
        words, counts = words[kept], counts[kept]
    return BagOfWords(words, counts.astype(np.int32), cut)


@compiled(nogil=True)
def _labels(count: int, sources: Ints, targets: Ints, line: bool) -> Hashes:
    """A row for each round, starting with the degrees."""
    degrees = np.zeros(count, np.uint64)
    for edge in range(len(sources)):
        degrees[sources[edge]] += np.uint64(1)
        degrees[targets[edge]] += np.uint64(1)
    labels = np.empty((ROUNDS + 1, len(sources) if line else count), np.uint64)
    for i in range(labels.shape[1]):
        labels[0, i] = (
            degrees[sources[i]] + degrees[targets[i]] - np.uint64(2) if line else degrees[i]
        )
    for step in range(ROUNDS):
        last, sums = labels[step], np.zeros(count, np.uint64)
        for edge in range(len(sources)):
            a, b = sources[edge], targets[edge]
            sums[a] += scramble(last[edge if line else b])
            sums[b] += scramble(last[edge if line else a])
        for i in range(len(last)):
            own = scramble(last[i])
            around = sums[sources[i]] + sums[targets[i]] - own - own if line else sums[i]
            labels[step + 1, i] = scramble(scramble(own) ^ around)
    return labels

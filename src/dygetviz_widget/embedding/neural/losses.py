"""The three terms of the joint loss, each a mean over one snapshot's examples."""

import math

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from .frames import Examples, Frame
from .split import TRAIN

_RIVALS = 128
_MOST_EXAMPLES = 8192
_HEAD_WIDTH = 32
# The sharpness must settle before the vectors do, or they shrink into a cone to make up for it.
_SHARPNESS, _SHARPNESS_PACE = 5.0, 10.0
# The log odds of a direction or a sign at their greatest. Were they learned, they could grow until
# a difference too small to see told senders from receivers, or allies from opponents.
_FLOW_ODDS, _SIGN_ODDS = 3.0, 3.0


class Objective(nn.Module):
    """`classes` gives, for each target's term, its number of classes, or 0 for regression.

    `sides` gives each node's side, 0 or 1, in a two-mode graph.
    """

    def __init__(
        self,
        dim: int,
        classes: dict[str, int],
        directed: bool,
        sides: NDArray[np.integer] | None = None,
    ) -> None:
        super().__init__()
        self.classes, self.directed, self.sides = classes, directed, sides
        self.log_sharpness = nn.Parameter(torch.zeros(()))
        self.sign_bias = nn.Parameter(torch.zeros(()))
        widths = {"node": dim, "edge": (3 if directed else 2) * dim}
        self.heads = nn.ModuleDict(
            {
                term: nn.Sequential(
                    nn.Linear(widths[term], _HEAD_WIDTH),
                    nn.ELU(),
                    nn.Linear(_HEAD_WIDTH, max(count, 1)),
                )
                for term, count in classes.items()
            }
        )

    def forward(
        self, frame: Frame, vectors: Tensor, roles: dict[str, int], rng: np.random.Generator
    ) -> dict[str, tuple[Tensor, int]]:
        """The mean loss and the number of examples, for each term that has any in its role."""
        losses = {}
        for term, listed in frame.examples.items():
            examples = at_most(listed.having(roles[term]), rng)
            if not len(examples.values):
                continue
            truth = torch.as_tensor(examples.values, device=vectors.device)
            if term == "link":
                loss = self._link_loss(frame, vectors, examples, rng)
            elif self.classes[term]:
                loss = nn.functional.cross_entropy(
                    self.predict(term, vectors, examples), truth.long()
                )
            else:
                loss = nn.functional.mse_loss(self.predict(term, vectors, examples)[:, 0], truth)
            losses[term] = loss, len(truth)
        return losses

    def predict(self, term: str, vectors: Tensor, examples: Examples) -> Tensor:
        """A row an example: the standardised number, or a logit for each class."""
        parts = [_take(vectors, rows) * vectors.shape[1] ** 0.5 for rows in examples.ends]
        if term == "edge":
            source, target = parts
            parts = [*(parts if self.directed else [source + target]), source * target]
        return self.heads[term](torch.cat(parts, 1))

    @property
    def sharpness(self) -> Tensor:
        return _SHARPNESS * (_SHARPNESS_PACE * self.log_sharpness).exp()

    def _link_loss(
        self, frame: Frame, vectors: Tensor, links: Examples, rng: np.random.Generator
    ) -> Tensor:
        """The cross-entropies of a link's partner, direction and sign, as a mean by weight."""
        weights = torch.as_tensor(links.values, device=vectors.device)
        pulls = torch.as_tensor(links.positive_values(), device=vectors.device)
        total = self._partner_losses(frame, vectors, links, rng) @ pulls
        for mark, values in links.marks.items():
            logits = self._mark_logits(mark, *(_take(vectors, rows) for rows in links.ends))
            chances = torch.as_tensor((1 + values) / 2, device=vectors.device)
            total = total + nn.functional.binary_cross_entropy_with_logits(
                logits, chances, weights, reduction="sum"
            )
        return total / weights.sum()

    def _mark_logits(self, mark: str, first: Tensor, second: Tensor) -> Tensor:
        """The log odds that the link runs from `first` to `second`, or that it is positive."""
        if mark == "sign":
            return _SIGN_ODDS * ((first * second).sum(1) + self.sign_bias)
        # The columns pair up into planes, and in each plane links tend to run anticlockwise.
        half = first.shape[1] // 2
        turns = first[:, :half] * second[:, -half:] - first[:, -half:] * second[:, :half]
        return _FLOW_ODDS * turns.sum(1)

    def _partner_losses(
        self, frame: Frame, vectors: Tensor, links: Examples, rng: np.random.Generator
    ) -> Tensor:
        """The cross-entropy of picking each end of a link, given the other, from the nodes present.

        A node's chance is its popularity times exp(sharpness * cosine), so that the vectors need
        not encode who is busy. This also works on a complete graph, which has no missing links
        to contrast with. In a two-mode graph, only the nodes of the other side can be picked.
        """
        count, shares = len(vectors), popularity(frame)
        sampled = count > _RIVALS
        if self.sides is None:
            rivals = rng.choice(count, _RIVALS, p=shares) if sampled else np.arange(count)
            barred = np.arange(count)[:, None] == rivals
        else:
            sides = self.sides[frame.members]
            shares /= np.bincount(sides, shares)[sides]
            rivals = np.arange(count)
            if sampled:
                draws = [rng.choice(count, _RIVALS, p=shares * (sides == s)) for s in (0, 1)]
                rivals = np.concatenate(draws)
            barred = sides[:, None] == sides[rivals]
        log_shares = torch.as_tensor(np.log(shares, dtype=np.float32), device=vectors.device)
        priors = vectors.new_full(rivals.shape, -math.log(_RIVALS)) if sampled else log_shares
        if links.roles[0] != TRAIN:
            # A hidden link never leads to a visible neighbour. Left among the rivals, these would
            # teach a model of a dense graph to move away from its neighbours.
            barred |= frame.matrix().tocsr()[rivals].toarray().T > 0
        sharp = self.sharpness * vectors
        logits = torch.addmm(priors, sharp, _take(vectors, rivals).T)
        totals = logits.masked_fill(torch.as_tensor(barred, device=vectors.device), -1e4)
        totals = _take(totals.logsumexp(1), links.ends.ravel()).view(2, -1)
        source, target = links.ends
        affinity = (_take(sharp, source) * _take(vectors, target)).sum(1)
        chosen = affinity + torch.stack([_take(log_shares, target), _take(log_shares, source)])
        # A sample of rivals may well miss the right answer.
        return ((totals.logaddexp(chosen) if sampled else totals) - chosen).mean(0)


def popularity(frame: Frame) -> NDArray[np.float64]:
    """Each member's share of the visible positive weight, smoothed so that none is 0."""
    links = frame.visible()
    weights = np.tile(links.positive_values(), 2)
    degrees = np.bincount(links.ends.ravel(), weights, len(frame.members)).astype(np.float64)
    degrees += 0.1 * degrees.mean() or 1.0
    return degrees / degrees.sum()


def at_most(examples: Examples, rng: np.random.Generator) -> Examples:
    """The examples, or a sample of them if they are very many."""
    count = len(examples.values)
    if count <= _MOST_EXAMPLES:
        return examples
    return examples.take(rng.choice(count, _MOST_EXAMPLES, replace=False))


def _take(values: Tensor, rows: NDArray[np.integer]) -> Tensor:
    # Unlike plain indexing, this sums its gradient in a fixed order on any number of threads.
    return values.index_select(0, torch.as_tensor(rows, device=values.device).long())

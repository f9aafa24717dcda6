"""Snapshots as the training sees them, whole or on a sample of the nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...graph import DynamicGraph, Snapshot
from .marks import MIRROR, Marks, kinds_of_mark, link_marks
from .split import TRAIN, Split
from .targets import EdgeTarget
from .values import Variable

# A batch of dense snapshots is cut down further, to about this many links for each node allowed.
_LINKS_PER_NODE = 8


class Examples(NamedTuple):
    """The links, node targets or edge targets of one snapshot."""

    ends: NDArray[np.int32]
    """(1 or 2, examples): rows of the snapshot's members."""
    values: NDArray[np.float32]
    roles: NDArray[np.int8]
    marks: Marks
    """The flow and sign of links, where the graph has them. Targets have none."""

    def take(self, which: NDArray[np.integer]) -> "Examples":
        marks = {kind: values[which] for kind, values in self.marks.items()}
        return Examples(self.ends.take(which, 1), self.values[which], self.roles[which], marks)

    def positive_values(self) -> NDArray[np.float32]:
        """The part of each link's weight that draws its ends together."""
        return self.values * (1 + self.marks["sign"]) / 2 if "sign" in self.marks else self.values

    def where(self, mask: NDArray[np.bool_]) -> "Examples":
        return self.take(np.flatnonzero(mask))

    def having(self, role: int) -> "Examples":
        return self.where(self.roles == role)


class Frame(NamedTuple):
    position: int
    members: NDArray[np.int32]
    examples: dict[str, Examples]
    """By term of the loss. Each link is listed once, with its damped weight as the value."""
    summary: NDArray[np.float32]
    """The inputs that depend on the snapshot's visible links, a row for each member."""

    def visible(self) -> Examples:
        return self.examples["link"].having(TRAIN)

    def matrix(self, role: int = TRAIN, mark: str | None = None) -> sparse.coo_array:
        """The weights of the links in one role, in both directions, and times any mark."""
        ends, weights, _, marks = self.examples["link"].having(role)
        there = weights * marks[mark] if mark else weights
        entries = np.concatenate([there, MIRROR[mark] * there if mark else there])
        both = (ends.ravel(), ends[::-1].ravel())
        return sparse.coo_array((entries, both), shape=(len(self.members),) * 2)

    def revealed(self) -> "Frame":
        """With no link hidden."""
        links = self.examples["link"]
        return self._replace(examples={"link": links._replace(roles=np.zeros_like(links.roles))})

    def among(self, chosen: NDArray[np.bool_]) -> "Frame":
        """The subgraph on the chosen nodes."""
        kept = chosen[self.members]
        rows = np.cumsum(kept, dtype=np.int32) - 1
        examples = {}
        for term, listed in self.examples.items():
            inside = listed.where(np.logical_and.reduce(kept[listed.ends]))
            examples[term] = inside._replace(ends=rows[inside.ends])
        return Frame(self.position, self.members[kept], examples, self.summary[kept])


def link_frames(
    graph: DynamicGraph, holdout: float, seed: int, plain_ties: bool = False
) -> tuple[list[Frame], Split]:
    """A frame for each snapshot that has links."""
    found = {}
    for position in range(len(graph.times)):
        members, matrix = graph._links(position)
        if len(members):
            upper = sparse.triu(matrix, 1, format="coo")
            found[position] = members, np.stack(upper.coords).astype(np.int32), upper.data
    split = Split(holdout, seed, np.array(list(found)))
    roles = {at: split.of_pairs(at, members[ends]) for at, (members, ends, _) in found.items()}
    shown = np.concatenate([found[at][2][roles[at] == TRAIN] for at in found])
    if not len(shown):
        return link_frames(graph, 0, seed, plain_ties)
    # Measured in the typical weight, so that the unit of the weights changes nothing.
    typical = np.median(shown)
    frames, kinds = [], [] if plain_ties else kinds_of_mark(graph)
    for at, (members, ends, weights) in found.items():
        damped = np.log1p(weights / typical).astype(np.float32)
        links = Examples(ends, damped, roles[at], link_marks(graph, at, members[ends], kinds))
        frames.append(Frame(at, members, {"link": links}, np.empty((len(members), 0), np.float32)))
    return frames, split


def node_examples(frame: Frame, target: Variable, horizon: int, split: Split) -> Examples:
    changing = len(target.values) > 1
    position = frame.position + horizon if changing else 0
    values = np.full(len(frame.members), np.nan, np.float32)
    if position < len(target.values):
        values = target.at(position, frame.members)[:, 0]
    roles = split.of_nodes(position if changing else None, frame.members)
    rows = np.arange(len(values), dtype=np.int32)[None]
    return Examples(rows, values, roles, {}).where(~np.isnan(values))


def edge_examples(frame: Frame, target: EdgeTarget, split: Split) -> Examples:
    entries = target.rows[frame.position]
    ends, values = target.ends[:, entries], target.variable.values[entries, 0]
    rows = member_rows(frame, ends)
    usable = (rows >= 0).all(axis=0) & (rows[0] != rows[1]) & ~np.isnan(values)
    return Examples(rows, values, split.of_pairs(frame.position, ends), {}).where(usable)


def member_rows(frame: Frame, nodes: NDArray[np.integer]) -> NDArray[np.int32]:
    """The row of each node in the frame, or -1."""
    rows = Snapshot(frame.members, frame.summary).rows_of(nodes.ravel())
    return rows.reshape(nodes.shape).astype(np.int32)


def sample(frames: list[Frame], nodes: int, size: int, rng: np.random.Generator) -> list[Frame]:
    """The frames on one set of nodes, of which no snapshot has more than `size`.

    One set for all snapshots keeps each node's history whole. Nodes join as the two ends of a
    random link, so that even a very sparse graph keeps links to learn from.
    """
    limits = [_limit(frame, size) for frame in frames]
    if all(len(frame.members) <= limit for frame, limit in zip(frames, limits, strict=True)):
        return frames
    turns = np.full(nodes, np.inf)
    for frame in frames:
        links = frame.examples["link"]
        drawn = links.take(rng.integers(len(links.values), size=size)).having(TRAIN)
        order = np.tile(rng.random(len(drawn.values)), 2)
        np.minimum.at(turns, frame.members[drawn.ends.ravel()], order)
    cut = min(
        np.partition(turns[frame.members], limit)[limit]
        for frame, limit in zip(frames, limits, strict=True)
        if len(frame.members) > limit
    )
    chosen = turns < cut
    return [part for frame in frames if len((part := frame.among(chosen)).members)]


def _limit(frame: Frame, size: int) -> int:
    share = (_LINKS_PER_NODE * size / len(frame.examples["link"].values)) ** 0.5
    return min(size, max(2, int(share * len(frame.members))))

"""`dv.dg2pix`: embed every snapshot, and every union of them, in one space."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...archive import Result
from ...base import InputError, check_choice, check_count, counted, describe, one_bar, track
from ...graph import DynamicGraph, check_graph
from ...graph.supergraphs import (
    Calendar,
    SimpleGraph,
    calendar_levels,
    halving_levels,
    simplification_notes,
    supergraphs,
)
from ...metrics.clusters import SEPARATION, cluster
from . import fgsd

METHODS = {"graph2vec": "graph2vec", "gl2vec": "GL2Vec", "fgsd": "FGSD"}

Graphs = Iterator[tuple[int, SimpleGraph]]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dg2pix(Result, kind="dg2pix"):
    """A unit vector for each interval of time, at several scales. Made by `dv.dg2pix`.

    Level 0 is the snapshots, each level above joins intervals of the one below, and the last is
    the whole history. Where a method takes a `level`, give its number or its name.

    Attributes
    ----------
    levels
        A row for each level: its name and its number of intervals.
    """

    graph: DynamicGraph
    parameters: dict[str, Any]
    _notes: tuple[str, ...] = ()
    # For each level, the snapshots at which its intervals start.
    _levels: list[NDArray[np.int64]]
    _named: dict[str, int] = field(default_factory=dict)
    # The levels end to end.
    _vectors: NDArray[np.float32]

    @property
    def times(self) -> pd.Index:
        return self.graph.times

    @property
    def levels(self) -> pd.DataFrame:
        sizes = [len(starts) for starts in self._levels]
        return pd.DataFrame({"name": self._names, "intervals": sizes}).rename_axis("level")

    def vectors(self, level: int | str = 0) -> pd.DataFrame:
        """The vectors of the intervals at one level.

        Parameters
        ----------
        level
            The number or the name of a level, as `levels` lists them. 0 is the snapshots.

        Returns
        -------
        DataFrame
            A row for each interval, labelled by the time of its first snapshot, and a column for
            each dimension. Each row has unit length.

        Examples
        --------
        >>> states = dv.dg2pix(dv.datasets.load("demo"), levels=["quarter"], dim=16)
        >>> states.vectors("quarter").shape
        (4, 16)
        """
        level = self._level(level)
        start, starts = sum(map(len, self._levels[:level])), self._levels[level]
        values = self._vectors[start : start + len(starts)].astype(np.float64)
        return pd.DataFrame(values, index=self.times.take(starts)).rename_axis(columns="dimension")

    def clusters(
        self,
        level: int | str = 0,
        *,
        eps_time: int | None = None,
        min_cluster_size: int = 5,
        separation: float = SEPARATION,
    ) -> pd.Series:
        """The states that the network returns to, by HDBSCAN on cosine distance; -1 is none.

        Parameters
        ----------
        level
            The level whose intervals are clustered.
        eps_time
            Only intervals at most this many places apart can be neighbours.
        min_cluster_size
            The fewest intervals that make a cluster.
        separation
            Clusters whose centres are fewer than this many deviations apart are joined, and if
            only one is left there are no states. 0 is plain HDBSCAN, which also reports the
            denser patches that chance leaves in a single cloud.

        Returns
        -------
        Series
            The cluster number of each interval of `level`, or -1 for an interval in no cluster.

        Examples
        --------
        >>> states = dv.dg2pix(dv.datasets.load("demo"), levels=["quarter"], dim=16)
        >>> states.clusters(min_cluster_size=3)
        """
        vectors = self.vectors(level)
        labels = cluster(
            vectors.to_numpy(),
            eps_time=eps_time,
            min_cluster_size=min_cluster_size,
            separation=separation,
        )
        return pd.Series(labels, index=vectors.index, name="cluster")

    @property
    def _names(self) -> list[str]:
        names = {level: name for name, level in reversed(self._named.items())}
        names.setdefault(0, "snapshot")
        names.setdefault(len(self._levels) - 1, "all")
        return [names.get(level, f"{2**level} snapshots") for level in range(len(self._levels))]

    def _level(self, level: Any) -> int:
        named = {name: at for at, name in enumerate(self._names)} | self._named
        check_choice(
            "level", level, list(named if isinstance(level, str) else range(len(self._levels)))
        )
        return named[level] if isinstance(level, str) else int(level)

    def __repr__(self) -> str:
        facts = [
            METHODS[self.parameters["method"]],
            counted(len(self.times), "snapshot"),
            f"{counted(len(self._vectors), 'graph')} on {counted(len(self._levels), 'level')}",
            counted(self._vectors.shape[1], "dimension"),
        ]
        return describe(self, facts, self._notes)


def dg2pix(
    graph: DynamicGraph,
    method: str = "graph2vec",
    *,
    levels: str | float | Sequence[str | float] | None = None,
    dim: int = 128,
    epochs: int | None = None,
    force: bool = False,
    seed: int = 0,
    progress: bool = True,
) -> Dg2pix:
    """Describe the shape of the network by one vector for each snapshot and each longer interval.

    Only the structure matters: direction, weights, self-loops and node ids play no part.

    Parameters
    ----------
    graph
        The network.
    method
        "graph2vec" learns from the degrees of nodes and of their neighbourhoods. "gl2vec" uses half
        of the dimensions for that, and half for the same on the line graph. "fgsd" needs no
        training: it is a histogram of resistance distances, which shows bottlenecks that degrees do
        not. Its cost is cubic in the number of nodes.
    levels
        The scales above the snapshots. By default each joins pairs of the one below. For dates,
        name any of "second", "minute", "hour", "day", "week", "month", "quarter" and "year"; for
        numbers, give widths in their unit.
    dim
        The length of a vector, and so the number of rows in the picture.
    epochs
        Rounds of training; by default from 20 for a long history to 200 for a short one. More
        epochs bring out finer differences, but too many fit noise. "fgsd" does not take it.
    force
        Start "fgsd" even if it is expected to take many minutes or gigabytes.
    seed
        Fixes the training.
    progress
        Whether to show progress bars.

    Returns
    -------
    Dg2pix
        `vectors` gives the vectors of a level, and `clusters` the states that the network
        returns to. `dv.explore` draws each vector as a column of pixels.

    Examples
    --------
    >>> states = dv.dg2pix(dv.datasets.load("demo"), levels=["quarter"], dim=16)
    >>> states.levels
    """
    check_graph(graph, "dv.dg2pix")
    method = method.lower() if isinstance(method, str) else method
    check_choice("method", method, list(METHODS))
    dim, seed = check_count("dim", dim, 2), check_count("seed", seed, 0)
    epochs = None if epochs is None else check_count("epochs", epochs)
    if method == "fgsd" and epochs is not None:
        raise InputError('method="fgsd" is not trained; leave epochs out.')
    units: Any = levels
    if levels is None:
        scales = Calendar(halving_levels(len(graph.times)), {}, [])
    else:
        units = list(units) if pd.api.types.is_list_like(units) else [units]
        scales = calendar_levels(graph.times, units)
    total = sum(map(len, scales.levels))

    def unions(label: str) -> Graphs:
        return track(supergraphs(graph, scales.levels), label, total, progress)

    notes = simplification_notes(graph) + scales.notes
    vectors = np.zeros((total, dim))
    with one_bar():
        if method == "fgsd":
            shortest = fgsd.survey((union for _, union in unions("Sizing up")), force)
            for at, union in unions("Distances"):
                vectors[at] = fgsd.histogram(union, shortest, dim)
        else:
            # Training converges faster with the square root of the number of graphs, and further
            # epochs would fit noise.
            epochs = epochs or int(np.clip(1000 / total**0.5, 20, 200))
            notes += _learn(
                vectors, unions("Labelling"), method == "gl2vec", epochs, seed, progress
            )
    return Dg2pix(
        graph=graph,
        parameters={"method": method, "levels": units, "dim": dim, "epochs": epochs, "seed": seed},
        _notes=tuple(notes),
        _levels=scales.levels,
        _named=scales.positions,
        _vectors=_unit(vectors).astype(np.float32),
    )


def _learn(
    vectors: NDArray[Any], graphs: Graphs, lines: bool, epochs: int, seed: int, progress: bool
) -> list[str]:
    """Fill `vectors`, half of each from the line graph if `lines`. Returns notes."""
    from .dbow import train
    from .words import MOST_WORDS, bag_of_words

    sides = [False, True] if lines else [False]
    found = {at: [bag_of_words(union, line=line) for line in sides] for at, union in graphs}
    for side, part in enumerate(np.array_split(vectors, len(sides), axis=1)):
        bags = [found[at][side] for at in range(len(found))]
        part[:] = _seriated(_unit(train(bags, part.shape[1], epochs, seed + side, progress)))
    cut = sum(any(bag.cut for bag in bags) for bags in found.values())
    return [f"kept the {MOST_WORDS:,} commonest labels of {counted(cut, 'graph')}"] if cut else []


def _seriated(vectors: NDArray[Any]) -> NDArray[Any]:
    """Learned dimensions have no order, so put those that vary together side by side."""
    centred = vectors - vectors.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred)
    leading = axes[:, -2:] * np.sqrt(variances[-2:].clip(min=0))
    return vectors[:, np.argsort(np.arctan2(leading[:, -1], leading[:, 0]), kind="stable")]


def _unit(vectors: NDArray[Any]) -> NDArray[Any]:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

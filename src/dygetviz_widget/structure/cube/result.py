"""Each node's line through space and time."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...archive import Result
from ...base import InputError, check_count, counted, describe
from ...graph import DynamicGraph
from .clock import Clock
from .lines import Floats, Ints, Lines, Ties
from .quality import score


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpaceTimeCube(Result, kind="spacetime"):
    """A drawing of a network in continuous time. Made by `dv.spacetime`.

    Attributes
    ----------
    graph
        The graph whose events were laid out.
    nodes
        Those that have a line: every node with an event or a lifetime.
    parameters
        The settings used, with the `tau` and `duration` that were chosen.
    """

    graph: DynamicGraph
    nodes: pd.Index
    parameters: dict[str, Any] = field(default_factory=dict)
    _notes: tuple[str, ...] = ()
    # The fields of `Lines`; then of `Ties`, as its two rows of nodes and its two rows of times.
    _offsets: Ints
    _points: Floats
    _pairs: Ints
    _intervals: Floats

    @property
    def times(self) -> pd.Index:
        """The graph's snapshots, which link the cube to other views but play no part in it."""
        return self.graph.times

    def to_frame(self) -> pd.DataFrame:
        """The bends of every node's line through the cube, as a long table.

        Returns
        -------
        DataFrame
            A row for each bend, with the columns `node`, `time`, `x` and `y`. A node moves in a
            straight line from one of its rows to the next, and its first and last rows bound its
            lifetime. The ideal length of an edge is 5.

        Examples
        --------
        >>> calls = [("ann", "bo", 0, 4), ("bo", "cy", 2, 6)]
        >>> cube = dv.spacetime(dv.read(calls, columns=["source", "target", "time", "end"]))
        >>> cube.to_frame().query("node == 'ann'")
        """
        x, y, times = self._points.T
        nodes = self.nodes.take(self._lines.owners)
        return pd.DataFrame({"node": nodes, "time": self._clock.write(times), "x": x, "y": y})

    def quality(self, times: Any = 50, *, progress: bool = True) -> pd.Series:
        """How well the drawing follows the network, and how calm it is. Lower is better.

        Parameters
        ----------
        times
            The slice times: as many even instants are scored, from the first to the last. A
            number takes the middles of that many equal parts of the span.
        progress
            Show a progress bar.

        Returns
        -------
        Series
            `stress_on`: the sum over connected pairs of ((hops - distance / 5) / hops)², averaged
            over the slices that have an edge (NaN if none has). `stress_off`: the same with ten
            more instants between each two slices. `movement`: the mean length of a node's path.
            `crowding`: how often two nodes come within distance 1, over 600 instants. All are
            taken at the size, among the powers of 1.1, that has the least `stress_on`.

        Examples
        --------
        >>> calls = [("ann", "bo", 0, 4), ("bo", "cy", 2, 6)]
        >>> cube = dv.spacetime(dv.read(calls, columns=["source", "target", "time", "end"]))
        >>> list(cube.quality().index)
        ['stress_on', 'stress_off', 'movement', 'crowding']
        """
        if pd.api.types.is_list_like(times):
            if isinstance(times, pd.DataFrame):
                if "time" not in times:
                    raise InputError("times is a table without a time column; pass one column.")
                times = times["time"]
            slices = self._clock.read(list(times), "times")
            if not len(slices) or not np.isfinite(slices).all():
                raise InputError("times must hold at least one time, and none that is missing.")
        else:
            count, own = check_count("times", times), self._points[:, 2]
            slices = own.min() + np.ptp(own) * (np.arange(count) + 0.5) / count
        return score(self._lines, self._ties, slices, progress)

    @property
    def _clock(self) -> Clock:
        return Clock.of(self.graph)

    @property
    def _lines(self) -> Lines:
        return Lines(self._offsets, self._points)

    @property
    def _ties(self) -> Ties:
        return Ties(*self._pairs, *self._intervals)

    def __repr__(self) -> str:
        facts = [
            counted(len(self.nodes), "node"),
            counted(self._pairs.shape[1], "edge interval"),
            counted(len(self._points), "bend"),
            f"tau={self.parameters['tau']:g}",
        ]
        return describe(self, facts, self._notes)

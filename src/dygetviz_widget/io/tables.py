"""What passes between the stages: rows as they came, and what their format says of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import preview
from .notes import Notes

BOTH_WAYS = "\0both ways"
"""A column that marks the edges with no direction in a graph whose others have one."""


@dataclass
class Table:
    """Rows as they came. The frame's index counts them from 0, and outlives filtering."""

    frame: pd.DataFrame
    name: str = "the table"
    has_header: bool = True
    is_text: bool = False
    """Whether strings may be numbers, as in a CSV file but not in a DataFrame."""
    decimal: str | None = None
    """The decimal mark, if the file as a whole shows it."""
    locate: Callable[[int], str] | None = None

    def place(self, row: Any) -> str:
        """Where the user finds a row, such as "line 12 of edges.csv"."""
        return self.locate(int(row)) if self.locate else f"row {row} of {self.name}"

    def reject(self, bad: pd.Series, values: pd.Series, problem: str, reading: Notes) -> None:
        """Refuse or drop the rows marked `bad`. `problem` may hold {} for the first one's value."""
        bad = bad.reindex(self.frame.index, fill_value=False)
        if bad.any():
            row = bad.idxmax()
            problem, _, fix = problem.partition("|")
            problem = problem.replace("{}", preview([values[row]])[:80])
            reading.reject(int(bad.sum()), len(bad), self.place(row), problem, fix or "Mend it")
            self.frame = self.frame[~bad]


@dataclass
class NodeTable:
    table: Table
    label: str | None = None
    """The user's name for its one attribute."""
    declares: bool = False
    """Whether it is part of a graph: ids are in `node`, and are nodes even without an edge."""
    is_timed: bool = False
    """Whether its rows hold from `time` until `end`, either of which may be missing."""
    snapshot: NDArray[np.intp] | None = None
    """For each row, its position in `Network.labels`."""
    is_given: bool = False
    """Whether it came as `nodes=`."""
    is_stray: bool = False
    """Whether it is a node table only in that it lay beside the snapshots and is none of them."""


@dataclass
class Network:
    """What a file or an object holds, before any value is interpreted."""

    edges: Table
    node_tables: list[NodeTable] = field(default_factory=list)
    directed: bool | None = None
    is_graph: bool = False
    """Whether it came as a graph: ends are in `source` and `target`, and times are optional."""
    open_starts: bool = False
    """Whether an edge with no start has been there from the beginning."""
    mirrored: bool = False
    """Whether every edge is listed in both directions, as in a symmetric matrix."""
    labels: pd.Index | None = None
    """If the data came snapshot by snapshot, a time for each."""
    snapshot: NDArray[np.intp] | None = None
    """For each edge, its position in `labels`."""
    roles: dict[str, Any] = field(default_factory=dict)
    """Columns whose role the format or shape declares; False where it says that there is none."""
    made_from: dict[str, str] = field(default_factory=dict)
    """For each role that a shape filled from other cells, where those were."""
    sides: tuple[str, str] | None = None
    """If sources and targets are different kinds of node, what each kind is called."""
    is_matrix: bool = False
    by_position: bool = False
    """Whether the nodes have no ids of their own, and are numbered in order."""
    marks: pd.Series | None = None
    """Times at which the data has a snapshot, with or without edges."""
    stated_time: str | None = None
    """The time that a file of one snapshot gives itself."""

    def take(self, rows: NDArray[np.intp]) -> "Network":
        """The edges at these positions, repeats included, each still knowing where it is from."""
        table, origin = self.edges, self.edges.frame.index[rows]
        frame = table.frame.take(rows).reset_index(drop=True)
        edges = replace(table, frame=frame, locate=lambda row: table.place(origin[row]))
        return replace(
            self, edges=edges, snapshot=None if self.snapshot is None else self.snapshot[origin]
        )


@dataclass
class Parts:
    """Several files or objects, each a snapshot or a part of one table."""

    networks: list["Network | Parts"]
    keys: Sequence[Any]
    """What each is called: a key, a position or a file's name."""
    are_files: bool = False
    node_tables: list[NodeTable] = field(default_factory=list)
    is_folder: bool = False
    """Whether the parts were found together, and not listed by the user."""


def stack(tables: Sequence[Table]) -> tuple[Table, NDArray[np.intp]]:
    """The tables end to end, and the position of the table that each row is from."""
    spelling: dict[str, Any] = {}
    frames = []
    for table in tables:
        names = [spelling.setdefault(str(name).casefold(), name) for name in table.frame.columns]
        distinct = len(set(names)) == len(names)
        frames.append(table.frame.set_axis(names, axis=1) if distinct else table.frame)
    sizes = [len(frame) for frame in frames]
    origin, starts = np.repeat(np.arange(len(tables)), sizes), np.cumsum([0, *sizes])
    filled = [i for i, size in enumerate(sizes) if size] or [0]

    def locate(row: int) -> str:
        table = tables[origin[row]]
        return table.place(table.frame.index[row - starts[origin[row]]])

    whole = replace(
        tables[filled[0]],
        frame=pd.concat([frames[i] for i in filled], ignore_index=True),
        decimal=next((table.decimal for table in tables if table.decimal), None),
        locate=locate,
    )
    return whole, origin

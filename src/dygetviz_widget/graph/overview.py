"""The facts that show at a glance whether a graph was read as the user meant."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .labels import time_labels
from .names import default_names

_ROWS, _COLUMNS, _LONGEST_CELL = 5, 9, 40
_OTHER_COLUMNS = 12
_ROLES = ("time", "weight", "end")


class Listing(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


class Overview(NamedTuple):
    """The overview of one graph.

    All of its text comes from the user, so a display must escape it.
    """

    facts: list[str]
    notes: list[str]
    listings: list[Listing]
    labels: list[str]
    counts: NDArray[np.int64]
    """The events in each snapshot."""

    def bars(self, most: int) -> list[tuple[str, float]]:
        """A label and a count for each snapshot, or the mean for each of `most` runs of them."""
        runs = np.array_split(np.arange(len(self.counts)), min(most, len(self.counts)))
        return [
            (
                " to ".join(dict.fromkeys([self.labels[run[0]], self.labels[run[-1]]])),
                float(self.counts[run].mean()),
            )
            for run in runs
        ]


def overview(graph: Any) -> Overview:
    """`graph` is a `DynamicGraph`, which imports this module."""
    listings = [_roles(graph), _busiest_nodes(graph), _first_events(graph)]
    labels = [_cell(label) for label in time_labels(graph.times)]
    facts, notes = graph._facts()
    return Overview(facts, notes, [x for x in listings if x.rows], labels, graph._event_counts)


def _roles(graph: Any) -> Listing:
    rows = [[_cell(origin), role] for role, origin in graph._columns.items()]
    if rows:
        others = [name for name in graph._event_data.columns if name not in _ROLES]
        rows += [[_cell(name), "no role"] for name in others[:_OTHER_COLUMNS]]
        if len(others) > _OTHER_COLUMNS:
            rows.append([f"{len(others) - _OTHER_COLUMNS:,} more", "no role"])
    return Listing("Columns", ["In the data", "Taken for"], rows)


def _first_events(graph: Any) -> Listing:
    data = graph._event_data.iloc[:_ROWS, : _COLUMNS - 2]
    ends = [_names(graph, positions[:_ROWS]) for positions in (graph._sources, graph._targets)]
    columns = [*ends, *(values.tolist() for _, values in data.items())]
    rows = [[_cell(value) for value in row] for row in zip(*columns, strict=True)]
    return Listing("First events", ["source", "target", *map(_cell, data.columns)], rows)


def _busiest_nodes(graph: Any) -> Listing:
    count, sources, targets = len(graph.nodes), graph._sources, graph._targets
    events = np.bincount(sources, minlength=count)
    events += np.bincount(targets[sources != targets], minlength=count)
    top = np.argsort(-events, kind="stable")[:_ROWS]
    rows = [
        [_cell(name), f"{n:,}"] for name, n in zip(_names(graph, top), events[top], strict=True)
    ]
    return Listing("Busiest nodes", ["Node", "Events"], rows)


def _names(graph: Any, positions: Sequence[int] | NDArray[Any]) -> list[str]:
    distinct, which = np.unique(positions, return_inverse=True)
    names = default_names(graph.node_data, graph.nodes.take(distinct))
    return [names[i] for i in which]


def _cell(value: Any) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    text = text.removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else text
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."

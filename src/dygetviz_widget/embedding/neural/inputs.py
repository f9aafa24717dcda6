"""The input vector of each node: its place in the network, and its features."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base import InputError
from ...graph import DynamicGraph
from ...kernels import unit_rows
from .frames import Frame, member_rows
from .signatures import Signatures
from .split import MASKED, TRAIN, Split
from .values import (
    Variable,
    encode,
    event_column,
    implied_task,
    node_attributes,
    node_variables,
)

# Brings the entries of a unit vector near the size of a standardised feature.
_GAIN = 3.0


class Columns:
    """A variable as a model reads it: a 0/1 column a class, or numbers and flags for gaps."""

    def __init__(self, variable: Variable) -> None:
        self.variable = variable
        values = variable.values
        self._gaps = np.isnan(values).reshape(-1, values.shape[-1]).any(axis=0)

    def expand(self, values: NDArray[np.float32]) -> NDArray[np.float32]:
        if self.variable.classes:
            hits = values[..., None] == np.arange(self.variable.classes)
            return hits.reshape(len(values), hits.shape[1] * hits.shape[2]).astype(np.float32)
        return np.hstack([np.nan_to_num(values), np.isnan(values[:, self._gaps])])


def read_features(graph: DynamicGraph, given: Any) -> tuple[list[Columns], list[Columns]]:
    """The features of nodes, and those of events."""
    if given is None:
        return [], []
    # A list of plain values or lists is one array; any other list holds several features.
    several = isinstance(given, (list, tuple)) and (
        any(isinstance(item, str) for item in given)
        or all(hasattr(item, "index") and hasattr(item, "shape") for item in given)
    )
    of_nodes, of_events = [], []
    for item in given if several else [given]:
        if isinstance(item, str) and item not in node_attributes(graph):
            column = graph._event_data[
                event_column(graph, "features", item, node_attributes(graph))
            ]
            of_events.append(encode(repr(item), column.to_numpy()[:, None], implied_task(column)))
        else:
            of_nodes += node_variables(graph, "features", item)
    if not of_nodes and not of_events:
        raise InputError("features is empty. Name at least one, or leave the argument out.")
    return [Columns(v) for v in of_nodes], [Columns(v) for v in of_events]


@dataclass(frozen=True)
class Inputs:
    graph: DynamicGraph
    of_nodes: list[Columns]
    of_events: list[Columns]
    signatures: Signatures
    """They have no columns when the features stand alone."""

    def summarised(self, frame: Frame, split: Split | None) -> Frame:
        """The frame with its summary: the neighbours' signatures and the events' mean features."""
        means = (self._event_means(columns, frame, split) for columns in self.of_events)
        around = self.signatures.around(frame, TRAIN)
        return frame._replace(summary=np.hstack([around, *means], dtype=np.float32))

    def masked(self, frame: Frame, share: float, rng: np.random.Generator) -> Frame:
        """The frame with a share of its visible links taken out, also from the summary."""
        links = frame.examples["link"]
        roles, shown = links.roles.copy(), np.flatnonzero(links.roles == TRAIN)
        roles[rng.choice(shown, math.ceil(share * len(shown)), replace=False)] = MASKED
        frame = frame._replace(examples=frame.examples | {"link": links._replace(roles=roles)})
        summary = frame.summary.copy()
        around = summary[:, : self.signatures.width]
        before = np.abs(around).sum(axis=1)
        around -= self.signatures.around(frame, MASKED)
        # What rounding leaves of a node's last link still points at the neighbour.
        around[np.abs(around).sum(axis=1) < 1e-4 * before] = 0
        return frame._replace(summary=summary)

    def of(self, frame: Frame) -> NDArray[np.float32]:
        features = (c.expand(c.variable.at(frame.position, frame.members)) for c in self.of_nodes)
        around, means = np.hsplit(frame.summary, [self.signatures.width])
        place = [_GAIN * unit_rows(around), _GAIN * self.signatures.of(frame.members)]
        return np.hstack([*features, means, *place], dtype=np.float32)

    def _event_means(self, columns: Columns, frame: Frame, split: Split | None) -> NDArray[Any]:
        events = self.graph._rows(frame.position)
        ends = np.stack([self.graph._sources[events], self.graph._targets[events]])
        values = columns.variable.values[events]
        usable = ~np.isnan(values[:, 0])
        if split is not None:
            usable &= split.of_pairs(frame.position, ends) == TRAIN
        expanded = columns.expand(values[usable])
        # The spare last row collects the ends that are absent, whose row is -1.
        totals = np.zeros((len(frame.members) + 1, expanded.shape[1]))
        counts = np.zeros((len(totals), 1))
        for rows in member_rows(frame, ends[:, usable]):
            np.add.at(totals, rows, expanded)
            np.add.at(counts, rows, 1)
        means = totals / np.maximum(counts, 1)
        if expanded.shape[1] > max(columns.variable.classes, 1):
            means[:, -1] = counts[:, 0] == 0
        return means[:-1]

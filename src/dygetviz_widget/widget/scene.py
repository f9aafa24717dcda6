"""What the views of one widget have in common: nodes, snapshots and attributes."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import InputError, Result, preview
from ..changes import Changes
from ..figures.channels import attribute_channels, by_node, channel, metric_names, node_names
from ..graph import time_labels
from ..graph.names import default_names
from .findings import Findings
from .movers import movers_data
from .tested import scope_notes
from .view import View


class Scene:
    def __init__(
        self, views: Sequence[View[Any]], label: Any, annotations: Mapping[Any, Any] | None
    ) -> None:
        if not isinstance(annotations, Mapping | None):
            raise InputError('annotations must be a dict, such as {"text": [some nodes]}.')
        self.views = views
        self.annotations = annotations or {}
        self.times = _shared_times(views)
        self.nodes: pd.Index = reduce(
            lambda known, more: known.append(more[~more.isin(known)]),
            (view.nodes for view in views),
        )
        self.graph = next((view.graph for view in views if view.graph is not None), None)
        self.embeddings = next((v.embeddings for v in views if v.embeddings is not None), None)
        # What one brush works out about a snapshot's vectors, for the next.
        self.search_memos: list[dict[str, Any]] = [{} for _ in self.times]
        owner = self.graph or self.embeddings
        node_data = pd.DataFrame() if owner is None else owner.node_data
        self.attributes = attribute_channels(node_data, self.graph, self.nodes)
        offered = metric_names(self.graph, self.embeddings)
        self.metrics = [name for name in offered if name not in self.attributes]
        self.ids = [str(node) for node in self.nodes.tolist()]
        self._label, self._node_data = label, _all_node_data(views)
        self.names = (
            default_names(self._node_data, self.nodes)
            if label is None
            else node_names(label, self._node_data, self.nodes)
        )
        if isinstance(label, str):
            self.attributes.pop(label, None)
        self.changes: Changes | None = None
        self.findings: Findings | None = None

    def tell(self, changes: Changes) -> None:
        """Show these findings in place of the movers."""
        graph = changes.graph
        notes = scope_notes(self.views, graph)
        self.changes = changes
        self.findings = Findings(
            changes, self.positions(graph.nodes), self.names_of(graph.nodes), notes
        )

    def names_of(self, nodes: pd.Index) -> list[str]:
        """Also of nodes that are not drawn, which sentences and neighbour lists mention."""
        positions, label, names = self.positions(nodes), self._label, self.names
        if (undrawn := positions < 0).any():
            everyone = self.nodes.append(nodes[undrawn])
            if isinstance(label, str | Mapping | pd.Series):
                names = node_names(label, self._node_data, everyone)
            else:
                # Among everyone, so that a namesake of a drawn node is told apart.
                names = names + default_names(self._node_data, everyone)[len(names) :]
            positions[undrawn] = len(self.nodes) + np.arange(undrawn.sum())
        return [names[position] for position in positions.tolist()]

    def positions(self, nodes: pd.Index) -> NDArray[np.intp]:
        """Where each of `nodes` is in the scene, which is how the browser knows it; else -1."""
        return np.arange(len(nodes)) if nodes is self.nodes else self.nodes.get_indexer(nodes)

    def add_attribute(self, values: Any, argument: str) -> str:
        """Take values that the user passed as `argument`, and return the name that they get."""
        name = str(getattr(values, "name", None) or argument)
        while name in self.attributes or name in self.metrics:
            name += "*"
        table = by_node(values, self.nodes, self.times, argument)
        self.attributes[name] = channel(name, table, amounts=argument == "size")
        return name

    def payload(self, height: int) -> dict[str, Any]:
        """`Scene` in `js/src/state.ts`."""
        findings, embeddings = self.findings, self.embeddings
        return {
            "names": self.names,
            "ids": None if self.names == self.ids else self.ids,
            "times": time_labels(self.times),
            "attributes": list(self.attributes.values()),
            "metrics": self.metrics,
            "hasEmbeddings": embeddings is not None,
            "findings": findings and findings.payload(len(self.nodes), len(self.times)),
            "movers": movers_data(embeddings, self.nodes) if embeddings and not findings else None,
            "about": self._about(),
            "height": height,
            "views": [
                {"name": view.name, "title": view.title, "data": view.payload(self)}
                for view in self.views
            ],
        }

    def _about(self) -> list[str]:
        """What each stage inferred and chose, which a call of one line would never show."""
        stages = (part for v in self.views for part in (v.graph, v.embeddings, v.result))
        said = list(dict.fromkeys(repr(part) for part in stages if isinstance(part, Result)))
        # The rest of that repr is in the list of findings.
        return said + ([repr(self.changes).partition("\n")[0]] if self.changes else [])


def _all_node_data(views: Sequence[View[Any]]) -> pd.DataFrame:
    """For names, which a node may have from any one of the graphs."""
    owners = dict.fromkeys(view.graph or view.embeddings for view in views)
    tables = [owner.node_data for owner in owners if owner is not None]
    tables = [table for table in tables if len(table.columns)] or [pd.DataFrame()]
    return tables[0] if len(tables) == 1 else pd.concat(tables).groupby(level=0, sort=False).first()


def _shared_times(views: Sequence[View[Any]]) -> pd.Index:
    first, *others = views
    for view in others:
        if not view.times.equals(first.times):
            raise InputError(
                f"Linked views need the same snapshots, but {_times_of(first)} and "
                f"{_times_of(view)}. Make both from one graph, or explore them separately."
            )
    return first.times


def _times_of(view: View[Any]) -> str:
    return f"{view.title} has {len(view.times)} ({preview(time_labels(view.times), 2)})"

"""The findings about one graph."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..archive import Result
from ..base import InputError, counted, describe, locate, text_dtype
from ..graph import DynamicGraph, NodeVectors
from ..graph.names import default_names
from .fit import Model
from .telling.findings import KINDS, NOTHING_FOUND, Finding, sentence
from .telling.partners import Partners

_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Changes(Result, kind="changes"):
    """Who changed and when, as far as that stands out from chance. Made by `dv.changes`.

    Attributes
    ----------
    graph
        The graph that was tested, or None if vectors were.
    scores
        A Series by node that ranks all nodes as movers, highest first. It includes the nodes that
        are under the threshold, so a high place alone is no finding.
    """

    graph: DynamicGraph | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    _notes: tuple[str, ...] = ()
    _vectors: NodeVectors | None = None
    _model: Model | None = None
    _scores: NDArray[np.floating]
    # The fields of each `Finding` by name, the most important finding first.
    _records: list[dict[str, Any]]

    @property
    def scores(self) -> pd.Series:
        scores = pd.Series(self._scores, self._tested.nodes, name="score")
        return scores.sort_values(ascending=False, kind="stable")

    def to_frame(self) -> pd.DataFrame:
        """The findings as a table, the most important first.

        Returns
        -------
        DataFrame
            A row for each finding with q at most `fdr`. `kind` is "moved", "surged", "faded",
            "handed over" or "turning point". `node` is empty for a turning point, and `other` is
            the successor in a hand-over. `time` is the first snapshot of the new state, or the
            middle of a gradual change, and `until` the first snapshot after a passing one. `size`
            is about 1 for a complete change, `q` is the least false discovery rate at which the
            finding is reported, and `summary` tells it in one sentence. `form` says which sort of
            its kind it is, such as "gradual", "spike" or "split". Nine times in ten the change lies
            from `earliest` to `latest`. `members` lists the nodes of a turning point, and `amount`
            is the number of ties (or of vectors) in the two periods that are compared.

        Examples
        --------
        >>> found = dv.changes(dv.datasets.load("demo")).to_frame()
        >>> found[found["kind"] == "moved"]
        """
        findings, nodes, times = self._findings, self._tested.nodes, self._tested.times
        return pd.DataFrame(
            {
                "kind": pd.Series([f.kind for f in findings], dtype=str),
                "node": _labels(nodes, [f.node for f in findings]),
                "time": times.take([f.time for f in findings]),
                "until": _labels(times, [f.stop if f.passing else -1 for f in findings]),
                "other": _labels(nodes, [f.other for f in findings]),
                "size": np.array([f.size for f in findings], float),
                "q": np.array([f.q for f in findings], float),
                "summary": pd.Series([sentence(f.words, self._names) for f in findings], dtype=str),
                "form": pd.Series([f.form or None for f in findings], dtype=text_dtype()),
                "earliest": _labels(times, [f.earliest for f in findings]),
                "latest": _labels(times, [f.latest for f in findings]),
                "members": pd.Series(
                    [nodes.take(f.members).tolist() for f in findings], dtype=object
                ),
                "amount": pd.array(
                    [f.amount if f.amount >= 0 else None for f in findings], "Int64"
                ),
            }
        )

    def partners(self, node: Any, time: Any) -> pd.DataFrame:
        """A node's real ties before a time and from that time on.

        If the node has a finding at that time, the two sides are the periods that the finding
        compares, so they end at its other changes of that kind. Otherwise they cover all snapshots.

        Parameters
        ----------
        node
            One of `graph.nodes`.
        time
            One of `graph.times`: the first snapshot that counts as after.

        Returns
        -------
        DataFrame
            A row for each `partner`, the heaviest first, with the summed weight of the events
            between the two, in either direction, `before` and `after`. Signs are kept.

        Examples
        --------
        >>> found = dv.changes(dv.datasets.load("demo"))
        >>> move = found.to_frame().query("kind == 'moved'").iloc[0]
        >>> found.partners(move["node"], move["time"])
        """
        if (graph := self.graph) is None:
            raise InputError(
                "These findings are about vectors that came without a graph, so there are no ties "
                "to list. Each finding's summary names the node's neighbours before and after."
            )
        at, when = _one(graph.nodes, node, "node"), _one(graph.times, time, "time")
        own = (f for f in self._findings if at in (f.node, f.other) and f.time == when)
        start, stop = next(((f.start, f.stop) for f in own), (0, len(graph.times)))
        partners, before, after = self._partners.around(at, start, when, stop)
        return pd.DataFrame(
            {"partner": graph.nodes.take(partners), "before": before, "after": after}
        )

    @property
    def _verdict(self) -> str:
        """What it means that there is no finding."""
        untested = self.graph is None and not self._scores.any()
        return "Nothing could be tested" if untested else NOTHING_FOUND

    @property
    def _tested(self) -> Any:
        """The graph or the embeddings."""
        return self._vectors if self.graph is None else self.graph

    @cached_property
    def _findings(self) -> list[Finding]:
        return [Finding(**record) for record in self._records]

    @cached_property
    def _partners(self) -> Partners:
        return Partners(self._tested)

    @cached_property
    def _names(self) -> list[str]:
        return default_names(self._tested.node_data, self._tested.nodes)

    def __repr__(self) -> str:
        findings = self._findings
        counts = {kind: sum(f.kind == kind for f in findings) for kind in KINDS}
        facts = [counted(len(findings), "finding"), f"fdr={self.parameters['fdr']:g}"]
        lines = [sentence(f.words, self._names) for f in findings[:_SHOWN]] or [f"{self._verdict}."]
        if len(findings) > _SHOWN:
            kinds = (
                counted(count, kind) if kind == KINDS[-1] else f"{count:,} {kind}"
                for kind, count in counts.items()
                if count
            )
            lines.append(f"to_frame() has them all: {', '.join(kinds)}")
        return describe(self, facts, [*lines, *self._notes])


def _one(index: pd.Index, label: Any, name: str) -> int:
    positions = locate(index, label, name, name)
    if len(positions) != 1:
        raise InputError(f"{name} must be one {name}, not {len(positions)}. Ask for each in turn.")
    return int(positions[0])


def _labels(index: pd.Index, positions: list[int]) -> pd.Series:
    """Labels by position, and a missing value for -1. Whole numbers do not become decimals."""
    at = np.array(positions, dtype=np.intp)
    labels = pd.Series(index.take(at))
    return (labels.astype(object) if index.dtype.kind in "iub" and (at < 0).any() else labels).mask(
        at < 0
    )

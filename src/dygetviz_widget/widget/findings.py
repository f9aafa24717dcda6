"""Findings as the browser lists them, each with the ties behind it, so that no kernel is needed."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..changes import Changes
from ..changes.findings import KINDS, MOVED, NOTHING_FOUND, TURNING_POINT, Finding, sentence
from .evidence import Evidence
from .scene import Scene

# With this, the findings of any graph take a few hundred kilobytes.
_MOST_OF_A_KIND = 200


class Findings:
    """Those about the nodes that are drawn, the most important first."""

    def __init__(self, changes: Changes, scene: Scene, notes: Sequence[str]) -> None:
        self._scene, self._graph = scene, changes.graph
        self._positions = scene.positions(self._graph.nodes)
        self._names = scene.names_of(self._graph.nodes)
        self.drawn = [finding for finding in changes._findings if len(self.nodes(finding))]
        self.notes = [*changes._notes, *notes]
        if left_out := len(changes._findings) - len(self.drawn):
            self.notes.append(
                f"Not listed: {left_out:,} about nodes that are not drawn. "
                "dv.changes(graph).to_frame() has them."
            )
        self.verdict = NOTHING_FOUND + (" among the nodes drawn." if left_out else ".")

    def nodes(self, finding: Finding) -> NDArray[np.intp]:
        """The scene positions of the nodes that a finding is about."""
        own = finding.members or [node for node in (finding.node, finding.other) if node >= 0]
        positions = self._positions[np.array(own, np.intp)]
        return positions[positions >= 0]

    def subjects(self) -> list[int]:
        """The scene positions of all nodes with a finding of their own."""
        nodes = [node for found in self.drawn for node in (found.node, found.other) if node >= 0]
        return self._positions[nodes].tolist()

    def movers(self, most: int) -> list[int]:
        """The scene positions of the nodes with the most important moves."""
        moved = dict.fromkeys(finding.node for finding in self.drawn if finding.kind == MOVED)
        return self._positions[list(moved)[:most]].tolist()

    def text(self, finding: Finding) -> str:
        return sentence(finding.words, self._names)

    def payload(self) -> dict[str, Any]:
        """`Findings` in `js/src/findings.ts`."""
        kinds, marks, listed = Counter[str](), set[tuple[int, bool]](), []
        for finding in self.drawn:
            kinds[finding.kind] += 1
            # Every mark on the timeline leads to a finding, however far down the list it is.
            mark = finding.time, finding.kind == TURNING_POINT
            if kinds[finding.kind] <= _MOST_OF_A_KIND or mark not in marks:
                listed.append(finding)
            marks.add(mark)
        times = [finding.time for finding in self.drawn if finding.kind != TURNING_POINT]
        entries = []
        if listed:
            evidence = Evidence(self._graph, self._positions, self._names)
            entries = [self._entry(finding, evidence) for finding in listed]
        return {
            "listed": entries,
            "totals": [(kind, kinds[kind]) for kind in KINDS if kinds[kind]],
            "bySnapshot": np.bincount(np.array(times, np.intp), minlength=len(self._scene.times)),
            "verdict": self.verdict,
            "notes": self.notes,
        }

    def _entry(self, finding: Finding, evidence: Evidence) -> dict[str, Any]:
        entry = {
            "kind": finding.kind,
            "text": self.text(finding),
            "start": finding.start,
            "time": finding.time,
            "stop": finding.stop,
            "passing": finding.passing,
            "size": round(finding.size, 2),
            "q": float(f"{finding.q:.2g}"),
        }
        if finding.kind == TURNING_POINT:
            members = np.zeros(len(self._scene.nodes), bool)
            members[self.nodes(finding)] = True
            return entry | {
                "members": np.packbits(members, bitorder="little"),
                **evidence.of_crowd(finding),
            }
        subjects = [evidence.named(node) for node in (finding.node, finding.other) if node >= 0]
        return entry | {"subjects": subjects, **evidence.of_node(finding)}

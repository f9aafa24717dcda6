"""Findings as the browser lists them, each with its evidence, so that no kernel is needed."""

from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..changes import Changes
from ..changes.telling.findings import KINDS, MOVED, NOTHING_FOUND, TURNING_POINT, Finding, sentence
from .evidence import Evidence
from .scene import Scene

# With this, the findings of any graph take a few hundred kilobytes.
_MOST_OF_A_KIND = 200


def names_nulls(note: str) -> bool:
    """Whether a note only says how the test was made. That is no caveat, and goes under About."""
    return "exchangeable" in note


class Findings:
    """Those about the nodes that are drawn, the most important first."""

    def __init__(self, changes: Changes, scene: Scene, notes: Sequence[str]) -> None:
        self._scene, self._graph = scene, changes.graph
        self._tested = "embeddings" if changes.graph is None else "graph"
        self._positions = scene.positions(changes._tested.nodes)
        self._names = scene.names_of(changes._tested.nodes)
        self.drawn = [finding for finding in changes._findings if len(self.nodes(finding))]
        self.notes = [*filterfalse(names_nulls, changes._notes), *notes]
        if left_out := len(changes._findings) - len(self.drawn):
            self.notes.append(
                f"Not listed: {left_out:,} about nodes that are not drawn. "
                f"dv.changes({self._tested}).to_frame() has them."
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
        evidence = None
        if listed and self._graph is not None:
            evidence = Evidence(self._graph, self._positions, self._names)
        return {
            "tested": self._tested,
            "listed": [self._entry(finding, evidence) for finding in listed],
            "totals": [(kind, kinds[kind]) for kind in KINDS if kinds[kind]],
            "bySnapshot": np.bincount(np.array(times, np.intp), minlength=len(self._scene.times)),
            "verdict": self.verdict,
            "notes": self.notes,
        }

    def _entry(self, finding: Finding, evidence: Evidence | None) -> dict[str, Any]:
        earliest, latest = finding.earliest, finding.latest
        entry = {
            "kind": finding.kind,
            "text": self.text(finding),
            "start": finding.start,
            "time": finding.time,
            "stop": finding.stop,
            "between": (earliest, latest) if 0 <= earliest < latest else None,
            "passing": finding.passing,
            "size": round(finding.size, 2),
            "q": float(f"{finding.q:.2g}"),
        }
        subjects = [self._named(node) for node in (finding.node, finding.other) if node >= 0]
        if evidence is None:
            return entry | {"subjects": subjects, "neighbors": self._neighbors(finding)}
        if finding.kind == TURNING_POINT:
            members = np.zeros(len(self._scene.nodes), bool)
            members[self.nodes(finding)] = True
            return entry | {
                "members": np.packbits(members, bitorder="little"),
                **evidence.of_crowd(finding),
            }
        return entry | {"subjects": subjects, **evidence.of_node(finding)}

    def _named(self, node: int) -> tuple[int, str]:
        return int(self._positions[node]), self._names[node]

    def _neighbors(self, finding: Finding) -> list[list[tuple[int, str]]]:
        """Before and after, as the sentence names them: "... from near A and B to near C"."""
        sides: list[list[tuple[int, str]]] = [[], []]
        after = False
        for word in finding.words[1:]:
            if isinstance(word, str):
                after |= word.startswith(" to ")
            else:
                sides[after].append(self._named(word))
        return sides

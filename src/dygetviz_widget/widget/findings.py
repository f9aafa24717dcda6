"""Findings as the browser lists them, each with the ties behind it, so that no kernel is needed."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..changes import Changes
from ..changes.findings import KINDS, MOVED, NOTHING_FOUND, TURNING_POINT, Finding, sentence

# With these, the findings of any graph take a few hundred kilobytes.
_MOST_OF_A_KIND = 200
_HEAVIEST_PARTNERS = 5


class Findings:
    """Those about the nodes that are drawn, the most important first.

    `positions` and `names` give the place in the scene (or -1) and the name of each graph node.
    """

    def __init__(
        self,
        changes: Changes,
        positions: NDArray[np.intp],
        names: Sequence[str],
        notes: Sequence[str] = (),
    ) -> None:
        self._changes, self._positions, self._names = changes, positions, names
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

    def movers(self, most: int) -> list[int]:
        """The scene positions of the nodes with the most important moves."""
        moved = dict.fromkeys(finding.node for finding in self.drawn if finding.kind == MOVED)
        return self._positions[list(moved)[:most]].tolist()

    def text(self, finding: Finding) -> str:
        return sentence(finding.words, self._names)

    def payload(self, node_count: int, snapshots: int) -> dict[str, Any]:
        """`Findings` in `js/src/findings.ts`."""
        kinds, marks, listed = Counter[str](), set[tuple[int, bool]](), []
        for finding in self.drawn:
            kinds[finding.kind] += 1
            # Every mark on the timeline leads to a finding, however far down the list it is.
            mark = finding.time, finding.kind == TURNING_POINT
            if kinds[finding.kind] <= _MOST_OF_A_KIND or mark not in marks:
                listed.append(self._entry(finding, node_count))
            marks.add(mark)
        times = [finding.time for finding in self.drawn if finding.kind != TURNING_POINT]
        return {
            "listed": listed,
            "totals": [(kind, kinds[kind]) for kind in KINDS if kinds[kind]],
            "bySnapshot": np.bincount(np.array(times, np.intp), minlength=snapshots),
            "verdict": self.verdict,
            "notes": self.notes,
        }

    def _entry(self, finding: Finding, node_count: int) -> dict[str, Any]:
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
            members = np.zeros(node_count, bool)
            members[self.nodes(finding)] = True
            return entry | {"members": np.packbits(members, bitorder="little")}
        subjects = [self._named(node) for node in (finding.node, finding.other) if node >= 0]
        return entry | {"subjects": subjects, **self._ties(finding)}

    def _named(self, node: int) -> tuple[int, str]:
        return int(self._positions[node]), self._names[node]

    def _ties(self, finding: Finding) -> dict[str, Any]:
        """The heaviest partners of each period and those that the sentence names; then the rest."""
        partners, weights = self._weights(finding)
        sizes = np.abs(weights)
        shown = np.isin(partners, [word for word in finding.words if not isinstance(word, str)])
        for side in sizes:
            heaviest = np.argsort(-side, kind="stable")[:_HEAVIEST_PARTNERS]
            shown[heaviest[side[heaviest] > 0]] = True
        if np.count_nonzero(~shown) == 1:
            shown[:] = True
        old, new = sizes / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300)
        # Those of the earlier period come first, and within a period the heaviest.
        order = np.lexsort([-np.maximum(old, new), new > old])
        return {
            "partners": [
                (*self._named(partners[i]), *_rounded(weights[:, i])) for i in order[shown[order]]
            ],
            "others": (np.count_nonzero(~shown), *_rounded(weights[:, ~shown].sum(axis=1))),
        }

    def _weights(self, finding: Finding) -> tuple[NDArray[np.integer], NDArray[np.floating]]:
        """Partners, and a row each for before and after. A successor has the one for after."""
        around, period = self._changes._partners.around, (finding.start, finding.time, finding.stop)
        partners, before, after = around(finding.node, *period)
        if finding.other < 0:
            return partners, np.array([before, after])
        later, _, after = around(finding.other, *period)
        both = np.union1d(partners[before != 0], later[after != 0])
        weights = np.zeros((2, len(both)))
        for row, nodes, side in zip(weights, (partners, later), (before, after), strict=True):
            row[np.searchsorted(both, nodes[side != 0])] = side[side != 0]
        return both, weights


def _rounded(weights: NDArray[np.floating]) -> list[float]:
    """Without the long tails that sums of decimals have, which would double the payload."""
    return [float(f"{weight:.12g}") for weight in weights]

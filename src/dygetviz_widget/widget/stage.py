"""Everything that one explorer shows, once it is computed."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..archive import Result
from ..changes import Changes
from ..figures.channels import Channel
from .findings import Findings, names_nulls
from .movers import movers_data
from .scene import Scene
from .scores import Scores
from .styling import Styling
from .tested import scope_notes
from .view import View

_FIRST_FINDINGS = 12


class Stage:
    def __init__(
        self, scene: Scene, styling: Styling, views: Sequence[View[Any]], changes: Changes | None
    ) -> None:
        self.scene, self.styling, self.views, self.changes = scene, styling, views, changes
        self.titles = _distinct_titles(views)
        # A brush is measured in the first embeddings.
        self._all_embeddings = [*dict.fromkeys(filter(None, (v.origin.embeddings for v in views)))]
        self.embeddings = next(iter(self._all_embeddings), None)
        self.scores = Scores(scene, self.embeddings)
        self.findings = self.movers = None
        if changes is not None:
            self.findings = Findings(changes, scene, scope_notes(scene, changes._tested))
            scene.featured = self.findings.subjects()
        elif self.embeddings is not None:
            self.movers = movers_data(self.embeddings, scene.nodes)
            scene.featured = self.listed_first()

    def channel(self, name: str | None, n: int, p: float) -> Channel | None:
        return None if name is None else self.styling.channel(name, self._all_embeddings, n, p)

    def listed_first(self) -> list[int]:
        """The nodes of the first findings or movers, without the crowds of turning points."""
        if self.findings is None:
            return [mover["node"] for mover in self.movers["top"]] if self.movers else []
        first = [found for found in self.findings.drawn[:_FIRST_FINDINGS] if not found.members]
        return [node for found in first for node in self.findings.nodes(found)]

    def payload(self, height: int) -> dict[str, Any]:
        """`Scene` in `js/src/scene.ts`."""
        graph = self.scene.graph
        return self.scene.payload() | {
            "attributes": list(self.styling.attributes.values()),
            "metrics": self.styling.metrics,
            "graph": graph and {"directed": graph.directed},
            "hasEmbeddings": self.embeddings is not None,
            "findings": self.findings and self.findings.payload(),
            "movers": self.movers,
            "about": self._about(),
            "height": height,
            "views": [
                {"name": view.name, "title": title, "data": view.payload(self.scene)}
                for view, title in zip(self.views, self.titles, strict=True)
            ],
        }

    def _about(self) -> list[str]:
        """What each stage inferred and chose, which a call of one line would never show."""
        stages = (part for view in self.views for part in view.stages)
        said = list(dict.fromkeys(repr(part) for part in stages if isinstance(part, Result)))
        if self.changes is not None:
            # The rest of that repr is in the list of findings.
            facts = repr(self.changes).partition("\n")[0]
            said.append("\n  ".join([facts, *filter(names_nulls, self.changes._notes)]))
        return [*filter(None, [self.scene.shown_times.note]), *self.styling.notes, *said]


def _distinct_titles(views: Sequence[View[Any]]) -> list[str]:
    """Give views with the same title distinct ones, by adding their settings or their number."""
    titles = []
    for view in views:
        alike = [other.settings for other in views if other.title == view.title]
        columns = zip(view.settings, *alike, strict=False)
        differing = [own for own, *others in columns if set(others) != {own}]
        telling = ", ".join(dict.fromkeys(view.settings[:1] + differing[:1]))
        titles.append(f"{view.title}: {telling}" if len(alike) > 1 and telling else view.title)
    counts = Counter(titles)
    return [f"{title} ({i})" if counts[title] > 1 else title for i, title in enumerate(titles, 1)]

"""Which views to open, and from what. Nothing is computed until a step is run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..base import InputError, check_choice
from ..embedding import Embeddings
from ..graph import DynamicGraph
from ..projection.projectors import PROJECTORS
from .scene import Origin
from .view import Recipe, View, view_types
from .views.trajectories import TrajectoryView


class Step(NamedTuple):
    kind: type[View[Any]]
    source: Any
    """The view's result, or what it is still to be computed from."""

    @property
    def origin(self) -> Origin:
        if self.kind.can_show(self.source):
            return self.kind(self.source).origin
        return Origin.of(self.source)

    @property
    def has_embeddings(self) -> bool:
        """Whether it will have any, once it has run."""
        return self.kind is TrajectoryView or self.origin.embeddings is not None

    def run(self, recipe: Recipe) -> View[Any]:
        done = self.kind.can_show(self.source)
        return self.kind(self.source if done else self.kind.compute(self.source, recipe))


def plan_views(results: Sequence[Any], names: Sequence[str] | None, recipe: Recipe) -> list[Step]:
    """A view for each result; or else the views in `names`, in that order."""
    own = _own_views(results)
    steps = _with_companions(own) if names is None else _named_views(own, results, names)
    _check_recipe(steps, recipe)
    return steps


def _own_views(results: Sequence[Any]) -> list[Step]:
    """Graphs and embeddings open as trajectories, unless a later stage of theirs was passed."""
    kinds = view_types().values()
    steps = [
        Step(next((kind for kind in kinds if kind.shows(result)), TrajectoryView), result)
        for result in results
    ]
    origins = [(step.source, step.origin) for step in steps if step.kind is TrajectoryView]
    earlier = [
        stage
        for source, origin in origins
        for stage in (origin.graph, origin.embeddings)
        if stage is not source
    ]
    return [step for step in steps if not any(step.source is stage for stage in earlier)]


def _with_companions(steps: list[Step]) -> list[Step]:
    wanted = {name: step.origin.graph for step in steps for name in step.kind.companions}
    return steps + [Step(view_types()[name], graph) for name, graph in wanted.items() if graph]


def _named_views(own: list[Step], results: Sequence[Any], names: Sequence[str]) -> list[Step]:
    passed = [result for result in results if isinstance(result, DynamicGraph)]
    graphs = passed + [graph for step in own if (graph := step.origin.graph) is not None]
    steps = []
    for kind in (view_types()[name] for name in dict.fromkeys(names)):
        sources = [step.source for step in own if step.kind is kind]
        sources = sources or [result for result in results if kind.can_show(result)]
        if not sources and not passed and kind.takes_embeddings:
            sources = [result for result in results if isinstance(result, Embeddings)]
        if not sources and not graphs:
            raise InputError(f"The {kind.name} view needs a graph; pass one to dv.explore too.")
        steps += [Step(kind, source) for source in sources or graphs[:1]]
    return steps


def _check_recipe(steps: list[Step], recipe: Recipe) -> None:
    if isinstance(recipe.method, str):
        # `project` would refuse it too, but only after the embedding.
        check_choice("method", recipe.method.lower().replace("-", ""), PROJECTORS)
    projects = [step.source for step in steps if _projects(step)]
    embeds = [source for source in projects if isinstance(source, DynamicGraph)]
    for name, value, used in (("model", recipe.model, embeds), ("method", recipe.method, projects)):
        if value is None or used:
            continue
        if not any(step.kind is TrajectoryView for step in steps):
            raise InputError(f'{name} shapes the trajectories; add "trajectories" to views.')
        raise InputError(f"{name} has no effect, as that stage is already done; leave it out.")


def _projects(step: Step) -> bool:
    if step.kind is TrajectoryView:
        return not step.kind.can_show(step.source)
    return isinstance(step.source, Embeddings)

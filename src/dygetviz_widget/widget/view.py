"""What a module under `views/` defines."""

import pkgutil
from abc import ABC, abstractmethod
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from ..figures.channels import Channel
from ..kernels import Executor
from . import views
from .scene import Origin, Scene

R = TypeVar("R")


class Recipe(NamedTuple):
    """How to compute a result that was not passed. None leaves a choice to its function."""

    seed: int
    progress: bool
    model: Any = None
    method: Any = None
    executor: Executor | None = None


class StillState(NamedTuple):
    """The widget's state, for a still picture. Channels and nodes follow `scene.nodes`."""

    snapshot: int
    color: Channel | None
    size: Channel | None
    selected: list[int]
    highlighted: list[int]
    movers: list[int]
    """The nodes with the most important moves."""
    title: str | None


class View(ABC, Generic[R]):
    """One panel of the explorer. Its other half is the folder `js/src/views/<name>`."""

    name: ClassVar[str]
    """Also what `dv.explore(views=...)` calls it."""
    result_type: ClassVar[type]
    title: str
    companions: ClassVar[tuple[str, ...]] = ()
    """Views that open with it, unless the user lists the views."""
    takes_embeddings: ClassVar[bool] = False
    """Whether `compute` takes embeddings as well as a graph."""

    def __init__(self, result: R) -> None:
        self.result = result

    @classmethod
    def shows(cls, thing: object) -> bool:
        """Whether this is the view that `dv.explore(thing)` opens."""
        return isinstance(thing, cls.result_type)

    @classmethod
    def can_show(cls, thing: object) -> bool:
        """Whether it can show `thing` when it is asked for by name."""
        return cls.shows(thing)

    @classmethod
    @abstractmethod
    def compute(cls, source: Any, recipe: Recipe) -> R:
        """A result from a graph, for when the view is asked for and none was given."""

    def matching(self, other: "View[Any]") -> "View[R]":
        """This view, laid out to be compared with the explorer's first of its kind."""
        return self

    @property
    def origin(self) -> Origin:
        return Origin.of(self.result)

    @property
    def stages(self) -> tuple[Any, ...]:
        """The graph, the embeddings and the result; None for one that there is not."""
        return self.origin.graph, self.origin.embeddings, self.result

    @property
    def opening(self) -> int:
        """The snapshot that the explorer opens on, if this is its first view."""
        return self.origin.first_well_filled()

    @property
    def settings(self) -> list[str]:
        """The settings that could tell it from a view with the same title, the best first."""
        return []

    @abstractmethod
    def payload(self, scene: Scene) -> dict[str, Any]:
        """All that the browser draws: JSON and numpy arrays, with nodes as `scene.positions`."""

    def answer(self, question: dict[str, Any], scene: Scene) -> dict[str, Any]:
        """Reply to `ask(question)` from the browser, in the same form as `payload`."""
        raise NotImplementedError(f"The {self.name} view takes no questions.")

    @abstractmethod
    def still(self, scene: Scene, axes: Any, look: StillState) -> None:
        """Draw on matplotlib axes, for viewers that run no scripts."""


@cache
def view_types() -> dict[str, type[View[Any]]]:
    """Every view, by name. Each module under `views/` offers its own as `VIEW`."""
    names = (module.name for module in pkgutil.iter_modules(views.__path__))
    modules = (import_module(f"{views.__name__}.{name}") for name in names)
    return {module.VIEW.name: module.VIEW for module in modules if hasattr(module, "VIEW")}

"""The steps of a tour that the user gives."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ..base import InputError
from .scene import Scene

_FIELDS = "time", "nodes", "caption"
_EXAMPLE = '[(time, [some nodes], "What to notice")]'


class Stop(NamedTuple):
    """`Stop` in `js/src/stop.ts`."""

    time: int
    nodes: list[int]
    caption: str


def tour_stops(scene: Scene, tour: Any) -> list[Stop]:
    """From a list of (time, nodes, caption) or of dicts with those keys, or a table of them."""
    if tour is None:
        return []
    if isinstance(tour, pd.DataFrame):
        tour = tour.to_dict("records")
    if not isinstance(tour, list | tuple):
        raise InputError(f"tour must be a list of steps, such as {_EXAMPLE}.")
    return [_stop(scene, step, f"tour[{i}]") for i, step in enumerate(tour)]


def _stop(scene: Scene, step: Any, name: str) -> Stop:
    if isinstance(step, Mapping) and {"time", "caption"} <= step.keys() <= set(_FIELDS):
        step = [step.get(field) for field in _FIELDS]
    if not isinstance(step, list | tuple) or len(step) != len(_FIELDS):
        raise InputError(
            f"{name} must be (time, nodes, caption), or a dict with those keys, as in {_EXAMPLE}."
        )
    time, nodes, caption = step
    if not isinstance(caption, str):
        raise InputError(f"The caption of {name} must be text, not {caption!r}.")
    return Stop(scene.find_time(time, name), sorted(scene.find_nodes(nodes, name)), caption)

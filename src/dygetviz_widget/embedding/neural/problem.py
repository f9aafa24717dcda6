"""Everything that a model trains on, read and checked before torch is loaded."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...base import InputError, check_count, counted, warn
from ...graph import DynamicGraph
from .frames import Frame, edge_examples, link_frames, node_examples
from .inputs import Columns, Inputs, read_features
from .options import Options, check_options
from .signatures import signatures
from .split import TRAIN
from .targets import read_edge_target, read_node_target
from .values import Variable

_SIGNATURE_WIDTH = 32


@dataclass(frozen=True)
class Problem:
    frames: list[Frame]
    inputs: Inputs
    classes: dict[str, int]
    options: Options
    parameters: dict[str, Any]
    notes: list[str]


def prepare(
    graph: DynamicGraph,
    seed: int,
    own_module: bool,
    *,
    plain_ties: bool = False,
    features: Any = None,
    node_target: Any = None,
    edge_target: Any = None,
    node_task: str | None = None,
    edge_task: str | None = None,
    horizon: int | None = None,
    **training: Any,
) -> Problem:
    for name, value, needed, target in (
        ("node_task", node_task, "node_target", node_target),
        ("horizon", horizon, "node_target", node_target),
        ("edge_task", edge_task, "edge_target", edge_target),
    ):
        if value is not None and target is None:
            raise InputError(f"{name} describes {needed}, so give {needed} too.")
    of_nodes, of_events = read_features(graph, features)
    targets: dict[str, Variable] = {}
    if node_target is not None:
        targets["node"] = read_node_target(graph, node_target, node_task)
        horizon = _horizon(horizon, targets["node"], of_nodes, isinstance(node_target, str))
    if edge_target is not None:
        of_edges = read_edge_target(graph, edge_target, edge_task)
        targets["edge"] = of_edges.variable
    options = check_options(len(graph.times), len(graph.nodes), ["link", *targets], **training)

    frames, split = link_frames(graph, options.holdout, seed, plain_ties)
    for frame in frames:
        if "node" in targets:
            frame.examples["node"] = node_examples(frame, targets["node"], horizon or 0, split)
        if "edge" in targets:
            frame.examples["edge"] = edge_examples(frame, of_edges, split)
    # A user's module is built for the width of their features, so nothing is added to those.
    width = 0 if own_module and features is not None else _SIGNATURE_WIDTH
    fixed = signatures(frames, len(graph.nodes), width, np.random.default_rng([seed, 0]))
    inputs = Inputs(graph, of_nodes, of_events, fixed)

    parameters = asdict(options) | {"plain_ties": plain_ties}
    notes = []
    if marks := frames[0].examples["link"].marks:
        read = " and ".join("direction" if mark == "flow" else mark for mark in marks)
        notes.append(f"the {read} of ties shaped the vectors; plain_ties=True leaves that out")
    if features is not None:
        names = [columns.variable.name for columns in (*of_nodes, *of_events)]
        parameters["features"] = _remembered(features)
        shown = "given as an array" if names == ["features"] else ", ".join(names[:8])
        notes.append(f"features: {shown}{', ...' if len(names) > 8 else ''}")
    for term, target in targets.items():
        task = "classification" if target.classes else "regression"
        given = node_target if term == "node" else edge_target
        parameters |= {f"{term}_target": _remembered(given), f"{term}_task": task}
        notes.append(_describe(term, target, frames, horizon if term == "node" else 0))
    if "node" in targets:
        parameters["horizon"] = horizon
    classes = {term: target.classes for term, target in targets.items()}
    frames = [inputs.summarised(frame, split) for frame in frames]
    return Problem(frames, inputs, classes, options, parameters, notes)


def _horizon(given: int | None, target: Variable, features: list[Columns], named: bool) -> int:
    """How far ahead the node target lies. A target that is also a feature is forecast."""
    copied = any(
        np.array_equal(columns.variable.values[..., i], target.values[..., 0], equal_nan=True)
        or (named and columns.variable.name == target.name)
        for columns in features
        for i in range(columns.variable.values.shape[-1])
    )
    snapshots = len(target.values)
    horizon = int(copied and snapshots > 1) if given is None else check_count("horizon", given, 0)
    if horizon >= snapshots:
        raise InputError(
            f"horizon={horizon} looks past the end: node_target "
            + (f"covers {snapshots} snapshots." if snapshots > 1 else "does not change over time.")
        )
    if copied and not horizon:
        warn("node_target is also a feature, so the model can copy it and its score says little.")
    return horizon


def _describe(term: str, target: Variable, frames: list[Frame], horizon: int | None) -> str:
    examples = [frame.examples[term] for frame in frames]
    if not any((listed.roles == TRAIN).any() for listed in examples):
        raise InputError(
            f"{term}_target leaves nothing to train on: its values are held out, or belong to "
            "self-loops or to nodes without a link at the time. Give more values, or holdout=0."
        )
    named = "" if target.name == f"{term}_target" else f" {target.name}"
    task = counted(target.classes, "class", "classes") if target.classes else "regression"
    ahead = f", {counted(horizon, 'snapshot')} ahead" if horizon else ""
    usable = counted(sum(len(listed.values) for listed in examples), "usable value")
    return f"{term} target{named}: {task}{ahead}, {usable}"


def _remembered(given: Any) -> Any:
    """Names are kept in `parameters`; data is not."""
    if isinstance(given, (list, tuple)) and all(isinstance(item, str) for item in given):
        return list(given)
    return given if isinstance(given, str) else f"<{type(given).__name__}>"

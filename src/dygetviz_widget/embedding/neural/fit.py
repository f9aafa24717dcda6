"""From a prepared problem to trained vectors."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import torch
from torch import nn

from ...base import InputError, track
from ...graph import Snapshot
from .cells import Network
from .custom import Custom, misfit
from .losses import Objective
from .problem import Problem
from .scoring import held_out_scores
from .training import Learner
from .unroll import arguments

# On snapshots with fewer links than this, threads wait for each other longer than they work.
_LINKS_FOR_THREADS = 5000


class Fitted(NamedTuple):
    name: str
    snapshots: list[Snapshot]
    history: pd.DataFrame
    scores: dict[str, float]
    notes: list[str]


def fit(problem: Problem, model: Any, dim: int, seed: int, progress: bool) -> Fitted:
    frames, inputs = problem.frames, problem.inputs
    device = _device(problem.options.device)
    small = max(len(frame.examples["link"].values) for frame in frames) < _LINKS_FOR_THREADS
    with _own_torch_state(seed, device, small):
        network, dim = _network(problem, model, dim, device)
        sides = None if inputs.graph._sides is None else inputs.graph._sides.codes
        objective = Objective(dim, problem.classes, inputs.graph.directed, sides).to(device)
        learner = Learner(network, objective, inputs, problem.options, device)
        history, note = learner.train(frames, seed, progress)
        scores = held_out_scores(learner, track(frames, "Scoring", len(frames), progress), seed)
        empty = Snapshot(np.empty(0, np.int32), np.empty((0, dim), np.float32))
        snapshots = [empty] * len(inputs.graph.times)
        whole = (inputs.summarised(frame.revealed(), None) for frame in frames)
        with torch.no_grad():
            for frame, vectors in learner.vectors(track(whole, "Embedding", len(frames), progress)):
                if not vectors.isfinite().all():
                    time = inputs.graph.times[frame.position]
                    raise InputError(f"The model returned NaN or infinity at time {time}.")
                snapshots[frame.position] = Snapshot(frame.members, vectors.cpu().numpy())
    name = type(network.module).__name__ if isinstance(network, Custom) else model
    return Fitted(name, snapshots, history, scores, [*problem.notes, note, *_score_notes(scores)])


def _network(problem: Problem, model: Any, dim: int, device: torch.device) -> tuple[nn.Module, int]:
    """The model on its device, and the length of its vectors."""
    x, edges, weights = arguments(problem.inputs, problem.frames[0], device)
    if isinstance(model, str):
        return Network(model, x.shape[1], dim).to(device), dim
    network = Custom(model, x.shape[1], dim).to(device).eval()
    try:
        # This also gives lazy layers their weights, before the optimiser asks for them.
        with torch.no_grad():
            return network, network(x, edges, weights, None)[0].shape[1]
    except (RuntimeError, TypeError) as error:
        raise misfit(error, x.shape[1]) from error


def _device(name: str) -> torch.device:
    if name == "auto":
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        probe = torch.zeros(1, device=name)
        probe.cpu()
    except (RuntimeError, AssertionError, ImportError) as error:
        reason = str(error).partition("\n")[0][:200]
        raise InputError(f"device={name!r} cannot be used here ({reason}). Use 'cpu'.") from error
    return probe.device


@contextmanager
def _own_torch_state(seed: int, device: torch.device, one_thread: bool) -> Iterator[None]:
    """Seed torch and turn gradients on, then put back whatever the user had set."""
    threads, dtype = torch.get_num_threads(), torch.get_default_dtype()
    others = [] if device.type == "cpu" else [device]
    with torch.random.fork_rng(others, device_type=device.type), torch.enable_grad():
        number = int(np.random.SeedSequence(seed).generate_state(1)[0])
        torch.default_generator.manual_seed(number)
        for other in others:
            state = torch.Generator(other).manual_seed(number).get_state()
            torch.get_device_module(other).set_rng_state(state, other)
        torch.set_num_threads(1 if one_thread else threads)
        torch.set_default_dtype(torch.float32)
        try:
            yield
        finally:
            torch.set_num_threads(threads)
            torch.set_default_dtype(dtype)


def _score_notes(scores: dict[str, float]) -> list[str]:
    labels = {
        "link_auc": "link AUC {:.2f}",
        "baseline_auc": "(repeating the last snapshot: {:.2f})",
        "node_r2": "node R² {:.2f}",
        "node_accuracy": "node accuracy {:.2f}",
        "edge_r2": "edge R² {:.2f}",
        "edge_accuracy": "edge accuracy {:.2f}",
    }
    parts = [labels[name].format(score) for name, score in scores.items() if not np.isnan(score)]
    return ["held out: " + ", ".join(parts).replace(", (", " (")] if parts else []

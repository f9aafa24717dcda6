"""Run a model through time, carrying each node's state across the snapshots that it misses."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .cells import Shared
from .frames import Frame
from .inputs import Inputs


def unroll(
    network: nn.Module, inputs: Inputs, frames: Iterable[Frame], steps: int, device: torch.device
) -> Iterator[list[tuple[Frame, Tensor]]]:
    """Unit vectors for `steps` frames at a time. No gradient flows from one run to the last."""
    memory = _Memory(len(inputs.graph.nodes))
    frames = iter(frames)
    while run := list(islice(frames, steps)):
        nodes = np.unique(np.concatenate([frame.members for frame in run]))
        memory.open(torch.as_tensor(nodes, device=device).long())
        results = []
        for frame in run:
            rows = torch.as_tensor(np.searchsorted(nodes, frame.members), device=device)
            vectors, state = network(*arguments(inputs, frame, device), memory.read(rows))
            memory.write(rows, state)
            results.append((frame, nn.functional.normalize(vectors.float())))
        memory.close()
        yield results


def arguments(inputs: Inputs, frame: Frame, device: torch.device) -> tuple[Tensor, Tensor, Tensor]:
    """x, edge_index and edge_weight, as PyG's layers take them."""
    ends, weights, *_ = frame.visible()
    return (
        torch.as_tensor(inputs.of(frame), device=device),
        torch.as_tensor(np.hstack([ends, ends[::-1]], dtype=np.int64), device=device),
        torch.as_tensor(np.tile(weights, 2), device=device),
    )


class _Memory:
    """Every node's state. Only the rows that a run needs take part in its gradient."""

    def __init__(self, nodes: int) -> None:
        self._count = nodes
        self._stored: list[Any] = []
        self._single = False

    def open(self, nodes: Tensor) -> None:
        self._nodes = nodes
        self._open = _rows(self._stored, nodes)

    def read(self, rows: Tensor) -> Any:
        parts = _rows(self._open, rows)
        return (parts[0] if self._single else tuple(parts)) if parts else None

    def write(self, rows: Tensor, state: Any) -> None:
        if state is None:
            return
        self._single = isinstance(state, Tensor)
        parts = [state] if self._single else state
        self._open = [
            new if isinstance(new, Shared) else old.index_copy(0, rows, new)
            for old, new in zip(self._open or _zeros(parts, len(self._nodes)), parts, strict=True)
        ]

    def close(self) -> None:
        self._stored = [
            Shared(new.value.detach())
            if isinstance(new, Shared)
            else old.index_copy_(0, self._nodes, new.detach())
            for old, new in zip(
                self._stored or _zeros(self._open, self._count), self._open, strict=True
            )
        ]


def _rows(parts: list[Any], rows: Tensor) -> list[Any]:
    return [part if isinstance(part, Shared) else part.index_select(0, rows) for part in parts]


def _zeros(parts: Iterable[Any], count: int) -> list[Any]:
    return [p if isinstance(p, Shared) else p.new_zeros(count, *p.shape[1:]) for p in parts]

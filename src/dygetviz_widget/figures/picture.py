"""What a figure of trajectories shows, apart from how matplotlib draws it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .channels import Channel


class Picture(NamedTuple):
    """What to draw of some trajectories. Nodes are positions in `paths.nodes`."""

    snapshot: int | None
    color: Channel | None
    size: Channel | None
    names: Sequence[Any] | None
    rows: NDArray[np.intp]
    """Where each node is in `color`, `size` and `names`."""
    highlighted: Mapping[int, Any]
    """The colour of each node's path, or None for one that no legend contradicts."""
    annotations: Mapping[str, NDArray[Any]]
    selected: Sequence[int] = ()
    pales_others: bool = True
    """Whether the nodes step back when some are highlighted or selected."""
    stamps: int = 5
    anchors: bool = True
    most_points: int | None = None

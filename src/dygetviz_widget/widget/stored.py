"""What a brush would ask the kernel, worked out beforehand within a budget of time and bytes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import check_number, counted, track, warn
from ..figures.channels import Channel, channel
from .answers import Measured, answer, measure
from .codec import encode
from .scene import Scene

if TYPE_CHECKING:
    from .explorer import Explorer

_BYTES = 10_000_000
# Work is counted, not timed, so that every machine stores the same nodes. The unit is one
# comparison of two short vectors.
_WORK = 1.5e9
_WORK_PER_LIST = 3000
_DIMENSIONS_PER_UNIT = 128
_FEWEST_EDGES = 100
_FIRST_FINDINGS = 12
# Each batch of nodes pays once for reading all the embeddings, so they are few.
_MOST_BATCHES, _SMALLEST_BATCH = 10, 200


def stored_answers(explorer: Explorer, budget: float, progress: bool) -> dict[str, Any]:
    """The traits `_answer` and `_metric_channels`, for a widget that will have no kernel.

    The bytes go first to Jaccard and RBO, then to metric colours, neighbour tables and edges.
    """
    if budget != math.inf:
        check_number("budget", budget, 0)
    scene, lost = explorer._stage, []
    count, snapshots = len(scene.nodes), len(scene.times)
    work, row = _work(scene), 4 * snapshots
    nodes = _affordable(explorer, work, budget * _WORK, budget * _BYTES / row)
    room = budget * _BYTES - len(nodes) * row
    if len(nodes) < count:
        kept = "the selection, the highlights, the top of the list and a sample"
        lost.append(f"brushing all but {len(nodes):,} of {counted(count, 'node')} ({kept})")

    names = []
    for name in scene.metrics:
        known = name == "degree" or len(nodes) == count
        if name in (explorer.color, explorer.size) or (known and count * row <= room):
            names.append(name)
            room -= count * row
        else:
            lost.append(f"colouring by {name}")

    table = min(explorer.n, count) * row if scene.embeddings is not None else 0
    # A large selection has its scores already, but its tables would take a second search.
    cheap = work[explorer._selected].sum() <= budget * _WORK or len(explorer._selected) <= 1
    tables = cheap and len(nodes) * table <= room
    room -= len(nodes) * table * tables
    lost += ["neighbour tables"] * (table > 0 and not tables)

    measured = _measured(explorer, nodes, tables, progress and work[nodes].sum() > _WORK / 10)
    most_edges = int(min(room / (8 * snapshots), np.iinfo(np.int32).max))
    answered = answer(scene, measured, most_edges if most_edges >= _FEWEST_EDGES else 0)
    if scene.graph is not None and not (answered["edges"] and answered["edges"]["complete"]):
        lost.append("the lighter edges" if answered["edges"] else "edges")
    if lost:
        warn(
            f"To keep the export small and quick, these will need a running kernel: "
            f"{'; '.join(lost)}. To store more, pass freeze or save_html a budget above "
            f"{budget:g}; budget={_enough(explorer, work)} stores everything."
        )
    channels = [_channel(explorer, name, measured) for name in names]
    return {"_answer": encode(answered), "_metric_channels": encode(channels)}


def _work(scene: Scene) -> NDArray[np.float64]:
    """What it takes to measure each node: a search of every snapshot that it is in."""
    embeddings = scene.embeddings
    if embeddings is None:
        return np.zeros(len(scene.nodes))
    sizes = np.diff(embeddings._offsets)
    pairs = np.bincount(embeddings._members, sizes.repeat(sizes), len(embeddings.nodes) + 1)
    own = pairs[embeddings.nodes.get_indexer(scene.nodes)]
    return own * (1 + embeddings.dim / _DIMENSIONS_PER_UNIT) + _WORK_PER_LIST * len(sizes)


def _affordable(
    explorer: Explorer, work: NDArray[np.float64], most_work: float, most_nodes: float
) -> NDArray[np.intp]:
    """The selection, highlights and top of the list at any price, then a sample of the rest."""
    wanted = np.unique([*explorer._selected, *explorer._highlighted, *_listed_first(explorer)])
    wanted = wanted.astype(np.intp)
    rest = np.random.default_rng(0).permutation(len(work))
    rest = rest[~np.isin(rest, wanted)]
    fits = work[wanted].sum() + work[rest].cumsum() <= most_work
    fits &= len(wanted) + np.arange(len(rest)) + 1 <= most_nodes
    return np.union1d(wanted, rest[fits])


def _listed_first(explorer: Explorer) -> list[int]:
    """The nodes of the first findings, or the top movers. A turning point may hold any number."""
    findings, movers = explorer._stage.findings, explorer._scene["movers"]
    if findings is None:
        return [mover["node"] for mover in movers["top"]] if movers else []
    first = (finding for finding in findings.drawn[:_FIRST_FINDINGS] if not finding.members)
    return [node for finding in first for node in findings.nodes(finding)]


def _enough(explorer: Explorer, work: NDArray[np.float64]) -> int:
    """A budget that leaves nothing out."""
    scene = explorer._stage
    count, snapshots = len(scene.nodes), len(scene.times)
    size = 4 * count * snapshots * (1 + len(scene.metrics) + min(explorer.n, count))
    if scene.graph is not None:
        busiest = max(len(scene.graph._rows(i)) for i in range(snapshots))
        size += 8 * snapshots * (max(busiest, _FEWEST_EDGES) + 1)
    return math.floor(max(size / _BYTES, work.sum() / _WORK)) + 1


def _measured(
    explorer: Explorer, nodes: NDArray[np.intp], tables: bool, progress: bool
) -> Measured:
    """Searches only for the nodes that neither the brush nor an earlier export has measured."""
    scene, n, p = explorer._stage, explorer.n, explorer.p
    tables = tables and scene.embeddings is not None and len(nodes) > 0
    parts, missing = [], nodes
    for known in (explorer._stored, explorer._brushed):
        if known and (known.n, known.p) == (n, p) and not (tables and known.neighbors is None):
            parts.append(known)
            missing = np.setdiff1d(missing, known.nodes)
    batches = min(len(missing) // _SMALLEST_BATCH, _MOST_BATCHES) if progress else 1
    split = np.array_split(missing, max(batches, 1))
    for batch in track(split, "Storing neighbours", len(split), progress):
        if len(batch) or not parts:
            parts.append(measure(scene, batch, n, p, keep_neighbors=tables))
    found, rows = np.unique(np.concatenate([part.nodes for part in parts]), return_index=True)
    rows = rows[np.isin(found, nodes)]

    def joined(field: str) -> Any:
        return np.concatenate([getattr(part, field) for part in parts])[rows]

    neighbors = joined("neighbors") if tables else None
    explorer._stored = Measured(nodes, n, p, joined("jaccard"), joined("rbo"), neighbors)
    return explorer._stored


def _channel(explorer: Explorer, name: str, measured: Measured) -> Channel | None:
    if name not in ("jaccard", "rbo") or name in (explorer.color, explorer.size):
        return explorer._channel(name)
    scores = np.insert(getattr(measured, name), 0, np.nan, axis=1)
    return channel(name, pd.DataFrame(scores), amounts=True)._replace(domain=(0.0, 1.0))

"""The answers that a selection would ask the kernel for, precomputed within a budget."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base import check_number, counted, warn
from ..figures.activity import Events
from ..figures.channels import Channel, channel
from .answers import answer
from .codec import encode_as_text
from .scores import MeasuredNodes
from .stage import Stage
from .styling import AGREEMENT, SCORES
from .ties import BYTES_PER_TIE

_BYTES = 10_000_000
# Work is counted, not timed, so that every machine stores the same nodes.
_WORK = 1.5e9


def stored_answers(
    stage: Stage, traits: Mapping[str, Any], budget: float, progress: bool
) -> dict[str, Any]:
    """The traits `_answer` and `_metric_channels`, for a widget that will have no kernel.

    The bytes go first to Jaccard and RBO, then to ties, metric colours and neighbour tables.
    """
    if budget != math.inf:
        check_number("budget", budget, 0)
    scene, n, p, lost = stage.scene, traits["n"], traits["p"], []
    count, row, work = len(scene.nodes), 4 * len(scene.times), stage.scores.work()
    selected, shown = traits["_selected"], (traits["color"], traits["size"])
    toured = [node for stop in traits["_tour"] for node in stop["nodes"]]
    chosen = np.unique([*selected, *traits["_highlighted"], *toured, *stage.listed_first()])
    nodes = _affordable(chosen.astype(np.intp), work, budget * _WORK, budget * _BYTES / row)
    room = budget * _BYTES - len(nodes) * row
    if len(nodes) < count:
        kept = "the selection, the highlights, the tour, the top of the list and a sample"
        lost.append(f"brushing all but {len(nodes):,} of {counted(count, 'node')} ({kept})")

    events = Events.of(scene.graph) if scene.graph else None
    all_ties = 0 if events is None else int(events.lengths.sum())
    # Ties get up to half of the room now, and what is left over at the end.
    room -= 4 * len(nodes) * (all_ties > 0)  # To say whose ties are not all there.
    most_ties = int(min(all_ties, max(room, 0) / BYTES_PER_TIE / 2))
    room -= most_ties * BYTES_PER_TIE

    names = []
    for name in stage.styling.metrics:
        known = name not in (*SCORES, AGREEMENT) or len(nodes) == count
        if name in shown or (known and count * row <= room):
            names.append(name)
            room -= count * row
        else:
            lost.append(f"colouring by {name}")

    table = min(n, count) * row if stage.embeddings is not None else 0
    # A large selection has its scores already, but its tables would take a second search.
    cheap = work[selected].sum() <= budget * _WORK or len(selected) <= 1
    tables = cheap and len(nodes) * table <= room
    room -= len(nodes) * table * tables
    lost += ["neighbour tables"] * (table > 0 and not tables)

    slow = progress and work[nodes].sum() > _WORK / 10
    measured = stage.scores.store(nodes, n, p, keep_neighbors=tables, progress=slow)
    most_ties = int(min(all_ties, most_ties + max(room, 0) / BYTES_PER_TIE))
    answered = answer(stage, measured, most_ties, chosen)
    if all_ties and not (answered["ties"] and not len(answered["ties"]["partial"])):
        lost.append("the lighter ties" if answered["ties"] else "partners")
    if lost:
        size = count * (row * (1 + len(stage.styling.metrics)) + table)
        size += 2 * all_ties * BYTES_PER_TIE + 4 * count
        enough = math.floor(max(size / _BYTES, work.sum() / _WORK)) + 1
        warn(
            f"To keep the export small and quick, these will need a running kernel: "
            f"{'; '.join(lost)}. To store more, pass freeze or save_html a budget above "
            f"{budget:g}; budget={enough} stores everything."
        )
    channels = [
        _score_channel(name, measured)
        if name in SCORES and name not in shown
        else stage.channel(name, n, p)
        for name in names
    ]
    return {"_answer": encode_as_text(answered), "_metric_channels": encode_as_text(channels)}


def _affordable(
    chosen: NDArray[np.intp], work: NDArray[np.float64], most_work: float, most_nodes: float
) -> NDArray[np.intp]:
    """The chosen nodes whatever they cost, and then as large a sample of the rest as fits."""
    rest = np.random.default_rng(0).permutation(len(work))
    rest = rest[~np.isin(rest, chosen)]
    fits = work[chosen].sum() + work[rest].cumsum() <= most_work
    fits &= len(chosen) + np.arange(len(rest)) + 1 <= most_nodes
    return np.union1d(chosen, rest[fits])


def _score_channel(name: str, measured: MeasuredNodes) -> Channel:
    """From scores that are known for all nodes, without another search."""
    scores = np.insert(getattr(measured, name), 0, np.nan, axis=1)
    return channel(name, pd.DataFrame(scores), amounts=True)._replace(domain=(0.0, 1.0))

"""Who moves furthest among vectors that have no graph, and too few snapshots to be tested."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import metrics
from ..changes.scan import FEWEST_SNAPSHOTS
from ..embedding import Embeddings

_LISTED = 12
# Vectors that were stored in half precision, or with four decimals, move by less than this.
_ROUNDING = 1e-3


def movers_data(embeddings: Embeddings, nodes: pd.Index) -> dict[str, Any]:
    """`Movers` in `js/src/state.ts`, from the changes of the nodes that are drawn."""
    drawn = None if nodes is embeddings.nodes else nodes[nodes.isin(embeddings.nodes)]
    table = metrics.movers(_without_zeros(embeddings), drawn, progress=False)
    table["time"] = embeddings.times.get_indexer(table["time"])
    sizes = table["change"].where(table["change"] > _ROUNDING, 0)
    means = sizes.groupby(table["time"]).mean().reindex(range(len(embeddings.times)))
    # The table is sorted, and no node has more rows than there are snapshots.
    top = table[sizes > 0].head(_LISTED * len(embeddings.times))
    top = top.drop_duplicates("node").head(_LISTED)
    rows = zip(nodes.get_indexer(top["node"]), top["time"], top["change"], strict=True)
    return {
        "needed": FEWEST_SNAPSHOTS,
        "means": means.to_numpy(np.float32),
        "top": [{"node": node, "snapshot": at, "change": size} for node, at, size in rows],
    }


def _without_zeros(embeddings: Embeddings) -> Embeddings:
    """Many programs write zeros for an absent node, and those would skew every other's change."""
    kept = embeddings._values.any(axis=1)
    if kept.all():
        return embeddings
    return replace(
        embeddings,
        _offsets=np.r_[0, kept.cumsum()][embeddings._offsets],
        _members=embeddings._members[kept],
        _values=embeddings._values[kept],
    )

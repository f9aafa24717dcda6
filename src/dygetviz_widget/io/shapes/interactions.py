"""DyNetx's lists of interactions, in which "u v + t" starts a tie and "u v - t" ends it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base import InputError, counted, preview
from ..options import Reading
from ..tables import Network
from ..values import ids
from ..values.columns import find_column
from ..values.times import to_times

# If less than this share of the minus rows ends an open tie, the signs mean positive and negative
# ties, and not starts and ends.
_MOSTLY = 0.8


def from_interactions(network: Network, reading: Reading) -> Network | None:
    table, is_asked = network.edges, reading.shape == "interactions"
    frame = table.frame
    if not is_asked and (
        reading.shape or reading.weight or reading.end is not None or reading.time is False
    ):
        return None
    if frame.shape[1] != 4 or not _are_signs(frame.iloc[:, 2]):
        if is_asked:
            raise InputError(
                f"shape='interactions' needs rows of two nodes, + or - and a time; the first of "
                f"{table.name} is {preview(frame.iloc[0], 6)}. Leave it out."
            )
        return None
    source, target, sign, time = frame.columns
    if reading.source is not None and find_column(table, "source", reading.source) == target:
        source, target = target, source
    times = to_times(frame[time], table, reading)
    if not is_asked and (times.dtype.kind not in "iufM" or (frame[sign] == "+").all()):
        return None
    table.reject(times.isna(), frame[time], "the time {} is not a number or a date", reading)
    frame, times = table.frame, times[table.frame.index]
    is_minus = (frame[sign] == "-").to_numpy()
    codes = pd.factorize(ids.keys(pd.concat([frame[source], frame[target]])))[0].reshape(2, -1)
    # In an undirected list, a tie may end with its nodes the other way round.
    keyings = [codes] if reading.directed else [codes, np.sort(codes, axis=0)]
    starts, is_proper = max(
        (_starts(pairs, times, is_minus) for pairs in keyings), key=lambda s: s[1].sum()
    )
    if not is_asked and (share := is_proper.sum() / is_minus.sum()) < 1:
        if share >= _MOSTLY:
            raise InputError(
                f"In {table.name} most rows with a minus end a tie that a plus started, but not "
                f"{table.place(frame.index[(is_minus & ~is_proper).argmax()])}. Give "
                "shape='interactions' if signs start and end ties, or shape='edges' if each row "
                "is a signed event."
            )
        reading.note(
            "many rows with a minus follow no plus of their pair, so each row is a signed event"
        )
        return None
    orphans = pd.Series(is_minus & (starts < 0), frame.index)
    if orphans.any():
        reading.warn(
            f"left out {counted(int(orphans.sum()), 'row')} with a minus and no plus before it, "
            f"starting at {table.place(orphans.idxmax())}"
        )
    closing = np.flatnonzero(is_minus & (starts >= 0))
    ends = times.iloc[closing].groupby(starts[closing]).max()
    opening = np.flatnonzero(~is_minus)
    is_closed = np.isin(opening, ends.index)
    network = network.take(opening)
    spells = frame.iloc[opening][[source, target]].set_axis(["source", "target"], axis=1)
    spells["time"] = spells["end"] = times.iloc[opening].array
    spells.loc[is_closed, "end"] = ends.array
    network.edges.frame = spells.reset_index(drop=True)
    reading.note(
        "a plus starts a tie and a minus ends it; shape='edges' reads each row as an event"
    )
    if not is_closed.all():
        reading.note(
            "a plus that no minus follows is an instant, as in DyNetx: "
            f"{counted(int((~is_closed).sum()), 'row')}"
        )
    made_from = {
        "source": source,
        "target": target,
        "time": f"{time} of a plus",
        "end": f"{time} of a minus",
    }
    return replace(
        network, is_graph=True, roles={"time": "time", "end": "end"}, made_from=made_from
    )


def _are_signs(values: pd.Series) -> bool:
    return str(values.iloc[0]) in ("+", "-") and bool(values.isin(["+", "-"]).all())


def _starts(
    pairs: NDArray[np.intp], times: pd.Series, is_minus: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """For each row, its pair's latest plus or -1; and whether it is a minus right after that."""
    order = np.lexsort((pd.factorize(times, sort=True)[0], *pairs))
    steps = np.arange(len(order))
    first = np.maximum.accumulate(
        np.where(np.r_[True, np.diff(pairs[:, order]).any(axis=0)], steps, 0)
    )
    latest = np.maximum.accumulate(np.where(is_minus[order], -1, steps))
    starts, is_proper = np.empty_like(order), np.empty(len(order), dtype=bool)
    starts[order] = np.where(latest >= first, order[latest], -1)
    is_proper[order] = (latest >= first) & (latest == steps - 1)
    return starts, is_proper

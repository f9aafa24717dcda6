"""Spells as intervals that exclude their end, and where those meet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..options import Reading
from ..sources.limits import check_expansion
from ..tables import Table
from ..values.dates import localize
from ..values.numbers import TEXT
from ..values.times import NO_END, to_times, unix_unit
from .spells import Spell, Timeline

Span = tuple[int, int]


def spell_frame(
    spells: Sequence[list[Spell]], table: Table, timeline: Timeline, reading: Reading
) -> pd.DataFrame:
    """Columns item, start, end and value, with the times parsed."""
    items = np.repeat(np.arange(len(spells)), np.fromiter(map(len, spells), np.intp))
    frame = pd.DataFrame([s for some in spells for s in some], columns=Spell._fields, dtype=object)
    frame = frame.astype(dict.fromkeys(("start", "end", "value"), TEXT)).assign(item=items)
    written = pd.concat([frame["start"], frame["end"]], ignore_index=True).rename("time")
    written = written.mask(written.str.lower().isin(NO_END))
    both = Table(written.to_frame(), table.name, decimal=".")
    both.locate = lambda row: table.place(items[row % len(items)])
    times = to_times(written, both, reading)
    both.reject(times.isna() & written.notna(), written, "{} is not a time", reading)
    frame["start"], frame["end"] = times[: len(frame)].array, times[len(frame) :].array
    if timeline.is_discrete and (step := _step(times)) is not None:
        _exclude_ends(frame, step, reading)
    if timeline.zone is not None and times.dtype.kind == "M" and times.dt.tz is None:
        for bound in ("start", "end"):
            frame[bound] = localize(frame[bound], timeline.zone, reading)
    kept = frame.index.isin(both.frame.index) & (frame.index + len(frame)).isin(both.frame.index)
    return frame.loc[kept, ["item", "start", "end", "value"]].reset_index(drop=True)


def _step(times: pd.Series) -> Any:
    """The length of one time, if these are counts or days. Unix times are moments."""
    known = times.dropna()
    if times.dtype.kind == "M":
        return np.timedelta64(1, "D") if (known == known.dt.normalize()).all() else None
    are_counts = times.dtype.kind in "if" and not (known % 1).any() and unix_unit(known) is None
    return 1 if are_counts else None


def _exclude_ends(frame: pd.DataFrame, step: Any, reading: Reading) -> None:
    frame["start"] = frame["start"].mask(
        frame["excludes_start"].astype(bool), frame["start"] + step
    )
    # Where an item's next spell starts at this one's end, that time would count twice.
    starts = frame.loc[frame["start"] != frame["end"], ["item", "start"]].dropna()
    is_followed = pd.MultiIndex.from_frame(frame[["item", "end"]]).isin(
        pd.MultiIndex.from_frame(starts)
    )
    lengthened = frame["includes_end"].astype(bool) & frame["end"].notna() & ~is_followed
    frame["end"] = frame["end"].mask(lengthened, frame["end"] + step)
    if lengthened.any():
        reading.note(
            "the file's spells include their last time, so .events ends each one step later"
        )


def during_both_nodes(
    events: pd.DataFrame, ends: pd.DataFrame, lives: pd.DataFrame, timeline: Timeline, name: str
) -> pd.DataFrame:
    """Gives each event with no times one for each stretch in which both of its nodes exist.

    `ends` has the source and target of each event's item, and `lives` has node, start and end.
    """
    timeless = (events["start"].isna() & events["end"].isna()).to_numpy()
    if lives.empty or not timeless.any():
        return events
    ranks, times = pd.factorize(pd.concat([lives["start"], lives["end"]]), sort=True)
    starts, stops = np.split(ranks, 2)
    spans = defaultdict(list)
    for node, *span in zip(
        lives["node"], starts, np.where(stops < 0, len(times), stops), strict=True
    ):
        spans[node].append(tuple(span))
    disjoint, always = {node: _union(some) for node, some in spans.items()}, [(-1, len(times))]
    items = events["item"][timeless]
    pairs = [
        (disjoint.get(a, always), disjoint.get(b, always))
        for a, b in zip(ends["source"].take(items), ends["target"].take(items), strict=True)
    ]
    check_expansion(sum(len(a) + len(b) - 1 for a, b in pairs), name)
    rows = [
        (item, *span)
        for item, (a, b) in zip(items, pairs, strict=True)
        for span in _meet(a, b, timeline)
    ]
    item, start, end = np.array(rows, dtype=np.intp).reshape(-1, 3).T
    known = pd.Series(times.array)
    met = pd.DataFrame(
        {"item": item, "start": known.reindex(start).array, "end": known.reindex(end).array}
    )
    met = met if timeless.all() else pd.concat([events[~timeless], met])
    if times.dtype.kind == "i":
        # The gaps that are now filled had made floats of whole numbers.
        whole = [
            b for b in ("start", "end") if met[b].dtype.kind == "f" and (met[b] % 1 == 0).all()
        ]
        met = met.astype(dict.fromkeys(whole, np.int64))
    return met.sort_values("item", kind="stable", ignore_index=True)


def _union(spans: list[Any]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and (start < merged[-1][1] or start == merged[-1][1] < end):
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _meet(ours: list[Span], theirs: list[Span], timeline: Timeline) -> Iterator[Span]:
    i = j = 0
    while i < len(ours) and j < len(theirs):
        both = ours[i], theirs[j]
        start, end = max(span[0] for span in both), min(span[1] for span in both)
        # In continuous time, spells that only touch share that instant.
        holds = not timeline.is_discrete or all(a == b or start < b for a, b in both)
        if start < end or (start == end and holds):
            yield start, end
        i, j = (i + 1, j) if ours[i][1] <= theirs[j][1] else (i, j + 1)


def fill_bounds(events: pd.DataFrame, table: Table, timeline: Timeline, reading: Reading) -> None:
    """An event that lacks a start or an end has the graph's."""
    graph = spell_frame([[timeline.bounds]], table, timeline, reading)
    times = pd.concat([events["start"], events["end"]]).dropna()
    for bound in ("start", "end") if len(graph) else ():
        limit = graph[bound][0]
        if pd.isna(limit) or (
            len(times) and (times.dtype.kind == "M") != (graph[bound].dtype.kind == "M")
        ):
            continue
        # An end would drop the edge from a last snapshot that other edges start in.
        if bound == "end" and len(times) and (events["start"].dropna() >= limit).any():
            continue
        if events[bound].isna().all():
            events[bound] = graph[bound].take(np.zeros(len(events), dtype=int)).array
        else:
            events[bound] = events[bound].fillna(limit)
        if bound == "start" and events["end"].notna().any():
            events["start"] = events["start"].mask(events["end"] < events["start"], events["end"])


def values_during(
    events: pd.DataFrame, values: pd.DataFrame, title: str, reading: Reading
) -> pd.Series:
    """For each spell, the mean (of text, the last) of the values that it sees."""
    times = pd.concat([events["start"], events["end"], values["start"], values["end"]])
    ranks, distinct = pd.factorize(times, sort=True)
    start, end, since, until = np.split(ranks, np.cumsum([len(events)] * 2 + [len(values)]))
    # One sorted key for edge and time; a missing start ranks first, and a missing end last.
    stride = len(distinct) + 2
    end, until = (np.where(rank < 0, len(distinct), rank) for rank in (end, until))
    base = events["item"].to_numpy() * stride + 1
    keys = values["item"].to_numpy() * stride + 1 + since
    order = np.argsort(keys, kind="stable")
    keys, stops = keys[order], (keys - since + np.maximum(until, since + 1))[order]
    low = np.searchsorted(np.maximum.accumulate(stops), base + start, side="right")
    high = np.searchsorted(keys, base + np.maximum(end, start + 1), side="left")
    seen = values["value"].take(order).reset_index(drop=True)
    some = high > low
    if seen.dtype.kind not in "if":
        return seen.reindex(np.where(some, high - 1, -1)).reset_index(drop=True)
    if (high - low > 1).any():
        reading.note(f"where an edge's {title} changes within a spell, the spell has the mean")
    sums = np.add.reduceat(np.r_[seen.to_numpy(float), 0], np.c_[low, high].ravel())[::2]
    return pd.Series(sums / np.maximum(high - low, 1)).where(some)

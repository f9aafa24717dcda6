"""Several nodes in one cell, as in the To and Cc of a message: an event for each."""

import re
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ...base import counted, preview
from ..options import Reading
from ..sources.limits import check_expansion
from ..tables import Network, Table
from ..values import names
from ..values.columns import find_column
from ..values.end_names import named_pairs
from ..values.lists import split_cell
from ..values.names import distinct_names, plain
from ..values.times import glance, kind_of
from .incidence import are_marks
from .separators import ADDRESSED, Splitter, find_splitter

SEARCHED_ROWS = 200_000
"""Lists are looked for in every row of a table up to this size, and in a sample of a larger one."""
_SAMPLE = 5000
_COPIES = {"cc", "bcc"}


def split_lists(network: Network, reading: Reading) -> Network:
    table = network.edges
    is_asked = reading.shape == "recipients" or isinstance(reading.split, str)
    several = isinstance(reading.target, (list, tuple))
    if table.frame.empty or not (is_asked or several or reading.shape is None):
        return network
    source, targets, is_named = _ends(table, reading)
    if source is None or not targets:
        return network
    if not any(table.frame[name].dtype.kind == "O" for name in (source, *targets)) and not several:
        return network
    if reading.target is None and reading.split is not False and is_named:
        targets += _copies(table, source, targets[0])
    some = table.frame[[source, *targets]]
    some = some if len(some) <= SEARCHED_ROWS else glance(some, _SAMPLE)
    split = find_splitter(some, source, is_asked, is_named, table, reading)
    if split is None and len(targets) == 1:
        return network
    split = split or (lambda cell: [cell])

    frame = table.frame
    senders = _lists(frame[source], split)
    fields = [_lists(frame[name], split) for name in targets]
    # Someone who is in both To and Cc gets the message once.
    receivers: list[dict[Any, str]] = [{} for _ in senders]
    for name, lists in zip(targets, fields, strict=True):
        for known, nodes in zip(receivers, lists, strict=True):
            for node in nodes:
                known.setdefault(node, name)
    sizes = [max(len(a), 1) * max(len(b), 1) for a, b in zip(senders, receivers, strict=True)]
    check_expansion(sum(sizes), table.name)
    events = [
        (a, b, field)
        for ours, theirs in zip(senders, receivers, strict=True)
        for a in ours or [None]
        for b, field in (theirs or {None: ""}).items()
    ]
    network = network.take(np.repeat(np.arange(len(frame)), sizes))
    frame = network.edges.frame.drop(columns=targets[1:])
    columns = pd.DataFrame(events, dtype=object).infer_objects()
    frame[source], frame[targets[0]] = columns[0], columns[1]
    if len(targets) > 1:
        frame[distinct_names(["field"], frame.columns)[0]] = columns[2]
    network.edges.frame = frame
    reading.note(
        f"an event for each node that {preview(targets)} lists, from {counted(len(sizes), 'row')}; "
        "split=False keeps cells whole"
    )
    roles = {"source": source, "target": targets[0]}
    return replace(
        network,
        roles=network.roles | roles,
        made_from={"source": source, "target": ", ".join(targets)},
    )


def _ends(table: Table, reading: Reading) -> tuple[str | None, list[str], bool]:
    """The likely source and targets, and whether their names or the user say so."""
    columns = list(table.frame.columns[:100])
    pair = next((p for p in named_pairs(columns) if p.rank <= 3 or p.names_nodes), None)
    given = reading.target if isinstance(reading.target, (list, tuple)) else [reading.target]
    targets = [find_column(table, "target", name) for name in given if name is not None]
    source = None if reading.source is None else find_column(table, "source", reading.source)
    if pair is not None:
        source, targets = source or pair.source, targets or [pair.target]
    is_named = bool(source and targets)
    if not is_named:
        texts = [n for n in columns if n not in (source, *targets) and _holds_names(table.frame[n])]
        targets = targets or [n for n in texts if plain(n) in ADDRESSED][:1]
        rest = iter(n for n in texts if n not in targets)
        source = source or next(rest, None)
        targets = targets or list(islice(rest, 1))
    return (None if source in targets else source), targets, is_named


def _holds_names(values: pd.Series) -> bool:
    return values.dtype.kind == "O" and kind_of(values) == "text"


def _copies(table: Table, source: str, target: str) -> list[str]:
    """Cc and Bcc, unless they hold something else, such as a flag or a country's code."""
    stem = set(names.words(target)) - names.TARGET
    found = []
    for name, values in table.frame.items():
        words = set(names.words(name))
        if words & _COPIES and words - _COPIES - names.TARGET == stem:
            ends = glance(table.frame[[source, target]], _SAMPLE)
            cells = glance(values.dropna()).astype(str)
            ours, theirs = (
                set(re.findall(r"[\w.@-]+", " ".join(map(str, c))))
                for c in (ends.to_numpy().ravel(), cells)
            )
            is_named = bool(ours & theirs) or any("@" in word for word in theirs)
            is_mail = (
                "to" in names.words(target)
                and kind_of(values) == "text"
                and cells.str.len().max() > 2
            )
            if (is_named or is_mail) and not are_marks(cells):
                found.append(name)
    return found


def _lists(values: pd.Series, split: Splitter) -> list[list[Any]]:
    if not isinstance(values.dtype, pd.StringDtype):
        return [split_cell(cell, split) for cell in values.tolist()]
    codes, distinct = pd.factorize(values)
    lists = [*(split_cell(cell, split) for cell in distinct), []]
    return [lists[code] for code in codes]

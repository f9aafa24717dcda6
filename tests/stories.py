"""A network with strongly planted changes, for tests of the explorer's findings."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import dygetviz_widget as dv
from dygetviz_widget.changes.telling.findings import Finding

YEARS = range(2001, 2013)
MOVER, LEAVER, RETIRED, SUCCESSOR, RARE = 0, 1, 2, 120, 121


@cache
def office():
    """Six teams of twenty, with numbers for ids and "Person 7" for names.

    MOVER changes team in 2004, LEAVER is gone from 2006, RETIRED hands over to SUCCESSOR in 2007,
    and RARE has one tie in all.
    """
    rng = np.random.default_rng(0)
    tables = [pd.DataFrame({"source": [RARE], "target": 3, "time": YEARS[0], "weight": 1.0})]
    for year in YEARS:
        team = np.arange(120) % 6
        team[MOVER] = 3 if year >= 2004 else 0
        ties = np.triu(rng.random((120, 120)) < np.where(team[:, None] == team, 0.6, 0.004), 1)
        pairs = np.array(ties.nonzero())
        pairs = pairs[:, (pairs != LEAVER).all(axis=0) | (year < 2006)]
        pairs[(pairs == RETIRED) & (year >= 2007)] = SUCCESSOR
        table = {"source": pairs[0], "target": pairs[1], "time": year}
        tables.append(pd.DataFrame(table).assign(weight=rng.integers(1, 4, pairs.shape[1]) / 2))
    people = pd.DataFrame({"node": range(122), "name": [f"Person {i}" for i in range(122)]})
    return dv.read(pd.concat(tables), nodes=people)


@cache
def office_paths():
    return dv.project(dv.embed(office(), progress=False), "pca", progress=False)


@cache
def office_changes():
    """What was planted and a made-up turning point, whatever the statistics make of them."""

    def record(kind, node, year, *words, **more):
        return Finding(
            kind, node, 0, year - 2001, 12, 1.0, 1e-6, 1.0, list(words), **more
        )._asdict()

    records = [
        record("moved", MOVER, 2004, MOVER, " moved in 2004: from ", 6, " to ", 15, "."),
        record("faded", LEAVER, 2006, LEAVER, " fell silent in 2006."),
        record(
            "handed over", RETIRED, 2007, RETIRED, " handed over to ", SUCCESSOR, other=SUCCESSOR
        ),
        record("turning point", -1, 2009, "Many left with ", 4, members=tuple(range(4, 120, 3))),
    ]
    return replace(dv.changes(office()), _records=records)


def weights_with(node, first, last):
    """The summed weight of each of a node's partners in those years, straight from the events."""
    events = office().events
    events = events[events["time"].between(first, last)]
    own = events[(events["source"] == node) | (events["target"] == node)]
    return own["weight"].groupby(own["source"] + own["target"] - node).sum()

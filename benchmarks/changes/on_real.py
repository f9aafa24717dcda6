"""The sections on real networks: known changes, controls, and agreement between seeds."""

import pandas as pd
import real
from bursty import shuffle_timelines
from scoring import ACTIVITY, COMPANY, findings, of_kind, read, show

FIRST = 150
# The kinds that count, and by how many years a finding may miss.
MATCHES = {"UN": (["moved"], 3), "refugees": (COMPANY + ACTIVITY, 2)}
STRONG = 0.001


def known(options):
    """Known changes in UN votes, refugee flows and football; controls in which nobody moves."""
    data, counts, hits = options.data, [], []
    names = real.available(["UN", "refugees", "football", "ants"], data)
    for name in names:
        graph = real.graph_of(name, data)
        table = findings(graph)
        counts.append(_counts(name, table))
        if name in MATCHES:
            hits.append(_history(name, table, real.known_changes(name, data)))
        if name == "football":
            _football(table)
        if name == "UN":
            flat = read(real.un_agreement(data).assign(weight=1))
            counts.append(_counts("UN, all weights 1", findings(flat)))
        if name == "ants":
            for seed in options.seeds or range(200, 205):
                shuffled = read(shuffle_timelines(graph.events, seed))
                counts.append(_counts(f"ants, shuffled with seed {seed}", findings(shuffled)))
    show(f"Known changes in the first {FIRST}, and with their dates shifted as a control", hits)
    show("Findings by kind", counts)


def seeds(options):
    """Whether strong findings keep their node and interval under another seed."""
    rows = []
    for name in real.available(["ants", "school", "football", "UN", "refugees"], options.data):
        graph = real.graph_of(name, options.data)
        first, second = (findings(graph, seed=seed) for seed in (0, 1))
        strong = first[first["q"] < STRONG]
        row = {"network": name, "findings": len(strong)}
        row["same node"] = _kept(strong, second)
        row["and time"] = _kept(strong, second, "time")
        bounded = first["earliest"].notna().any()
        row["and interval"] = _kept(strong, second, "earliest", "latest") if bounded else None
        rows.append(row)
    show(f"Findings with q < {STRONG} under seed 0 that seed 1 has too", rows)


def _counts(name, table):
    return {"network": name} | {kind: len(of_kind(table, kind)) for kind in COMPANY + ACTIVITY}


def _history(name, table, events):
    """Print where each known change is found, and return how many are."""
    kinds, within = MATCHES[name]
    table = of_kind(table, *kinds)
    places = real.places(table, events, within)
    rows = [
        {"node": node, "year": year} | _at(table, place)
        for node, year, place in zip(events["node"], events["year"], places, strict=True)
    ]
    show(f"{name}: the first finding within {within} years of each known change", rows)
    return {"network": name, "known": len(events)} | {
        title: (real.places(table, events, within, shift) <= FIRST).sum()
        for title, shift in {"found": 0, "10 years earlier": -10, "10 years later": 10}.items()
    }


def _at(table, place):
    if pd.isna(place):
        return {"place": None, "kind": None, "time": None}
    finding = table.iloc[int(place) - 1]
    return {"place": int(place), "kind": finding["kind"], "time": finding["time"]}


def _football(table):
    moves = of_kind(table, "moved").reset_index(drop=True)
    rows = []
    for team, years in real.FOOTBALL.items():
        right = moves.index[(moves["node"] == team) & moves["time"].dt.year.isin(years)]
        rows.append({"team": team, "year": years[0], "place among moves": right.min() + 1})
    show("Football: teams that changed confederation or were suspended", rows)


def _kept(strong, others, *columns):
    """How many of the findings have one of the same kind and node that agrees in these columns."""
    keys = ["kind", "node", *columns]
    mine, theirs = ([*map(str, t[keys].to_numpy(object).tolist())] for t in (strong, others))
    return sum(key in theirs for key in mine)

"""The section that ranks movers in bursty contacts, both generated and real."""

import time
from collections import defaultdict
from itertools import cycle

import numpy as np
import real
from bursty import planted, shuffle_timelines, trade_names
from rivals import RIVALS
from scoring import QUIET, average_precision, findings, of_kind, pooled, reach, read, show

import dygetviz_widget as dv

SIZES = [
    {"nodes": 600, "groups": 6, "steps": 24},
    {"nodes": 900, "groups": 9, "steps": 30},
    {"nodes": 400, "groups": 5, "steps": 21},
]
RATES = {"switch": 1, "gradual": 2, "visit": 3}


def ranking(options):
    """How well scores and the default picture rank movers; controls; hand-overs; mergers."""
    seeds = options.seeds or range(200, 209)
    names = real.available(["school", "workplace"], options.data)
    contacts = {name: real.contacts(name, options.data) for name in names}
    # Imports and compilation are not timed.
    findings(read(planted("switch", 0, nodes=200)[0]))
    movers, controls, others = defaultdict(list), defaultdict(list), []
    for seed, size in zip(seeds, cycle(SIZES)):
        for kind, rate in RATES.items():
            movers[kind].append(_movers(*planted(kind, seed, rate=rate, **size), options.rivals))
        controls["none"].append(_alarms(planted("none", seed, **size)[0]))
        for name, (events, labels) in contacts.items():
            movers[name].append(_movers(*trade_names(events, labels, seed), options.rivals))
            controls[f"{name}, shuffled"].append(_alarms(shuffle_timelines(events, seed)))
        others.append(_handovers(seed, size) | _merger(seed, size))
    for title, groups in {
        "Average precision for movers, and moves a network": movers,
        "Findings a network where nothing changes": controls,
        "Hand-overs and mergers": {"handover, merge": others},
    }.items():
        rows = [{"network": name} | pooled(records) for name, records in groups.items()]
        show(f"{title}, {len(seeds)} seeds", rows, digits=3)


def _picture(graph):
    return dv.project(dv.embed(graph, **QUIET), **QUIET)


def _movers(events, truth, rivals):
    graph, started = read(events), time.process_time()
    found = dv.changes(graph, **QUIET)
    seconds = time.process_time() - started
    scores = {"scores": found.scores, "default picture": reach(_picture(graph))}
    if rivals:
        scores |= {title: rival(graph).scores for title, rival in RIVALS.items()}
    moved = of_kind(found.to_frame(), "moved")["node"]
    return {
        **{key: average_precision(s, truth["node"], graph.nodes) for key, s in scores.items()},
        "moves": len(moved),
        "not planted": (~moved.isin(truth["node"])).sum(),
        "recall": truth["node"].isin(moved),
        "CPU seconds": seconds,
    }


def _alarms(events):
    table = findings(read(events))
    return {"findings": len(table), "moves": len(of_kind(table, "moved"))}


def _handovers(seed, size):
    events, truth = planted("handover", seed, rate=3, **size)
    told = of_kind(findings(read(events)), "handed over")
    right = (told["other"] == told["node"] + size["nodes"]).sum()
    return {"hand-overs found": right / len(truth), "wrong successors": len(told) - right}


def _merger(seed, size):
    graph = read(planted("merge", seed, **size)[0])
    turns = of_kind(findings(graph), "turning point")["time"]
    start, stop = size["steps"] // 3, 2 * size["steps"] // 3
    xy, group = _picture(graph).to_array(), graph.nodes % size["groups"]
    one, other = (np.nanmean(xy[:, group == g], axis=1) for g in (0, 1))
    gaps = np.linalg.norm(one - other, axis=1)
    return {
        "turning points found": [(abs(turns - date) <= 1).any() for date in (start, stop)],
        "other turning points": max(len(turns) - 2, 0),
        "gap while merged": gaps[start:stop].mean() / np.r_[gaps[:start], gaps[stop:]].mean(),
    }

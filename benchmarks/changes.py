"""How well findings and the default picture pick out known changes, beside other methods.

python benchmarks/changes.py [--quick] [--no-peers] [--shared FOLDER]

The folder holds `planted.py`, which makes and scores the networks, and the real data in `data/`.
The method's constants were chosen on seeds under 200, so none of those is used here. Only those for
hand-overs and mergers were chosen on other sizes than 600 nodes by 24 snapshots.
"""

import argparse
import runpy
import time
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from layout_quality import DATA, aligned_umap, load, show

import dygetviz_widget as dv

SIZES = [
    {"nodes": 600, "groups": 6, "steps": 24},
    {"nodes": 900, "groups": 9, "steps": 30},
    {"nodes": 400, "groups": 5, "steps": 21},
]
RATES = {"switch": 1, "gradual": 2, "visit": 3}
QUIET = {"progress": False}


def read(events):
    return dv.read(events, every=1, **QUIET)


def real_events(name, data):
    """Events with their snapshot as time, and each node's class or department."""
    graph, labels = load(name, data)
    events = graph.events[["source", "target"]]
    width = graph.parameters["every"]
    return events.assign(time=graph.events["time"] // width), labels


def cases(known, real, seeds):
    for i, seed in enumerate(seeds):
        for kind, rate in RATES.items():
            yield i, kind, *known.planted(kind, seed, rate=rate, **SIZES[i % len(SIZES)])
        for name, (events, labels) in real.items():
            yield i, name, *known.trade_names(events, labels, seed)


def movers(known, real, seeds, peers):
    rows = []
    for i, name, events, truth in cases(known, real, seeds):
        graph = read(events)
        started = time.process_time()
        found = dv.changes(graph, **QUIET)
        seconds = time.process_time() - started
        scores = {
            "list": found.scores,
            "screen": known.reach(dv.project(dv.embed(graph, **QUIET), **QUIET)),
        }
        row = {"network": name}
        moves = found.to_frame().query("kind == 'moved'")
        # The peers are slow, so they get one seed.
        if peers and not i:
            spectral = dv.embed(graph, "spectral", **QUIET)
            trained = dv.embed(graph, "gconv_gru", **QUIET)
            started = time.process_time()
            aligned = aligned_umap(spectral, 0)
            row["AlignedUMAP's time / ours"] = (time.process_time() - started) / seconds
            scores |= {
                "list, metrics.movers": dv.metrics.movers(spectral, **QUIET)
                .groupby("node")["change"]
                .max(),
                "screen, gconv_gru": known.reach(dv.project(trained, **QUIET)),
                "screen, AlignedUMAP": known.reach(aligned),
            }
        row |= {
            title: known.precision(score, truth, graph.nodes) for title, score in scores.items()
        }
        row |= {"moves": len(moves), "not planted": (~moves["node"].isin(truth["node"])).sum()}
        rows.append(row | {"CPU seconds": seconds})
    show(rows, "network")


def false_alarms(known, real, seeds):
    rows = []
    for i, seed in enumerate(seeds):
        networks = {"none": known.planted("none", seed, **SIZES[i % len(SIZES)])[0]}
        for name, (events, _) in real.items():
            networks[f"{name}, shuffled"] = known.shuffle_timelines(events, seed)
        for name, events in networks.items():
            kinds = dv.changes(read(events), **QUIET).to_frame()["kind"]
            rows.append(
                {"network": name, "findings": len(kinds), "moves": (kinds == "moved").sum()}
            )
    show(rows, "network")


def handovers_and_mergers(known, seeds):
    rows = []
    for i, seed in enumerate(seeds):
        size = SIZES[i % len(SIZES)]
        events, truth = known.planted("handover", seed, rate=3, **size)
        told = dv.changes(read(events), **QUIET).to_frame().query("kind == 'handed over'")
        right = (told["other"] == told["node"] + size["nodes"]).sum()

        graph = read(known.planted("merge", seed, **size)[0])
        turns = dv.changes(graph, **QUIET).to_frame().query("kind == 'turning point'")["time"]
        start, stop = size["steps"] // 3, 2 * size["steps"] // 3
        xy, groups = (
            dv.project(dv.embed(graph, **QUIET), **QUIET).to_array(),
            graph.nodes % size["groups"],
        )
        gaps = np.linalg.norm(
            np.subtract(*(np.nanmean(xy[:, groups == g], 1) for g in (0, 1))), axis=1
        )
        rows.append(
            {
                "network": "hand-over, merge",
                "hand-overs found": right / len(truth),
                "wrong successors": len(told) - right,
                "turning points found": np.mean(
                    [(abs(turns - t) <= 1).any() for t in (start, stop)]
                ),
                "other turning points": max(len(turns) - 2, 0),
                "gap while merged": gaps[start:stop].mean()
                / np.r_[gaps[:start], gaps[stop:]].mean(),
            }
        )
    show(rows, "network")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="one seed, and no peers")
    parser.add_argument("--no-peers", action="store_true", help="leave out the other methods")
    parser.add_argument("--shared", type=Path, default=DATA.parent, help="see above")
    options = parser.parse_args()
    if not (options.shared / "planted.py").is_file():
        parser.error(f"{options.shared} has no planted.py; point --shared at its folder")
    warnings.simplefilter("ignore", UserWarning)
    known = SimpleNamespace(**runpy.run_path(options.shared / "planted.py"))
    real = {name: real_events(name, options.shared / "data") for name in ("school", "workplace")}
    seeds = range(200, 201 if options.quick else 209)
    movers(known, real, seeds, not (options.quick or options.no_peers))
    false_alarms(known, real, seeds)
    handovers_and_mergers(known, seeds)


if __name__ == "__main__":
    main()

"""Every model on known changes, on forecasting links, and on direction and sign.

python benchmarks/models.py [--quick] [--part NAME ...] [--models NAME ...] [--seeds N ...]

The folder given as --data holds the real networks. The models' constants were chosen on seeds under
200, so the default seeds are others.
"""

import argparse
import runpy
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from layout_quality import DATA, show
from sklearn.metrics import roc_auc_score

import dygetviz_widget as dv

sys.path.insert(0, str(Path(__file__).resolve().parent / "changes"))
from bursty import planted
from scoring import average_precision, reach

NEURAL = ["gconv_gru", "gc_lstm", "evolve_gcn", "dysat"]
MODELS = ["auto", "spectral", *NEURAL]
RATES = {"switch": 1, "gradual": 2, "visit": 3}
GROUPS = 6
FORECAST_DATA = ["workplace", "collegemsg"]
# The baseline halves a link's weight with each snapshot of age.
DECAY = 0.5
QUIET = {"progress": False}
CAMPS = Path(__file__).resolve().parents[1] / "tests" / "directed_networks.py"


def read(events, directed=False):
    return dv.read(events, every=1, directed=directed, **QUIET)


def timed(graph, model, seed, **options):
    started = time.process_time()
    embeddings = dv.embed(graph, model, seed=seed, **QUIET, **options)
    return embeddings, time.process_time() - started


def destinations(events, truth):
    """The group that each mover joins, if more than half of its later partners are in it."""
    found = {}
    for node, moment in zip(truth["node"], truth["time"], strict=True):
        ends = events.loc[events["time"] >= moment, ["source", "target"]].to_numpy()
        partners = np.setdiff1d(ends[(ends == node).any(axis=1)], node)
        counts = np.bincount(partners % GROUPS, minlength=GROUPS)
        if counts.max() > max(len(partners) / 2, 2) and counts.argmax() != node % GROUPS:
            found[node] = moment, counts.argmax()
    return found


def timing(paths, events, truth):
    """Whether and when a sudden mover is drawn nearer to its new group than to its old one.

    The lag counts the mover's appearances from the move until that happens, so a snapshot in which
    it has no link costs nothing. A mover that never arrives counts all that it has left.
    """
    xy, steady = paths.to_array(), ~paths.nodes.isin(truth["node"])
    members = (steady & (paths.nodes % GROUPS == group) for group in range(GROUPS))
    centres = np.stack([np.nanmedian(xy[:, chosen], axis=1) for chosen in members], axis=1)
    lags, early, late = [], [], []
    for node, (moment, group) in destinations(events, truth).items():
        own = xy[:, paths.nodes.get_loc(node)]
        old, new = (np.linalg.norm(own - centres[:, g], axis=1) for g in (node % GROUPS, group))
        arrived, present, after = new < old, ~np.isnan(old), paths.times >= moment
        lags.append(np.r_[arrived[present & after], True].argmax())
        early.extend(arrived[present & ~after])
        late.extend(arrived[present & after])
    return {"lag": np.mean(lags), "moved before": np.mean(early), "moved after": np.mean(late)}


def changes(models, seeds, data):
    rows = []
    for seed in seeds:
        for kind, rate in RATES.items():
            events, truth = planted(kind, seed, rate=rate, groups=GROUPS)
            graph = read(events)
            for model in models:
                embeddings, seconds = timed(graph, model, seed)
                paths = dv.project(embeddings, seed=seed, **QUIET)
                row = {
                    "model": model,
                    kind: average_precision(reach(paths), truth["node"], graph.nodes),
                }
                if kind == "switch":
                    row |= timing(paths, events, truth) | {"CPU s": seconds}
                rows.append(row)
    table = pd.DataFrame(rows)
    show(table[["model", *RATES, *table.columns.drop(["model", *RATES])]], "model")


def numbered_links(graph):
    """The graph's links, with each snapshot's position as its time."""
    links = graph.edges().query("source != target")
    return links.assign(time=graph.times.get_indexer(links["time"]))


def pair_weights(links, nodes):
    """A symmetric matrix of the summed weights of the links among these nodes."""
    ends = np.stack([nodes.get_indexer(links[end]) for end in ("source", "target")])
    known, matrix = (ends >= 0).all(axis=0), np.zeros((len(nodes),) * 2)
    np.add.at(matrix, tuple(ends[:, known]), links["weight"].to_numpy()[known])
    return matrix + matrix.T


def latest_cosines(embeddings, nodes):
    """The cosines between the nodes' vectors at their last appearances."""
    rows = embeddings.to_frame().sort_values("time").drop_duplicates("node", keep="last")
    vectors = rows.set_index("node").drop(columns="time").loc[nodes].to_numpy(float)
    vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors @ vectors.T


def forecast_auc(scores, linked, eligible):
    """The AUC of the eligible links against all eligible pairs that are not linked.

    An unlinked pair counts by the product of its ends' numbers of such links, so that knowing
    who is busy is of little help.
    """
    degrees, upper = (linked & eligible).sum(axis=1), np.triu(eligible, 1)
    weights = np.where(linked, 1, np.outer(degrees, degrees))
    return roc_auc_score(linked[upper], scores[upper], sample_weight=weights[upper])


def forecasts(links, directed, cut, models, seed):
    """Each method's two AUCs on snapshot `cut`. Nothing from there on reaches a method."""
    past, future = links[links["time"] < cut], links[links["time"] == cut]
    graph = read(past, directed)
    nodes = graph.nodes.intersection(pd.unique(future[["source", "target"]].to_numpy().ravel()))
    linked = pair_weights(future, nodes) > 0
    faded = np.log1p(past["weight"]) * DECAY ** (cut - past["time"])
    remembered = pair_weights(past.assign(weight=faded), nodes)
    partners = (pair_weights(past, graph.nodes) > 0)[graph.nodes.get_indexer(nodes)].astype(float)
    partners /= np.linalg.norm(partners, axis=1, keepdims=True)
    methods = {"remember the past": remembered, "common neighbours": partners @ partners.T}
    methods |= {model: latest_cosines(timed(graph, model, seed)[0], nodes) for model in models}
    for method, scores in methods.items():
        yield (
            method,
            forecast_auc(scores, linked, np.ones_like(linked)),
            forecast_auc(scores, linked, remembered == 0),
        )


def forecasting(models, seeds, data):
    real = {name: dv.datasets.load(name, folder=data) for name in FORECAST_DATA}
    rows = []
    for i, seed in enumerate(seeds):
        for name, graph in {"switch": read(planted("switch", seed)[0]), **real}.items():
            # Each seed forecasts another snapshot, starting two thirds of the way through.
            last = len(graph.times) - 1
            cut = min(2 * len(graph.times) // 3 + i, last)
            found = forecasts(numbered_links(graph), graph.directed, cut, models, seed)
            rows += [{"method": m, f"{name}, all": a, f"{name}, new": n} for m, a, n in found]
    show(rows, "method")


def camps(models, seeds, data):
    two_camps = runpy.run_path(CAMPS)["two_camps"]
    rows = []
    for seed in seeds:
        for trait in ("direction", "sign"):
            graph = read(two_camps(trait, seed), directed=trait == "direction")
            for model in models:
                paths = dv.project(timed(graph, model, seed)[0], seed=seed, **QUIET)
                rows.append({"model": model, trait: paths.quality(list(graph.nodes % 2))["purity"]})
    show(rows, "model")


def targets(models, seeds, data):
    """The paper's two supervised cases. They are slow, so they get one model and one seed."""
    chickenpox, trade = (dv.datasets.load(name, folder=data) for name in ("chickenpox", "trade"))
    model = next((model for model in models if model in NEURAL), NEURAL[0])
    cases, first = timed(chickenpox, model, seeds[0], features="cases", node_target="cases")
    flows, second = timed(trade, model, seeds[0], edge_target=np.log1p(trade.events["weight"]))
    row = {
        "model": model,
        "chickenpox R²": cases.scores["node_r2"],
        "chickenpox CPU s": first,
        "trade R²": flows.scores["edge_r2"],
        "trade CPU s": second,
    }
    show([row], "model")


def main():
    parts = {part.__name__: part for part in (changes, forecasting, camps, targets)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="the first seed only")
    parser.add_argument("--part", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[200, 201, 202])
    parser.add_argument("--data", type=Path, default=DATA, help="see above")
    options = parser.parse_args()
    warnings.simplefilter("ignore", dv.InputWarning)
    seeds = options.seeds[:1] if options.quick else options.seeds
    # Imports and compilation are no part of any model's time.
    small = read(planted("none", 0, nodes=60, steps=3)[0])
    for model in options.models:
        timed(small, model, 0, **({"epochs": 1} if model in NEURAL else {}))
    for name in options.part:
        parts[name](options.models, seeds, options.data)


if __name__ == "__main__":
    main()

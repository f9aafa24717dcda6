"""The default picture beside Algorithm 1, AlignedUMAP and a t-SNE of each snapshot.

python benchmarks/layout_quality.py [--quick] [--data FOLDER]
"""

import argparse
import time
import warnings
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import orthogonal_procrustes
from sklearn.manifold import TSNE
from sklearn.metrics import roc_auc_score

import dygetviz_widget as dv
from dygetviz_widget.graph import Snapshot
from dygetviz_widget.graph.vectors import pack
from dygetviz_widget.metrics.quality import layout_quality

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PURITY = {"school": 0.82, "workplace": 0.78, "ants": 0.60}
# Nodes, blocks, and the chance of a link within and between blocks.
BLOCK_MODELS = [(200, 4, 0.3, 0.02), (300, 3, 0.1, 0.01), (1000, 5, 0.05, 0.003)]


def contacts(events, people, columns, every):
    labels = pd.read_csv(people, sep=r"\s+", header=None, index_col=0)[1]
    return dv.read(events, columns=columns, every=every, progress=False), labels


def load(name, data):
    """The graph, and each node's class, department or role in the first period."""
    columns = ["time", "source", "target"]
    if name == "school":
        folder = data / "sp_primary_school"
        files = folder / "primaryschool.csv.gz", folder / "primaryschool_metadata.txt"
        return contacts(*files, [*columns, "source_class", "target_class"], 3600)
    if name == "workplace":
        folder = data / "sp_workplace_2015"
        files = folder / "workplace_InVS15_tij.dat.gz", folder / "workplace_InVS15_metadata.txt"
        return contacts(*files, columns, 86400)
    return dv.read(data / "ants", progress=False), "group_period1"


def refined(embeddings, seed):
    return dv.project(embeddings, seed=seed, progress=False)


def algorithm_1(embeddings, seed):
    return dv.project(embeddings, align="paper", seed=seed, progress=False)


def aligned_umap(embeddings, seed):
    from umap import AlignedUMAP

    snapshots = embeddings._snapshots()
    shared = (before.shared_rows(after) for before, after in pairwise(snapshots))
    relations = [dict(zip(old.tolist(), new.tolist(), strict=True)) for old, new in shared]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        mapper = AlignedUMAP(metric="cosine", random_state=seed)
        layouts = mapper.fit([s.values for s in snapshots], relations=relations).embeddings_
    placed = [Snapshot(s.members, xy) for s, xy in zip(snapshots, layouts, strict=True)]
    return replace(embeddings, **pack(placed))


def separate_tsne(embeddings, seed):
    """Each snapshot on its own, then turned to match the one before."""
    placed = []
    for members, vectors in embeddings._snapshots():
        tsne = TSNE(perplexity=min(30, len(members) / 3), metric="cosine", random_state=seed)
        now = Snapshot(members, tsne.fit_transform(vectors))
        if placed:
            new, old = now.shared_rows(placed[-1])
            source, target = now.values[new], placed[-1].values[old]
            start, end = source.mean(axis=0), target.mean(axis=0)
            turn = orthogonal_procrustes(source - start, target - end)[0]
            now = Snapshot(members, (now.values - start) @ turn + end)
        placed.append(now)
    return replace(embeddings, **pack(placed))


LAYOUTS = {
    "refined": refined,
    "Algorithm 1": algorithm_1,
    "AlignedUMAP": aligned_umap,
    "t-SNE of each": separate_tsne,
}


def measure(layout, embeddings, labels, seed):
    started = time.process_time()
    paths = layout(embeddings, seed)
    seconds = time.process_time() - started
    return {**layout_quality(paths, embeddings, labels), "CPU seconds": seconds}


def block_model(count, blocks, within, between, seed, snapshots=10):
    """Links drawn anew in every snapshot; 5% of the nodes change block, once each."""
    rng = np.random.default_rng(seed)
    block = np.tile(rng.permutation(count) % blocks, (snapshots, 1))
    switchers = rng.choice(count, count // 20, replace=False)
    for node in switchers:
        target = (block[0, node] + rng.integers(1, blocks)) % blocks
        block[rng.integers(1, snapshots) :, node] = target
    chances = np.where(block[:, :, None] == block[:, None, :], within, between)
    links = np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))
    return dv.read(pd.DataFrame(links, columns=["time", "source", "target"]), every=1), switchers


def switcher_auc(paths, switchers):
    steps = np.linalg.norm(np.diff(paths.to_array(), axis=0), axis=2)
    return roc_auc_score(paths.nodes.isin(switchers), np.nanmax(steps, axis=0))


def show(rows, keys):
    """Print the mean over seeds as a Markdown table, and return it."""
    table = pd.DataFrame(rows).groupby(keys, sort=False).mean()
    flat = table.reset_index()
    print("\n| " + " | ".join(flat.columns) + " |\n|" + "---|" * flat.shape[1])
    for row in flat.itertuples(index=False):
        print("| " + " | ".join(x if isinstance(x, str) else f"{x:.3f}" for x in row) + " |")
    return table


def compare_layouts(graphs, seeds):
    small = dv.Embeddings.from_array(np.random.default_rng(0).normal(size=(3, 60, 8)).astype("f4"))
    for layout in LAYOUTS.values():
        layout(small, 0)  # Imports and compilation are not timed.
    rows = []
    for name, (graph, labels) in graphs.items():
        for seed in seeds:
            embeddings = dv.embed(graph, seed=seed, progress=False)
            for title, layout in LAYOUTS.items():
                scores = measure(layout, embeddings, labels, seed)
                rows.append({"data": name, "layout": title, **scores})
    table = show(rows, ["data", "layout"])
    print("\n| data | times faster than AlignedUMAP | targets missed |\n|---|---|---|")
    for name in graphs:
        ours, peer = table.loc[name, "refined"], table.loc[name, "AlignedUMAP"]
        speed = peer["CPU seconds"] / ours["CPU seconds"]
        targets = {
            "recall": ours["recall"] >= 0.75,
            "purity": ours["purity"] >= PURITY[name],
            "step": ours["step"] <= peer["step"],
            "speed": speed >= 10,
        }
        missed = ", ".join(target for target, met in targets.items() if not met)
        print(f"| {name} | {speed:.0f} | {missed or 'none'} |")


def compare_switchers(models, seeds):
    rows = []
    for model in models:
        for seed in seeds:
            graph, switchers = block_model(*model, seed)
            embeddings = dv.embed(graph, seed=seed, progress=False)
            scores = {
                f"AUC, {title}": switcher_auc(LAYOUTS[title](embeddings, seed), switchers)
                for title in ("refined", "Algorithm 1")
            }
            rows.append({"nodes, blocks, p within, p between": str(model)[1:-1], **scores})
    show(rows, "nodes, blocks, p within, p between")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one seed, on the workplace alone")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of real data sets")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder; point --data at the data sets")
    seeds = range(1 if options.quick else 3)
    graphs = {
        name: load(name, options.data) for name in (["workplace"] if options.quick else PURITY)
    }
    compare_layouts(graphs, seeds)
    compare_switchers(BLOCK_MODELS[: 1 if options.quick else None], seeds)


if __name__ == "__main__":
    main()

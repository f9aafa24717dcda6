"""What the still picture and a frozen widget cost, as graphs grow.

python benchmarks/sharing.py [--quick]
"""

import argparse
import io
import time
import warnings

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import dygetviz_widget as dv

SNAPSHOTS, DIM, GROUPS = 20, 32, 8


def explorer_of(count):
    """Drifting clusters, in a fixed frame so that no time goes into the layout."""
    rng = np.random.default_rng(0)
    groups = rng.integers(GROUPS, size=count)
    homes = (2 * rng.normal(size=(GROUPS, DIM))[groups] + rng.normal(size=(count, DIM))).astype("f")
    vectors = homes + 0.2 * rng.standard_normal((SNAPSHOTS, count, DIM), np.float32)
    embeddings = dv.Embeddings.from_array(vectors)
    paths = dv.project(embeddings, "pca", anchors=range(100), align="paper", progress=False)
    return paths, dv.explore(paths, color=pd.Series(groups), highlight=[0, 1, 2], progress=False)


def timed(task):
    start = time.process_time()
    return task(), time.process_time() - start


def plain_scatter(paths):
    points, figure = paths._snapshot(0).values, Figure((7.2, 4.6))
    figure.add_subplot().scatter(*points.T, c=np.arange(len(points)) % GROUPS, s=4)
    figure.savefig(io.BytesIO())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    counts = [300] if parser.parse_args().quick else [300, 5000, 100_000]
    warnings.simplefilter("ignore", dv.InputWarning)
    print("| Nodes | Still | Over a plain scatter | PNG | `freeze()` | Output | Nodes stored |")
    print("|--:" * 7 + "|")
    for count in counts:
        paths, explorer = explorer_of(count)
        explorer._repr_mimebundle_()  # Loads matplotlib and its fonts.
        (data, _), still = timed(explorer._repr_mimebundle_)
        _, scatter = timed(lambda paths=paths: plain_scatter(paths))
        frozen, freezing = timed(lambda explorer=explorer: explorer.freeze(progress=False))
        print(
            f"| {count:,} | {still:.2f} s | {still / scatter:.2f} "
            f"| {len(data['image/png']) / 1e3:.0f} KB | {freezing:.1f} s "
            f"| {len(frozen.html) / 1e6:.1f} MB | {len(explorer._stage.scores.stored.nodes):,} |",
            flush=True,
        )
        explorer.close()


if __name__ == "__main__":
    main()

"""Write the permanent fixture of the present format.

    PYTHONPATH=src:tests python -m archive.make_fixture

Run it once for each format. Once a format is released, its fixture stands for users' files: if
the test of it fails, change the loader and not the fixture.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from archive.kept import Box, scalars, tables

import dygetviz_widget as dv
from dygetviz_widget.archive import Result
from dygetviz_widget.archive.migrations import FORMAT

# For each kind, the public table by which a loaded result is known to be the one that was saved.
VIEWS = {
    "graph": lambda graph: graph.edges().join(graph.node_data, on="source"),
    "embeddings": lambda found: found.to_frame().join(found.node_data, on="node"),
    "trajectories": lambda paths: paths.to_frame(),
    "chronoblox": lambda blocks: blocks.groups.drop(columns="members"),
    "motifs": lambda motifs: motifs.profile,
    "dg2pix": lambda pixels: pixels.vectors(level=1).iloc[:, :4],
    "spacetime": lambda cube: cube.to_frame(),
}


def view(result):
    return VIEWS[result._kind](result).to_csv(float_format="%.5g").splitlines()


def results():
    """One small result of each kind."""
    rng = np.random.default_rng(0)
    names = np.array(["007", "NA", "é", "d", "e", "f", "g", "h"])
    times = pd.date_range("2024-03-30", periods=3, tz="Europe/Paris")
    embeddings = dv.Embeddings.from_array(rng.normal(size=(3, 8, 3)), nodes=names, times=times)
    imported = dv.read_embeddings(embeddings.to_frame(), node_data={"007": "spy"})
    sources, targets, hours = rng.integers([8, 8, 71], size=(60, 3)).T
    events = pd.DataFrame({"source": names[sources], "target": names[targets]})
    events["time"] = times[0] + pd.to_timedelta(hours, unit="h")
    teams = pd.DataFrame({"node": names, "team": list("aaaabbbb")})
    moods = pd.DataFrame({"node": "007", "time": times, "mood": [1.5, 2.5, 0.5]})
    graph = dv.read(events, every="1D", nodes=[teams, moods])
    paths = dv.project(dv.embed(graph, "spectral", dim=3, progress=False), "pca", progress=False)
    methods = (dv.chronoblox, dv.motifs, dv.dg2pix, dv.spacetime)
    return [graph, embeddings, imported, paths, *(run(graph, progress=False) for run in methods)]


def main():
    stem = Path(__file__).with_name(f"format-{FORMAT}")
    made = results()
    Box({"scalars": scalars(), "tables": tables(), "results": made}).save(f"{stem}.dygetviz")
    Path(f"{stem}.json").write_text(json.dumps([view(r) for r in made], indent=1) + "\n")
    covered = {Box._kind, *(result._kind for result in made)}
    print("Kinds not in the fixture:", sorted(Result._kinds.keys() - covered) or "none")


if __name__ == "__main__":
    main()

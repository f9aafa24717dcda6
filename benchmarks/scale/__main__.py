"""Paper-sized data, each figure beside its peer in the same run.

python benchmarks/scale [--quick] [PART ...]
"""

import argparse
import os
import platform

import drawing
import live
import nested
import pipeline
import searches
import startup
from measuring import isolated

PARTS = {
    "alignment": searches.alignment,
    "brush": searches.brush,
    "live": live.live,
    "pipeline": pipeline.dense,
    "findings": pipeline.findings,
    "nested": nested.fine_structure,
    "million": nested.million,
    "cluster": nested.cluster,
    "neural": pipeline.neural,
    "short-lived": pipeline.short_lived,
    "growth": pipeline.growth,
    "drawing": drawing.drawing,
    "startup": startup.startup,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--quick", action="store_true", help="a tenth of the nodes")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Part | Measure | Ours | Peer | Ratio |\n|---|---|---|---|---|")
    for name in arguments.parts or PARTS:
        rows, peak = isolated(PARTS[name], 0.1 if arguments.quick else 1)
        for row in rows:
            print(f"| {name} | {' | '.join((*row, '', '')[:4])} |")
        print(f"| {name} | peak memory of the process | {peak / 1e9:.2f} GB | | |", flush=True)


if __name__ == "__main__":
    main()

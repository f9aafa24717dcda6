"""How well `dv.changes` tells known changes from chance, beside other change-point methods.

python benchmarks/changes [SECTION ...] [--seeds N ...] [--quick] [--no-rivals] [--data FOLDER]

Seeds under 200 are for choosing constants, so the default seeds start at 200. Real networks that
the data folder lacks are skipped.
"""

import argparse
import warnings
from pathlib import Path

import on_bursty
import on_real
import on_worlds
from rivals import RIVALS
from worlds import WORLDS

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SECTIONS = {
    "worlds": on_worlds.worlds,
    "calibration": on_worlds.calibration,
    "ranking": on_bursty.ranking,
    "real": on_real.known,
    "seeds": on_real.seeds,
    "vectors": on_worlds.word_vectors,
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:13}{section.__doc__}" for name, section in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="see below; all by default")
    add("--seeds", nargs="+", type=int, metavar="N", help="for the generated networks")
    add(
        "--worlds",
        nargs="+",
        choices=WORLDS,
        default=list(WORLDS),
        metavar="NAME",
        help="only these",
    )
    add("--quick", action="store_true", help="the first seed only")
    add("--no-rivals", dest="rivals", action="store_false", help="leave out the other methods")
    add("--data", type=Path, default=DATA, metavar="FOLDER", help="where the real networks are")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    if options.quick:
        options.seeds = (options.seeds or [200])[:1]
    if options.rivals and "ruptures" not in RIVALS:
        print("Skipped the rival ruptures: it is not installed.")
    warnings.simplefilter("ignore", UserWarning)
    for name in options.sections or SECTIONS:
        SECTIONS[name](options)


if __name__ == "__main__":
    main()

"""Put one-line faults into the mathematics, and count how many the tests catch.

python scripts/mutate.py [--count 60] [--seed 0] [FOLDER ...]

Each mutant is made in a copy of the source. One that leaves the results of `mutation_probe.py` as
they were is left out, since it may be equivalent. The rest face the tests of their own folder.
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ["graph", "metrics", "changes", "projection", "embedding", "structure"]
SWAPS = {
    **{ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt},
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult},
    **{ast.Pow: ast.Mult, ast.BitAnd: ast.BitOr},
}


class Mutant(NamedTuple):
    path: Path
    """Within the package."""
    line: int
    fault: str
    source: str


def mutants(package: Path, folder: str, rng: random.Random) -> Iterator[Mutant]:
    """Every swap of one operator in the folder, in random order."""
    trees = {path: ast.parse(path.read_text()) for path in sorted((package / folder).rglob("*.py"))}
    places = [(path, node) for path, tree in trees.items() for node in ast.walk(tree)]
    rng.shuffle(places)
    for path, node in places:
        field = "ops" if isinstance(node, ast.Compare) else "op"
        old = getattr(node, field, None)
        first = old[0] if isinstance(old, list) else old
        if type(first) in SWAPS:
            new = SWAPS[type(first)]()
            setattr(node, field, [new, *old[1:]] if isinstance(old, list) else new)
            fault, source = ast.unparse(node), ast.unparse(trees[path])
            setattr(node, field, old)
            yield Mutant(path.relative_to(package), node.lineno, fault, source)


def run(source: Path, seconds: int, *arguments: object) -> str | None:
    """The output of a Python process on that source; None if it fails or hangs."""
    environment = os.environ | {"PYTHONPATH": str(source), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, *map(str, arguments)]
    try:
        done = subprocess.run(
            command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return None
    return None if done.returncode else done.stdout


def tests_of(mutant: Mutant) -> Path:
    """The deepest folder of tests that mirrors the file's."""
    folders = (ROOT / "tests" / folder for folder in mutant.path.parents)
    return next(folder for folder in folders if folder.is_dir())


def trial(source: Path, folder: str, count: int, rng: random.Random) -> tuple[int, int]:
    """How many mutants are caught, of how many that alter a result."""
    package, probe = source / "dygetviz_widget", ROOT / "scripts" / "mutation_probe.py"
    results: dict[Path, str | None] = {}
    caught = altering = 0
    for mutant in mutants(package, folder, rng):
        part, path = mutant.path.parent, package / mutant.path
        if part not in results:
            results[part] = run(source, 600, probe, part)
            if results[part] is None:
                sys.exit(f"The probe of {part} fails on the unchanged source.")
        original = path.read_text()
        path.write_text(mutant.source)
        if run(source, 120, probe, part) != results[part]:
            survived = run(source, 900, "-m", "pytest", "-xq", tests_of(mutant)) is not None
            caught, altering = caught + (not survived), altering + 1
            if survived:
                print(f"survived: {mutant.path}:{mutant.line}: {mutant.fault[:100]}", flush=True)
        path.write_text(original)
        if altering == count:
            break
    return caught, altering


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", metavar="FOLDER", default=FOLDERS)
    parser.add_argument("--count", type=int, default=60, help="mutants that alter a result, in all")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with TemporaryDirectory() as copy:
        source = Path(shutil.copytree(ROOT / "src", Path(copy) / "src"))
        for folder in options.folders:
            count = max(options.count // len(options.folders), 1)
            caught, altering = trial(source, folder, count, random.Random(options.seed))
            print(f"{folder}: caught {caught} of {altering}", flush=True)


if __name__ == "__main__":
    main()

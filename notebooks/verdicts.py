"""The rule by which every case study turns its numbers into a verdict."""

import pandas as pd

HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"


def judge(claims: dict[str, str], runs: pd.DataFrame) -> None:
    """Print a verdict for each claim, and one for them all.

    A claim holds if its test passes in every run, and holds in part if it passes in at least half.
    The study holds if all its claims do, and does not hold if none does even in part.

    Parameters
    ----------
    claims
        Each claim's test, which starts with a column of `runs`: "share >= 0.8".
    runs
        A row for each run, indexed by model and seed. A missing number fails its test.
    """
    verdicts = []
    for claim, test in claims.items():
        passed = runs.eval(test)
        verdicts.append(HOLDS if passed.all() else IN_PART if passed.mean() >= 0.5 else FAILS)
        print(f"{claim}: {verdicts[-1]}")
        print(f"    {test} in {passed.sum()} of {len(passed)} runs")
        for model, values in runs[test.split()[0]].groupby(level=0, sort=False):
            print(f"    {model}: {values.min():.2f} to {values.max():.2f}")
    overall = verdicts[0] if len(set(verdicts)) == 1 else IN_PART
    print(f"\nVerdict: the finding {overall}.")

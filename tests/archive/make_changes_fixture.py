"""Write the permanent fixture of `Changes` as release 7ac5281 saved them.

    PYTHONPATH=src:tests python -m archive.make_changes_fixture

It was run once, at that commit. If the test of it fails, change the loader and not the fixture.
"""

import json
from pathlib import Path

import numpy as np
from sparse_networks import homes, mail

import dygetviz_widget as dv

STEM = Path(__file__).with_name("changes-7ac5281")
COLUMNS = ["kind", "node", "time", "until", "other", "size", "q", "summary"]


def view(found):
    """All that a user could read from the result."""
    table = found.to_frame()
    first = table.dropna(subset="node").iloc[0]
    parts = table[COLUMNS], found.scores, found.partners(first["node"], first["time"])
    return [part.to_csv(float_format="%.5g").splitlines() for part in parts]


def main():
    groups, activity = homes(16, 140), np.ones((16, 140))
    groups[8:, 2], groups[4:9, 3], activity[10:, 4], activity[6:, 5] = 3, 2, 0, 6
    groups[11:][groups[11:] == 1] = 0
    events = mail(groups, rate=3, activity=activity)
    ends = events[["source", "target"]]
    events = events.assign(**(ends + 1000 * ends.eq(6).mul(events["time"] >= 7, axis=0)))
    found = dv.changes(dv.read(events, every=1))
    found.save(f"{STEM}.dygetviz")
    Path(f"{STEM}.json").write_text(json.dumps(view(found), indent=1) + "\n")
    print(found.to_frame()[["kind", "summary"]].to_string())


if __name__ == "__main__":
    main()

"""Networks in which groups differ only in the direction of their ties, or only in their sign."""

import numpy as np
import pandas as pd


def two_camps(trait, seed, nodes=300, snapshots=8, ties=10, switchers=0, fixed_partners=False):
    """Partners are random. Across the camps, even nodes send to odd ones, or ties are negative.

    A tenth of the ties break that rule. The first `switchers` nodes change camp halfway.
    """
    rng = np.random.default_rng(seed)
    source, time = (
        np.tile(np.arange(nodes).repeat(ties), snapshots),
        np.arange(snapshots).repeat(nodes * ties),
    )
    offsets = rng.integers(1, nodes, nodes * ties if fixed_partners else len(source))
    target = (source + np.resize(offsets, len(source))) % nodes
    ours, theirs = (
        (end + (end < switchers) * (time >= snapshots // 2)) % 2 for end in (source, target)
    )
    noise = rng.random(len(source)) < 0.1
    if trait == "sign":
        weight = np.where((ours != theirs) != noise, -1, 1)
        return pd.DataFrame({"source": source, "target": target, "time": time, "weight": weight})
    turned = np.where(ours != theirs, (ours == 1) != noise, rng.random(len(source)) < 0.5)
    source, target = np.where(turned, [target, source], [source, target])
    return pd.DataFrame({"source": source, "target": target, "time": time})

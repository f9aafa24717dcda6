"""RSiena's codes in a matrix a wave: 9 is missing, 10 a structural zero and 11 a structural one."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ...base import InputError, counted
from ..formats.matrices import is_mirrored
from ..options import Reading
from ..tables import Network

_MISSING, _NEVER, _ALWAYS = 9, 10, 11
# With this many entries of 1 and none from 2 to 8, the values from 9 to 11 are codes and not
# counts.
_MANY_TIES = 20


def without_codes(network: Network, reading: Reading) -> Network:
    frame = network.edges.frame
    weights = frame["weight"]
    is_code = weights.isin([_MISSING, _NEVER, _ALWAYS])
    if reading.shape != "siena" and not (
        reading.shape is None and is_code.any() and _are_codes(network, is_code)
    ):
        return network
    absent = weights.isin([_MISSING, _NEVER]) | weights.isna()
    if is_code.any():
        tell = reading.note if reading.shape else reading.warn
        tell(
            f"9 (missing) and 10 (structural zero) are read as RSiena's codes for no tie, in "
            f"{counted(int(absent.sum()), 'cell')}, and 11 (structural one) as a tie"
            + "; shape='matrix' keeps them as weights"
            * (reading.shape is None)
        )
    network.edges.frame = frame = frame.assign(weight=weights.replace(_ALWAYS, 1))[~absent]
    mirrored = is_mirrored(frame.assign(wave=_waves(network)))
    return replace(network, mirrored=mirrored, directed=not mirrored)


def _waves(network: Network) -> Any:
    return 0 if network.snapshot is None else network.snapshot[network.edges.frame.index]


def _are_codes(network: Network, is_code: pd.Series) -> bool:
    frame = network.edges.frame
    values = frame["weight"][~is_code].dropna()
    if values.empty or not values.isin(range(1, 7)).all():
        return False
    # Someone who is absent, or did not answer, has one code for all the others.
    coded = frame.assign(wave=_waves(network))[is_code & (frame["weight"] != _ALWAYS)]
    others = len(pd.unique(pd.concat([frame["source"], frame["target"]]))) - 1
    longest = coded.groupby(["wave", "source", "weight"]).size().max()
    has_coded_row = others > 2 and longest >= others
    is_binary = bool((values == 1).all())
    if is_binary and (has_coded_row or (network.edges.is_text and len(values) >= _MANY_TIES)):
        return True
    if has_coded_row or (is_binary and network.edges.is_text):
        raise InputError(
            f"In {network.edges.name}, the values 9, 10 and 11 stand apart from the others, as "
            "RSiena's codes for missing and structural values do. Give shape='siena' if they are "
            "codes, or shape='matrix' if they are weights."
        )
    return False

"""The type that text columns have, and the wording of counts and reprs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd


def text_dtype(storage: str = "pyarrow") -> pd.StringDtype:
    """Text with NaN for what is missing: the `str` of pandas 3."""
    try:
        return pd.StringDtype(storage, na_value=np.nan)
    except TypeError:
        # pandas 2.2 has it under another name, and only on Arrow.
        return pd.StringDtype("pyarrow_numpy")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`counted(1200, "node")` is "1,200 nodes"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def describe(result: object, facts: Iterable[str], notes: Iterable[str] = ()) -> str:
    """The repr of a result: its facts on one line, then a line for each note."""
    return "\n  ".join([f"{type(result).__name__}({', '.join(facts)})", *notes])

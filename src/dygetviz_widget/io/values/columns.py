"""The columns of a table that the user's arguments name."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...base import InputError, check_choice, preview
from ..tables import Table
from . import names


def rename_columns(table: Table, given: Sequence[Any], option: str) -> None:
    """Apply `columns=`; columns beyond its length keep their names."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    have = list(table.frame.columns)
    if not pd.api.types.is_list_like(given) or isinstance(given, (dict, set)):
        raise InputError(f"{option} must be a list of names, in the order of the columns.")
    if len(given) > len(have):
        raise InputError(
            f"{option} has {len(given)} names, but {table.name} has {len(have)} columns: its first "
            f"row is {preview(table.frame.iloc[0], 8)}. Check the names, or give sep=."
        )
    if len(set(named := [name for name in given if name])) < len(named):
        raise InputError(f"{option} has a name twice: {preview(given, 12)}.")
    table.frame.columns = names.distinct_names([*given, *have[len(given) :]])
    table.has_header = True


def find_column(table: Table, option: str, value: Any) -> str:
    """The column that an argument names, in any letter case or by position."""
    columns = list(table.frame.columns)
    if isinstance(value, int) and not isinstance(value, bool) and str(value) not in columns:
        if -len(columns) <= value < len(columns):
            return columns[value]
        raise InputError(f"{option}={value} is no position among {len(columns)} columns.")
    wanted = str(value).strip()
    alike = [name for name in columns if name.casefold() == wanted.casefold()]
    if wanted not in columns and len(alike) == 1:
        return alike[0]
    if wanted not in columns and not table.has_header:
        raise InputError(
            f"{option}={value!r} is not a column, as {table.name} has no header. Give a position, "
            "or name the columns, such as columns=['source', 'target', 'time']."
        )
    check_choice(option, wanted, columns)
    return wanted

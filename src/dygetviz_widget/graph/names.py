"""What to call nodes in sentences and on screen."""

import re
from collections import Counter

import pandas as pd

_NAMING = ("name", "fullname", "displayname", "label", "title")


def with_latest(node_data: pd.DataFrame, node_history: pd.DataFrame | None) -> pd.DataFrame:
    """The fixed attributes, and the last value of each changing one that is not a number.

    A folder with a node table for each snapshot gives names as a changing attribute.
    """
    if node_history is None:
        return node_data
    texts = node_history.drop(columns=["node", "time"]).select_dtypes(exclude="number")
    latest = texts.groupby(node_history["node"], sort=False, observed=True).last()
    latest = latest.drop(columns=node_data.columns, errors="ignore").reindex(node_data.index)
    return pd.concat([node_data, latest], axis=1)


def naming_attribute(node_data: pd.DataFrame) -> str | None:
    """The attribute that names the nodes: called a name or label, textual, and mostly distinct."""
    columns = {re.sub(r"[\W_]", "", str(column).lower()): column for column in node_data.columns}
    for column in (columns[word] for word in _NAMING if word in columns):
        values = node_data[column].dropna()
        if pd.api.types.infer_dtype(values.astype(object)) == "string" and (
            values.nunique() > 0.7 * len(values) > 0
        ):
            return str(column)
    return None


def given_names(node_data: pd.DataFrame, nodes: pd.Index) -> list[str]:
    """Each node's name if an attribute gives one, or else its id."""
    attribute = naming_attribute(node_data)
    if attribute is None:
        return [str(node) for node in nodes.tolist()]
    names = node_data.rename(columns=str)[attribute].reindex(nodes).tolist()
    pairs = zip(nodes.tolist(), names, strict=True)
    return [name if isinstance(name, str) and name.strip() else str(node) for node, name in pairs]


def told_apart(names: list[str], nodes: pd.Index) -> list[str]:
    """The names, with the id added to those that several nodes share."""
    counts = Counter(names)
    pairs = zip(nodes.tolist(), names, strict=True)
    return [f"{name} ({node})" if counts[name] > 1 else name for node, name in pairs]


def default_names(node_data: pd.DataFrame, nodes: pd.Index) -> list[str]:
    return told_apart(given_names(node_data, nodes), nodes)

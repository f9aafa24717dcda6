"""What to call nodes in sentences and on screen."""

import re
from collections import Counter

import pandas as pd

_NAMING = ("name", "fullname", "displayname", "label", "title")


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


def default_names(node_data: pd.DataFrame, nodes: pd.Index) -> list[str]:
    """The given names, with the id added to tell namesakes apart."""
    names = given_names(node_data, nodes)
    counts = Counter(names)
    pairs = zip(nodes.tolist(), names, strict=True)
    return [f"{name} ({node})" if counts[name] > 1 else name for node, name in pairs]

"""Run `dv.changes`, score what it finds, and print tables. What a release lacks is left blank."""

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score

import dygetviz_widget as dv

QUIET = {"progress": False}
COMPANY = ["moved", "handed over", "turning point"]
ACTIVITY = ["surged", "faded"]


def read(events, directed=False):
    return dv.read(events, every=1, directed=directed, **QUIET)


def table_of(found):
    """The findings, with `members`, `earliest` and `latest` in any release."""
    table = found.to_frame()
    if "members" not in table:
        members = [found.graph.nodes[list(f.members)].tolist() for f in found._findings]
        table = table.assign(members=members, earliest=np.nan, latest=np.nan)
    return table


def findings(graph, **options):
    return table_of(dv.changes(graph, **QUIET, **options))


def of_kind(table, *kinds):
    return table[table["kind"].isin(kinds)]


def p_values(found):
    """The tested nodes' p-values for a move."""
    values = np.asarray(getattr(getattr(found, "_model", None), "p_values", []), float)
    return values[~np.isnan(values)]


def average_precision(scores, changed, nodes):
    """Nodes without a score come last. Chance is the share of the nodes that changed."""
    ranks = scores.reindex(nodes).rank(na_option="top")
    return average_precision_score(nodes.isin(list(changed)), ranks)


def reach(paths):
    """For each node, the largest distance on screen between two of its positions."""
    xy, longest = paths.to_array(), np.zeros(len(paths.nodes))
    for positions in xy:
        longest = np.fmax(longest, np.fmax.reduce(np.linalg.norm(xy - positions, axis=2)))
    return pd.Series(longest, paths.nodes)


def mean(values):
    return float(np.mean(values)) if len(values) else np.nan


def pooled(records):
    """The mean of each key, over all the records' values. A list counts once for each item."""
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: mean(np.hstack([record.get(key, []) for record in records])) for key in keys}


def show(title, rows, digits=2):
    """Print dictionaries as a Markdown table."""
    if not rows:
        return
    columns = list(dict.fromkeys(key for row in rows for key in row))
    lines = [columns, *([_cell(row.get(key), digits) for key in columns] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"\n## {title}\n")
    for line in lines:
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)


def _cell(value, digits):
    if pd.isna(value):
        return ""
    return f"{value:.{digits}f}" if isinstance(value, float) else str(value)

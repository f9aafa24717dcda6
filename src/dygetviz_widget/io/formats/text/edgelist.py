"""The edge list that networkx writes by default: `a b {'weight': 2}`."""

import ast
import re
from typing import Any

from ...options import Reading
from ...tables import Table
from ..graphs import attribute_table

_EDGE = re.compile(r"\s*([^\s,;{]+)[\s,;]+([^\s,;{]+)[\s,;]+(\{(?:['\d].*)?\})\s*$")


def is_edgelist(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip() and not line.startswith("#")), "")
    return bool(_EDGE.match(first))


def read_edgelist(text: str, name: str, reading: Reading) -> Table:
    ends: dict[str, list[str]] = {"source": [], "target": []}
    attributes, numbers, bad = [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        found = _EDGE.match(line)
        values = _literal(found[3]) if found else None
        if found and isinstance(values, dict):
            ends["source"].append(found[1])
            ends["target"].append(found[2])
            attributes.append(values)
            numbers.append(number)
        else:
            bad.append(number)
    if bad:
        problem = "the row is not two nodes and a dict of plain values"
        reading.reject(len(bad), len(bad) + len(numbers), f"line {bad[0]} of {name}", problem)
    table = attribute_table(ends, attributes, name, "edge", is_text=True)
    table.locate = lambda row: f"line {numbers[row]} of {name}"
    return table


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text))
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None

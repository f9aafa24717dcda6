"""Graphviz's DOT language."""

import re
from itertools import pairwise, product
from typing import Any

from ...base import InputError
from ..options import Reading
from ..sources.encodings import to_text
from ..sources.files import File
from ..sources.limits import check_expansion, check_limit
from ..tables import BOTH_WAYS, Network, Parts
from .graphs import as_snapshots, graph_network, with_default_weight

_TOKEN = re.compile(
    r"""(?:\s|//[^\n]*|/\*.*?\*/|(?<![^\n])\#[^\n]*)*+
    (?:(?P<mark>--|->|[{}\[\]=;,:+])
      |"(?P<quoted>(?:[^"\\]|\\.)*+)"
      |<(?P<html>(?:[^<>]|<[^<>]*+>)*+)>
      |(?P<bare>-?[\w.\x80-\U0010ffff]+(?:(?<=\d[eE])[-+]\d+)?)
      |(?P<end>\Z)|(?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ID, _END = "a name", "the end of the file"
Attributes = dict[str, Any]


def read_dot(file: File, reading: Reading) -> Network | Parts:
    """Several graphs in one file are a snapshot each."""
    tokens = _Tokens(to_text(file, reading.encoding, reading.warn), file.name)
    graphs = []
    while tokens.kind != _END:
        graphs.append(_Graph(tokens))
    return as_snapshots([graph.network() for graph in graphs], [graph.title for graph in graphs])


class _Tokens:
    """The next token's `kind` is a mark, a keyword, `_ID` or `_END`."""

    def __init__(self, text: str, name: str) -> None:
        self.name, self._text, self._matches = name, text, _TOKEN.finditer(text)
        self.kind = self._value = ""
        self._advance()

    def accept(self, *kinds: str) -> str | None:
        """The next token's text, which is then used up, if it is of one of these kinds."""
        if self.kind not in kinds:
            return None
        value = self._value
        self._advance()
        return value

    def expect(self, *kinds: str) -> str:
        if (value := self.accept(*kinds)) is None:
            line = self._text.count("\n", 0, self._position) + 1
            raise InputError(
                f"At line {line:,} of {self.name}, DOT needs {' or '.join(kinds)} and has "
                f"{self._value[:40] or _END!r}. Mend that line."
            )
        return value

    def identifier(self) -> str:
        text = self.expect(_ID)
        while self.accept("+"):
            text += self.expect(_ID)
        return text

    def _advance(self) -> None:
        match = next(self._matches)
        group = str(match.lastgroup)
        self._position, value = match.end(), match[group]
        if group == "quoted":
            value = value.replace("\\\n", "").replace('\\"', '"')
        if group in ("mark", "other") or (group == "bare" and value.lower() in _KEYWORDS):
            self.kind = value = value.lower()
        else:
            self.kind = _END if group == "end" else _ID
        self._value = value


class _Graph:
    def __init__(self, tokens: _Tokens) -> None:
        self._tokens = tokens
        self._nodes: dict[str, Attributes] = {}
        self._edges: list[tuple[str, str, Attributes]] = []
        self._is_strict = bool(tokens.accept("strict"))
        self._is_directed = tokens.expect("graph", "digraph") == "digraph"
        self.title = tokens.accept(_ID) or ""
        self._block({"node": {}, "edge": {}}, depth=1)
        tokens.accept(";")

    def network(self) -> Network:
        edges = self._edges
        if self._is_strict:
            # A strict graph has one edge for each pair, which later statements add to.
            merged: dict[Any, tuple[str, str, Attributes]] = {}
            for a, b, values in edges:
                pair = (a, b) if self._is_directed else frozenset((a, b))
                merged.setdefault(pair, (a, b, {}))[2].update(values)
            edges = list(merged.values())
        with_default_weight([values for *_, values in edges])
        for *_, values in edges:
            if self._is_directed and values.get("dir") in ("both", "none"):
                values[BOTH_WAYS] = True
        for values in self._nodes.values():
            if values.get("label") == r"\N":  # the node's own name
                del values["label"]
        name = self._tokens.name
        return graph_network(self._nodes.items(), edges, self._is_directed, name, is_text=True)

    def _block(self, outer: dict[str, Attributes], depth: int) -> list[str]:
        """Reads the statements between braces, and returns the nodes that they name."""
        tokens, defaults = self._tokens, {kind: dict(values) for kind, values in outer.items()}
        check_limit("nesting", depth, f"{tokens.name} nests subgraphs {depth:,} deep or more")
        tokens.expect("{")
        members: list[str] = []
        while not tokens.accept("}"):
            if kind := tokens.accept("graph", "node", "edge"):
                defaults.get(kind, {}).update(self._attributes())
            elif not tokens.accept(";"):
                members += self._statement(defaults, depth)
        return list(dict.fromkeys(members))

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        groups = [self._operand(defaults, depth)]
        while self._tokens.accept("->" if self._is_directed else "--"):
            groups.append(self._operand(defaults, depth))
        values = self._attributes()
        for node in groups[0] if len(groups) == 1 else []:
            self._nodes[node].update(values)
        for tails, heads in pairwise(groups):
            check_expansion(len(self._edges) + len(tails) * len(heads), self._tokens.name)
            self._edges += [(a, b, defaults["edge"] | values) for a, b in product(tails, heads)]
        return [node for group in groups for node in group]

    def _operand(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """The nodes of a subgraph or of a list; none for a setting such as rankdir=LR."""
        tokens = self._tokens
        if tokens.accept("subgraph"):
            tokens.accept(_ID)
        if tokens.kind == "{":
            return self._block(defaults, depth + 1)
        nodes = []
        while True:
            node = tokens.identifier()
            if tokens.accept("="):
                tokens.identifier()
                return []
            while tokens.accept(":"):  # a port, which says where on the node to draw the edge
                tokens.identifier()
            nodes.append(node)
            self._nodes.setdefault(node, dict(defaults["node"]))
            if not tokens.accept(","):
                return nodes

    def _attributes(self) -> Attributes:
        tokens, values = self._tokens, {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                key = tokens.identifier()
                values[key] = tokens.identifier() if tokens.accept("=") else "true"
                tokens.accept(",", ";")
        return values

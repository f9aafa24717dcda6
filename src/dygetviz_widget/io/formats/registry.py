"""The file formats: how each is recognised, and its reader.

A format is recognised by the file's content, which is more reliable than its name.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...base import InputError
from ..options import Reading
from ..sources.files import File
from ..tables import Network, Parts, Table
from .arrays import read_array_file, read_sparse_file
from .arrow import read_feather, read_parquet
from .dot import read_dot
from .gexf import read_gexf
from .gml import read_gml
from .graphml import read_graphml
from .json_files import read_json, read_json_nodes
from .markup import parse_xml
from .matrix_market import read_matrix_market
from .pajek import read_pajek
from .tagged import read_tagged
from .text.delimited import read_delimited
from .ucinet import read_ucinet
from .workbook import read_node_sheet, read_workbook


class Format(NamedTuple):
    start: bytes
    """A pattern for the first bytes."""
    network: Callable[[File, Reading], Network | Parts] | None = None
    table: Callable[[File, Reading], Table] | None = None
    """For formats that may hold any table, such as one of nodes or of vectors."""
    is_binary: bool = False


def _read_xml(file: File, reading: Reading) -> Network | Parts:
    root = parse_xml(file, reading)
    if root.tag not in _XML_ROOTS:
        raise InputError(f"{file.name} is XML with the root <{root.tag}>, not GEXF or GraphML.")
    return _XML_ROOTS[root.tag](root, file.name, reading)


_XML_ROOTS: dict[str, Callable[[Element, str, Reading], Network | Parts]] = {
    "gexf": read_gexf,
    "graphml": read_graphml,
}
TEXT_FORMAT = Format(b"", table=read_delimited)
WORKBOOK = Format(rb"PK\x03\x04|\xd0\xcf\x11\xe0", read_workbook, read_node_sheet, is_binary=True)
JSON = Format(rb'\{\s*["}]|\[\s*[\[{\]]', read_json, read_json_nodes)
_COMMENTS = rb"(?:\s|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
FORMATS = (
    Format(rb"PAR1.{0,95}\0", table=read_parquet, is_binary=True),
    Format(rb"ARROW1\0", table=read_feather, is_binary=True),
    Format(rb"\x93NUMPY", read_array_file, is_binary=True),
    Format(rb"PK\x03\x04.{26}\w+\.npy", read_sparse_file, is_binary=True),
    WORKBOOK,
    Format(rb"(?i)<(\?xml|!|(\w+:)?(gexf|graphml|html)\b)", _read_xml),
    JSON,
    Format(rb"(?i)%%?MatrixMarket", read_matrix_market),
    Format(rb"(?i)(?:[^\n]*+\n){0,500}?[ \t]*\*(?:vertices[ \t]+\d|network\b)", read_pajek),
    Format(rb"(?i)dl[\s,]+(?:n[rcm]?[\s=]+\d|format\b|title\b|(?:row +)?labels\b)", read_ucinet),
    Format(rb'(?:\s|#[^\n]*+|\w++[ \t]+(?:"[^"]*+"|[\d.]++)\s)*+graph\s*\[', read_gml),
    Format(
        rb"(?i)"
        + _COMMENTS
        + rb'(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|[^\s,;{]*)'
        + _COMMENTS
        + rb"\{",
        read_dot,
    ),
    Format(
        rb"FN [^\n]*\n+VR \d|PT [A-Z]\n+[A-Z]{2} |(?:[^\n]*+\n){0,12}?TY  - ", table=read_tagged
    ),
)
# Text formats that could be mistaken for a delimited table.
_NOT_READ = {
    "BibTeX": rb"(?:[^\n]*+\n){0,12}?@[A-Za-z]+\{[^\n]*,\s*\n\s*\w+\s*=",
    "GDF": rb"(?i)nodedef>",
    "VNA": rb"(?i)\*(node|tie) data",
    "Tulip": rb'\(tlp "',
    "LEDA": rb"LEDA\.GRAPH",
}


def format_of(file: File) -> Format:
    # Without its byte-order mark and zeros, UTF-16 is close enough to ASCII for this.
    start = (
        file.data[:65536].translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip().replace(b"\r", b"\n")
    )
    for candidate in FORMATS:
        if re.match(candidate.start, file.data if candidate.is_binary else start, re.DOTALL):
            return candidate
    for name, pattern in _NOT_READ.items():
        if re.match(pattern, start):
            raise InputError(
                f"{file.name} is in {name} format, which is not read. Export it as CSV."
            )
    return JSON if file.suffix in (".json", ".jsonl") else TEXT_FORMAT


def read_network_file(file: File, reading: Reading) -> Network | Parts:
    found = format_of(file)
    if reading.sheet is not None and found is not WORKBOOK:
        raise InputError(f"sheet= is for workbooks, and {file.name} is not one.")
    if found.network is not None:
        return found.network(file, reading)
    return Network(read_table_file(file, reading))


def read_table_file(file: File, reading: Reading) -> Table:
    if (read := format_of(file).table) is None:
        raise InputError(f"{file.name} is not a table with a row for each node.")
    return read(file, reading)


def read_node_file(file: File, reading: Reading) -> Table:
    # These options describe the edges' file; a node table often differs.
    reading = replace(reading, sep=None, header=None, source=None, target=None)
    if format_of(file) is TEXT_FORMAT:
        return read_delimited(file, reading, of_nodes=True)
    return read_table_file(file, reading)

"""XML and JSON, parsed within the limits on entities and nesting."""

import json
import re
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

import numpy as np

from ...base import InputError
from ..options import Reading
from ..sources.encodings import to_utf8
from ..sources.files import File
from ..sources.limits import check_limit, limits

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""")
_BUILT_IN = dict.fromkeys(["amp", "lt", "gt", "quot", "apos"], 1)


class _EndOfPrologError(Exception):
    pass


def parse_xml(file: File, reading: Reading) -> Element:
    """The root element, with tags stripped of their namespaces."""
    declared = _DECLARED.match(file.data[:200])
    encoding = reading.encoding
    if declared and not encoding:
        # Editors save a file as UTF-8 and leave its declaration as it was.
        is_utf8 = "\ufffd" not in file.data.decode(errors="replace")
        encoding = None if is_utf8 else declared[1].decode()
    data = to_utf8(file, encoding, reading.warn)
    # Blank lines go behind the declaration, which must come first, so line numbers stay right.
    data = re.sub(rb"\A(\s*)(<\?xml[^>]*>)", rb"\2\1", data, count=1)
    try:
        _check_entities(data, file.name)
        root = ElementTree.fromstring(data, ElementTree.XMLParser(encoding="utf-8"))
    except (expat.ExpatError, ElementTree.ParseError) as error:
        raise InputError(f"{file.name} is not well-formed XML: {error}.") from error
    level, depth = [root], 0
    while level:
        depth += 1
        check_limit("nesting", depth, f"{file.name} nests elements {depth:,} deep or more")
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    return root


def _check_entities(data: bytes, name: str) -> None:
    """Works out each entity's length as it is declared, without expanding any."""
    lengths = dict(_BUILT_IN)

    def declare(entity: str, is_parameter: bool, value: str | None, *_: Any) -> None:
        inner = re.findall(r"&([^#;&\s]+);", value or "")
        if value is None or is_parameter or not lengths.keys() >= set(inner):
            raise InputError(
                f"{name} declares the XML entity {entity!r}, which refers to something outside it "
                "or not yet declared. Such entities are never read: write out its text instead."
            )
        length = len(value) + sum(lengths[other] for other in inner)
        lengths.setdefault(entity, length)
        what = f"The XML entity {entity!r} in {name} expands to about {length:,} characters"
        check_limit("xml_entity_length", length, what)

    def stop(*_: Any) -> None:
        raise _EndOfPrologError

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler, parser.StartElementHandler = declare, stop
    with suppress(_EndOfPrologError):
        parser.Parse(data, True)


def parse_json(file: File, reading: Reading) -> Any:
    """One JSON value, or the list of them if there is one on each line."""
    data = to_utf8(file, reading.encoding, reading.warn)
    unescaped = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, bytes(set(range(256)) - set(b'"[]{}')))
    codes = np.frombuffer(marks, dtype=np.uint8)
    codes = codes[~np.logical_xor.accumulate(codes == ord('"')) & (codes != ord('"'))]
    depth = int(np.cumsum(np.where(np.isin(codes, list(b"[{")), 1, -1)).max(initial=0))
    check_limit("nesting", depth, f"{file.name} nests lists and objects {depth:,} deep")
    text, decoder, values, at = data.decode(), json.JSONDecoder(), [], 0
    start = re.compile(r"\S")
    try:
        while found := start.search(text, at):
            value, at = decoder.raw_decode(text, found.start())
            values.append(value)
    except RecursionError:
        raise InputError(
            f"{file.name} nests deeper than Python can read, though within {limits.nesting:,}."
        ) from None
    except ValueError as error:
        raise InputError(f"{file.name} is not valid JSON: {error}.") from error
    return values[0] if len(values) == 1 else values

"""What the header of a UCINET DL file says of the data that follows it."""

import re
from typing import NamedTuple

from ...base import InputError, preview
from ..sources.limits import check_declared_nodes, check_limit

_WORD = re.compile(r'"([^"\n]*)"|([^\s,"]+)')
HEADING = re.compile(
    r"(?i)\b(?:(row|col(?:umn)?|matrix|level)\s+)?labels?\s*(?:(embedded)\s*:?|:)|\b(data)\s*:"
)
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)\b[\s=]+(\w+)")
_LAYOUTS = {
    "full": r"fm|full.*",
    "upper": r"uh|upper.*",
    "lower": r"lh|lower.*",
    "edges": r"(el|edgelist)[12]?",
    "nodes": r"(nl|nodelist)[12]?",
}


class Header(NamedTuple):
    layout: str
    sizes: tuple[int, int]
    levels: int
    is_two_mode: bool
    has_diagonal: bool
    labels: dict[str, list[str]]
    """Under "row", "col" and "level"."""
    embedded: set[str]


def split_words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def read_header(text: str, name: str) -> Header:
    headings = list(HEADING.finditer(text))
    # Settings may follow a list of labels, on lines of their own.
    setting_line = r"(?im)^\s*(?:format|diagonal|n[rcm]?)\s*=.*$"
    lists: dict[str, str] = {}
    embedded: set[str] = set()
    plain = [text[: headings[0].start()] if headings else text, *re.findall(setting_line, text)]
    for heading, stop in zip(
        headings, [*(h.start() for h in headings[1:]), len(text)], strict=False
    ):
        body, which = text[heading.end() : stop], (heading[1] or "").lower()
        axes = {"": ["row", "col"], "row": ["row"], "col": ["col"]}.get(which[:3], ["level"])
        if heading[2]:
            embedded.update(axes)
            plain.append(body)
        else:
            lists |= dict.fromkeys(axes, re.sub(setting_line, "", body))
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(" ".join(plain))}
    counts = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")] + [
        settings.get("nm", "1")
    ]
    if not all(count.isdecimal() and len(count) < 19 and int(count) for count in counts):
        raise InputError(f"{name} is UCINET DL that lacks its size. Add n=, or nr= and nc=.")
    height, width, levels = map(int, counts)
    check_limit("snapshots", levels, f"{name} announces {levels:,} matrices")
    check_declared_nodes(max(height, width), name)
    written = settings.get("format", "fm")
    layout = next((k for k, pattern in _LAYOUTS.items() if re.fullmatch(pattern, written)), None)
    if layout is None:
        raise InputError(
            f"{name} has the DL format {written!r}, which is not read. Export it as a full matrix, "
            "an edge list or a node list."
        )
    sizes = {"row": height, "col": width, "level": levels}
    labels = {axis: _labels(body, sizes[axis], axis, name) for axis, body in lists.items()}
    differ = {"row", "col"} <= labels.keys() and labels["row"] != labels["col"]
    is_two_mode = height != width or written.endswith("2") or differ
    if not is_two_mode and "col" in labels:
        labels["row"] = labels["col"]
    has_diagonal = settings.get("diagonal") not in ("absent", "no")
    return Header(layout, (height, width), levels, is_two_mode, has_diagonal, labels, embedded)


def _labels(text: str, count: int, axis: str, name: str) -> list[str]:
    """Labels should be quoted if they hold spaces, but lines and commas often part them instead."""
    by_line = [line.strip(' \t,"') for line in text.split("\n")]
    by_comma = [part.strip(' \t"') for part in re.split(r"[,\n]", text)]
    for labels in (split_words(text), by_line, by_comma):
        labels = [label for label in labels if label]
        if len(labels) == count and (axis == "level" or len(set(labels)) == count):
            return labels
    raise InputError(
        f"{name} needs {count:,} different {axis} labels, "
        f"and has {preview(split_words(text))}. Mend them."
    )

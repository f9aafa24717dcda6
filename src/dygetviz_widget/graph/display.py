"""A graph's overview as HTML for notebooks, and as text for terminals."""

from html import escape

from .overview import Listing, Overview

_WIDTH, _HEIGHT, _MOST_BARS = 300, 84, 100
_MOST_LINES, _LONGEST_LINE = 50, 40
_BAR_COLOR = "#4c78a8"
# Styles are inline and inherit their colour, so they hold in any theme and leak into no page.
_CELL = "text-align:left;padding:1px 12px 1px 0;white-space:nowrap;border:0;background:none"
_TITLE = "font-weight:600;margin-bottom:2px"
# Keeps MathJax from setting the text between two dollar signs as a formula.
_PLAIN = "tex2jax_ignore mathjax_ignore"


def as_html(overview: Overview) -> str:
    panels = [_table(listing) for listing in overview.listings]
    panels.insert(len(panels) - 1, _chart(overview))
    notes = "".join(f"<li>{escape(note)}</li>" for note in overview.notes)
    return (
        f'<div class="{_PLAIN}" style="font:13px/1.45 system-ui,sans-serif">'
        f"<div><b>DynamicGraph</b>: {escape(', '.join(overview.facts))}</div>"
        '<div style="display:flex;flex-wrap:wrap;gap:10px 28px;margin:8px 0">'
        f"{''.join(panels)}</div>"
        f'<ul style="margin:0;padding-left:18px;opacity:.8">{notes}</ul></div>'
    )


def _panel(title: str, body: str) -> str:
    heading = f'<div style="{_TITLE}">{title}</div>'
    return f'<div style="max-width:100%;overflow-x:auto">{heading}{body}</div>'


def _table(listing: Listing) -> str:
    def row(cells: list[str], tag: str, style: str = "") -> str:
        inner = "".join(f'<{tag} style="{_CELL}{style}">{escape(c)}</{tag}>' for c in cells)
        return f'<tr style="background:none">{inner}</tr>'

    head = row(listing.header, "th", ";font-weight:400;opacity:.7")
    body = "".join(row(cells, "td") for cells in listing.rows)
    style = "border-collapse:collapse;margin:0;font:inherit;color:inherit;table-layout:auto"
    return _panel(listing.title, f'<table style="{style}">{head}{body}</table>')


def _chart(overview: Overview) -> str:
    bars = overview.bars(_MOST_BARS)
    tallest, step = max(max(count for _, count in bars), 1), _WIDTH / len(bars)
    marks = []
    for i, (label, count) in enumerate(bars):
        # A snapshot with any event stays visible beside a full one.
        height = max(_HEIGHT * count / tallest, 1) if count else 0
        marks.append(
            f'<rect x="{i * step:.1f}" y="{_HEIGHT - height:.1f}" width="{step * 0.85:.1f}" '
            f'height="{height:.1f}"><title>{escape(label)}: {count:,.0f}</title></rect>'
        )
    first, last = (escape(overview.labels[i]) for i in (0, -1))
    fewest, most = int(overview.counts.min()), int(overview.counts.max())
    extent = f"{fewest:,} to {most:,}" if fewest < most else f"{most:,}"
    return _panel(
        f'Events by snapshot <span style="font-weight:400;opacity:.7">({extent})</span>',
        f'<svg width="{_WIDTH}" height="{_HEIGHT + 1}" role="img" aria-label="Events by snapshot" '
        f'style="display:block"><g fill="{_BAR_COLOR}">{"".join(marks)}</g>'
        f'<path d="M0 {_HEIGHT + 0.5}H{_WIDTH}" stroke="currentColor" opacity=".4"/></svg>'
        f'<div style="display:flex;justify-content:space-between;width:{_WIDTH}px;opacity:.7">'
        f"<span>{first}</span><span>{last if len(bars) > 1 else ''}</span></div>",
    )


def as_text(overview: Overview) -> str:
    bars = overview.bars(_MOST_LINES)
    tallest = max(max(count for _, count in bars), 1)
    rows = [
        [label, f"{n:,.0f}", "#" * max(round(_LONGEST_LINE * n / tallest), n > 0)]
        for label, n in bars
    ]
    is_grouped = len(bars) < len(overview.counts)
    header = ["Snapshots", "Mean", ""] if is_grouped else ["Snapshot", "Events", ""]
    lines = [printable(f"DynamicGraph({', '.join(overview.facts)})")]
    lines += [f"  {printable(note)}" for note in overview.notes]
    for listing in (*overview.listings, Listing("Events by snapshot", header, rows)):
        table = [list(map(printable, row)) for row in (listing.header, *listing.rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines += ["", listing.title]
        lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return "\n".join(lines)


def printable(line: str) -> str:
    """A node's name must neither steer the terminal nor begin another line."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)

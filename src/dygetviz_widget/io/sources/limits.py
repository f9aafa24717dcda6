"""How much input is too much, and the one place to say otherwise."""

from dataclasses import dataclass, fields

from ...base import InputError, check_choice, check_count


@dataclass
class Limits:
    """Sizes past which input is refused. Assign to raise one: `dv.limits.snapshots = 100_000`.

    Attributes
    ----------
    snapshots
        Snapshots in one graph.
    history_rows
        Rows of `node_history`: one for each node and snapshot with a changing attribute.
    decompressed_bytes
        What one compressed file, archive, workbook or Parquet file may expand to.
    compression_ratio
        How many times its own size a file may expand to, once it is past 64 MiB.
    xml_entity_length
        Characters that one XML entity may expand to.
    nesting
        Depth of XML elements, JSON lists and objects, GML lists and DOT subgraphs.
    group_size
        Authors of one paper, or individuals at one gathering, who are tied in pairs.
    expanded_events
        Events that compact input may become, such as the pairs of all papers' authors.
    declared_nodes
        Nodes that a file may announce in its header without listing them.
    payload_bytes
        Data that one widget sends to the browser.
    """

    snapshots: int = 20_000
    history_rows: int = 50_000_000
    decompressed_bytes: int = 4 * 2**30
    compression_ratio: int = 250
    xml_entity_length: int = 1_000
    nesting: int = 100
    payload_bytes: int = 256 * 2**20
    group_size: int = 1_000
    expanded_events: int = 20_000_000
    declared_nodes: int = 5_000_000

    def __setattr__(self, name: str, value: object) -> None:
        check_choice("limit", name, [field.name for field in fields(self)])
        super().__setattr__(name, check_count(f"dv.limits.{name}", value, minimum=0))


limits = Limits()


def check_limit(name: str, amount: float, what: str, advice: str = "") -> None:
    """Refuse an `amount` above the limit called `name`. `what` says what is too large."""
    limit = getattr(limits, name)
    if amount > limit:
        remedy = f"{advice}, or raise" if advice else "If that is as it should be, raise"
        raise InputError(f"{what}; the limit is {limit:,}. {remedy} dv.limits.{name}.")


def check_declared_nodes(count: int, name: str) -> None:
    check_limit("declared_nodes", count, f"{name} announces {count:,} nodes")


def check_expansion(count: int, name: str, advice: str = "") -> None:
    check_limit("expanded_events", count, f"{name} would make {count:,} events or more", advice)

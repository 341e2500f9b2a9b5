"""Node-link JSON, as NetworkX and D3 write it."""

from __future__ import annotations

from typing import Any

from cyclecut.runtime.formats.assembly import Document
from cyclecut.runtime.formats.text import Text, parse_json
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph


def _name(text: Text, value: Any, depth: int = 0) -> str:
    if isinstance(value, list) and depth < sizes.MAX_NESTING:  # NetworkX's tuples.
        return f"({', '.join(_name(text, part, depth + 1) for part in value)})"
    if not isinstance(value, str | int):
        raise text.error("a node's id, or an edge's source or target, is missing or is no name")
    return str(value)


def read_node_link(text: Text) -> Graph:
    data = parse_json(text, decimals=str)
    data = data if isinstance(data, dict) else {}
    lists = [data.get("nodes"), *(data[key] for key in ("links", "edges") if key in data)]
    if len(lists) != 2 or not all(
        isinstance(items, list) and all(isinstance(item, dict) for item in items) for items in lists
    ):
        cause = 'this is JSON, but not node-link JSON, which has lists of objects under "nodes"'
        raise text.error(f'{cause} and under "links" or "edges"', 1)
    nodes: Any = lists[0]
    edges: Any = lists[1]
    if data.get("directed") or any(edge.get("directed") for edge in edges):
        text.require_undirected("the file says that its graph is directed")
    document = Document(text)
    document.ends = [_name(text, edge.get(end)) for edge in edges for end in ("source", "target")]
    document.has_edge_weights = any("weight" in edge or "value" in edge for edge in edges)
    # Without ids, D3 names a node by its name or by its place in the list.
    has_ids = any("id" in node for node in nodes)
    by_place = not has_ids and all(type(edge["source"]) is int for edge in edges)
    for place, node in enumerate(nodes):
        document.ids.append(
            _name(text, place if by_place else node.get("id" if has_ids else "name"))
        )
        for attribute, value in node.items():
            if isinstance(value, str | int | float):
                document.describe_latest(attribute, str(value))
    return document.graph(labels=["name"] * by_place)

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
        raise text.error(f"a node's id or an edge's end is {value!r:.50}, which is no name")
    return str(value)


def _objects(text: Text, data: object, *keys: str) -> list[dict[str, Any]]:
    """The list under the one of these keys that is there."""
    found = [data[key] for key in keys if key in data] if isinstance(data, dict) else []
    under = " or ".join(f'"{key}"' for key in keys)
    if len(found) != 1 or not isinstance(found[0], list):
        has = f"the keys {', '.join(data)!r:.100}" if isinstance(data, dict) else "no keys"
        raise text.error(f"node-link JSON needs one list under {under}, and this has {has}", 1)
    if not all(isinstance(item, dict) for item in found[0]):
        raise text.error(f"node-link JSON needs objects in the list under {under}", 1)
    return found[0]


def _field(text: Text, items: list[dict[str, Any]], key: str, what: str) -> list[str]:
    for place, item in enumerate(items, 1):
        if key not in item:
            raise text.error(
                f'{what} {place} has no "{key}"; its keys are {", ".join(item)!r:.100}'
            )
    return [_name(text, item[key]) for item in items]


def _is_directed(data: dict[str, Any], edges: list[dict[str, Any]]) -> bool:
    options = data.get("options")
    kind = options.get("type") if isinstance(options, dict) else None  # As Graphology has it.
    mixed = kind == "mixed" and not all(edge.get("undirected") for edge in edges)
    marked = data.get("directed") or any(edge.get("directed") for edge in edges)
    return bool(marked or mixed or kind == "directed")


def _attributes(item: dict[str, Any]) -> dict[str, Any]:
    """With those of the objects within it, where Graphology and Cytoscape keep them. These also
    have a longer name, such as `data.weight`."""
    found = dict[str, Any]()
    for outer, inner in item.items():
        if isinstance(inner, dict):
            found |= inner | {f"{outer}.{key}": value for key, value in inner.items()}
    return found | item if found else item


def read_node_link(text: Text) -> Graph:
    data = parse_json(text, decimals=str)
    nodes, edges = _objects(text, data, "nodes"), _objects(text, data, "links", "edges")
    if _is_directed(data, edges):
        text.require_undirected("the file says that its graph is directed")
    document = Document(text)
    sources, targets = (_field(text, edges, end, "edge") for end in ("source", "target"))
    document.ends = [end for pair in zip(sources, targets, strict=True) for end in pair]
    edges = list(map(_attributes, edges))
    document.has_edge_weights = any("weight" in edge or "value" in edge for edge in edges)
    wanted = text.options.edge_weights or ""
    document.edge_weights = {
        i: (str(edge[wanted]), None)
        for i, edge in enumerate(edges)
        if edge.get(wanted) not in (None, "")
    }
    # Without ids, D3 names a node by its name or by its place in the list.
    key = next((key for key in ("id", "name", "key") if any(key in node for node in nodes)), None)
    by_place = (
        key != "id"
        and not (key == "key" and "options" in data)
        and all(type(edge["source"]) is int for edge in edges)
    )
    ids = map(str, range(len(nodes))) if by_place else _field(text, nodes, key or "id", "node")
    for name, node in zip(ids, nodes, strict=True):
        document.ids.append(name)
        for attribute, value in _attributes(node).items():
            if isinstance(value, str | int | float):
                document.describe_latest(attribute, str(value))
    return document.graph(labels=["name"] * by_place)

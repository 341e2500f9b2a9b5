"""Formats that NetworkX reads: GraphML, GML, graph6 and sparse6."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.formats.text import Text
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph


@contextmanager
def _refusing(text: Text, name: str, line: int | None = None) -> Iterator[None]:
    """NetworkX's parsers raise a dozen kinds of exception on malformed input."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        place = re.search(r"line (\d+), column|at \((\d+), \d+\)", str(error))
        line = int(place[1] or place[2]) if place else line
        raise text.error(f"malformed {name}: {str(error)[:200]}", line) from None


def _line_of(text: Text, pattern: str) -> int | None:
    found = re.search(pattern, text.content)
    return text.content.count("\n", 0, found.start()) + 1 if found else None


def _convert(text: Text, graph: Any, name: Callable[[Any], object] = str) -> Graph:
    numbers = {node: number for number, node in enumerate(graph)}
    pairs = [(numbers[u], numbers[v]) for u, v in graph.edges()]
    names = [str(name(node)) for node in graph]
    if any("\n" in name or "\r" in name for name in names):
        raise text.error("a vertex name holds a line break")
    if len(set(names)) < len(names):
        raise text.error("two vertices have the same name")
    return Graph.from_edges(names, pairs, multigraph=text.options.multigraph)


def read_graphml(text: Text) -> Graph:
    import networkx

    if line := _line_of(text, "<!ENTITY"):
        raise text.error("XML entities are not accepted", line)
    if line := _line_of(text, r"""<(graph|edge)\s[^>]*(edgedefault=.directed|\sdirected=.true)"""):
        text.require_undirected("the file says that its graph is directed", line)
    # Attributes play no part here, and NetworkX would refuse those that it cannot convert.
    content = re.sub(r"""\s(edgedefault|directed)=["']\w+["']""", "", text.content.lstrip())

    class Reader(networkx.readwrite.graphml.GraphMLReader):  # type: ignore[misc]
        def find_graphml_keys(self, _: Any) -> tuple[dict[str, Any], dict[str, Any]]:
            return {}, {}

        def decode_data_elements(self, *_: Any) -> dict[str, Any]:
            return {}

        def add_edge(self, graph: Any, element: Any, keys: Any) -> None:
            if None in (ends := (element.get("source"), element.get("target"))):
                raise ValueError("an edge lacks its source or its target")
            graph.add_edge(*ends)

    content = content.replace("<graphml>", f'<graphml xmlns="{Reader.NS_GRAPHML}">', 1)
    with _refusing(text, "GraphML"), warnings.catch_warnings(action="ignore"):
        graphs = list(Reader(force_multigraph=True)(string=content))
    if len(graphs) != 1:
        raise text.error(f"the file holds {len(graphs)} GraphML graphs, and must hold one")
    return _convert(text, graphs[0])


def read_gml(text: Text) -> Graph:
    import networkx

    # NetworkX refuses a repeated edge unless the file declares a multigraph.
    content = re.sub(r"\bmultigraph\s+[01]\b", "", text.content)
    content = re.sub(r"(?m)^([^#\"\n]*\bgraph\s*\[)", r"\1 multigraph 1 ", content, count=1)
    with _refusing(text, "GML"):
        graph = networkx.parse_gml(content, label=None)
    if graph.is_directed():
        text.require_undirected(
            "the file says that its graph is directed", _line_of(text, r"directed\s+1")
        )
    for attribute in ("label", "name"):
        labels = {
            node: str(value) for node, value in graph.nodes(data=attribute) if value is not None
        }
        if len(set(labels.values())) == len(graph):
            return _convert(text, graph, labels.__getitem__)
    return _convert(text, graph)


def claimed_size(code: str) -> tuple[int, int]:
    """The number of vertices that a graph6 or sparse6 code begins with, and its length there."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    return sum(ord(c) - 63 << 6 * place for place, c in enumerate(code[start:end][::-1])), end


def read_graph6(text: Text) -> Graph:
    import networkx

    (line, words), *others = list(text.records(())) or [(1, [""])]
    if others or len(words) > 1:
        raise text.error(
            "the file holds several graphs, and must hold one", others[0][0] if others else line
        )
    code = re.sub(r"^>>\w+6<<", "", words[0])
    if code.startswith("&"):
        raise text.error("this is digraph6, and directed cycles are a different problem", line)
    if not re.fullmatch(r":?[?-~]+", code):
        raise text.error("this is neither graph6 nor sparse6", line)
    size, _ = claimed_size(code.removeprefix(":"))
    sizes.require_at_most(size, sizes.MAX_VERTICES // 10, "vertices", text.name, line)
    parse = networkx.from_sparse6_bytes if code.startswith(":") else networkx.from_graph6_bytes
    with _refusing(text, "graph6", line):
        graph = parse(code.encode())
    return _convert(text, graph)

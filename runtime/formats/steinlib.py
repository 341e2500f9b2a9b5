"""SteinLib's STP files, and those of PACE 2018, which may add a tree decomposition."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats.assembly import Written, note_repeats, with_edge_weights
from cyclecut.runtime.formats.decompositions import td_from
from cyclecut.runtime.formats.numbered import Numerals
from cyclecut.runtime.formats.tabular import Row
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask

#: A section's first line, and its rows.
Section = tuple[int, list[Row]]

#: They say nothing about the problem.
_REMARKS = ("comment", "comments", "coordinates", "drawing")


def _sections(text: Text) -> dict[str, Section]:
    sections, rows = dict[str, Section](), None
    for line, words in text.records(("#",)):
        keyword = words[0].lower()
        if keyword == "section" and rows is None:
            if (name := " ".join(words[1:]).lower()) in sections:
                raise text.error(f"the section {shorten(name)} is given twice", line)
            sections[name] = line, (rows := list[Row]())
        elif rows is not None and keyword == "end":
            rows = None
        elif rows is not None:
            rows.append((line, [keyword, *words[1:]]))
        elif keyword not in ("33d32945", "eof"):
            raise text.error(f"expected a SECTION, not {shorten(' '.join(words))}", line)
    if rows is not None:
        raise text.error(
            "this section has no END; is the file truncated?", [*sections.values()][-1][0]
        )
    return sections


def _unexpected(text: Text, row: Row, shapes: str) -> InputError:
    return text.error(f"expected {shapes}, not {shorten(' '.join(row[1]))}", row[0])


def _graph(text: Text, start: int, rows: list[Row]) -> Graph:
    size, promised, ends, weights = 0, 0, list[int](), Written()
    for line, words in rows:
        match words:
            case ["nodes", count] if not ends:
                size = text.count(count, "vertices", line, sizes.MAX_VERTICES)
            case ["edges" | "arcs", count]:
                promised += text.count(count, "edges", line, sizes.MAX_EDGES)
            case ["e" | "a" as kind, u, v, weight]:
                if kind == "a":
                    text.require_undirected("this is an arc", line)
                weights[len(ends) // 2] = weight, line
                ends += [text.integer(end, "the vertex", line, size) - 1 for end in (u, v)]
            case _:
                raise _unexpected(text, (line, words), "'Nodes N', 'Edges M' or 'E U V WEIGHT'")
    text.require_count(len(weights), promised, "edges", start)
    pairs = np.array(ends, dtype=np.int32).reshape(-1, 2)
    graph = Graph.from_edges(Numerals(size), pairs, multigraph=text.options.multigraph)
    note_repeats(text, graph, promised)
    asked = replace(text, options=replace(text.options, edge_weights="weight"))
    return with_edge_weights(asked, graph, pairs, weights)


def _terminals(text: Text, start: int, rows: list[Row], size: int) -> Mask:
    terminals, listed, promised = np.zeros(size, dtype=np.bool_), 0, 0
    for line, words in rows:
        match words:
            case ["terminals", count]:
                promised = text.count(count, "terminals", line, size)
            case ["t" | "root" as kind, v]:
                terminals[text.integer(v, "the vertex", line, size) - 1] = True
                listed += kind == "t"
            case ["tp" | "rootp", *_]:
                raise text.error("terminals with prizes are a different problem", line)
            case _:
                raise _unexpected(text, (line, words), "'Terminals N' or 'T VERTEX'")
    text.require_count(listed, promised, "terminals", start)
    return terminals


def _order(text: Text, start: int, rows: list[Row], graph: Graph) -> Indices:
    decomposition = td_from(text, (row for row in rows if row[1][0] != "c"), graph.size)
    try:
        return decomposition.order_for(graph)
    except InputError as error:
        raise text.error(error.cause, start) from None


def read_stp(text: Text) -> Graph:
    sections = _sections(text)
    if "graph" not in sections:
        raise text.error("this STP file has no 'SECTION Graph'", 1)
    graph = _graph(text, *sections.pop("graph"))
    for name, section in sections.items():
        if name == "terminals":
            graph = replace(graph, terminals=_terminals(text, *section, graph.size))
        elif name == "tree decomposition":
            graph = replace(graph, order=_order(text, *section, graph))
        elif name not in _REMARKS:
            graph = replace(graph, warning=f"the section {shorten(name)} is ignored")
    return graph

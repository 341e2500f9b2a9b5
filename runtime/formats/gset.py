"""G-set and Biq Mac, the benchmarks of max cut: `n m`, and then m rows of `u v weight`."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cyclecut.runtime.formats.assembly import Written, with_edge_weights
from cyclecut.runtime.formats.numbered import Numerals
from cyclecut.runtime.formats.tabular import is_number
from cyclecut.runtime.formats.text import Text
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

_COMMENTS = ("#", "%")


def is_gset(text: Text) -> bool:
    records = text.records(_COMMENTS)
    _, header = next(records, (1, []))
    if text.options.header is not None or not re.fullmatch(
        r"[0-9]{1,9} [0-9]{1,9}", " ".join(header)
    ):
        return False
    (size, promised), ends, found = map(int, header), set[str](), 0
    for found, (_, words) in enumerate(records, 1):
        if found > promised or len(words) != 3 or not is_number(words[2]):
            return False
        ends.update(words[:2])
    highest = size - ("0" in ends)
    return 0 < found == promised and all(
        re.fullmatch("[0-9]{1,9}", v) and int(v) <= highest for v in ends
    )


def read_gset(text: Text) -> Graph:
    """The vertices are 1 … n, or 0 … n − 1 if an edge ends at 0."""
    (start, header), *rows = list(text.records(_COMMENTS)) or [(1, [])]
    if len(header) != 2:
        raise text.error("expected the header 'VERTICES EDGES'", start)
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    text.require_count(
        len(rows), text.count(header[1], "edges", start, sizes.MAX_EDGES), "edges", start
    )
    first, ends = int(not any("0" in words[:2] for _, words in rows)), []
    for line, words in rows:
        if len(words) != 3:
            raise text.error("an edge needs two vertices and a weight", line)
        ends += [text.integer(v, "the vertex", line, size + first - 1, first) for v in words[:2]]
    pairs = np.array(ends, dtype=np.int32).reshape(-1, 2) - first
    graph = Graph.from_edges(Numerals(size, first), pairs, multigraph=text.options.multigraph)
    if (name := text.options.edge_weights or "weight") not in ("weight", "3"):
        return graph
    asked = replace(text, options=replace(text.options, edge_weights=name))
    weights: Written = {place: (words[2], line) for place, (line, words) in enumerate(rows)}
    return with_edge_weights(asked, graph, pairs, weights)

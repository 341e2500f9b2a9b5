"""Formats whose vertices are 1 … n: PACE `.gr`, DIMACS, METIS and Matrix Market."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np

from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph, Indices


class Numerals(Sequence[str]):
    """The names "1" … "n", without storing them."""

    def __init__(self, size: int) -> None:
        self._numbers = range(1, size + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        found = self._numbers[index]
        return str(found) if isinstance(found, int) else list(map(str, found))


def _header(
    text: Text, records: Iterator[tuple[int, list[str]]], shape: str
) -> tuple[int, list[str]]:
    first = next(records, None)
    if first is None:
        raise text.error(f"the header '{shape}' is missing", 1)
    return first


def _vertex(text: Text, word: str, line: int, size: int) -> int:
    return text.integer(word, "the vertex", line, size) - 1


def _unmatched(pairs: Indices) -> tuple[int, int] | None:
    """Some pair (u, v) that lacks its mirror image."""
    u, v = pairs.astype(np.int64).T
    lonely = np.flatnonzero(~np.isin(u << 32 | v, v << 32 | u))
    return (int(u[lonely[0]]), int(v[lonely[0]])) if len(lonely) else None


def _pairs(ends: array[int]) -> Indices:
    return np.array(ends, dtype=np.int32).reshape(-1, 2)


def read_dimacs(text: Text) -> Graph:
    """`p tw n m` followed by bare edges, or `p edge n m` followed by `e u v`."""
    records = text.records(("c", "#", "%"))
    start, header = _header(text, records, "p tw VERTICES EDGES")
    if len(header) != 4 or header[0] != "p":
        raise text.error(f"expected 'p tw VERTICES EDGES', not {shorten(' '.join(header))}", start)
    size = text.count(header[2], "vertices", start, sizes.MAX_VERTICES)
    promised = text.count(header[3], "edges", start, sizes.MAX_EDGES)
    ends = array("i")
    for line, words in records:
        if words[0] == "a":
            text.require_undirected("this is an arc", line)
        if words[0] in ("e", "a"):
            del words[0]
        elif words[0] == "n":  # A DIMACS vertex descriptor.
            continue
        if len(words) < 2:
            raise text.error("an edge needs two vertices; is the file truncated?", line)
        ends.extend((_vertex(text, words[0], line, size), _vertex(text, words[1], line, size)))
    pairs = _pairs(ends)
    # DIMACS files disagree on whether an edge listed in both directions counts once or twice.
    if len(pairs) == 2 * promised and _unmatched(pairs) is None:
        pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    else:
        text.require_count(len(pairs), promised, "edges", start)
    return Graph.from_edges(Numerals(size), pairs, multigraph=text.options.multigraph)


def read_metis(text: Text) -> Graph:
    """Line i lists the neighbours of vertex i, so here a blank line counts."""
    lines = (
        (number, line.split()) for number, line in text.lines() if not line.lstrip().startswith("%")
    )
    start, header = _header(text, (row for row in lines if row[1]), "VERTICES EDGES")
    flags = (header[2] if len(header) > 2 else "0").zfill(3)
    if not 2 <= len(header) <= 4 or len(flags) > 3 or flags.strip("01"):
        raise text.error("expected the header 'VERTICES EDGES [FORMAT [WEIGHTS]]'", start)
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    promised = text.count(header[1], "edges", start, sizes.MAX_EDGES)
    weights = text.count(header[3], "weights", start, 1000) if len(header) > 3 else 1
    skipped, step = int(flags[0]) + int(flags[1]) * weights, 1 + int(flags[2])
    ends, numbers = array("i"), array("q")
    for line, words in lines:
        if len(numbers) == size:
            if words:
                raise text.error(f"the header promises only {size} vertices", line)
            continue
        for word in words[skipped::step]:
            ends.extend((len(numbers), _vertex(text, word, line, size)))
        numbers.append(line)
    pairs = _pairs(ends)
    if (
        len(pairs) != 2 * promised
    ):  # Otherwise only blank lines can be missing, as editors strip them.
        text.require_count(len(numbers), size, "vertices", start)
    if lonely := _unmatched(pairs):
        u, v = lonely
        raise text.error(f"vertex {u + 1} lists {v + 1}, but {v + 1} does not list it", numbers[u])
    pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    text.require_count(len(pairs), promised, "edges", start)
    if skipped:
        text.note("the file's vertex weights are not used; see --weights", start)
    return Graph.from_edges(Numerals(size), pairs, multigraph=text.options.multigraph)


def _is_zero(text: Text, values: list[str], line: int) -> bool:
    try:
        return bool(values) and not any(float(value) for value in values)
    except ValueError:
        raise text.error(f"{shorten(' '.join(values))} is not a number", line) from None


def read_matrix_market(text: Text) -> Graph:
    """An adjacency matrix. A nonzero entry is an edge, and on the diagonal a loop."""
    banner = text.content.lstrip()[:200].split("\n")[0].lower().split()
    if (
        len(banner) < 5
        or not banner[0].endswith("matrixmarket")
        or banner[2] not in ("coordinate", "array")
    ):
        raise text.error("expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'", 1)
    records, dense, general = text.records(("%",)), banner[2] == "array", banner[4] == "general"
    start, header = _header(text, records, "ROWS COLUMNS ENTRIES")
    if len(header) != 3 - dense or header[0] != header[1]:
        raise text.error("an adjacency matrix must be square: expected 'N N ENTRIES'", start)
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    offset = banner[4] == "skew-symmetric"
    cells = ((i, j) for j in range(size) for i in range(0 if general else j + offset, size))
    full = size * size if general else size * (size + 1 - 2 * offset) // 2
    promised = text.count(str(full) if dense else header[2], "entries", start, 2 * sizes.MAX_EDGES)
    ends, found = array("i"), 0
    for found, (line, words) in enumerate(records, 1):
        if found > promised:
            raise text.error(f"the header promises only {promised} entries", line)
        if not dense and len(words) < 2:
            raise text.error("an entry needs a row and a column; is the file truncated?", line)
        cell = next(cells) if dense else [_vertex(text, word, line, size) for word in words[:2]]
        if not _is_zero(text, words if dense else words[2:], line):
            ends.extend(cell)
    text.require_count(found, promised, "entries", start)
    pairs = _pairs(ends)
    if general and (lonely := _unmatched(pairs)):
        u, v = lonely
        text.require_undirected(
            f"the matrix has the entry {u + 1} {v + 1} without its mirror image", start
        )
    elif general:
        pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    graph = Graph.from_edges(Numerals(size), pairs, multigraph=text.options.multigraph)
    if graph.loops.any():
        text.note(
            f"{graph.loops.sum()} diagonal entries are read as loops, which force their vertices"
        )
    return graph


def gr_lines(graph: Graph) -> Iterator[str]:
    loops = [[v, v] for v in np.flatnonzero(graph.loops).tolist()]
    yield f"p tw {graph.size} {len(graph.edges) + len(loops)}\n"
    yield from (f"{u + 1} {v + 1}\n" for u, v in graph.edges.tolist() + loops)

"""graph6 and sparse6, in which a graph is one word: its code."""

from __future__ import annotations

import re

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.bridge import pointer
from cyclecut.runtime.formats.assembly import note_repeats
from cyclecut.runtime.formats.streams import HEADER
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

RELATIVES = {
    "&": "this is digraph6, and directed cycles are a different problem",
    ";": "this is incremental sparse6; nauty's copyg -s writes each graph in full",
}


def _measured(code: bytes) -> tuple[int, int]:
    """The numbers of vertices and of edges, as `cc_decode_graph6` has them."""
    size = ffi.new("int64_t *")
    edges = lib.cc_decode_graph6(code, len(code), size, ffi.NULL, 0)
    return size[0], edges


def decoded(code: str, source: Text, line: int) -> Graph:
    """The source gives its name and its options."""
    size, count = _measured(data := code.encode() if code.isascii() else b"")
    if size < 0:
        cause = RELATIVES.get(code[:1], f"{shorten(code)} is neither graph6 nor sparse6")
        raise InputError(cause, source.name, line)
    sizes.require_at_most(size, sizes.MAX_VERTICES // 10, "vertices", source.name, line)
    sizes.require_at_most(count, sizes.MAX_EDGES, "edges", source.name, line)
    if count < 0:
        raise source.error(f"malformed graph6: this is not the length for {size:,} vertices", line)
    ends = np.empty((count, 2), dtype=np.int32)
    lib.cc_decode_graph6(data, len(data), ffi.new("int64_t *"), pointer("int32_t", ends), count)
    graph = Graph.from_edges(
        list(map(str, range(size))), ends, multigraph=source.options.multigraph
    )
    note_repeats(source, graph, count)
    return graph


def read_graph6(text: Text) -> Graph:
    records = text.records(())
    line, words = next(records, (1, [""]))
    if second := (line, words) if words[1:] else next(records, None):
        cause = "the file holds several graphs; solve and count take them one by one with --each"
        raise text.error(cause, second[0])
    return decoded(HEADER.sub("", words[0]), text, line)


def is_graph6(content: str) -> bool:
    found = re.match(r"\s*([?-~]+)[ \t]*(\n|\Z)", content)
    return found is not None and _measured(found[1].encode())[1] >= 0

"""Reading graphs. A format is told by the content first, and then by the file's name."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.runtime.formats import decompositions, edge_list, foreign, numbered
from cyclecut.runtime.formats.text import ReadOptions, Text, read_text
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph

READERS: dict[str, Callable[[Text], Graph | Expression]] = {
    "edgelist": edge_list.read_edge_list,
    "csv": edge_list.read_edge_list,
    "tsv": edge_list.read_edge_list,
    "gr": numbered.read_dimacs,
    "dimacs": numbered.read_dimacs,
    "metis": numbered.read_metis,
    "mtx": numbered.read_matrix_market,
    "graph6": foreign.read_graph6,
    "sparse6": foreign.read_graph6,
    "graphml": foreign.read_graphml,
    "gml": foreign.read_gml,
    "cwx": decompositions.read_cwx,
}

_SUFFIXES = {
    **{f".{name}": name for name in ("gr", "dimacs", "metis", "mtx", "graphml", "gml", "cwx")},
    **{".col": "dimacs", ".clq": "dimacs", ".g6": "graph6", ".s6": "sparse6", ".d6": "graph6"},
}
_OPENINGS = {
    r"(?i)%+MatrixMarket": "mtx",
    r"<\?xml|<graphml|<!--|<!DOCTYPE": "graphml",
    r'(#.*\n\s*|\w+\s+("[^"]*"|[\d.]+)\s+){0,20}graph\s*\[': "gml",
    r">>\w+6<<|[:&][?-~]+\s*(\Z|\n[:&][?-~]+\s*(\Z|\n))": "graph6",
}
_STRANGERS = {
    r"(strict\s+)?(di)?graph\b[^\n{]{0,80}\{(?!['}])": "a DOT file",
    r'\{\s*"|\[\s*[\[{]': "JSON",
    r"(?i)\*(vertices|network)\s": "a Pajek file",
}
SNIFFED_CHARACTERS, SNIFFED_LINES = 4096, 6


def _is_graph6(opening: str) -> bool:
    code = opening.split("\n")[0].strip()
    if not re.fullmatch(r"[?-~]+", code):
        return False
    size, used = foreign.claimed_size(code)
    length = used + (size * (size - 1) // 2 + 5) // 6
    return len(code) == length or len(code) == SNIFFED_CHARACTERS < length


def _is_metis(text: Text) -> bool:
    """METIS shares the ending `.graph` with edge lists, so only a consistent file counts."""
    first = [words for _, words in islice(text.records(("%",)), 100)]
    if not first or not re.fullmatch(r"[0-9]{1,18}( [0-9]{1,18}){1,3}", " ".join(first[0])):
        return False
    # Rows of many lengths are no edge list, so then the METIS reader's complaint is the useful one.
    if len({len(words) for words in first}) > 2 and all(w.isdigit() for row in first for w in row):
        return True
    size, edges = map(int, first[0][:2])
    surplus = islice(text.records(("%",)), size + 1, None)
    if len(text.content) < 2 * edges or next(surplus, None):
        return False
    try:
        numbered.read_metis(Text(text.name, text.content, ReadOptions()))
    except InputError:
        return False
    if len(first) == 1 or any(len(words) != 2 for words in first):
        return len(first) > 1
    if text.options.header is None:
        raise text.error("this is valid as METIS and as an edge list; say which with --format", 1)
    return False


def detect(text: Text) -> str:
    opening = text.content[: 2 * SNIFFED_CHARACTERS].lstrip()[:SNIFFED_CHARACTERS]
    for pattern, name in _OPENINGS.items():
        if re.match(pattern, opening):
            return name
    for pattern, what in _STRANGERS.items():
        if re.match(pattern, opening):
            raise text.error(f"this looks like {what}, which is not a supported format", 1)
    # `c` and `p` are legal names in an edge list, so only a whole header line counts.
    for line, words in islice(text.records(("c", "#", "%")), SNIFFED_LINES):
        header = re.sub("[,;]", " ", " ".join(words))
        if found := re.match(r"p ([a-z]{2,}) +-?\d+ +-?\d+ *$", header):
            return "cwx" if found[1] == "cwx" else "dimacs"
        if re.match(r"s td \d+ \d+ \d+$", header):
            raise text.error("this is a tree decomposition, not a graph; see --td", line)
    if text.suffix in _SUFFIXES:
        return _SUFFIXES[text.suffix]
    if _is_graph6(opening):
        return "graph6"
    return "metis" if _is_metis(text) else "edgelist"


def read_graph(path: StrPath, options: ReadOptions) -> Graph | Expression:
    if options.format is not None and options.format not in READERS:
        raise InputError(f"the format {options.format!r} is not one of {', '.join(READERS)}")
    text = read_text(path, options)
    return READERS[options.format or detect(text)](text)

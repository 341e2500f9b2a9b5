"""Telling a file's format: by its signature, by its name, and last by the shape of its rows."""

from __future__ import annotations

import re
from itertools import islice

from cyclecut.runtime.formats import adjacency, shapes
from cyclecut.runtime.formats.edge_list import KONECT
from cyclecut.runtime.formats.graph6 import is_graph6
from cyclecut.runtime.formats.gset import is_gset
from cyclecut.runtime.formats.numbered import is_metis
from cyclecut.runtime.formats.tabular import BLANKS, delimiter_of, is_number, rows_of
from cyclecut.runtime.formats.text import Text

SNIFFED_CHARACTERS, SNIFFED_LINES, SNIFFED_ROWS = 1 << 16, 6, 200

_COMMENTS = re.compile(r"(?s)(?:\s++|/\*.*?\*/|(?:#|%|//)[^\n]*+)*+")
_XML_PROLOGUE = re.compile(r"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+>)*+")
#: Each is looked for behind the comments that a file begins with.
_SIGNATURES = {
    r"<(\w+:)?graphml[\s>/]|<!DOCTYPE": "graphml",
    r"<(\w+:)?gexf[\s>/]": "gexf",
    r'(\w++\s++("[^"]*+"|[\d.]++)\s++(#.*+\s*+)*+){0,20}graph\s*\[': "gml",
    r"(?i)33D32945|SECTION\s+(Comments?|Graph)\s*\n": "stp",
    r">>sparse6<<|:[?-~]+\s*(\Z|\n:[?-~]+\s*(\Z|\n))": "sparse6",
    r">>\w+6<<|&[?-~]+\s*(\Z|\n&[?-~]+\s*(\Z|\n))": "graph6",
    r"(?i)\*(vertices|network|description|partition|vector|permutation|cluster)\s": "pajek",
    r'\{\s*["}]|\[\s*[\[{\]"]': "json",
}
_STRANGERS = {
    r'(?i)(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*)\s*\{(?![\'}])': "a DOT file",
    r"LEDA\.GRAPH": "a LEDA file",
    r"(?i)dl[\s,]+n[rcm]?\s*=|dl\s*\n": "a UCINET DL file",
    r"nodedef>|edgedef>": "a GDF file",
    r"(?i)\*(node|tie) data": "a VNA file",
    r"\(tlp\b": "a Tulip file",
    r"\\(begin|documentclass)\b": "LaTeX",
    r"<(svg|html|table|graph|data|gxl|style)[\s>]": "XML or HTML other than GraphML and GEXF",
    r"(╙|╟|\+)(──|--) ": "a drawing in text",
    r".*\n[ \d]+\n[RCPI][SUHZR][AE] +\d+ +\d+ +\d+": "a Harwell-Boeing matrix",
    r"\w+ ?\(\w+(, ?\w+)+\)[,.]\s": "a hypergraph",
    r"\[\s*\(|\{\s*[\w'(]+.*:|\[[-\d., ]+\]\s*\Z": "a printed Python value",
}
_SUFFIXES = {
    **{f".{name}": name for name in ("gr", "dimacs", "metis", "mtx", "graphml", "gml", "cwx")},
    **{".col": "dimacs", ".clq": "dimacs", ".g6": "graph6", ".s6": "sparse6", ".d6": "graph6"},
    **{".sif": "sif", ".gexf": "gexf"},
}
_STRANGE_SUFFIXES = {
    **{".lgl": "an LGL file", ".tgf": "a TGF file"},
    **dict.fromkeys((".hgr", ".hmetis", ".hyp"), "a hypergraph"),
}
_TABLES = {BLANKS: "edgelist", "\t": "tsv"}


def _unsupported(text: Text, what: str, line: int = 1) -> Exception:
    return text.error(f"this looks like {what}, which is not a supported format", line)


def _by_signature(text: Text) -> str | None:
    opening = text.content[:SNIFFED_CHARACTERS]
    if re.match(r"(?i)\s*%+MatrixMarket", opening):
        return "mtx"
    if is_graph6(text.content):
        return "graph6"
    is_xml = re.match(r"\s*<(\?xml|!--|!DOCTYPE)", opening)
    skipped = (_XML_PROLOGUE if is_xml else _COMMENTS).match(opening)
    start = skipped.end() if skipped else 0
    for pattern, name in _SIGNATURES.items():
        if re.compile(pattern).match(opening, start):
            return name
    for pattern, what in _STRANGERS.items():
        if re.compile(pattern).match(opening, start):
            raise _unsupported(text, what, text.line_at(start))
    if is_xml:
        return "graphml"
    # `c` and `p` are legal names in an edge list, so only a whole header line counts.
    records = list(islice(text.records(("c", "#", "%")), SNIFFED_LINES))
    for line, words in records:
        header = re.sub("[,;]", " ", " ".join(words))
        if found := re.match(r"p (wcnf +\d+|[a-z]{2,}) +-?\d+ +-?\d+ *$", header):
            return "cwx" if found[1] == "cwx" else "dimacs"
        if re.match(r"s td \d+ \d+ \d+$", header):
            raise text.error("this is a tree decomposition, not a graph; see --td", line)
    lines = "".join(" ".join(words) + "\n" for _, words in records)
    return "dimacs" if re.fullmatch(r"p \d+ \d+\n(([en] )?\d+ \d+\n)+", lines) else None


def _refuse_sectioned(text: Text) -> None:
    """LGL and TGF give `#` a meaning, and would lose it as a comment."""
    parts = re.split(r"(?m)^#(?: +(\S+))? *$", text.content[:SNIFFED_CHARACTERS])
    above, *below = ([*filter(None, map(str.split, part.split("\n")))] for part in parts[::2])
    above, titles = [row for row in above if row[0] != "#"], parts[1::2]
    heads, rows = {row[0] for row in above}, [row for section in below for row in section]
    declared = len(heads) == len(above) and all(heads & {*row[:2]} == {row[0]} for row in above)
    if rows and titles == [None] and declared and all(heads.issuperset(row[:2]) for row in rows):
        raise _unsupported(text, "a TGF file")
    lists = [[title, *(row[0] for row in part)] for title, part in zip(titles, below, strict=True)]
    if rows and titles[1:] and all(titles) and not above and all(map(shapes.distinct, lists)):
        weighted = all(len(row) < 3 and all(map(is_number, row[1:])) for row in rows)
        if weighted and len({is_number(v) for names in lists for v in names}) == 1:
            raise _unsupported(text, "an LGL file")


def _by_rows(text: Text) -> str:
    delimiter = delimiter_of(text)
    rows = [fields for _, fields in islice(rows_of(text, delimiter), SNIFFED_ROWS)]
    from_networkx = adjacency.NETWORKX_BANNER.match(text.content)
    attributed = [row for row in rows if len(row) > 1 and row[1].startswith("{")]
    counted = [row for row in rows if len(row) == 2 and row[1].isdigit()]
    multiline = attributed or (from_networkx and all(row[1] == "0" for row in counted))
    if multiline and counted and len(attributed) + len(counted) == len(rows):
        raise _unsupported(text, "a multiline adjacency list")
    if from_networkx or text.suffix == ".adjlist" or adjacency.has_colons(text):
        return "adjlist"
    keyed = len({row[0] for row in rows}) == len(rows) and any(len(row) != 2 for row in rows)
    if keyed and shapes.is_adjacency_list([fields for _, fields in adjacency.list_rows(text)]):
        return "adjlist"
    if shapes.as_matrix([fields for _, fields in adjacency.matrix_rows(text, delimiter)]):
        return "matrix"
    widths = set(map(len, rows))
    if delimiter in _TABLES and shapes.is_sif(
        rows, ragged=1 in widths or (delimiter == BLANKS and len(widths) > 1)
    ):
        return "sif"
    return table_name(text, delimiter)


def table_name(text: Text, delimiter: str) -> str:
    return "xlsx" if text.is_sheet else _TABLES.get(delimiter, "csv")


def detect(text: Text) -> str:
    options = text.options
    if options.columns is not None:
        return table_name(text, delimiter_of(text))
    if text.is_sheet or options.format in ("csv", "tsv"):
        return _by_rows(text)
    if name := _by_signature(text):
        return name
    if text.suffix in _STRANGE_SUFFIXES:
        raise _unsupported(text, _STRANGE_SUFFIXES[text.suffix])
    if text.suffix in _SUFFIXES:
        return _SUFFIXES[text.suffix]
    if KONECT.match(text.content):
        return "konect"
    if is_gset(text):
        return "gset"
    if is_metis(text):
        return "metis"
    _refuse_sectioned(text)
    return _by_rows(text)

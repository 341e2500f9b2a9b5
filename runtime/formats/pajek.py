"""Pajek's `.net`: sections of vertices, and of edges as pairs, as lists or as a matrix."""

from __future__ import annotations

from cyclecut.runtime.formats.adjacency import matrix_pairs
from cyclecut.runtime.formats.assembly import Document
from cyclecut.runtime.formats.tabular import Row, words_of
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

Section = tuple[int, list[str], list[Row]]


def _sections(text: Text) -> list[Section]:
    """Each section's line, the words there, and its rows."""
    rows = ((number, words_of(line)) for number, line in text.lines())
    sections: list[Section] = []
    for number, words in rows:
        if words and words[0].startswith("*"):
            sections.append((number, [words[0].lower(), *words[1:]], []))
        elif words and not words[0].startswith(("%", "#", "/*")):
            if not sections:
                raise text.error("expected '*Vertices N'", number)
            sections[-1][2].append((number, words))
    return [section for section in sections if section[1][0] != "*network" or section[2]]


def read_pajek(text: Text) -> Graph:
    (start, header, vertices), *sections = _sections(text) or [(1, [], [])]
    if len(header) < 2 or header[0] != "*vertices":
        raise text.error("expected '*Vertices N'", start)
    size, document = text.count(header[1], "vertices", start, sizes.MAX_VERTICES), Document(text)
    document.ids = [str(v + 1) for v in range(size)]
    for line, words in vertices:
        v = text.integer(words[0], "the vertex", line, size) - 1
        document.attributes["id"][v] = document.ids[v]
        document.attributes["label"][v] = words[1] if len(words) > 1 else document.ids[v]
    beside = False  # Whether the last section was about the vertices, and so has its own count.
    for start, (title, *_), rows in sections:
        if title in ("*partition", "*vector", "*permutation") or (beside and title == "*vertices"):
            if beside := title != "*vertices":
                text.note(f"the section {title} is ignored", start)
        elif title == "*matrix":
            pairs = matrix_pairs(text, document.ids, rows)
            document.ends += [document.ids[v] for v in pairs.ravel().tolist()]
        elif title in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            if rows and title.startswith("*arcs"):
                text.require_undirected("this section lists arcs", start)
            for line, words in rows:
                if not title.endswith("list"):
                    if len(words) < 2:
                        raise text.error("an edge needs two vertices; is the file truncated?", line)
                    document.has_edge_weights |= words[2:3] not in ([], ["1"], ["1.0"])
                    del words[2:]
                u, *others = (str(text.integer(word, "the vertex", line, size)) for word in words)
                document.ends += [end for v in others for end in (u, v)]
        else:
            raise text.error(f"expected the edges of one network, not {shorten(title)}", start)
    return document.graph(labels=["label"])

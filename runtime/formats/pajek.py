"""Pajek's networks and projects: sections of vertices, and of edges as pairs, lists or a matrix."""

from __future__ import annotations

import re
from typing import NamedTuple

from cyclecut.runtime.formats.adjacency import matrix_edges, matrix_entries
from cyclecut.runtime.formats.assembly import Document
from cyclecut.runtime.formats.tabular import Row, words_of
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

#: What a project holds besides networks. Each may have a `*Vertices` of its own.
_OTHERS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_STYLE = re.compile(r"(?i)(?!nan|inf)[a-z]\w*")


class _Section(NamedTuple):
    line: int
    title: str
    words: list[str]
    rows: list[Row]


def _sections(text: Text) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in text.lines():
        words = words_of(line)
        if words and words[0].startswith("*"):
            sections.append(_Section(number, words[0].lower().split(":")[0], words[1:], []))
        elif words and not words[0].startswith(("%", "#", "/*")):
            if not sections:
                raise text.error("expected '*Vertices N'", number)
            sections[-1].rows.append((number, words))
    return sections


def _network(text: Text) -> list[_Section]:
    """The sections of the one network, or of the one that `--sheet` names or numbers."""
    networks: list[tuple[str, list[_Section]]] = []
    name = previous = ""
    for section in _sections(text):
        if section.title == "*description":
            continue
        if section.title in _OTHERS:
            text.note(f"the section {section.title} is ignored", section.line)
        elif section.title == "*network" and not section.rows:
            name = " ".join(section.words)
        elif section.title == "*vertices":
            if previous not in _OTHERS:
                networks.append((name, [section]))
        elif networks:
            networks[-1][1].append(section)
        else:
            raise text.error("expected '*Vertices N'", section.line)
        previous = section.title
    if len(networks) < 2:
        if not networks:
            raise text.error("this Pajek file holds no network", 1)
        return networks[0][1]
    for place, (name, sections) in enumerate(networks, 1):
        if text.options.sheet in (name, str(place)):
            return sections
    listed = ", ".join(f"{place} {shorten(name)}" for place, (name, _) in enumerate(networks, 1))
    raise text.error(
        f"choose one of the networks {listed[:300]} with --sheet", networks[1][1][0].line
    )


def _add_matrix(document: Document, section: _Section, first_mode: int) -> None:
    """In a two-mode network, the rows are the first vertices and the columns the others."""
    text, ids = document.text, document.ids
    if not 0 < first_mode < len(ids) or len(section.rows) == len(ids):
        pairs, weights = matrix_edges(text, ids, section.rows)
    else:
        text.require_count(len(section.rows), first_mode, "rows of the matrix", section.line)
        pairs, weights = matrix_entries(text, section.rows, len(ids) - first_mode)
        pairs[:, 1] += first_mode
    document.edge_weights |= {len(document.ends) // 2 + i: own for i, own in weights.items()}
    document.ends += [ids[v] for v in pairs.ravel().tolist()]


def _add_edges(document: Document, section: _Section) -> None:
    text, size = document.text, len(document.ids)
    if section.rows and section.title.startswith("*arcs"):
        text.require_undirected("this section lists arcs", section.line)
    for line, words in section.rows:
        head, *rest = re.sub(r"^\d+ ?: ?", "", " ".join(words)).split() or [""]  # Less a relation.
        if section.title.endswith("list"):  # A sign is the edge's value.
            edges = [(word.removeprefix("-"), "-1" if word[0] == "-" else "1") for word in rest]
        elif rest:  # Without a weight, the edge's style may follow at once.
            weight = "".join(word for word in rest[1:2] if not _STYLE.fullmatch(word))
            document.has_edge_weights |= weight not in ("", "1", "1.0")
            edges = [(rest[0], weight)]
        else:
            raise text.error("an edge needs two vertices; is the file truncated?", line)
        u = text.integer(
            head.removeprefix("-" * section.title.endswith("list")), "the vertex", line, size
        )
        for word, weight in edges:
            document.ends += str(u), str(text.integer(word, "the vertex", line, size))
            if text.options.edge_weights == "weight":
                document.weigh_latest(weight, line)


def read_pajek(text: Text) -> Graph:
    vertices, *sections = _network(text)
    counts = [*vertices.words, ""]
    size = text.count(counts[0], "vertices", vertices.line, sizes.MAX_VERTICES)
    first_mode = int(counts[1]) if re.fullmatch("[0-9]{1,9}", counts[1]) else 0
    document = Document(text)
    document.ids = [str(v + 1) for v in range(size)]
    for line, words in vertices.rows:
        v = text.integer(words[0], "the vertex", line, size) - 1
        document.attributes["id"][v] = document.ids[v]
        document.attributes["label"][v] = words[1] if len(words) > 1 else document.ids[v]
    for section in sections:
        if section.title == "*matrix":
            _add_matrix(document, section, first_mode)
        elif section.title in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            _add_edges(document, section)
        else:
            raise text.error(f"expected edges, not {shorten(section.title)}", section.line)
    return document.graph(labels=["label"])

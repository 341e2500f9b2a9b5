"""Reading a graph from a file of any format."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.runtime.formats.assembly import renamed
from cyclecut.runtime.formats.detection import detect
from cyclecut.runtime.formats.text import ReadOptions, Text, read_text, shorten
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph

#: For each format, its module and its function. Only the one that is needed is imported.
READERS = {
    **dict.fromkeys(("edgelist", "csv", "tsv", "xlsx", "konect"), "edge_list.read_edge_list"),
    "matrix": "adjacency.read_matrix",
    "adjlist": "adjacency.read_adjacency_list",
    "sif": "adjacency.read_sif",
    **dict.fromkeys(("gr", "dimacs"), "numbered.read_dimacs"),
    "metis": "numbered.read_metis",
    "stp": "steinlib.read_stp",
    "gset": "gset.read_gset",
    "mtx": "numbered.read_matrix_market",
    **dict.fromkeys(("graph6", "sparse6"), "graph6.read_graph6"),
    "graphml": "xml_graphs.read_graphml",
    "gexf": "xml_graphs.read_gexf",
    "gml": "gml.read_gml",
    "pajek": "pajek.read_pajek",
    "json": "node_link.read_node_link",
    "cwx": "decompositions.read_cwx",
}


def read_graph(path: StrPath, options: ReadOptions) -> Graph | Expression:
    if options.format is not None and options.format not in READERS:
        raise InputError(f"the format {options.format!r} is not one of {', '.join(READERS)}")
    text = read_text(path, options).unfenced()
    # These two name a delimiter, which leaves the table's shape open.
    name = detect(text) if options.format in (None, "csv", "tsv") else options.format
    module, function = READERS[name].split(".")
    reader: Callable[[Text], Graph | Expression] = getattr(
        import_module(f"{__package__}.{module}"), function
    )
    subject = reader(text)
    if options.edge_weights and options.edge_weights not in getattr(subject, "edge_attributes", ()):
        raise text.error(
            f"no edge of this {name} file has a weight named {shorten(options.edge_weights)}"
        )
    if isinstance(subject, Expression):
        return subject
    return replace(renamed(text, subject, options.names) if options.names else subject, format=name)

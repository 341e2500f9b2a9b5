"""GML, as NetworkX, igraph, yEd and Gephi write it."""

from __future__ import annotations

import html
import re
from functools import partial
from itertools import islice

from cyclecut.errors import InputError
from cyclecut.runtime.formats.assembly import Document
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

_VALUE = r'"[^"]*+"|[^\s\[\]"]++'
#: A plain edge as a whole, a key with its value or its opening bracket, or any other token.
_TOKEN = re.compile(
    rf"\s*+(?:edge\s*+\[\s*+source\s++({_VALUE})\s++target\s++({_VALUE})\s*+\]"
    rf"|([A-Za-z_][\w.-]*+)\s*+(\[|{_VALUE})|(\]|#.*|\S++))"
)


def _plain(value: str) -> str:
    if value[0] != '"':
        return (value.lstrip("+0") or "0") if value[0] in "+0" and value[1:].isdigit() else value
    return re.sub(r"&#?\w{1,32};", lambda found: html.unescape(found[0]), value[1:-1])


def read_gml(text: Text) -> Graph:
    def line(index: int) -> int:
        token = next(islice(_TOKEN.finditer(text.content), index, None))
        return text.line_at(token.end() - len(token[0].lstrip()))

    def malformed(cause: str, index: int) -> InputError:
        return text.error(f"malformed GML: {cause}", line(index))

    document, path, record = Document(text), list[str](), dict[str, str]()
    ends, graphs, index = document.ends, 0, 0
    for index, (source, target, key, value, other) in enumerate(
        _TOKEN.findall(text.content.rstrip())
    ):
        if source:
            if len(path) != 1:
                raise malformed("an edge is not directly within the graph", index)
            ends += source, target
        elif value == "[":
            path.append(key)
            graphs += path == ["graph"]
            if len(path) > sizes.MAX_NESTING:
                raise malformed(f"it nests deeper than the limit of {sizes.MAX_NESTING}", index)
            if key in ("node", "edge") and path[:-1] != ["graph"]:
                raise malformed(f"this {key} is not directly within the graph", index)
        elif key:
            if len(path) == 2:
                if record.setdefault(key, value) != value and key in ("id", "source", "target"):
                    raise malformed(f"{key} is given twice", index)
            elif (
                key == "directed" and _plain(value).lower() not in ("0", "false") and len(path) == 1
            ):
                text.require_undirected("the file says that its graph is directed", line(index))
        elif other == "]" and path:
            if (closed := path.pop()) == "edge":
                if "source" not in record or "target" not in record:
                    raise malformed("an edge lacks its source or its target", index)
                ends += record["source"], record["target"]
                if written := record.get(text.options.edge_weights or ""):
                    document.weigh_latest(written.strip('"'), partial(line, index))
                document.has_edge_weights |= "weight" in record or "value" in record
            elif closed == "node":
                if "id" not in record:
                    raise malformed("a node lacks its id", index)
                document.ids.append(_plain(record["id"]))
                for attribute, written in record.items():
                    document.describe_latest(attribute, _plain(written))
            if len(path) == 1:
                record = {}
        elif other[0] != "#":
            raise malformed(f"expected a key and its value, not {shorten(other)}", index)
    if path:
        raise malformed("a bracket is left open; is the file truncated?", index)
    if graphs != 1:
        raise text.error(f"the file holds {graphs} GML graphs, and must hold one")
    respelt = {end: _plain(end) for end in set(ends).difference(document.ids)}
    document.ends = [respelt.get(end, end) for end in ends] if respelt else ends
    return document.graph(labels=("label", "name"))

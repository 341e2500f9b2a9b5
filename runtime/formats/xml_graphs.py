"""GraphML and GEXF. Graphs within nodes are part of the whole."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from cyclecut.runtime.formats.assembly import Document, Line
from cyclecut.runtime.formats.text import Text
from cyclecut.runtime.formats.xml_events import XmlReader
from cyclecut.runtime.graphs.graph import Graph


class _GraphReader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text.name)
        self.text, self.document, self.graphs = text, Document(text), 0
        #: By depth: the vertex that is open there, and whether a graph's edges are directed.
        self.vertices: dict[int, int] = {}
        self.directed: dict[int, bool] = {}
        #: By id, the names and the defaults of vertices' attributes.
        self.keys: dict[str, str] = {}
        self.defaults: dict[str | None, str] = {}
        #: The ids of the edges' attribute that the user asked for, and its default. NetworkX writes
        #: a key for each type of value.
        self.weight_keys = {text.options.edge_weights}
        self.default_weight: tuple[str, Line] | None = None

    def add_node(self, attributes: dict[str, str]) -> None:
        if "id" not in attributes:
            raise self.error("a node lacks its id")
        self.vertices[len(self.path)] = len(self.document.ids)
        self.document.ids.append(attributes["id"])

    def add_edge(self, attributes: dict[str, str], directed: bool) -> None:
        if directed:
            self.text.require_undirected("this edge is directed", self.line)
        try:
            self.document.ends += attributes["source"], attributes["target"]
        except KeyError:
            raise self.error("an edge lacks its source or its target") from None

    def capture(self, store: Callable[[str], None]) -> None:
        """Hand over the text within the element that has just begun."""
        depth, strings, parser = len(self.path), list[str](), self.parser
        outer = parser.CharacterDataHandler, parser.EndElementHandler

        def end(tag: str) -> None:
            if len(self.path) == depth:
                parser.CharacterDataHandler, parser.EndElementHandler = outer
                if value := "".join(strings).strip():
                    store(value)
            self._end(tag)

        parser.CharacterDataHandler, parser.EndElementHandler = strings.append, end

    def describe(self, attribute: str, vertex: int) -> Callable[[str], None]:
        return lambda value: self.document.attributes[attribute].__setitem__(vertex, value)

    def capture_default(self, key: str | None, is_weight: bool) -> None:
        """The same element may give the default of vertices and that of edges."""
        line = self.line

        def store(value: str) -> None:
            self.defaults[key] = value
            if is_weight:
                self.default_weight = value, line

        self.capture(store)

    def read(self, what: str) -> Graph:
        self.parse(self.text.content, what)
        if self.graphs != 1:
            raise self.text.error(f"the file holds {self.graphs} {what} graphs, and must hold one")
        document = self.document
        for key in (key for key in self.keys if key in self.defaults):
            defaults = dict.fromkeys(range(len(document.ids)), self.defaults[key])
            document.attributes[self.keys[key]] = defaults | document.attributes[self.keys[key]]
        if self.default_weight:
            everywhere = dict.fromkeys(range(len(document.ends) // 2), self.default_weight)
            document.edge_weights = {**everywhere, **document.edge_weights}
        return document.graph(closed=False)


class _GraphML(_GraphReader):
    key, is_weight = "", False

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        depth = len(self.path)
        if parent == "graph" and depth - 1 in self.directed:
            if tag == "edge":
                own = attributes.get("directed")
                directed = self.directed[depth - 1] if own is None else own.strip() in ("true", "1")
                self.add_edge(attributes, directed)
            elif tag == "node":
                self.add_node(attributes)
            elif tag == "hyperedge":
                raise self.error("this is a hypergraph, which is not supported")
            elif tag == "locator":
                raise self.error("a part of the graph is in another file")
        elif tag == "data" and parent == "edge":
            if attributes.get("key", "") in self.weight_keys:
                self.capture(partial(self.document.weigh_latest, line=self.line))
        elif tag == "data":
            if (
                parent == "node"
                and depth - 1 in self.vertices
                and (name := self.keys.get(attributes.get("key", "")))
            ):
                self.capture(self.describe(name, self.vertices[depth - 1]))
        elif tag == "graph" and parent in ("graphml", "node", "edge"):
            self.graphs += parent == "graphml"
            inherited = "directed" if self.directed.get(depth - 2) else ""
            self.directed[depth] = attributes.get("edgedefault", inherited).strip() == "directed"
        elif tag == "key":
            self.key, name = attributes.get("id", ""), attributes.get("attr.name")
            is_for_edges = attributes.get("for", "all") in ("edge", "all")
            self.is_weight = is_for_edges and not self.weight_keys.isdisjoint(
                [name or "", self.key]
            )
            self.weight_keys |= {self.key} if self.is_weight else set()
            if attributes.get("for") == "edge":
                self.document.has_edge_weights |= (name or self.key).lower() == "weight"
            elif (
                attributes.get("for", "all") in ("node", "all") and "yfiles.type" not in attributes
            ):
                self.keys[self.key] = name or self.key
        elif tag == "default" and parent == "key":
            self.capture_default(self.key, self.is_weight)
        elif tag == "NodeLabel" and self.document.ids:  # yEd's.
            self.capture(self.describe("label", len(self.document.ids) - 1))
        elif tag in ("node", "edge") and "data" not in self.path:
            raise self.error(f"this {tag} is outside a graph")


class _Gexf(_GraphReader):
    key, about, arcs = "", "", False

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "edge":
            own = attributes.get("type")
            self.add_edge(attributes, self.arcs if own is None else own.strip() == "directed")
            self.document.has_edge_weights |= attributes.get("weight", "1") not in ("1", "1.0")
            self.document.weigh_latest(
                attributes.get(self.text.options.edge_weights or ""), self.line
            )
        elif tag == "node":
            self.add_node(attributes)
            if "label" in attributes:
                self.document.describe_latest("label", attributes["label"])
        elif tag == "attvalue" and self.path[-3:-2] == ["edge"]:
            if attributes.get("for", attributes.get("id", "")) in self.weight_keys:
                self.document.weigh_latest(attributes.get("value"), self.line)
        elif tag == "attribute" and self.about == "edge":
            self.key = attributes.get("id", "")
            if attributes.get("title", "") == self.text.options.edge_weights:
                self.weight_keys.add(self.key)
        elif tag == "attvalue" and self.path[-3:-2] == ["node"]:
            key = attributes.get("for", attributes.get("id", ""))
            vertex = self.vertices[len(self.path) - 2]
            self.describe(self.keys.get(key, key), vertex)(attributes.get("value", ""))
        elif tag == "graph":
            self.graphs += 1
            self.arcs = attributes.get("defaultedgetype", "").strip() == "directed"
            if attributes.get("mode") == "dynamic":
                self.text.note("the graph changes in time, and all its edges are read", self.line)
        elif tag == "attributes":
            self.about = attributes.get("class", "")
        elif tag == "attribute" and self.about == "node":
            self.key = attributes.get("id", "")
            self.keys[self.key] = attributes.get("title", self.key)
        elif tag == "default" and self.about == "node":
            self.capture_default(self.key, is_weight=False)
        elif tag == "default" and self.about == "edge":
            self.capture_default(None, self.key in self.weight_keys)


def read_graphml(text: Text) -> Graph:
    return _GraphML(text).read("GraphML")


def read_gexf(text: Text) -> Graph:
    return _Gexf(text).read("GEXF")

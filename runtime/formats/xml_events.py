"""Reading XML as a stream of events, without entities and without deep nesting."""

from __future__ import annotations

from xml.parsers import expat

from cyclecut.errors import InputError
from cyclecut.runtime.graphs import sizes


class XmlReader:
    """Alone, this only checks a document. Subclasses see tags without their prefixes."""

    def __init__(self, source: str) -> None:
        self.source, self.skipped_lines = source, 0
        #: The tags that are open, below an empty one.
        self.path = [""]
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        pass

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        path = self.path
        path.append(tag.rpartition(":")[2] if ":" in tag else tag)
        if len(path) > sizes.MAX_NESTING:
            raise self.error(f"the XML nests deeper than the limit of {sizes.MAX_NESTING}")
        self.start(path[-1], path[-2], attributes)

    def _end(self, _: str) -> None:
        self.path.pop()

    def _entity(self, *_: object) -> None:
        raise self.error("XML entities are not accepted")

    def parse(self, content: str | bytes, what: str) -> None:
        if isinstance(content, str):  # Nothing may stand before the declaration.
            self.skipped_lines = content.count("\n", 0, len(content) - len(content.lstrip()))
        try:
            self.parser.Parse(content.lstrip(), True)
        except expat.ExpatError as error:
            raise self.error(f"malformed {what}: {expat.ErrorString(error.code)}") from None

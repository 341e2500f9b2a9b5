"""PACE `.td` files and `.cwx` expressions, in both directions."""

from __future__ import annotations

from collections.abc import Iterator

from cyclecut.errors import InputError
from cyclecut.runtime.formats.tabular import Row, words_of
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import (
    JOIN,
    RELABEL,
    UNITE,
    VERTEX,
    Expression,
    ExpressionBuilder,
)
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition

_COMMENTS = ("c", "#")


def _header(
    text: Text, records: Iterator[tuple[int, list[str]]], shape: str
) -> tuple[int, list[str]]:
    line, words = next(records, (1, []))
    if words[:2] != shape.split()[:2] or len(words) != len(shape.split()):
        raise text.error(f"expected '{shape}', not {shorten(' '.join(words))}", line)
    return line, words[2:]


def read_td(text: Text, size: int) -> TreeDecomposition:
    """Read a decomposition for a graph of `size` vertices, as it is numbered in the file."""
    return td_from(text, text.records(_COMMENTS), size)


def td_from(text: Text, records: Iterator[Row], size: int) -> TreeDecomposition:
    start, header = _header(text, records, "s td BAGS SIZE VERTICES")
    count = text.count(header[0], "bags", start, sizes.MAX_EDGES)
    largest = text.count(header[1], "vertices in a bag", start, sizes.MAX_VERTICES)
    if text.count(header[2], "vertices", start, sizes.MAX_VERTICES) != size:
        raise text.error(f"this is for {header[2]} vertices, but the graph has {size}", start)
    bags: dict[int, list[int]] = {}
    edges = []
    for line, words in records:
        if words[0] == "b" and len(words) > 1:
            number = text.integer(words[1], "the bag", line, count)
            if number in bags:
                raise text.error(f"bag {number} is given twice", line)
            bags[number] = [text.integer(word, "the vertex", line, size) - 1 for word in words[2:]]
            if len(set(bags[number])) > largest:
                raise text.error(f"bag {number} is larger than the header's {largest}", line)
        elif len(words) == 2:
            a, b = (text.integer(word, "the bag", line, count) - 1 for word in words)
            edges.append((a, b))
        else:
            raise text.error(f"expected a bag or a tree edge, not {shorten(' '.join(words))}", line)
    text.require_count(len(bags), count, "bags", start)
    text.require_count(len(edges), max(count - 1, 0), "tree edges (one less than bags)", start)
    return TreeDecomposition([bags[number] for number in sorted(bags)], edges)


def td_lines(decomposition: TreeDecomposition, size: int) -> Iterator[str]:
    yield f"s td {len(decomposition.bags)} {decomposition.width + 1} {size}\n"
    for number, bag in enumerate(decomposition.bags, 1):
        yield " ".join(["b", str(number), *(str(v + 1) for v in sorted(bag))]) + "\n"
    yield from (f"{a + 1} {b + 1}\n" for a, b in decomposition.edges)


def read_cwx(text: Text) -> Expression:
    rows = ((number, words_of(line)) for number, line in text.lines())
    records = (
        (number, words) for number, words in rows if words and not words[0].startswith(_COMMENTS)
    )
    start, header = _header(text, records, "p cwx VERTICES LABELS")
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    labels = text.count(header[1], "labels", start, sizes.MAX_LABELS)
    builder, line = ExpressionBuilder(labels), start
    try:
        for line, words in records:
            match words:
                case ["v", name, label] if name:
                    builder.vertex(name, text.integer(label, "the label", line, labels))
                case ["u"]:
                    builder.union()
                case ["j" | "r" as code, *pair] if len(pair) == 2:
                    i, j = (text.integer(label, "the label", line, labels) for label in pair)
                    (builder.join if code == "j" else builder.relabel)(i, j)
                case _:
                    found = shorten(" ".join(words))
                    raise InputError(
                        f"expected 'v NAME LABEL', 'u', 'j I J' or 'r I J', not {found}"
                    )
        expression = builder.build()
    except InputError as error:
        raise text.error(error.cause, line) from None
    text.require_count(expression.size, size, "vertices", start)
    return expression


def quoted(name: object) -> str:
    """A name as one word that reads back as itself."""
    word = str(name)
    if "\n" in word or "\r" in word or not word:
        raise InputError(f"the name {word!r} cannot be written on one line")
    plain = word.split() == [word] and word[0] not in '"(#'
    return word if plain else '"' + word.replace('"', '""') + '"'


def cwx_lines(expression: Expression) -> Iterator[str]:
    names = [quoted(name) for name in expression.names]
    if len(set(names)) < len(names):
        raise InputError("two vertices would be written with the same name")
    yield f"p cwx {expression.size} {expression.labels}\n"
    patterns = {UNITE: "u\n", JOIN: "j {} {}\n", RELABEL: "r {} {}\n"}
    for code, i, j in expression.operations.tolist():
        yield f"v {names[i]} {j}\n" if code == VERTEX else patterns[code].format(i, j)

"""The small graphs on which specs are tested, and how a counterexample is worded."""

from __future__ import annotations

import random
import traceback
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import combinations, product
from typing import Any

from cyclecut.codegen.check.reference import Tree, leaves
from cyclecut.errors import SpecError
from cyclecut.spec import Spec

#: Random factors are bytes in these tests, so a zero counts only after so many more draws.
REDRAWS = 12
FIRST_FEW = 20


def atlas() -> Iterator[Any]:
    """Every graph of one to seven vertices, by size. Each solve needs only the first few."""
    import networkx

    yield from map(networkx.graph_atlas, range(1, FIRST_FEW))
    yield from networkx.graph_atlas_g()[FIRST_FEW:]


def listed(vertices: Iterable[int]) -> str:
    return f"{{{', '.join(map(str, sorted(vertices)))}}}"


def described(graph: Any) -> str:
    edges = ", ".join(f"{u}-{v}" for u, v in graph.edges())
    return f"on the graph with the vertices {listed(graph)} and the edges {{{edges}}}"


def trees(graph: Any) -> Iterator[tuple[Tree, bool]]:
    """A path on which no labels merge, the tree with the fewest labels, and a random one."""

    def labels(pair: tuple[Tree, Tree]) -> int:
        inside = set(leaves(pair))
        return len({frozenset(graph[v]) - inside for v in inside} - {frozenset()})

    draw = random.Random(str(graph.edges))
    path: list[Tree] = list(graph)
    yield reduce(lambda below, v: (below, v), path), False
    for key in (labels, lambda _: draw.random()):
        left: list[Tree] = draw.sample(path, len(path))
        while len(left) > 1:
            pair = min(combinations(left, 2), key=key)
            left = [tree for tree in left if tree not in pair] + [pair]
        yield left[0], True


def ask(spec: Spec, field: str, graph: Any, *arguments: Any) -> Any:
    """Call one of the user's functions. Only `weighs` gives more than yes or no."""
    try:
        answer = getattr(spec, field)(graph, *arguments)
        return answer if field == "weighs" else bool(answer)
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[1:2]
        place = (frame[0].filename, frame[0].lineno) if frame else (f"spec {spec.name}", None)
        what = f"a {'set' if field == 'means' else 'graph'} of {len(arguments[0])} vertices"
        cause = f"{type(error).__name__}: {error}"
        raise SpecError(f"{field} failed on {what} with {cause}", *place) from None


def advice(spec: Spec, derivations: int) -> str:
    """Why the tables may lose a solution that they derive in so many ways."""
    if not derivations or derivations % 2:
        return ""
    text = f". Likely cause: an even number of witnesses ({derivations}) cancel modulo 2"
    if any(len(choice.states) > 1 for choice in spec.choices):
        text += ". The states of one Choice are added, so give each alternative a Choice of its own"
    for x, y in product(spec.states, repeat=2):
        if len({term.factor for term in spec.edge_terms(x, y)}) < len(spec.edge_terms(x, y)):
            return (
                f"{text}. The outcomes of the edge on ({x}, {y}) are added, so tell them apart: "
                "Term(left, right, taken=True) takes the edge, "
                'and Term(left, right, "name") has a random factor'
            )
    return text

"""Connected solutions on tree decompositions, by Cut&Count (Cygan et al.).

A vertex of the solution lies left or right of a cut that the solution does not cross. The root lies
left. Any other component may lie on either side, so it is counted twice and cancels.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

from cyclecut.spec.meanings import is_connected
from cyclecut.spec.model import Choice, Spec, Term

SIDES = "left", "right"
STATES = "out", *SIDES
AGREEING = {x: [x if x == y else None for y in STATES] for x in STATES}


def _spans(choices: dict[Any, Any], edges: list[tuple[Any, Any]]) -> bool:
    """Whether the edges connect just the vertices that are not out, one of which is the root."""
    import networkx

    graph = networkx.Graph(edges)
    graph.add_nodes_from(inside := {v for v, choice in choices.items() if choice != "out"})
    has_root = "root" in choices.values()
    return set(graph) == inside and (not inside or (has_root and networkx.is_connected(graph)))


def _length(graph: Any, _: Any, edges: list[tuple[Any, Any]]) -> Any:
    return sum(graph.edges[edge]["weight"] for edge in edges)


def connected_set() -> Spec:
    return Spec(
        name="connected_set",
        method="treewidth",
        means=is_connected,
        checks=lambda graph, choices, _: _spans(
            choices, [(u, v) for u, v in graph.edges() if "out" not in (choices[u], choices[v])]
        ),
        states=STATES,
        join=AGREEING,
        choices=[
            Choice("out", ["out"], taken=False),
            Choice("in", SIDES, taken=True),
            Choice("root", ["left"], taken=True, root=True),
        ],
        introduce=STATES,
        edge={SIDES: []},
        accept=STATES,
    )


def steiner_tree(name: str) -> Spec:
    return Spec(
        name=name,
        method="treewidth",
        checks=lambda _, choices, edges: _spans(choices, edges),
        weighs=_length,
        states=STATES,
        join=AGREEING,
        choices=[
            Choice("out", ["out"], taken=False),
            Choice("in", SIDES, taken=True, cost=0),
            Choice("root", ["left"], taken=True, cost=0, root=True),
        ],
        introduce=STATES,
        edge={(x, x): [(x, x), Term(x, x, taken=True)] for x in SIDES},
        accept=STATES,
    )


def travelling_salesman(name: str) -> Spec:
    """A state is a side, and the number of taken edges."""
    named = {(side, degree): f"{side} {degree}" for side in SIDES for degree in range(3)}

    def checks(graph: Any, choices: dict[Any, Any], edges: list[tuple[Any, Any]]) -> bool:
        degrees = Counter(v for edge in edges for v in edge)
        return all(degrees[v] == 2 for v in graph) and _spans(choices, edges)

    return Spec(
        name=name,
        method="treewidth",
        checks=checks,
        weighs=_length,
        states=tuple(named.values()),
        join={
            named[side, a]: [
                named.get((side, a + b)) if side == other else None for other, b in named
            ]
            for side, a in named
        },
        choices=[
            Choice("city", ["left 0", "right 0"], taken=False),
            Choice("root", ["left 0"], taken=False, root=True),
        ],
        introduce=["left 0", "right 0"],
        edge={
            (named[side, a], named[side, b]): [
                (named[side, a], named[side, b]),
                Term(named[side, a + 1], named[side, b + 1], taken=True),
            ]
            for side in SIDES
            for a in range(2)
            for b in range(2)
        },
        accept=["left 2", "right 2"],
    )

"""The problems that ship with cyclecut. Each is derived when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from cyclecut.spec.model import Spec, Subgraph
from cyclecut.spec.rules.rule import from_rule

SET = {"in": 1, "out": 0}


class Entry(NamedTuple):
    summary: str
    #: From the problem's name.
    make: Callable[[str], Spec]


def _ruled(summary: str, choices: dict[str, int], rule: Any = None, **options: Any) -> Entry:
    return Entry(summary, partial(from_rule, choices=choices, rule=rule, **options))


PROBLEMS: dict[str, Entry] = {
    "dominating_set": _ruled(
        "the lightest set that has a neighbour of every other vertex",
        SET,
        lambda me, around: me == "in" or around["in"] >= 1,
    ),
    "total_domination": _ruled(
        "the lightest set that has a neighbour of every vertex",
        SET,
        lambda me, around: around["in"] >= 1,
    ),
    "roman_domination": _ruled(
        "the fewest legions, such that a vertex with none has a neighbour with two",
        {"0": 0, "1": 1, "2": 2},
        lambda me, around: me != "0" or around["2"] >= 1,
    ),
    "vertex_cover": _ruled(
        "the lightest set that has an end of every edge",
        SET,
        lambda me, around: me == "in" or around["out"] == 0,
        loops_force=True,
    ),
    "independent_set": _ruled(
        "the heaviest set in which no two vertices are adjacent",
        SET,
        lambda me, around: me == "out" or around["in"] == 0,
        maximize=True,
    ),
    "odd_cycle_transversal": _ruled(
        "the lightest set without which the graph has two colours",
        {"out": 1, "red": 0, "blue": 0},
        lambda me, around: me == "out" or around[me] == 0,
        loops_force=True,
    ),
    "max_cut": _ruled(
        "two sides, with the heaviest edges between them",
        {"left": 0, "right": 0},
        edge=lambda a, b, taken: taken == (a != b),
        taken=["left"],
        maximize=True,
    ),
    "perfect_matching": _ruled(
        "the lightest edges that touch every vertex once",
        {"vertex": 0},
        lambda me, around: around.edges == 1,
        edge=lambda a, b, taken: True,
    ),
    "steiner_tree": _ruled(
        "the lightest tree that holds the terminals, which --take or the file names",
        {"in": 0, "out": 0},
        edge=lambda a, b, taken: not taken or a == b == "in",
        taken=["in"],
        connected=Subgraph(["in"], taken_edges=True),
        acyclic=Subgraph(["in"], taken_edges=True),
    ),
    "connected_dominating_set": _ruled(
        "the lightest dominating set that is connected",
        SET,
        lambda me, around: me == "in" or around["in"] >= 1,
        connected=["in"],
    ),
    "travelling_salesman": _ruled(
        "the lightest cycle through all vertices",
        {"city": 0},
        lambda me, around: around.edges == 2,
        edge=lambda a, b, taken: True,
        connected=Subgraph(["city"], taken_edges=True),
    ),
}


def feedback_vertex_set(is_connected: bool) -> Spec:
    """As a rule, from which tables of partitions count it."""
    connected = ["taken"] if is_connected else None
    return from_rule("fvs", {"kept": 0, "taken": 1}, acyclic=["kept"], connected=connected)


@cache
def problem(name: str) -> Spec:
    return PROBLEMS[name].make(name)


def is_shipped_problem(spec: Spec) -> bool:
    return spec.name in PROBLEMS and spec is problem(spec.name)

"""Asking a spec's `means`, `checks` or rule whether something is a solution."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.decompose import planning
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.problems.instance import Claim
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.spec import Spec
from cyclecut.spec.rules.rule import Rule


def _as_networkx(graph: Graph, loops: bool) -> Any:
    import networkx

    result = networkx.MultiGraph() if graph.has_double_edges else networkx.Graph()
    result.add_nodes_from(names := graph.names)
    result.add_edges_from((names[u], names[v]) for u, v in graph.edges.tolist())
    result.add_edges_from(
        (names[v], names[v]) for v in np.flatnonzero(graph.loops & loops).tolist()
    )
    return result


def by_meaning(spec: Spec, subject: Graph | Expression, taken: Mask) -> bool | None:
    """None if the spec has no `means`, or the graph too many edges to list."""
    from cyclecut.codegen.check.meaning import meaning_of
    from cyclecut.codegen.check.samples import ask

    if not meaning_of(spec) or not planning.is_listable(subject):
        return None
    graph = graph_of(subject)
    if spec.loops_force and (graph.loops & ~taken).any():
        return False
    chosen = {graph.names[v] for v in np.flatnonzero(taken).tolist()}
    return not graph.size or ask(spec, "means", _as_networkx(graph, spec.loops_force), chosen)


def by_checks(spec: Spec, graph: Graph, claim: Claim) -> Verdict:
    """By the spec's `checks`, once the choices and the edges are known to fit the graph."""
    from cyclecut.codegen.check.samples import ask

    taken, choices, listed = claim.taken, claim.choices or {}, [(u, v) for u, v in claim.edges]
    own = {choice.name: choice for choice in spec.choices}
    plain = _as_networkx(graph, loops=False)
    for name, is_taken, has_loop in zip(graph.names, taken, graph.loops, strict=True):
        made = choices.get(name)
        if not isinstance(made, Hashable) or made not in own or own[made].taken != is_taken:
            return Verdict(
                None, None, f"vertex {name} has no choice that fits the set, but {made!r:.50}"
            )
        if has_loop and spec.loops_force and not is_taken:
            return Verdict(None, None, f"vertex {name} has a loop, and is not taken")
    times, takes_edges = Counter(map(frozenset, listed)), spec.takes_edges
    for u, v in listed:
        if times[frozenset((u, v))] > plain.number_of_edges(u, v) * takes_edges:
            return Verdict(None, None, f"there is no edge {u} {v} left to take")
    valid = not graph.size or ask(spec, "checks", plain, dict(choices), listed)
    return Verdict(
        None, None, None if valid else f"the `checks` of {spec.name} rejects the solution"
    )


def _representatives(columns: list[NDArray[Any]]) -> list[int]:
    """One row of each kind."""
    keys = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        keys = keys * (int(column.max(initial=0)) + 1) + column
        if keys.max(initial=0) > len(keys):
            keys = np.unique(keys, return_inverse=True)[1]
    rows = np.full(keys.max(initial=0) + 1, -1)
    rows[keys[::-1]] = np.arange(len(keys))[::-1]
    return sorted(rows[rows >= 0].tolist())


def by_rule(rule: Rule, spec: Spec, graph: Graph, choices: NDArray[Any]) -> Verdict:
    """The rule is asked once for each kind of edge and of neighbourhood, with plain numbers."""
    made, sides = np.split(choices.astype(np.int64), [graph.size])
    names, (u, v) = rule.names, graph.edges.T
    sides = sides if len(sides) else np.zeros(len(u), dtype=np.int64)
    for edge in _representatives([made[u], made[v], sides]):
        if not rule.permits(names[made[u[edge]]], names[made[v[edge]]], bool(sides[edge])):
            ends = f"{graph.names[u[edge]]} {graph.names[v[edge]]}"
            return Verdict(None, None, f"the edge {ends} breaks the rule of {spec.name}")
    cells = np.concatenate([made[v] * graph.size + u, made[u] * graph.size + v])
    counts = [*np.bincount(cells, minlength=len(names) * graph.size).reshape(len(names), -1)]
    counts.append(np.bincount(graph.edges[sides > 0].ravel(), minlength=graph.size))
    for own in _representatives([made, *counts, graph.loops]):
        is_forced = spec.loops_force and graph.loops[own] and not spec.choices[made[own]].taken
        if is_forced or not rule.holds(names[made[own]], [int(column[own]) for column in counts]):
            return Verdict(None, None, f"vertex {graph.names[own]} breaks the rule of {spec.name}")
    return Verdict(None, None)

"""Whether a set is a solution: of the built-in problems, or of a user's spec."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.results import Verdict
from cyclecut.runtime.base.bridge import UNLIMITED
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.graphs import certify
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.tables.slices import Slice, least_weight
from cyclecut.spec import SHIPPED, Spec

Edges = Iterable[tuple[Hashable, Hashable]]


def judge(subject: Graph | Expression, taken: Mask, connected: bool) -> Verdict:
    cycle = certify.surviving_cycle(subject, taken)
    pair = certify.separated_pair(subject, taken) if connected else None
    names = subject.names
    return Verdict(
        [names[v] for v in cycle] if cycle else None, pair and (names[pair[0]], names[pair[1]])
    )


def is_shipped(spec: Spec) -> bool:
    return spec is SHIPPED.get(spec.name)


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


def judge_witness(
    spec: Spec, graph: Graph, taken: Mask, choices: Mapping[Hashable, Hashable], edges: Edges
) -> Verdict:
    """By the spec's `checks`, once the choices and the edges are known to fit the graph."""
    from cyclecut.codegen.check.samples import ask

    own, listed = {choice.name: choice for choice in spec.choices}, [(u, v) for u, v in edges]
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


def judge_by_spec(
    spec: Spec,
    subject: Graph | Expression,
    taken: Mask,
    budget: Budget,
    allowed: NDArray[np.uint8] | None = None,
) -> Verdict:
    """By the spec's `means`, or failing that by its tables with every vertex decided."""
    if allowed is None and (valid := by_meaning(spec, subject, taken)) is not None:
        return Verdict(None, None, None if valid else f"the `means` of {spec.name} rejects the set")
    program, graph = planning.plan(
        {spec.method: spec}, subject, planning.Request(), budget, never_cancels(spec)
    )
    graph = replace(graph, loops=graph.loops & spec.loops_force)
    slice_ = Slice.of(program, graph, "auto").fixing(taken, taken=True).fixing(~taken, taken=False)
    slice_ = slice_ if allowed is None else slice_.within(allowed)
    valid = least_weight(slice_, UNLIMITED, "", budget) is not None
    return Verdict(None, None, None if valid else f"the tables of {spec.name} reject the set")

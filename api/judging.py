"""Whether a set is a solution: of the built-in problems, or of a user's spec."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cyclecut.codegen.cancelling import never_cancels
from cyclecut.results import Verdict
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.graphs import certify
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.tables.slices import Slice, least_weight
from cyclecut.spec import SHIPPED, Spec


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
    from cyclecut.codegen.meaning import meaning_of
    from cyclecut.codegen.samples import ask

    if not meaning_of(spec) or not planning.is_listable(subject):
        return None
    graph = graph_of(subject)
    if spec.loops_force and (graph.loops & ~taken).any():
        return False
    chosen = {graph.names[v] for v in np.flatnonzero(taken).tolist()}
    return not graph.size or ask(spec, "means", _as_networkx(graph, spec.loops_force), chosen)


def judge_by_spec(spec: Spec, subject: Graph | Expression, taken: Mask, budget: Budget) -> Verdict:
    """By the spec's `means`, or failing that by its tables with every vertex decided."""
    if (valid := by_meaning(spec, subject, taken)) is not None:
        return Verdict(None, None, None if valid else f"the `means` of {spec.name} rejects the set")
    is_dense = never_cancels(spec)
    program, graph = planning.plan(
        {spec.method: spec}, subject, planning.Request(), budget, is_dense
    )
    program = replace(program, is_dense=is_dense)
    graph = replace(graph, loops=graph.loops & spec.loops_force)
    slice_ = Slice.of(program, graph, "auto").fixing(taken, taken=True).fixing(~taken, taken=False)
    valid = least_weight(slice_, int(graph.weights.sum()), "", budget) is not None
    return Verdict(None, None, None if valid else f"the tables of {spec.name} reject the set")

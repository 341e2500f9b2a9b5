"""From arguments to a request. The functions and the commands share this."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.results import Decomposition
from cyclecut.runtime.base.arguments import one_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.forest.problem import ConnectedForest, Forest
from cyclecut.runtime.formats.edge_weights import WEIGHTED_FORMATS, edge_weight_values
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.graphs.weights import Ends, Scale, exact, integer_weights
from cyclecut.runtime.kernels.algebras import prepare
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.problems.problem import Problem
from cyclecut.runtime.solvers.request import Request
from cyclecut.spec import Spec
from cyclecut.spec.merging import merged

METHODS = ("auto", "treewidth", "cliquewidth")

EdgeWeights = Callable[[Graph], Sequence[object]]


def problem_of(
    source: Spec | StrPath | None,
    connected: bool = False,
    exactly: Mapping[Any, int] | None = None,
    at_most: Mapping[Any, int] | None = None,
) -> Problem:
    """A spec is loaded. If its tables are a user's own, it is verified and compiled at once."""
    if source is None:
        if exactly or at_most:
            raise InputError("sizes count the choices of a spec; without one, there is max_size")
        return ConnectedForest() if connected else Forest()
    from cyclecut.runtime.specs.constrained.problem import problem_for
    from cyclecut.workbench import load_spec

    spec = load_spec(source)
    if connected:
        raise InputError("a spec is a whole problem, so it cannot be combined with connected")
    if not spec.choices:
        raise InputError(f"the spec {spec.name} has no choices, so it is only a join table")
    problem = problem_for(spec, exactly, at_most)
    if problem.is_unproved:
        from cyclecut.codegen.check.meaning import FEWEST_VERTICES, try_on_small_graphs

        prepare(merged(spec)[0], Budget())
        try_on_small_graphs(spec, FEWEST_VERTICES)  # Its kernels may be older than its `means`.
    return problem


def _with_edge_weights(
    problem: Problem,
    graph: Graph,
    weights: Sequence[object] | None,
    edge_weights: EdgeWeights | None,
) -> tuple[Graph, Scale]:
    """Vertices and edges get whole weights in one unit, in which free vertices have no say."""
    if not any(cost for spec in problem.specs.values() for cost in spec.costs):
        for weight, name in zip(weights or (), graph.names, strict=False):
            exact(weight, name)
        weights = [0] * graph.size
    if not edge_weights and graph.format in WEIGHTED_FORMATS:
        edge_weights = partial(edge_weight_values, next(iter(graph.edge_attributes)))
    edges = edge_weights(graph) if edge_weights else [1] * len(graph.edges)
    if lacking := sum(value is None for value in edges):
        remark = f"{lacking:,} of {len(edges):,} edges have no weight, and weigh 1"
        graph = replace(graph, warning="; ".join(filter(None, (graph.warning, remark))))

    def name_of(place: int) -> Hashable:
        if place < graph.size:
            return graph.names[place]
        return Ends(graph.names[v] for v in graph.edges[place - graph.size])

    values = [*(weights or [1] * graph.size), *(1 if own is None else own for own in edges)]
    integers, scale = integer_weights(values, name_of, signed=True)
    return replace(
        graph, weights=integers[: graph.size], edge_weights=integers[graph.size :]
    ), scale


def _allowing(problem: Problem, instance: Instance, allowed: Mapping[Hashable, Any]) -> Instance:
    if (names := problem.choice_names) is None:
        raise InputError("allowed choices are for a spec; without one, use keep and take")
    if not hasattr(allowed, "items"):
        raise InputError(f"allowed must map vertices to names of choices, not {allowed!r:.50}")
    numbers, bits = (
        {name: v for v, name in enumerate(instance.subject.names)},
        instance.allowed.copy(),
    )
    for vertex, some in allowed.items():
        is_one = isinstance(some, str) or not isinstance(some, Iterable) or some in list[Any](names)
        listed = [some] if is_one else [*some]
        if vertex not in numbers:
            raise InputError(f"there are allowed choices for {vertex!r}, which is not a vertex")
        for wrong in (name for name in listed if name not in names):
            raise InputError(f"{wrong!r:.50} is none of the choices {', '.join(map(str, names))}")
        bits[numbers[vertex]] &= sum(1 << i for i, name in enumerate(names) if name in listed)
    return replace(instance, allowed=bits)


def request_of(
    problem: Problem,
    subject: Graph | Expression,
    *,
    weights: Sequence[object] | None = None,
    edge_weights: EdgeWeights | None = None,
    keep: Mask | None = None,
    take: Mask | None = None,
    allowed: Mapping[Hashable, Any] | None = None,
    method: str = "auto",
    td: TreeDecomposition | Decomposition | None = None,
) -> Request:
    """Without `take`, a spec must take the terminals of the graph's file."""
    one_of(method, "the method", METHODS)
    scale, order = Scale(), None
    if problem.takes_edges:
        subject, scale = _with_edge_weights(problem, graph_of(subject), weights, edge_weights)
    elif edge_weights:
        raise InputError("edge weights are for a spec that takes edges")
    elif weights is not None:
        integers, scale = integer_weights(
            weights, subject.names.__getitem__, problem.takes_any_costs
        )
        subject = replace(subject, weights=integers)
    if td is not None:
        given = td.structure if isinstance(td, Decomposition) else td
        if not isinstance(given, TreeDecomposition) or method == "cliquewidth":
            raise InputError("td must be a tree decomposition, and is for the method treewidth")
        subject = graph_of(subject)
        order = given.order_for(subject)
    instance = problem.instance(subject)
    if instance.costs.ceiling(instance.allowed) > sizes.MAX_TOTAL_WEIGHT:
        raise InputError("the weights have too many digits for these costs; round them")
    if take is None and problem.takes_terminals and isinstance(subject, Graph):
        take = subject.terminals
    if keep is not None and take is not None and (keep & take).any():
        raise InputError(f"{subject.names[int((keep & take).argmax())]!r} is both kept and taken")
    for vertices, taken in ((keep, False), (take, True)):
        instance = instance if vertices is None else instance.fixing(vertices, taken=taken)
    if allowed is not None:
        instance = _allowing(problem, instance, allowed)
    return Request(problem, instance, Preference(method, order), scale)

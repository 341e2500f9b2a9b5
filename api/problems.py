"""Validating a question. The functions and the commands share this."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.judging import Edges, is_shipped, judge, judge_by_spec, judge_witness
from cyclecut.results import Decomposition, Input, Verdict
from cyclecut.runtime.base.arguments import one_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.planning import Request
from cyclecut.runtime.formats.edge_weights import WEIGHTED_FORMATS, edge_weight_values
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.graphs.weights import Ends, Scale, exact, integer_weights
from cyclecut.runtime.kernels.algebras import prepare
from cyclecut.runtime.solvers import strategy
from cyclecut.runtime.solvers.question import Question
from cyclecut.runtime.tables.costs import Costs
from cyclecut.spec import Spec

METHODS = ("auto", "treewidth", "cliquewidth")


@dataclass(frozen=True)
class Problem:
    """A validated question, short of its limits. The command line builds these too."""

    subject: Graph | Expression
    scale: Scale
    request: Request
    connected: bool = False
    #: A problem of the user's own, about which the runtime knows nothing else.
    spec: Spec | None = None
    #: A solution to improve on.
    start: Mask | None = None
    #: The vertices that a solution must leave out, and those that it must hold.
    keep: Mask | None = None
    take: Mask | None = None
    reduce: bool = True
    #: For each vertex, a bit for each of the spec's choices that it may make.
    allowed: NDArray[np.uint8] | None = None

    @classmethod
    def of(
        cls,
        subject: Graph | Expression,
        weights: Sequence[object] | None,
        method: str,
        td: TreeDecomposition | Decomposition | None,
        connected: bool = False,
        spec: Spec | StrPath | None = None,
        reduce: bool = True,
        edge_weights: Callable[[Graph], Sequence[object]] | None = None,
    ) -> Problem:
        one_of(method, "the method", METHODS)
        if spec is not None:
            spec = solvable(spec, connected)
        if edge_weights and not (spec and spec.takes_edges):
            raise InputError("edge weights are for a spec that takes edges")
        scale, order = Scale(), None
        if not edge_weights and isinstance(subject, Graph) and subject.format in WEIGHTED_FORMATS:
            edge_weights = partial(edge_weight_values, next(iter(subject.edge_attributes)))
        if spec and spec.takes_edges:
            subject, scale = _weighed(spec, graph_of(subject), weights, edge_weights)
        elif weights is not None:
            integers, scale = integer_weights(
                weights, subject.names.__getitem__, bool(spec and not spec.forest)
            )
            subject = replace(subject, weights=integers)
        if spec and Costs.of(spec, subject).ceiling > sizes.MAX_TOTAL_WEIGHT:
            raise InputError("the weights have too many digits for these costs; round them")
        if td is not None:
            given = td.structure if isinstance(td, Decomposition) else td
            if not isinstance(given, TreeDecomposition) or method == "cliquewidth":
                raise InputError("td must be a tree decomposition, and is for the method treewidth")
            subject = graph_of(subject)
            order = given.order_for(subject)
        request, take = Request(method, order), terminals_of(subject, spec)
        return cls(subject, scale, request, bool(connected), spec, take=take, reduce=reduce)

    def deciding(self, keep: Mask | None, take: Mask | None) -> Problem:
        """With some vertices kept, and with others taken in place of the file's terminals."""
        take = self.take if take is None else take
        if keep is not None and take is not None and (keep & take).any():
            name = self.subject.names[int((keep & take).argmax())]
            raise InputError(f"{name!r} is both kept and taken")
        return replace(self, keep=keep, take=take)

    def allowing(self, allowed: Mapping[Hashable, Any]) -> Problem:
        """With only these choices for some vertices."""
        if self.spec is None:
            raise InputError("allowed choices are for a spec; without one, use keep and take")
        if not hasattr(allowed, "items"):
            raise InputError(f"allowed must map vertices to names of choices, not {allowed!r:.50}")
        names = [x.name for x in self.spec.choices]
        numbers = {name: v for v, name in enumerate(self.subject.names)}
        bits = np.full(self.subject.size, 255, dtype=np.uint8)
        for vertex, some in allowed.items():
            listed = (
                [some]
                if not isinstance(some, Iterable) or isinstance(some, str) or some in names
                else [*some]
            )
            if vertex not in numbers:
                raise InputError(f"there are allowed choices for {vertex!r}, which is not a vertex")
            for wrong in (name for name in listed if name not in names):
                raise InputError(
                    f"{wrong!r:.50} is none of the choices {', '.join(map(str, names))}"
                )
            bits[numbers[vertex]] = sum(1 << i for i, name in enumerate(names) if name in listed)
        return replace(self, allowed=bits)

    def require_plain_weights(self, what: str) -> None:
        if (self.subject.weights < 0).any():
            raise InputError(f"{what} needs weights that are not negative")
        if self.spec and not self.spec.weighs_its_set:
            raise InputError(
                f"{what} only knows the least weight of a set of vertices, "
                f"and the spec {self.spec.name} has costs, takes edges or maximizes"
            )

    def starting_from(self, start: Mask, source: str | None = None) -> Problem:
        if self.spec is None:
            verdict = judge(self.subject, start, self.connected)
        else:
            verdict = judge_by_spec(self.spec, self.subject, start, Budget(), self.allowed)
        if faults := verdict.faults():
            raise InputError(f"the start is no solution: {faults[0]}", source)
        for v in np.flatnonzero(self.question.ignored_by(start))[:1].tolist():
            verb = "kept" if start[v] else "taken"
            raise InputError(
                f"the start is no solution: {self.subject.names[v]} must be {verb}", source
            )
        return replace(self, start=start)

    @property
    def question(self) -> Question:
        nobody = np.zeros(self.subject.size, dtype=np.bool_)
        keep, take = (nobody if mask is None else mask for mask in (self.keep, self.take))
        recipe = self.recipe if self.reduce else replace(self.recipe, reducers=None)
        return Question(recipe, self.subject, self.request, keep, take, self.spec, self.allowed)

    @property
    def recipe(self) -> strategy.Recipe:
        if self.spec is not None:
            return strategy.Recipe({self.spec.method: self.spec})
        return strategy.CONNECTED if self.connected else strategy.MINIMUM


def terminals_of(subject: Graph | Expression, spec: Spec | None) -> Mask | None:
    """A file's terminals are what a spec must take. They mean nothing to a feedback vertex set."""
    return subject.terminals if spec and isinstance(subject, Graph) else None


def _weighed(
    spec: Spec,
    graph: Graph,
    weights: Sequence[object] | None,
    edge_weights: Callable[[Graph], Sequence[object]] | None,
) -> tuple[Graph, Scale]:
    """Vertices and edges get integer weights in one unit, in which free vertices have no say."""
    if not any(spec.costs):
        for weight, name in zip(weights or (), graph.names, strict=False):
            exact(weight, name)
        weights = [0] * graph.size
    edges = edge_weights(graph) if edge_weights else [1] * len(graph.edges)
    if lacking := sum(value is None for value in edges):
        remark = f"{lacking:,} of {len(edges):,} edges have no weight, and weigh 1"
        graph = replace(graph, warning="; ".join(filter(None, (graph.warning, remark))))
    values = [*(weights or [1] * graph.size), *(1 if own is None else own for own in edges)]

    def name_of(place: int) -> Hashable:
        if place < graph.size:
            return graph.names[place]
        return Ends(graph.names[v] for v in graph.edges[place - graph.size])

    integers, scale = integer_weights(values, name_of, signed=True)
    return replace(
        graph, weights=integers[: graph.size], edge_weights=integers[graph.size :]
    ), scale


def solvable(source: Spec | StrPath, connected: bool = False) -> Spec:
    """Load, verify and compile a spec that is a whole problem."""
    from cyclecut.workbench import load_spec

    spec = load_spec(source)
    if connected:
        raise InputError("a spec is a whole problem, so it cannot be combined with connected")
    if not spec.choices:
        raise InputError(f"the spec {spec.name} has no choices, so it is only a join table")
    prepare(spec, Budget())
    if not is_shipped(spec):  # The kernels may be cached from before `means` was what it is.
        from cyclecut.codegen.check.meaning import FEWEST_VERTICES, try_on_small_graphs

        try_on_small_graphs(spec, FEWEST_VERTICES)
    return spec


def described(subject: Graph | Expression) -> Input:
    if isinstance(subject, Expression):
        return Input(format="cwx", vertices=subject.size, edges=subject.edge_count, loops=0)
    edges, loops = len(subject.edges), int(subject.loops.sum())
    read = Input(format=subject.format, vertices=subject.size, edges=edges, loops=loops)
    if subject.columns:
        read["columns"] = list(subject.columns.numbers)
        read["first_edge"] = list(subject.columns.first_edge)
    if subject.warning:
        read["warning"] = subject.warning
    return read


def check_set(
    subject: Graph | Expression,
    taken: Mask,
    connected: bool,
    spec: Spec | StrPath | None,
    choices: Mapping[Hashable, Hashable] | None = None,
    edges: Edges = (),
) -> Verdict:
    if spec is None:
        return judge(subject, taken, connected)
    loaded, budget = solvable(spec, connected), Budget()
    if (terminals := terminals_of(subject, loaded)) is not None:
        for v in np.flatnonzero(terminals & ~taken)[:1].tolist():
            return Verdict(None, None, f"the terminal {subject.names[v]} is not taken")
    if choices is not None and loaded.checks:
        return budget.watch(lambda: judge_witness(loaded, graph_of(subject), taken, choices, edges))
    if loaded.takes_edges:
        lacking = (
            "the solution's choices, as solve --json has them"
            if loaded.checks
            else "`checks` in the spec"
        )
        raise InputError(f"{loaded.name} takes edges, and checking those needs {lacking}")
    return budget.watch(lambda: judge_by_spec(loaded, subject, taken, budget))

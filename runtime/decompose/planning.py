"""Choosing the program for a graph or an expression: as the user prefers, or by predicted cost."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.errors import InputError
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.tuning import Tuning
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.orders import Elimination, OrderSearch, order_within
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Indices
from cyclecut.spec import Spec

#: One problem's spec for each method that it has.
Specs = Mapping[str, Spec]

#: An expression whose graph has more edges is used as it is.
LISTABLE_EDGES = 3_000_000
#: To list one edge of an expression.
LISTING_WORK = 200
#: By about this factor dense tables are smaller and faster than blocks.
DENSE_GAIN = 30


def is_listable(subject: Graph | Expression) -> bool:
    return isinstance(subject, Graph) or subject.edge_count <= LISTABLE_EDGES


def expression_search_work(graph: Graph) -> float:
    """Roughly what `expression_program` takes."""
    return 3000 * len(graph.edges) + 100_000 * graph.size


def twin_share(graph: Graph) -> float:
    """The share of the vertices that repeat another's neighbourhood, which promises few labels."""
    starts, neighbours = graph.adjacency
    keys = np.arange(1, graph.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    keys = (keys ^ keys >> np.uint64(31)) ** 2
    sums = np.diff(np.concatenate([keys[:1] * 0, np.cumsum(keys[neighbours])])[starts])
    return 2 - sum(len(set(hashes.tolist())) for hashes in (sums, sums + keys)) / graph.size


def expression_program(
    spec: Spec, subject: Graph | Expression, budget: Budget, max_classes: int | None = None
) -> Program:
    from cyclecut.runtime.decompose.expression_program import compile_expression
    from cyclecut.runtime.decompose.expressions import find_expression

    if isinstance(subject, Graph):
        subject = find_expression(subject, budget, max_classes)
    return compile_expression(spec, subject, budget)


def is_expression_due(graph: Graph, spent: float, rival_work: float, tuning: Tuning) -> bool:
    """Whether to seek one, after other work that has not solved the graph."""
    work = expression_search_work(graph)
    return work < min(4 * spent, rival_work / 3) and (
        work < spent / 8 or twin_share(graph) > tuning.promising_twins
    )


def useful_expression(spec: Spec, graph: Graph, budget: Budget) -> Program | None:
    """None if it would have too many labels."""
    with suppress(TooWide):
        return expression_program(spec, graph, budget, int(budget.tuning.useful_labels))
    return None


def as_laid_out(program: Program, layout: Layout) -> Program:
    """An expression's predictions are for blocks."""
    if not layout.is_dense:
        return program
    works, sizes = program.works / DENSE_GAIN, program.table_bytes / DENSE_GAIN
    return replace(program, is_dense=True, works=works, table_bytes=sizes)


@dataclass(frozen=True, eq=False)
class Preference:
    """What the user said about the decomposition."""

    method: str = "auto"
    order: Indices | None = None
    #: The program of the expression that the user gave, once `resolve` has compiled it.
    given: Program | None = None
    #: What an attempt has shown that tables take, which bounds the search for a better order.
    expected_work: float = math.inf

    @property
    def is_free(self) -> bool:
        """Whether the solver may do as it sees fit."""
        return self.method == "auto" and self.order is None

    def within(self, vertices: NDArray[Any]) -> Preference:
        """The same for an induced subgraph."""
        order = None if self.order is None else order_within(self.order, vertices)
        return Preference(self.method, order)


def require_method(specs: Specs, method: str) -> None:
    if method != "auto" and method not in specs:
        (spec,) = specs.values()
        raise InputError(f"the spec {spec.name} is for {spec.method}, not for {method}")


def resolve(
    specs: Specs, subject: Graph | Expression, preference: Preference, budget: Budget
) -> Preference:
    """Name the method where a given expression should simply run."""
    method, given = (
        "treewidth" if preference.order is not None else preference.method,
        preference.given,
    )
    require_method(specs, method)
    if len(specs) == 1:  # Its one method needs no naming.
        method = "auto"
    if isinstance(subject, Expression) and method != "treewidth" and "cliquewidth" in specs:
        given = given or expression_program(specs["cliquewidth"], subject, budget)
        if (
            given.work < budget.tuning.cheap_expression
            or not is_listable(subject)
            or len(specs) == 1
        ):
            method = "cliquewidth"
    return Preference(method, preference.order, given)


def plan(
    layouts: Mapping[str, Layout],
    subject: Graph | Expression,
    preference: Preference,
    budget: Budget,
) -> tuple[Program, Graph]:
    """The program, and the graph to run it with. There is a layout for each method."""
    specs = {method: layout.spec for method, layout in layouts.items()}
    expected, preference = preference.expected_work, resolve(specs, subject, preference, budget)
    method, given = next(iter(specs)) if len(specs) == 1 else preference.method, preference.given
    if method == "cliquewidth":
        program = given or expression_program(specs[method], subject, budget)
        graph = subject if isinstance(subject, Graph) else subject.vertices_alone()
        return as_laid_out(program, layouts[method]), graph
    graph, layout = graph_of(subject), layouts["treewidth"]
    if preference.order is not None:
        return Elimination.of(layout, graph, preference.order, budget).program(budget), graph

    search = OrderSearch.begin(layout, graph, budget)
    rivals = [given]
    if method == "auto" and search.best.work > 3 * expression_search_work(graph):
        rivals.append(useful_expression(specs["cliquewidth"], graph, budget))
    found = (as_laid_out(program, layouts["cliquewidth"]) for program in rivals if program)
    rival = min(found, key=lambda program: program.work, default=None)
    best = search.settle(min(rival.work if rival else math.inf, expected))
    return (rival if rival and rival.work < best.work else best.program(budget)), graph

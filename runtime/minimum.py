"""Minimum feedback vertex set: reduce, solve the narrow components at once, then the hard ones."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cyclecut.runtime import planning, reduction
from cyclecut.runtime._native import lib
from cyclecut.runtime.expression import Expression, graph_of
from cyclecut.runtime.graph import Graph, Mask
from cyclecut.runtime.planning import Request
from cyclecut.runtime.portfolio import PATIENCE, ROOT_WORK, Portfolio
from cyclecut.runtime.program import SECOND
from cyclecut.runtime.run import Bounds, Run
from cyclecut.runtime.treewidth import Elimination, OrderSearch, order_within
from cyclecut.spec import fvs_cw, fvs_tw

SPECS = {"treewidth": fvs_tw.SPEC, "cliquewidth": fvs_cw.SPEC}

EASY_WORK = 0.01 * SECOND
#: Before tables that the user asked for, local search may take this share of their work.
BOUNDING_SHARE, BOUNDING_CAP = 0.05, 2 * SECOND
#: An expression that the user gave is preferred to the reduced graph up to this much work.
TRUSTED_EXPRESSION = 30 * SECOND


def rough_solution(graph: Graph, run: Run, work: float = 0) -> Mask:
    """Some solution, even after a limit has ended the run."""
    taken = graph.loops.copy()
    taken[~graph.loops] = reduction.local_search(graph.induced(~graph.loops), run.budget, work)
    return taken


class _Parts:
    """Disjoint parts of a reduced graph, whose bounds add up to those of the whole."""

    def __init__(self, run: Run, reduced: reduction.Reduction, whole: Bounds) -> None:
        self.run, self.reduced, self.whole = run, reduced, whole
        self.base = int(whole.weights[reduced.taken].sum())
        self.solution = reduction.local_search(reduced.core, run.budget)
        self.parts: list[tuple[Mask, Bounds]] = []
        whole.offer(reduced.lift(self.solution))
        whole.prove(self.base + reduction.degree_bound(reduced.core))

    def add(self, vertices: Mask) -> tuple[Graph, Bounds]:
        core = self.reduced.core
        graph = core if vertices.all() else core.induced(vertices)
        bounds = Bounds(graph.weights)
        bounds.offer(self.solution[vertices])
        bounds.prove(reduction.degree_bound(graph))
        self.parts.append((vertices, bounds))
        return graph, bounds

    def publish(self) -> None:
        self.whole.offer(self.reduced.lift(self.solution))
        self.whole.prove(self.base + sum(bounds.lower for _, bounds in self.parts))

    def work_on(self, part: int, work: Callable[[], None]) -> None:
        vertices, bounds = self.parts[part]
        others = [other for _, other in self.parts if other is not bounds]
        if self.whole.wanted is not None and all(other.lower == other.upper for other in others):
            bounds.wanted = self.whole.wanted - self.base - sum(other.lower for other in others)
        try:
            work()
        finally:
            self.solution[vertices] = bounds.taken
            self.publish()


def _with_tables(run: Run, graph: Graph, request: Request, bounds: Bounds) -> None:
    program, _ = planning.plan(SPECS, graph, request, run.budget)
    work = min(BOUNDING_SHARE * program.work, BOUNDING_CAP)
    bounds.offer(reduction.local_search(graph, run.budget, work))
    run.settle(program, graph, bounds)


def _with_everything(run: Run, parts: _Parts) -> None:
    core, budget = parts.reduced.core, run.budget
    first = OrderSearch(fvs_tw.SPEC, core, budget).best
    component = reduction.components(core, budget)
    # Tables are the way where they would be done before branching had begun.
    allowed = EASY_WORK + PATIENCE * ROOT_WORK * np.bincount(component, core.degrees) / 2
    hard = np.bincount(component, first.forecasts["work"]) > allowed

    easy = ~hard[component]
    graph, bounds = parts.add(easy)
    hard_parts = [parts.add(component == number) for number in np.flatnonzero(hard)]
    parts.publish()
    if easy.any():
        if not easy.all():
            first = Elimination.priced(fvs_tw.SPEC, graph, order_within(first.order, easy), budget)
        parts.work_on(0, lambda: run.settle(first.program(budget), graph, bounds))

    portfolios = {number: Portfolio(run, *part) for number, part in enumerate(hard_parts, 1)}
    if portfolios:
        run.credit("bounds")
    while portfolios and not parts.whole.answered:
        for number, portfolio in list(portfolios.items()):
            if not (parts.whole.answered or portfolio.bounds.answered):
                parts.work_on(number, portfolio.advance)
            if portfolio.bounds.answered:
                del portfolios[number]


def solve(run: Run, subject: Graph | Expression, request: Request, bounds: Bounds) -> None:
    """Tighten the bounds until they answer the question, or a limit raises."""
    if isinstance(subject, Expression) and request.method != "treewidth" and request.order is None:
        program = planning.expression_program(fvs_cw.SPEC, subject, run.budget)
        if (
            request.method == "cliquewidth"
            or program.work < TRUSTED_EXPRESSION
            or subject.edge_count > planning.LISTABLE_EDGES
        ):
            run.settle(program, subject.vertices_alone(), bounds)
            return
    graph = graph_of(subject)

    # Rules that add edges could widen a given decomposition, or spoil twins and modules.
    subgraph_only = request.order is not None or request.method == "cliquewidth"
    reduced = reduction.reduce(graph, run.budget, 0 if subgraph_only else lib.CC_ALL_RULES)
    run.log(f"reductions: {reduced.taken.sum()} taken, and {reduced.core} is left")
    parts = _Parts(run, reduced, bounds)
    if request.is_free:
        if reduced.core.size:
            _with_everything(run, parts)
        return
    core, own = parts.add(np.ones(reduced.core.size, dtype=np.bool_))
    parts.work_on(0, lambda: _with_tables(run, core, request.within(reduced.remaining), own))

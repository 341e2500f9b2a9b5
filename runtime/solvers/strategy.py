"""What runs when. A recipe lists the tools of one problem, and `solve` puts them to work."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from cyclecut.errors import LimitError, MemoryLimitError
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.orders import Elimination, OrderSearch, order_within
from cyclecut.runtime.decompose.planning import Request, Specs
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import components
from cyclecut.runtime.search import connected, reduction
from cyclecut.runtime.search.degree_bound import degree_bound
from cyclecut.runtime.search.local_search import local_search
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.parts import Parts
from cyclecut.runtime.solvers.portfolio import Part, Portfolio, Schedule
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.solvers.stages.branching import Branching
from cyclecut.runtime.solvers.stages.connecting import Connecting
from cyclecut.runtime.solvers.stages.improving import Improving
from cyclecut.runtime.solvers.stages.narrowing import Narrowing
from cyclecut.runtime.solvers.stages.tabulating import Finishing, Tabulating
from cyclecut.spec import connected_cw, connected_tw, fvs_cw, fvs_tw

Reducer = Callable[[Graph, Budget], reduction.Reduction | None]


@dataclass(frozen=True)
class Recipe:
    """A user's problem has only its spec."""

    specs: Specs
    #: Some solution within so much work, even after a limit has ended the run.
    heuristic: Callable[[Graph, Budget, float], Mask | None] | None = None
    #: Each gives None if there is no solution. The second leaves an induced subgraph, since new
    #: edges could widen a given decomposition, or spoil twins and modules.
    reducers: tuple[Reducer, Reducer] | None = None
    schedule: Schedule = ()
    #: Whether the solutions of components combine freely.
    additive: bool = False


MINIMUM = Recipe(
    {"treewidth": fvs_tw.SPEC, "cliquewidth": fvs_cw.SPEC},
    local_search,
    (reduction.reduce, partial(reduction.reduce, rules=())),
    schedule=[[Tabulating], [Improving, Narrowing, Branching]],
    additive=True,
)


def _solve_unconnected(run: Run, graph: Graph, bounds: Bounds) -> None:
    solve(run, MINIMUM, graph, Request(), bounds)


CONNECTED = Recipe(
    {"treewidth": connected_tw.SPEC, "cliquewidth": connected_cw.SPEC},
    connected.rough_solution,
    (connected.reduce, connected.reduce),
    schedule=[[partial(Connecting, _solve_unconnected)], [Finishing]],
)


def _offer_heuristic(
    run: Run, recipe: Recipe, subject: Graph | Expression, bounds: Bounds, work: float
) -> None:
    listable = isinstance(subject, Graph) or subject.edge_count <= planning.LISTABLE_EDGES
    if recipe.heuristic and listable:
        graph = graph_of(subject)
        if (taken := recipe.heuristic(graph, run.budget, work)) is not None:
            bounds.offer(taken)
            bounds.prove(degree_bound(graph))


def _bounded_tables(
    run: Run, recipe: Recipe, subject: Graph | Expression, request: Request, bounds: Bounds
) -> None:
    """A known solution prunes tables, so it is worth a share of their work."""
    program, graph = planning.plan(recipe.specs, subject, request, run.budget)
    work = min(run.thresholds.bounding_share * program.work, run.thresholds.bounding_cap)
    if isinstance(subject, Graph) or work > planning.LISTING_WORK * subject.edge_count:
        _offer_heuristic(run, recipe, subject, bounds, work)
    run.settle(program, graph, bounds)


def _hard_parts(run: Run, recipe: Recipe, parts: Parts) -> list[tuple[Graph, Bounds]]:
    """Solve the components on which tables would be done before branching had begun."""
    core, budget, thresholds = parts.reduced.core, run.budget, run.thresholds
    if not recipe.additive:
        return [parts.add(np.ones(core.size, dtype=np.bool_))]
    first = OrderSearch(recipe.specs["treewidth"], core, budget).best
    component = components(core, budget)
    root_work = thresholds.root_work * np.bincount(component, core.degrees) / 2
    allowed = thresholds.easy_work + thresholds.patience * root_work
    hard = np.bincount(component, first.forecasts["work"]) > allowed

    easy = ~hard[component]
    graph, bounds = parts.add(easy)
    hard_parts = [parts.add(component == number) for number in np.flatnonzero(hard)]
    parts.publish()
    if easy.any():
        if not easy.all():
            first = Elimination.priced(first.spec, graph, order_within(first.order, easy), budget)
        with parts.working_on(bounds):
            run.settle(first.program(budget), graph, bounds)
    return hard_parts


def _take_turns(
    run: Run, recipe: Recipe, parts: Parts, given: Program | None, graph: Graph
) -> None:
    """The user's expression is for the whole `graph`, and runs once the rounds have cost enough."""
    portfolios = [
        Portfolio(Part(run, recipe.specs, part), recipe.schedule, bounds)
        for part, bounds in _hard_parts(run, recipe, parts)
    ]
    if portfolios:
        run.credit("bounds")
    while not parts.whole.answered:
        for portfolio in portfolios:
            if not (parts.whole.answered or portfolio.bounds.answered):
                with parts.working_on(portfolio.bounds):
                    portfolio.advance()
        spent = sum(portfolio.part.spent for portfolio in portfolios)
        if given and given.work <= run.thresholds.patience * spent and not parts.whole.answered:
            with suppress(MemoryLimitError, TooWide):
                run.settle(given, graph, parts.whole)
            given = None


def _solve(
    run: Run, recipe: Recipe, subject: Graph | Expression, request: Request, bounds: Bounds
) -> None:
    if recipe.reducers is None:
        run.settle(*planning.plan(recipe.specs, subject, request, run.budget), bounds)
        return
    request = planning.resolve(recipe.specs, subject, request, run.budget)
    if request.given and not (request.is_free and recipe.additive):
        _bounded_tables(run, recipe, subject, request, bounds)
        return

    graph = graph_of(subject)
    induced_only = request.order is not None or request.method == "cliquewidth"
    if (reduced := recipe.reducers[induced_only](graph, run.budget)) is None:
        bounds.infeasible = True
        return
    run.log(f"reductions: {reduced.taken.sum()} taken, and {reduced.core} is left")
    solution = recipe.heuristic(reduced.core, run.budget, 0) if recipe.heuristic else None
    assert solution is not None
    parts = Parts(reduced, solution, bounds)
    if not request.is_free:
        core, own = parts.add(np.ones(reduced.core.size, dtype=np.bool_))
        with parts.working_on(own):
            _bounded_tables(run, recipe, core, request.within(reduced.remaining), own)
    elif reduced.core.size:
        _take_turns(run, recipe, parts, request.given, graph)


def solve(
    run: Run, recipe: Recipe, subject: Graph | Expression, request: Request, bounds: Bounds
) -> None:
    """Tighten the bounds until they answer the question. A limit raises, but leaves a solution."""
    try:
        _solve(run, recipe, subject, request, bounds)
    except LimitError:
        if bounds.taken is None:
            _offer_heuristic(run, recipe, subject, bounds, 0)
            if bounds.upper < np.inf:
                run.credit("local search")
        raise

"""What runs when. A recipe lists the tools of one problem, and a strategy puts them to work."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cyclecut.errors import ClusterError, LimitError, MemoryLimitError
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.orders import OrderSearch, order_within
from cyclecut.runtime.decompose.planning import Request, Specs
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.native import degree_bound
from cyclecut.runtime.graphs.partition import Partition
from cyclecut.runtime.search import connected, reduction
from cyclecut.runtime.search.brancher import Instance, rising_bounds
from cyclecut.runtime.search.local_search import (
    connected_search,
    decimate,
    decimation_work,
    local_search,
)
from cyclecut.runtime.search.reduction import Reduction
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.easy import Easy, sort_out
from cyclecut.runtime.solvers.parts import Parts
from cyclecut.runtime.solvers.portfolio import Part, Portfolio, Schedule, Search, Tools
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.solvers.stages.ascending import Ascending
from cyclecut.runtime.solvers.stages.branching import Branching
from cyclecut.runtime.solvers.stages.decimating import Decimating
from cyclecut.runtime.solvers.stages.improving import Annealing, Restarting, Windowing
from cyclecut.runtime.solvers.stages.narrowing import Narrowing
from cyclecut.runtime.solvers.stages.nesting import Nesting
from cyclecut.runtime.solvers.stages.tabulating import Tabulating
from cyclecut.runtime.solvers.waves import OpenPart, Solver, wave
from cyclecut.spec import connected_cw, connected_tw, fvs_cw, fvs_tw

Reducer = Callable[[Graph, Budget], Reduction | None]


@dataclass(frozen=True)
class Recipe:
    """A user's problem has only its spec."""

    specs: Specs
    search: Search | None = None
    #: Each gives None if there is no solution. The second leaves an induced subgraph, since new
    #: edges could widen a given decomposition, or spoil twins and modules.
    reducers: tuple[Reducer, Reducer] | None = None
    connected: bool = False
    schedule: Schedule = ()


SEARCHING = Narrowing, Restarting, Annealing, Windowing, Branching
MINIMUM = Recipe(
    {"treewidth": fvs_tw.SPEC, "cliquewidth": fvs_cw.SPEC},
    local_search,
    (partial(reduction.reduce, is_hasty=True), partial(reduction.reduce, rules=())),
    schedule=((Decimating,), (Nesting,), (Tabulating,), SEARCHING),
)
CONNECTED = Recipe(
    {"treewidth": connected_tw.SPEC, "cliquewidth": connected_cw.SPEC},
    connected_search,
    (connected.reduce, connected.strip),
    connected=True,
    schedule=((Decimating,), (Ascending,), (Tabulating,), SEARCHING),
)


@dataclass(frozen=True)
class Strategy:
    """One recipe at work on one run."""

    run: Run
    recipe: Recipe

    def solve(self, subject: Graph | Expression, request: Request, bounds: Bounds) -> None:
        """Tighten the bounds until they answer. A limit raises, but leaves a solution."""
        try:
            if not bounds.answered:
                self._solve(subject, request, bounds)
        except (LimitError, ClusterError):
            if bounds.taken is None:
                self._offer_heuristic(subject, bounds, 0)
            if bounds.taken is not None and not self.run.methods:
                self.run.credit("local search")
            raise

    def _solve(self, subject: Graph | Expression, request: Request, bounds: Bounds) -> None:
        run, recipe = self.run, self.recipe
        if recipe.reducers is None:
            run.settle(*self._plan(subject, request), bounds)
            return
        with run.statistics.timing("decomposing"):
            request = planning.resolve(recipe.specs, subject, request, run.budget)
        if request.given and not request.is_free:
            self._bounded_tables(subject, request, bounds)
            return

        graph = graph_of(subject)
        start = bounds.taken
        induced_only = request.order is not None or request.method == "cliquewidth"
        reduced = self._reduce(recipe.reducers[induced_only], graph)
        if reduced and reduced.is_partial:
            self._bound_early(reduced, bounds)
            reduced = self._reduce(reduction.reduce, graph)
        if reduced is None:
            bounds.prove(math.inf)
            return
        if graph.order is not None and not reduced.has_shared_vertex:
            core = replace(reduced.core, order=order_within(graph.order, reduced.remaining))
            reduced = replace(reduced, core=core)
        parts = Parts(reduced, self._first_solution(reduced, bounds, start), bounds, run.budget)
        if not request.is_free:
            (core,) = parts.split(Partition(np.zeros(reduced.core.size, dtype=np.int32)))
            with parts.working():
                self._bounded_tables(core, request.within(reduced.remaining), *parts.bounds)
        elif reduced.core.size > reduced.has_shared_vertex:
            self._take_turns(parts, request.given, graph)

    def _bound_early(self, reduced: Reduction, bounds: Bounds) -> None:
        """On a large core the rules' last gains take seconds, so rough bounds go first."""
        run, tuning = self.run, self.run.tuning
        parts = Parts(reduced, self._first_solution(reduced, bounds, None), bounds, run.budget)
        decimated = self._first_solution(reduced, bounds, np.zeros_like(reduced.taken))
        bounds.offer(reduced.lift(decimated))
        instance = Instance(reduced.core, bounds.typical_weight, has_rules=False)
        work = tuning.early_edge_work * len(reduced.core.edges)
        with run.statistics.timing("branching"):
            for lower in rising_bounds(instance, bounds.limit - parts.base, work, run.budget):
                bounds.prove(parts.base + lower)

    def _reduce(self, reducer: Reducer, graph: Graph) -> Reduction | None:
        run = self.run
        with run.statistics.timing("reduction"):
            reduced = reducer(graph, run.budget)
        if reduced and not reduced.is_partial and run.statistics.core is None:
            size, edges = run.statistics.core = reduced.core.size, len(reduced.core.edges)
            left = f"a core of {size:,} vertices and {edges:,} edges" if size else "nothing"
            run.log(f"reductions: {reduced.taken.sum():,} taken, and {left} is left")
        return reduced

    def _decimate(self, graph: Graph, bounds: Bounds, start: Mask | None = None) -> Mask:
        run = self.run
        with run.statistics.timing("decimation"):
            share = run.tuning.decimation_rough
            return decimate(graph, run.budget, bounds.typical_weight, share, start)

    def _search(self, graph: Graph, work: float, start: Mask | None) -> Mask | None:
        assert self.recipe.search
        with self.run.statistics.timing("annealing"):
            return self.recipe.search(graph, self.run.budget, work, start=start)

    def _first_solution(self, reduced: Reduction, bounds: Bounds, start: Mask | None) -> Mask:
        if start is not None:  # The rules may have added edges that it does not break.
            start = self._decimate(reduced.core, bounds, start[reduced.remaining])
        solution = self._search(reduced.core, 0, start)
        assert solution is not None
        return solution

    def _offer_heuristic(self, subject: Graph | Expression, bounds: Bounds, work: float) -> None:
        if self.recipe.search and planning.is_listable(subject):
            graph = graph_of(subject)
            affordable = work > decimation_work(graph, self.run.tuning.decimation_rough)
            first = self._decimate(graph, bounds) if affordable else None
            if (taken := self._search(graph, work, first)) is not None:
                bounds.offer(taken)
                bounds.prove(degree_bound(graph, self.run.budget))

    def _plan(self, subject: Graph | Expression, request: Request) -> tuple[Program, Graph]:
        with self.run.statistics.timing("decomposing"):
            return planning.plan(self.recipe.specs, subject, request, self.run.budget)

    def _bounded_tables(
        self, subject: Graph | Expression, request: Request, bounds: Bounds
    ) -> None:
        """A known solution prunes tables, so it is worth a share of their work."""
        (program, graph), tuning = self._plan(subject, request), self.run.tuning
        work = min(tuning.bounding_share * program.work, tuning.bounding_cap)
        if isinstance(subject, Graph) or work > planning.LISTING_WORK * subject.edge_count:
            self._offer_heuristic(subject, bounds, work)
        self.run.settle(program, graph, bounds)

    def _open_parts(self, parts: Parts) -> tuple[list[OpenPart], list[OpenPart]]:
        """Cut the core into its easy and its hard parts."""
        run, recipe = self.run, self.recipe
        assert recipe.search is not None
        core, tools = parts.reduced.core, Tools(recipe.specs, recipe.search, recipe.connected)
        if parts.reduced.has_shared_vertex:
            core = core.induced(np.arange(core.size) < core.size - 1)
        first = OrderSearch.begin(recipe.specs["treewidth"], core, run.budget).best
        partition, easy_count = sort_out(run, first)
        orders = list(first.split(partition, parts.split(partition), run.budget))
        solvers: list[Solver] = [Easy(order) for order in orders[:easy_count]]
        for number, order in enumerate(orders[easy_count:], 1):
            name = "the core" if len(orders) == 1 else f"hard component {number}"
            part = Part(tools, order.graph, order, run.tuning)
            solvers.append(Portfolio(part, recipe.schedule, name))
        opened = list(map(OpenPart, solvers, parts.bounds))
        return opened[:easy_count], opened[easy_count:]

    def _take_turns(self, parts: Parts, given: Program | None, graph: Graph) -> None:
        """The user's expression is for the whole `graph`, and waits until rounds cost as much."""
        run = self.run
        with run.statistics.timing("decomposing"):
            easy, hard = self._open_parts(parts)
        with parts.working():
            wave(run, easy)
        if hard:
            run.credit("bounds")
        spent = 0.0
        while not parts.whole.answered:
            with parts.working():
                hard = [part for part in hard if not part.bounds.answered]
                spent += sum(part.solver.effort for part in hard)
                wave(run, hard)
            if given and given.work <= run.tuning.patience * spent and not parts.whole.answered:
                with suppress(MemoryLimitError, TooWide):
                    run.settle(given, graph, parts.whole)
                given = None

"""What runs when, for any problem: reductions, a first solution, components, and then rounds."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cyclecut.errors import ClusterError, LimitError, MemoryLimitError
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.orders import OrderSearch, order_within
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.partition import Partition
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Reduction, restricted
from cyclecut.runtime.problems.problem import Part, Problem
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.easy import Easy, sort_out
from cyclecut.runtime.solvers.parts import Parts
from cyclecut.runtime.solvers.portfolio import Portfolio
from cyclecut.runtime.solvers.request import Request
from cyclecut.runtime.solvers.waves import OpenPart, Solver, wave


def solve(run: Run, request: Request, bounds: Bounds) -> Bounds:
    """Tighten the request's bounds until they answer. A limit raises, but leaves them valid."""
    problem = request.problem
    try:
        problem.begin(run, bounds)
        if not bounds.answered and request.reduce:
            _Strategy(run, problem).solve(request.preference, bounds)
        elif not bounds.answered:
            problem.settle(run, problem.plan(run, bounds.instance, request.preference), bounds)
    except (LimitError, ClusterError):
        if bounds.solution is None:
            problem.improve(run, bounds, 0)
        raise
    return bounds


@dataclass(frozen=True)
class _Strategy:
    run: Run
    problem: Problem

    def solve(self, preference: Preference, bounds: Bounds) -> None:
        run, problem, instance = self.run, self.problem, bounds.instance
        with run.statistics.timing("decomposing"):
            preference = planning.resolve(problem.specs, instance.subject, preference, run.budget)
        if preference.given and not preference.is_free:
            self._by_tables(preference, bounds)
            return
        start = bounds.solution
        induced = preference.order is not None or preference.method == "cliquewidth"
        if (reduced := self._reduce(bounds, induced)) is None:
            bounds.prove(math.inf)
            return
        core = reduced.core
        start = start and restricted(start, reduced.places, core)
        first = problem.first_solution(run, core, start, bounds.typical_cost)
        parts = Parts(problem, reduced, first, bounds, run.budget)
        if not preference.is_free:
            parts.split(Partition(np.zeros(core.size, dtype=np.int32)))
            with parts.working():
                self._by_tables(preference.within(reduced.places[: core.size]), *parts.bounds)
        elif core.size > reduced.has_shared_vertex:
            self._take_turns(parts, preference.given)

    def _reduce(self, bounds: Bounds, induced: bool) -> Reduction | None:
        run = self.run
        with run.statistics.timing("reduction"):
            reduced = self.problem.reduce(run, bounds, induced)
        if reduced and reduced.core is not bounds.instance and run.statistics.core is None:
            size, edges = run.statistics.core = reduced.core.size, len(reduced.core.graph.edges)
            left = f"a core of {size:,} vertices and {edges:,} edges" if size else "nothing"
            run.log(f"reductions: {left} is left")
        return reduced

    def _by_tables(self, preference: Preference, bounds: Bounds) -> None:
        """A known solution prunes tables, so it is worth a share of their work."""
        run, subject = self.run, bounds.instance.subject
        whole = self.problem.plan(run, bounds.instance, preference)
        work = min(run.tuning.bounding_share * whole.program.work, run.tuning.bounding_cap)
        if isinstance(subject, Graph) or work > planning.LISTING_WORK * subject.edge_count:
            self.problem.improve(run, bounds, work)
        self.problem.settle(run, whole, bounds)

    def _open_parts(self, parts: Parts) -> tuple[list[OpenPart], list[OpenPart]]:
        """Cut the core into its easy and its hard parts, by what tables would take on each."""
        run, problem, core = self.run, self.problem, parts.reduced.core
        graph, layouts = core.graph, problem.layouts(run, core)
        if parts.reduced.has_shared_vertex:
            graph = graph.induced(np.arange(core.size) < core.size - 1)
        elif (known := parts.whole.instance.graph.order) is not None:
            graph = replace(graph, order=order_within(known, parts.reduced.places[: core.size]))
        # With tables for expressions alone, a narrow component is still the likelier to be easy.
        layout = layouts.get("treewidth") or Layout(problem.specs["cliquewidth"], is_dense=True)
        first = OrderSearch.begin(layout, graph, run.budget).best
        partition, easy_count = sort_out(run, first, problem.is_separable)
        easy_count *= "treewidth" in layouts
        orders = list(first.split(partition, parts.split(partition), run.budget))
        solvers: list[Solver] = [Easy(problem, order) for order in orders[:easy_count]]
        for number, order in enumerate(orders[easy_count:], 1):
            name = "the core" if len(orders) == 1 else f"hard component {number}"
            solvers.append(
                Portfolio(Part(problem, order.graph, order, run.tuning), problem.stages(run), name)
            )
        opened = list(map(OpenPart, solvers, parts.bounds))
        return opened[:easy_count], opened[easy_count:]

    def _take_turns(self, parts: Parts, given: Program | Literal[False] | None) -> None:
        """An expression is for the whole graph, and waits until rounds cost as much."""
        run, problem, whole = self.run, self.problem, parts.whole
        with run.statistics.timing("decomposing"):
            easy, hard = self._open_parts(parts)
        with parts.working():
            wave(run, easy)
        if hard and problem.first_method:
            run.credit(problem.first_method)
        spent = 0.0
        while not whole.answered:
            with parts.working():
                hard = [part for part in hard if not part.bounds.answered]
                spent += sum(part.solver.effort for part in hard)
                wave(run, hard)
            if given is None and not whole.answered:
                with run.statistics.timing("decomposing"):
                    given = problem.rival(run, whole.instance, spent)
            if given and given.work <= run.tuning.patience * spent and not whole.answered:
                with suppress(MemoryLimitError, TooWide):
                    problem.settle(run, problem.slice(run, whole.instance, given), whole)
                given = False

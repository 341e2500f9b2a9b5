"""Feedback vertex set and its connected form, as the strategy sees them.

Their C knows only graphs with weights. So a vertex that must be taken gets a loop, and one that
must be kept weighs more than all others together.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.planning import Preference, is_listable
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.forest import connected, counting, reduction
from cyclecut.runtime.forest.brancher import Root, rising_bounds
from cyclecut.runtime.forest.local_search import decimate, decimation_work, local_search
from cyclecut.runtime.forest.reduction import Core
from cyclecut.runtime.forest.stages.ascending import Ascending
from cyclecut.runtime.forest.stages.branching import Branching
from cyclecut.runtime.forest.stages.decimating import Decimating
from cyclecut.runtime.forest.stages.improving import Annealing, Restarting, Windowing
from cyclecut.runtime.forest.stages.narrowing import Narrowing
from cyclecut.runtime.forest.stages.russian_doll import RussianDoll
from cyclecut.runtime.forest.stages.tabulating import Tabulating
from cyclecut.runtime.graphs import certify
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights
from cyclecut.runtime.graphs.native import degree_bound
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance, Reduction, Solution
from cyclecut.runtime.problems.problem import Counter, Problem, Schedule
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.tables.costs import Costs
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec import connected_cw, connected_tw, fvs_cw, fvs_tw

SEARCHING = Narrowing, Restarting, Annealing, Windowing, Branching


class Forest(Problem):
    valid = "removing these {} vertices leaves no cycle"
    first_method = "bounds"
    is_connected = False
    schedule: Schedule = (Decimating,), (RussianDoll,), (Tabulating,), SEARCHING

    def __init__(self) -> None:
        self.specs = {"treewidth": fvs_tw.SPEC, "cliquewidth": fvs_cw.SPEC}

    def instance(self, subject: Graph | Expression) -> Instance:
        return Instance.of(subject, Costs.of_sets(subject.weights), loops_force=True)

    # ---- Checking ----

    def judge(self, instance: Instance, claim: Claim, budget: Budget) -> Verdict:
        subject = instance.subject
        cycle = certify.surviving_cycle(subject, claim.taken)
        pair = certify.separated_pair(subject, claim.taken) if self.is_connected else None
        return Verdict.of(subject.names, cycle, pair)

    def confirm(self, instance: Instance, solution: Solution, budget: Budget) -> None:
        if not self.judge(instance, self.claim(instance, solution), budget):
            raise RuntimeError("the solver returned an invalid solution, which is a bug")

    def obstacle(self, instance: Instance) -> tuple[list[Hashable] | None, str | None]:
        cycle = certify.surviving_cycle(instance.subject, ~instance.must_be(taken=False))
        return [instance.subject.names[v] for v in cycle] if cycle else None, None

    # ---- Before and beside tables ----

    def prepared(self, instance: Instance) -> Instance:
        subject, keep, take = (
            instance.subject,
            instance.must_be(taken=False),
            instance.must_be(taken=True),
        )
        subject = subject.without_third_copies() if isinstance(subject, Graph) else subject
        if take.any() and (subject.loops is None or (take != subject.loops).any()):
            subject = replace(subject, loops=take)
        instance, costs = replace(instance, subject=subject), instance.costs
        if not keep.any():
            return instance
        vertices = costs.vertices.astype(object)
        vertices[keep, 1] = costs.ceiling(instance.allowed) + 1
        return instance.with_costs(costs.changed(vertices, costs.edges))

    def _largest_solution(self, instance: Instance) -> Mask | None:
        allowed = ~instance.must_be(taken=False)
        return None if certify.surviving_cycle(instance.subject, allowed) else allowed

    def begin(self, run: Run, bounds: Bounds) -> None:
        """The search needs a solution to begin with, and only kept vertices can forbid one."""
        instance = bounds.instance
        if not instance.must_be(taken=False).any():
            return
        if not instance.allowed.all() or (largest := self._largest_solution(instance)) is None:
            bounds.prove(math.inf)
            return
        found = (
            self._search(run, instance.graph, 0, largest) if is_listable(instance.subject) else None
        )
        bounds.offer(largest if found is None else found)

    def _core(self, graph: Graph, budget: Budget, induced: bool = False) -> Core | None:
        """New edges could widen a given decomposition, or spoil twins and modules."""
        return reduction.reduce(
            graph, budget, () if induced else reduction.RULES, is_hasty=not induced
        )

    def _reduction(self, instance: Instance, core: Core) -> Reduction:
        everything, weights = np.ones(core.graph.size, dtype=np.bool_), instance.subject.weights
        base = int(weights[core.lift(everything)].sum()) - int(core.graph.weights.sum())
        return Reduction(
            self.instance(core.graph),
            core.remaining,
            lambda choices: core.lift(choices > 0).view(np.uint8),
            base,
            core.has_shared_vertex,
        )

    def reduce(self, run: Run, bounds: Bounds, induced: bool) -> Reduction | None:
        instance = bounds.instance
        core = self._core(instance.graph, run.budget, induced)
        if core and core.is_partial:
            self._bound_early(run, self._reduction(instance, core), bounds)
            core = reduction.reduce(instance.graph, run.budget)
        return None if core is None else self._reduction(instance, core)

    def _bound_early(self, run: Run, reduced: Reduction, bounds: Bounds) -> None:
        """On a large core the rules' last gains take seconds, so rough bounds go first."""
        core = reduced.core
        for start in (None, core.solution(np.zeros(core.size, dtype=np.uint8))):
            bounds.offer(reduced.lifted(self.first_solution(run, core, start, bounds.typical_cost)))
            bounds.prove(reduced.base + self.bound(core, run.budget))
        root = Root(core.graph, bounds.typical_cost, has_rules=False)
        work = run.tuning.early_edge_work * len(core.graph.edges)
        with run.statistics.timing("branching"):
            for lower in rising_bounds(root, bounds.limit - reduced.base, work, run.budget):
                bounds.prove(reduced.base + lower)

    def core_size(self, instance: Instance, budget: Budget) -> int:
        core = self._core(instance.graph, budget) if is_listable(instance.subject) else None
        return core.graph.size if core else 0

    def _decimate(
        self, run: Run, graph: Graph, typical_cost: float, start: Mask | None = None
    ) -> Mask:
        with run.statistics.timing("decimation"):
            return decimate(graph, run.budget, typical_cost, run.tuning.decimation_rough, start)

    def _search(self, run: Run, graph: Graph, work: float, start: Mask | None) -> Mask | None:
        with run.statistics.timing("annealing"):
            return local_search(graph, self.is_connected, run.budget, work, start=start)

    def first_solution(
        self, run: Run, core: Instance, start: Solution | None, typical_cost: float
    ) -> Solution:
        """The rules may have added edges that the start does not break."""
        mended = start and self._decimate(run, core.graph, typical_cost, start.choices > 0)
        taken = self._search(run, core.graph, 0, mended)
        assert taken is not None
        return core.solution(taken)

    def bound(self, instance: Instance, budget: Budget) -> int:
        return degree_bound(instance.graph, budget)

    def improve(self, run: Run, bounds: Bounds, work: float) -> None:
        if not is_listable(bounds.instance.subject):
            return
        graph = bounds.instance.graph
        affordable = work > decimation_work(graph, run.tuning.decimation_rough)
        first = self._decimate(run, graph, bounds.typical_cost) if affordable else None
        if (taken := self._search(run, graph, work, first)) is not None:
            bounds.offer(taken)
            bounds.prove(degree_bound(graph, run.budget))

    def ties(self, instance: Instance, optimum: Solution, budget: Budget) -> Iterator[Solution]:
        for seed in count() if is_listable(instance.subject) else ():
            budget.check()
            work = budget.tuning.tie_walk_work * len(instance.graph.edges)
            found = local_search(
                instance.graph, self.is_connected, budget, work, seed, optimum.choices > 0
            )
            if found is not None and (tie := instance.solution(found)).cost == optimum.cost:
                optimum = tie
            yield optimum

    def stages(self, run: Run) -> Schedule:
        return self.schedule

    # ---- Tables ----

    def slice(
        self, run: Run, instance: Instance, program: Program, work_limit: float = math.inf
    ) -> Slice:
        """The tables' spec may have several choices that take a vertex."""
        costs = Costs.of(program.spec, instance.subject)
        bits = [0, costs.bits(taken=False), costs.bits(taken=True), (1 << len(costs.takes)) - 1]
        allowed = np.array(bits, dtype=np.uint8)[instance.allowed]
        return Slice.of(
            program, instance.graph, costs, allowed, union=run.union, work_limit=work_limit
        )

    def settle(self, run: Run, slice_: Slice, bounds: Bounds, is_attempt: bool = False) -> None:
        run.settle(slice_, bounds, lambda made: bounds.offer(slice_.costs.taken(made)), is_attempt)

    def counter(
        self,
        run: Run,
        instance: Instance,
        preference: Preference,
        solve: Callable[[Instance], Solution | None],
    ) -> Counter:
        if preference.method == "cliquewidth":
            raise InputError("feedback vertex sets are counted exactly only on tree decompositions")
        graph = instance.graph.without_third_copies()
        if not self.is_connected:  # Then a vertex that must be taken needs no edges.
            is_idle = instance.must_be(taken=True)[graph.edges].any(axis=1)
            graph = replace(graph, edges=graph.edges[~is_idle])
        treewidth = replace(preference, method="treewidth")
        program = self.plan(run, self.instance(graph), treewidth).program
        whole = Slice(program, graph, instance.costs, instance.allowed)
        return counting.counter(run, whole, self.is_connected, lambda: solve(instance))


class ConnectedForest(Forest):
    is_connected = True
    schedule = (Decimating,), (Ascending,), (Tabulating,), SEARCHING

    def __init__(self) -> None:
        self.specs = {"treewidth": connected_tw.SPEC, "cliquewidth": connected_cw.SPEC}

    def _core(self, graph: Graph, budget: Budget, induced: bool = False) -> Core | None:
        return (connected.strip if induced else connected.reduce)(graph, budget)

    def _largest_solution(self, instance: Instance) -> Mask | None:
        """The right component of all that is not kept."""
        component = certify.component_numbers(instance.subject, ~instance.must_be(taken=False))
        needed = {*component[instance.must_be(taken=True)].tolist()}
        if len(needed) > 1:
            return None
        taken = np.isin(component, [*needed])
        while cycle := certify.surviving_cycle(instance.subject, taken):
            on_cycle = {*component[cycle].tolist()} - {-1}
            if not (needed := needed & on_cycle if needed else on_cycle):
                return None
            taken = component == min(needed)
        return taken

    def obstacle(self, instance: Instance) -> tuple[list[Hashable] | None, str | None]:
        """A connected set lies within one component of the vertices that it may take."""
        if cycle := super().obstacle(instance)[0]:
            return cycle, None
        subject, take = instance.subject, instance.must_be(taken=True)
        component = certify.component_numbers(subject, np.ones_like(take))
        needed = np.flatnonzero(take).tolist()
        needed += (certify.surviving_cycle(subject, np.zeros_like(take)) or [])[:1]
        if needed:
            apart = [v for v in needed if component[v] != component[needed[0]]]
            apart += certify.surviving_cycle(subject, component == component[needed[0]]) or []
            if apart:
                pair = f"{subject.names[needed[0]]} and {subject.names[apart[0]]}"
                return None, f"{pair} lie in different components, and each needs a vertex taken"
        return None, "the kept vertices part those that a solution would have to connect"

    def odd_totals(
        self, run: Run, instance: Instance, preference: Preference, exponents: Weights
    ) -> tuple[set[int], Program]:
        return self._odd_by_counting(run, instance, preference, Costs.of_sets(exponents))

"""The problem that a spec states under constraints. Its tables are those of partitions.

Reductions and the integer programme know nothing of the constraints, so neither solves it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cyclecut.codegen.derive.linking import Linking
from cyclecut.errors import InputError, MemoryLimitError
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.bridge import UNLIMITED, OutOfWork, TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.orders import OrderSearch
from cyclecut.runtime.decompose.planning import Preference, is_listable
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Weights
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance, Solution
from cyclecut.runtime.problems.problem import Counter, Part, Schedule, Stage
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.specs.constrained.constraints import Constraints, Sizes
from cyclecut.runtime.specs.constrained.guesses import guesses
from cyclecut.runtime.specs.constrained.stages import (
    OnExpression,
    Partitioning,
    Separating,
    Windowing,
)
from cyclecut.runtime.specs.constrained.windows import LinkedSearch
from cyclecut.runtime.specs.problem import SpecProblem
from cyclecut.runtime.specs.windows import Search
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.partitions.driver import ByPartitions, PartitionRun
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec import Spec
from cyclecut.spec.subgraphs import on_expressions


class ConstrainedProblem(SpecProblem):
    has_programme = False

    def __init__(self, spec: Spec, constraints: Constraints) -> None:
        super().__init__(spec)
        if not self.never_cancels:
            raise InputError(f"the spec {spec.name} cancels modulo 2, so it cannot have sizes")
        self.constraints = constraints
        self.is_separable = not (spec.connected or constraints.has_sizes)
        #: If expressions run on blocks, the choice that each one of their spec stands for.
        self.origins: Choices = np.zeros(0, dtype=np.uint8)
        if spec.subgraphs and "cliquewidth" in self.specs:
            self.specs = self._with_product(dict(self.specs))
        methods = self.specs.keys() - (["cliquewidth"] if len(self.origins) else [])
        self.linkings = {method: Linking(self.specs[method]) for method in methods}
        relaxed = self.local and self.local.local.is_told_by_taking and self.local.relaxed
        self.relaxed = Linking(relaxed.spec) if relaxed else None

    def _with_product(self, specs: dict[str, Spec]) -> dict[str, Spec]:
        plain = specs.pop("cliquewidth")
        if not self.constraints.has_sizes and (found := on_expressions(plain)):
            specs["cliquewidth"], self.origins = found[0], np.array(found[1], dtype=np.uint8)
        if not specs:
            raise InputError(
                f"the spec {plain.name} is for expressions, on which `connected` and `acyclic` "
                "allow no sizes, and need a product of at most 64 states and 8 choices"
            )
        return specs

    def instance(self, subject: Graph | Expression) -> Instance:
        """A loop is a cycle."""
        instance, acyclic = super().instance(subject), self.spec.subgraphs.get("acyclic")
        if acyclic and not acyclic.taken_edges and subject.loops is not None:
            others = (i for i, x in enumerate(self.spec.choices) if x.name not in acyclic.choices)
            instance.allowed[subject.loops] &= sum(1 << i for i in others)
        return instance

    # ---- Checking ----

    def judge(self, instance: Instance, claim: Claim, budget: Budget) -> Verdict | None:
        if not (verdict := super().judge(instance, claim, budget)):
            return verdict
        if claim.choices is not None and self.judges_choices:
            return self.constraints.verdict(instance.subject, self.witness(instance, claim))
        takes = instance.costs.takes
        if self.takes_edges or len({*takes}) < len(takes):
            return None
        return self.constraints.verdict(
            instance.subject, np.where(claim.taken, takes.argmax(), takes.argmin())
        )

    def confirm(self, instance: Instance, solution: Solution, budget: Budget) -> None:
        if not self.constraints.verdict(instance.subject, solution.choices):
            raise RuntimeError("the solver returned an invalid solution, which is a bug")
        super().confirm(instance, solution, budget)

    # ---- Before and beside tables ----

    def _local(self, run: Run) -> None:
        return None

    def searcher(self, instance: Instance) -> LinkedSearch:
        assert self.local
        assert self.relaxed
        return LinkedSearch(
            Search(self.local, instance), self.relaxed, self.constraints.quotas(instance.size)
        )

    def stages(self, run: Run) -> Schedule:
        if "treewidth" not in self.specs:
            return ((OnExpression,),)
        stages: list[Callable[[Part], Stage]] = []
        if self.local and (own := self.spec.subgraphs.get("connected")):
            members = sum(1 << i for i, x in enumerate(self.spec.choices) if x.name in own.choices)
            stages.append(partial(Separating, members=members))
        if self.relaxed:
            stages.append(partial(Windowing, searcher=self.searcher))
        return [(stage,) for stage in (*stages, Partitioning)]

    def begin(self, run: Run, bounds: Bounds) -> None:
        quotas = self.constraints.quotas(bounds.instance.size)
        if any(quota.most < 0 for quota in quotas) or not bounds.instance.allowed.all():
            bounds.prove(math.inf)

    def first_solution(
        self, run: Run, core: Instance, start: Solution | None, typical_cost: float
    ) -> Solution | None:
        """A limit does not stop this."""
        if start or not (self.relaxed and is_listable(core.subject)):
            return start
        search, budget = self.searcher(core), run.budget.endless()
        with run.statistics.timing("windows"):
            found = map(core.solution, guesses(self.relaxed, core, search.quotas, budget))
            for guess in sorted(found, key=lambda own: own.cost):
                mended = search.plain.solution(search.plain.mended(guess.choices, budget))
                if mended and self.constraints.verdict(core.subject, mended.choices):
                    return mended
        return None

    # ---- Tables ----

    def layouts(self, run: Run, instance: Instance) -> dict[str, Layout]:
        layouts = {method: Layout(spec) for method, spec in self.specs.items()}
        if linking := self.linkings.get("treewidth"):
            is_open = instance.costs.is_open(instance.allowed)
            layouts["treewidth"] = Layout.of_partitions(linking, is_open)
        return layouts

    def slice(
        self, run: Run, instance: Instance, program: Program, work_limit: float = math.inf
    ) -> Slice:
        costs, allowed = instance.costs, instance.allowed
        if program.spec.method in self.linkings:
            return Slice(program, instance.graph, costs, allowed, work_limit=work_limit)
        takes = np.array([choice.taken for choice in program.spec.choices])
        bits = np.packbits(costs.is_open(allowed)[:, self.origins], axis=1, bitorder="little")
        costs = replace(costs, vertices=costs.vertices[:, self.origins], takes=takes)
        return Slice.of(program, instance.graph, costs, bits[:, 0].copy(), union=run.union)

    def _run(self, run: Run, whole: Slice) -> PartitionRun:
        linking = self.linkings[whole.program.spec.method]
        quotas = self.constraints.quotas(whole.graph.size)
        return PartitionRun(linking, whole, quotas, run.budget, run.report)

    def _cheapest(self, whole: Slice, seed: int, budget: Budget) -> Choices | None:
        if whole.program.spec.method not in self.linkings:
            made = super()._cheapest(whole, seed, budget)
            return None if made is None else self.origins[made]
        found = self._run(Run(budget), whole).ask(UNLIMITED, lib.CC_CHEAPEST).solutions
        return found[0] if found else None

    def settle(self, run: Run, slice_: Slice, bounds: Bounds, is_attempt: bool = False) -> None:
        if slice_.program.spec.method not in self.linkings:
            run.settle(slice_, bounds, lambda made: bounds.offer(self.origins[made]))
            return
        run.log(f"tables of partitions: {slice_.program.describe(slice_.work_limit)}")
        with run.statistics.timing("tables"):
            answer = self._run(run, slice_).ask(bounds.limit, lib.CC_CHEAPEST)
        run.record(slice_.program)
        bounds.offer(next(iter(answer.solutions), None))
        bounds.prove(bounds.limit + 1)

    # ---- Counting ----

    def odd_totals(
        self, run: Run, instance: Instance, preference: Preference, exponents: Weights
    ) -> tuple[set[int], Program]:
        self._require_parities(instance)
        costs = Costs.of_taking(self.spec, replace(instance.subject, weights=exponents))
        return self._odd_by_counting(run, instance, preference, costs)

    def _expected_work(self, run: Run, instance: Instance) -> float:
        """Of a count on the first order. Predictions cannot see what the edges rule out."""
        layout, work = self.layouts(run, instance)["treewidth"], run.tuning.probe_work
        order = OrderSearch.begin(layout, instance.graph, run.budget).best
        try:
            whole = self.slice(run, instance, order.program(run.budget), work)
            self._run(run, whole).ask(UNLIMITED, lib.CC_COUNT_CHEAPEST)
        except OutOfWork as stop:
            return order.work * whole.program.correction(stop)
        except (TooWide, MemoryLimitError):
            return math.inf
        return work

    def counter(
        self,
        run: Run,
        instance: Instance,
        preference: Preference,
        solve: Callable[[Instance], Solution | None],
    ) -> Counter:
        self._require_counts()
        if self.spec.subgraphs:
            if preference.method == "cliquewidth" or "treewidth" not in self.specs:
                raise InputError(
                    "connected and acyclic subgraphs are counted only on tree decompositions"
                )
            expected = self._expected_work(run, instance) if preference.order is None else math.inf
            preference = replace(preference, method="treewidth", expected_work=expected)
        whole = self.plan(run, instance, preference)
        self.confirm_some(instance, whole, run.budget)
        return ByPartitions(self._run(run, whole))


def problem_for(
    spec: Spec, exactly: Sizes | None = None, at_most: Sizes | None = None
) -> SpecProblem:
    constraints = Constraints.of(spec, exactly, at_most)
    if spec.subgraphs or constraints.has_sizes:
        return ConstrainedProblem(spec, constraints)
    return SpecProblem(spec)

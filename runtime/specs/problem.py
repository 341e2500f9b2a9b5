"""The problem that a spec states."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.codegen.derive.classes import classes
from cyclecut.errors import InputError, MemoryLimitError, ProofError
from cyclecut.runtime._native import lib
from cyclecut.runtime.base.bridge import UNLIMITED
from cyclecut.runtime.base.budget import RESERVE, Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.layout import Layout
from cyclecut.runtime.decompose.planning import Preference, is_listable
from cyclecut.runtime.decompose.program import Program
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Weights
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance, Reduction, Solution
from cyclecut.runtime.problems.problem import Counter, Problem, Schedule
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.specs import tabulating
from cyclecut.runtime.specs.counting import ByRings
from cyclecut.runtime.specs.judging import by_checks, by_meaning, by_rule
from cyclecut.runtime.specs.local import LocalSpec
from cyclecut.runtime.specs.reduction import reduced, simplified
from cyclecut.runtime.specs.stages.improving import Improving
from cyclecut.runtime.specs.stages.programming import Programming
from cyclecut.runtime.specs.stages.relaxing import Relaxing
from cyclecut.runtime.specs.stages.tabulating import Narrowing
from cyclecut.runtime.specs.windows import Manner, Search
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.slices import Slice, minimise
from cyclecut.spec import SHIPPED, Spec, Term
from cyclecut.spec.merging import merged
from cyclecut.spec.problems import is_shipped_problem
from cyclecut.spec.reach import trimmed
from cyclecut.spec.rules.rule import by_method, rule_of

#: How many solutions are checked before a count.
DRAWS = 4
#: What NetworkX takes for each vertex and each edge.
NETWORKX_BYTES = 300


class SpecProblem(Problem):
    valid = "these {} vertices solve the spec"
    takes_terminals = True
    #: Whether `local` has reductions and an integer programme that hold for the whole problem.
    has_programme = True

    def __init__(self, spec: Spec) -> None:
        self.spec, self.rule = spec, rule_of(spec)
        self.specs = {method: merged(own)[0] for method, own in by_method(spec).items()}
        is_ours = spec is SHIPPED.get(spec.name) or is_shipped_problem(spec)
        #: Whether the tables were typed by the user, or must agree with a `means` of theirs.
        self.is_unproved = not (is_ours or (self.rule and not spec.means))
        self.choice_names = [choice.name for choice in spec.choices]
        kinds = [
            (choice.taken, cost) for choice, cost in zip(spec.choices, spec.costs, strict=True)
        ]
        self.alike = [sum(1 << i for i, own in enumerate(kinds) if own == kind) for kind in kinds]
        self.takes_edges, self.takes_any_costs = spec.takes_edges, not spec.forest
        self.judges_choices, self.never_cancels = bool(spec.checks), never_cancels(spec)
        self.is_separable = not any(choice.root for choice in spec.choices)  # All share one root.
        self.local: LocalSpec | None = None
        if self.never_cancels and "treewidth" in self.specs and self.takes_any_costs:
            local = LocalSpec(self.specs["treewidth"])
            self.local = local if local.local.most_outcomes <= lib.CC_LOCAL_OUTCOMES else None
        if self.takes_edges or len({taken for taken, _ in kinds}) < len(kinds):
            self.counted = "assignments"

    def __getstate__(self) -> dict[str, Any]:
        """Workers check nothing, and a rule may not survive pickling."""
        return vars(self) | {"rule": None}

    def instance(self, subject: Graph | Expression) -> Instance:
        return Instance.of(subject, Costs.of(self.spec, subject), self.spec.loops_force)

    # ---- Checking ----

    def judge(self, instance: Instance, claim: Claim, budget: Budget) -> Verdict | None:
        if claim.choices is not None and self.spec.checks:
            return by_checks(self.spec, instance.graph, claim)
        takes = instance.costs.takes
        is_settled = len(takes) == 2 and takes[0] != takes[1] and not self.takes_edges
        if self.rule and is_settled and is_listable(instance.subject):
            return by_rule(self.rule, self.spec, instance.graph, claim.taken != takes[0])
        if (valid := by_meaning(self.spec, instance.subject, claim.taken)) is None:
            return None
        return Verdict(
            None, None, None if valid else f"the `means` of {self.spec.name} rejects the set"
        )

    def confirm(self, instance: Instance, solution: Solution, budget: Budget) -> None:
        """The engine has replayed the solution, and the user's predicates have the last word.

        That raises `LimitError` if they outlast the run, or do not fit.
        """
        spec, subject = self.spec, instance.subject
        if spec is SHIPPED.get(spec.name) or not is_listable(subject):
            return
        if (
            self.rule
            and solution.is_complete
            and not by_rule(self.rule, spec, instance.graph, solution.choices)
        ):
            raise RuntimeError("the solver returned an invalid solution, which is a bug")
        if not (self.rule or spec.means or spec.checks):
            self._confirm_by_tables(instance, solution, budget)
        if not (spec.means or (spec.checks and not self.rule)):
            return
        needed = NETWORKX_BYTES * (subject.size + len(instance.graph.edges))
        if needed > RESERVE and needed > budget.free_memory():
            raise MemoryLimitError("the graph does not fit in memory as a NetworkX graph")
        claim = self.claim(instance, solution)
        accept = f"{spec.name}: on this graph the tables accept"
        has_checks = spec.checks and not self.rule and claim.choices is not None
        if has_checks and not budget.abandonable(lambda: by_checks(spec, instance.graph, claim)):
            raise ProofError(f"{accept} choices that fail `checks`")
        if budget.abandonable(lambda: by_meaning(spec, subject, claim.taken)) is False:
            size = claim.taken.sum()
            raise ProofError(f"{accept} a set of {size} vertices that is no solution by `means`")

    def _confirm_by_tables(self, instance: Instance, solution: Solution, budget: Budget) -> None:
        """On the instance as it came, so that a fault in a reduction shows."""
        local = self.local
        if local and local.relaxed and local.local.is_told_by_taking and solution.is_complete:
            search = Search(local, instance)
            again = search.solution(search.mended(solution.choices, budget.endless()))
            if not (again and np.array_equal(again.choices, solution.choices)):
                raise RuntimeError("the solver returned an invalid solution, which is a bug")

    def _cheapest(self, whole: Slice, seed: int, budget: Budget) -> Choices | None:
        return minimise(whole, UNLIMITED, str(seed), budget)

    def confirm_some(
        self, instance: Instance, whole: Slice, budget: Budget, draws: int = DRAWS
    ) -> int:
        """A count has no solution to check. So a cheapest one is checked, and some that are
        cheapest under random costs. Returns how many there were."""
        spec, costs, random = self.spec, whole.costs, np.random.default_rng(0)
        if not (self.is_unproved and (spec.checks or spec.means)):
            return 0
        whole = replace(whole, most_layers=0 if whole.program.is_dense else 1)
        for draw in range(draws):
            try:
                if (made := self._cheapest(replace(whole, costs=costs), draw, budget)) is None:
                    return draw
                self.confirm(instance, instance.solution(made), budget)
            except MemoryLimitError:  # The count needs less, and may still fit.
                return draw
            vertices, edges = (
                random.integers(3, size=own.shape) for own in (costs.vertices, costs.edges)
            )
            edges[:, int(spec.maximize)] = 0  # Costs on that side would need other kernels.
            costs = (
                replace(costs, vertices=vertices, edges=edges) if self.takes_any_costs else costs
            )
        return draws

    # ---- Solving ----

    def _is_dense(self, run: Run) -> bool:
        return self.never_cancels and run.union == "auto"

    def _local(self, run: Run) -> LocalSpec | None:
        """Only dense tables on a tree decomposition take start states."""
        return self.local if self._is_dense(run) else None

    def stages(self, run: Run) -> Schedule:
        if (local := self._local(run)) and local.relaxed:
            return (Narrowing,), (Relaxing,), (Programming, Improving)
        return ((tabulating.Tabulating,),)

    def begin(self, run: Run, bounds: Bounds) -> None:
        """On a large graph, reductions would keep the user waiting for a first solution."""
        subject = bounds.instance.subject
        if isinstance(subject, Graph) and len(subject.edges) > run.tuning.early_from:
            self.improve(run, bounds, 0)

    def reduce(self, run: Run, bounds: Bounds, induced: bool) -> Reduction | None:
        if (local := self._local(run)) and not (induced and "cliquewidth" in self.specs):
            return reduced(local, bounds.instance, run.budget)
        return Reduction.none(bounds.instance)

    def first_solution(
        self, run: Run, core: Instance, start: Solution | None, typical_cost: float
    ) -> Solution | None:
        """The rules may have dropped some choices of the start. A limit does not stop this."""
        if not ((local := self._local(run)) and local.relaxed and is_listable(core.subject)):
            return None if local else start
        search, budget = Search(local, core), run.budget.endless()
        with run.statistics.timing("windows"):
            found = [search.first(budget)]
            if start:
                found.append(
                    search.improved(search.mended(start.choices, budget), Manner(), 0, 0, budget)
                )
        return search.solution(min(found))

    def improve(self, run: Run, bounds: Bounds, work: float) -> None:
        if not bounds.solution:
            bounds.offer(self.first_solution(run, bounds.instance, None, 1))

    def rival(self, run: Run, instance: Instance, spent: float) -> Program | Literal[False] | None:
        """Reductions spoil twins and modules, so it is for the graph as it came."""
        if len(self.specs) < 2:
            return False
        if not planning.is_expression_due(instance.graph, spent, math.inf, run.tuning):
            return None
        layout = self.layouts(run, instance)["cliquewidth"]
        program = planning.useful_expression(layout.spec, instance.graph, run.budget)
        return planning.as_laid_out(program, layout) if program else False

    def layouts(self, run: Run, instance: Instance) -> dict[str, Layout]:
        if not self._is_dense(run):
            return super().layouts(run, instance)
        dearest, shares = instance.costs.dearest(instance.allowed), None
        if (
            "treewidth" in self.specs
            and not (is_open := instance.costs.is_open(instance.allowed)).all()
        ):
            own = trimmed(self.specs["treewidth"])
            firsts = [own.states.index(choice.states[0]) for choice in own.choices]
            counts = sum(len(c) * is_open[:, np.isin(firsts, c)].any(axis=1) for c in classes(own))
            shares = (np.maximum(counts, 1) / len(own.states)).astype(np.float32)
        return {method: Layout(spec, True, dearest, shares) for method, spec in self.specs.items()}

    def slice(
        self, run: Run, instance: Instance, program: Program, work_limit: float = math.inf
    ) -> Slice:
        settings = {"starts": instance.starts, "union": run.union, "work_limit": work_limit}
        return Slice.of(program, instance.graph, instance.costs, instance.allowed, **settings)

    def settle(self, run: Run, slice_: Slice, bounds: Bounds, is_attempt: bool = False) -> None:
        tabulating.settle(run, slice_, bounds)

    # ---- Counting ----

    def _require_parities(self, instance: Instance) -> None:
        spec = self.spec
        if spec.takes_edges:
            raise InputError(
                f"the spec {spec.name} takes edges, and parities count sets of vertices"
            )
        if spec.factors or any(choice.root for choice in spec.choices):
            raise InputError(
                f"the spec {spec.name} cancels solutions at random, so it cannot count"
            )
        if (instance.subject.weights != 1).any() and not replace(
            spec, maximize=False
        ).weighs_its_set:
            raise InputError(
                f"the spec {spec.name} has costs, and parities know only the weight of a set"
            )

    def odd_totals(
        self, run: Run, instance: Instance, preference: Preference, exponents: Weights
    ) -> tuple[set[int], Program]:
        self._require_parities(instance)
        return super().odd_totals(run, instance, preference, exponents)

    def _require_counts(self) -> None:
        spec = self.spec
        if not self.never_cancels:
            raise InputError(f"the spec {spec.name} cancels modulo 2, so it has no exact counts")
        if set(spec.factors) - {Term("", "", taken=True).factor}:
            raise InputError(
                f"the spec {spec.name} has random factors, each of which would count anew"
            )

    def counter(
        self,
        run: Run,
        instance: Instance,
        preference: Preference,
        solve: Callable[[Instance], Solution | None],
    ) -> Counter:
        self._require_counts()
        whole = self.plan(run, instance, preference)
        self.confirm_some(instance, whole, run.budget)
        local = None if self.takes_edges else self._local(run)
        if (
            local
            and whole.program.spec.method == "treewidth"
            and whole.program.work > run.tuning.easy_work
        ):
            found = simplified(local, instance, run.budget, keeps_count=True)
            if found and found.counts["idle"]:
                whole = self.plan(run, found.instance, replace(preference, method="treewidth"))
        return ByRings(whole, run.budget, run.report)

"""From a request to a checked result in the user's terms. All of it runs on the calling thread."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cyclecut import results
from cyclecut.errors import ClusterError, InputError, LimitError, MemoryLimitError
from cyclecut.results import Input, Roles, Sample, Statistics, Status
from cyclecut.runtime.base.arguments import whole
from cyclecut.runtime.base.bridge import TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.weights import Scale
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Solution
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.solvers import starts, strategy, ties
from cyclecut.runtime.solvers.progress import Callback, Progress
from cyclecut.runtime.solvers.request import Request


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


def verdict_on(request: Request, claim: Claim, budget: Budget) -> Verdict:
    """By the problem's own check, or failing that by its tables with every vertex decided."""
    problem, instance = request.problem, request.instance
    name = next(iter(problem.specs.values())).name
    terminals = getattr(instance.subject, "terminals", None) if problem.takes_terminals else None
    for v in [] if terminals is None else np.flatnonzero(terminals & ~claim.taken)[:1].tolist():
        return Verdict(None, None, f"the terminal {instance.subject.names[v]} is not taken")
    if problem.takes_edges and not (problem.judges_choices and claim.choices is not None):
        choices = "the solution's choices, as solve --json has them"
        lacking = choices if problem.judges_choices else "`checks` in the spec"
        raise InputError(f"{name} takes edges, and checking those needs {lacking}")
    if (verdict := problem.judge(instance, claim, budget)) is not None:
        return verdict
    is_valid = starts.tables_accept(request, claim, budget)
    return Verdict(None, None, None if is_valid else f"the tables of {name} reject the set")


def _named(request: Request, vertices: Mask) -> list[Hashable]:
    return [request.instance.subject.names[v] for v in np.flatnonzero(vertices).tolist()]


def _shown(request: Request, solution: Solution) -> Sample:
    claim = request.problem.claim(request.instance, solution)
    choices: Any = claim.choices
    return Sample(
        _named(request, claim.taken),
        choices,
        list(claim.edges) if request.problem.takes_edges else None,
    )


def checked(request: Request, solution: Solution, budget: Budget) -> Sample:
    instance = request.instance
    is_allowed = (instance.allowed >> solution.choices[: instance.size] & 1).all()
    if not is_allowed or instance.solution(solution.choices).cost != solution.cost:
        raise RuntimeError("the solver ignored a decided vertex or mistook a cost, which is a bug")
    request.problem.confirm(instance, solution, budget)
    return _shown(request, solution)


def _record(run: Run, limit: str | None, read: Input | None) -> dict[str, Any]:
    """What a result says about the work, which later questions add to."""
    vertices, edges = run.statistics.core or ((read["vertices"], read["edges"]) if read else (0, 0))
    nodes, seconds = run.statistics.nodes, dict(run.statistics.seconds)
    return {
        "error_bound": run.error,
        "exact_arithmetic": run.is_exact,
        "method": "+".join(run.methods) or ("reduction" if run.statistics.core else "none"),
        "width": run.width,
        "seconds": run.budget.elapsed,
        "limit": limit,
        "slices": run.slices,
        "statistics": Statistics(
            core_vertices=vertices, core_edges=edges, nodes=nodes, seconds=seconds
        ),
    }


def unanswered(run: Run, error: LimitError) -> results.Solution:
    """After a limit that came before the request was ready."""
    record = _record(run, str(error), None)
    record["method"] = "reading"
    return results.Solution("unknown", None, None, [], 0, seed=run.seed, **record)


@dataclass
class Answers:
    """`solve` comes first. The other questions go on from its solution, and within its limits."""

    request: Request
    run: Run
    best: Solution | None = None

    def solve(
        self, max_size: int | None = None, progress: Callback | None = None
    ) -> results.Solution:
        run, asked, costs = self.run, self.request, self.request.instance.costs
        if max_size is not None:
            max_size = min(whole(max_size, "the maximum size", 0), asked.instance.size)
            sizes = costs.by_size()
            is_same = (costs.vertices == sizes.vertices).all() and not costs.edges.any()
            if not (is_same and asked.scale.restore(costs.weight(1)) == 1 and not costs.offset):
                asked = replace(asked, instance=asked.instance.with_costs(sizes), scale=Scale())
        bounds, run.scale, limit = asked.bounds(wanted=max_size), asked.scale, None
        if progress is not None:
            bounds.listener = Progress(progress, run.scale, run.budget, asked.instance.costs.weight)
        try:
            bounds.offer(asked.start and starts.completed(asked, asked.start, run.budget))
            strategy.solve(run, asked, bounds)
        except (LimitError, ClusterError) as error:
            limit = None if bounds.answered else str(error)
            if limit and isinstance(error, MemoryLimitError | TooWide) and not bounds.solution:
                limit += "; try a narrower decomposition with --td, or a solution with --start"
            if limit and isinstance(error, ClusterError):
                error.solution = self._result(bounds, asked is self.request, limit)
                raise
        return self._result(bounds, asked is self.request, limit)

    def _result(self, bounds: Bounds, by_weight: bool, limit: str | None) -> results.Solution:
        """Unless the bounds are `by_weight`, they are on the number of taken vertices."""
        request, run, instance = self.request, self.run, self.request.instance
        costs, read = instance.costs, described(instance.subject)
        status: Status = "unknown" if limit else "infeasible"
        shown, lower = None, bounds.lower
        if bounds.solution and (bounds.wanted is None or bounds.upper <= bounds.wanted):
            cost = (
                bounds.solution.cost
                if by_weight
                else instance.solution(bounds.solution.choices).cost
            )
            self.best = bounds.solution._replace(cost=cost)
            status = "optimal" if by_weight and bounds.lower >= bounds.upper else "feasible"
            try:
                with run.statistics.timing("checking"):
                    shown = checked(request, self.best, run.budget)
            except LimitError as error:
                limit = f"{error}; the tables accept the solution, but `means` has not answered"
                status, shown = "feasible", _shown(request, self.best)
            if limit and not run.methods and "annealing" in run.statistics.seconds:
                run.credit("local search")
        if not by_weight:
            taking = costs.vertices[:, costs.takes].min(
                axis=1, initial=costs.vertices.max(initial=0)
            )
            lower = int(np.sort(taking)[:lower].sum())
        worst = self.best.cost if self.best else costs.ceiling(instance.allowed)
        bound, other = (request.scale.restore(costs.weight(cost)) for cost in (lower, worst))
        low, high = (
            (None, None)
            if bounds.infeasible
            else (bound, None)
            if costs.sign > 0
            else (other, bound)
        )
        cycle, reason = request.problem.obstacle(instance) if bounds.infeasible else (None, None)
        return results.Solution(
            status=status,
            size=None if shown is None else len(shown),
            weight=None if shown is None else other,
            vertices=list(shown or ()),
            lower_bound=low,
            upper_bound=high,
            seed=run.seed,
            input=read,
            choices=None if shown is None else shown.choices,
            edges=None if shown is None else shown.edges,
            cycle=cycle,
            reason=reason,
            **_record(run, limit, read),
        )

    def optima(self, first: results.Solution) -> Iterator[Sample]:
        """The first, if it is optimal, and then all others. A limit raises."""
        if first.limit:
            raise LimitError(first.limit)
        if first.status == "optimal" and self.best:
            yield _shown(self.request, self.best)
            for solution in ties.other_optima(self.run, self.request, self.best):
                yield checked(self.request, solution, self.run.budget)

    def continued(self, first: results.Solution, work: Callable[[], object]) -> results.Solution:
        """The same solution after more work, which its error bound then covers too."""
        try:
            work()
        except LimitError as error:
            return replace(first, **_record(self.run, str(error), first.input))
        except ClusterError as error:
            error.solution = replace(first, **_record(self.run, str(error), first.input))
            raise
        return replace(first, **_record(self.run, first.limit, first.input))

    def with_roles(self, first: results.Solution) -> results.Solution:
        request, best = self.request, self.best
        if first.status != "optimal" or not best:
            return first
        taken = request.instance.costs.taken(best.choices)
        varies, settled = np.zeros((2, len(taken)), dtype=np.bool_)

        def compare() -> None:
            for solution in ties.telling_optima(self.run, request, best, settled):
                checked(request, solution, self.run.budget)
                varies[request.instance.costs.taken(solution.choices) != taken] = True

        result = self.continued(first, compare)
        roles = Roles(
            always=_named(request, settled & ~varies & taken),
            sometimes=_named(request, varies),
            never=_named(request, settled & ~varies & ~taken),
        )
        if result.limit:
            roles["undecided"] = _named(request, ~settled & ~varies)
        return replace(result, roles=roles)

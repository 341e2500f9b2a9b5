"""From a validated question to a checked answer. The functions and the commands share this."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from cyclecut.errors import ClusterError, InputError, LimitError, ProofError
from cyclecut.files import StrPath
from cyclecut.judging import by_meaning, is_shipped, judge, judge_by_spec
from cyclecut.results import Decomposition, Input, Parities, Solution, Status, Verdict
from cyclecut.runtime.base.arguments import one_of, whole
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.planning import Request
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.graphs.weights import Scale, integer_weights
from cyclecut.runtime.kernels.algebras import algebra_of
from cyclecut.runtime.solvers import strategy
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.progress import Callback, Progress
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.tables import dispatch
from cyclecut.runtime.tables.task import Task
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

    @classmethod
    def of(
        cls,
        subject: Graph | Expression,
        weights: Sequence[object] | None,
        method: str,
        td: TreeDecomposition | Decomposition | None,
        connected: bool = False,
        spec: Spec | StrPath | None = None,
    ) -> Problem:
        one_of(method, "the method", METHODS)
        if spec is not None:
            spec = _solvable(spec, connected)
        scale, order = Scale(), None
        if weights is not None:
            integers, scale = integer_weights(weights, subject.names)
            subject = replace(subject, weights=integers)
        if td is not None:
            given = td.structure if isinstance(td, Decomposition) else td
            if not isinstance(given, TreeDecomposition) or method == "cliquewidth":
                raise InputError("td must be a tree decomposition, and is for the method treewidth")
            subject = graph_of(subject)
            order = given.order_for(subject)
        return cls(subject, scale, Request(method, order), bool(connected), spec)

    def starting_from(self, start: Mask, source: str | None = None) -> Problem:
        if self.spec is not None:
            raise InputError("a start cannot be checked against a spec of your own", source)
        if faults := judge(self.subject, start, self.connected).faults():
            raise InputError(f"the start is no solution: {faults[0]}", source)
        return replace(self, start=start)

    @property
    def recipe(self) -> strategy.Recipe:
        if self.spec is not None:
            return strategy.Recipe({self.spec.method: self.spec})
        return strategy.CONNECTED if self.connected else strategy.MINIMUM


def _solvable(source: Spec | StrPath, connected: bool) -> Spec:
    from cyclecut.workbench import load_spec

    spec = load_spec(source)
    if connected:
        raise InputError("a spec is a whole problem, so it cannot be combined with connected")
    if not spec.choices:
        raise InputError(f"the spec {spec.name} has no choices, so it is only a join table")
    algebra_of(spec)
    if not is_shipped(spec):  # The kernels may be cached from before `means` was what it is.
        from cyclecut.codegen.meaning import FEWEST_VERTICES, compare_with_meaning

        compare_with_meaning(spec, FEWEST_VERTICES)
    return spec


def _confirm(problem: Problem, taken: Mask) -> None:
    """The engine has replayed a solution of a spec, and a user's `means` has the last word."""
    subject, spec = problem.subject, problem.spec
    if spec is None and not judge(subject, taken, problem.connected):
        raise RuntimeError("the solver returned an invalid solution, which is a bug")
    if spec and not is_shipped(spec) and by_meaning(spec, subject, taken) is False:
        raise ProofError(
            f"{spec.name}: on this graph the tables accept a set of {taken.sum()} vertices "
            "that is no solution by `means`"
        )


def described(subject: Graph | Expression) -> Input:
    if isinstance(subject, Expression):
        return Input(format="cwx", vertices=subject.size, edges=subject.edge_count, loops=0)
    edges, loops = len(subject.edges), int(subject.loops.sum())
    return Input(format=subject.format, vertices=subject.size, edges=edges, loops=loops)


def check_set(
    subject: Graph | Expression, taken: Mask, connected: bool, spec: Spec | StrPath | None
) -> Verdict:
    if spec is None:
        return judge(subject, taken, connected)
    loaded, budget = _solvable(spec, connected), Budget()
    return budget.watch(lambda: judge_by_spec(loaded, subject, taken, budget))


def solve_problem(
    problem: Problem,
    run: Run,
    max_size: int | None,
    reduce: bool,
    progress: Callback | None = None,
) -> Solution:
    """Solve on the calling thread."""
    subject = problem.subject
    if max_size is not None:
        max_size = min(whole(max_size, "the maximum size", 0), subject.size)
    by_weight = max_size is None or (bool((subject.weights == 1).all()) and problem.scale.unit == 1)
    bounds = Bounds(subject.weights if by_weight else unit_weights(subject.size), wanted=max_size)
    if progress is not None:
        bounds.listener = Progress(progress, problem.scale if by_weight else Scale(), run.budget)
    if problem.start is not None:
        bounds.offer(problem.start)
    limit, recipe = None, problem.recipe if reduce else replace(problem.recipe, reducers=None)
    try:
        strategy.solve(
            run, recipe, replace(subject, weights=bounds.weights), problem.request, bounds
        )
    except (LimitError, ClusterError) as error:
        limit = None if bounds.answered else str(error)
        if limit and isinstance(error, ClusterError):
            error.solution = _solution(problem, run, bounds, by_weight, limit)
            raise
    finally:
        run.close()
    return _solution(problem, run, bounds, by_weight, limit)


def _solution(
    problem: Problem, run: Run, bounds: Bounds, by_weight: bool, limit: str | None
) -> Solution:
    subject, max_size = problem.subject, bounds.wanted
    status: Status = "unknown"
    taken = bounds.taken if max_size is None or bounds.upper <= max_size else None
    if taken is not None:
        status = "optimal" if by_weight and bounds.lower >= bounds.upper else "feasible"
        _confirm(problem, taken)
    elif limit is None:
        status = "infeasible"
    lower = bounds.lower if by_weight else int(np.sort(subject.weights)[: bounds.lower].sum())
    vertices = [] if taken is None else np.flatnonzero(taken).tolist()
    choices = None
    if problem.spec and taken is not None and bounds.choices is not None:
        names = [problem.spec.choices[number].name for number in bounds.choices]
        choices = dict(zip(subject.names, names, strict=True))
    return Solution(
        status=status,
        size=None if taken is None else int(taken.sum()),
        weight=None if taken is None else problem.scale.restore(int(subject.weights[taken].sum())),
        vertices=[subject.names[v] for v in vertices],
        lower_bound=None if bounds.infeasible else problem.scale.restore(lower),
        error_bound=run.error,
        method="+".join(run.methods) or ("reduction" if limit is None else "local search"),
        width=run.width,
        seed=run.seed,
        seconds=run.budget.elapsed,
        limit=limit,
        slices=run.slices,
        input=described(subject),
        choices=choices,
    )


def count_problem(problem: Problem, run: Run) -> Parities:
    """Count on the calling thread. One exponent holds a solution's weight and its size."""
    subject, unit = problem.subject, problem.scale.unit
    if unit.denominator != 1:
        raise InputError("counting needs whole numbers as weights")
    if (spec := problem.spec) and (spec.factors or any(choice.root for choice in spec.choices)):
        raise InputError(f"the spec {spec.name} cancels solutions at random, so it cannot count")
    uniform = bool((subject.weights == 1).all())
    base = 0 if uniform else subject.size + 1
    exponents: Weights = subject.weights if uniform else subject.weights.astype(object) * base + 1
    if exponents.sum() >> 120:
        raise InputError("the weights are too large to count by")
    program, graph = planning.plan(problem.recipe.specs, subject, problem.request, run.budget)
    goal = dispatch.Parity()
    with closing(run):
        run.execute(Task.of(program, replace(graph, weights=exponents), run.union), goal)
    pairs = ((e, e) if uniform else divmod(e, base)[::-1] for e in goal.odd)
    odd = [(size, weight * unit.numerator) for size, weight in pairs]
    return Parities(subject.size, odd, program.spec.method, program.width)

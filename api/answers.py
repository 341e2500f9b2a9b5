"""From a validated question to a checked answer. All of it runs on the calling thread."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cyclecut.errors import ClusterError, InputError, LimitError, MemoryLimitError, ProofError
from cyclecut.judging import by_meaning, is_shipped, judge, judge_witness
from cyclecut.problems import Problem, described
from cyclecut.results import Input, Parities, Roles, Solution, Statistics, Status
from cyclecut.runtime.base.arguments import whole
from cyclecut.runtime.base.bridge import UNLIMITED
from cyclecut.runtime.base.budget import RESERVE, Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.formats.objects import mask_of
from cyclecut.runtime.graphs import certify
from cyclecut.runtime.graphs.expression import graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights, unit_weights
from cyclecut.runtime.graphs.weights import Scale
from cyclecut.runtime.solvers import ties
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.progress import Callback, Progress
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.tables import goals
from cyclecut.runtime.tables.costs import Choices, Costs
from cyclecut.runtime.tables.slices import Slice, minimise
from cyclecut.spec import Spec

#: How many solutions are checked before a count.
DRAWS = 4
#: For each vertex and each edge.
NETWORKX_BYTES = 300


def witness_of(problem: Problem, made: Choices | None) -> dict[str, Any]:
    """The `choices` and `edges` of a solution."""
    subject, spec = problem.subject, problem.spec
    if spec is None or made is None:
        return {}
    numbers, edges = made[: subject.size].tolist(), None
    if spec.takes_edges:
        pairs = graph_of(subject).edges[Costs.of(spec, subject).taken_edges(made)].tolist()
        edges = [(subject.names[u], subject.names[v]) for u, v in pairs]
    names = (spec.choices[number].name for number in numbers)
    return {"choices": dict(zip(subject.names, names, strict=True)), "edges": edges}


def confirm(problem: Problem, taken: Mask, budget: Budget, made: Choices | None = None) -> None:
    """The engine has replayed a spec's solution. A user's `checks` and `means` have the last word.

    That raises `LimitError` if `means` outlasts the run.
    """
    subject, spec = problem.subject, problem.spec
    if problem.question.ignored_by(taken).any():
        raise RuntimeError("the solver ignored a decided vertex, which is a bug")
    if spec is None and not judge(subject, taken, problem.connected):
        raise RuntimeError("the solver returned an invalid solution, which is a bug")
    if (
        made is not None
        and problem.allowed is not None
        and not (problem.allowed >> made[: subject.size] & 1).all()
    ):
        raise RuntimeError("the solver made a choice that is not allowed, which is a bug")
    if spec is None or is_shipped(spec):
        return
    if (spec.checks or spec.means) and isinstance(subject, Graph):
        needed = NETWORKX_BYTES * (subject.size + len(subject.edges))
        if needed > RESERVE and needed > budget.free_memory():
            raise MemoryLimitError("the graph does not fit in memory as a NetworkX graph")
    if spec.checks and made is not None and planning.is_listable(subject):
        own = witness_of(problem, made)
        judging = partial(
            judge_witness, spec, graph_of(subject), taken, own["choices"], own["edges"] or ()
        )
        if not budget.abandonable(judging):
            raise ProofError(
                f"{spec.name}: on this graph the tables accept choices that fail `checks`"
            )
    if budget.abandonable(lambda: by_meaning(spec, subject, taken)) is False:
        raise ProofError(
            f"{spec.name}: on this graph the tables accept a set of {taken.sum()} vertices "
            "that is no solution by `means`"
        )


def confirm_some(problem: Problem, whole: Slice, budget: Budget, draws: int = DRAWS) -> int:
    """A count has no solution to check. So a cheapest one is checked, and some that are cheapest
    under random costs. Returns how many there were."""
    spec, costs, random = problem.spec, whole.costs, np.random.default_rng(0)
    if spec is None or is_shipped(spec) or not (spec.checks or spec.means):
        return 0
    whole = replace(whole, most_layers=0 if whole.program.is_dense else 1)
    for draw in range(draws):
        try:
            if (
                made := minimise(replace(whole, costs=costs), UNLIMITED, str(draw), budget)
            ) is None:
                return draw
            confirm(problem, costs.taken(made), budget, made)
        except MemoryLimitError:  # The count needs less, and may still fit.
            return draw
        vertices, edges = (
            random.integers(3, size=own.shape) for own in (costs.vertices, costs.edges)
        )
        edges[:, int(spec.maximize)] = 0  # Costs on that side would need other kernels.
        costs = replace(costs, vertices=costs.vertices if spec.forest else vertices, edges=edges)
    return draws


def named(problem: Problem, vertices: Mask) -> list[Hashable]:
    return [problem.subject.names[v] for v in np.flatnonzero(vertices).tolist()]


def unanswered(run: Run, error: LimitError) -> Solution:
    """After a limit that came before the question was ready."""
    nothing = Solution(
        "unknown", None, None, [], 0, seed=run.seed, **_record(run, str(error), None)
    )
    return replace(nothing, method="reading")


def _solution(
    problem: Problem, run: Run, bounds: Bounds, by_weight: bool, limit: str | None
) -> Solution:
    subject, max_size, scale = problem.subject, bounds.wanted, problem.scale
    status: Status = "unknown"
    taken = bounds.taken if max_size is None or bounds.upper <= max_size else None
    cycle = None
    read = described(subject)
    if taken is not None:
        status = "optimal" if by_weight and bounds.lower >= bounds.upper else "feasible"
        try:
            with run.statistics.timing("checking"):
                confirm(problem, taken, run.budget, bounds.choices)
        except LimitError as error:
            status, limit = (
                "feasible",
                f"{error}; the tables accept the solution, but `means` has not answered",
            )
    elif limit is None:
        status = "infeasible"
        if problem.keep is not None and problem.spec is None:
            cycle = judge(subject, ~problem.keep, connected=False).cycle
    lower = bounds.lower if by_weight else int(np.sort(subject.weights)[: bounds.lower].sum())
    weight = (
        None if taken is None else int(bounds.upper if by_weight else subject.weights[taken].sum())
    )
    upper = None
    if problem.spec and not bounds.infeasible:
        costs = Costs.of(problem.spec, subject)
        weight, lower = None if weight is None else costs.weight(weight), costs.weight(lower)
        if problem.spec.maximize:
            upper = scale.restore(lower)
            lower = costs.weight(costs.ceiling) if weight is None else weight
    return Solution(
        status=status,
        size=None if taken is None else int(taken.sum()),
        weight=None if weight is None else scale.restore(weight),
        vertices=[] if taken is None else named(problem, taken),
        lower_bound=None if bounds.infeasible else scale.restore(lower),
        seed=run.seed,
        input=read,
        upper_bound=upper,
        **witness_of(problem, None if taken is None else bounds.choices),
        cycle=cycle,
        reason=_why_not_connected(problem)
        if problem.connected and bounds.infeasible and not cycle
        else None,
        **_record(run, limit, read),
    )


def _why_not_connected(problem: Problem) -> str:
    """A connected set lies within one component of the vertices that it may take."""
    subject, question = problem.subject, problem.question
    component = certify.component_numbers(subject, np.ones(subject.size, dtype=np.bool_))
    needed = np.flatnonzero(question.take).tolist()
    needed += (certify.surviving_cycle(subject, np.zeros_like(question.take)) or [])[:1]
    if needed:
        apart = [v for v in needed if component[v] != component[needed[0]]]
        apart += certify.surviving_cycle(subject, component == component[needed[0]]) or []
        if apart:
            first, second = subject.names[needed[0]], subject.names[apart[0]]
            return (
                f"{first} and {second} lie in different components, and each needs a vertex taken"
            )
    return "the kept vertices part those that a solution would have to connect"


def _statistics(run: Run, read: Input | None) -> Statistics:
    whole = (read["vertices"], read["edges"]) if read else (0, 0)
    vertices, edges = run.statistics.core or whole
    nodes, seconds = run.statistics.nodes, dict(run.statistics.seconds)
    return Statistics(core_vertices=vertices, core_edges=edges, nodes=nodes, seconds=seconds)


def _record(run: Run, limit: str | None, read: Input | None) -> dict[str, Any]:
    """What a solution says about the work, which later questions add to."""
    return {
        "error_bound": run.error,
        "method": "+".join(run.methods) or ("reduction" if run.statistics.core else "none"),
        "width": run.width,
        "seconds": run.budget.elapsed,
        "limit": limit,
        "slices": run.slices,
        "statistics": _statistics(run, read),
    }


def solve_problem(
    problem: Problem, run: Run, max_size: int | None = None, progress: Callback | None = None
) -> Solution:
    subject, question = problem.subject, problem.question
    if max_size is not None:
        problem.require_plain_weights("a maximum size")
        max_size = min(whole(max_size, "the maximum size", 0), subject.size)
    by_weight = max_size is None or (bool((subject.weights == 1).all()) and problem.scale.unit == 1)
    bounds = question.bounds(subject.weights if by_weight else unit_weights(subject.size), max_size)
    run.scale = problem.scale if by_weight else Scale()
    if progress is not None:
        weight = Costs.of(problem.spec, subject).weight if problem.spec else int
        bounds.listener = Progress(progress, run.scale, run.budget, weight)
    limit = None
    try:
        question.solve(run, bounds, problem.start)
    except (LimitError, ClusterError) as error:
        limit = None if bounds.answered else str(error)
        if limit and isinstance(error, ClusterError):
            error.solution = _solution(problem, run, bounds, by_weight, limit)
            raise
    return _solution(problem, run, bounds, by_weight, limit)


def optima(problem: Problem, run: Run, first: Solution) -> Iterator[list[Hashable]]:
    """The first, if it is optimal, and then all others. A limit raises."""
    if first.limit:
        raise LimitError(first.limit)
    if first.status == "optimal":
        yield first.vertices
        start = mask_of(first.vertices, problem.subject.names)
        for taken in ties.other_optima(run, problem.question, start):
            confirm(problem, taken, run.budget)
            yield named(problem, taken)


def continued(first: Solution, run: Run, work: Callable[[], object]) -> Solution:
    """The same solution after more work, which its error bound then covers too."""
    try:
        work()
    except LimitError as error:
        return replace(first, **_record(run, str(error), first.input))
    except ClusterError as error:
        error.solution = replace(first, **_record(run, str(error), first.input))
        raise
    return replace(first, **_record(run, first.limit, first.input))


def with_roles(problem: Problem, run: Run, first: Solution) -> Solution:
    if first.status != "optimal":
        return first
    question, start = problem.question, mask_of(first.vertices, problem.subject.names)
    varies, settled = np.zeros((2, len(start)), dtype=np.bool_)

    def compare() -> None:
        for taken in ties.telling_optima(run, question, start, settled):
            confirm(problem, taken, run.budget)
            varies[taken != start] = True

    result = continued(first, run, compare)
    roles = Roles(
        always=named(problem, settled & ~varies & start),
        sometimes=named(problem, varies),
        never=named(problem, settled & ~varies & ~start),
    )
    if result.limit:
        roles["undecided"] = named(problem, ~settled & ~varies)
    return replace(result, roles=roles)


def counted_by(spec: Spec | None) -> str:
    """Sets, unless a set may have several witnesses."""
    kinds = [choice.taken for choice in spec.choices] if spec else []
    return "assignments" if len(set(kinds)) < len(kinds) or (spec and spec.takes_edges) else "sets"


def _plain(spec: Spec) -> Spec:
    """The same solutions, each weighing what its taken vertices do."""
    choices = [replace(choice, cost=None) for choice in spec.choices]
    return replace(spec, choices=choices, maximize=False)


def count_problem(problem: Problem, run: Run) -> Parities:
    """One exponent holds a solution's weight and its size."""
    subject, unit = problem.subject, problem.scale.unit
    if unit.denominator != 1:
        raise InputError("counting needs whole numbers as weights")
    if (spec := problem.spec) and spec.takes_edges:
        raise InputError(f"the spec {spec.name} takes edges, and parities count sets of vertices")
    if spec and (spec.factors or any(choice.root for choice in spec.choices)):
        raise InputError(f"the spec {spec.name} cancels solutions at random, so it cannot count")
    uniform = bool((subject.weights == 1).all())
    if not uniform and spec and not replace(spec, maximize=False).weighs_its_set:
        raise InputError(
            f"the spec {spec.name} has costs, and parities know only the weight of a set"
        )
    base = 0 if uniform else subject.size + 1
    exponents: Weights = subject.weights if uniform else subject.weights.astype(object) * base + 1
    if int(abs(exponents).sum()) >> 120:
        raise InputError("the weights are too large to count by")
    goal, whole_ = goals.Parity(), problem.question.tables(run, subject.weights)
    program = whole_.program
    confirm_some(problem, whole_, run.budget)
    graph, plain = replace(whole_.graph, weights=exponents), _plain(program.spec)
    run.execute(replace(whole_, graph=graph, costs=Costs.of(plain, graph)), goal)
    pairs = ((e, e) if uniform else divmod(e, base)[::-1] for e in goal.odd)
    odd = [(size, weight * unit.numerator) for size, weight in pairs]
    return Parities(subject.size, odd, program.spec.method, program.width, counted_by(program.spec))

"""`solve`, `solutions`, the counts, `sample` and `check`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial, wraps
from inspect import signature
from types import NoneType
from typing import Any, ParamSpec, TypeVar

from cyclecut import small
from cyclecut.answers import Answers, unanswered, verdict_on
from cyclecut.counts import ExactCounts, parities
from cyclecut.errors import InputError, LimitError
from cyclecut.files import StrPath
from cyclecut.requests import problem_of, request_of
from cyclecut.results import Decomposition, OptimalCount, Sample, Solution
from cyclecut.runtime.base.arguments import checked_error, chosen_seed, whole
from cyclecut.runtime.base.budget import GRACE_SECONDS, START_GRACE_SECONDS, Budget
from cyclecut.runtime.formats import objects
from cyclecut.runtime.formats.edge_weights import edge_weight_values, takes_data
from cyclecut.runtime.formats.vertex_weights import weight_values
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.problems.instance import Claim
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.solvers.progress import Callback
from cyclecut.runtime.solvers.request import Request
from cyclecut.spec import Spec

P = ParamSpec("P")
A = TypeVar("A")
R = TypeVar("R")

MOST_SAMPLED_VERTICES = 10**9


@dataclass
class _Counting:
    """The arguments that all these functions share."""

    graph: Any
    _: KW_ONLY
    weight: Any = None
    keep: Iterable[Hashable] | None = None
    take: Iterable[Hashable] | None = None
    method: str = "auto"
    td: TreeDecomposition | Decomposition | None = None
    spec: Spec | StrPath | None = None
    time_limit: float | None = None
    memory_limit: int | None = None
    threads: int | None = None
    multigraph: bool | None = None
    undirected: bool = False
    union: str = "auto"
    client: Any = None
    edge_weight: Any = None
    allowed: Mapping[Hashable, Any] | None = None
    exactly: Mapping[Any, int] | None = None
    at_most: Mapping[Any, int] | None = None
    connected: bool = False

    def budget(self) -> Budget:
        return Budget(self.time_limit, self.memory_limit, self.threads)

    def run(self, budget: Budget | None = None) -> Run:
        return Run(budget or self.budget(), union=self.union, client=self.client)

    def request(self, budget: Budget, grace: float = GRACE_SECONDS) -> Request:
        """Loading a spec runs the user's code, which a limit leaves behind with `LimitError`."""
        subject, listed = self.graph, None
        if not isinstance(subject, Graph | Expression):
            settings = self.multigraph, self.undirected, takes_data(self.edge_weight)
            subject = (listed := objects.to_pairs(subject, *settings)).graph(subject)
        names, weight = subject.names, self.weight
        weights = None if weight is None else weight_values(self.graph, weight, names)
        keep, take = (
            None if some is None else objects.mask_of(some, names)
            for some in (self.keep, self.take)
        )
        edges = (
            None
            if self.edge_weight is None
            else partial(edge_weight_values, self.edge_weight, listed=listed)
        )
        load = partial(problem_of, self.spec, self.connected, self.exactly, self.at_most)
        problem = budget.abandonable(load, grace)
        return request_of(
            problem,
            subject,
            weights=weights,
            edge_weights=edges,
            keep=keep,
            take=take,
            allowed=self.allowed,
            method=self.method,
            td=self.td,
        )


@dataclass(kw_only=True)
class _Listing(_Counting):
    reduce: bool = True
    seed: int | None = None
    error: float = 1e-12
    mip: bool = True

    def run(self, budget: Budget | None = None) -> Run:
        return replace(
            super().run(budget),
            seed=chosen_seed(self.seed),
            allowed_error=self.error,
            uses_mip=self.mip,
        )

    def request(self, budget: Budget, grace: float = GRACE_SECONDS) -> Request:
        return replace(super().request(budget, grace), reduce=self.reduce)


@dataclass(kw_only=True)
class _Solving(_Listing):
    max_size: int | None = None
    start: Iterable[Hashable] | Solution | None = None
    progress: Callback | None = None
    roles: bool = False

    def is_plain(self) -> bool:
        """Whether it asks for nothing but a least set, of a graph from another library."""
        values = self.weight, self.edge_weight, self.keep, self.take, self.allowed, self.start
        means = (
            self.td,
            self.spec,
            self.client,
            self.max_size,
            self.progress,
            self.exactly,
            self.at_most,
        )
        return (
            {*map(type, values + means)} == {NoneType}
            and all(isinstance(name, str) and name == "auto" for name in (self.method, self.union))
            and (self.reduce is True and not self.connected and not self.roles)
            and not isinstance(self.graph, (Graph, Expression))
        )

    def solved_at_once(self, budget: Budget) -> Solution | None:
        """Otherwise the graph is left converted, since an iterator can be read only once."""
        seed = chosen_seed(self.seed)
        checked_error(self.error)
        pairs = objects.to_pairs(self.graph, self.multigraph, self.undirected)
        names, ends, multigraph, *_ = pairs
        if len(names) <= small.LARGEST:
            listed = ends if isinstance(ends, list) else ends.ravel().tolist()
            answer = small.solve_ends(len(names), listed, bool(multigraph), budget)
            if small.is_solved(answer):
                kind = objects.format_of(self.graph)
                return small.solution_of(answer, names, kind, seed, budget.elapsed)
        self.graph = pairs.graph(self.graph)
        return None


@dataclass(kw_only=True)
class _CountingBySize(_Counting):
    exact: bool = False


@dataclass
class _Sampling(_Listing):
    n: int


def _taking(arguments: Callable[P, A]) -> Callable[[Callable[[A], R]], Callable[P, R]]:
    """Give a function the fields of a class as its parameters, for callers, types and `help`."""

    def decorate(function: Callable[[A], R]) -> Callable[P, R]:
        @wraps(function)
        def call(*positional: P.args, **keywords: P.kwargs) -> R:
            return function(arguments(*positional, **keywords))

        returns = function.__annotations__["return"]
        vars(call)["__signature__"] = signature(arguments).replace(return_annotation=returns)
        return call

    return decorate


@_taking(_Solving)
def solve(given: _Solving) -> Solution:
    """Find a lightest set of vertices whose removal leaves no cycle.

    `graph` is a NetworkX, igraph or rustworkx graph, a SciPy sparse matrix, a NumPy edge array, a
    pandas or polars table, an iterable of edges, or what `read` returns. It is never changed.
    `weight` is the name of a vertex attribute, a mapping, a function or a sequence; vertices
    without one weigh 1. The other arguments mirror the options of `cyclecut solve`, with
    `memory_limit` in bytes.

    The solution leaves out the vertices in `keep`, and holds those in `take`. With `roles`, the
    result also says which vertices are in all optimal solutions, in some, and in none.

    With a `spec`, `allowed` maps some vertices to the names of the choices that they may make.
    `exactly` and `at_most` map names of choices to how many vertices make them. If the spec takes
    edges, `edge_weight` is an attribute, a mapping from pairs, a sequence, or a function of
    `(u, v)` or of `(u, v, data)`.

    `start` is the vertices of a known solution, or an earlier result. The answer is no worse.
    `progress(lower, upper)` gets each new pair of bounds, and ends the run by returning True.
    A limit does not raise: the result holds the best solution so far, and `limit` says why.

    >>> bowtie = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("d", "e"), ("e", "c")]
    >>> solve(bowtie).vertices
    ['c']
    >>> result = solve(bowtie, weight={"c": 5, "a": 0.25, "e": 0.5})
    >>> result.status, result.vertices, result.weight
    ('optimal', ['a', 'e'], 0.75)
    """
    budget = given.budget()
    if given.is_plain() and (solution := given.solved_at_once(budget)):
        return solution
    run = given.run(budget)
    try:
        request = given.request(
            budget, grace=GRACE_SECONDS if given.start is None else START_GRACE_SECONDS
        )
    except LimitError as limit:
        return unanswered(run, limit)
    if given.roles and given.max_size is not None:
        raise InputError("roles are about optimal solutions, so they do not go with max_size")
    if (start := given.start) is not None:
        taken = objects.mask_of(
            start.vertices if isinstance(start, Solution) else start, request.instance.subject.names
        )
        claim = Claim(taken, getattr(start, "choices", None), getattr(start, "edges", None) or ())
        request = replace(request, start=claim)
    if given.progress is not None and not callable(given.progress):
        raise InputError(f"progress must be a function, not {given.progress!r:.50}")
    with closing(run):
        answers = Answers(request, run)
        result = budget.watch(lambda: answers.solve(given.max_size, given.progress))
        return budget.watch(lambda: answers.with_roles(result)) if given.roles else result


@_taking(_Listing)
def solutions(given: _Listing) -> Iterator[Sample]:
    """Yield each optimal solution once. The next is sought only when it is asked for.

    The arguments are those of `solve`. `error` covers the whole list, and `time_limit` counts from
    this call. A limit raises `LimitError`, so a list that ends by itself is complete.

    >>> sorted(solutions([(1, 2), (2, 3), (3, 1)], keep=[2]))
    [[1], [3]]
    """
    run = given.run()
    answers = Answers(given.request(budget := run.budget), run)

    def each() -> Iterator[Sample]:
        with closing(run):
            found = answers.optima(budget.watch(answers.solve))
            yield from iter(lambda: budget.watch(lambda: next(found, None)), None)

    return each()


def _counted(given: _Counting, ask: Callable[[Request, Run], R]) -> R:
    with closing(given.run()) as run:
        request = given.request(run.budget)
        return run.budget.watch(lambda: ask(request, run))


@_taking(_CountingBySize)
def count(given: _CountingBySize) -> Any:
    """Count the feedback vertex sets of each size: `Parities`, or with `exact`, `Counts`.

    The arguments are those of `solve`. A limit raises `LimitError`.

    >>> count([(1, 2), (2, 3), (3, 1)])
    [0, 1, 1, 1]
    >>> count([(1, 2), (2, 3), (3, 1)], weight={3: 7}).odd
    [(1, 7), (2, 2), (3, 9)]
    >>> count([(1, 2), (2, 3), (3, 1)], exact=True)
    [0, 3, 3, 1]
    """
    if given.exact:
        return _counted(given, lambda *both: ExactCounts(*both).by_size(given.weight is not None))
    return _counted(given, parities)


@_taking(_Counting)
def count_total(given: _Counting) -> int:
    """The number of all solutions. The arguments are those of `count`.

    >>> count_total([(1, 2), (2, 3), (3, 1)])
    7
    """
    return _counted(given, lambda *both: ExactCounts(*both).total())


@_taking(_Counting)
def count_optimal(given: _Counting) -> OptimalCount:
    """The optimum, and how many solutions attain it. The arguments are those of `count`.

    >>> result = count_optimal([(1, 2), (2, 3), (3, 1)], weight={3: 7})
    >>> result.weight, result.count
    (1, 2)
    """
    return _counted(given, lambda *both: ExactCounts(*both).optimal())


@_taking(_Sampling)
def sample(given: _Sampling) -> list[Sample]:
    """Draw `n` optimal solutions, uniformly and independently, or none if there is no solution.

    The other arguments are those of `solutions`.

    >>> sample([(1, 2), (2, 3), (3, 1)], 2, keep=[1, 2])
    [[3], [3]]
    """

    def draw(request: Request, run: Run) -> list[Sample]:
        count = whole(given.n, "the number of samples", 0)
        if count * (request.instance.size + 1) > MOST_SAMPLED_VERTICES:
            raise InputError(f"{count:,} samples are too many to hold; draw fewer at a time")
        return list(ExactCounts(request, run).samples(count))

    return _counted(given, draw)


def check(
    graph: Any,
    vertices: Iterable[Hashable],
    *,
    connected: bool = False,
    multigraph: bool | None = None,
    undirected: bool = False,
    spec: Spec | StrPath | None = None,
    choices: Mapping[Hashable, Hashable] | None = None,
    edges: Iterable[tuple[Hashable, Hashable]] | None = None,
) -> Verdict:
    """Check that removing `vertices` leaves no cycle, or that they are a solution of `spec`.

    With the solution's `choices`, and its `edges` if it takes any, the spec's `checks` decides.

    >>> check([(1, 2), (2, 3), (3, 1), (3, 4)], [4]).cycle
    [2, 1, 3]
    """
    subject = objects.to_subject(graph, multigraph, undirected)
    claim, budget = (
        Claim(objects.mask_of(vertices, subject.names), choices, list(edges or ())),
        Budget(),
    )
    request = request_of(problem_of(spec, connected), subject)
    return budget.watch(lambda: verdict_on(request, claim, budget))

"""The commands that take a graph: solve, count, decompose and check."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from fractions import Fraction
from typing import Any, TypeVar

from cyclecut import decomposing
from cyclecut.answers import continued, optima, solve_problem, unanswered, with_roles
from cyclecut.cli.console import ANSWERED, BAD_INPUT, LIMITED, NO, Console, spaced
from cyclecut.cli.inputs import read_as, read_options, read_problem, read_subject, solution_in
from cyclecut.cli.listing import Listing
from cyclecut.cli.signals import interruptible
from cyclecut.errors import ClusterError, LimitError
from cyclecut.problems import Problem, check_set, described, solvable
from cyclecut.results import Solution, Statistics
from cyclecut.runtime.base.arguments import Number, chosen_seed
from cyclecut.runtime.base.budget import Budget, format_bytes
from cyclecut.runtime.formats.text import read_text
from cyclecut.runtime.formats.vertex_lists import read_witness
from cyclecut.runtime.solvers.run import Run

T = TypeVar("T")


def _running(options: Namespace, console: Console, run: Run, work: Callable[[Problem], T]) -> T:
    """Read the input, reach the cluster and do the work, all within the limits."""

    def everything() -> T:
        # A small file is worth reading even after the time is up, since it then gets an answer.
        with run.statistics.timing("reading"):
            problem = run.budget.abandonable(lambda: read_problem(options, console))
        with ExitStack() as stack:
            if options.scheduler:
                from cyclecut.runtime.solvers.cluster.client import connect

                run.client = stack.enter_context(connect(options.scheduler, run.budget))
            stack.callback(run.close)
            return work(problem)

    with interruptible(run.budget.interrupt):
        return run.budget.watch(everything)


def _gap(low: Number, high: Number) -> float:
    """Between two bounds, as a share of the one that is further from zero."""
    low, high = Fraction(low), Fraction(high)
    return float((high - low) / (max(high, -low) or 1))


def _summary(result: Solution, max_size: int | None) -> str:
    if result.cycle:
        found = f"the kept vertices hold the cycle {' '.join(map(str, result.cycle))}"
    elif result.reason:
        found = f"there is no connected solution: {result.reason}"
    elif result.status == "infeasible":
        found = (
            "there is no solution"
            if max_size is None
            else f"no solution has at most {max_size} vertices"
        )
    elif result.size is None:
        found = "no solution was found"
    else:
        found = f"{result.size} {'vertex' if result.size == 1 else 'vertices'}"
        if (edges := result.edges) is not None:
            found = (
                f"{found} and " * bool(result.size) + f"{len(edges)} edge{'s' * (len(edges) != 1)}"
            )
        found += f" of weight {result.weight}" * (result.weight != result.size)
        if result.status == "feasible" and result.upper_bound is not None:
            gap = _gap(result.weight or 0, result.upper_bound)
            found += f", upper bound {result.upper_bound}, gap {100 * gap:.3g}%"
        elif result.status == "feasible":
            gap = _gap(result.lower_bound or 0, result.weight or 0)
            found += f", lower bound {result.lower_bound}, gap {100 * gap:.3g}%"
    details = [
        result.method + (f", width {result.width}" if result.width is not None else ""),
        *([f"error bound {result.error_bound:.1e}"] if result.error_bound else []),
        f"{result.seconds:.2f} s",
    ]
    read = f"; {read_as(result.input)}" if result.input else ""
    return f"{result.status}: {found} ({'; '.join(details)}){read}"


def _table(statistics: Statistics) -> str:
    rows = {
        "core": f"{statistics['core_vertices']:,} vertices, {statistics['core_edges']:,} edges",
        "nodes": f"{statistics['nodes']:,}",
        **{stage: f"{seconds:.3f} s" for stage, seconds in statistics["seconds"].items()},
    }
    return "\n".join(f"{name:<12} {value}" for name, value in rows.items())


def fields_of(result: Solution) -> dict[str, Any]:
    """With every vertex as a string."""

    def written(value: Any) -> Any:
        if isinstance(value, dict):
            return {str(key): written(item) for key, item in value.items()}
        return list(map(str, value)) if isinstance(value, list) else value

    edges = None if result.edges is None else [[str(u), str(v)] for u, v in result.edges]
    fields = {key: written(value) for key, value in vars(result).items()}
    return fields | {"input": result.input, "edges": edges}


def solve(options: Namespace, console: Console) -> int:
    budget = Budget(options.time_limit, options.memory_limit, options.threads)
    run = Run(budget, chosen_seed(options.seed), options.error, options.union, log=console.log)
    latest: list[Number] = []
    listing = Listing.asked_for(options, console)

    def state() -> tuple[float, str]:
        if not latest:
            return 0, f"no solution yet, {budget.elapsed:.0f} s"
        low, high = latest
        return max(1 - _gap(low, high), 0), f"between {low} and {high}, {budget.elapsed:.0f} s"

    def remember(lower: Number, upper: Number) -> None:
        latest[:] = lower, upper

    def work(problem: Problem) -> Solution:
        if options.all is not None or options.roles:
            problem.require_plain_weights("--roles" if options.roles else "--all")
        census = None
        if options.sample is not None:
            from cyclecut.census import Census

            census = Census(problem, run)
        first = solve_problem(problem, run, options.max_size, remember)
        if listing and census:
            return continued(first, run, lambda: listing.fill(census.samples(listing.most)))
        if listing:
            first = continued(first, run, lambda: listing.fill(optima(problem, run, first)))
        return with_roles(problem, run, first) if options.roles else first

    failure: dict[str, str] = {}
    try:
        with console.progress(state):
            result = _running(options, console, run, work)
    except ClusterError as error:
        if error.solution is None:
            raise
        result, failure = error.solution, {"error": str(error)}
    except LimitError as error:
        result = unanswered(run, error)
    fields: dict[str, Any] = fields_of(result) | failure
    lines = [*map(str, result.vertices), *(f"{u}\t{v}" for u, v in result.edges or ())]
    if listing:
        fields |= listing.fields()
        lines = [] if listing.found else lines
    if roles := fields["roles"]:
        lines = [f"{name}\t{role}" for role, names in roles.items() for name in names]
    console.answer(fields, lines)
    if result.statistics:
        console.log(_table(result.statistics))
    console.say(_summary(result, options.max_size))
    if listing and result.status != "infeasible":
        console.say(listing.summary())
    if roles:
        console.say(", ".join(f"{len(names)} {role}" for role, names in roles.items()))
    if result.limit is not None:
        console.warn(result.limit)
        return BAD_INPUT if failure else LIMITED
    return NO if result.status == "infeasible" else ANSWERED


def count(options: Namespace, console: Console) -> int:
    from cyclecut.cli import counts

    budget = Budget(options.time_limit, options.memory_limit, options.threads)
    run, done = Run(budget, union=options.union, log=console.log), [0.0]
    with console.progress(lambda: (done[-1], f"counting, {budget.elapsed:.0f} s")):
        (fields, rows), read = _running(
            options,
            console,
            run,
            lambda p: (counts.asked_for(options, p, run, done.append), described(p.subject)),
        )
    console.answer(fields | {"seconds": budget.elapsed, "input": read}, map(spaced, rows))
    if fields["counted"] != "sets":
        console.note("this counts assignments of choices, not sets: a set may have several")
    how = "modulo 2" if fields["modulus"] else "exactly"
    where = f"{fields['method']}, width {fields['width']}"
    console.say(f"counted {how} ({where}; {budget.elapsed:.2f} s); {read_as(read)}")
    return ANSWERED


def decompose(options: Namespace, console: Console) -> int:
    subject, budget = read_subject(options, console), Budget()
    spec = solvable(options.spec) if options.spec else None
    by_ending = "cliquewidth" if options.output.endswith(".cwx") else "treewidth"
    method = options.method or (spec.method if spec else by_ending)
    found = budget.watch(lambda: decomposing.find_decomposition(subject, method, budget, spec))
    decomposing.write(options.output, subject, found)
    seconds, size = found.predicted_seconds, found.predicted_bytes
    cost = (
        f"{seconds:.2g} s and {format_bytes(size)}"
        if seconds < 1e15
        else "more than any machine has"
    )
    console.answer(
        {
            "method": method,
            "width": found.width,
            "predicted_seconds": seconds,
            "predicted_bytes": size,
            "input": described(subject),
        },
        [f"{method} {found.width}; the tables are predicted to take {cost}"],
    )
    console.say(read_as(described(subject)))
    return ANSWERED


def check(options: Namespace, console: Console) -> int:
    subject = read_subject(options, console)
    text = read_text(options.solution, read_options(options, console))
    taken = solution_in(text, subject, options)
    witness = read_witness(text, subject.names) if options.spec else ()
    verdict = check_set(subject, taken, options.connected, options.spec, *witness)
    claim = (
        "these {} vertices solve the spec"
        if options.spec
        else "removing these {} vertices leaves no cycle"
    )
    lines = [f"valid: {claim.format(taken.sum())}"] * bool(verdict)
    lines += [f"invalid: {fault}" for fault in verdict.faults()]
    facts = {"valid": bool(verdict), "size": int(taken.sum()), **vars(verdict)}
    console.answer(facts | {"input": described(subject)}, lines)
    console.say(read_as(described(subject)))
    return ANSWERED if verdict else NO

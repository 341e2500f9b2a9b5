"""The commands that take a graph: solve, count, decompose and check."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from fractions import Fraction
from typing import Any, TypeVar

from cyclecut import decomposing
from cyclecut.answers import Answers, described, unanswered, verdict_on
from cyclecut.cli.console import ANSWERED, BAD_INPUT, LIMITED, NO, Console, spaced
from cyclecut.cli.inputs import read_as, read_claim, read_options, read_request, read_subject
from cyclecut.cli.listing import Listing
from cyclecut.cli.signals import interruptible
from cyclecut.errors import ClusterError, LimitError
from cyclecut.requests import problem_of, request_of
from cyclecut.results import Solution, Statistics
from cyclecut.runtime.base.arguments import Number, chosen_seed
from cyclecut.runtime.base.budget import GRACE_SECONDS, START_GRACE_SECONDS, Budget, format_bytes
from cyclecut.runtime.formats.text import read_text
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request

T = TypeVar("T")


def _running(options: Namespace, console: Console, run: Run, work: Callable[[Request], T]) -> T:
    """Read the input, reach the cluster and do the work, all within the limits."""

    def everything() -> T:
        # A small file is worth reading even after the time is up, since it then gets an answer.
        with run.statistics.timing("reading"):
            grace = START_GRACE_SECONDS if getattr(options, "start", None) else GRACE_SECONDS
            request = run.budget.abandonable(lambda: read_request(options, console), grace)
        with ExitStack() as stack:
            if options.scheduler:
                from cyclecut.runtime.workers.cluster.client import connect

                run.client = stack.enter_context(connect(options.scheduler, run.budget))
            stack.callback(run.close)
            return work(request)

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
        *([] if result.exact_arithmetic else ["the bound rests on floating point"]),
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
    done = [0.0]
    run = Run(
        budget,
        chosen_seed(options.seed),
        options.error,
        options.union,
        log=console.log,
        report=done.append,
        uses_mip=not options.no_mip,
    )
    latest: list[Number] = []
    listing = Listing.asked_for(options, console)

    def state() -> tuple[float, str]:
        rest = f"tables {done[-1]:.0%}, " * (0 < done[-1] < 1) + f"{budget.elapsed:.0f} s"
        if not latest:
            return done[-1], f"no solution yet, {rest}"
        low, high = latest
        return max(1 - _gap(low, high), done[-1]), f"between {low} and {high}, {rest}"

    def remember(lower: Number, upper: Number) -> None:
        latest[:] = lower, upper

    def work(request: Request) -> Solution:
        answers, counts = Answers(request, run), None
        if options.sample is not None:
            from cyclecut.counts import ExactCounts

            counts = ExactCounts(request, run)
        first = answers.solve(options.max_size, remember)
        if listing:
            found = counts.samples(listing.most) if counts else answers.optima(first)
            first = answers.continued(first, lambda: listing.fill(found))
        return answers.with_roles(first) if options.roles else first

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
    done = [0.0]
    run = Run(budget, union=options.union, log=console.log, report=done.append)
    with console.progress(lambda: (done[-1], f"counting, {budget.elapsed:.0f} s")):
        (fields, rows), read = _running(
            options,
            console,
            run,
            lambda own: (counts.asked_for(options, own, run), described(own.instance.subject)),
        )
    console.answer(fields | {"seconds": budget.elapsed, "input": read}, map(spaced, rows))
    if fields["counted"] != "sets":
        console.note("this counts assignments of choices, not sets: a set may have several")
    how = "modulo 2" if fields["modulus"] else "exactly"
    where = f"{fields['method']}, width {fields['width']}"
    console.say(f"counted {how} ({where}; {budget.elapsed:.2f} s); {read_as(read)}")
    return ANSWERED


def decompose(options: Namespace, console: Console) -> int:
    budget = Budget(options.time_limit)
    subject = read_subject(options, console)
    problem = problem_of(options.spec)
    by_ending = "cliquewidth" if options.output.endswith(".cwx") else "treewidth"
    method = options.method or (
        by_ending if by_ending in problem.specs else next(iter(problem.specs))
    )
    found = budget.watch(lambda: decomposing.find_decomposition(problem, subject, method, budget))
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


def export(options: Namespace, console: Console) -> int:
    from cyclecut import exporting

    request = read_request(options, console)
    sizes, read = exporting.export(request, options.output), described(request.instance.subject)
    console.answer({**sizes, "input": read}, (f"{name} {count}" for name, count in sizes.items()))
    console.say(read_as(read))
    return ANSWERED


def check(options: Namespace, console: Console) -> int:
    subject = read_subject(options, console)
    text = read_text(options.solution, read_options(options, console))
    request, budget = request_of(problem_of(options.spec, options.connected), subject), Budget()
    claim = read_claim(text, request.problem, subject)
    verdict, taken = budget.watch(lambda: verdict_on(request, claim, budget)), claim.taken
    lines = [f"valid: {request.problem.valid.format(taken.sum())}"] * bool(verdict)
    lines += [f"invalid: {fault}" for fault in verdict.faults()]
    facts = {"valid": bool(verdict), "size": int(taken.sum()), **vars(verdict)}
    console.answer(facts | {"input": described(subject)}, lines)
    console.say(read_as(described(subject)))
    return ANSWERED if verdict else NO

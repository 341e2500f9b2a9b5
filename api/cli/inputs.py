"""Reading what the options name."""

from __future__ import annotations

from argparse import Namespace
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial

from cyclecut import decomposing
from cyclecut.answers import described
from cyclecut.cli.console import Console
from cyclecut.errors import InputError
from cyclecut.requests import problem_of, request_of
from cyclecut.results import Input
from cyclecut.runtime.formats.edge_weights import edge_weight_values
from cyclecut.runtime.formats.reading import read_graph
from cyclecut.runtime.formats.text import ReadOptions, Text, read_text, shorten
from cyclecut.runtime.formats.vertex_lists import (
    read_allowed,
    read_solution,
    read_weights,
    read_witness,
)
from cyclecut.runtime.formats.vertex_weights import weight_values
from cyclecut.runtime.graphs.certify import surviving_cycle
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.weights import integer_weights
from cyclecut.runtime.problems.instance import Claim
from cyclecut.runtime.problems.problem import Problem
from cyclecut.runtime.solvers.request import Request


def read_options(options: Namespace, console: Console) -> ReadOptions:
    given = {field.name: getattr(options, field.name, None) for field in fields(ReadOptions)}
    return ReadOptions(**given | {"note": console.note})  # type: ignore[arg-type]


def read_beside(path: str, options: Namespace, console: Console) -> Text:
    """A file about the graph."""
    return read_text(path, replace(read_options(options, console), sheet=None))


def _warn(subject: Graph | Expression, options: Namespace, console: Console) -> None:
    if isinstance(subject, Graph) and subject.warning:
        console.once(f"cyclecut: warning: {options.graph}: {subject.warning}")


def read_subject(options: Namespace, console: Console) -> Graph | Expression:
    paths = [
        getattr(options, name, None)
        for name in ("graph", "td", "weights", "solution", "start", "keep", "take", "allowed")
    ]
    if paths.count("-") > 1:
        raise InputError("only one file can come from standard input")
    subject = read_graph(options.graph, read_options(options, console))
    _warn(subject, options, console)
    console.log(read_as(described(subject)))
    return subject


def _weights(
    options: Namespace, console: Console, subject: Graph | Expression, signed: bool
) -> list[object] | None:
    weights: list[object] | None = None
    if options.weights:
        listed = read_weights(read_beside(options.weights, options, console), subject.names, signed)
        weights = [listed.get(name, 1) for name in subject.names]
    elif options.weight_attribute:
        try:
            weights = weight_values(subject, options.weight_attribute, subject.names)
            integer_weights(weights, subject.names.__getitem__, signed)
        except InputError as error:
            raise InputError(error.cause, options.graph) from None
    elif isinstance(subject, Graph):
        for name in (name for name in subject.attributes if name.lower() in ("weight", "cost")):
            console.note(f"the vertices' weights are ignored; --weight-attribute {name} uses them")
    return weights


def read_problem(options: Namespace) -> Problem:
    for flag, sizes in (("--exactly", options.exactly), ("--at-most", options.at_most)):
        if len({*(sizes or ())}) > len(dict(sizes or ())):
            raise InputError(f"{flag} gives one choice two sizes")
    exactly, at_most = dict(options.exactly or ()), dict(options.at_most or ())
    return problem_of(options.spec, getattr(options, "connected", False), exactly, at_most)


def read_request(options: Namespace, console: Console) -> Request:
    subject = read_subject(options, console)
    problem, names = read_problem(options), subject.names
    text = partial(read_beside, options=options, console=console)
    keep = read_solution(text(options.keep), names) if options.keep else None
    choices = problem.choice_names
    request = request_of(
        problem,
        subject,
        weights=_weights(options, console, subject, problem.takes_any_costs),
        edge_weights=partial(edge_weight_values, options.edge_weights)
        if options.edge_weights
        else None,
        keep=keep,
        take=read_solution(text(options.take), names, keep) if options.take else None,
        allowed=(read_allowed(text(options.allowed), names, choices) if choices else {})
        if options.allowed
        else None,
        method=options.method,
        td=decomposing.read_td(options.td, subject) if options.td else None,
    )
    _warn(request.instance.subject, options, console)
    if isinstance(subject, Graph) and subject.terminals is not None:
        fate = "must be taken" if problem.takes_terminals and not options.take else "are ignored"
        console.note(f"the file's {subject.terminals.sum():,} terminals {fate}; see --take")
    start = getattr(options, "start", None)
    claim = read_claim(text(start), problem, subject) if start else None
    return replace(request, reduce=not getattr(options, "no_reduce", False), start=claim)


def read_claim(text: Text, problem: Problem, subject: Graph | Expression) -> Claim:
    """`solve` may have printed a first vertex that looks like a size. It prints in the graph's
    order, and a feedback vertex set of its own leaves a cycle without that vertex."""
    sized = read_solution(replace(text, options=ReadOptions()), subject.names, may_be_sized=True)
    if problem.choice_names is None and surviving_cycle(subject, sized):
        with suppress(InputError):
            plain = read_solution(text, subject.names)
            if text.content.split() == [str(subject.names[v]) for v in plain.nonzero()[0].tolist()]:
                return Claim(plain, source=text.name)
    taken = read_solution(text, subject.names, may_be_sized=True)
    return Claim(taken, *read_witness(text, subject.names), text.name)


def read_as(read: Input) -> str:
    nouns = ("vertex", "vertices"), ("edge", "edges"), ("loop", "loops")
    counts = read["vertices"], read["edges"], read["loops"]
    listed = ", ".join(f"{n} {noun[n != 1]}" for n, noun in zip(counts, nouns, strict=True))
    if "columns" in read:
        ends = *read["columns"], *map(shorten, read["first_edge"])
        listed += ", from columns {} and {}, whose first edge is {} {}".format(*ends)
    return f"read as {read['format']}: {listed}"

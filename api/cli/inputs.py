"""Reading what the options name."""

from __future__ import annotations

from argparse import Namespace
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial

from cyclecut import decomposing
from cyclecut.cli.console import Console
from cyclecut.errors import InputError
from cyclecut.problems import Problem, described
from cyclecut.results import Input
from cyclecut.runtime.formats.edge_weights import edge_weight_values
from cyclecut.runtime.formats.reading import read_graph
from cyclecut.runtime.formats.text import ReadOptions, Text, read_text, shorten
from cyclecut.runtime.formats.vertex_lists import read_allowed, read_solution, read_weights
from cyclecut.runtime.formats.vertex_weights import weight_values
from cyclecut.runtime.graphs.certify import surviving_cycle
from cyclecut.runtime.graphs.expression import Expression
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.weights import integer_weights


def read_options(options: Namespace, console: Console) -> ReadOptions:
    given = {field.name: getattr(options, field.name, None) for field in fields(ReadOptions)}
    return ReadOptions(**given | {"note": console.note})  # type: ignore[arg-type]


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


def read_problem(options: Namespace, console: Console) -> Problem:
    subject, td = read_subject(options, console), None
    weights: list[object] | None = None
    settings = replace(read_options(options, console), sheet=None)
    signed = bool(options.spec)
    if options.weights:
        listed = read_weights(read_text(options.weights, settings), subject.names, signed)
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
    if options.td:
        td = decomposing.read_td(options.td, subject)
    edges = partial(edge_weight_values, options.edge_weights) if options.edge_weights else None
    connected = getattr(options, "connected", False)
    problem = Problem.of(
        subject, weights, options.method, td, connected, options.spec, edge_weights=edges
    )
    _warn(problem.subject, options, console)
    if isinstance(subject, Graph) and subject.terminals is not None:
        fate = "are ignored" if options.take or not problem.spec else "must be taken"
        console.note(f"the file's {subject.terminals.sum():,} terminals {fate}; see --take")
    if options.allowed:
        choices = [choice.name for choice in problem.spec.choices] if problem.spec else None
        text = read_text(options.allowed, settings)
        problem = problem.allowing(read_allowed(text, subject.names, choices) if choices else {})
    keep = take = None
    if options.keep:
        keep = read_solution(read_text(options.keep, settings), subject.names)
    if options.take:
        take = read_solution(read_text(options.take, settings), subject.names, keep)
    problem = replace(problem.deciding(keep, take), reduce=not getattr(options, "no_reduce", False))
    if start := getattr(options, "start", None):
        text = read_text(start, settings)
        problem = problem.starting_from(solution_in(text, subject, options), text.name)
    return problem


def solution_in(text: Text, subject: Graph | Expression, options: Namespace) -> Mask:
    """`solve` may have printed a first vertex that looks like a size. It prints in the graph's
    order, and a feedback vertex set of its own leaves a cycle without that vertex."""
    sized = read_solution(replace(text, options=ReadOptions()), subject.names, may_be_sized=True)
    if not options.spec and surviving_cycle(subject, sized):
        with suppress(InputError):
            plain = read_solution(text, subject.names)
            if text.content.split() == [str(subject.names[v]) for v in plain.nonzero()[0].tolist()]:
                return plain
    return read_solution(text, subject.names, may_be_sized=True)


def read_as(read: Input) -> str:
    nouns = ("vertex", "vertices"), ("edge", "edges"), ("loop", "loops")
    counts = read["vertices"], read["edges"], read["loops"]
    listed = ", ".join(f"{n} {noun[n != 1]}" for n, noun in zip(counts, nouns, strict=True))
    if "columns" in read:
        ends = *read["columns"], *map(shorten, read["first_edge"])
        listed += ", from columns {} and {}, whose first edge is {} {}".format(*ends)
    return f"read as {read['format']}: {listed}"

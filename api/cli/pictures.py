"""The `draw` commands."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Hashable, Iterable, Mapping
from pathlib import PurePath
from typing import cast

from cyclecut import decomposing, solving, workbench
from cyclecut.answers import described
from cyclecut.cli.console import ANSWERED, LIMITED, NO, Console
from cyclecut.cli.inputs import read_as, read_claim, read_options, read_subject
from cyclecut.drawing import graphs, programs, specs
from cyclecut.drawing.canvas import Canvas
from cyclecut.drawing.svg import Svg
from cyclecut.drawing.tikz import Tikz
from cyclecut.errors import InputError
from cyclecut.files import write_atomically
from cyclecut.requests import problem_of, request_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.formats import objects
from cyclecut.runtime.formats.text import read_text
from cyclecut.runtime.formats.vertex_lists import read_roles
from cyclecut.runtime.graphs.expression import graph_of
from cyclecut.runtime.problems.run import Run

#: A picture should not wait for a proof.
SOLVING_SECONDS = 10
DOT = ".dot", ".gv"
OTHER_PICTURES = (
    ".pdf",
    ".png",
    ".jpg",
    ".jpeg",
    ".gif",
    ".webp",
    ".tif",
    ".tiff",
    ".eps",
    ".ps",
)


def _canvas(options: Namespace) -> Canvas:
    return Tikz() if (options.output or "").lower().endswith(".tex") else Svg()


def _deliver(options: Namespace, strings: Iterable[str], is_dot: bool = False) -> int:
    ending = PurePath(options.output or "").suffix.lower()
    if ending in OTHER_PICTURES or ending in ((".svg", ".tex") if is_dot else DOT):
        kind = "DOT" if is_dot else "SVG"
        raise InputError(
            f"this picture is {kind}, so its name must not end in {ending}", options.output
        )
    if options.output in (None, "-"):
        sys.stdout.writelines(strings)
    else:
        write_atomically(options.output, strings)
    return ANSWERED


def hasse(options: Namespace, _: Console) -> int:
    return _deliver(
        options, [specs.draw_hasse(_canvas(options), workbench.load_spec(options.spec))]
    )


def table(options: Namespace, _: Console) -> int:
    return _deliver(
        options, [specs.draw_table(_canvas(options), workbench.load_spec(options.spec))]
    )


def decomposition(options: Namespace, console: Console) -> int:
    subject, budget = read_subject(options, console), Budget()
    console.say(read_as(described(subject)))
    td = decomposing.read_td(options.td, subject) if options.td else None
    request = request_of(problem := problem_of(None), subject, method=options.method, td=td)
    program = budget.watch(
        lambda: problem.plan(Run(budget), request.instance, request.preference)
    ).program
    return _deliver(options, [programs.draw_program(_canvas(options), program, subject.names)])


def graph(options: Namespace, console: Console) -> int:
    subject = graph_of(read_subject(options, console))
    console.say(read_as(described(subject)))
    dot = options.dot or (options.output or "").lower().endswith(DOT)
    if not dot:
        graphs.require_drawable(subject)
    numbers, roles = {name: v for v, name in enumerate(subject.names)}, None
    choices: Mapping[Hashable, Hashable] | None
    if options.solution:
        text = read_text(options.solution, read_options(options, console))
        taken, choices, edges, _ = read_claim(text, problem_of(None), subject)
        roles = read_roles(text, subject.names) if options.roles else None
    else:
        result = solving.solve(
            subject,
            connected=options.connected,
            spec=options.spec,
            roles=options.roles,
            seed=0,
            time_limit=SOLVING_SECONDS,
        )
        if result.size is None:
            console.warn(
                result.limit or f"there is no {'connected ' * options.connected}solution to draw"
            )
            return LIMITED if result.limit else NO
        console.say(f"{result.status}: {result.size} vertices are marked")
        taken = objects.mask_of(result.vertices, subject.names)
        choices, edges = result.choices, result.edges or []
        if options.roles:
            listed = cast("dict[str, list[Hashable]]", result.roles or {})
            roles = {numbers[name]: role for role, names in listed.items() for name in names}
    ends = ((numbers[u], numbers[v]) for u, v in edges)
    made = [choices.get(name, "no choice") for name in subject.names] if choices else None
    picture = subject, graphs.Marking(taken, roles, made, [(min(pair), max(pair)) for pair in ends])
    return _deliver(
        options,
        graphs.graph_dot(*picture) if dot else [graphs.draw_graph(_canvas(options), *picture)],
        dot,
    )

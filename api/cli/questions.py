"""The command's question, put to one graph of a stream."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from cyclecut.answers import Answers, described
from cyclecut.cli import counts
from cyclecut.cli.console import ANSWERED, LIMITED, NO, Console, json_object, spaced
from cyclecut.cli.inputs import read_problem
from cyclecut.cli.solvers import fields_of
from cyclecut.errors import InputError, LimitError
from cyclecut.requests import request_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.formats.graph6 import decoded
from cyclecut.runtime.formats.streams import format_of
from cyclecut.runtime.formats.text import ReadOptions, Text, name_of
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request

#: The line for a graph without an answer. That for a forest is empty.
NOTHING = "-"


class Outcome(NamedTuple):
    text: str
    status: int
    warning: str | None


class Questions:
    def __init__(self, options: Namespace, console: Console) -> None:
        self.options, self.console = options, console
        settings = ReadOptions(multigraph=options.multigraph, note=console.note)
        self.source = Text(name_of(options.graph), "", settings)
        self.is_solve = options.handler[1] == "solve"
        #: Loading a spec takes long, so it is done once.
        self.problem = read_problem(options)

    def _solve(self, request: Request, budget: Budget) -> tuple[dict[str, Any], str]:
        options = self.options
        run = Run(budget, options.seed, options.error, options.union, uses_mip=not options.no_mip)
        result = Answers(request, run).solve(options.max_size)
        words = [*result.vertices, *(f"{u}-{v}" for u, v in result.edges or ())]
        return fields_of(result), NOTHING if result.size is None else spaced(words)

    def _count(self, request: Request, budget: Budget) -> tuple[dict[str, Any], str]:
        run = Run(budget, union=self.options.union)
        fields, rows = counts.asked_for(self.options, request, run)
        if fields.get("by_weight") is not None:
            text = " ".join(spaced(row).replace(" ", ":") for row in rows)
        else:
            text = spaced(fields.get("counts") or rows[0])
        return fields | {
            "seconds": budget.elapsed,
            "input": described(request.instance.subject),
        }, text

    def answer(self, line: int, code: str, budget: Budget) -> Outcome:
        """A limit ends only this graph's work."""
        graph = replace(decoded(code, self.source, line), format=format_of(code))
        request = request_of(self.problem, graph, method=self.options.method)
        request = replace(request, reduce=not (self.is_solve and self.options.no_reduce))
        ask = partial(self._solve if self.is_solve else self._count, request, budget)
        try:
            fields, text = ask() if self.options.time_limit is None else budget.watch(ask)
        except LimitError as error:
            fields, text = {"error": str(error)}, NOTHING
        except InputError as error:
            raise self.source.error(error.cause, line) from None
        limit = fields.get("limit") or fields.get("error")
        status = LIMITED if limit else NO if fields.get("status") == "infeasible" else ANSWERED
        text = json_object(fields | {"line": line}) if self.console.json else text
        return Outcome(text, status, limit and str(self.source.error(limit, line)))

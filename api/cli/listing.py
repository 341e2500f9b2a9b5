"""`--all` and `--sample`: optimal solutions on their way to standard output."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass, field

from cyclecut.cli.console import Console, JsonList
from cyclecut.errors import InputError
from cyclecut.results import Sample


@dataclass
class Listing:
    console: Console
    #: How many to list, or 0 for all.
    most: int
    is_sample: bool = False
    found: int = 0
    complete: bool = False
    #: For the JSON: the solutions, and under a spec, their choices and edges.
    kept: JsonList = field(default_factory=JsonList)
    witnesses: JsonList = field(default_factory=JsonList)

    @classmethod
    def asked_for(cls, options: Namespace, console: Console) -> Listing | None:
        if options.sample is not None:
            if options.roles or options.all is not None or options.max_size is not None:
                raise InputError("--sample goes with none of --all, --roles and --max-size")
            if options.sample < 1:
                raise InputError(f"--sample takes a positive whole number, not {options.sample}")
            return cls(console, options.sample, is_sample=True)
        if options.max_size is not None and (options.roles or options.all is not None):
            raise InputError("--all and --roles are about optimal solutions, unlike --max-size")
        if options.all is None:
            return None
        if options.roles and not options.json:
            raise InputError("--all and --roles go together only with --json")
        if options.all and not options.all.isdecimal() and options.graph == "-":
            options.graph, options.all = options.all, ""  # As in `solve --all GRAPH`.
        if options.all and not (options.all.isdecimal() and int(options.all[:18])):
            raise InputError(f"--all takes a positive whole number, not {options.all!r:.50}")
        return cls(console, int(options.all[:18] or 0))

    def fill(self, solutions: Iterator[Sample]) -> None:
        for vertices in solutions:
            names = list(map(str, vertices))
            edges = [[str(u), str(v)] for u, v in vertices.edges or ()]
            if not self.console.json:
                self.console.answer(
                    {}, [""] * bool(self.found) + names + list(map("\t".join, edges))
                )
            else:
                self.kept.append(names)
                if choices := vertices.choices:
                    self.witnesses.append(
                        {"choices": {str(v): x for v, x in choices.items()}, "edges": edges}
                    )
            self.found += 1
            if self.found == self.most:
                return
        self.complete = True

    def fields(self) -> dict[str, object]:
        fields = {
            "solutions": self.kept,
            "witnesses": self.witnesses if self.witnesses.count else None,
        }
        return {**fields} if self.is_sample else {**fields, "complete": self.complete}

    def summary(self) -> str:
        listed = f"{self.found} optimal solution{'s' * (self.found != 1)}"
        if self.is_sample:
            return f"{listed}, drawn uniformly"
        return (
            f"{listed}, and no other" if self.complete else f"{listed}; the list may be incomplete"
        )

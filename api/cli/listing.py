"""`solve --all`: solutions are printed as they are found, with an empty line between two."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from cyclecut.cli.console import Console
from cyclecut.errors import InputError


@dataclass
class Listing:
    console: Console
    #: How many to list, or 0 for all.
    most: int
    found: int = 0
    complete: bool = False
    kept: list[list[str]] = field(default_factory=list)

    @classmethod
    def asked_for(cls, options: Namespace, console: Console) -> Listing | None:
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

    def fill(self, solutions: Iterator[list[Hashable]]) -> None:
        for vertices in solutions:
            names = list(map(str, vertices))
            if self.console.json:
                self.kept.append(names)
            else:
                self.console.answer({}, [""] * bool(self.found) + names)
            self.found += 1
            if self.found == self.most:
                return
        self.complete = True

    def fields(self) -> dict[str, object]:
        return {"solutions": self.kept, "complete": self.complete}

    def summary(self) -> str:
        listed = f"{self.found} optimal solution{'s' * (self.found != 1)}"
        return (
            f"{listed}, and no other" if self.complete else f"{listed}; the list may be incomplete"
        )

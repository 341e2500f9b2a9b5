"""The command `verify`."""

from __future__ import annotations

import json
from argparse import Namespace

from cyclecut import verifying, workbench
from cyclecut.cli.console import ANSWERED, NO, Console
from cyclecut.codegen.derive.rank import compatibility
from cyclecut.errors import InputError, ProofError
from cyclecut.exhibits import square
from cyclecut.files import write_atomically
from cyclecut.runtime.formats.reading import read_graph
from cyclecut.runtime.formats.text import ReadOptions
from cyclecut.spec import SHIPPED, Spec
from cyclecut.spec.gadgets import CONSTRUCTIONS
from cyclecut.spec.problems import PROBLEMS, problem


def _names_a_spec(word: str) -> bool:
    return word in {*SHIPPED, *CONSTRUCTIONS, *PROBLEMS} or word.endswith(".py")


def _compatibility_lines(spec: Spec) -> list[str]:
    rows = [[*map(str, row)] for row in square(spec, "", compatibility(spec).tolist())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (" ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return [
        "  - the compatibility matrix says which two states fit together:",
        *(f"      {x}" for x in lines),
    ]


def verify(options: Namespace, console: Console) -> int:
    """`--latex SPEC` names a spec, and must not overwrite it."""
    sources, latex = options.specs, options.latex
    if latex and _names_a_spec(latex):
        sources, latex = [latex, *sources], "-"
    if options.certificate and (len(sources) != 1 or _names_a_spec(options.certificate)):
        raise InputError(
            "--certificate is for one spec, as in: verify SPEC --certificate FILE.json"
        )
    outputs = {latex: "", options.certificate: ""}
    if (latex and latex == options.certificate) or ("-" in outputs and console.json):
        raise InputError("--latex, --certificate and --json each need a place of their own")
    reports, lines = [], []
    graphs = [read_graph(path, ReadOptions(note=console.note)) for path in options.graph]
    for source in sources or [*SHIPPED, *CONSTRUCTIONS, *map(problem, PROBLEMS)]:
        claim, proved, failure = workbench.load_claim(source), verifying.Verification(), None
        try:
            proved = verifying.verify(claim, graphs=graphs)
        except ProofError as error:
            console.warn(failure := str(error))
        reports.append(
            {"name": claim.name, "proved": proved, "failure": failure, "rank": proved.rank}
        )
        lines += [
            f"{claim.name}: {'FAILED' if failure else 'verified'}",
            *(f"  - {fact}" for fact in proved),
        ]
        if isinstance(claim, Spec) and claim is SHIPPED.get(claim.name):
            lines += _compatibility_lines(claim)
        outputs[latex] += proved.latex() if latex else ""
        if options.certificate and not failure:
            made = verifying.certificate(claim if isinstance(claim, Spec) else source)
            outputs[options.certificate] = json.dumps(made, ensure_ascii=False) + "\n"
    verified = not any(report["failure"] for report in reports)
    for path in outputs.keys() - {None, "-"} if verified else ():
        write_atomically(path, [outputs[path]])
    lines = outputs["-"].splitlines() * verified if "-" in outputs else lines
    console.answer({"verified": verified, "specs": reports}, lines)
    return ANSWERED if verified else NO

"""The commands that take a spec or a CSP: list, generate and from-csp."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from cyclecut import decomposing, workbench
from cyclecut.cli.console import ANSWERED, NO, Console
from cyclecut.codegen.build import cache
from cyclecut.errors import InputError
from cyclecut.runtime.base.budget import ISAS, Budget, chosen_isa
from cyclecut.runtime.formats.text import ReadOptions, parse_json, read_text
from cyclecut.runtime.kernels.algebras import first_ring, prepare
from cyclecut.spec import COMPILED, Spec
from cyclecut.spec.merging import merged
from cyclecut.spec.problems import PROBLEMS


def list_problems(options: Namespace, console: Console) -> int:
    rows = [{"name": name, "summary": entry.summary} for name, entry in PROBLEMS.items()]
    width = max(map(len, PROBLEMS))
    console.answer({"problems": rows}, (f"{x['name']:{width}}  {x['summary']}" for x in rows))
    return ANSWERED


def _module_path(spec: Spec) -> Path:
    spec = merged(spec)[0]
    return cache.module_path(spec, ISAS.index(chosen_isa()), first_ring(spec))


def _folder(spec: Spec, options: Namespace) -> Path:
    """A shipped spec's C belongs in the package, and anyone else's beside its compiled kernels."""
    if options.output or options.standalone:
        return Path(options.output or ".")
    if spec == COMPILED.get(spec.name):
        return workbench.generated_folder()
    return _module_path(spec).with_suffix(".src")


def generate(options: Namespace, console: Console) -> int:
    stale, lines, is_elsewhere = [], [], options.output or options.standalone
    if options.standalone and len(options.specs) != 1 and str(options.output).endswith(".c"):
        raise InputError("this is one file, so name one spec", options.output)
    for spec in [workbench.load_spec(source) for source in options.specs or COMPILED]:
        folder = _folder(spec, options)
        changed = workbench.generate(
            spec, folder, check=options.check, standalone=options.standalone
        )
        stale += changed
        lines += [f"{'stale' if options.check else 'wrote'}: {path}" for path in changed]
        lines += [f"up to date: {folder if options.standalone else f'{folder / spec.name}.c'}"] * (
            not changed
        )
        if spec != COMPILED.get(spec.name) and not (options.check or is_elsewhere):
            prepare(merged(spec)[0], Budget())
            lines.append(f"compiled: {_module_path(spec)}")
    if not (options.specs or is_elsewhere):
        expected = {f"{name}{suffix}" for name in COMPILED for suffix in (".c", ".kernels.h")}
        orphans = [
            path
            for path in workbench.generated_folder().glob("*.[ch]")
            if path.name not in expected
        ]
        stale += orphans * options.check
        lines += [f"no shipped spec generates {path}" for path in orphans]
    console.answer({"stale" if options.check else "written": list(map(str, stale))}, lines)
    return NO if options.check and stale else ANSWERED


def from_csp(options: Namespace, console: Console) -> int:
    text = read_text(options.file, ReadOptions(note=console.note))
    try:
        instance = workbench.from_csp(parse_json(text), connected=options.connected)
    except InputError as error:
        raise text.error(error.cause, error.line) from None
    paths = {"graph": f"{options.output}.gr", "expression": f"{options.output}.cwx"}
    decomposing.write(paths["graph"], instance.graph)
    decomposing.write(paths["expression"], instance.expression)
    sizes = {"vertices": instance.graph.size, "edges": len(instance.graph.edges)}
    facts = {"budget": instance.budget, "width": instance.width, **sizes}
    console.answer({**facts, **paths}, (f"{name} {value}" for name, value in facts.items()))
    return ANSWERED

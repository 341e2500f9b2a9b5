"""Verify a spec, plan its kernels and print them as C."""

from __future__ import annotations

import re
from functools import reduce

import jinja2

from cyclecut.codegen.derive import subfield
from cyclecut.codegen.derive.rings import Ring
from cyclecut.codegen.derive.taking import with_factors
from cyclecut.codegen.plan.blocks import Cell, plan_kernels
from cyclecut.codegen.plan.dense import plan_dense
from cyclecut.codegen.plan.steps import Kernel, Load, Sum
from cyclecut.codegen.prove.proofs import best_certificate, verify
from cyclecut.spec import Spec


def _comment(text: str) -> str:
    """Make text safe inside a C comment: it cannot end it, nest one, or splice lines."""
    printable = "".join(c if c.isprintable() and c != "\\" else f"<U+{ord(c):04X}>" for c in text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", printable)


def _variable(cell: Cell) -> str:
    return "x" + "_".join(map(str, cell))


def _star_value(star: Kernel, number: int) -> str:
    if isinstance(value := star.values[number], Load):
        return f"FROM({', '.join(map(str, star.inputs[value.cell]))})"
    return " ^ ".join(f"t{term.value}" for term in value)


def _sum(groups: dict[str | None, list[Cell]]) -> str:
    sums = {factor: " ^ ".join(map(_variable, cells)) for factor, cells in groups.items()}
    terms = [
        text if factor is None else f"SCALED({text}, {factor})" for factor, text in sums.items()
    ]
    return " ^ ".join(terms) or "NOTHING"


def _kernel_id(name: str) -> str:
    return name if name.startswith("CC_") else name.upper()


def _formula(value: Load | Sum) -> str:
    if isinstance(value, Load):
        return f"IN({value.cell})"
    terms = [f"t{own}" if f is None else f"TIMES(t{own}, FACTOR({f}))" for own, f in value]
    total = reduce("PLUS({}, {})".format, terms)
    return total if all(f is None for _, f in value) else f"SETTLED({total})"


def _render(files: dict[str, str], **names: object) -> dict[str, str]:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("cyclecut.codegen.emit"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(
        comment=_comment,
        variable=_variable,
        xor=_sum,
        id=_kernel_id,
        hex=hex,
        star_value=_star_value,
        formula=_formula,
    )
    return {file: templates.get_template(name).render(**names) for file, name in files.items()}


def emit(spec: Spec, ring: Ring | None = None) -> dict[str, str]:
    """The C files for blocks, or for dense tables in a ring. The first is the one to compile.

    Nothing is generated from a spec that fails `verify`.
    """
    verify(spec)
    if ring is None:
        files = {f"{spec.name}.c": "algebra.c.j2", f"{spec.name}.kernels.h": "kernels.h.j2"}
        spec = with_factors(spec)
        return _render(files, plan=plan_kernels(spec), spec=spec)
    files = {f"{spec.name}.{ring.name}.c": "ring.c.j2", f"{spec.name}.dense.h": "dense.h.j2"}
    return _render(files, plan=plan_dense(spec, ring), spec=ring.tables(spec), ring=ring)


def emit_standalone(spec: Spec) -> str:
    """From the certificate. Each matrix is multiplied by a power of t, to have no negative one."""
    certificate, matrices = best_certificate(spec), {}
    powers = certificate.lowest_powers
    for name, rows, lowest in zip(certificate._fields, certificate, powers, strict=True):
        matrices[name] = [
            [(x, exponent - lowest, subfield.WORDS[value]) for x, exponent, value in row.tolist()]
            for row in rows
        ]
    return _render({"": "standalone.c.j2"}, spec=spec, matrices=matrices, shift=-sum(powers))[""]

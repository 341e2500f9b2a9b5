"""Verify a spec, plan its kernels and print them as C."""

from __future__ import annotations

import re

import jinja2

from cyclecut.codegen.plan import Cell, plan_kernels
from cyclecut.codegen.proofs import verify
from cyclecut.codegen.stars import Value
from cyclecut.spec import Spec


def _comment(text: str) -> str:
    """Make text safe inside a C comment: it cannot end it, nest one, or splice lines."""
    printable = "".join(c if c.isprintable() and c != "\\" else f"<U+{ord(c):04X}>" for c in text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", printable)


def _variable(value: Value) -> str:
    return f"t{value}" if isinstance(value, int) else "x" + "_".join(map(str, value))


def _sum(groups: dict[str | None, list[Cell]]) -> str:
    sums = {factor: " ^ ".join(map(_variable, cells)) for factor, cells in groups.items()}
    terms = [
        text if factor is None else f"SCALED({text}, {factor})" for factor, text in sums.items()
    ]
    return " ^ ".join(terms) or "NOTHING"


def _kernel_id(name: str) -> str:
    return name if name.startswith("CC_") else name.upper()


def emit(spec: Spec) -> dict[str, str]:
    """The C files of a spec by name. Nothing is generated from a spec that fails `verify`."""
    verify(spec)
    plan = plan_kernels(spec)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("cyclecut.codegen"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(comment=_comment, variable=_variable, xor=_sum, id=_kernel_id, hex=hex)
    return {
        f"{spec.name}{suffix}": templates.get_template(name).render(plan=plan, spec=spec)
        for name, suffix in (("algebra.c.j2", ".c"), ("kernels.h.j2", ".kernels.h"))
    }

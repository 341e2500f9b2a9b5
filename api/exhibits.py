"""The matrices behind a verified spec, for a paper or a notebook."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from cyclecut import tex
from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.certificate import Certificate, Row
from cyclecut.codegen.derive.rank import compatibility
from cyclecut.spec import Spec

#: Longer matrices would not fit on any page.
MOST_PRODUCTS = 128


class Formula(str):
    """Ours, and so not escaped. It has exponents after `^`, and no other markup."""

    __slots__ = ()


class Exhibit(NamedTuple):
    caption: str
    #: The first row and the first column are headings.
    rows: Sequence[Sequence[object]]


def _power(base: str, exponent: int) -> list[str]:
    return [base if exponent == 1 else f"{base}^{exponent}"] * bool(exponent)


def _polynomials(row: Row, states: int, field_size: int) -> list[Formula]:
    step = subfield.UNITS // (field_size - 1)
    terms: list[list[str]] = [[] for _ in range(states)]
    for state, exponent, coefficient in sorted(row.tolist()):
        factors = _power("α", subfield.EXP.tolist().index(coefficient) // step) + _power(
            "t", exponent
        )
        terms[state].append(" ".join(factors) or "1")
    return [Formula(" + ".join(own) or "0") for own in terms]


def square(spec: Spec, corner: str, cells: Sequence[Sequence[object]]) -> list[list[object]]:
    return [[corner, *spec.states], *([x, *row] for x, row in zip(spec.states, cells, strict=True))]


def exhibits(spec: Spec, certificate: Certificate) -> Iterator[Exhibit]:
    joins = [[cell or "⊥" for cell in spec.join[x]] for x in spec.states]
    yield Exhibit(f"The join table of {spec.name}", square(spec, "⊔", joins))
    orders = [own for own in (spec.order, *(level.order for level in spec.levels)) if own]
    for order in (own for i, own in enumerate(orders) if own not in orders[:i]):
        zeta = linear.zeta(spec.states, order)
        yield Exhibit(f"The zeta matrix of {order.name}", square(spec, "ζ", zeta.tolist()))
        yield Exhibit(
            f"The Möbius matrix of {order.name}", square(spec, "μ", linear.mobius(zeta).tolist())
        )
    if spec.choices:
        yield Exhibit("The compatibility matrix", square(spec, "", compatibility(spec).tolist()))
    for name, rows in (
        zip("LRB", certificate, strict=True) if certificate.products <= MOST_PRODUCTS else ()
    ):
        cells = (_polynomials(row, len(spec.states), certificate.field_size) for row in rows)
        numbered = ([p, *own] for p, own in enumerate(cells, 1))
        yield Exhibit(f"The matrix {name} of the certificate", [[name, *spec.states], *numbered])


def _field(certificate: Certificate) -> list[object]:
    modulus = subfield.as_polynomials(size := certificate.field_size)[0]
    terms = (own for i in range(8, -1, -1) if modulus >> i & 1 for own in _power("α", i) or ["1"])
    where = [", where ", Formula(" + ".join(terms) + " = 0")] if size > 2 else []
    return [f"Over GF({size})", *where, ", for all states x, y and z:"]


def _in_latex(cell: object) -> str:
    if not isinstance(cell, Formula | int):
        return tex.text(cell)
    return "$" + re.sub(r"\^(-?\d+)", r"^{\1}", str(cell)).replace("α", r"\alpha") + "$"


def _in_html(cell: object) -> str:
    return (
        re.sub(r"\^(-?\d+)", r"<sup>\1</sup>", cell)
        if isinstance(cell, Formula)
        else escape(str(cell))
    )


def latex(spec: Spec, certificate: Certificate) -> Iterator[str]:
    """The lines of a fragment that needs no package."""
    for caption, (head, *rows) in exhibits(spec, certificate):
        yield rf"\begin{{center}}{tex.text(caption)}\\*[1ex]"
        yield rf"\begin{{tabular}}{{c|*{{{len(head) - 1}}}{{c}}}}"
        yield " & ".join(map(_in_latex, head)) + r" \\ \hline"
        yield from (" & ".join(map(_in_latex, row)) + r" \\" for row in rows)
        yield r"\end{tabular}\end{center}"
    yield "".join(map(_in_latex, _field(certificate)))
    yield r"\[ \sum_p L_{p,x} R_{p,y} B_{p,z} = [x \sqcup y = z] + O(t). \]"


def html(spec: Spec, certificate: Certificate) -> Iterator[str]:
    for caption, (head, *rows) in exhibits(spec, certificate):
        yield f"<table><caption>{escape(caption)}</caption><tr>"
        yield from (f"<th>{_in_html(cell)}</th>" for cell in head)
        for first, *cells in rows:
            yield f"</tr><tr><th>{_in_html(first)}</th>"
            yield from (f"<td>{_in_html(cell)}</td>" for cell in cells)
        yield "</tr></table>"
    yield f"<p>{''.join(map(_in_html, _field(certificate)))} "
    yield "Σ<sub>p</sub> L<sub>p,x</sub> R<sub>p,y</sub> B<sub>p,z</sub> = [x ⊔ y = z] + O(t).</p>"

"""The product of two specs: a solution must satisfy both."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cyclecut.errors import SpecError
from cyclecut.spec.meanings import Both, Half
from cyclecut.spec.model import Choice, Level, Order, Spec, Term
from cyclecut.spec.reach import trimmed


def _pair(left: str, right: str) -> str:
    return f"{left}·{right}"


def _pairs(left: Sequence[str], right: Sequence[str]) -> tuple[str, ...]:
    return tuple(_pair(s, t) for s in left for t in right)


def _factor(left: str | None, right: str | None) -> str | None:
    return _pair(left, right) if left and right else left or right


def product(name: str, first: Spec, second: Spec) -> Spec:
    """The spec whose states are pairs `s·t`, with every table acting on both halves at once.

    Choices are paired where they agree on `taken`, and pairs that cannot be reached are dropped.
    If one of the two has costs, takes edges or maximizes, so does the product.
    """
    if first.method != second.method:
        raise SpecError(f"{first.name} is for {first.method}, {second.name} for {second.method}")
    if all(any(choice.root for choice in spec.choices) for spec in (first, second)):
        raise SpecError(f"{first.name} and {second.name} both have a root, and a product has one")
    if all(spec.factors for spec in (first, second)):
        raise SpecError(
            f"only one of {first.name} and {second.name} may have random factors or take edges"
        )
    costed = [spec for spec in (first, second) if not spec.weighs_its_set]
    if len(costed) > 1:
        raise SpecError(f"only one of {first.name} and {second.name} may have costs or maximize")
    for field in first.subgraphs.keys() & second.subgraphs.keys():
        raise SpecError(f"only one of {first.name} and {second.name} may have `{field}`")
    halves = [(s, t) for s in first.states for t in second.states]

    def joined(x: tuple[str, str], y: tuple[str, str]) -> str | None:
        left, right = first.joined(x[0], y[0]), second.joined(x[1], y[1])
        return None if left is None or right is None else _pair(left, right)

    def on_first(order: Order) -> list[tuple[str, str]]:
        return [(_pair(a, t), _pair(b, t)) for a, b in order.covers for t in second.states]

    def on_second(order: Order) -> list[tuple[str, str]]:
        return [(_pair(s, a), _pair(s, b)) for a, b in order.covers for s in first.states]

    order, levels = None, []
    if first.levels and second.levels:
        levels = [
            Level(Order(x.order.name, on_second(x.order)), _pairs(first.states, x.filter))
            for x in second.levels
        ] + [
            Level(Order(x.order.name, on_first(x.order)), _pairs(x.filter, second.states))
            for x in first.levels
        ]
        if first.order and second.order:
            order = Order(
                f"{first.order.name} × {second.order.name}",
                on_first(first.order) + on_second(second.order),
                lattice=first.order.lattice and second.order.lattice,
            )

    choices = {
        _pair(a.name, b.name): (a, b)
        for a in first.choices
        for b in second.choices
        if a.taken == b.taken
    }
    views = [
        Half(spec, {name: pair[side] for name, pair in choices.items()})
        for side, spec in enumerate((first, second))
    ]
    # `means` can stand in for `checks` where the set determines the choices.
    is_checked = (first.checks or second.checks) and all(
        spec.checks or (spec.means and len({x.taken for x in spec.choices}) == len(spec.choices))
        for spec in (first, second)
    )
    costing = views[bool(costed) and costed[0] is second]
    subgraphs: dict[str, Any] = {
        field: replace(own, choices=[x for x in choices if view.choices[x].name in own.choices])
        for view in views
        for field, own in view.spec.subgraphs.items()
    }
    whole = Spec(
        name=name,
        states=_pairs(first.states, second.states),
        join={_pair(*x): [joined(x, y) for y in halves] for x in halves},
        order=order,
        levels=levels,
        method=first.method,
        choices=[
            Choice(
                name,
                _pairs(a.states, b.states),
                a.taken,
                a.root or b.root,
                cost=(a if costed[0] is first else b).cost if costed else None,
            )
            for name, (a, b) in choices.items()
        ],
        introduce=_pairs(first.introduce, second.introduce),
        edge={
            (_pair(*x), _pair(*y)): [
                Term(_pair(a.left, b.left), _pair(a.right, b.right), _factor(a.factor, b.factor))
                for a in first.edge_terms(x[0], y[0])
                for b in second.edge_terms(x[1], y[1])
            ]
            for x in halves
            for y in halves
        },
        accept=_pairs(first.accept, second.accept),
        loops_force=first.loops_force or second.loops_force,
        means=Both(first.means, second.means) if first.means and second.means else None,
        halves=(first, second),
        maximize=first.maximize or second.maximize,
        checks=(lambda *witness: all(view.checks(*witness) for view in views))
        if is_checked
        else None,
        weighs=costing.weighs if costing.spec.weighs else None,
        **subgraphs,
    )
    return trimmed(whole)

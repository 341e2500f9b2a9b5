"""A parity that every table of a treewidth spec obeys, so that half of a union follows for free.

Take a class of two states that multiply as 1 and c with c² = 0, and put g = 1 + c. A table is
*even* if each of its monomials has g at an even number of positions. Products of even tables are
even. If introducing, edges and forgetting keep tables even too, then the entries with c at one
position follow from those with 1 there. docs/algebra.md has the formula.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product, starmap
from typing import NamedTuple

from cyclecut.codegen.derive.linear import odd
from cyclecut.spec import Spec, Term


class Grading(NamedTuple):
    unit: str
    nilpotent: str

    def odd_part(self, state: str) -> tuple[str, ...]:
        """The part of a state that has g: the map g·d/dg."""
        return (self.unit, self.nilpotent) if state == self.nilpotent else ()

    def on_pair(self, term: Term) -> list[Term]:
        return [term._replace(left=state) for state in self.odd_part(term.left)] + [
            term._replace(right=state) for state in self.odd_part(term.right)
        ]


def _holds(spec: Spec, grading: Grading) -> bool:
    """Each law is linear, so checking it on all states proves it for all tables."""
    one, c = grading
    if [spec.joined(*pair) for pair in product(grading, repeat=2)] != [one, c, c, None]:
        return False
    forgets = (
        sum(spec.joined(state, own) in spec.accept for state in grading for own in choice.states)
        for choice in spec.choices
    )
    if c in spec.introduce or any(total % 2 for total in forgets):
        return False

    def edge(term: Term) -> tuple[Term, ...]:
        return spec.edge_terms(term.left, term.right)

    return all(
        odd(last for term in edge(pair) for last in grading.on_pair(term))
        == odd(last for term in grading.on_pair(pair) for last in edge(term))
        for pair in starmap(Term, product(spec.states, repeat=2))
    )


def find_grading(spec: Spec, classes: Sequence[tuple[int, ...]]) -> Grading | None:
    if spec.method != "treewidth" or not spec.choices:
        return None
    pairs = ([spec.states[i] for i in members] for members in classes if len(members) == 2)
    return next((grading for grading in map(Grading._make, pairs) if _holds(spec, grading)), None)

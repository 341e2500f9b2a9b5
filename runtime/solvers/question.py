"""A graph with some vertices decided beforehand, put in terms that every solver knows.

A vertex that must be taken gets a loop. One that must be kept weighs more than all others together,
or under a user's spec, loses the choices that take it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.errors import InputError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.planning import Request, is_listable, plan
from cyclecut.runtime.graphs import certify, sizes
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask, Weights
from cyclecut.runtime.graphs.weights import narrowed
from cyclecut.runtime.solvers import own_specs, strategy
from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.run import Run
from cyclecut.runtime.tables.costs import Costs
from cyclecut.runtime.tables.slices import Slice
from cyclecut.spec import Spec


def repriced(weights: Weights) -> Weights:
    """Weights that a question has made larger, from Python's integers."""
    if weights.sum() > sizes.MAX_TOTAL_WEIGHT:
        raise InputError("the weights have too many digits for this question; round them")
    return narrowed(weights)


@dataclass(frozen=True, eq=False)
class Question:
    recipe: strategy.Recipe
    subject: Graph | Expression
    request: Request
    keep: Mask
    take: Mask
    #: A problem of the user's own, and for each vertex a bit for each choice that it may make.
    spec: Spec | None = None
    allowed: NDArray[np.uint8] | None = None

    @property
    def looped(self) -> Graph | Expression:
        """With a loop at just those vertices that every solution takes."""
        if isinstance(self.subject, Expression):
            return replace(self.subject, loops=self.take) if self.take.any() else self.subject
        forces = all(spec.loops_force for spec in self.recipe.specs.values())
        loops = self.subject.loops & forces | self.take
        graph = self.subject if self.spec else self.subject.without_third_copies()
        return graph if (loops == graph.loops).all() else replace(graph, loops=loops)

    def ignored_by(self, taken: Mask) -> Mask:
        """The decided vertices that a set has the wrong way."""
        return taken & self.keep | ~taken & self.take

    def bounds(self, weights: Weights, wanted: int | None = None) -> Bounds:
        if self.spec:
            ceiling = Costs.of(self.spec, replace(self.subject, weights=weights)).ceiling
            return Bounds(weights, wanted, ceiling)
        if not self.keep.any():
            return Bounds(weights, wanted)
        heaviest = int(weights[~self.keep].sum())
        priced = weights.astype(object)
        priced[self.keep] = heaviest + 1
        return Bounds(repriced(priced), wanted, heaviest)

    def core_size(self, bounds: Bounds, budget: Budget) -> int:
        """The vertices that reductions would leave, or 0 where none apply."""
        if not self.recipe.reducers or not is_listable(self.subject):
            return 0
        graph = replace(graph_of(self.looped), weights=bounds.weights)
        reduced = self.recipe.reducers[0](graph, budget)
        return reduced.core.size if reduced else 0

    def _largest_solution(self) -> Mask | None:
        """All that is not kept, or if it must be connected, the right component of that."""
        if not self.recipe.connected:
            return None if certify.surviving_cycle(self.subject, ~self.keep) else ~self.keep
        component = certify.component_numbers(self.subject, ~self.keep)
        needed = {*component[self.take].tolist()}
        if len(needed) > 1:
            return None
        taken = np.isin(component, [*needed])
        while cycle := certify.surviving_cycle(self.subject, taken):
            on_cycle = {*component[cycle].tolist()} - {-1}
            if not (needed := needed & on_cycle if needed else on_cycle):
                return None
            taken = component == min(needed)
        return taken

    def tables(self, run: Run, weights: Weights, is_dense: bool = False) -> Slice:
        """The whole question for tables alone."""
        subject = replace(self.looped, weights=weights)
        with run.statistics.timing("decomposing"):
            program, graph = plan(self.recipe.specs, subject, self.request, run.budget, is_dense)
        whole = Slice.of(program, graph, run.union).fixing(self.keep, taken=False)
        return whole if self.allowed is None else whole.within(self.allowed)

    def solve(self, run: Run, bounds: Bounds, start: Mask | None = None) -> None:
        """As `Strategy.solve`, on what `bounds` made. `start` is a solution to improve on."""
        if self.spec:
            is_dense = run.union == "auto" and never_cancels(self.spec)
            if not bounds.answered:
                own_specs.solve(run, self.tables(run, bounds.weights, is_dense), bounds, start)
            return
        if start is not None:
            bounds.offer(start)
        subject, search = self.looped, self.recipe.search
        if subject.weights is not bounds.weights:
            subject = replace(subject, weights=bounds.weights)
        if search and self.keep.any():
            if (largest := self._largest_solution()) is None:
                bounds.prove(math.inf)
                return
            found = (
                search(graph_of(subject), run.budget, start=largest)
                if is_listable(subject)
                else None
            )
            bounds.offer(largest if found is None else found)
        strategy.Strategy(run, self.recipe).solve(subject, self.request, bounds)

"""Validating a question. The functions and the commands share this."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.judging import is_shipped, judge, judge_by_spec
from cyclecut.results import Decomposition, Input, Verdict
from cyclecut.runtime.base.arguments import one_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.planning import Request
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph, Mask
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.graphs.weights import Scale, integer_weights
from cyclecut.runtime.kernels.algebras import prepare
from cyclecut.runtime.solvers import strategy
from cyclecut.runtime.solvers.question import Question
from cyclecut.spec import Spec

METHODS = ("auto", "treewidth", "cliquewidth")


@dataclass(frozen=True)
class Problem:
    """A validated question, short of its limits. The command line builds these too."""

    subject: Graph | Expression
    scale: Scale
    request: Request
    connected: bool = False
    #: A problem of the user's own, about which the runtime knows nothing else.
    spec: Spec | None = None
    #: A solution to improve on.
    start: Mask | None = None
    #: The vertices that a solution must leave out, and those that it must hold.
    keep: Mask | None = None
    take: Mask | None = None
    reduce: bool = True

    @classmethod
    def of(
        cls,
        subject: Graph | Expression,
        weights: Sequence[object] | None,
        method: str,
        td: TreeDecomposition | Decomposition | None,
        connected: bool = False,
        spec: Spec | StrPath | None = None,
        reduce: bool = True,
    ) -> Problem:
        one_of(method, "the method", METHODS)
        if spec is not None:
            spec = solvable(spec, connected)
        scale, order = Scale(), None
        if weights is not None:
            integers, scale = integer_weights(weights, subject.names)
            subject = replace(subject, weights=integers)
        if td is not None:
            given = td.structure if isinstance(td, Decomposition) else td
            if not isinstance(given, TreeDecomposition) or method == "cliquewidth":
                raise InputError("td must be a tree decomposition, and is for the method treewidth")
            subject = graph_of(subject)
            order = given.order_for(subject)
        return cls(subject, scale, Request(method, order), bool(connected), spec, reduce=reduce)

    def starting_from(self, start: Mask, source: str | None = None) -> Problem:
        if self.spec is not None:
            raise InputError("a start cannot be checked against a spec of your own", source)
        if faults := judge(self.subject, start, self.connected).faults():
            raise InputError(f"the start is no solution: {faults[0]}", source)
        for v in np.flatnonzero(self.question.ignored_by(start))[:1].tolist():
            verb = "kept" if start[v] else "taken"
            raise InputError(
                f"the start is no solution: {self.subject.names[v]} must be {verb}", source
            )
        return replace(self, start=start)

    @property
    def question(self) -> Question:
        nobody = np.zeros(self.subject.size, dtype=np.bool_)
        keep, take = (nobody if mask is None else mask for mask in (self.keep, self.take))
        recipe = self.recipe if self.reduce else replace(self.recipe, reducers=None)
        return Question(recipe, self.subject, self.request, keep, take, self.spec)

    @property
    def recipe(self) -> strategy.Recipe:
        if self.spec is not None:
            return strategy.Recipe({self.spec.method: self.spec})
        return strategy.CONNECTED if self.connected else strategy.MINIMUM


def solvable(source: Spec | StrPath, connected: bool = False) -> Spec:
    """Load, verify and compile a spec that is a whole problem."""
    from cyclecut.workbench import load_spec

    spec = load_spec(source)
    if connected:
        raise InputError("a spec is a whole problem, so it cannot be combined with connected")
    if not spec.choices:
        raise InputError(f"the spec {spec.name} has no choices, so it is only a join table")
    prepare(spec, Budget())
    if not is_shipped(spec):  # The kernels may be cached from before `means` was what it is.
        from cyclecut.codegen.meaning import FEWEST_VERTICES, try_on_small_graphs

        try_on_small_graphs(spec, FEWEST_VERTICES)
    return spec


def described(subject: Graph | Expression) -> Input:
    if isinstance(subject, Expression):
        return Input(format="cwx", vertices=subject.size, edges=subject.edge_count, loops=0)
    edges, loops = len(subject.edges), int(subject.loops.sum())
    read = Input(format=subject.format, vertices=subject.size, edges=edges, loops=loops)
    if subject.columns:
        read["columns"] = list(subject.columns.numbers)
        read["first_edge"] = list(subject.columns.first_edge)
    if subject.warning:
        read["warning"] = subject.warning
    return read


def check_set(
    subject: Graph | Expression, taken: Mask, connected: bool, spec: Spec | StrPath | None
) -> Verdict:
    if spec is None:
        return judge(subject, taken, connected)
    loaded, budget = solvable(spec, connected), Budget()
    return budget.watch(lambda: judge_by_spec(loaded, subject, taken, budget))

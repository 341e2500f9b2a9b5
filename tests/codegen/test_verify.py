from dataclasses import replace
from itertools import product

import pytest

import cyclecut
from cyclecut.spec import COMPILED, SHIPPED, Level, Order, Spec, Term, connectivity, fvs_cw, fvs_tw
from cyclecut.spec import product as spec_product


def with_cell(spec, row, column, value):
    cells = list(spec.join[row])
    cells[column] = value
    return replace(spec, join={**spec.join, row: cells})


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("fvs_tw", "3^k·poly"),
        ("fvs_cw", "6^k·poly"),
        ("connected_tw", "4^k·poly"),
        ("connected_cw", "18^k·poly"),
    ],
)
def test_the_papers_running_times_are_proved(name, cost):
    assert sum(f"for every k, in {cost}" in fact for fact in cyclecut.verify(name)) == 2


@pytest.mark.parametrize("name", ["fvs_tw", "fvs_cw", "connected_tw", "connectivity"])
def test_changing_any_one_cell_of_the_join_table_fails(name):
    spec = SHIPPED[name]
    for row, column, value in product(spec.states, range(len(spec.states)), [*spec.states, None]):
        if spec.join[row][column] != value:
            with pytest.raises(cyclecut.ProofError, match=r"states \("):
                cyclecut.verify(with_cell(spec, row, column, value))


@pytest.mark.parametrize("spec", [fvs_tw.SPEC, fvs_cw.SPEC], ids=lambda spec: spec.name)
def test_changing_any_one_cell_of_the_edge_table_fails(spec):
    for pair, terms in spec.edge.items():
        with pytest.raises(cyclecut.ProofError):
            cyclecut.verify(replace(spec, edge={**spec.edge, pair: terms[1:] if terms else [pair]}))


def test_the_check_on_forests_stands_on_its_own():
    from cyclecut.codegen.prove.patterns import _prove_on_forests

    wrong = replace(fvs_cw.SPEC, edge={**fvs_cw.SPEC.edge, ("D", "D"): [("C", "C")]})
    with pytest.raises(cyclecut.ProofError, match=r"misrepresents the forest of \(D, D\)"):
        _prove_on_forests(wrong, wrong.patterns)


def test_the_connectivity_order_as_printed_is_rejected():
    printed = Order("≤c", covers=[("S", "R")])
    spec = spec_product(
        "printed", fvs_cw.SPEC, replace(connectivity.SPEC, order=printed, levels=[Level(printed)])
    )
    with pytest.raises(cyclecut.ProofError, match=r"4-level convolution differs.*∅·∅.*∅·S"):
        cyclecut.verify(spec)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"order": Order("o", [("D", "C"), ("C", "D")])}, "D and C lie on a cycle"),
        ({"order": Order("o", [("∅", "D"), ("D", "C"), ("∅", "C")])}, "D lies between ∅ and C"),
        ({"order": Order("o", [("D", "C")], lattice=True)}, "∅ and D have no least upper bound"),
        ({"order": Order("o", [("∅", "C")])}, "compose"),
        ({"levels": [Level(fvs_tw.ORDER)]}, r"the states \(C\) and \(C\)"),
        ({"method": "cliquewidth"}, 'add method="treewidth"'),
        ({"introduce": ["D"]}, "changes the state ∅"),
        ({"edge": {("D", "D"): [("C", "D")]}}, r"symmetry.*\(D, D\)"),
        ({"edge": {("C", "C"): []}}, "does not commute"),
    ],
)
def test_a_failure_names_the_identity_and_the_states(change, complaint):
    with pytest.raises(cyclecut.ProofError, match=complaint):
        cyclecut.verify(replace(fvs_tw.SPEC, **change))


def test_a_convolution_that_holds_on_one_label_only_is_refuted_on_two():
    """One pair of states overshoots its ranks and another falls short, so together they pass."""
    spec = Spec(
        "offsetting",
        ("a", "b", "c"),
        {"a": (None, "c", None), "b": ("c", None, None), "c": (None, None, None)},
        levels=[
            Level(Order("first", [("a", "c")]), ["b", "c"]),
            Level(Order("second", [("c", "a"), ("b", "a")]), ["a", "b"]),
        ],
    )
    with pytest.raises(cyclecut.ProofError, match=r"k = 2: the states \(b, a\) and \(a, a\)"):
        cyclecut.verify(spec)


def test_the_direct_product_is_called_slow_only_where_it_is():
    days = "0123456"  # The field has no seventh root of unity.
    week = Spec(
        "week", tuple(days), {day: tuple(days[i:] + days[:i]) for i, day in enumerate(days)}
    )
    assert cyclecut.verify(week)[-1] == (
        "no faster convolution was found, so the kernel is the direct product, in 49^k"
    )
    diagonal = Spec("diagonal", ("a", "b"), {"a": ("a", None), "b": (None, "b")})
    assert "optimal: it is the convolution in 2^k" in cyclecut.verify(diagonal)[-1]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"name": "a b"}, "the name must be"),
        ({"states": ("∅", "D", "D")}, "none twice"),
        ({"join": {"∅": ("∅",)}}, "needs 3 cells"),
        ({"accept": "D"}, "not the string"),
        ({"edge": {("D", "X"): []}}, "'X', which is not a state"),
        ({"edge": {("D", "D"): [3]}}, "misshapen"),
        ({"edge": {("D", "D"): None}}, r"None at \('D', 'D'\); write \[\]"),
        ({"edge": {("D", "D"): [None]}}, r"\[None\] at"),
        ({"edge": {("D", "C"): ("C", "C")}}, r"needs a list of pairs: \[\('C', 'C'\)\]"),
        ({"edge": {("D", "C"): Term("C", "C")}}, "needs a list of pairs"),
        ({"means": "forest"}, "means must be a function"),
        ({"method": "pathwidth"}, "pathwidth"),
    ],
)
def test_a_malformed_spec_is_refused(change, complaint):
    with pytest.raises(cyclecut.SpecError, match=complaint):
        cyclecut.verify(replace(fvs_tw.SPEC, **change))


def test_nothing_is_generated_from_a_spec_that_fails(tmp_path):
    with pytest.raises(cyclecut.ProofError):
        cyclecut.generate(with_cell(fvs_tw.SPEC, "C", 2, "C"), tmp_path)
    assert not list(tmp_path.iterdir())


def test_generate_check_sees_stale_files_and_leaves_them(cli, tmp_path):
    assert cli("generate", "fvs_tw", "-o", tmp_path).status == 0
    assert cli("generate", "fvs_tw", "-o", tmp_path, "--check").status == 0
    (tmp_path / "fvs_tw.c").write_text("edited")
    assert cli("generate", "fvs_tw", "-o", tmp_path, "--check").status == 1
    assert (tmp_path / "fvs_tw.c").read_text() == "edited"


def test_specs_display_as_tables():
    assert COMPILED["fvs_tw"]._repr_html_().count("<td>⊥</td>") == 5

from itertools import product

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import UNIONS, randoms

import cyclecut
from cyclecut.codegen import convolution, linear
from cyclecut.runtime.base.budget import supported_isas
from cyclecut.spec import COMPILED, Spec


def random_tables(spec, positions, seed=0):
    shape = (2,) + (len(spec.states),) * positions
    return np.random.default_rng(seed).integers(0, 2**64, shape, dtype=np.uint64)


@pytest.mark.parametrize("isa", supported_isas())
@pytest.mark.parametrize(
    ("name", "positions"),
    [
        ("fvs_tw", 0),
        ("fvs_tw", 7),
        ("connected_tw", 6),
        ("fvs_cw", 1),
        ("fvs_cw", 3),
        ("connected_cw", 2),
    ],
)
def test_every_kernel_equals_the_naive_product(name, positions, isa, monkeypatch):
    monkeypatch.setenv("CYCLECUT_SIMD", isa)
    spec = COMPILED[name]
    f, g = random_tables(spec, positions)
    expected = oracles.naive_convolution(spec.states, spec.join, f, g)
    for union in UNIONS:
        assert np.array_equal(cyclecut.convolve(name, f, g, union=union), expected), union


def test_the_kernels_agree_on_tables_beyond_the_naive_product():
    f, g = random_tables(COMPILED["fvs_cw"], 6)
    results = [
        cyclecut.convolve("fvs_cw", f, g, union=union) for union in ("split", "ranked", "levels")
    ]
    assert all(np.array_equal(result, results[0]) for result in results)
    assert np.bitwise_xor.reduce(results[0], None) == oracles.field_product(
        *(np.bitwise_xor.reduce(table, None, keepdims=True) for table in (f, g))
    )


def test_boolean_tables_are_multiplied_modulo_two():
    product = cyclecut.convolve("fvs_tw", [True, True, True], [False, True, True])
    assert product.dtype == bool
    assert product.tolist() == [False, True, False]


@pytest.mark.parametrize("table", [[1, 2], [0.5, 1, 1], [-1, 0, 0]])
def test_a_table_of_the_wrong_kind_is_refused(table):
    with pytest.raises(cyclecut.InputError):
        cyclecut.convolve("fvs_tw", table, table)


@st.composite
def monoids(draw):
    """Subsemigroups of products of cyclic monoids and chains, perhaps with an ideal collapsed to ⊥.
    Most have an identity."""
    rng = draw(randoms)

    def factor():
        if rng.random() < 0.3:
            return 3, max
        tail, period = rng.randint(0, 3), rng.choice([1, 1, 1, 2, 3])
        return tail + period, lambda a, b: a + b if a + b < tail else tail + (a + b - tail) % period

    while True:
        sizes, operations = zip(*(factor() for _ in range(rng.randint(1, 3))), strict=True)

        def multiply(x, y, operations=operations):
            return tuple(operation(a, b) for operation, a, b in zip(operations, x, y, strict=True))

        elements = {tuple(map(rng.randrange, sizes)) for _ in range(rng.randint(1, 3))}
        elements |= {(0,) * len(sizes)} if rng.random() < 0.8 else set()
        while (more := {multiply(x, y) for x, y in product(elements, repeat=2)}) - elements:
            elements |= more
        if rng.random() < 0.5:
            generator = rng.choice(sorted(elements))
            elements -= {generator, *(multiply(generator, x) for x in elements)}
        if 2 <= len(elements) <= 7:
            order = rng.sample(sorted(elements), len(elements))
            cells = {
                str(x): [str(z) if (z := multiply(x, y)) in elements else None for y in order]
                for x in order
            }
            return Spec("monoid", tuple(cells), cells)


@given(monoids())
def test_the_derived_split_is_proved_and_equals_the_naive_product(spec):
    assert any("convolution" in fact for fact in cyclecut.verify(spec))
    if split := convolution.split(spec):
        units, back = np.eye(len(spec.states), dtype=int), linear.inverse(split.basis)
        for (x, left), (y, right) in product(enumerate(split.basis.T), repeat=2):
            result = np.zeros(len(units), dtype=int)
            for part in split.parts:
                members = list(part.members)
                result[members] = part.tensor @ right[members] @ left[members]
            cell = spec.join[spec.states[x]][y]
            assert (back @ result % 2).tolist() == [int(state == cell) for state in spec.states]


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 8)
@given(monoids())
def test_the_compiled_convolution_of_any_monoid_equals_the_naive_product(spec):
    f, g = random_tables(spec, 3)
    expected = oracles.naive_convolution(spec.states, spec.join, f, g)
    for union in UNIONS:
        assert np.array_equal(cyclecut.convolve(spec, f, g, union=union), expected), union

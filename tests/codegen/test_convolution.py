from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import UNIONS, randoms

import cyclecut
from cyclecut.codegen.derive import convolution, subfield
from cyclecut.codegen.prove.certificates import proved
from cyclecut.runtime.base.budget import supported_isas
from cyclecut.spec import COMPILED, Spec
from cyclecut.spec import product as spec_product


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
        basis, times = np.array(subfield.WORDS, dtype=np.uint64)[split.basis], oracles.field_product
        for (x, left), (y, right) in product(enumerate(basis.T), repeat=2):
            result, pairs = np.zeros_like(left), times(*np.broadcast_arrays(left[:, None], right))
            for part in split.parts:
                for z, a, b in np.array(part.members)[np.argwhere(part.tensor)]:
                    result[z] ^= pairs[a, b]
            cell = spec.join[spec.states[x]][y]
            assert (result == (basis[:, spec.states.index(cell)] if cell else 0)).all()


def counter(name, size, wrap):
    states = [str(n) for n in range(size)]
    sums = {a: [wrap(int(a) + int(b)) for b in states] for a in states}
    return Spec(name, states, {a: [str(n) if n < size else None for n in sums[a]] for a in states})


COUNTERS = {
    spec.name: spec
    for spec in [counter(f"to{m}", m + 1, partial(min, m)) for m in range(1, 6)]
    + [counter(f"over{m}", m + 1, int) for m in range(1, 6)]
    + [counter(f"mod{m}", m, lambda n, m=m: n % m) for m in range(2, 6)]
}


def paired(names):
    first, *second = (COUNTERS[name] for name in names)
    return spec_product("_".join(names), first, *second) if second else first


@pytest.mark.slow
@pytest.mark.parametrize("first", COUNTERS)
def test_counters_and_their_products_reach_their_number_of_states(first):
    for names in [[first], *([first, second] for second in COUNTERS if second <= first)]:
        spec = paired(names)
        assert proved("it", spec, convolution.split(spec)).products == len(spec.states)


@pytest.mark.parametrize(
    "names",
    ["over3", *(pytest.param(n, marks=pytest.mark.slow) for n in ("to5", "mod4 mod2", "to3 mod3"))],
)
def test_compiled_counters_equal_the_naive_product(names):
    spec = paired(names.split())
    assert f"in {len(spec.states)}^k·poly(k)" in cyclecut.verify(spec)[-1]
    f, g = random_tables(spec, 3)
    expected = oracles.naive_convolution(spec.states, spec.join, f, g)
    for union in UNIONS:
        assert np.array_equal(cyclecut.convolve(spec, f, g, union=union), expected), union


@pytest.mark.parametrize("fault", ["basis", "points", "ranks"])
def test_a_faulty_derivation_is_refused(fault):
    split = convolution.split(spec := COUNTERS["to4"])
    (level,) = split.parts[0].levels
    if fault == "ranks":
        part = replace(split.parts[0], levels=(replace(level, ranks=(0, 1, 1, 1)),))
        split = replace(split, parts=(part, *split.parts[1:]))
    else:
        (split.basis if fault == "basis" else level.zeta)[3, 2] ^= 4
    with pytest.raises(cyclecut.ProofError, match="derived convolution differs"):
        proved("the derived convolution", spec, split)


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 8)
@given(monoids())
def test_the_compiled_convolution_of_any_monoid_equals_the_naive_product(spec):
    f, g = random_tables(spec, 3)
    expected = oracles.naive_convolution(spec.states, spec.join, f, g)
    for union in UNIONS:
        assert np.array_equal(cyclecut.convolve(spec, f, g, union=union), expected), union

"""What `verify` and `generate` hand over: certificates, ranks, LaTeX and standalone C."""

import copy
import ctypes
import json
import random
import runpy
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import oracles
import pytest
from branching import tune
from strategies import EXAMPLES, ROOT, UNIONS
from witnesses import example

import cyclecut
from cyclecut.codegen.derive import convolution
from cyclecut.codegen.derive.certificate import certificate_of
from cyclecut.codegen.derive.linear import structure
from cyclecut.codegen.derive.rank import compatibility, rank_of
from cyclecut.codegen.prove.certificates import holds
from cyclecut.spec import SHIPPED, Choice, Spec, product
from cyclecut.spec.problems import PROBLEMS

SURVEY = runpy.run_path(str(ROOT / "benchmarks" / "join_tables.py"))
check = SURVEY["checker"]()


def hamiltonian(names=("0", "L", "R", "2")):
    a, b, c, d = names
    rows = [a, b, c, d], [b, d, None, None], [c, None, d, None], [d, None, None, None]
    return Spec("hamiltonian", names, dict(zip(names, rows, strict=True)))


def cyclic(size):
    states = [*map(str, range(size))]
    return Spec("cyclic", states, {x: states[i:] + states[:i] for i, x in enumerate(states)})


AWKWARD = hamiltonian(("[0]*/", "\\input{x}%_é", '~^#$&"<b>中--', "a\n\nb??/"))
NOTHING = Spec("nothing", ["x"], {"x": [None]})


@pytest.mark.parametrize("name", [*SHIPPED, *PROBLEMS])
def test_the_manuals_checker_accepts_every_shipped_spec(name):
    certificate = json.loads(json.dumps(cyclecut.certificate(name)))
    assert check(certificate)
    assert len(certificate["left"]) == len(certificate["states"])


@pytest.mark.parametrize("name", ["fvs_cw", "connected_cw"])
def test_the_papers_levels_end_in_a_certificate_too(name, monkeypatch):
    derived = cyclecut.certificate(name)
    monkeypatch.setattr(convolution, "split", lambda _: None)
    declared = cyclecut.certificate(name)
    assert declared != derived
    assert check(declared)
    assert len(declared["left"]) == len(declared["states"])


@pytest.mark.parametrize(
    ("size", "modulus", "base"), [(2, 3, 2), (3, 7, 3), (5, 19, 5), (7, 3, 49)]
)
def test_fields_and_bases(size, modulus, base):
    certificate = cyclecut.certificate(cyclic(size))
    assert check(certificate)
    assert (certificate["modulus"].bit_length(), len(certificate["left"])) == (
        modulus.bit_length(),
        base,
    )
    fact = (
        f"the base {size} is optimal"
        if base == size
        else "is 49, and no certificate has fewer than 7"
    )
    assert fact in cyclecut.verify(cyclic(size))[1]


@pytest.mark.parametrize("spec", ["fvs_cw", hamiltonian()], ids=["fvs_cw", "hamiltonian"])
def test_damaged_certificates_are_rejected(spec):
    whole, rng = cyclecut.certificate(spec), random.Random(0)
    for damage in range(60):
        own = copy.deepcopy(whole)
        entry = rng.choice(rng.choice(own[rng.choice(["left", "right", "back"])]))
        if damage % 3 == 0:
            entry.append([-9, 1])
        elif damage % 3 == 1:
            row = own["join"][rng.choice(own["states"])]
            y = rng.randrange(len(row))
            row[y] = rng.choice(sorted({*own["states"]} - {row[y]}))
        else:
            own["left"][rng.randrange(len(own["left"]))] = [[] for _ in own["states"]]
        assert not check(own)


def test_our_own_proof_rejects_negative_powers():
    table = structure(spec := hamiltonian())
    certificate = certificate_of(convolution.split(spec))
    assert holds(certificate, table)
    certificate.back[0] = np.vstack([certificate.back[0], [0, -9, 1]])
    assert not holds(certificate, table)


@pytest.mark.parametrize(
    ("size", "count", "most_left"),
    [(3, 11, 0), (4, 53, 0), pytest.param(5, 286, 2, marks=pytest.mark.slow)],
)
def test_nearly_every_small_table_gets_its_number_of_states(size, count, most_left):
    certificates = [*map(cyclecut.certificate, SURVEY["join_tables"](size))]
    assert len(certificates) == count
    assert all(map(check, certificates))
    assert sum(len(own["left"]) > size for own in certificates) <= most_left


@pytest.mark.parametrize("inner_words", [0, 200, 1e9])
def test_blocks_multiply_by_points_that_the_search_found(inner_words, monkeypatch):
    tune(monkeypatch, {"ranked_inner_words": inner_words})
    spec = hamiltonian()
    assert "in 4^k·poly(k) (9^k term by term)" in cyclecut.verify(spec)[-1]
    f, g = np.random.default_rng(0).integers(0, 2**64, (2, 4, 4, 4, 4), dtype=np.uint64)
    expected = oracles.naive_convolution(spec.states, spec.join, f, g)
    for union in UNIONS:
        assert np.array_equal(cyclecut.convolve(spec, f, g, union=union), expected), union


def colouring(colours, with_deletion=False):
    """A label's state is the set of its colours."""
    sets = [
        frozenset(x)
        for n in range(not with_deletion, len(colours) + 1)
        for x in combinations(colours, n)
    ]
    names = {own: "".join(sorted(own)) or "none" for own in sets}
    return Spec(
        "colouring",
        [*names.values()],
        {names[x]: [names[x | y] for y in sets] for x in sets},
        choices=[Choice(c, [c], c == "none") for c in [*colours, *["none"] * with_deletion]],
        edge={(names[x], names[y]): [] for x in sets for y in sets if x & y},
        accept=[*names.values()],
    )


def test_ranks_are_the_published_bases():
    connected_transversal = product("both", colouring("rb", True), SHIPPED["connectivity"])
    specs = (
        SHIPPED["fvs_cw"],
        SHIPPED["connected_cw"],
        connected_transversal,
        colouring("rgb"),
        colouring("rgby"),
    )
    assert [(len(x.states), rank_of(x).rank) for x in specs] == [
        (6, 6),
        (18, 18),
        (12, 12),
        (7, 6),
        (15, 14),
    ]
    assert rank_of(colouring("rgb")).acts_as == {"bgr": []}


def test_verify_names_the_state_that_roman_domination_does_not_need():
    facts = cyclecut.verify(example("roman_domination"))
    assert (facts.rank, facts[1].startswith("the rank is 3: of its 4 states")) == (3, True)
    assert "is always that of" in facts[2]
    assert cyclecut.verify(hamiltonian()).rank is None


def test_the_compatibility_matrix_says_which_edge_joins_leave_a_forest(cli):
    """Each pattern's vertices, with those of the root component joined to a root on their side."""
    spec = SHIPPED["fvs_cw"]
    for (i, j), is_compatible in np.ndenumerate(compatibility(spec)):
        (a, b), (c, d) = (spec.patterns[spec.states[x]] for x in (i, j))
        graph = nx.complete_bipartite_graph(a + b, c + d)
        graph.add_node("root")
        graph.add_edges_from(("root", v) for v in [*range(a), *range(a + b, a + b + c)])
        assert nx.is_forest(graph) == is_compatible
    assert "      C* 1 0 0  0 0  0\n" in cli("verify", "fvs_cw").out
    assert [own["rank"] for own in cli("verify", "fvs_tw", "csp6", "--json").json["specs"]] == [
        3,
        None,
    ]


def test_the_command_writes_only_what_is_proved_and_spares_specs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("verify", "fvs_tw", "--certificate", "c.json", "--latex", "m.tex").status == 0
    assert json.loads((tmp_path / "c.json").read_text()) == cyclecut.certificate("fvs_tw")
    assert (tmp_path / "m.tex").read_text() == cli("verify", "--latex", "fvs_tw").out
    (tmp_path / "wrong.py").write_text(
        "from cyclecut.spec import Spec\n"
        "SPEC = Spec('w', ['a', 'b'], {'a': ['a', 'a'], 'b': ['b', 'b']})"
    )
    assert cli("verify", "wrong.py", "--certificate", "w.json").status == 1
    assert cli("verify", "--latex", "wrong.py").status == 1
    for wrong in (
        ["--certificate", "wrong.py"],
        ["fvs_cw", "--certificate", "x"],
        ["--latex", "--json"],
    ):
        assert cli("verify", "fvs_tw", *wrong).status == 2
    assert cli("verify", "csp6", "--certificate", "x").status == 2
    assert {path.name for path in tmp_path.iterdir()} == {"c.json", "m.tex", "wrong.py"}
    assert "Spec('w'" in (tmp_path / "wrong.py").read_text()


def test_names_stay_text():
    facts = cyclecut.verify(AWKWARD)
    assert r"${\backslash}$input$\{$x$\}$\%\_\'{e}" in facts.latex()
    assert (facts.latex().isascii(), "\n\n" in facts.latex()) == (True, False)
    assert ("<b>" in facts._repr_html_(), "&lt;b&gt;" in facts._repr_html_()) == (False, True)
    shown = cyclecut.verify("fvs_cw")
    assert "Möbius matrix of ≤₂" in shown._repr_html_()
    assert "{C+} & $1$ & $0$ & $-1$ & $-1$ & $1$ & $0$" in shown.latex()


@pytest.mark.parametrize(
    "picture", ["hasse fvs_cw", "table fvs_cw", "graph {}", "decomposition {}"]
)
def test_a_tex_file_gets_tikz(cli, tmp_path, picture):
    words = [word.format(EXAMPLES / "petersen.edges") for word in picture.split()]
    path = tmp_path / "picture.tex"
    assert cli("draw", *words, "-o", path).status == 0
    lines = path.read_text(encoding="ascii").splitlines()
    assert (lines[1].startswith(r"\begin{tikzpicture}"), lines[-1]) == (True, r"\end{tikzpicture}")
    assert sum(line.startswith(r"\node") for line in lines) >= 10


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_latex_compiles(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "odd.py").write_text(f"from cyclecut.spec import Spec\nSPEC = {AWKWARD!r}")
    assert cli("verify", "odd.py", "connected_cw", "dominating_set", "--latex", "a.tex").status == 0
    cli("draw", "table", "odd.py", "-o", "b.tex")
    cli("draw", "hasse", "connected_cw", "-o", "c.tex")
    cli("draw", "graph", EXAMPLES / "petersen.edges", "--spec", "max_cut", "-o", "d.tex")
    for preamble, parts in ("", "a"), (r"\usepackage{tikz}", "bcd"):
        body = "".join(rf"\input{{{part}}}\par" for part in parts)
        document = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "main.tex").write_text(document)
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "main"], capture_output=True, input=b""
        )
        assert done.returncode == 0, done.stdout[-600:]


@pytest.mark.parametrize(
    "spec",
    [SHIPPED["fvs_cw"], replace(AWKWARD, name="awkward"), cyclic(7), NOTHING],
    ids=lambda spec: spec.name,
)
def test_the_standalone_file_compiles_alone_and_equals_the_plain_product(spec, tmp_path):
    (source,) = cyclecut.generate(spec, tmp_path, standalone=True)
    assert not cyclecut.generate(spec, source, standalone=True, check=True)
    flags = "-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared", "-fPIC"
    subprocess.run(["cc", *flags, source, "-o", library := tmp_path / "own.so"], check=True)
    convolve = ctypes.CDLL(str(library))[f"{spec.name}_convolve"]
    for k in range(4):
        shape = (2, *[len(spec.states)] * k)
        tables = np.random.default_rng(k).integers(0, 2**64, shape, dtype=np.uint64)
        expected = oracles.naive_convolution(spec.states, spec.join, *tables)
        f, g = (ctypes.c_void_p(tables.ctypes.data + i * tables.nbytes // 2) for i in (0, 1))
        assert convolve(k, f, g, f) == 0
        assert np.array_equal(tables[0], expected)
    assert convolve(-1, None, None, None) == -1
    assert len(spec.states) == 1 or convolve(99, None, None, None) == -1

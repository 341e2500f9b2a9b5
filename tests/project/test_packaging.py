"""An installed cyclecut, used from outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import networkx as nx
import oracles
import pytest
from strategies import EXAMPLES, ROOT, edge_text

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A wheel built from the sdist. Its dependencies come from the environment of the tests."""
    scratch = tmp_path_factory.mktemp("packaging")
    leftovers = shutil.ignore_patterns(
        ".*", "__editable__*", "dist", "*.egg-info", "__pycache__", "*.so"
    )
    shutil.copytree(ROOT, scratch / "source", ignore=leftovers)
    # This is about files, not speed.
    plain = {"CYCLECUT_CFLAGS": "-O0 -DCC_ONLY_ISA=1", "CYCLECUT_SIMD": "portable"}
    environment = {**os.environ, **plain}
    run(sys.executable, "-m", "build", "--outdir", scratch, scratch / "source", env=environment)
    shutil.rmtree(scratch / "source")
    (wheel,) = scratch.glob("*-cp311-abi3-*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", scratch / "site", wheel)

    def python(*arguments, **options):
        site = {**environment, "PYTHONPATH": str(scratch / "site")}
        return run(sys.executable, *arguments, cwd=scratch, env=site, **options)

    assert python("-c", "import cyclecut.runtime as r; print(r.__file__)").startswith(str(scratch))
    assert (scratch / "site" / "cyclecut" / "py.typed").exists()
    return lambda *arguments, **options: python("-m", "cyclecut", *arguments, **options)


def test_it_solves_a_graph_and_its_kernels_are_current(installed):
    assert json.loads(installed("solve", EXAMPLES / "petersen.edges", "--json"))["size"] == 3
    assert installed("generate", "fvs_tw", "--check").startswith("up to date")


def dominating_sets(graph):
    return [chosen for chosen in oracles.subsets(graph) if nx.is_dominating_set(graph, chosen)]


@pytest.mark.parametrize(
    ("example", "brute_force"),
    [("dominating_set", dominating_sets), ("connected_vertex_cover", oracles.connected_covers)],
)
def test_the_example_specs_agree_with_brute_force(installed, example, brute_force):
    spec = EXAMPLES / f"{example}.py"
    assert "verified" in installed("verify", spec)
    assert "compiled" in installed("generate", spec)
    for seed in range(4):
        graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(10, 4, 0.6, seed=seed), str)
        found = set(installed("solve", "--spec", spec, input=edge_text(graph)).split())
        valid = brute_force(graph)
        assert found in valid
        assert len(found) == min(map(len, valid))


def test_a_shipped_problem_needs_no_checkout(installed):
    solved = installed("solve", EXAMPLES / "petersen.edges", "--spec", "dominating_set")
    assert len(solved.split()) == 3

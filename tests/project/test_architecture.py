"""The C keeps to the order of the rooms, which import-linter holds the Python to."""

import re
import tomllib
from graphlib import TopologicalSorter

import pytest
from strategies import ROOT

import cyclecut
from cyclecut.runtime.base.budget import Budget

RUNTIME = ROOT / "runtime"
CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"][
    "contracts"
]
ROOMS = [room for layer in CONTRACTS[0]["layers"][::-1] for room in layer.split(" | ")]


def dependencies():
    """For each C file with its header, the others that it includes or calls."""
    units = {}
    for path in RUNTIME.rglob("*.[ch]"):
        unit = str(path.relative_to(RUNTIME).with_suffix(""))
        units[unit] = units.get(unit, "") + re.sub(r"(?s)/\*.*?\*/", "", path.read_text())
    definition = re.compile(r"(?m)^(?!static)\w[\w *]*?\b(cc_\w+)\([^;{]*\) \{")
    homes = {name: unit for unit, code in units.items() for name in definition.findall(code)}
    assert homes["cc_alloc"] == "base/heap"
    found = {}
    for unit, code in units.items():
        calls = re.findall(r"(?m)^ +.*", code)  # Declarations are not indented.
        names = re.findall(r"\bcc_\w+", "\n".join(calls))
        includes = re.findall(r'#include "(.*)\.h"', code)
        found[unit] = {*includes, *(homes[name] for name in names if name in homes)} - {unit}
    return found


def test_no_include_or_call_points_the_wrong_way():
    def floor(unit):
        return ROOMS.index(unit.split("/")[0])

    pairs = [(unit, other) for unit, others in dependencies().items() for other in others]
    assert ("forest/handoff", "tables/partitions/partitions") in pairs
    assert [(unit, other) for unit, other in pairs if floor(other) > floor(unit)] == []


def test_no_files_depend_on_each_other():
    order = list(TopologicalSorter(dependencies()).static_order())  # A cycle raises.
    assert order.index("forest/relaxation/relaxation") < order.index("forest/relaxation/separate")


def test_every_tunable_is_read_and_can_be_changed(monkeypatch):
    names = re.findall(r"(?m)^TUNABLE\((\w+)", (RUNTIME / "base" / "tunables.h").read_text())
    paths = [*RUNTIME.rglob("*.[ch]"), *RUNTIME.rglob("*.py"), *(ROOT / "api").rglob("*.py")]
    code = "".join(path.read_text() for path in paths)
    read = re.findall(r"(?:CC_TUNED\([^,]+,\s+|\btuning\.)(\w+)", code)
    assert set(names) == set(read) - {"array", "c", "h", "name", "py"}
    monkeypatch.setenv("CYCLECUT_TUNING", "patience=2, hope=1e9")
    assert (Budget().tuning.patience, Budget().control().tuning[names.index("hope")]) == (2, 1e9)
    monkeypatch.setenv("CYCLECUT_TUNING", "impatience=2")
    with pytest.raises(cyclecut.InputError, match="impatience"):
        Budget()

import io
import json
import os
import sys
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from cyclecut.cli import main
from cyclecut.runtime.base.budget import Budget

_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=100, **_common)
settings.register_profile("thorough", max_examples=3000, **_common)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def kernel_cache(tmp_path_factory):
    """The workers of one run share it."""
    own = tmp_path_factory.getbasetemp()
    folder = own.parent if own.name.startswith("popen-gw") else own
    os.environ["CYCLECUT_CACHE"] = str(folder / "cache")


@pytest.fixture(autouse=True, scope="module")
def small_graphs_take_the_long_way(request):
    """Tests of the solvers use graphs that brute force can judge, which would never reach them."""
    with pytest.MonkeyPatch.context() as patch:
        if request.path.parent.name in ("forest", "solvers", "tables"):
            patch.setenv("CYCLECUT_TUNING", "small_work=0")
        yield


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run a command in this process."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as exit:
            status = exit.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a new file, and return its path."""

    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def paths(monkeypatch):
    """How often each rare path of the tables has run since the last call."""
    controls, make = [], Budget.control

    def control(*arguments, **options):
        controls.append(make(*arguments, **options))
        return controls[-1]

    def counts():
        names = "tiles", "union_tiles", "overwritten", "graded", "thinned"
        names += "normalised", "transposed", "spread"
        counts = {name: sum(getattr(each, name) for each in controls) for name in names}
        controls.clear()
        return SimpleNamespace(**counts)

    monkeypatch.setattr(Budget, "control", control)
    return counts

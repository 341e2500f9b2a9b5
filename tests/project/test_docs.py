"""Every command in the README, the docs and `--help` is run here.

A `sh` block's commands are run as they stand, and must print what a comment after them quotes.
 Benchmarks get small arguments. `./run` stands for the installed
command, and the cluster's commands get a free port on 127.0.0.1.
"""

import doctest
import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from strategies import EXAMPLES, ROOT

from cyclecut.cli.arguments import build_parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
#: `.ci/run` has these. Most of them run the tests, so the tests cannot run them.
RUN_BY_CI = ("./run test", ".ci/", "./run generate", "cyclecut generate --check")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    (tmp_path / "benchmarks").symlink_to(ROOT / "benchmarks")
    (tmp_path / "pace2016").mkdir()
    shutil.copy(EXAMPLES / "petersen.edges", tmp_path / "pace2016" / "petersen.graph")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", PATH)


def assert_answers(command, out, err):
    """In the file that it names, or else on the screen."""
    target = re.search(r"(?:>|-o) (\S+)", command)
    files = Path().glob(f"{target[1]}*") if target else ()
    text = "".join(file.read_text() for file in files if file.is_file()) or out
    assert text or err, command
    assert "Traceback" not in err
    if "--json" in command:
        assert all("error" not in json.loads(line) for line in (out or text).splitlines())


@pytest.mark.slow
@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh")], ids=lambda p: p.name
)
def test_shell_commands(page):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    with ExitStack() as servers:
        for line in "".join(blocks(page, "sh")).splitlines():
            command = line.split(" #")[0].strip().replace("8786", port)
            if command.startswith(RUN_BY_CI):
                continue
            command = command.replace("./run", "cyclecut") + " --quick" * ("benchmarks/" in command)
            if command.endswith("&"):
                server = servers.enter_context(subprocess.Popen(shlex.split(command[:-1])))
                servers.callback(server.terminate)
                continue
            done = subprocess.run(["sh", "-ec", command], capture_output=True, text=True)
            assert done.returncode == 0, f"{command}\n{done.stderr}"
            for quoted in re.findall(r'# Prints "(.*)"', line):
                assert quoted in done.stdout + done.stderr, command
            if command.startswith("cyclecut"):
                assert_answers(command, done.stdout, done.stderr)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda p: p.name
)
def test_python_examples(page):
    text = "\n".join(blocks(page, "pycon"))
    assert (
        not doctest.DocTestRunner()
        .run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0))
        .failed
    )


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action.choices, dict):
            yield from (inner for child in action.choices.values() for inner in parsers(child))


@pytest.mark.usefixtures("checkout")
def test_help_examples(cli):
    examples = re.findall(
        r"(?m)^  cyclecut (.*)", "\n".join(p.format_help() for p in parsers(build_parser()))
    )
    assert len(examples) > 10
    for example in examples:
        if not f"cyclecut {example}".startswith(RUN_BY_CI):
            done = cli(*example.split())
            assert done.status == 0, example
            assert_answers(example, done.out, done.err)


def test_the_reference_names_every_option():
    reference = (ROOT / "docs" / "commands.md").read_text()
    options = {
        o for p in parsers(build_parser()) for action in p._actions for o in action.option_strings
    }
    assert options - set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", reference)) == set()


def test_the_tutorial_shows_the_example_files():
    shown = blocks(ROOT / "docs" / "specs.md", "python")
    for block, name in zip(shown, ("two_domination", "leafy_tree", "dominating_set"), strict=False):
        assert block in (EXAMPLES / f"{name}.py").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    text = page.read_text()
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for file, name in re.findall(r"(tests/[\w/]+\.py)(?:::(\w+))?", text):
        assert f"def {name}" in (ROOT / file).read_text()

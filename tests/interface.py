"""What programs can rely on. Run under a release, this prints its `interface.txt`."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import cyclecut
import cyclecut.spec
from cyclecut.cli import main
from cyclecut.cli.arguments import build_parser

SPECS = ["fvs_tw", "fvs_cw", "connected_tw", "connected_cw", "connectivity"]
COMMANDS = [
    "solve graph.edges",
    "solve missing",
    "count graph.edges --weights graph.weights",
    "check graph.edges graph.solution",
    "decompose graph.edges -o {scratch}/graph.td",
    "verify fvs_tw",
    "generate fvs_tw -o {scratch}",
    "generate fvs_tw --check",
    "from-csp csp.json -o {scratch}/hard",
]


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"place {place}"
        default = "required" if parameter.default is parameter.empty else repr(parameter.default)
        yield f"{name}({parameter.name}) {where} {default}"


def names():
    for module in (cyclecut, cyclecut.spec):
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if inspect.isfunction(value) or (inspect.isclass(value) and "__init__" in vars(value)):
                yield from (line for line in parameters(name, value) if "(_" not in line)
            if inspect.isclass(value):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
                for member in [
                    *vars(value),
                    *getattr(value, "_fields", ()),
                    *(field.name for field in fields),
                ]:
                    if not member.startswith("_"):
                        yield f"{name}.{member}"
                        if inspect.isfunction(method := getattr(value, member, None)):
                            yield from parameters(f"{name}.{member}", method)
                if issubclass(value, Exception):
                    yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-2])
    for name in SPECS:
        yield f"cyclecut.spec.{name} {importlib.import_module(f'cyclecut.spec.{name}').SPEC.states}"


def flags(parser):
    for action in parser._actions:
        if isinstance(action.choices, dict):
            yield from (line for child in action.choices.values() for line in flags(child))
            continue
        for flag in action.option_strings or [action.metavar]:
            yield f"{parser.prog} {flag}" + " required" * action.required
            yield from (f"{parser.prog} {flag} {choice}" for choice in action.choices or ())


def json_keys(folder):
    with contextlib.chdir(folder), tempfile.TemporaryDirectory() as scratch:
        for command in COMMANDS:
            with contextlib.redirect_stdout(io.StringIO()) as out:
                main([*command.format(scratch=scratch).split(), "--json", "--quiet"])
            for key, value in json.loads(out.getvalue()).items():
                yield f"{command}: {key}"
                if key == "specs":
                    yield from (f"{command}: specs: {inner}" for inner in value[0])


def interface(folder):
    return sorted({*names(), *flags(build_parser()), *json_keys(folder)})


if __name__ == "__main__":
    sys.stdout.writelines(f"{line}\n" for line in interface(Path(sys.argv[1])))

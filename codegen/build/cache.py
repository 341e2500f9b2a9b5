"""Compiling users' specs, into a cache that survives concurrent and killed builds.

The result is a plain library, which needs none of Python's headers. The cffi module calls into it.

A build happens in a private folder, and its one result is renamed into place. So there are no locks
to outlive a crash, and two builds of the same spec merely do the same work.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import subprocess
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

from cyclecut.codegen.build.compilers import compiler
from cyclecut.codegen.derive.rings import Ring
from cyclecut.errors import BuildError
from cyclecut.spec import Spec

_loaded: dict[Path, int] = {}
_locks: dict[Path, threading.Lock] = {}


def cache_folder() -> Path:
    if chosen := os.environ.get("CYCLECUT_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "cyclecut")


def _headers() -> Path:
    return Path(str(files("cyclecut.runtime")))


@cache
def _generator_digest() -> str:
    """Everything besides the spec that decides what the compiler sees."""
    here = Path(__file__).parent.parent
    sources = [*here.rglob("*.py"), *here.rglob("*.j2"), *_headers().rglob("*.h")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


def module_path(spec: Spec, isa: int, ring: Ring | None = None) -> Path:
    """Where the spec's kernels are cached, for this ring, instruction set, compiler and flags."""
    command = compiler(isa)
    binary = Path(command[0]).resolve().stat()
    key = repr((spec, ring, _generator_digest(), command, binary.st_size, binary.st_mtime_ns))
    name = f"cyclecut_{hashlib.sha256(key.encode()).hexdigest()[:32]}"
    return cache_folder() / f"{name}.so"


def _checksum(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).hexdigest().encode()


def _build(spec: Spec, isa: int, ring: Ring | None, target: Path) -> None:
    from cyclecut.codegen.emit.sources import emit

    sources, symbol = emit(spec, ring), f"cc_{'dense' if ring else 'spec'}_{spec.name}"
    sources[main := next(iter(sources))] += (
        f'__attribute__((visibility("default"))) const void *const cc_address = &{symbol};\n'
    )
    try:
        target.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.TemporaryDirectory(prefix="build-", dir=target.parent) as scratch:
            folder = Path(scratch).resolve()
            for file, text in sources.items():
                (folder / file).write_text(text, encoding="utf-8")
            command = [*compiler(isa), f"-I{_headers()}", "-I.", main, "-lm", "-o", "_module.so"]
            environment = {"ZIG_GLOBAL_CACHE_DIR": str(folder.parent / "zig"), **os.environ}
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, errors="replace"
            )
            if done.returncode:
                raise BuildError(f"the C compiler failed on {spec.name}:\n{done.stderr[-2000:]}")
            with (folder / "_module.so").open("rb") as built:
                os.fsync(built.fileno())
            (folder / "checksum").write_bytes(_checksum(folder / "_module.so"))
            os.replace(folder / "checksum", target.with_suffix(".sha256"))
            os.replace(folder / "_module.so", target)
    except OSError as error:
        raise BuildError(
            f"cannot build in {target.parent}: {error.strerror}; set CYCLECUT_CACHE"
        ) from None


def _open(path: Path) -> int:
    """A library is never closed, so the address stays valid."""
    return ctypes.c_size_t.in_dll(ctypes.CDLL(str(path.resolve())), "cc_address").value


def load(spec: Spec, isa: int, ring: Ring | None = None) -> int:
    """The address of the spec's `cc_algebra`, or of its dense kernels in a ring.

    The spec is verified and compiled if it is not cached.
    """
    path = module_path(spec, isa, ring)
    with _locks.setdefault(path, threading.Lock()):
        if path not in _loaded:
            with suppress(OSError):  # Loading a truncated library would crash.
                if path.with_suffix(".sha256").read_bytes() == _checksum(path):
                    _loaded[path] = _open(path)
        if path not in _loaded:
            _build(spec, isa, ring, path)
            try:
                _loaded[path] = _open(path)
            except OSError as error:
                raise BuildError(f"the kernels of {spec.name} do not load: {error}") from None
        return _loaded[path]

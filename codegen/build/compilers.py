"""The command that compiles a user's kernels."""

from __future__ import annotations

import os
import platform
import shlex
import shutil
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

from cyclecut.errors import BuildError

FLAGS = ["-std=gnu11", "-O2", "-fPIC", "-shared", "-fvisibility=hidden", "-w"]


def _zig() -> list[str] | None:
    """With a target, it brings its own headers, and does not build for this processor alone."""
    if not (package := find_spec("ziglang")) or not package.origin:
        return None
    machine = platform.machine().replace("arm64", "aarch64")
    is_musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
    system = "macos" if sys.platform == "darwin" else "linux-musl" if is_musl else "linux-gnu.2.17"
    return [
        str(Path(package.origin).with_name("zig")),
        "cc",
        "-target",
        f"{machine}-{system}",
        "-g0",
    ]


def _found(command: list[str]) -> list[str] | None:
    path = shutil.which(command[0]) if command else None
    return [path, *command[1:]] if path else None


def compiler(isa: int) -> list[str]:
    """The one that CC names. Without that, the system's, or else that of the `ziglang` package."""
    if named := os.environ.get("CC"):
        command, sought = _found(shlex.split(named)), f"{named!r}, which CC names, was not found"
    else:
        command = _found(["cc"]) or _found(["gcc"]) or _found(["clang"]) or _zig()
        sought = "none was found"
    if command is None:
        raise BuildError(
            f"a spec of your own needs a C compiler, and {sought}; "
            "install gcc or clang, or the extra cyclecut[compiler], which is used unless CC is set"
        )
    more = shlex.split(os.environ.get("CYCLECUT_CFLAGS", ""))
    return [*command, *FLAGS, f"-DCC_ONLY_ISA={1 << isa}", *more]

"""Describes the extension module to cffi: the engine, and the kernels in `generated/`.

The build runs this file from the project's root, before cyclecut can be imported.
"""

from __future__ import annotations

import os
import re
import shlex
from pathlib import Path

import cffi

FLAGS = ["-std=gnu11", "-O2", "-g0", "-fvisibility=hidden", "-pthread", "-Wno-parentheses"]


def builder() -> cffi.FFI:
    native, generated = Path("runtime/native"), Path("generated")
    kernels = sorted(generated.glob("*.c"))
    specs = "".join(f"extern const cc_algebra cc_spec_{path.stem};\n" for path in kernels)
    # Counting the flags of the environment last lets it ask for sanitizers or symbols.
    extra = shlex.split(os.environ.get("CYCLECUT_CFLAGS", ""))
    ffi = cffi.FFI()
    ffi.cdef(re.sub(r"(?m)^#.*$", "", (native / "cyclecut.h").read_text(encoding="utf-8")))
    ffi.cdef("const cc_algebra *cc_shipped(const char *name);")
    lookup = "".join(
        f'    if (!strcmp(name, "{path.stem}")) return &cc_spec_{path.stem};\n' for path in kernels
    )
    ffi.set_source(
        "cyclecut.runtime._native",
        f'#include "algebra.h"\n#include "cyclecut.h"\n{specs}'
        f"static const cc_algebra *cc_shipped(const char *name) {{\n{lookup}    return NULL;\n}}\n",
        sources=[str(path) for path in sorted(native.glob("*.c")) + kernels],
        depends=[str(path) for folder in (native, generated) for path in folder.glob("*.h")],
        include_dirs=[str(native), str(generated)],
        libraries=["m"],
        extra_compile_args=FLAGS + extra,
        extra_link_args=["-pthread", *extra],
    )
    return ffi

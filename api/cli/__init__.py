"""The command line: parse, run one command, and turn every error into a message and a status."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from cyclecut.cli.arguments import build_parser
from cyclecut.cli.console import BAD_INPUT, LIMITED, NO, Console
from cyclecut.errors import CyclecutError, LimitError, ProofError

CLOSED_PIPE = 141  # As if killed by SIGPIPE, like other filters.


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # Collecting garbage during the imports and at exit would slow every short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    options = build_parser().parse_args(arguments)
    # NumPy's linear algebra is never used, and starting its threads would slow every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console = Console(options)
    try:
        try:
            module, function = options.handler
            status: int = getattr(import_module(f"cyclecut.cli.{module}"), function)(
                options, console
            )
        except CyclecutError as error:
            kinds = {ProofError: NO, LimitError: LIMITED}
            status = next(
                (code for kind, code in kinds.items() if isinstance(error, kind)), BAD_INPUT
            )
            console.fail(str(error))
        except (KeyboardInterrupt, MemoryError) as error:
            status = LIMITED
            console.fail("out of memory" if isinstance(error, MemoryError) else "interrupted")
        sys.stdout.flush()
    except OSError as error:
        # The interpreter would flush again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        print(f"cyclecut: {error}", file=sys.stderr)
        return BAD_INPUT
    return status

"""`launch.py CAP COMMAND…` runs a command, and reports its seconds and megabytes on standard error.

A child inherits its parent's peak memory, so the parent has to be a process as small as this one.
"""

import os
import signal
import sys
import time

started = time.perf_counter()
child = os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
_, _, usage = os.wait4(child, 0)
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - started, peak_bytes / 1e6, file=sys.stderr)

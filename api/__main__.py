import sys

from cyclecut.cli import main

sys.exit(main())

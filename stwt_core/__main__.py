"""`python -m stwt_core` is the `stwt` command."""

import sys

from stwt_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

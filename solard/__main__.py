"""`python -m solard` is the `solard` command."""

import sys

from solard.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

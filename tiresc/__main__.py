"""`python -m tiresc` is the `tiresc` command."""

import sys

from tiresc_core.cli import main

if __name__ == "__main__":
    sys.exit(main())

"""The `tiresc` command. `python -m tiresc` does the same, but first imports the whole Python API."""

import sys

from . import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m hgap`."""

import sys

from hgap.cli import main

if __name__ == "__main__":
    sys.exit(main())

"""Run the command as `python -m sktime_period`."""

import sys

from sktime_period._cli.main import main

if __name__ == "__main__":
    sys.exit(main())

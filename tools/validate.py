"""Check the statistics against reference values and by simulation: python -m tools.validate [--eyes FILE]

FILE is the NHANES table of operated eyes that docs/validation.md describes. Without it, its rows are skipped.
"""

import argparse
import sys
from pathlib import Path

from tools import environment

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eyes", type=Path, metavar="FILE")
    flags = parser.parse_args()
    sys.argv[:1] = ["-m", "tools.validate"]
    environment.enter("dev")
    from tools.validation import run

    run(flags.eyes)

"""Check the statistics against reference values and by simulation: python -m tools.validate [PART ...] [--eyes FILE]

FILE is operated_eyes.csv, with spectacles.csv beside it; docs/validation.md describes both. Without it, the rows for
real eyes are skipped.
"""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path

from tools import environment

PARTS = ("toroidal", "extended", "lambda_set", "prediction", "effects", "journal", "follow_up")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--eyes", type=Path, metavar="FILE")
    flags = parser.parse_args()
    sys.argv[:1] = ["-m", "tools.validate"]
    environment.enter("dev")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for part in flags.parts or PARTS:
        print(f"\n{part}\n\n| Check | Result | Reference |\n|---|---|---|")
        import_module(f"tools.checks.{part}").run(flags.eyes and flags.eyes.parent)

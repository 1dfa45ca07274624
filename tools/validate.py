"""Check the statistics against reference values and by simulation: python -m tools.validate [PART ...] [--eyes FILE]

FILE is operated_eyes.csv, with spectacles.csv and induced_astigmatism.csv beside it; docs/validation.md describes
them. Without it, the rows for real eyes are skipped.
"""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path

from tools import environment

PARTS = (
    "conclusions",
    "questions",
    "real_surgery",
    "toroidal",
    "lambda_set",
    "extended",
    "prediction",
    "groups",
    "effects",
    "journal",
    "follow_up",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--eyes", type=Path, metavar="FILE")
    flags = parser.parse_args()
    sys.argv[:1] = ["-m", "tools.validate"]
    environment.enter("dev")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for part in flags.parts or PARTS:
        check = import_module(f"tools.checks.{part}")
        columns = getattr(check, "COLUMNS", ("Check", "Result", "Reference"))
        print(f"\n{part}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
        check.run(flags.eyes and flags.eyes.parent)

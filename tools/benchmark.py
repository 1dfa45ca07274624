"""Measure speed and memory: python -m tools.benchmark [PART ...] [--eyes FILE]

The window's parts need a display; on Linux put xvfb-run in front. FILE replaces the 664 simulated eyes.
"""

import argparse
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

from tools import environment

PARTS = ("fitting", "analysis", "waits", "question", "window", "torus", "scaling")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--eyes", type=Path, metavar="FILE")
    flags = parser.parse_args()
    sys.argv[:1] = ["-m", "tools.benchmark"]
    environment.enter("dev")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Measure | Result |\n|---|---|")
    for part in flags.parts or PARTS:
        import_module(f"tools.benchmarks.{part}").measure(flags.eyes)

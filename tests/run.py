"""Run the tests, setting up what they need on first use. Arguments go to pytest; -n0 keeps to one process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tools import environment
from torusgui.system import desktop


def missing_packages():
    if sys.platform != "linux":
        return []
    programs = {"xvfb-run": "xvfb", "xauth": "xauth"}
    files = {"libgl1-mesa-dri": ("lib*/dri/*", "lib/*/dri/*"), "fonts-dejavu-core": ("share/fonts/*/*",)}
    missing = desktop.missing_packages() + [
        package for program, package in programs.items() if not shutil.which(program)
    ]
    missing += [package for package, places in files.items() if not any(any(Path("/usr").glob(p)) for p in places)]
    return list(dict.fromkeys(missing))


def set_up_packages():
    if missing := missing_packages():
        environment.install_packages(missing)
    if missing := missing_packages():
        sys.exit(f"The tests need system packages. Install them with: {desktop.install_command(missing)}")


def main():
    set_up_packages()
    environment.enter("dev")
    # The offscreen platform draws no OpenGL, so the window's tests get a virtual screen of their own.
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1000x24"] if sys.platform == "linux" else []
    platform = {"QT_QPA_PLATFORM": "xcb"} if screen else {}
    # Windows on one screen share the mouse and the clipboard, so a single process runs all the window's tests.
    arguments = ["--numprocesses=2", "--dist=loadgroup", *sys.argv[1:]]
    command = [*screen, sys.executable, "-m", "pytest", *arguments]
    # Each helper process would otherwise compile the code again.
    settings = {**os.environ, **platform, "OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
    # glibc would otherwise hand every large array back to the system, and fault its pages in again.
    settings |= {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
    return subprocess.call(command, cwd=environment.ROOT, env=settings)


if __name__ == "__main__":
    sys.exit(main())

"""Find out whether OpenGL works, in a child process: a bad driver can crash or hang whatever touches it."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from torusgui.progress import SILENT, Progress
from torusgui.system import paths

_TIME_LIMIT = 30.0  # seconds; a clinic PC's virus scanner makes the first start slow
_PROBE = [sys.executable, "-m", "torusgui.ui.torus.probe"]


@dataclass(frozen=True)
class Graphics:
    """`problem` completes "Drawn without OpenGL, because …"."""

    problem: str | None = None
    renderer: str = ""


def probe(progress: Progress = SILENT) -> Graphics:
    if os.environ.get("TORUSGUI_NO_OPENGL"):
        return Graphics("TORUSGUI_NO_OPENGL is set")
    try:
        child = subprocess.Popen(
            _PROBE,
            cwd=paths.resolved(Path(__file__)).parents[2],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return Graphics("this PC does not allow OpenGL to be tested")
    deadline = time.perf_counter() + _TIME_LIMIT
    with child:
        try:
            while time.perf_counter() < deadline:
                progress()
                with suppress(subprocess.TimeoutExpired):
                    return _verdict(child.communicate(timeout=0.05)[0])
            return Graphics("the graphics driver did not answer in time")
        finally:
            child.kill()


def _verdict(output: bytes) -> Graphics:
    for line in reversed(output.splitlines()):
        with suppress(ValueError, TypeError):
            return Graphics(**json.loads(line))
    return Graphics("the graphics driver failed when it was tested")

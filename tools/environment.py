"""A private environment with the pinned versions. This runs before anything is installed, on Python 3.7 or later."""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REQUIREMENTS = {name: ROOT / "tools" / f"requirements-{name}.txt" for name in ("app", "dev")}
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 15)
# What pip prints, and what it means. The first match counts: with no network, pip also says that no version matches.
_CAUSES = {
    r"No space left|not enough space|quota exceeded": "the disk is full.",
    r"CERTIFICATE_VERIFY_FAILED": "this PC does not trust the certificate that the network gave for the package index.",
    r"Retrying \(|ConnectionError|ProxyError|timed out": (
        "the package index could not be reached. For a PC with no internet, see docs/install.md."
    ),
    r"Long Path support|WinError 206": "the folder's path is too long for Windows. Move it nearer the top of the disk.",
    r"Permission denied|WinError (?:5|32)\]": "a file is locked or read-only. Close torusgui, and try again.",
    r"No matching distribution found for ([^\s;]+)": "the package index offers no {} for this Python and system.",
}


def say(message: str) -> None:
    """On standard error, which keeps `--json` clean."""
    print(f"torusgui: {message}", file=sys.stderr, flush=True)


def enter(needs: str) -> None:
    """Return only when running inside the environment; otherwise make it, and run this same command there."""
    problem = unsupported()
    if problem:
        sys.exit(problem)
    folder = _folder()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    files = [REQUIREMENTS[name] for name in dict.fromkeys(["app", needs])]
    suits = _suits_this_python(folder, python)
    if not suits or not all(_is_installed(folder, file) for file in files):
        say(f"setting up a private environment in {folder}. This needs the internet, and takes a minute or two.")
        # With no stamp at all, an earlier attempt stopped half way.
        if not (suits and any(folder.glob("installed-*")) and _has_pip(python)):
            _create(folder)
        _install(folder, python, files)
        say("the environment is ready.")
    if Path(sys.prefix).resolve() == folder.resolve():
        return
    command = [str(python), *sys.argv]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(python, command)


def unsupported() -> str | None:
    """Why the libraries cannot be installed for this Python."""
    if not OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
        oldest, newest, this = map(_dotted, (OLDEST_PYTHON, NEWEST_PYTHON, sys.version_info[:2]))
        return f"torusgui needs Python {oldest} to {newest}, and this is {this}."
    if platform.python_implementation() != "CPython":
        return f"torusgui needs the standard Python, and this is {platform.python_implementation()}."
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "torusgui needs the standard Python, and this is the free-threaded one."
    if sys.maxsize < 2**32:
        return "torusgui needs a 64-bit Python, and this one is 32-bit."
    if sysconfig.get_platform() == "win-arm64":
        return "torusgui needs Python for x64 on Windows, and this one is for ARM."
    return None


def cause_of_failure(pip_output: str) -> str:
    for pattern, cause in _CAUSES.items():
        found = re.search(pattern, pip_output)
        if found:
            return cause.format(*found.groups())
    return "pip failed, for the reason that it gives above."


def install_packages(packages: list[str]) -> None:
    """Install Debian packages if running as root. The caller says what to do if they are still missing."""
    if not (hasattr(os, "geteuid") and os.geteuid() == 0 and shutil.which("apt-get")):
        return
    say(f"installing system packages: {' '.join(packages)}")
    for arguments in (["update"], ["install", "--yes", "--no-install-recommends", *packages]):
        subprocess.call(
            ["apt-get", "-qq", *arguments], stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        )


def _folder() -> Path:
    if (ROOT / ".venv").exists() or os.access(ROOT, os.W_OK):
        return ROOT / ".venv"
    from torusgui.system.locations import user_folder

    return user_folder() / "environment"


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def _suits_this_python(folder: Path, python: Path) -> bool:
    """Whether it was made by this version of Python, and that Python is still there."""
    try:
        settings = dict(re.findall(r"(?m)^(\w+) = (.*)$", (folder / "pyvenv.cfg").read_text("utf-8")))
    except (OSError, ValueError):
        return False
    same_version = settings.get("version", "").startswith(f"{_dotted(sys.version_info[:2])}.")
    return same_version and os.path.exists(python) and os.path.isdir(settings.get("home", ""))


def _stamp(folder: Path, requirements: Path) -> Path:
    """It is written once the install has finished, and lists the libraries that were then there."""
    return folder / f"installed-{hashlib.sha256(requirements.read_bytes()).hexdigest()[:16]}"


def _libraries(folder: Path) -> set[str]:
    places = ("Lib/site-packages", "lib/*/site-packages")
    return {path.name for place in places for path in folder.glob(f"{place}/*.dist-info")}


def _is_installed(folder: Path, requirements: Path) -> bool:
    stamp = _stamp(folder, requirements)
    return stamp.exists() and set(stamp.read_text("utf-8").split()) <= _libraries(folder)


def _has_pip(python: Path) -> bool:
    try:
        return not subprocess.run([str(python), "-m", "pip", "--version"], capture_output=True).returncode
    except OSError:
        return False


def _create(folder: Path) -> None:
    # The Python that runs this may be the one inside the folder that is about to be emptied.
    command = [getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", str(folder)]
    status, output = _run(command)
    if status and "ensurepip is not" in output:
        # Debian's Python leaves this part out.
        package = f"python{_dotted(sys.version_info[:2])}-venv"
        install_packages([package])
        status, output = _run(command)[0], f"Install the missing part with: sudo apt-get install {package}"
    if status:
        sys.exit(f"torusgui: the environment could not be made. {output.strip()}")


def _install(folder: Path, python: Path, files: list[Path]) -> None:
    current = [_stamp(folder, file) for file in REQUIREMENTS.values()]
    for stamp in folder.glob("installed-*"):
        if stamp not in current:
            stamp.unlink()
    # With no ready-made build pip would try to compile one, and fail obscurely.
    command = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary", ":all:"]
    # The tests use a small part of their libraries, and compiling them all took longer than fetching them.
    command += ["--no-compile"] if REQUIREMENTS["dev"] in files else []
    status, output = _run(command + [argument for file in files for argument in ("--requirement", str(file))])
    if status:
        print(output, end="", file=sys.stderr)
        sys.exit(f"torusgui: the libraries could not be installed: {cause_of_failure(output)}")
    for file in files:
        _stamp(folder, file).write_text("\n".join(sorted(_libraries(folder))), "utf-8")


def _run(command: list[str]) -> tuple[int, str]:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    return done.returncode, done.stdout

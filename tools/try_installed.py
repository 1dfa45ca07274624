"""Install torusgui outside the checkout and use it there: python -m tools.try_installed wheel|git

On Linux with no display, put xvfb-run in front. `git` installs the last commit.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.environment import REQUIREMENTS, ROOT


def main(source: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        settings = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

        def run(*command: object) -> None:
            subprocess.run([*map(str, command)], cwd=folder, check=True, env=settings | {"TORUSGUI_HOME": scratch})

        run(sys.executable, "-m", "venv", "--without-pip", "env")
        pip = [sys.executable, "-m", "pip", "--python", "env", "--quiet", "--disable-pip-version-check"]
        target = f"git+{ROOT.as_uri()}"
        if source == "wheel":
            run(*pip, "wheel", "--no-deps", ROOT)
            target = str(next(folder.glob("*.whl")))
        run(*pip, "install", "--no-compile", "--constraint", REQUIREMENTS["app"], target)
        run(scripts / "torusgui", "check")
        run(scripts / "python", "-I", ROOT / "tools" / "try_window.py", folder)


if __name__ == "__main__":
    if sys.argv[1:] not in (["wheel"], ["git"]):
        sys.exit(__doc__)
    main(sys.argv[1])

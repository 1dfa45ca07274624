"""Take the guide's pictures from the current build: xvfb-run -s "-screen 0 1600x1000x24" python -m tools.screenshots"""

import os
import tempfile

from PIL import Image

from tools.try_window import settle
from torusgui.analysis.opening import EXAMPLES
from torusgui.system.locations import resource
from torusgui.ui.application import Application
from torusgui.ui.shell.window import MainWindow
from torusgui.ui.shell.workbench import TABS


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["TORUSGUI_HOME"] = home
        application = Application([])
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        window.files.open_example(EXAMPLES[2])
        settle(window)
        for tab in TABS:
            window.go_to(tab)
            settle(window)
            window.status.hide()
            settle(window)
            path = resource("help", "pictures", f"{tab}.png")
            window.screen().grabWindow(window.winId()).save(str(path))
            if tab not in ("torus", "report"):
                Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)
        window.close_now()
        application.quit()


if __name__ == "__main__":
    main()

"""Whether the window may use OpenGL. Until the probe has passed, it may not."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from torusgui.progress import Progress
from torusgui.system import faults
from torusgui.system.graphics import Graphics, probe
from torusgui.ui.tasks import Tasks

if TYPE_CHECKING:
    from torusgui.ui.torus.opengl import Renderer

_LANE = "probe"


class _Support(QObject):
    decided = Signal()
    graphics: Graphics | None = None
    renderer: "Renderer | None" = None

    def find_out(self, tasks: Tasks) -> None:
        if self.graphics is None:
            tasks.run(_LANE, _probe_and_load, self._probed)

    def decide(self, graphics: Graphics) -> None:
        self.graphics = graphics
        self.decided.emit()

    def give_up(self, error: Exception) -> None:
        """The torus is drawn in software from here on."""
        from torusgui.ui.torus.opengl import OpenGLError

        if fault := error.__cause__ if isinstance(error, OpenGLError) else error:
            faults.log(fault)
        self.decide(Graphics(str(error) if isinstance(error, OpenGLError) else "the graphics driver failed"))

    def _probed(self, graphics: Graphics) -> None:
        if graphics.problem is None:
            from torusgui.ui.torus.opengl import Renderer

            self.renderer = Renderer()
        self.decide(graphics)


def _probe_and_load(progress: Progress) -> Graphics:
    graphics = probe(progress)
    if graphics.problem is None:
        # Loaded here, so that the window does not pause for it later.
        import torusgui.ui.torus.opengl  # noqa: F401
    return graphics


support = _Support()

"""The child process that tries OpenGL. It draws a torus, checks its pixels, and prints one line of JSON."""

import json

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QOpenGLContext
from PySide6.QtWidgets import QApplication

from torusgui.clinic.axes import Scale
from torusgui.figures.layers import Points, Symbol
from torusgui.figures.palette import LIGHT, rgb
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.marks import Dots, Ink
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.scene import Scene
from torusgui.figures.torus.shading import Density, texture
from torusgui.ui.torus.opengl import OpenGLError, Renderer

_SIZE, _LINE = 200, 10
_TOP = np.pi / 2  # of the tube
_BARE_PHI = 0.26
_DOTS: dict[Symbol, float] = {"circle": 2.3, "diamond": 4.4}  # φ of each; different items draw them


def try_opengl() -> dict[str, str]:
    context = QOpenGLContext()
    if not context.create():
        return {"problem": "this PC offers no OpenGL"}
    if context.format().version() < (2, 1):
        return {"problem": "this PC's OpenGL is older than version 2.1"}
    scene, renderer = _test_scene(), Renderer()
    try:
        frame = renderer.draw(scene, QSize(_SIZE, _SIZE), _LINE, LIGHT).scaled(_SIZE, _SIZE)
    except OpenGLError as error:
        return {"problem": str(error)}
    # A driver can draw wrongly and report no error, so the picture is the proof.
    view = Projection(scene.pose, _SIZE, _SIZE, _LINE)
    expected = {_BARE_PHI: scene.texture[0, 0, :3]} | dict.fromkeys(_DOTS.values(), rgb(LIGHT["surface_curve"]))
    for phi, colour in expected.items():
        x, y, _ = view.of_angles(_TOP, phi)
        if np.abs(np.subtract(rgb(frame.pixelColor(int(x), int(y)).name()), colour, dtype=int)).max() > 30:
            return {"problem": "this PC's OpenGL drew a test picture wrongly"}
    return {"renderer": renderer.driver_name()}


def _test_scene() -> Scene:
    camera, density = Camera(0, 90), Density(np.ones((3, 3)))
    dots = tuple(
        Dots(Points(np.array([_TOP]), np.array([phi]), symbol=symbol), Ink("surface_curve", 40))
        for symbol, phi in _DOTS.items()
    )
    return Scene(Pose(0.45, camera), camera, Scale(2), ("", ""), density, texture(density), dots, see_through=True)


if __name__ == "__main__":
    application = QApplication([])
    print(json.dumps(try_opengl()), flush=True)

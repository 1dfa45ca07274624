"""The pyqtgraph items that make up the torus."""

from typing import Any

import numpy as np
import pyqtgraph.opengl as gl
from OpenGL import GL
from pyqtgraph.opengl.GLGraphicsItem import GLGraphicsItem, GLOptions
from pyqtgraph.opengl.shaders import FragmentShader, ShaderProgram, VertexShader

from torusgui.figures.torus.marks import Stroke
from torusgui.figures.torus.projection import Projection
from torusgui.stats.arrays import Array
from torusgui.ui.torus import vertices
from torusgui.ui.torus.vertices import Discs, Mesh

MOST_TORI = 8  # in sight at once, one for each group

# pyqtgraph's own programs colour a mesh at its vertices, which would blur a sharp density unless the mesh were too fine
# for a weak PC. Here a vertex's "colour" is its place in a texture, and the two numbers of `shading.light`.
_TEXTURED = ShaderProgram(
    "torus",
    [
        VertexShader("""#version 120
            uniform mat4 u_mvp;
            attribute vec4 a_position, a_color;
            varying vec4 passed;
            void main() { passed = a_color; gl_Position = u_mvp * a_position; }"""),
        FragmentShader("""#version 120
            uniform sampler2D colours;
            varying vec4 passed;
            void main() { gl_FragColor = vec4(texture2D(colours, passed.xy).rgb * passed.z + passed.w, 1.0); }"""),
    ],
)
_SAMPLING = {
    GL.GL_TEXTURE_MIN_FILTER: GL.GL_NEAREST,
    GL.GL_TEXTURE_MAG_FILTER: GL.GL_NEAREST,
    GL.GL_TEXTURE_WRAP_S: GL.GL_CLAMP_TO_EDGE,
    GL.GL_TEXTURE_WRAP_T: GL.GL_CLAMP_TO_EDGE,
}


def _over_surface(hidden: bool) -> dict[Any, Any]:
    """Options for what is painted only where the surface hides it, or only where it does not."""
    depth_test = GL.GL_GREATER if hidden else GL.GL_LEQUAL
    return GLOptions["translucent"] | {"glDepthMask": (False,), "glDepthFunc": (depth_test,)}


class Surface(gl.GLMeshItem):
    def __init__(self) -> None:
        options = GLOptions["opaque"] | {"glDepthFunc": (GL.GL_LESS,)}
        super().__init__(shader=_TEXTURED, computeNormals=False, glOptions=options)
        self._texture: Array = np.empty(0)
        self._uploaded: list[tuple[Array, int]] = []
        """The latest textures with their names in OpenGL, so that tori side by side need not send theirs again."""

    def show_texture(self, texture: Array, view: Projection, draft: bool) -> None:
        self._texture, mesh = texture, vertices.of_surface(view, texture.shape, draft)
        self.setMeshData(vertexes=mesh.places, faces=mesh.faces, vertexColors=mesh.colours)

    def paint(self) -> None:
        name = next((name for texture, name in self._uploaded if texture is self._texture), None)
        GL.glBindTexture(GL.GL_TEXTURE_2D, name or self._upload())
        super().paint()

    def _upload(self) -> int:
        name = self._uploaded.pop(0)[1] if len(self._uploaded) == MOST_TORI else int(GL.glGenTextures(1))
        GL.glBindTexture(GL.GL_TEXTURE_2D, name)
        for setting, value in _SAMPLING.items():
            GL.glTexParameteri(GL.GL_TEXTURE_2D, setting, value)
        rows, columns, _ = self._texture.shape
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, columns, rows, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, self._texture
        )
        self._uploaded.append((self._texture, name))
        return name


class Hairlines(gl.GLLinePlotItem):
    def __init__(self) -> None:
        super().__init__(mode="lines", glOptions=_over_surface(hidden=False))

    def show_strokes(self, strokes: list[Stroke], view: Projection, palette: dict[str, str]) -> None:
        self.setVisible(bool(strokes))
        if strokes:
            width = max(round(2 * max(map(view.radius_of, strokes))), 1)
            places, colours = vertices.of_hairlines(strokes, width, view, palette)
            self.setData(pos=places, color=colours, width=width)


class Marks(GLGraphicsItem):
    """Round dots, and over them the other shapes and the curves. Drivers limit a line's width, so those are a mesh."""

    def __init__(self, hidden: bool) -> None:
        super().__init__()
        self._discs = gl.GLScatterPlotItem(self, glOptions=_over_surface(hidden))
        self._mesh = gl.GLMeshItem(self, computeNormals=False, glOptions=_over_surface(hidden))

    def show_vertices(self, discs: Discs, mesh: Mesh) -> None:
        self._discs.setVisible(len(discs.places) > 0)
        self._discs.setData(pos=discs.places, color=discs.colours, size=discs.sizes)
        self._mesh.setVisible(len(mesh.faces) > 0)
        self._mesh.setMeshData(vertexes=mesh.places, faces=mesh.faces, vertexColors=mesh.colours)

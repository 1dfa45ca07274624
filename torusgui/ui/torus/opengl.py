"""Draws the torus with OpenGL, off the screen. Use it only once the probe has passed: a bad driver can crash.

The window shows the result as a plain image. An OpenGL widget would make Qt create the window anew, and then send all
of it through the driver for every frame.
"""

import ctypes
from dataclasses import replace

import numpy as np
from OpenGL import GL
from PySide6.QtCore import QCoreApplication, QSize, Qt
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from torusgui.figures.palette import LIGHT, rgb
from torusgui.figures.torus.marks import Dots, Stroke
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.scene import Scene
from torusgui.stats.arrays import Array
from torusgui.ui.torus import shaders, vertices
from torusgui.ui.torus.trial import trial_scene

_PULL = 0.06  # marks count as this much nearer than they are, so that the surface does not cut into them


class OpenGLError(Exception):
    """Its message completes "Drawn without OpenGL, because …"."""


class Renderer:
    """One serves every torus in the window. With no `samples` to smooth the outline, speed comes first."""

    def __init__(self, samples: int = 0) -> None:
        self.samples = samples
        self._surface = QOffscreenSurface(None, QCoreApplication.instance())
        self._context = QOpenGLContext(QCoreApplication.instance())
        self._target: QOpenGLFramebufferObject | None = None
        self._texture: Array | None = None
        self._surface.create()
        if not self._context.create():
            raise OpenGLError("this PC offers no OpenGL")
        QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontCheckOpenGLContextThreadAffinity)

    def warm_up(self) -> str:
        """Call it once, on any thread, before the first frame. Returns the driver's name."""
        self._make_current()
        try:
            if self._context.format().version() < (2, 1):
                raise OpenGLError("this PC's OpenGL is older than version 2.1")
            self._set_up()
            # A driver finishes compiling only when it first draws each kind of thing.
            self.render(replace(trial_scene(), see_through=True), QSize(64, 64), 1, LIGHT)
            return (GL.glGetString(GL.GL_RENDERER) or b"").decode(errors="replace")
        finally:
            self._target = None
            self._context.doneCurrent()

    def render(self, scene: Scene, size: QSize, line: float, palette: dict[str, str]) -> QImage:
        """As `raster.render` does."""
        self._make_current()
        target = self._bind_target(size)
        view = Projection(scene.pose, size.width(), size.height(), line)
        GL.glDepthMask(True)
        red, green, blue = _colour(palette["paper"])
        GL.glClearColor(red, green, blue, 1.0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        self._draw_surface(scene.texture, view)
        GL.glDepthMask(False)
        GL.glEnable(GL.GL_BLEND)
        for hidden, opacity, marks in scene.passes:
            GL.glDepthFunc(GL.GL_GREATER if hidden else GL.GL_LEQUAL)
            for mark in marks:
                self._draw_mark(mark, view, palette, opacity)
        return target.toImage()

    def _make_current(self) -> None:
        if not self._context.makeCurrent(self._surface):
            raise OpenGLError("the graphics driver stopped answering")

    def _set_up(self) -> None:
        self._surface_program = _program(*shaders.SURFACE)
        self._stroke_program, self._dot_program = _program(*shaders.STROKES), _program(*shaders.DOTS)
        vertex_buffer, index_buffer = GL.glGenBuffers(2)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, vertex_buffer)
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, index_buffer)
        for attribute, (first, count) in enumerate(((0, 3), (3, 4))):
            GL.glEnableVertexAttribArray(attribute)
            GL.glVertexAttribPointer(
                attribute, count, GL.GL_FLOAT, False, 4 * vertices.COLUMNS, ctypes.c_void_p(4 * first)
            )
        self._texture_name = GL.glGenTextures(1)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture_name)
        for name in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, name, GL.GL_LINEAR if self.samples else GL.GL_NEAREST)
        for name in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, name, GL.GL_CLAMP_TO_EDGE)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glEnable(GL.GL_POINT_SPRITE)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ONE, GL.GL_ONE)

    def _bind_target(self, size: QSize) -> QOpenGLFramebufferObject:
        if self._target is None or self._target.size() != size:
            layout = QOpenGLFramebufferObjectFormat()
            layout.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            layout.setSamples(self.samples)
            self._target = QOpenGLFramebufferObject(size, layout)
        if not self._target.bind():
            raise OpenGLError("the graphics driver could not hold the picture")
        GL.glViewport(0, 0, size.width(), size.height())
        return self._target

    def _draw_surface(self, texture: Array, view: Projection) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture_name)
        if texture is not self._texture:
            self._texture, (rows, columns, _) = texture, texture.shape
            GL.glTexImage2D(
                GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, columns, rows, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, texture
            )
        GL.glDisable(GL.GL_BLEND)
        GL.glDepthFunc(GL.GL_LESS)
        _use(self._surface_program, picture=(view.width, view.height), pull=(0.0,))
        _draw(GL.GL_TRIANGLES, *vertices.of_surface(view, texture, is_fine=self.samples > 0))

    def _draw_mark(self, mark: Dots | Stroke, view: Projection, palette: dict[str, str], opacity: float) -> None:
        ink, radius = mark.ink, view.radius_of(mark)
        _use(
            self._dot_program if isinstance(mark, Dots) else self._stroke_program,
            picture=(view.width, view.height),
            fill=(*_colour(palette[ink.colour]), opacity * ink.opacity),
            rim=_colour(palette[ink.rim]),
            radii=(radius * (1 - ink.rim_share), radius),
            diamond=(float(isinstance(mark, Dots) and mark.is_diamond),),
            # A wide dot reaches further into a slanting surface.
            pull=(_PULL * max(1.0, ink.size / 5),),
        )
        if isinstance(mark, Dots):
            GL.glPointSize(2 * radius + 1)
            _draw(GL.GL_POINTS, *vertices.of_dots(mark, view))
        else:
            _draw(GL.GL_TRIANGLES, *vertices.of_stroke(mark, view))


def _program(vertex: str, fragment: str) -> int:
    program = GL.glCreateProgram()
    for kind, source in ((GL.GL_VERTEX_SHADER, vertex), (GL.GL_FRAGMENT_SHADER, fragment)):
        shader = GL.glCreateShader(kind)
        GL.glShaderSource(shader, source.strip())
        GL.glCompileShader(shader)
        GL.glAttachShader(program, shader)
    for attribute, name in enumerate(("place", "values")):
        GL.glBindAttribLocation(program, attribute, name)
    GL.glLinkProgram(program)
    if not GL.glGetProgramiv(program, GL.GL_LINK_STATUS):
        raise OpenGLError("this PC's OpenGL cannot run the drawing programs")
    return program


def _use(program: int, **uniforms: tuple[float, ...]) -> None:
    GL.glUseProgram(program)
    for name, values in uniforms.items():
        setter = (GL.glUniform1f, GL.glUniform2f, GL.glUniform3f, GL.glUniform4f)[len(values) - 1]
        setter(GL.glGetUniformLocation(program, name), *values)


def _draw(kind: int, rows: Array, indices: Array) -> None:
    if len(indices):
        GL.glBufferData(GL.GL_ARRAY_BUFFER, rows.nbytes, rows, GL.GL_STREAM_DRAW)
        GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, indices.nbytes, indices, GL.GL_STREAM_DRAW)
        GL.glDrawElements(kind, len(indices), GL.GL_UNSIGNED_INT, None)


def _colour(colour: str) -> tuple[float, ...]:
    return tuple(np.divide(rgb(colour), 255).tolist())

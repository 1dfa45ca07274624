import os
import subprocess
import sys

import numpy as np
import pyqtgraph.opengl as gl
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent
from PySide6.QtWidgets import QApplication, QToolTip

from tests.support import ROOT
from torusgui.analysis.results import ALL
from torusgui.content.view import View
from torusgui.figures.palette import LIGHT, rgb
from torusgui.figures.torus import raster
from torusgui.figures.torus.scene import TorusOptions
from torusgui.project.model import Project
from torusgui.system import graphics
from torusgui.topics.torus.record import torus_figure
from torusgui.ui.results.cards import FigureCard
from torusgui.ui.torus.canvas import line_height
from torusgui.ui.torus.support import support

SMOOTH = Qt.TransformationMode.SmoothTransformation


def as_array(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def pixels(view):
    return as_array(view.grab().toImage())


def count_of(colour, picture):
    return int((np.abs(picture - rgb(LIGHT[colour])).max(axis=-1) < 12).sum())


def agreement(shown, printed):
    printed = np.asarray(printed).astype(int)
    on_torus = printed.min(axis=-1) < 250
    assert on_torus.mean() > 0.1
    return np.mean(np.abs(shown - printed).max(axis=-1)[on_torus] < 25)


def hover(view, place):
    """Sent to the widget itself. Moves of the real pointer come late, and Qt merges and drops some."""
    nothing, where = Qt.MouseButton.NoButton, QPointF(place)
    move = QMouseEvent(
        QEvent.Type.MouseMove, where, view.mapToGlobal(where), nothing, nothing, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(view, move)


def one_torus(user, analysis):
    # The finding above it takes room, and the smaller a picture is, the more of it is edges.
    user.window.resize(1366, 830)
    user.workspace.open(Project(analysis.inputs, View(group=ALL), analysis))
    return user.go_to("torus").view


@pytest.fixture(params=["OpenGLCanvas", "SoftwareCanvas"])
def view(request, user, clinic, monkeypatch):
    if request.param == "SoftwareCanvas":
        monkeypatch.setattr(support, "graphics", graphics.Graphics("of a test"))
    view = one_torus(user, clinic)
    assert type(view.canvas).__name__ == request.param, support.graphics
    assert ("without OpenGL, because of a test" in user.text()) == (request.param == "SoftwareCanvas")
    return view


def test_pyqtgraph_draws_the_same_picture_as_the_report(user, clinic):
    for options in (TorusOptions(), TorusOptions(unrolled=0.55, see_through=False), TorusOptions(unrolled=1)):
        scene = torus_figure(clinic, View(group=ALL, torus=options)).panels[0].scene
        drawn = as_array(support.renderer.draw(scene, QSize(1800, 1200), 32, LIGHT).scaled(900, 600, mode=SMOOTH))
        assert agreement(drawn, raster.render(scene, 900, 600, 16, LIGHT)) > 0.93
        assert min(count_of(colour, drawn) for colour in ("surface_curve", "group0", "group1")) > 200
    assert isinstance(support.renderer, gl.GLViewWidget)


def test_the_picture_follows_the_slider_at_once_and_exports_as_seen(user, view):
    closed = pixels(view)
    user.control("Unroll slider").setValue(60)
    if type(view.canvas).__name__ == "OpenGLCanvas":
        assert np.mean(pixels(view) != closed) > 0.1
    user.settle()
    scene = user.tab.card.figure.panels[0].scene
    assert scene.pose.unrolled == 0.6
    assert agreement(pixels(view), raster.render(scene, view.width(), view.height(), line_height(view), LIGHT)) > 0.92


def test_a_hidden_torus_gives_back_its_buffers_and_returns_the_same(user, clinic):
    view = one_torus(user, clinic)
    before = pixels(view)
    assert support.renderer.width() > 500
    user.window.go_to("data")
    user.settle()
    assert support.renderer.width() < 50
    user.window.go_to("torus")
    user.settle()
    assert agreement(pixels(view), before) > 0.95


def test_each_control_changes_the_picture(user, clinic):
    view = one_torus(user, clinic)
    user.click("More")
    for name, value in [
        ("See-through surface", None),
        ("Axis marks", None),
        ("r/R", 0.3),
        ("A curve for each group", None),
        ("Model", "Möbius"),
        ("Band", "50% of eyes"),
        ("Band", "None"),
        ("Density as colour", None),
        ("Eyes", None),
        ("Predicted eye", None),
        ("Regression curve", None),
    ]:
        before, scene = pixels(view), view.panel.scene
        user.click(name) if value is None else user.set(name, value)
        after = pixels(view)
        assert view.panel.scene is not scene, name
        assert before.shape != after.shape or (before != after).any(axis=-1).sum() > 100, name
    assert count_of("group0", after) == count_of("group1", after) == 0


def test_turning_zooming_and_resetting(user, view, qtbot):
    first, home = pixels(view), view.camera
    qtbot.mousePress(view, Qt.MouseButton.LeftButton, pos=QPoint(100, 300))
    qtbot.mouseMove(view, QPoint(200, 330))
    qtbot.mouseRelease(view, Qt.MouseButton.LeftButton, pos=QPoint(200, 330))
    qtbot.keyClick(view, Qt.Key.Key_Plus)
    user.click("Eyes")
    user.click("Eyes")
    assert user.workspace.view.torus.camera == view.camera == home.moved(-40, 12, 1.15)
    assert np.mean(first != pixels(view)) > 0.1
    user.set("Unroll", 0.7)
    user.click("Reset view")
    assert user.workspace.view.torus.camera is None and np.array_equal(first, pixels(view))
    qtbot.keyClick(view, Qt.Key.Key_Left)
    assert view.camera != home
    qtbot.keyClick(view, Qt.Key.Key_Home)
    assert user.workspace.view.torus.camera is None and view.camera == home


def test_pointing_names_and_selects_an_eye_at_every_stage(user, clinic, qtbot):
    view = one_torus(user, clinic)
    for unrolled in (0, 0.5, 1):
        user.set("Unroll", unrolled)
        places, eyes = view.eyes_in_sight()
        assert len(eyes) == len(clinic.cohort)
        loner = np.argmax(np.sort(np.linalg.norm(places[:, None] - places, axis=-1))[:, 1])
        where = QPoint(*places[loner, :2].round().astype(int).tolist())
        hover(view, where)
        assert clinic.cohort.eyes.label(eyes[loner]) in QToolTip.text()
        user.workspace.select(None)
        qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=where)
        around = pixels(view)[where.y() - 13 : where.y() + 13, where.x() - 13 : where.x() + 13]
        assert user.workspace.selected == eyes[loner] and count_of("surface_truth", around) > 20
    user.set("Unroll", 0)
    user.click("More")
    user.click("See-through surface")
    assert 0 < len(view.eyes_in_sight()[1]) < len(clinic.cohort)


def fail(*_):
    raise RuntimeError("the driver went away")


@pytest.mark.parametrize(
    "items, paint, reason",
    [
        ([gl.GLScatterPlotItem], fail, "failed while it drew"),
        ([gl.GLScatterPlotItem, gl.GLMeshItem, gl.GLLinePlotItem], lambda _: None, "drew a blank picture"),
    ],
)
def test_opening_the_tab_keeps_the_window_and_a_lost_driver_costs_only_speed(
    user, clinic, monkeypatch, items, paint, reason
):
    """pyqtgraph swallows what an item's paint raises, and a driver may also draw nothing and say nothing."""
    native = user.window.windowHandle().surfaceType()
    view = one_torus(user, clinic)
    assert user.window.windowHandle().surfaceType() == native
    monkeypatch.setattr(support, "graphics", support.graphics)
    for item in items:
        monkeypatch.setattr(item, "paint", paint)
    view.look(view.camera.moved(around=10))
    view.repaint()
    user.settle()
    assert f"because the graphics driver {reason}" in user.text() and count_of("group0", pixels(view)) > 300


def test_two_tori_have_their_own_colours_and_turn_and_unroll_together(user, clinic, qtbot):
    first, second = user.resume(clinic, "torus").views
    assert "In both groups, the dots keep to one track" in user.text()
    for view, own, other in ((first, "group0", "group1"), (second, "group1", "group0")):
        assert count_of(own, pixels(view)) > 200 and count_of(other, pixels(view)) == 0
    home = first.camera
    qtbot.keyClick(second, Qt.Key.Key_Left)
    user.set("Unroll", 0.3)
    assert first.panel.scene.pose == second.panel.scene.pose and first.camera != home
    assert first.panel.scene.pose.unrolled == 0.3
    user.set("Groups", "Only SICS")
    assert len(user.tab.views) == 1 and "In the SICS group" in user.text()
    assert user.go_to("fit") and user.control("Groups").currentText() == "Only SICS"


@pytest.mark.parametrize("tab, action", [("torus", "Show its row"), ("fit", "Exclude this eye")])
def test_a_right_click_on_an_eye_offers_to_exclude_it_or_show_its_row(user, clinic, tab, action):
    user.resume(clinic, "data").pane.views.setCurrentIndex(3)
    plot, cohort = user.go_to(tab).findChild(FigureCard).panels[0], clinic.cohort
    if tab == "torus":
        target, (places, eyes) = plot, plot.eyes_in_sight()
    else:
        target, own = plot.viewport(), cohort.group == 0
        angles = np.column_stack([cohort.theta, cohort.phi])[own]
        places, eyes = plot.pixels_of(cohort.scale.degrees(angles)), cohort.used[own]
    loner = np.argmax(np.sort(np.linalg.norm(places[:, None, :2] - places[:, :2], axis=-1))[:, 1])
    for where in (QPoint(1, 1), QPoint(*places[loner, :2].round().astype(int).tolist())):
        assert QApplication.activePopupWidget() is None
        QApplication.sendEvent(target, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, where, where))
    menu = QApplication.activePopupWidget()
    next(each for each in menu.actions() if each.text() == action).trigger()
    menu.close()
    if tab == "fit":
        assert user.workspace.inputs.settings.rules.excluded == (cohort.eyes.key[eyes[loner]],)
    else:
        user.settle()
        grid = user.tab.pane.editor.grid
        assert grid.isVisible() and grid.currentIndex().row() + 1 == cohort.eyes.row[eyes[loner]]


@pytest.mark.skipif(sys.platform != "linux", reason="OpenGL is taken away through Qt's X11 plug-in")
def test_the_window_works_when_opengl_is_really_gone():
    script = """
from tools.benchmarks.window import new_window, settle
from torusgui.ui.torus.view import TorusView
application, window = new_window()
window.go_to("simulate")
settle(window)
view = window.findChild(TorusView)
frame = view.screen().grabWindow(window.winId()).toImage()
print(type(view.canvas).__name__, frame.pixelColor(5, frame.height() - 5).lightness() > 100)
window.close_now()
"""
    environment = os.environ | {"QT_XCB_GL_INTEGRATION": "none"}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.split() == ["SoftwareCanvas", "True"], done.stderr


@pytest.mark.parametrize(
    "child, words", [("import os; os._exit(139)", "failed"), ("import time; time.sleep(60)", "in time")]
)
def test_a_driver_that_crashes_or_hangs_costs_only_the_probe(monkeypatch, child, words):
    monkeypatch.setattr(graphics, "_PROBE", [sys.executable, "-c", child])
    monkeypatch.setattr(graphics, "_TIME_LIMIT", 5.0 if "exit" in child else 0.3)
    assert words in graphics.probe().problem

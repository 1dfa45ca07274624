import re

import numpy as np
import pypdf
from PIL import Image
from pyqtgraph import AxisItem
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QToolTip

from tests.support import CLEAN, HEADER, analysed
from torusgui.analysis.results import ALL
from torusgui.report import pictures
from torusgui.system.locations import resource
from torusgui.ui.controls.theme import theme
from torusgui.ui.plots.flat import PlotPanel
from torusgui.ui.results.cards import FigureCard, TableCard
from torusgui.ui.results.figure_export import FigureDialog
from torusgui.ui.shell.help import PAGES
from torusgui.ui.shell.workbench import TABS


def test_from_the_example_to_a_pdf(user, tmp_path):
    user.click("Trial of 40 eyes (simulated)", wait=False)
    user.wait_until(user.workspace.can_report)
    assert user.workspace.analysis.running and user.control("Use the published protocol").isChecked()
    user.file = tmp_path / "trial.pdf"
    user.click("Export PDF…")
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(user.file).pages)
    assert "1,000 bootstrap" in text and "Nelder-Mead" in text and "working" not in text
    user.go_to("simulate")
    assert user.control("Preset").currentText() == "The fit to the open data" and "30|120° means" in user.text()
    assert "at multiplier 4" in user.text() and not user.workspace.unsaved
    user.set("κ", 0.5)
    assert not user.workspace.view.simulates_study


def test_fit_options(user):
    user.resume(analysed([HEADER, *CLEAN]), "fit")
    user.click("Advanced")
    seen = [user.page()]
    for name, value in [
        ("Resamples", 30),
        ("Seed", 7),
        ("Largest |λ|", 2),
        ("Optimizer", "Nelder-Mead"),
        ("Starts", 5),
    ]:
        user.set(name, value)
        assert user.page() not in seen, name
        seen.append(user.page())


def test_regression_options(user, clinic):
    user.resume(clinic, "regression")
    seen = [user.page()]
    for name, value in [
        ("Steep axis", 20),
        ("Groups", "Only Phaco"),
        ("Groups", "All eyes together"),
        ("Model", "Möbius"),
        ("Use the best model", None),
        ("Cylinder", 3),
        ("Group", "SICS"),
        ("80% band", None),
        ("Reverse regression", None),
    ]:
        user.click(name) if value is None else user.set(name, value)
        assert user.page() not in seen, name
        seen.append(user.page())
    assert "3.00 D @ 20° and the group is SICS, vector regression" in user.text() and "In reverse" in user.text()
    for name, typed in (("Cylinder", "-2.5"), ("Steep axis", "200")):
        user.set(name, typed)
        assert (
            "3.00 D @ 20°" in user.text()
            and ("minus cylinder turns" if name == "Cylinder" else "from 0 to 180") in user.text()
        )
    user.set("Steep axis", "-2,5 x 30")
    assert "2.50 D @ 120°" in user.text()
    user.go_to("results")
    user.workspace.undo()
    user.settle()
    assert "3.00 D @ 20°" in user.text() and user.workspace.analysis.results == clinic.results
    user.click("Swap predictor and response")
    assert "Where the reading at 3 months is" in user.text()


def test_one_selection_is_shared_and_hovering_names_the_eye(user, clinic, qtbot):
    user.resume(clinic)
    user.workspace.change_view(group=ALL)
    plot = user.go_to("fit").findChild(FigureCard).panels[0]
    cohort = clinic.cohort
    places = cohort.scale.degrees(np.column_stack([cohort.theta, cohort.phi]))
    loner = np.argmax(np.sort(np.linalg.norm(places[:, None] - places, axis=-1))[:, 1])
    where = QPoint(*plot.pixels_of(places[loner]).round().astype(int).tolist())
    before = plot.grab().toImage()
    assert before.pixelColor(where).saturation() > 100
    qtbot.mouseMove(plot.viewport(), QPoint(3, 3))
    qtbot.mouseMove(plot.viewport(), where)
    user.wait_until(lambda: cohort.eyes.label(cohort.used[loner]) in QToolTip.text())
    qtbot.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert user.workspace.selected == cohort.used[loner] and plot.grab().toImage() != before
    assert user.go_to("data").pane.editor.grid.currentIndex().row() + 1 == cohort.eyes.row[cohort.used[loner]]


def test_copying_and_saving(user, clinic, tmp_path):
    tab = user.resume(clinic, "results")
    user.workspace.change_view(section="vectors")
    user.settle()
    user.click("Copy", tab.findChild(TableCard))
    copied = QGuiApplication.clipboard().mimeData()
    assert "<table" in copied.html() and copied.text().startswith("Vector\tEyes")
    user.click("Copy", tab.findChild(FigureCard))
    assert QGuiApplication.clipboard().image().width() > 2000
    user.click("Save…", tab.findChild(FigureCard))
    dialog, user.file = user.window.findChild(FigureDialog), tmp_path / "figure.tiff"
    user.set("Width", "Single column (85 mm)", dialog)
    user.set("Resolution", "300 dpi", dialog)
    next(button for button in dialog.findChildren(QAbstractButton) if "Save" in button.text()).click()
    user.settle()
    assert abs(Image.open(user.file).width - 1004) <= 1
    QGuiApplication.clipboard().clear()


def test_simulation(user, tmp_path):
    user.click("Plan a study")
    user.go_to("data")
    assert "Open a file" in user.text() and not user.tab.pane.views.isVisible()
    user.go_to("simulate")
    seen = [user.page()]
    for name, value in [
        ("Difference", 0.25),
        ("Total SD", 0.5),
        ("Both eyes of each patient", None),
        ("Outcome", "Cylinder left"),
        ("SD", 0.6),
        ("Show non-inferiority", None),
        ("Margin", 0.4),
    ]:
        user.click(name) if value is None else user.set(name, value)
        assert user.page() not in seen and "in each group" in user.text(), name
        seen.append(user.page())
    user.workspace.change_view(topic="planner")
    user.settle()
    assert "Run the study" in user.text()
    user.set("Studies", 20)
    user.click("Run the study")
    assert "80% chance" in user.text()
    user.set("κ", 0.5)
    assert "80% chance" not in user.text()
    user.set("Topic", "What the parameters mean")
    seen = [user.page()]
    for name, value in [
        *((symbol, 0.3) for symbol in ("ν", "κ", "λ", "μ₁", "μ₂")),
        ("Eyes", 50),
        ("Preset", "Extended: typical operated eyes"),
        *((symbol, 0.9) for symbol in ("ν₂", "ν", "sx", "w", "b₀")),
        ("Preset", "The paper's simulation 2"),
    ]:
        user.set(name, value)
        assert user.page() not in seen, name
        seen.append(user.page())
    user.file = tmp_path / "sample.csv"
    user.click("Save the sample…")
    assert len(user.file.read_text().splitlines()) == 101
    user.click("Analyse the sample")
    assert "True curve" in [key.label for key in user.figures()["regression"].legend]
    user.go_to("simulate")
    user.set("Topic", "Sampling on a torus")
    assert set(user.figures()) == {"uniform-points", "quadrants", "acceptance"}


def test_the_report_preview_follows_its_options(user, trial):
    tab = user.resume(trial, "report")
    first = tab.sheets.pages
    user.set("Title", "My title", wait=False)
    user.click("Sections")
    user.click("Comparison of models")
    second = tab.sheets.pages
    assert 4 < len(second) < len(first) and second[0] != first[0]
    user.set("Length", "Short")
    assert len(tab.sheets.pages) < len(second)


def test_the_preview_starts_with_its_first_page_and_a_new_title_draws_no_figure(user, trial, monkeypatch):
    drawn, real = [], pictures.render
    monkeypatch.setattr(pictures, "render", lambda figure, *rest: drawn.append(figure) or real(figure, *rest))
    user.resume(trial)
    user.window.go_to("report")
    user.wait_until(lambda: user.tab.sheets.pages)
    (first,), drawn_for_it = user.tab.sheets.pages, len(drawn)
    user.settle()
    assert user.tab.sheets.pages[0] == first and drawn_for_it < len(drawn)
    drawn.clear()
    user.set("Title", "My title")
    assert user.tab.sheets.pages[0] != first and not drawn


def test_every_tab_fits_has_tooltips_and_help_in_both_themes(user, clinic):
    user.resume(clinic)
    for choice, key in zip(("Light", "Dark") * 5, TABS, strict=False):
        theme.apply(choice)
        tab = user.go_to(key)
        assert user.window.minimumSizeHint().width() <= 1366 and user.window.minimumSizeHint().height() <= 700
        assert tab.form.minimumSizeHint().width() <= tab.form.width()
        assert (user.window.grab().toImage().pixelColor(1340, 45).lightness() < 100) == (choice == "Dark")
        controls = [c for kind in (QAbstractButton, QComboBox, QAbstractSpinBox) for c in tab.findChildren(kind)]
        assert all(
            control.toolTip() for control in controls if control.isVisible() and type(control) is not QAbstractButton
        )
        user.window.show_help()
        assert user.window.help.browser.toPlainText().startswith(TABS[key])
        assert "When not to trust it" in user.window.help.browser.toPlainText()
    theme.apply("Light")


def test_the_guides_links_and_pictures_exist():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)]+)\)", resource("help", f"{page}.md").read_text("utf-8")):
            assert resource("help", target).is_file(), target


def test_axis_titles_are_centred_and_whole(user, clinic):
    user.resume(clinic, "regression")
    panels = user.window.tabs["regression"].findChildren(PlotPanel)
    titled = [
        (panel, item)
        for panel in panels
        for item in panel.scene().items()
        if isinstance(item, AxisItem) and item.isVisible()
    ]
    assert len(titled) >= 8
    for panel, axis in titled:
        title, middle = axis.label.sceneBoundingRect(), axis.geometry().center()
        offset = title.center() - middle
        assert abs(offset.x() if axis.orientation == "bottom" else offset.y()) < 2, axis.labelText
        assert title.top() >= 0 and title.right() <= panel.width(), axis.labelText

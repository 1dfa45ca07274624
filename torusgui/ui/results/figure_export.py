"""Copy a figure, or save it at the size and resolution that a journal asks for."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from torusgui.figures.spec import Figure
from torusgui.progress import Progress
from torusgui.report.sizes import COLUMN_WIDTHS_MM, FIGURE_KINDS
from torusgui.system.saving import write_whole
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import column
from torusgui.work.binding import Binding
from torusgui.work.workspace import Workspace

_SINGLE, _DOUBLE = COLUMN_WIDTHS_MM.values()


def copy_figure(workspace: Workspace, figure: Figure) -> None:
    def work(progress: Progress) -> tuple[QImage, str | None]:
        picture, warning = _render(figure, "png", _DOUBLE if figure.is_wide else _SINGLE, 300, progress)
        return QImage.fromData(picture), warning

    def arrived(drawn: tuple[QImage, str | None]) -> None:
        image, warning = drawn
        QGuiApplication.clipboard().setImage(image)
        workspace.notified.emit(f"Copied the figure “{figure.title}”. {warning or ''}".strip(), bool(warning))

    workspace.tasks.run("copy", work, arrived)


def save_figure(workspace: Workspace, figure: Figure, path: Path, width: float, dpi: int) -> None:
    def work(progress: Progress) -> str | None:
        picture, warning = _render(figure, path.suffix[1:].lower(), width, dpi, progress)
        write_whole(path, picture)
        write_whole(path.with_name(f"{path.stem} legend.txt"), figure.legend_text.encode())
        return warning

    workspace.write(path, work)


class FigureDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, figure: Figure) -> None:
        super().__init__(parent)
        self._workspace, self._figure = workspace, figure
        self._kind, self._width, self._dpi = "tiff", _DOUBLE if figure.is_wide else _SINGLE, 600
        self.setWindowTitle("Save figure")
        self.setMinimumWidth(400)
        self._form = form = Form()
        form.heading(figure.title)
        kinds = [(kind.upper(), kind) for kind in FIGURE_KINDS]
        form.choice(
            "Format", "PNG and TIFF are pixels. SVG and PDF stay sharp at any size.", kinds, *self._own("_kind")
        )
        widths = [(f"{name} ({mm:g} mm)", mm) for name, mm in COLUMN_WIDTHS_MM.items()]
        form.choice("Width", "The width in print.", widths, *self._own("_width"))
        resolutions, tip = [(f"{n} dpi", n) for n in (300, 600, 900, 1200)], "Most journals ask for 600 dpi for plots."
        form.part(self._has_pixels).choice("Resolution", tip, resolutions, *self._own("_dpi"))
        form.part(lambda: self._width == _SINGLE and len(figure.panels) > 2).note(
            "At this width the panels are stacked, and the figure is taller than a journal's page. Choose double "
            "column."
        )
        form.note(
            "The type is 7.5 pt at either width, and the background is white. The legend is saved beside it, as text."
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.setLayout(column(form, None, buttons, spacing=12, margin=14))
        form.refresh()

    def _has_pixels(self) -> bool:
        return self._kind in ("png", "tiff") or any(panel.scene for panel in self._figure.panels)

    def _own(self, name: str) -> Binding:
        return Binding(partial(getattr, self, name), partial(self._set, name))

    def _set(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self._form.refresh()

    def _save(self) -> None:
        if path := dialogs.file_to_save(self, "Save figure", f"{self._figure.name}.{self._kind}", self._kind.upper()):
            save_figure(self._workspace, self._figure, path, self._width, self._dpi)
            self.accept()


def _render(figure: Figure, kind: str, width: float, dpi: int, progress: Progress) -> tuple[bytes, str | None]:
    """The picture, and a warning if it has letters that no font can print."""
    progress = progress.part(0, 1, "Drawing the figure")
    from torusgui.report import fonts, pictures

    return pictures.render(figure, kind, width, dpi, progress), fonts.warning(figure.panels)

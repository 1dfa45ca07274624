"""The menu that saves a blank workbook."""

from functools import partial

from PySide6.QtWidgets import QMenu

from torusgui.clinic.aims import QUESTIONS, Aim
from torusgui.progress import Progress
from torusgui.report.blank_workbooks import blank_workbook
from torusgui.system.saving import write_whole
from torusgui.ui.controls import dialogs
from torusgui.work.workspace import Workspace


def offer_blank_workbooks(workspace: Workspace, menu: QMenu) -> None:
    def save(aim: Aim) -> None:
        def work(_: Progress) -> None:
            assert path is not None
            write_whole(path, blank_workbook(aim))

        window = menu.parentWidget() or menu
        if path := dialogs.file_to_save(window, "Save a blank workbook", f"{aim.title()} study.xlsx", "Excel workbook"):
            workspace.write(path, work)

    for aim, question in QUESTIONS.items():
        menu.addAction(question, partial(save, aim))

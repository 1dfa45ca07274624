"""The user's guide, shown offline from the same pages that the repository holds."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from torusgui.system.locations import resource
from torusgui.ui.controls.widgets import row

PAGES = ("start", "data", "results", "fit", "regression", "torus", "simulate", "report")
_PICTURE_WIDTH = 680


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Pictures come from the guide's folder alone, and are scaled to the page."""
        picture = QImage(str(resource("help", "pictures", QUrl(name).fileName())))
        ratio = self.devicePixelRatioF()
        picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("torusgui help")
        self.resize(940, 660)
        self._texts = [resource("help", f"{page}.md").read_text("utf-8") for page in PAGES]
        self._contents, self.browser = QListWidget(), _Browser()
        self._contents.addItems([text.partition("\n")[0].removeprefix("# ") for text in self._texts])
        self._contents.setFixedWidth(170)
        self._contents.setSpacing(3)
        self._contents.currentRowChanged.connect(self._display)
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(lambda link: self.open_page(link.fileName().removesuffix(".md")))
        self.setLayout(row(self._contents, self.browser, margin=8))

    def open_page(self, page: str) -> None:
        if page in PAGES:
            self._contents.setCurrentRow(PAGES.index(page))
            self.show()
            self.raise_()

    def _display(self, index: int) -> None:
        self.browser.setMarkdown(self._texts[index])
        document = self.browser.document()
        document.setDocumentMargin(18)
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel() > 1:
                spacing = QTextBlockFormat()
                spacing.setTopMargin(18)
                spacing.setBottomMargin(6)
                QTextCursor(block).mergeBlockFormat(spacing)
            block = block.next()

"""Pages onto a printer, into a PDF or into a picture."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QSizeF, Qt
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtWidgets import QToolBar, QWidget

from core.files.saving import SaveError, write_atomically
from desktop.window import prompts
from desktop.window.board.page import BoardPage
from desktop.window.document import Document
from desktop.window.files.handout_pages import handout_pages
from desktop.window.files.pages import Page, bed_pages, board_pages, subtitle, whole_board

PAPERS = {"A4": QPageSize.PageSizeId.A4, "A3": QPageSize.PageSizeId.A3}
_LONG_SIDE = 1030  # of the printable part of A4, in 96ths of an inch
_MARGINS = QMarginsF(12, 12, 12, 12)
_LARGEST_PICTURE = 12_000


class Printing:
    def __init__(self, window: QWidget, document: Document, page: Callable[[], BoardPage]) -> None:
        self._window, self._document, self._page = window, document, page

    def print(self, only_sheets: bool = False) -> None:
        from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog

        printer = QPrinter()
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        preview = QPrintPreviewDialog(printer, self._window)
        preview.paintRequested.connect(lambda device: self.paint(device, only_sheets))
        # Qt's toolbar cannot be reached by keyboard. Print is its last button.
        for toolbar in preview.findChildren(QToolBar):
            toolbar.actions()[-1].setShortcut(keys := QKeySequence(QKeySequence.StandardKey.Print))
            preview.setWindowTitle(f"Preview: {keys.toString(keys.SequenceFormat.NativeText)} prints")
        preview.resize(self._window.size() * 0.85)
        preview.exec()
        preview.deleteLater()

    def export_pdf(self, paper: str) -> None:
        self._export("PDF", ".pdf", self._document.plan.name, partial(self.pdf, paper))

    def export_board(self) -> None:
        self._export(
            "Picture",
            ".png",
            self._document.plan.name,
            lambda: _png(*whole_board(self._document, self._page().printed(), self._page().keys())),
        )

    def export_beds(self) -> None:
        plots = len(self._document.hospital.wards) + 1
        for page in bed_pages(self._document, plots):
            self._export(
                "Picture",
                ".png",
                f"{self._document.plan.name} beds",
                partial(_png, page, QSizeF(1030, 60 + 220 * plots)),
            )

    def pdf(self, paper: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageLayout(
            QPageLayout(
                QPageSize(PAPERS[paper]),
                QPageLayout.Orientation.Landscape,
                _MARGINS,
                QPageLayout.Unit.Millimeter,
            )
        )
        writer.setResolution(96)  # The plots' line widths are in the device's own dots.
        writer.setTitle(self._document.plan.name)
        self.paint(writer)
        return bytes(buffer.data().data())

    def paint(self, device: QPagedPaintDevice, only_sheets: bool = False) -> None:
        scale = max(device.width(), device.height()) / _LONG_SIDE
        size = QSizeF(device.width(), device.height()) / scale
        document, shown = self._document, self._page()
        pages = list(handout_pages(shown.handouts(), subtitle(document), size))
        if not only_sheets:
            pages = [
                *board_pages(document, shown.printed(), shown.keys(), size),
                *pages,
                *bed_pages(document),
            ]
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            for number, page in enumerate(pages, 1):
                if number > 1:
                    device.newPage()
                page.paint(painter, size, f"page {number} of {len(pages)}")

    def _export(self, kind: str, suffix: str, stem: str, make: Callable[[], bytes]) -> None:
        while path := prompts.file_to_save(self._window, f"Export as {kind}", stem, suffix, kind):
            try:
                write_atomically(path, make())
            except SaveError as error:
                prompts.warn(self._window, str(error))
            else:
                self._document.tell(f"Exported to {path}.", "done")
                return


def _png(page: Page, size: QSizeF) -> bytes:
    margin, scale = 20, min(2, _LARGEST_PICTURE / max(size.width(), size.height()))
    picture = QImage(((size + QSizeF(2 * margin, 2 * margin)) * scale).toSize(), QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        painter.translate(margin, margin)
        page.paint(painter, size)
    buffer = QBuffer()
    picture.save(buffer, "PNG")  # type: ignore[call-overload]  # The stub wants bytes, which fail.
    return bytes(buffer.data().data())

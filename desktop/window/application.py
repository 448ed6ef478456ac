"""Starting the window."""

import signal
import sys
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from desktop import error_log
from desktop.window.files.filing import recent_files
from desktop.window.main_window import MainWindow
from solvers.timetable.planner import get_ready


def run(path: Path | None) -> int:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    application.setApplicationName("Theatreboard")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = start(path)
    sys.excepthook = partial(_report, window)
    return application.exec()


def start(path: Path | None) -> MainWindow:
    sys.setswitchinterval(0.001)  # so that a job's thread never keeps the window waiting long
    window = MainWindow()
    window.docks.recall()
    if path:
        window.filing.new()
    else:
        window.filing.open_example()
    window.show()
    QTimer.singleShot(0, window, partial(_greet, window, path))
    QTimer.singleShot(300, window, get_ready)
    return window


def _greet(window: MainWindow, path: Path | None) -> None:
    if window.filing.offer_recovery():
        return
    if path:
        window.filing.open(path)
        return
    latest = {f"Reopen {each.name}": partial(window.filing.open, each) for each in recent_files()[:1]}
    offers = {**latest, "Open…": window.filing.open, "New": window.filing.new, "Import…": window.start_import}
    window.document.tell(
        "This hospital is a synthetic example. Press Solve to improve its timetable.", "info", offers
    )


def _report(
    window: MainWindow, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    where = error_log.record(error)
    text = (
        "Something went wrong inside Theatreboard, and the last step may not have been made. Your work is "
        f"still here. {where}"
    )
    window.document.tell(text, "error", {"Save": window.filing.save}, lasting=True)

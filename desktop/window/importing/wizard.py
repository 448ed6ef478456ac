"""The dialog that leads through an import. Nothing changes until its last button is pressed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QStackedWidget, QWidget

from core import InputError
from core.files.storage import is_project
from core.importing.choices import MODES, Choices, Imported
from core.importing.importer import likeliest_kind, run_import
from core.importing.source import Source, open_source
from core.words import count, fold
from desktop.remembered_imports import recall, remember
from desktop.window import prompts
from desktop.window.document import Document
from desktop.window.files.filing import Filing
from desktop.window.importing.columns_step import ColumnsStep
from desktop.window.importing.names_step import NamesStep
from desktop.window.jobs import Job, Jobs, watching
from desktop.window.panels.job_list import JobStatus
from desktop.window.widgets import STRETCH, button, choice, column, holding, label, row
from solvers import Progress

_TABLE_FILES = "Tables (*.xlsx *.xlsm *.csv *.tsv *.txt *.theatreboard);;All files (*)"
_TITLES = ("1 of 3: What is in the file", "2 of 3: New names", "3 of 3: What the import will do")
_COLUMNS, _NAMES, _RESULT = range(3)
_MOST_LISTED = 5000


def start_import(window: QWidget, document: Document, jobs: Jobs, filing: Filing) -> None:
    path = prompts.file_to_open(window, "Import", _TABLE_FILES)
    if path and is_project(path):
        filing.import_workbook(path)
    elif path:
        _read(window, document, jobs, filing, path)


def _read(
    window: QWidget, document: Document, jobs: Jobs, filing: Filing, path: Path, encoding: str = ""
) -> None:
    def read(progress: Progress) -> tuple[Source, Choices]:
        source = open_source(path, encoding, watching(progress))
        return source, recall(source) or Choices(likeliest_kind(source))

    def begin(opened: tuple[Source, Choices]) -> None:
        answer = "One table"
        if {"settings", "theatres", "surgeons"} <= {fold(sheet.name) for sheet in opened[0].sheets}:
            text = f"{path.name} is a Theatreboard workbook. Take all of its data in place of the hospital’s?"
            answer = prompts.ask(window, text, ["All of it", "One table", prompts.CANCEL])
        if answer == "All of it":
            filing.import_workbook(path)
        elif answer == "One table":
            wizard = ImportWizard(window, document, jobs, *opened)
            wizard.columns.encoding.textActivated.connect(
                partial(_read, window, document, jobs, filing, path)
            )
            wizard.columns.encoding.textActivated.connect(wizard.reject)
            wizard.open()

    jobs.start(Job(f"Read {path.name}", read, begin, on_error=filing.refuse))


class ImportWizard(QDialog):
    def __init__(
        self, window: QWidget, document: Document, jobs: Jobs, source: Source, first: Choices
    ) -> None:
        super().__init__(window)
        self._document, self._jobs, self._source = document, jobs, source
        self._job: Job | None = None
        self._result: Imported | None = None
        self._basis = document.project
        self.setWindowTitle(f"Import {source.path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(1150, window.width() - 60), min(680, window.height() - 50))
        self.columns, self.names = ColumnsStep(source, first), NamesStep()
        self.mode = choice(
            "What to do with rows that are already there",
            MODES.values(),
            partial(self._work, self._show_result),
        )
        self.mode.setMaximumWidth(420)
        self.summary, self.details = label(role="heading", wrap=True), QPlainTextEdit(readOnly=True)
        self.details.setAccessibleName("Notes, and what was set aside")
        self._steps, self._title, self.question = (
            QStackedWidget(),
            label(role="title"),
            label(role="bad", wrap=True),
        )
        for step in (
            self.columns,
            self.names,
            holding(column(row(self.mode, STRETCH), self.summary, self.details, spacing=10)),
        ):
            self._steps.addWidget(step)
        self._back, self._next = button("Back", partial(self._go_to, _COLUMNS)), button("Next", self._go_on)
        self._next.setDefault(True)
        buttons = row(JobStatus(jobs), STRETCH, self._back, self._next, button("Cancel", self.reject))
        self.setLayout(
            column(self._title, self._steps, self.question, buttons, margins=(16, 12, 16, 12), spacing=10)
        )
        self.names.changed.connect(self._enable)
        self.columns.changed.connect(self.question.clear)
        self._go_to(_COLUMNS)

    def done(self, result: int) -> None:
        if self._job:
            self._job.abandon()
        super().done(result)

    @property
    def _choices(self) -> Choices:
        matches = self.names.matches if self._steps.currentIndex() != _COLUMNS else {}
        return replace(self.columns.choices, mode=list(MODES)[self.mode.currentIndex()], matches=matches)

    def _go_to(self, step: int) -> None:
        self._steps.setCurrentIndex(step)
        self._title.setText(_TITLES[step])
        self._next.setText("Import" if step == _RESULT else "Next")
        self.question.clear()
        self._enable()

    def _enable(self) -> None:
        step, is_idle = self._steps.currentIndex(), self._job is None
        is_ready = {_NAMES: self.names.is_answered, _RESULT: bool(self._result and self._result.rows)}.get(
            step, True
        )
        self._steps.setEnabled(is_idle)
        self._back.setEnabled(is_idle and step != _COLUMNS)
        self._next.setEnabled(is_idle and is_ready)

    def _go_on(self) -> None:
        step = self._steps.currentIndex()
        if step == _COLUMNS:
            self._work(self._show_names)
        elif step == _NAMES and self._result and not self.names.matches:
            self._show_result(self._result)
        elif step == _NAMES or self._basis is not self._document.project:  # A solve may have ended meanwhile.
            self._work(self._show_result)
        elif self._result:
            self._document.commit(f"Import {self._source.path.name}", self._result.project)
            self._document.tell(self._result.summary, "done", {"Undo": self._document.history.undo})
            remember(self._source, self._choices)
            self.accept()

    def _work(self, then: Callable[[Imported], None]) -> None:
        source, choices, project = self._source, self._choices, self._document.project

        def finish(result: Imported) -> None:
            self._job, self._result, self._basis = None, result, project
            self._enable()
            then(result)

        def fail(error: Exception) -> None:
            self._job = None
            self._go_to(_COLUMNS)
            if not isinstance(error, InputError):
                raise error
            self.question.setText(" ".join(str(fault) for fault in error.faults))

        job = Job(
            f"Import {source.path.name}",
            lambda p: run_import(source, choices, project, watching(p)),
            finish,
            on_error=fail,
        )
        self._job = self._jobs.start(job)
        self._enable()

    def _show_names(self, result: Imported) -> None:
        if result.questions:
            self.question.setText(
                "\n".join(dict.fromkeys(str(question.fault) for question in result.questions))
            )
            self.columns.point_at(result.questions[0].about)
            return
        self.names.ask_about(result.new_names, self._document.hospital)
        if result.new_names:
            self._go_to(_NAMES)
        else:
            self._show_result(result)

    def _show_result(self, result: Imported) -> None:
        self._go_to(_RESULT)
        lines = list(result.notes)
        if result.rejected:
            lines += ["", f"Set aside: {count(len(result.rejected), 'value or row', 'values or rows')}"]
            lines += map(str, result.rejected[:_MOST_LISTED])
            lines += [f"Only the first {_MOST_LISTED:,} are listed."] * (len(result.rejected) > _MOST_LISTED)
        self.summary.setText(result.summary if result.rows else "No row can be imported.")
        self.details.setPlainText(
            "\n".join(lines).strip() or "Nothing was assumed, and nothing is set aside."
        )

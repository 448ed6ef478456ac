"""The wizard's second step: names that the hospital does not have yet."""

from collections.abc import Sequence

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QSizePolicy, QTableWidget, QTableWidgetItem, QWidget

from core.hospital import Hospital
from core.importing.choices import NewName
from core.tables.names import names_in
from core.words import count
from desktop.window.widgets import button, column, label, row

ADD = "Add it as a new name"
_MOST_LISTED = 300


class NamesStep(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pickers: dict[str, QComboBox] = {}
        self._note, self._table = label(wrap=True), QTableWidget(0, 4)
        self._table.setAccessibleName("New names")
        self._table.setHorizontalHeaderLabels(["In the file", "Kind", "Looks like", "What it is"])
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._table.verticalHeader().hide()
        self._table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self._note.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._alike: dict[str, str] = {}
        self._agree = button("Each is the one it looks like", self._accept_likenesses)
        self.setLayout(column(row(self._note, self._agree), self._table, spacing=10))

    @property
    def is_answered(self) -> bool:
        return all(picker.currentIndex() >= 0 for picker in self.pickers.values())

    @property
    def matches(self) -> dict[str, str]:
        return {
            name: picker.currentText() for name, picker in self.pickers.items() if picker.currentIndex() > 0
        }

    def ask_about(self, names: Sequence[NewName], hospital: Hospital) -> None:
        """A name that looks like a known one has no answer until the planner gives it."""
        listed = sorted(names, key=lambda new: new.resembles is None)[:_MOST_LISTED]
        doubtful = sum(new.resembles is not None for new in listed)
        text = (
            f"{count(len(names), 'name')} in the file {'is' if len(names) == 1 else 'are'} not in the "
            "hospital yet. "
        )
        text += f"Say whether the first {doubtful} mean the ones that they look like. " * bool(doubtful)
        self._note.setText(
            text + f"The {len(names) - len(listed):,} not listed will be added." * (len(names) > len(listed))
        )
        known = {
            sheet: QStringListModel([ADD, *names_in(hospital, sheet).all()], self)
            for sheet in {new.sheet for new in listed}
        }
        self.pickers, self._alike = {}, {new.name: new.resembles for new in listed if new.resembles}
        self._agree.setVisible(bool(self._alike))
        self._table.setRowCount(0)
        self._table.setRowCount(len(listed))
        for number, (sheet, name, alike) in enumerate(listed):
            picker = self.pickers[name] = QComboBox(placeholderText="Choose…")
            picker.setAccessibleName(f"What {name} is")
            picker.setModel(known[sheet])
            picker.setCurrentIndex(-1 if alike else 0)
            picker.currentIndexChanged.connect(self.changed)
            for place, said in enumerate((name, sheet, alike or "")):
                self._table.setItem(number, place, QTableWidgetItem(said))
            self._table.setCellWidget(number, 3, picker)

    def _accept_likenesses(self) -> None:
        for name, alike in self._alike.items():
            self.pickers[name].setCurrentText(alike)

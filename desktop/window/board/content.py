"""What a page gives the board to draw, and how the board asks the page what a drag would do."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu


class Cell(NamedTuple):
    row: int
    column: int


class Row(NamedTuple):
    label: str
    is_pinned: bool = False
    note: str = ""  # a second line
    is_continued: bool = False  # under the heading of the row above


class Column(NamedTuple):
    day: str  # neighbours with the same day share a heading
    label: str
    week: int = 0


class Block(NamedTuple):
    key: Hashable
    label: str
    colour: str  # RRGGBB
    start: float = 0  # in columns
    length: float = 1
    detail: str = ""  # a second line, if there is room
    lane: int = 0  # blocks that overlap share the row's height
    lanes: int = 1
    depth: int = 1  # how many lanes it covers
    is_pinned: bool = False
    is_broken: bool = False
    is_changed: bool = False
    is_faded: bool = False
    short: str = ""  # in place of a label that does not fit
    is_caption: bool = False  # in smaller type
    is_bar: bool = False  # a thin line that only marks a time, and cannot be chosen


@dataclass(frozen=True)
class Content:
    """Blocks are asked for row by row, so that a large hospital costs only what is on screen."""

    rows: Sequence[Row] = ()
    columns: Sequence[Column] = ()
    blocks_in: Callable[[int], Sequence[Block]] = lambda row: ()
    is_closed: Callable[[Cell], bool] = lambda cell: False
    tray: Sequence[Block] = ()
    scale: tuple[float, float] = (1, 1)  # how much more width and height than usual a cell needs
    week_names: Sequence[str] = ()  # for the buttons that scroll to each `Column.week`
    is_timeline: bool = False  # columns are a few minutes wide, and only those with a label are ruled


class Spot(NamedTuple):
    """Where the pointer or the keyboard's cursor is. With no cell, a block is one in the tray."""

    cell: Cell | None
    block: Block | None


class Feedback(NamedTuple):
    lines: Sequence[str]  # the first is the headline
    is_legal: bool
    cells: Sequence[Cell] = ()  # that would change


class Drag(Protocol):
    """A target of None is the tray."""

    @property
    def sources(self) -> Sequence[Cell]: ...

    def is_legal(self, target: Cell) -> bool | None:
        """None where a drop would change nothing."""

    def hover(self, target: Cell | None) -> Feedback | None: ...

    def drop(self, target: Cell | None) -> None: ...

    def leave(self) -> None:
        """The block is over no target now."""


class Handler(Protocol):
    def lift(self, spot: Spot, keys: Qt.KeyboardModifier) -> Drag | None: ...

    def select(self, spot: Spot) -> None: ...

    def describe(self, spot: Spot) -> Sequence[str]: ...

    def fill_menu(self, menu: QMenu, spot: Spot) -> None: ...

    def toggle_pin(self, spot: Spot) -> None: ...

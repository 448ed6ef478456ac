"""The plot of beds in use, day by day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from core.cycle import WEEKDAYS
from desktop.window.board.painting import font_of
from desktop.window.legend import Swatch
from desktop.window.theme import Colours

Series = NDArray[np.float64]  # by day
_SOLID, _DASHED, _DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine


@dataclass(frozen=True)
class BedLines:
    name: str
    expected: Series
    capacity: Series
    other_name: str = ""
    other: Series | None = None


class BedPlot(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName("Expected beds in use")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(80)
        self.plotItem.layout.setContentsMargins(4, 6, 8, 2)
        self.capacity, self.other, self.expected, self.preview = curves = [
            pg.PlotCurveItem(antialias=True) for _ in range(4)
        ]
        self.over = pg.ScatterPlotItem(symbol="t1", size=10, pen=None)
        for item in (*curves, self.over):
            self.addItem(item)
        self.keys: Sequence[Swatch] = ()
        self._days = 0
        self._colours: Colours | None = None

    def draw(self, lines: BedLines, colours: Colours) -> None:
        days = np.arange(len(lines.expected))
        self._dress(len(days), colours)
        self.expected.setData(days, lines.expected)
        self.capacity.setData(
            np.repeat(np.arange(len(days) + 1) - 0.5, 2)[1:-1], np.repeat(lines.capacity, 2)
        )
        self.other.setData(*([], []) if lines.other is None else (days, lines.other))
        is_over = lines.expected > lines.capacity + 1e-9
        self.over.setData(days[is_over], lines.expected[is_over])
        self.draw_preview(None)
        shown = np.concatenate(
            [lines.expected, lines.capacity, *([] if lines.other is None else [lines.other])]
        )
        margin = max(1.0, 0.1 * float(np.ptp(shown)))
        self.setRange(
            xRange=(-0.5, len(days) - 0.5),
            yRange=(max(0, shown.min() - margin), shown.max() + margin),
            padding=0,
        )
        self.keys = [
            Swatch(lines.name, colours.accent, _SOLID),
            Swatch("Beds available", colours.bad, _DOTTED),
        ]
        if lines.other is not None:
            self.keys.insert(1, Swatch(lines.other_name, colours.muted, _DASHED))

    def draw_preview(self, beds: Series | None) -> None:
        self.preview.setData(*([], []) if beds is None else (np.arange(len(beds)), beds))

    def _dress(self, days: int, colours: Colours) -> None:
        if (days, colours) == (self._days, self._colours):
            return
        self._days, self._colours = days, colours
        self.setBackground(QColor(colours.base))
        for curve, colour, width, style in (
            (self.capacity, colours.bad, 1.5, _DOTTED),
            (self.other, colours.muted, 1.5, _DASHED),
            (self.expected, colours.accent, 2.5, _SOLID),
            (self.preview, colours.warning, 2.5, _SOLID),
        ):
            curve.setPen(pg.mkPen(colour, width=width, style=style))
        self.over.setBrush(pg.mkBrush(colours.bad))
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setZValue(-1000)  # grid lines behind the curves
            axis.setPen(pg.mkPen(colours.line))
            axis.setTextPen(pg.mkPen(colours.muted))
            axis.setStyle(tickFont=font_of(11), tickLength=0, maxTickLevel=1 if side == "bottom" else 0)
        self.getAxis("left").setWidth(38)
        self.getAxis("left").setTickDensity(1.8)
        self.showGrid(y=True, alpha=0.9)
        mondays = [(day, f"W{day // 7 + 1}" if days > 7 else "Mon") for day in range(0, days, 7)]
        others = [(day, WEEKDAYS[day % 7][: 3 if days <= 14 else 1]) for day in range(days) if day % 7]
        self.getAxis("bottom").setTicks([mondays, others])
        self.getAxis("bottom").setStyle(tickAlpha=255, textFillLimits=[(0, 1)])

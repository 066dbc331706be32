"""A small picture of a distribution with its mean, median and percentiles; with operating data, prior and posterior."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QWidget

from riskworth._analysis import number
from riskworth._model import (
    RATE,
    TIME,
    Distribution,
    Event,
    ModelData,
    QuantityError,
    Uncertain,
    Values,
    power_of_value,
    unit_of,
)

from ..editors.canvas import font_of, write
from ..widgets.theme import theme, translucent
from .facts import Fact

_SHARES = 0.5 + 0.497 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 90))
_LEFT = Qt.AlignmentFlag.AlignLeft


def _unit_text(model: ModelData, row: Uncertain) -> str:
    """Distributions are worked out in hours, whatever unit was typed; a frequency's in the risk's unit."""
    if isinstance(row, Event):
        power = 0 if row.type == "frequency" else power_of_value(row.type)
    else:
        power = unit.power if (unit := unit_of(model, row.name)) else 0
    return {RATE: "/h", TIME: " h"}.get(power, "")


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(104)
        self.curves: dict[str, np.ndarray] = {}
        self.marks: list[float] = []

    def show_row(self, model: ModelData, row: Uncertain | None) -> list[Fact]:
        """Gives the numbers that go with the picture."""
        self.curves, facts = {}, []
        try:
            with np.errstate(all="ignore"):
                facts = self._read(model, row) if row else []
        except (
            QuantityError,
            RecursionError,
            ValueError,
            TypeError,
            ZeroDivisionError,
        ):  # the Problems panel names the fault
            self.curves = {}
        self.setVisible(bool(self.curves))
        self.update()
        return facts

    def _read(self, model: ModelData, row: Uncertain) -> list[Fact]:
        unit = _unit_text(model, row)

        def amount(value: float) -> str:
            return number(value) + unit

        if isinstance(row.value, str) and not row.distribution and not row.rests_on_data:
            row = model.parameter.get(row.value, row)
        values = Values(model)
        law: Distribution | None = values.distribution(row)
        if law is None:
            return []
        if law.family == "interval":
            return [("Midpoint", amount(law.mean), "The point value of an interval")]
        if law.family == "bernoulli":
            return [("1 with probability", amount(law.mean), "In each sample it is 1 or 0")]
        seen, prior = values.evidence(row), values.prior(row)
        curves = {"prior": prior, "posterior": law} if seen else {row.distribution or "population": law}
        self.curves = {name: np.asarray(each.quantile(_SHARES)) for name, each in curves.items() if each}
        self.marks = [float(law.quantile(share)) for share in (0.05, 0.5, 0.95)]
        named = zip(("Mean", "5%", "Median", "95%"), (law.mean, *self.marks), strict=True)
        facts = [
            (title, amount(value), "After the operating data" if seen else "Of the distribution")
            for title, value in named
        ]
        if seen:
            facts[:0] = [("Prior mean", amount(prior.mean) if prior else "Jeffreys'", "Before the operating data")]
            rule = "The classical one-sided limit, from the data alone" + "; with no failures, about 3/n" * (
                not seen.failures
            )
            facts.append(("95% limit" + " (rule of three)" * (not seen.failures), amount(seen.upper_95()), rule))
        return facts

    def paintEvent(self, event: Any) -> None:
        colours, font = theme.colours, font_of(self, 10)
        everything = np.concatenate([np.ones(0), *self.curves.values()])
        with QPainter(self) as painter, np.errstate(all="ignore"):
            painter.fillRect(self.rect(), QColor(colours.surface))
            if not len(everything) or not np.isfinite(everything).all() or not np.ptp(everything) > 0:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            logarithmic = everything.min() > 0 and everything.max() > 15 * everything.min()
            scale: Any = np.log if logarithmic else np.asarray
            low, high, area = (
                scale(everything.min()),
                scale(everything.max()),
                QRectF(self.rect()).adjusted(8, 18, -8, -17),
            )

            def across(values: Any) -> Any:
                return area.left() + (scale(values) - low) / (high - low) * area.width()

            densities = {
                name: np.nan_to_num(np.diff(_SHARES) / np.diff(across(q)), posinf=0.0)
                for name, q in self.curves.items()
            }
            tallest = max(density.max() for density in densities.values()) or 1.0
            for index, (name, density) in enumerate(densities.items()):
                colour, x = colours.nth(1) if name == "prior" else colours.nth(0), across(self.curves[name])
                points = [
                    QPointF(a, area.bottom() - area.height() * d / tallest)
                    for a, d in zip((x[1:] + x[:-1]) / 2, density, strict=True)
                ]
                painter.setPen(QPen(QColor(colour), 1.3))
                painter.setBrush(translucent(colour, 0.22))
                painter.drawPolygon([QPointF(x[0], area.bottom()), *points, QPointF(x[-1], area.bottom())])
                write(painter, QRectF(8 + 40 * index, 2, 70, 14), name, font, colour, _LEFT)
            painter.setPen(QPen(QColor(colours.text), 1))
            for mark in across(np.array(self.marks)):
                painter.drawLine(QPointF(mark, area.bottom() - 7), QPointF(mark, area.bottom() + 2))
            foot = QRectF(6, area.bottom() + 3, self.width() - 12, 13)
            write(painter, foot, number(everything.min(), 2), font, colours.muted, _LEFT)
            write(painter, foot, "log scale" * bool(logarithmic), font, colours.muted)
            write(painter, foot, number(everything.max(), 2), font, colours.muted, Qt.AlignmentFlag.AlignRight)

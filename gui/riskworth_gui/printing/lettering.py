"""Measures, wraps and paints text in points, the same on every device and on any thread."""

from __future__ import annotations

import re
import unicodedata

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

POINTS, LEADING, BASELINE = 7.0, 8.6, 6.7
"""The size of all text, the pitch of its lines, and how far below the top of a line its letters stand."""
FAMILIES = ("Segoe UI", "Helvetica Neue", "Arial", "Liberation Sans", "DejaVu Sans")
_ENLARGED = 10
"""Fonts come in whole pixels and are hinted to them, so text is set this much larger and scaled down."""
_BREAKS = re.compile(r"(?<=[ _/])|(?<=-)(?!\d+\b)")


class Lettering:
    """Fonts are not to be shared between threads: make one where it is used."""

    def __init__(self) -> None:
        self._fonts = {bold: QFont() for bold in (False, True)}
        for bold, font in self._fonts.items():
            font.setFamilies(FAMILIES)
            font.setPixelSize(round(POINTS * _ENLARGED))
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            font.setBold(bold)
        self._metrics = {bold: QFontMetricsF(font) for bold, font in self._fonts.items()}

    def width(self, text: str, bold: bool = False) -> float:
        return self._metrics[bold].horizontalAdvance(text) / _ENLARGED

    def wrap(self, text: str, width: float, bold: bool = False) -> list[str]:
        """Breaks at spaces and hyphens, and inside a word only if it is longer than a line."""
        text = " ".join(text.split())
        if len(text) < 200 and self.width(text, bold) <= width:
            return [text] if text else []
        lines = [""]
        for word in _BREAKS.split(text):
            if self.width((lines[-1] + word).rstrip(), bold) <= width:
                lines[-1] += word
            elif self.width(word.rstrip(), bold) <= width:
                lines.append(word)
            else:
                for letter in word:
                    is_full = self.width((lines[-1] + letter).rstrip(), bold) > width
                    lines += [""] * (is_full and not unicodedata.combining(letter))
                    lines[-1] += letter
        return [line.rstrip() for line in lines if line.strip()]

    def paint(self, painter: QPainter, corner: QPointF, text: str, bold: bool = False, upright: bool = False) -> None:
        """From the top left corner of the line as it is read. Upright text reads from the bottom up."""
        painter.save()
        painter.translate(corner)
        painter.rotate(-90 * upright)
        painter.scale(1 / _ENLARGED, 1 / _ENLARGED)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        painter.setFont(self._fonts[bold])
        painter.drawText(QPointF(0, BASELINE * _ENLARGED), text)
        painter.restore()

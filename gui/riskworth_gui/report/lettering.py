"""Measures, wraps and draws plain text in points, on any thread."""

from __future__ import annotations

import re
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ..printing.lettering import FAMILIES

INK, MUTED, ACCENT, RULE, TINT = "#1b2430", "#525e6e", "#0b5cad", "#c9d0d9", "#eef2f7"
VERDICTS = {"accept": ("#17663a", "#e8f4ec"), "reject": ("#b3261e", "#fbecea")}
"""Ink and ground."""
UNSETTLED = ("#7a5200", "#fcf4e0")

_DRAWN_SIZE = 100  # Qt rounds a font's size to whole pixels, so text is set large and scaled down
_PIECES = re.compile(r" *(?:[^ ]+?(?:(?<![0-9]e)[-_+|/](?=[^ ])|(?= )|$))")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Style(NamedTuple):
    size: float
    bold: bool = False
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.3 * self.size


def printable(line: str) -> str:
    return _CONTROLS.sub(" ", line)


class Lettering:
    """Fonts belong to the thread that made them, so each piece of work makes its own."""

    def __init__(self) -> None:
        self._fonts = {bold: self._font(bold) for bold in (False, True)}
        self._metrics = {bold: QFontMetricsF(font) for bold, font in self._fonts.items()}
        self._widths: dict[tuple[str, bool], float] = {}

    @staticmethod
    def _font(bold: bool) -> QFont:
        font = QFont()
        font.setFamilies(FAMILIES)
        font.setPixelSize(_DRAWN_SIZE)
        font.setBold(bold)
        font.setKerning(False)  # so that a line is as wide as its words together
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    def width(self, text: str, style: Style) -> float:
        key = text, style.bold
        if key not in self._widths:
            self._widths[key] = self._metrics[style.bold].horizontalAdvance(printable(text)) / _DRAWN_SIZE
        return self._widths[key] * style.size

    def wrapped(self, text: str, style: Style, width: float) -> list[str]:
        """Nothing is lost. A word is broken only if no line could hold it, and then after a hyphen if it has one."""
        lines = []
        for paragraph in text.splitlines() or [""]:
            line, used = "", 0.0
            for piece in self._pieces(printable(paragraph), style, width):
                if line and used + self.width(piece, style) > width + 1e-6:
                    lines.append(line)
                    line, used, piece = "", 0.0, piece.lstrip(" ")
                line, used = line + piece, used + self.width(piece, style)
            lines.append(line)
        return lines

    def _pieces(self, paragraph: str, style: Style, width: float) -> list[str]:
        def fits(piece: str) -> bool:
            return self.width(piece.lstrip(" "), style) <= width + 1e-6

        words = re.findall(" ?[^ ]+", paragraph.strip())
        parts = (part for word in words for part in ([word] if fits(word) else _PIECES.findall(word)))
        return [piece for part in parts for piece in ([part] if fits(part) else part)]

    def elided(self, text: str, style: Style, width: float) -> str:
        """One line, for text that stands in full elsewhere."""
        text = printable(text)
        if self.width(text, style) <= width:
            return text
        kept = text[: int(width / style.size * 5)]
        while kept and self.width(f"{kept}…", style) > width:
            kept = kept[:-1]
        return f"{kept.rstrip()}…"

    def draw(self, painter: QPainter, left: float, top: float, line: str, style: Style) -> None:
        painter.save()
        painter.translate(left, top + style.size)
        painter.scale(style.size / _DRAWN_SIZE, style.size / _DRAWN_SIZE)
        painter.setFont(self._fonts[style.bold])
        painter.setPen(QColor(style.colour))
        painter.drawText(QPointF(), printable(line))
        painter.restore()

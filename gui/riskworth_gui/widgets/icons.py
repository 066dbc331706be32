"""The tool bar's icons: strokes on a grid of 20, in the theme's colours."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton

from .theme import theme

_PAGE = "M4.5 2.5h7l4 4v11h-11zM11.5 2.5v4h4"
_STROKES = {
    "new": f"{_PAGE}M10 9.5v5M7.5 12h5",
    "open": "M2.5 15.5v-11h4.5l2 2h6.5v2.5M2.5 15.5l2.5-6.5h13l-2.5 6.5z",
    "save": "M3.5 3.5h10.5l2.5 2.5v10.5h-13zM6.5 3.5v4h6v-4M6.5 16.5v-5h7v5",
    "workbook": "M2.5 3.5h15v13h-15zM2.5 7.5h15M2.5 12h15M7.5 3.5v13M12.5 7.5v9",
    "report": f"{_PAGE}M7 9.5h6M7 12h6M7 14.5h3.5",
    "undo": "M7 4l-3.5 3.5 3.5 3.5M3.5 7.5h8.5a4.25 4.25 0 0 1 0 8.5h-4",
    "redo": "M13 4l3.5 3.5-3.5 3.5M16.5 7.5h-8.5a4.25 4.25 0 0 0 0 8.5h4",
    "close": "M5.5 5.5l9 9M14.5 5.5l-9 9",
}


def _icon(name: str) -> QIcon:
    made = QIcon()
    for mode, colour in ((QIcon.Mode.Normal, theme.colours.accent), (QIcon.Mode.Disabled, theme.colours.faint)):
        path = f'<path d="{_STROKES[name]}" fill="none" stroke="{colour}" stroke-width="1.3" stroke-linejoin="round"/>'
        drawing = QSvgRenderer(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">{path}</svg>'.encode())
        for size in (20, 40, 60):
            picture = QPixmap(size, size)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                drawing.render(painter)
            made.addPixmap(picture, mode)
    return made


class ThemedIcon(QObject):
    """Gives its parent an icon, and draws that anew for another theme."""

    def __init__(self, parent: QAction | QAbstractButton, name: str) -> None:
        super().__init__(parent)
        self._wearer, self._name = parent, name
        theme.changed.connect(self._draw)
        self._draw()

    def _draw(self) -> None:
        self._wearer.setIcon(_icon(self._name))

"""Light and dark themes. The series colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    stripe: str
    border: str
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    error: str
    warning: str
    notice: str
    good: str
    series: tuple[str, ...]

    def category(self, name: str) -> str:
        return {"high": self.series[4], "significant": self.series[1], "low": self.series[0]}.get(name, self.faint)

    def nth(self, index: int) -> str:
        return self.series[index % len(self.series)]


LIGHT = Colours(
    "#f2f4f7", "#ffffff", "#f7f9fb", "#d3d9e1", "#1b2430", "#586474", "#aab3bf", "#0b5cad", "#ffffff", "#d9e9fa",
    "#b3261e", "#8a5a00", "#fff4d6", "#0a7152", ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"),
)  # fmt: skip
DARK = Colours(
    "#1b1f25", "#252a32", "#2a3039", "#3f4753", "#e6eaf0", "#a3aebc", "#667180", "#6cb2f5", "#10202f", "#2c4764",
    "#ff8a80", "#f2c14e", "#463b1c", "#5fd3a8", ("#56b4e9", "#e69f00", "#2fc39a", "#cc79a7", "#f4713a", "#f0e442"),
)  # fmt: skip

_STYLE = """
QToolBar {{ border: 0; border-bottom: 1px solid {border}; padding: 3px 6px; spacing: 3px; }}
QToolBar QToolButton {{ padding: 3px 7px; }}
QStatusBar {{ border-top: 1px solid {border}; }}
QStatusBar::item {{ border: 0; }}
QToolTip {{ color: {text}; background: {surface}; border: 1px solid {border}; padding: 4px; }}
QSplitter::handle {{ background: transparent; }}
QHeaderView {{ background: {surface}; }}
QHeaderView::section {{ background: {stripe}; color: {muted}; border: 0; border-bottom: 1px solid {border};
    border-right: 1px solid {border}; padding: 3px 6px; }}
QTableCornerButton::section {{ background: {stripe}; border: 0; }}
QTableView, QGraphicsView, #card, #list {{ border: 1px solid {border}; background: {surface}; }}
QTableView {{ gridline-color: {border}; selection-background-color: {tint}; selection-color: {text}; }}
QTableView::item {{ padding: 0 3px; }}
QTableView::item:selected {{ background: {tint}; color: {text}; }}
#navigator::item:disabled {{ color: {muted}; }}
#views {{ font-weight: bold; }}
#views::tab {{ padding: 7px 11px; margin: 0; border-bottom-width: 3px; }}
#strip {{ border: 0; border-bottom: 1px solid {border}; }}
QTabWidget::pane {{ border: 0; }}
QTabBar::tab {{ padding: 5px 9px; margin-bottom: 5px; color: {muted}; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:hover {{ color: {text}; }}
#card {{ border-radius: 6px; }}
#navigator {{ background: {window}; border: 0; border-right: 1px solid {border}; outline: 0; }}
#navigator::item {{ padding-left: 10px; }}
#navigator::item:selected {{ background: {tint}; color: {text}; }}
#inspector {{ border: 0; border-left: 1px solid {border}; }}
#finding {{ background: {surface}; border: 1px solid {border}; border-left: 4px solid {accent}; padding: 7px 9px; }}
#notice {{ background: {notice}; border: 1px solid {border}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="error"] {{ color: {error}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QPushButton[role="link"] {{ color: {accent}; border: 0; padding: 0 2px; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ text-decoration: underline; background: {tint}; }}
QLabel[role="good"] {{ color: {good}; }}
QPushButton[role="primary"] {{ background: {accent}; color: {on_accent}; border: 0; border-radius: 4px;
    padding: 5px 16px; }}
QPushButton[role="primary"]:disabled {{ background: {faint}; }}
QPushButton[role="primary"]:focus {{ border: 1px solid {text}; padding: 4px 15px; }}
#caption {{ background: {accent}; color: {on_accent}; padding: 2px 5px; }}
QLineEdit {{ background: {surface}; border: 1px solid {faint}; border-radius: 2px; padding: 2px 1px; }}
QLineEdit:focus {{ border-color: {accent}; }}
QLineEdit:disabled {{ background: {window}; border-color: {border}; }}
QLineEdit[wrong="true"] {{ border-color: {error}; }}
QTableView QLineEdit {{ padding: 0 1px; }}
QCheckBox::indicator:unchecked {{ background: {surface}; border: 1px solid {muted}; border-radius: 2px;
    width: 12px; height: 12px; }}
QCheckBox::indicator:unchecked:focus {{ border-color: {accent}; }}
QCheckBox::indicator:unchecked:disabled {{ border-color: {border}; }}
"""


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT

    def apply(self, name: str) -> None:
        """`name` is light, dark or system."""
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        dark = name == "dark" or (name == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
        c = self.colours = DARK if dark else LIGHT
        palette, role = QPalette(QColor(c.stripe), QColor(c.window)), QPalette.ColorRole
        for roles, colour in (
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), c.text),
            ((role.Base, role.ToolTipBase), c.surface),
            ((role.AlternateBase,), c.stripe),
            ((role.Highlight, role.Link, role.Accent), c.accent),
            ((role.HighlightedText,), c.on_accent),
            ((role.PlaceholderText,), c.faint),
        ):
            for each in roles:
                palette.setColor(each, QColor(colour))
        for each in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(c.faint))
        if not app.styleSheet():
            app.setStyle("Fusion")
        sheet = _STYLE.format(**vars(c))
        if sheet != app.styleSheet():
            app.setPalette(palette)
            app.setStyleSheet(sheet)
            self.changed.emit()

    @contextmanager
    def on_paper(self) -> Iterator[None]:
        """Whatever is drawn inside has the light colours."""
        shown, self.colours = self.colours, LIGHT
        try:
            yield
        finally:
            self.colours = shown


theme = Theme()


def translucent(colour: str, alpha: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(alpha)
    return made


def blend(a: str, b: str, share: float) -> QColor:
    first, second = QColor(a), QColor(b)
    channels = ((first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue()))
    red, green, blue = (round(x + (y - x) * share) for x, y in channels)
    return QColor(red, green, blue)

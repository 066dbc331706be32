"""Message boxes of plain text."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QMessageBox,
    QWidget,
)


def ask(
    parent: QWidget | None,
    title: str,
    text: str,
    *answers: str,
    details: str = "",
    error: bool = False,
    escape: str = "",
) -> str:
    """A message box of plain text. The first answer is the default, and Escape gives `escape` or the last."""
    box = QMessageBox(parent)
    box.setWindowTitle("RiskWorth")
    box.setTextFormat(Qt.TextFormat.PlainText)
    icon = QMessageBox.Icon
    box.setIcon(icon.Warning if error else icon.Question if len(answers) > 1 else icon.Information)
    box.setText(f"{title}\n\n{text}".strip())
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers or ("OK",)]
    box.setDefaultButton(buttons[0])
    way_out = buttons[answers.index(escape) if escape else -1]
    box.setEscapeButton(way_out)
    box.exec()
    clicked = box.clickedButton()
    answer = (clicked or way_out).text()
    box.deleteLater()
    return answer


def show_problems(parent: QWidget | None, title: str, problems: Iterable[object], error: bool = True) -> None:
    lines = [str(problem) for problem in problems]
    more = [f"… and {len(lines) - 4:,} more: see the details."] if len(lines) > 4 else []
    ask(
        parent,
        title,
        "\n\n".join([*(line[:500] for line in lines[:4]), *more]),
        details="\n".join(lines) if more else "",
        error=error,
    )

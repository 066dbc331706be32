"""A card: a title, one figure and a remark."""

from __future__ import annotations

from PySide6.QtWidgets import QFrame

from .controls import label, restyle, tip
from .layouts import column

VERDICT_ROLES = {"accept": "good", "reject": "error"}


class Card(QFrame):
    def __init__(self, title: str, size: float = 1.5) -> None:
        super().__init__()
        self.setObjectName("card")
        self.title, self.value = label(title, "muted"), label(size=size, bold=True)
        self.remark = label("", "muted", wrap=True)
        self.setLayout(column(self.title, self.value, self.remark, None, spacing=1, margin=8))

    def tell(self, value: str, remark: str = "", role: str = "", hint: str = "") -> None:
        self.value.setText(value)
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark))
        self.setToolTip(tip(hint))
        restyle(self.value, "role", role)

"""Shortens names so that those which differ still look different."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QFontMetricsF

from riskworth._analysis import shared_ends

_MEMBERS = re.compile(r"\[([^][+]+(?:\+[^][+]+)+)\]")
_PARTS = re.compile(r"(?<=[-_ .])|(?=[-_ .])")


def compact(name: str) -> str:
    """A common-cause event without the words that its members all begin or end with: G[P-A+P-B] is G[…A+B]. One
    that is called by its description has a shorter ending."""
    name = name.replace(", common cause", " (CCF)").replace(", on its own", ", alone")

    def differing(bracket: re.Match[str]) -> str:
        members = [_PARTS.split(member) for member in bracket[1].split("+")]
        head, tail = shared_ends(members)
        cores = "+".join("".join(parts[head : len(parts) - tail]) for parts in members)
        return f"[{'…' * bool(head)}{cores}{'…' * bool(tail)}]"

    return _MEMBERS.sub(differing, name)


def elided(name: str, metrics: QFontMetrics | QFontMetricsF, width: int) -> str:
    if ("+" in name or "," in name) and metrics.horizontalAdvance(name) > width:
        name = compact(name)
    return metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width)


def shortened(names: Sequence[str], longest: int) -> list[str]:
    """Cut in the middle to `longest` characters, or up to twice that where two would otherwise look the same."""

    def cut(name: str, most: int) -> str:
        name = name if len(name) <= most else compact(name)
        return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-(most // 2) :]}"

    texts = [cut(name, longest) for name in names]
    for most in range(longest + 4, 2 * longest + 1, 4):
        uses = Counter(texts)
        if len(uses) == len(texts):
            break
        texts = [cut(name, most) if uses[text] > 1 else text for name, text in zip(names, texts, strict=True)]
    return texts

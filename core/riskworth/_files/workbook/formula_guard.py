"""Keeps a spreadsheet from taking text for a formula, in CSV files and on the clipboard."""

from __future__ import annotations

import re

# Spreadsheets skip white space and invisible marks before they look, and some take the full-width signs too.
_RISKY = re.compile(r"[\t\r]|[\s\x00-\x1f\u200b-\u200f\u2060\ufeff]*[-=+@'#＝＋－＠]")


def guarded(text: str) -> str:
    return "'" + text if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text, 1) else text

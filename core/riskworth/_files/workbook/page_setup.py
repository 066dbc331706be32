"""How a sheet prints: on A4, as wide as a page if that leaves it legible, and else over several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

A4, SHORT_SIDE, LONG_SIDE = 9, 595.0, 842.0
"""Excel's number for the paper, and its sides in points."""
MARGIN = 0.45
"""In inches."""
LEAST_SCALE, LEAST_UPRIGHT_SCALE = 0.73, 0.85
"""Text of 10 points is then 7.3 and 8.5."""


def points_across(widths: Sequence[float]) -> float:
    """Excel counts a column's width in digits. Other programs make them up to a twentieth wider."""
    return sum(5.25 * width + 3.75 for width in widths) * 1.05


def columns_on_first_page(widths: Sequence[float]) -> int:
    room = (LONG_SIDE - 144 * MARGIN) / LEAST_SCALE
    return max(count for count in range(1, len(widths) + 1) if count == 1 or points_across(widths[:count]) <= room)


def set_head(sheet: Any, warning: str = "") -> None:
    """The sheet's name and the file's, and a warning below them that every page is to bear."""
    below = f"\n{warning.replace('&', '&&')}" * bool(warning)
    sheet.set_margins(MARGIN, MARGIN, 0.95 if warning else 0.7, 0.65)
    sheet.set_header(f"&L&B&A&B{below}&R&F", {"margin": 0.35, "scale_with_doc": False})


def set_up_page(sheet: Any, widths: Sequence[float]) -> None:
    sheet.set_paper(A4)
    set_head(sheet)
    sheet.set_footer("&LRiskWorth&RPage &P of &N", {"margin": 0.3, "scale_with_doc": False})
    if points_across(widths) * LEAST_UPRIGHT_SCALE > SHORT_SIDE - 144 * MARGIN:
        sheet.set_landscape()
    if columns_on_first_page(widths) == len(widths):
        sheet.fit_to_pages(1, 0)
    else:
        sheet.set_print_scale(round(100 * LEAST_SCALE))
        sheet.repeat_columns(0)
        sheet.print_across()

"""The report as one page of HTML that needs no other file."""

from __future__ import annotations

import base64
import math
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

from riskworth._runtime import Job

from ..printing.lettering import FAMILIES
from .content import (
    CONTENTS,
    SIGNATURE_TITLES,
    Block,
    Bullets,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Reply,
    Report,
    Section,
)
from .lettering import ACCENT, INK, MUTED, RULE, TINT, UNSETTLED, VERDICTS

_PIXELS_A_POINT = 1.6
_STYLE = f"""
body {{ font: 14px/1.4 {", ".join(map(repr, FAMILIES))}, sans-serif; color: {INK}; background: white;
  max-width: 800px; margin: 2em auto; padding: 0 1em; }}
p, li, td, dd {{ white-space: pre-line; overflow-wrap: break-word; }}
h1, h2, a {{ color: {ACCENT}; }}
h2 {{ border-bottom: 1px solid; margin-top: 1.6em; }}
h2, h3, figcaption {{ break-after: avoid; }}
dl {{ display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px; border: solid {RULE}; border-width: 1px 0;
  padding: 8px 0; }}
dd {{ margin: 0; }}
dt, .note, footer {{ color: {MUTED}; font-size: 12px; }}
.warning {{ color: {UNSETTLED[0]}; }}
table {{ border-collapse: collapse; width: 100%; font-size: 12px; margin: 8px 0; }}
th {{ background: {TINT}; }}
td, th {{ padding: 2px 6px; border-bottom: 1px solid {RULE}; text-align: left; vertical-align: top; }}
.number {{ text-align: right; }}
.signatures td {{ height: 32px; width: 25%; border: 1px solid {MUTED}; vertical-align: middle; font-size: 14px; }}
.reply {{ margin: 14px 0 6px; }}
.reply p {{ margin: 2px 0; }}
.question {{ color: {ACCENT}; font-weight: bold; }}
.headline {{ font-size: 18px; font-weight: bold; }}
nav p {{ margin: 2px 0; }}
nav {{ break-before: page; }}
.within {{ padding-left: 2em; }}
figure {{ margin: 12px 0; break-inside: avoid; }}
figcaption {{ font-size: 12px; font-weight: bold; }}
img {{ display: block; margin: auto; max-width: 100%; height: auto; }}
footer {{ border-top: 1px solid {RULE}; margin-top: 2em; }}
"""


def _tagged(tag: str, text: str, kind: str = "") -> str:
    opening = f'{tag} class="{kind}"' if kind else tag
    return f"<{opening}>{escape(text)}</{tag}>"


def _table(grid: Grid, kind: str = "") -> str:
    def cells(tag: str, row: Sequence[str]) -> str:
        return "".join(_tagged(tag, text, "number" * (place in grid.numeric)) for place, text in enumerate(row))

    body = "\n".join(f"<tr>{cells('td', row)}</tr>" for row in grid.rows)
    return f'<table class="{kind}"><thead><tr>{cells("th", grid.titles)}</tr></thead>\n{body}</table>'


def _image(figure: Figure) -> str:
    buffer, svg = QBuffer(), QSvgGenerator()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    svg.setOutputDevice(buffer)
    svg.setResolution(72)
    svg.setSize(QSize(math.ceil(figure.width), math.ceil(figure.height)))
    svg.setViewBox(QRectF(-1, -1, figure.width + 2, figure.height + 2))
    with QPainter(svg) as painter:
        figure.paint(painter)
    source = base64.b64encode(buffer.data().data()).decode()
    width = figure.width * _PIXELS_A_POINT
    return f'<img alt="{escape(figure.title)}" width="{width:.0f}" src="data:image/svg+xml;base64,{source}">'


def _reply(reply: Reply) -> str:
    ink, ground = VERDICTS.get(reply.verdict, UNSETTLED)
    look = f' style="background: {ground}; border-left: 4px solid {ink}; padding: 8px 14px"' * bool(reply.verdict)
    parts = ((reply.question, "question"), (reply.headline, "headline"), (reply.text, ""))
    return f'<div class="reply"{look}>{"".join(_tagged("p", *part) for part in parts if part[0])}</div>'


def _markup(entry: Section | Block, number: str = "") -> str:
    match entry:
        case Section():
            return f'<h2 id="s{number}">{number} {escape(entry.title)}</h2>'
        case Heading():
            return f'<h3 id="s{number}">{number} {escape(entry.text)}</h3>'
        case Paragraph():
            return _tagged("p", entry.text, entry.tone)
        case Bullets():
            return f"<ul>{''.join(_tagged('li', item) for item in entry.items)}</ul>"
        case Grid():
            return _table(entry)
        case Figure():
            return f"<figure>{_tagged('figcaption', entry.title)}{_image(entry)}</figure>"
        case Reply():
            return _reply(entry)


def _link(number: str, entry: Section | Heading) -> str:
    title, kind = (entry.title, "") if isinstance(entry, Section) else (entry.text, "within")
    return f'<p class="{kind}"><a href="#s{number}">{number} {escape(title)}</a></p>'


def report_html(report: Report, job: Job) -> bytes:
    entries = report.numbered()
    fields = "".join(f"<div>{_tagged('dt', title)}{_tagged('dd', text)}</div>" for title, text in report.fields)
    links = "".join(_link(number, entry) for number, entry in entries if isinstance(entry, Section | Heading))
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f"{_tagged('title', report.title)}<style>{_STYLE}</style></head><body>",
        f"{_tagged('h1', report.title)}<dl>{fields}</dl>",
        *map(_markup, report.summary),
        _table(Grid(SIGNATURE_TITLES, [(*signer, "", "") for signer in report.signers]), "signatures"),
        f"<nav><h2>{CONTENTS}</h2>{links}</nav>",
    ]
    for done, (number, entry) in enumerate(entries):
        job.step("Writing the page", done / len(entries))
        parts.append(_markup(entry, number))
    parts.append(f"{_tagged('footer', report.footer)}</body></html>\n")
    return b"\n".join(part.encode("utf-8", "replace") for part in parts)

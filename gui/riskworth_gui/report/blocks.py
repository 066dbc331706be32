"""The report as blocks of HTML, and as one self-contained page of them."""

from __future__ import annotations

import base64
import datetime
from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QSizeF, Qt

from riskworth._analysis import ANALYSES, About, Outcome, Table, TableSpec, about, cell, table_cell, time_text
from riskworth._files import BOUNDED, cell_text, model_record, outcome_record, title_of
from riskworth._model import EVENT_NEEDS, SHEETS, ModelData

from .figures import Figure, Part

WIDTH, TALLEST = 660, 880
RESULT_ROWS, MODEL_ROWS = 40, 300
NEW_PAGE = '<h2 class="part">'
STYLE = """
body { font-family: 'Segoe UI', 'Helvetica Neue', 'DejaVu Sans', Arial, sans-serif; font-size: 12px; color: #1b2430; }
h1 { font-size: 24px; color: #0b5cad; margin-bottom: 2px; }
h2 { font-size: 18px; color: #0b5cad; margin-top: 22px; margin-bottom: 4px; }
h3 { font-size: 14px; margin-top: 16px; margin-bottom: 4px; }
table { border-collapse: collapse; font-size: 10px; }
th { background-color: #e8edf3; }
td, th { padding: 2px 5px; border-bottom: 1px solid #d3d9e1; }
.number { white-space: nowrap; }
.muted { color: #586474; font-size: 10px; }
.warn { color: #b3261e; }
"""
_ON_SCREEN = (
    "body { max-width: 760px; margin: 2em auto; background: white; line-height: 1.4; } img { "
    "max-width: 100%; height: auto; }"
)


def _paragraph(words: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(words).replace(chr(10), "<br>")}</p>'


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[bool] = ()) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        sides = (
            'align="right" class="number"' if index < len(right) and right[index] else 'align="left"'
            for index in range(len(texts))
        )
        return (
            "<tr>"
            + "".join(f"<{tag} {side}>{escape(content)}</{tag}>" for side, content in zip(sides, texts, strict=True))
            + "</tr>"
        )

    head = f"<thead>{cells('th', titles)}</thead>" if titles else ""
    return f'<table width="100%" cellspacing="0">{head}{"".join(cells("td", row) for row in rows)}</table>'


def _cut_short(count: int, most: int) -> str:
    return _paragraph(f"The first {most} of {count:,} rows. The exported workbook holds all.", "muted") * (count > most)


def _figure(figure: Figure, captioned: bool = False) -> str:
    size = figure.size.scaled(
        QSizeF(WIDTH, TALLEST).boundedTo(figure.size * (0.75 if captioned else 0.85)),
        Qt.AspectRatioMode.KeepAspectRatio,
    )
    source = base64.b64encode(figure.png).decode()
    image = (
        f'<img alt="{escape(figure.title)}" width="{size.width():.0f}" height="{size.height():.0f}" '
        f'src="data:image/png;base64,{source}">'
    )
    return f'<p align="center">{image}' + f'<br><span class="muted">{escape(figure.title)}</span>' * captioned + "</p>"


def _defined(item: About) -> str:
    """A flag is described by what holds when it is set, which beside a "no" would read as a claim."""
    return f"“Yes” means: {item.meaning}" if item.style == "flag" else item.meaning


def _result_table(name: str, spec: TableSpec, whole: Table) -> str:
    table = whole.only(*spec.report.split()).take(slice(RESULT_ROWS))
    keys = table.shown_keys()
    columns = [about(key, name) for key in keys]
    rows = ([table_cell(table, key, row, about(key, name).style) for key in keys] for row in range(len(table)))
    meanings = "What the columns mean. " + " ".join(
        f"{column.title}: {column.meaning}." for column in columns if column.style != "text"
    )
    body = _table(
        [column.title for column in columns], rows, [column.style not in ("text", "flag") for column in columns]
    )
    return f"<h3>{spec.title}</h3>{body}{_cut_short(len(whole), RESULT_ROWS)}{_paragraph(meanings, 'muted')}"


def _assumptions(model: ModelData, outcomes: list[Outcome]) -> list[str]:
    settings, sentences = model.settings, []
    if model.gates or model.blocks or model.sequences:
        sentences.append("Events are independent, except as the CCF groups and dependencies of the model say.")
    is_exact = all(o.summary["method"] == "exact" for o in outcomes) and not outcomes[0].tables["sequences"].bounds(
        "frequency"
    )
    if is_exact and not model.measures:
        sentences.append(
            "Probabilities are exact for the logic: no cut-off and no rare-event approximation. Successes are kept."
        )
    if span := outcomes[0].summary["averaged_over"]:
        sentences.append(
            f"The risk and every measure rest on the mean over {time_text(span)}, from a start at which all is new."
        )
    elif any("time" in EVENT_NEEDS.get(event.type, ()) and event.time is None for event in model.events):
        sentences.append(
            f"Events with no time of their own are at risk for the mission time of {model.mission_hours:g} h."
        )
    sentences.append(
        f"An event is significant above an FV of {settings.fv_threshold:g} or a RAW of "
        f"{settings.raw_threshold:g}, and high "
        "above both. These thresholds are settings; no regulatory conformance is claimed."
    )
    return list(dict.fromkeys([*sentences, *(warning for outcome in outcomes for warning in outcome.warnings)]))[:60]


def _model_sheets(model: ModelData) -> Iterable[str]:
    """Cells that most rows leave empty go together in one column."""
    for key, sheet in SHEETS.items():
        if rows := model.sheet(key):
            used = [c for c in sheet.columns if any(getattr(row, c.key) not in (None, "", ()) for row in rows)]
            apart, rest = (used, []) if len(used) <= 6 else (used[:4], used[4:])
            lines = [
                [cell_text(c, getattr(row, c.key))[:600] for c in apart]
                + ["; ".join(f"{c.title} {t}" for c in rest if (t := cell_text(c, getattr(row, c.key))))] * bool(rest)
                for row in rows[:MODEL_ROWS]
            ]
            yield (
                f"<h3>{sheet.title}</h3>"
                + _table([c.title for c in apart] + ["More"] * bool(rest), lines)
                + _cut_short(len(rows), MODEL_ROWS)
            )


def report_blocks(
    title: str,
    model: ModelData,
    results: list[tuple[Outcome, list[Part]]],
    diagrams: tuple[list[Figure], int],
    left_out: list[str],
) -> list[str]:
    """A block is kept on one page where it can be, and one that starts with NEW_PAGE starts a page."""
    outcomes = [outcome for outcome, _ in results]
    banners = {
        outcome.analysis: _paragraph(BOUNDED, "warn") for outcome in outcomes if outcome.summary["method"] == "bounded"
    }
    bounded = next(iter(banners.values()), "")
    date = _paragraph(f"Risk analysis, {datetime.date.today().isoformat()}", "muted")
    blocks = [f"<h1>{escape(title)}</h1>{date}{_paragraph(model.settings.description)}<h2>Findings</h2>{bounded}"]
    blocks += [f"<p><b>{title_of(outcome)}.</b> {escape(outcome.finding)}</p>" for outcome in outcomes]
    blocks.append("<h2>Assumptions and warnings</h2>" + _list([*_assumptions(model, outcomes), *left_out]))
    record = [(name, f"{value:g}" if isinstance(value, float) else str(value)) for name, value in model_record(model)]
    blocks.append("<h2>Record</h2>" + _table((), record))
    for outcome, parts in results:
        summary = [(item.title, cell(value, item.style), _defined(item)) for item, value in outcome_record(outcome)]
        banner = banners.get(outcome.analysis, "")
        blocks.append(f"{NEW_PAGE}{title_of(outcome)}</h2>{banner}{_table(('Item', 'Result', 'Definition'), summary)}")
        for index, part in enumerate(parts):
            finding = _paragraph(part.finding) * (not index or part.finding != parts[index - 1].finding)
            figures = [*map(_figure, part.figures), ""]
            blocks += [f"<h3>{escape(part.title)}</h3>{finding}{figures[0]}", *figures[1:]]
        specs = ANALYSES[outcome.analysis].tables
        blocks += [
            _result_table(name, specs[name], table)
            for name, table in outcome.tables.items()
            if specs[name].report and len(table)
        ]
    if diagrams[0]:
        more = f" {diagrams[1]:,} more branches are not drawn; the model's tables define them." * bool(diagrams[1])
        blocks.append(
            f"{NEW_PAGE}Diagrams</h2>" + _paragraph(f"A gate marked + is drawn in another figure.{more}", "muted")
        )
        blocks += [_figure(figure, captioned=True) for figure in diagrams[0]]
    return list(filter(None, [*blocks, f"{NEW_PAGE}The model</h2>", *_model_sheets(model)]))


def report_html(title: str, blocks: list[str]) -> str:
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{STYLE}{_ON_SCREEN}</style>'
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n' + "\n".join(blocks) + "\n</body></html>\n"

"""What each scenario changes, and what that does to the risk."""

from __future__ import annotations

from riskworth._analysis import Outcome, findings

from ..content import Block, Heading, Paragraph
from ..results import Results
from .model_tables import BARE_VALUES, sheet_grid, without_empty_columns
from .result_tables import result_grid

MOST_EFFECTS = 5
_VERDICTS = {"accept": "yes", "reject": "no", "undecided": "undecided", None: ""}


def _row(name: str, low: float, high: float, p0: float | None) -> list[str]:
    verdict = findings.verdict({"lower": low, "upper": high}, p0)
    return [name, findings.judged_range(low, high, p0), _VERDICTS[verdict]]


def _effects(results: Results, outcome: Outcome) -> list[Block]:
    table, label = outcome.tables["effects"], results.causes.detail.equipment.label
    if table.bounds("total") or len(table := table.take(table["total"] != 0)) < 2:
        return []
    return result_grid(outcome, "effects", MOST_EFFECTS, "by total effect", table=table, title="Cause", label=label)


def blocks(results: Results) -> list[Block]:
    if not results.scenarios:
        return []
    rows = [_row("The model as it stands", results.summary["lower"], results.summary["upper"], results.p0)]
    for name, outcome in results.scenarios.items():
        rows.append(_row(name, *findings.ends_of(outcome.summary, "risk_after"), results.p0))
    parts: list[Block] = [without_empty_columns(("Scenario", results.risk_title(), "Below the acceptable risk"), rows)]
    parts.append(Paragraph(f"What each scenario changes is listed below. {BARE_VALUES}", "note"))
    for name, outcome in results.scenarios.items():
        changes = sheet_grid(results, "scenarios", results.model.scenario[name], without="scenario")
        parts += [Heading(name), Paragraph(outcome.finding), *changes, *_effects(results, outcome)]
    return parts

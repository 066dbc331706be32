"""From a model to the report's file. Any thread may do this."""

from __future__ import annotations

import datetime
from pathlib import Path

from riskworth import __version__
from riskworth._files import fingerprint, require_writable, write_bytes
from riskworth._model import ModelData, ModelError, Problem
from riskworth._runtime import Job

from .choices import SECTIONS, Choices
from .content import Block, Report, Section
from .paper import report_pdf
from .results import AtHand, Results, gather
from .sections import assumptions, cut_sets, data, design, importance, logic, over_time, scenarios, summary, uncertainty
from .web_page import report_html

_WRITERS = {".pdf": report_pdf, ".html": report_html, ".htm": report_html}
_OF_ANALYSES = {"cutsets": cut_sets, "timeline": over_time, "uncertainty": uncertainty, "design": design}


def _blocks(key: str, results: Results, job: Job) -> list[Block]:
    if key == "model":
        return logic.blocks(results, job)
    if key in _OF_ANALYSES:
        return _OF_ANALYSES[key].blocks(results, results.others[key]) if key in results.others else []
    return {"data": data, "importance": importance, "scenarios": scenarios}[key].blocks(results)


def compose(results: Results, untitled: str, job: Job) -> Report:
    """`untitled` stands in for the name of a model that has none."""
    settings, sections = results.model.settings, [Section(assumptions.TITLE, assumptions.blocks(results))]
    for key in (key for key in SECTIONS if key in results.choices.sections):
        job.step("Composing the report")
        if blocks := _blocks(key, results, job):
            sections.append(Section(SECTIONS[key], blocks))
    title, program, mark = settings.name or untitled, f"RiskWorth {__version__}", fingerprint(results.model)
    fields = [
        ("Project", settings.project),
        ("Document number", settings.document_number),
        ("Revision", settings.revision),
        ("Written on", datetime.date.today().isoformat()),
        ("Program", program),
        ("Model fingerprint", mark),
    ]
    signers = [("Prepared", settings.prepared_by), ("Checked", settings.checked_by), ("Approved", settings.approved_by)]
    revision = settings.revision and f"revision {settings.revision}"
    header = (
        " · ".join(filter(None, (settings.project, title))),
        ", ".join(filter(None, (settings.document_number, revision))),
    )
    footer = f"{program} · Model fingerprint {mark}"
    return Report(title, fields, summary.blocks(results), signers, sections, header, footer)


def require_target(path: Path) -> None:
    """Before the analyses, which may take long."""
    if path.suffix.lower() not in _WRITERS:
        fault = "a report cannot be written to this kind of file; use .pdf or .html"
        raise ModelError([Problem(fault, place=str(path))])
    require_writable(path)


def write_report(model: ModelData, path: Path, untitled: str, choices: Choices, at_hand: AtHand, job: Job) -> list[str]:
    """Gives the reason for each analysis that had to be left out. The report says them too."""
    require_target(path)
    results = gather(model, choices, at_hand, job)
    content = _WRITERS[path.suffix.lower()](compose(results, untitled, job), job)
    job.check()
    write_bytes(path, content)
    return results.failures

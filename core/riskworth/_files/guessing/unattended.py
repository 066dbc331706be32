"""The import wizard with nobody at it: it goes by its guesses, and refuses where it would have to ask."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..._model import ModelError, Problem, errors_in
from ..._runtime import Job
from ..file_access import file_error
from ..workbook.cells import as_text
from ..workbook.grids import letter
from .guesses import guess_all
from .mapped_read import Reading, read_mapped
from .mappings import ROLES, ColumnMapping
from .source_tables import SourceTable, read_tables


def _guess_lines(source: SourceTable, mapping: ColumnMapping) -> Iterator[str]:
    title, columns = ROLES[mapping.role]
    yield f"{source.title}: {title}" + f"; header in row {mapping.header}" * bool(mapping.header)
    titles = [*source.rows.get(mapping.header, []), *[None] * source.width]
    for position, key in enumerate(mapping.columns):
        if key:
            yield (
                f"  {letter(source.left + position)} {as_text(titles[position])}".rstrip() + f" → {columns[key].title}"
            )


def import_unattended(
    paths: list[Path], answers: Mapping[str, str], settings: Mapping[str, Any], job: Job
) -> tuple[Reading, list[str]]:
    """The reading, and the guesses as lines of text."""
    sources = read_tables(paths, job)
    tables = list(zip(sources, guess_all(sources), strict=True))
    reading = read_mapped(tables, answers, settings)
    problems = errors_in(reading.model.origin.notes)
    for question in reading.open_questions:
        choices = "; ".join(f"{key} ({title[0].lower()}{title[1:]})" for key, title in question.choices.items())
        how = f'--answer "{question.key}=CHOICE" (in Python, answers={{"{question.key}": CHOICE}})'
        problems.append(Problem(f"{question.text} Say it with {how}. The choices: {choices}", place=question.place))
    if problems:
        raise ModelError(problems)
    if not (reading.model.events or reading.model.measures or reading.model.parameters):
        raise file_error(
            paths[0], "no table of events or gates was found; give it a header row, such as Name, Type, Inputs"
        )
    if unasked := answers.keys() - {question.key for question in reading.questions}:
        raise ModelError(f"nothing was asked about '{min(unasked)}'; leave that answer out")
    return reading, [line for table in tables for line in _guess_lines(*table)]

"""A model's problems, as a result."""

from __future__ import annotations

from .._model.model import ModelData
from .._model.problems import ModelError, Problem, errors_in
from .._model.tops import choose_top
from .._model.validation import validate
from .result import Outcome, Table
from .study import has_only_measures
from .text import counted


def problems_of(model: ModelData, top: str | None = None) -> list[Problem]:
    problems = list(validate(model))
    if errors_in(problems):
        return problems
    try:
        if has_only_measures(model):
            from .foreign import foreign_risks

            notes = foreign_risks(model)[1]
        else:
            notes = choose_top(model, top)[1]
    except ModelError as error:
        return error.problems + problems
    return problems + [Problem(note, "warning") for note in notes]


def report(problems: list[Problem]) -> Outcome:
    errors = len(errors_in(problems))
    warnings = [str(problem) for problem in problems if problem.severity == "warning"]
    rows = [(problem.name, problem.severity, problem.place, problem.message) for problem in problems]
    table = Table.of_rows(("name", "severity", "place", "message"), rows)
    finding = f"{counted(errors, 'error')} and {counted(len(warnings), 'warning')}." if rows else "No problems."
    return Outcome("check", {"errors": errors, "warnings": len(warnings)}, {"problems": table}, warnings, finding)

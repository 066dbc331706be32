"""A model's problems, as a result."""

from __future__ import annotations

from ..._model import ModelData, ModelError, Problem, choose_top, errors_in, house_states, initiators_under, needed_part
from ..._runtime import Job
from ..result import Outcome, Table
from ..study import has_only_measures, initiator_warnings
from ..text import counted
from .options import CheckOptions


def problems_of(model: ModelData, top: str | None = None) -> list[Problem]:
    model, problems = needed_part(model, top)
    if errors_in(problems):
        return list(problems)
    try:
        if has_only_measures(model):
            from ..importance.imported_measures import imported_risks

            notes = imported_risks(model)[1]
        else:
            top, notes = choose_top(model, top)
            if any(name not in model.event for name in initiators_under(model)):
                from ..._engine import Logic

                logic = Logic(model, house_states(model), Job())
                logic.terms(top)
                notes += initiator_warnings(logic, top)
    except ModelError as error:
        return error.problems + problems
    return problems + [Problem(note, "warning") for note in notes]


def as_outcome(problems: list[Problem]) -> Outcome:
    errors = len(errors_in(problems))
    warnings = [str(problem) for problem in problems if problem.severity == "warning"]
    rows = [(problem.name, problem.severity, problem.place, problem.message) for problem in problems]
    table = Table.of_rows(("name", "severity", "place", "message"), rows)
    finding = f"{counted(errors, 'error')} and {counted(len(warnings), 'warning')}." if rows else "No problems."
    return Outcome("check", {"errors": errors, "warnings": len(warnings)}, {"problems": table}, warnings, finding)


def analyse(model: ModelData, job: Job, options: CheckOptions) -> Outcome:
    return as_outcome(problems_of(model, options.top))

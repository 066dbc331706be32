"""Every problem of a model, at once."""

from __future__ import annotations

from ..._runtime import collection_paused
from ..model import ModelData, per_model
from ..problems import ModelError, Problem, errors_in
from ..quantities.values import NO_VALUE
from .logic import LogicCheck, made_name_clashes
from .numbers import NumberCheck
from .units import unit_problems


@per_model
@collection_paused()
def validate(model: ModelData) -> list[Problem]:
    """Errors first, then warnings."""
    unreadable = {note._cell for note in errors_in(model.origin.notes)}
    problems = [*LogicCheck(model).problems(), *unit_problems(model)]
    explained = {problem._cell for problem in errors_in(problems)}
    problems += [
        problem for problem in NumberCheck(model).problems() if problem._cell not in explained or not problem._cell
    ]
    if not errors_in(problems):
        problems += made_name_clashes(model)
    problems = [*model.origin.notes, *(problem for problem in problems if problem._cell not in unreadable)]
    return sorted(problems, key=lambda problem: problem.severity != "error")


def require_valid(model: ModelData, problems: list[Problem] | None = None) -> list[str]:
    """Refuse a model with errors; else give its warnings as text."""
    problems = validate(model) if problems is None else problems
    if errors := errors_in(problems):
        lacks_values = any(NO_VALUE in error.message for error in errors)  # perhaps for a column that was not read
        raise ModelError(errors + [note for note in problems if lacks_values and note.message.endswith("was not read")])
    return [str(problem) for problem in problems]

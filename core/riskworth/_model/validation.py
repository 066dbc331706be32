"""Every problem of a model, at once."""

from __future__ import annotations

from .check_logic import LogicCheck, made_name_clashes
from .check_numbers import NumberCheck
from .model import ModelData, per_model
from .problems import ModelError, Problem, errors_in


@per_model
def validate(model: ModelData) -> list[Problem]:
    """Errors first, then warnings."""
    unreadable = {note._cell for note in errors_in(model.origin.notes)}
    found = [*LogicCheck(model).problems(), *NumberCheck(model).problems()]
    if not errors_in(found):
        found += made_name_clashes(model)
    found = [*model.origin.notes, *(problem for problem in found if problem._cell not in unreadable)]
    return sorted(found, key=lambda problem: problem.severity != "error")


def require_valid(model: ModelData) -> list[str]:
    """Refuse a model with errors; else give its warnings as text."""
    found = validate(model)
    if errors := errors_in(found):
        raise ModelError(errors)
    return [str(problem) for problem in found]

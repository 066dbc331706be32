"""A missing value stops only the analyses that need it."""

from __future__ import annotations

from dataclasses import replace

from ..checks.missing_values import with_stand_in_values
from ..checks.validation import require_valid, validate
from ..graphs import post_order
from ..model import ModelData, per_model
from ..problems import ModelError, Origin, Problem, errors_in, listing
from ..quantities.values import NO_VALUE
from ..structure.tops import choose_top, roots_of
from .tree_edits import without


@per_model
def _by_top(model: ModelData) -> dict[str | None, tuple[ModelData, list[Problem]]]:
    return {}


def _cut_down(model: ModelData, asked: str | None) -> tuple[ModelData, list[Problem]]:
    problems = validate(model)
    errors = errors_in(problems)
    are_values = all(NO_VALUE in error.message and error._cell and error._cell[0] == "events" for error in errors)
    if not errors or not are_values:
        return model, problems
    filled, missing = with_stand_in_values(model)
    gone = set(missing)
    for name in post_order(model.inputs, model.children):
        if not gone.isdisjoint(model.children(name)):
            gone.add(name)
    rest = replace(without(model, gone), origin=Origin(model.origin.file))
    roots = [name for path in model.sequences for name in (path.initiator, *(ref.name for ref in path.conditions))]
    is_free = not asked and not model.settings.top and gone.isdisjoint(roots) and not errors_in(validate(rest))
    try:
        top = choose_top(rest if is_free else filled, asked)[0]
    except ModelError:
        return model, problems
    needed = set(post_order([*roots_of(model, top), *roots], model.children))
    needed.update(member for name in needed & model.group_of.keys() for member in model.group_of[name].members)
    warnings = [problem for problem in problems if problem.severity != "error"]
    if wanted := [error for error in errors if error.name in needed]:
        return model, wanted + warnings
    if not needed.isdisjoint(gone) or errors_in(validate(rest)):
        return model, problems
    message = f"no Value is given for {listing(error.name for error in errors)}, which '{top}' does not need"
    return rest, [*warnings, replace(errors[0], message=message, severity="warning")]


def needed_part(model: ModelData, top: str | None = None) -> tuple[ModelData, list[Problem]]:
    """The model without the events that have no value and all that rests on them, if neither the top nor a sequence
    does; and the problems that are left."""
    known = _by_top(model)
    if top not in known:
        part, problems = _cut_down(model, top)
        if part is model:  # not kept, as the model would then hold itself
            return model, problems
        known[top] = part, problems
    return known[top]


def require_usable(model: ModelData, top: str | None) -> tuple[ModelData, list[str]]:
    """The needed part and its warnings, unless there are errors."""
    part, problems = needed_part(model, top)
    return part, require_valid(model, problems)

"""A missing value stops only the analyses that need it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..checks.missing_values import with_stand_in_values
from ..checks.validation import require_valid, validate
from ..graphs import post_order
from ..model import ModelData, per_model
from ..problems import ModelError, Origin, Problem, errors_in, listing
from ..quantities.data_rows import has_data
from ..quantities.values import NO_VALUE
from ..structure.tops import candidates, choose_top, roots_of
from .tree_edits import without


@per_model
def _by_top(model: ModelData) -> dict[str | None, tuple[ModelData, list[Problem]]]:
    return {}


def _resting_on(model: ModelData, missing: Iterable[str]) -> set[str]:
    gone = set(missing)
    for name in post_order(model.inputs, model.children):
        if not gone.isdisjoint(model.children(name)):
            gone.add(name)
    return gone


def largest_top_with_values(model: ModelData) -> str:
    """For a file that names no top, and has gates with no data. Empty if all tops have their values, or none has."""
    gone = _resting_on(model, (event.name for event in model.events if not has_data(event)))
    tops = [name for name in candidates(model) if name not in gone] if gone.intersection(candidates(model)) else []
    return max(tops, key=lambda top: len(post_order([top], model.children)), default="")


def _cut_down(model: ModelData, asked: str | None) -> tuple[ModelData, list[Problem]]:
    problems = validate(model)
    errors = errors_in(problems)
    are_values = all(NO_VALUE in error.message and error._cell and error._cell[0] == "events" for error in errors)
    if not errors or not are_values:
        return model, problems
    filled, missing = with_stand_in_values(model)
    gone = _resting_on(model, missing)
    rest = replace(without(model, gone), origin=Origin(model.origin.file))
    roots = [name for path in model.sequences for name in (path.initiator, *(ref.name for ref in path.conditions))]
    try:
        top, notes = choose_top(filled, asked)
    except ModelError as error:
        return model, error.problems if asked else problems
    rest = replace(rest, settings=replace(rest.settings, top=top)) if not (asked or model.settings.top) else rest
    needed = set(post_order([*roots_of(model, top), *roots], model.children))
    needed.update(member for name in needed & model.group_of.keys() for member in model.group_of[name].members)
    warnings = [problem for problem in problems if problem.severity != "error"]
    if wanted := [error for error in errors if error.name in needed]:
        return model, wanted + warnings
    if not needed.isdisjoint(gone) or errors_in(validate(rest)):
        return model, problems
    message = f"no Value is given for {listing(error.name for error in errors)}, which '{top}' does not need"
    warnings += [Problem(note, "warning") for note in notes if note.startswith("No top")]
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

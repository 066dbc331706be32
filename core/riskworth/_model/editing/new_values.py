"""New Values for events and parameters, by name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..checks.validation import validate
from ..model import ModelData
from ..problems import ModelError, Origin, Problem, errors_in
from ..quantities.basic_events import covers_every_case
from ..quantities.data_rows import STANDS_IN
from ..rows import Quantity, Uncertain
from ..schema import FROM_ENDS
from ..structure.names import Matcher, matchers, referenced, resolve_cell
from .edits import with_rows


def _why_unused(model: ModelData, row: Uncertain) -> str:
    """Why a new Value would change nothing, if that is so."""
    if row is model.parameter.get(row.name) and row.name not in referenced(model):
        return "nothing uses it; name it in the cells that it should feed"
    if getattr(row, "type", "") == "markov":
        return "a Markov event follows from its transitions; give their rates a parameter, and change that"
    if row.distribution in FROM_ENDS:
        return f"its {row.distribution} distribution follows from Min and Max; change those in the model's tables"
    if row.rests_on_data and not row.distribution:
        return "its operating data alone give its value; change those in the model's tables"
    if row is model.event.get(row.name) and row.name in model.table_of and covers_every_case(model.table_of[row.name]):
        return "its rows in Dependencies cover every case; change those in the model's tables"
    return ""


def _sheet_and_name(model: ModelData, known: Matcher, asked: str) -> tuple[str, str]:
    name = known.match(asked)
    if name not in known.names:
        raise ModelError([Problem(f"there is no event or parameter '{asked}'{known.hint(asked)}", name=asked)])
    if name in model.event and name in model.parameter:
        raise ModelError([Problem(f"'{name}' is both an event and a parameter; rename one", name=name)])
    if why := _why_unused(model, model.event.get(name) or model.parameter[name]):
        raise ModelError([Problem(f"a Value would have no effect on '{name}': {why}", name=name)])
    return "events" if name in model.event else "parameters", name


def with_values(model: ModelData, values: Mapping[str, Quantity]) -> ModelData:
    """Refuses a value that would be ignored, or that brings an error which the model did not have."""
    known, changed = matchers(model), model
    by_sheet: dict[str, dict[str, Quantity]] = {}
    for asked, value in values.items():
        sheet, name = _sheet_and_name(model, known["quantity"], asked)
        if name in by_sheet.get(sheet, ()):
            raise ModelError([Problem(f"'{name}' is given twice, in two spellings; keep one", name=name)])
        by_sheet.setdefault(sheet, {})[name] = resolve_cell(model, known, sheet, "value", value)
    for sheet, new in by_sheet.items():
        outdated = dict.fromkeys(STANDS_IN if sheet == "events" else ())
        rows = (replace(row, value=new[row.name], **outdated) if row.name in new else row for row in model.sheet(sheet))
        changed = with_rows(changed, sheet, rows)
    changed = replace(changed, origin=Origin(notes=model.origin.notes))
    if errors := errors_in(validate(changed)):
        before = {problem.message for problem in validate(model)}
        if brought := [problem for problem in errors if problem.message not in before]:
            raise ModelError(brought)
    return changed

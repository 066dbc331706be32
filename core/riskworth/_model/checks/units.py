"""Whether each unit suits its cell, and doubts about numbers that can be read but are hardly meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..model import ModelData
from ..problems import Problem
from ..quantities.cell_trees import (
    LIKE_VALUE,
    amount_in,
    cells_of,
    is_arithmetic,
    parameter_units,
    parameters_in,
    parameters_under,
    unit_of,
)
from ..quantities.data_rows import RATE_TYPES, has_data
from ..quantities.expressions import Call, parse, parts, write
from ..quantities.frequencies import are_mixed, frequency_units, risk_unit
from ..quantities.scenarios import CHANGE_SHEETS, targets
from ..quantities.units import EXAMPLES, PLAIN, RATE, TIME, Unit, read_amount
from ..rows import Event, Parameter, Quantity
from ..schema import ALL_SHEETS, Column
from .alike_events import alike_events

_LOST_POWER = re.compile(r"(?:([0-9.]+) ?[*x×·] ?)?10 ?- ?([0-9]{1,2})( ?/ ?[^\W\d]+| [^\W\d].*)?")
_RANGE = re.compile(r"(?!1(?:\.0*)? ?-)[0-9.]+(?:[eE][-+]?[0-9]+)? ?- ?[0-9.]+(?:[eE][-+]?[0-9]+)?")


def power_of_value(kind: str) -> int:
    """What the Value of an event of this type measures."""
    return RATE if kind in RATE_TYPES else TIME if kind == "weibull" else PLAIN


def powers_allowed(sheet: str, column: Column) -> tuple[int, ...]:
    """Whatever the rest of the row holds."""
    if column.unit or column.key == "exposure":
        return (TIME,)
    if column.key == "rate":
        return (RATE,)
    if column.kind == "amount":
        return (RATE, PLAIN)
    takes_any = column.key in LIKE_VALUE and sheet in ("events", "parameters", *CHANGE_SHEETS)
    return (TIME, PLAIN, RATE) if takes_any else (PLAIN,)


def _powers(model: ModelData, sheet: str, row: Any, column: Column) -> set[int]:
    if sheet == "events" and column.key in LIKE_VALUE:
        return {power_of_value(row.type)}
    if sheet == "parameters" and column.key in LIKE_VALUE and row.name in parameter_units(model):
        return {parameter_units(model)[row.name].power}
    if sheet in CHANGE_SHEETS and column.key == "value":
        powers = {
            power_of_value(model.event[name].type) if home == "events" else parameter_units(model)[name].power
            for home, name in targets(model, row.target)
            if home == "events" or name in parameter_units(model)
        }
        if powers:
            return powers if len(powers) == 1 else {PLAIN}
    return set(powers_allowed(sheet, column))


def _misfit(row: Any, column: Column, content: str, unit: Unit, wanted: set[int]) -> str:
    what = {TIME: "a time", PLAIN: "a probability", RATE: "a rate"}[unit.power]
    if not isinstance(row, Event) or column.key not in LIKE_VALUE:
        return f"its {column.title}, {content}, is {what}; enter {' or '.join(EXAMPLES[power] for power in wanted)}"
    cures = {
        TIME: "move it to the column MTBF if it is one, or choose the Type weibull",
        PLAIN: "choose the Type probability",
        RATE: "choose the Type rate, repairable, tested, standby or frequency",
    }
    return f"its {column.title}, {content}, is {what}, which does not suit the Type {row.type}; {cures[unit.power]}"


def _is_plainly_a_rate(model: ModelData, content: str) -> bool:
    unit = unit_of(model, content)
    names = [part for part in parts(parse(content)) if isinstance(part, str)] if unit else []
    return bool(unit and unit.power == RATE) and all(name in parameter_units(model) for name in names)


def _text_faults(model: ModelData, sheet: str, row: Any, column: Column, content: str) -> Iterator[tuple[str, str]]:
    amount = read_amount(content) if column.kind == "amount" else amount_in(model, content)
    if content in model.parameter:
        unit = unit_of(model, content) if sheet != "parameters" else None
    else:
        unit = amount.unit if amount and not amount.unit.is_factor else None
    if unit and unit.power not in (wanted := _powers(model, sheet, row, column)):
        yield _misfit(row, column, content, unit, wanted), "error"
    if amount or content in model.parameter:
        return
    if lost := _LOST_POWER.fullmatch(content):
        meant = f"{lost[1] or 1}e-{lost[2]}{lost[3] or ''}"
        yield f"'{content}' would be a subtraction; if it is a power of ten that lost its form, write {meant}", "error"
    elif _RANGE.fullmatch(content):
        yield f"'{content}' is read as a subtraction; for a range use Min and Max, and for a power of ten, e", "warning"
    elif getattr(row, "type", "") == "probability" and column.key == "value" and _is_plainly_a_rate(model, content):
        yield f"'{content}' is a rate, but is read as a probability; choose the Type rate if it is one", "warning"
    elif _adds_bare_number(model, content):
        yield (
            f"in '{content}', a bare number beside a unit is by the hour; make it a parameter with its unit",
            "warning",
        )
    elif (shadowed := read_amount(content)) and is_arithmetic(content):
        cure = f"for the unit, write {shadowed.number} per {content.rpartition('/')[2].strip()}"
        yield f"'{content}' uses a parameter whose name is also a unit; {cure}", "warning"


def _bare_beside_unit(model: ModelData, sheet: str, index: int, row: Event | Parameter) -> Iterator[Problem]:
    """A bare number would be in hours, which nobody means beside 50 FIT. A frequency's has its row's unit."""
    stated = (unit_of(model, getattr(row, key, None)) for key in (*LIKE_VALUE, "mtbf"))
    unit = next((unit for unit in stated if unit and unit.size != 1), None)
    for key in (*LIKE_VALUE, "exposure") if unit and getattr(row, "type", "") != "frequency" else ():
        content, title = getattr(row, key), ALL_SHEETS[sheet].column[key].title
        is_beside_mtbf = key == "value" and getattr(row, "mtbf", None) is not None
        if unit and type(content) is float and content and not is_beside_mtbf:
            message = f"'{row.name}' has the unit '{unit.text}', but its {title} has none, and so would be by the hour"
            severity = "warning" if key == "exposure" else "error"
            yield model.problem(sheet, index, key, f"{message}; give it its unit", severity)


def _adds_bare_number(model: ModelData, content: str) -> bool:
    """To a parameter with a unit other than the hour."""
    if not parameter_units(model) or not is_arithmetic(content):
        return False
    for part in parts(parse(content)):
        if isinstance(part, Call) and part.function in ("add", "sub", "min", "max"):
            units = [unit_of(model, write(argument)) for argument in part.arguments if not isinstance(argument, float)]
            has_number = any(isinstance(argument, float) and argument for argument in part.arguments)
            if has_number and any(unit and unit.size != 1 for unit in units):
                return True
    return False


def _frequency_problems(model: ModelData) -> Iterator[Problem]:
    wanted = risk_unit(model)
    for index, event in enumerate(model.events if wanted else ()):
        if wanted and event.type == "frequency" and has_data(event) and not frequency_units(model)[event.name]:
            if are_mixed(model):
                message = f"'{event.name}' has no unit, and the other frequencies have several; give it its own"
            else:
                message = f"'{event.name}' has no unit, and takes that of the other frequencies, {wanted.name}"
            yield model.problem("events", index, "value", message, "error" if are_mixed(model) else "warning")


def _new_value_problems(model: ModelData, home: str) -> Iterator[Problem]:
    """A new Value and the one that it replaces must be read in the same way."""
    rows = [
        (index, row) for index, row in enumerate(model.sheet(home)) if row.value and not isinstance(row.value, bool)
    ]
    cells = [cell for event in model.events if rows and event.type == "frequency" for cell in cells_of(event)]
    feeding = set(parameters_under(model, parameters_in(model, cells)))
    for index, row in rows:
        new = unit_of(model, row.value)
        for sheet, name in targets(model, row.target):
            is_frequency = sheet == "events" and model.event[name].type == "frequency"
            if sheet == "parameters":
                old, is_read_as_typed = parameter_units(model).get(name), name in feeding
            else:
                old, is_read_as_typed = (
                    risk_unit(model) if is_frequency else unit_of(model, model.event[name].value),
                    is_frequency,
                )
            if new and not old and is_read_as_typed:
                message, severity = f"the Value {row.value} has a unit, but '{name}' has none; give it one", "error"
            elif old and old.size != 1 and not new and not is_frequency:
                message = (
                    f"'{name}' has the unit '{old.text}', but this Value has none, and so is by the hour; give it one"
                )
                severity = "error" if sheet == "parameters" else "warning"
            else:
                continue
            yield model.problem(home, index, "value", f"'{ALL_SHEETS[home].label(row)}': {message}", severity)
            break


def _row_problems(model: ModelData, sheet: str, index: int, row: Any, columns: list[Column]) -> Iterator[Problem]:
    has_text = False
    for column in columns:
        contents: tuple[Quantity, ...] = getattr(row, column.key)
        for content in contents if column.kind == "factors" else (contents,):
            if isinstance(content, str):
                has_text, name = True, column.title if sheet == "settings" else ALL_SHEETS[sheet].label(row)
                for message, severity in _text_faults(model, sheet, row, column, content):
                    yield model.problem(sheet, index, column.key, f"'{name}': {message}", severity)
    if has_text and sheet in ("events", "parameters"):
        yield from _bare_beside_unit(model, sheet, index, row)


def _doubtful_events(model: ModelData, columns: list[Column]) -> list[int]:
    """Alike events have the same units, so where the first has no problem with them, none has."""
    groups = alike_events(model)
    doubtful = (each for each in groups if any(_row_problems(model, "events", each[0], model.events[each[0]], columns)))
    return sorted(index for group in doubtful for index in group)


def unit_problems(model: ModelData) -> Iterator[Problem]:
    for sheet, about in ALL_SHEETS.items():
        columns = [column for column in about.columns if column.kind in ("quantity", "amount", "factors")]
        rows = model.sheet(sheet) if columns else ()
        for index in _doubtful_events(model, columns) if sheet == "events" else range(len(rows)):
            yield from _row_problems(model, sheet, index, rows[index], columns)
    yield from _frequency_problems(model)
    for sheet in CHANGE_SHEETS:
        yield from _new_value_problems(model, sheet)

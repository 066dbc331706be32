"""The model's numbers as they were entered, with their units and sources."""

from __future__ import annotations

from collections import defaultdict

from riskworth._analysis import has_only_measures, table_cell
from riskworth._model import (
    EVENT_NEEDS,
    LIKE_VALUE,
    RATE,
    RATE_TYPES,
    SHEETS,
    CcfGroup,
    Event,
    ModelData,
    Uncertain,
    cells_of,
    data_row,
    has_data,
    parameter_units,
    per_model,
    read_amount,
    unit_of,
)

from ..content import Block, Heading, Paragraph
from ..results import Results
from .model_tables import entered, limited, rest_note, sheet_grid, without_empty_columns
from .result_tables import result_grid

_COLUMNS = SHEETS["events"].column
_KINDS = {
    "probability": "Probability", "rate": "Rate", "repairable": "Repairable, rate", "tested": "Tested, rate",
    "weibull": "Weibull, scale", "standby": "Standby, rate", "markov": "Markov states", "frequency": "Frequency",
    "house": "House event,",
}  # fmt: skip
_SPREAD = ("error_factor", "std_dev", "alpha", "min", "mode", "max", "correlation_class")
_EVIDENCE = ("failures", "exposure", "demands", "population")
_FACTORS = {"mgl": ("ρ", 2), "alpha": ("α", 1), "alpha-staggered": ("α", 1), "phi": ("φ", 1)}
_SHEETS = {
    "dependencies": ("Dependent events", "Value is the event's probability under that condition."),
    "transitions": ("Transitions of Markov events", "A rate with no unit is per hour."),
    "correlations": ("Correlations", ""),
}
PER_HOUR, HOURS = "per hour", "h"


def _unit_of_value(event: Event) -> str:
    """A frequency's follows from all the initiators together."""
    return (
        "" if event.type == "frequency" else PER_HOUR if event.type in RATE_TYPES else HOURS * (event.type == "weibull")
    )


@per_model
def _parameter_units(model: ModelData) -> dict[str, str]:
    """Of their bare numbers: by their own cells, or by the cells that are just their name if those agree."""
    uses: dict[object, set[str]] = defaultdict(set)
    for event in model.events:
        uses[event.value].add(_unit_of_value(event))
        for column in (column for column in _COLUMNS.values() if column.unit):
            uses[getattr(event, column.key)].add(HOURS)
    for transition in model.transitions:
        uses[transition.rate].add(PER_HOUR)
    units = {name: min(uses[name]) for name in model.parameter if len(uses[name]) == 1}
    return units | {name: PER_HOUR if unit.power == RATE else HOURS for name, unit in parameter_units(model).items()}


def _bare_unit(results: Results, row: Uncertain) -> str:
    """What a number with no unit means in the row's Value."""
    if not isinstance(row, Event):
        return _parameter_units(results.model).get(row.name, "")
    if row.type != "frequency":
        return _unit_of_value(row)
    return "" if any(unit_of(results.model, cell) for cell in cells_of(row)) else results.unit.strip()


def _cell(row: Uncertain, key: str, unit: str) -> str:
    content = getattr(row, key)
    unit = unit if key in LIKE_VALUE else HOURS if key == "exposure" and unit == PER_HOUR else ""
    return entered(_COLUMNS[key], content) + f" {unit}" * bool(unit and isinstance(content, float))


def _titled(title: str, row: Uncertain, key: str, unit: str) -> str:
    content = getattr(row, key)
    is_formula = _COLUMNS[key].kind == "quantity" and isinstance(content, str) and not read_amount(content)
    return f"{title}{' =' * is_formula} {_cell(row, key, unit)}"


def _cells(row: Uncertain, keys: tuple[str, ...], unit: str) -> list[str]:
    titles = {key: _COLUMNS[key].title if key == "mtbf" else _COLUMNS[key].title.lower() for key in keys}
    return [_titled(titles[key], row, key, unit) for key in keys if getattr(row, key) not in (None, "")]


def _data(event: Event, unit: str) -> str:
    """Only the columns that the event's type reads."""
    kind, stand_ins = _KINDS[event.type], ("mtbf", "reliability") * (event.value is None)
    first = [_titled(kind, event, "value", unit)] if event.value is not None else [kind.partition(",")[0]]
    return "; ".join([*first, *_cells(event, (*stand_ins, *EVENT_NEEDS.get(event.type, ())), unit)])


def _uncertainty(row: Uncertain, unit: str) -> str:
    spread = ", ".join(filter(None, [row.distribution, *_cells(row, _SPREAD, unit)]))
    evidence = ", ".join(_cells(row, _EVIDENCE, unit))
    return "; ".join(filter(None, [spread, evidence and f"updated by: {evidence}"]))


def _event_data(results: Results, event: Event) -> str:
    model = results.model
    if event.name in model.table_of:
        return "Depends on other events"
    if has_data(event):
        return _data(event, _bare_unit(results, event))
    like = data_row(model, event)
    return f"As {like.name}" if has_data(like) else "No value"


def _events(results: Results) -> list[Block]:
    model, table = results.model, results.events.tables["importance"]
    row_of = {name: row for row, name in enumerate(table["name"].tolist())} if results.has_values else {}
    events = list(model.event.values())
    if len(limited(results, events)) < len(events):
        events = list(limited(results, sorted(events, key=lambda event: row_of.get(event.name, len(row_of)))))
    key = "p_mean" if "p_mean" in table.columns else "p"
    title = "Mean probability" if key == "p_mean" else "Probability"

    def used(event: Event) -> str:
        if event.name not in row_of:
            return ""
        return table_cell(table, key, row_of[event.name], "number") + results.unit * (event.type == "frequency")

    if any(event.type == "frequency" for event in events):
        title += " or frequency"
    rows = [
        [e.name, e.description, _event_data(results, e), _uncertainty(e, _bare_unit(results, e)), e.source, used(e)]
        for e in events
    ]
    notes = ["Data are as they were entered" + ("; the parameters follow." if model.parameters else ".")]
    notes += ["The last column is what the analysis makes of them."] * bool(row_of)
    notes += ["For a member of a common-cause group it covers all causes."] * bool(row_of and model.ccf_groups)
    return [
        Heading("Events"),
        without_empty_columns(("Name", "Description", "Data", "Uncertainty", "Source", title), rows, [title]),
        Paragraph(" ".join(notes), "note"),
        *rest_note(len(events), len(model.event), by_importance=bool(row_of)),
    ]


def _parameters(results: Results) -> list[Block]:
    shown = [(row, _bare_unit(results, row)) for row in limited(results, results.model.parameters)]
    rows = [[p.name, p.description, _cell(p, "value", unit), _uncertainty(p, unit), p.source] for p, unit in shown]
    grid = without_empty_columns(("Name", "Description", "Value", "Uncertainty", "Source"), rows)
    return [Heading("Parameters"), grid, *rest_note(len(rows), len(results.model.parameters))]


def _factors(group: CcfGroup) -> str:
    symbol, first = _FACTORS.get(group.model, ("β", 0))
    texts = (entered(_COLUMNS["value"], factor) for factor in group.factors)
    return "; ".join(f"{symbol}{order if first else ''} = {text}" for order, text in enumerate(texts, start=first))


def _common_causes(results: Results) -> list[Block]:
    groups = results.model.ccf_groups
    rows = [[g.name, g.description, ", ".join(g.members), g.model, _factors(g)] for g in limited(results, groups)]
    grid = without_empty_columns(("Group", "Description", "Members", "Model", "Factors"), rows)
    return [Heading("Common-cause groups"), grid, *rest_note(len(rows), len(groups))]


def _evidence(results: Results) -> list[Block]:
    model, table = results.model, results.causes.tables["evidence"]

    def with_unit(name: str) -> str:
        row = model.event.get(name) or model.parameter[name]
        is_initiator = isinstance(row, Event) and row.type == "frequency"
        unit = results.unit.strip() if is_initiator else _bare_unit(results, row)
        return f"{name} ({unit})" if unit else name

    most = len(limited(results, range(len(table))))
    text = "Where operating data update a value, what was entered is the prior, and the analysis uses the posterior."
    grid = result_grid(results.causes, "evidence", most, "in the model's order", label=with_unit)
    return [Heading("Operating data"), Paragraph(text, leads=True), *grid] * bool(grid)


def blocks(results: Results) -> list[Block]:
    model = results.model
    if has_only_measures(model):
        return [Paragraph("The other program's measures, as they were imported."), *sheet_grid(results, "measures")]
    parts = _events(results) if model.event else []
    parts += _parameters(results) if model.parameters else []
    parts += _common_causes(results) if model.ccf_groups else []
    for key, (title, note) in _SHEETS.items():
        if model.sheet(key):
            parts += [Heading(title), *sheet_grid(results, key), *[Paragraph(note, "note")] * bool(note)]
    return parts + (_evidence(results) if results.has_values else [])

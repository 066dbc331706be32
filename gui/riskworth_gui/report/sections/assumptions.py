"""What the results rest on, what the analyses warned of, and what the report leaves out."""

from __future__ import annotations

from itertools import chain

from riskworth._analysis import ANALYSES, counted, given, has_only_measures, joined, time_text
from riskworth._model import EVENT_NEEDS, SETTINGS, cells_of, data_row, event_cells, has_data, parameters_in

from ..choices import SECTIONS
from ..content import Block, Bullets, Heading, Paragraph
from ..results import Results
from .model_tables import entered

TITLE = "Assumptions and warnings"
_NOT_REPORTED = "FV by cut sets"  # no section gives this measure, so none lacks it


def warnings_of(results: Results) -> list[str]:
    """Each once. One that only some further analyses give is headed by the first of them."""
    named = [("", results.causes), *((f"{SECTIONS[key]}: ", outcome) for key, outcome in results.others.items())]
    named += [(f"Scenario “{name}”: ", outcome) for name, outcome in results.scenarios.items()]
    headed: dict[str, str] = {}
    for heading, outcome in named:
        for warning in (each for each in outcome.warnings if not each.startswith(_NOT_REPORTED)):
            headed.setdefault(warning, heading + warning)
    return [*results.failures, *headed.values()]


def _method(results: Results) -> str:
    if results.summary["method"] == "bounded":
        return (
            "The logic is too large to solve exactly within the node budget, so results are bounded. A range holds "
            "the value that the logic gives for these data, and what the ranges leave open is called undecided."
        )
    tables = results.causes.tables
    text = "The risk is exact for the logic and the data: there is no cut-off and no rare-event approximation."
    return text + " Some sequences are given as ranges." * bool(tables["sequences"].bounds("frequency"))


def _dependence(results: Results) -> str:
    model = results.model
    kinds = [counted(len(model.ccf_groups), "common-cause group")] * bool(model.ccf_groups)
    kinds += [counted(len(model.table_of), "dependent event")] * bool(model.table_of)
    if kinds:
        return f"Events occur independently of each other, apart from the model's {joined(kinds)}."
    return "Events occur independently of each other: the model has no common-cause group and no dependent event."


def _time(results: Results) -> list[str]:
    model, span = results.model, results.summary["averaged_over"]
    types = {data_row(model, event).type for event in model.events}
    cells = (cell for row in model.events for cell in event_cells(model, row))
    cells_and_parameters = chain(cells, (cell for row in model.parameters for cell in cells_of(row)))
    is_timed = any("time" in EVENT_NEEDS.get(kind, ()) for kind in types)
    sentences = []
    if is_timed or any(isinstance(cell, str) and "mission_time" in cell for cell in cells_and_parameters):
        mission = entered(SETTINGS.column["mission_time"], model.settings.mission_time)
        end = " An event with no time of its own is taken at the end of it." * (is_timed and not span)
        sentences.append(f"The mission time is {mission}.{end}")
    if span:
        length = time_text(span, 7)
        sentences.append(f"The risk and its measures rest on the mean over {length}, from a start at which all is new.")
    elif "tested" in types:
        sentences.append(
            "A tested event is taken at its own mean unavailability. The risk is that of these point values, and is "
            "not itself a mean over time."
        )
    return sentences


def _sources(results: Results) -> list[str]:
    """An event that only names a parameter has its number, and so its source, from there."""
    model = results.model
    rows = [
        row
        for row in (*(event for event in model.events if event.type != "house"), *model.parameters)
        if has_data(row) and not parameters_in(model, [row.value])
    ]
    unsourced = sum(not row.source for row in rows)
    if not unsourced:
        return []
    which = "any" if unsourced == len(rows) else f"{unsourced:,}"
    if len(rows) == 1:
        return ["No source is given for the one event or parameter that has a value of its own."]
    return [f"No source is given for {which} of the {len(rows):,} events and parameters that have values of their own."]


def _assumptions(results: Results) -> list[str]:
    settings = results.model.settings
    thresholds = (
        f"An event is called significant above an FV of {given(settings.fv_threshold)} or a RAW of "
        f"{given(settings.raw_threshold)}, and high above both. These thresholds are settings of the model. No "
        "conformance to any standard is claimed."
    )
    limit = "No acceptable risk is set."
    if results.p0 is not None:
        limit = f"The acceptable risk, p₀, is {given(results.p0)}{results.unit}. Only a risk below it is accepted."
    if has_only_measures(results.model):
        return [
            limit,
            "The model has no logic. The risk and the measures are another program's, and were not checked.",
            thresholds,
        ]
    if not results.has_values:
        return ["Every event is taken to have a probability of 1/2, so the measures describe the logic alone."]
    sentences = [limit, _method(results), _dependence(results), *_time(results)]
    if results.causes.detail.is_frequency:
        unit = f"is{results.unit}" if results.unit else "has the unit of the initiators, which the model does not state"
        sentences.append(f"The risk is a frequency, and {unit}. Initiators occur one at a time.")
    if results.has_criterion:
        level = entered(SETTINGS.column["criterion_frequency"], settings.criterion_frequency)
        sentences.append(
            f"The F-N criterion is {level} at N = 1, with a slope of {given(settings.criterion_slope)} on log axes."
        )
    if "uncertainty" not in results.obstacles:
        ranged = any(row.distribution == "interval" for row in (*results.model.events, *results.model.parameters))
        sentences.append(
            f"The risk takes each distribution at its mean{', and each interval at its midpoint' * ranged}."
        )
    if sampled := results.others.get("uncertainty"):
        sampler = ANALYSES["uncertainty"].keywords["sampler"].option.choices[sampled.summary["sampler"]]
        sentences.append(
            f"The uncertainty comes from {sampled.summary['samples']:,} samples ({sampler}, seed "
            f"{sampled.summary['seed']}). It covers the stated distributions, and no doubt about the logic itself."
        )
    return [*sentences, *_sources(results), thresholds]


def _left_out(results: Results) -> list[Block]:
    chosen, model = results.choices.sections, results.model
    sections = [f"“{title}”" for key, title in SECTIONS.items() if key not in chosen and key not in results.obstacles]
    picked = results.scenarios if "scenarios" in chosen and results.choices.scenarios is not None else model.scenario
    scenarios = [f"“{name}”" for name in model.scenario if name not in picked]
    parts = [
        f"the {noun}{'s' * (len(names) > 1)} {joined(names, 10)}"
        for noun, names in (("section", sections), ("scenario", scenarios))
        if names
    ]
    sentences = [f"This report leaves out {', and '.join(parts)}."] * bool(parts)
    if results.has_values and not has_only_measures(model):
        sentences += [f"There is no section “{SECTIONS[key]}”, as {why}." for key, why in results.obstacles.items()]
    return [Heading("What is not covered"), Bullets(sentences)] * bool(sentences)


def blocks(results: Results) -> list[Block]:
    warnings = warnings_of(results)
    return [
        Heading("Assumptions"),
        Bullets(_assumptions(results)),
        Heading("Warnings"),
        Bullets(warnings) if warnings else Paragraph("The checks of the model and the analyses gave no warning."),
        *_left_out(results),
    ]

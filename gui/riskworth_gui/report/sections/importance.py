"""The risk at the point values, and what it is made of."""

from __future__ import annotations

import numpy as np

from riskworth._analysis import UNDECIDED, Table, counted, findings, given, percent, range_text
from riskworth._model import in_risk_unit

from ...plots.scales import Log
from ..charts import Bar, Series, bar_chart, curve_chart
from ..content import Block, Bullets, Heading, Paragraph
from ..results import Results
from .result_tables import result_grid

_SYMBOLS = "R is the risk, R⁺ the risk with a cause present, and R⁻ the risk with it prevented."
MOST_SINGLE_POINTS = 15
CHARTED, MOST_CAUSES, MOST_GROUPS, MOST_SEQUENCES, MOST_END_STATES = 10, 15, 10, 20, 40


def _sorted_by(table: Table, key: str) -> Table:
    """Falling; where there are bounds, by the lower."""
    if not len(table):
        return table
    values = (table.bounds(key) or [table[key]])[0]
    rounded = np.array([float(f"{value:.10g}") for value in values.tolist()])
    return table.take(np.argsort(-np.nan_to_num(rounded, nan=-np.inf), kind="stable"))


def _order(table: Table, words: str) -> str:
    return (
        f"by the least that their {words} can be" if table.bounds("fv") or table.bounds("frequency") else f"by {words}"
    )


def _share_chart(title: str, table: Table, results: Results) -> list[Block]:
    """Of the first rows that surely have a share."""
    label, ends = results.causes.detail.equipment.label, table.bounds("fv") or (table["fv"], table["fv"])
    rows = [(name, low, min(high, 1.0)) for name, low, high in zip(table["name"], *ends, strict=True) if low > 0]
    bars = [Bar(label(name), low, high, range_text(low, high, percent)) for name, low, high in rows[:CHARTED]]
    return [bar_chart(title, bars)] if bars else []


def _causes(results: Results) -> list[Block]:
    outcome, leading = results.causes, findings.leading_causes(results.causes)
    table = outcome.tables["importance"]
    parts: list[Block] = [Heading("Causes")]
    members = "A member of a common-cause group fails on its own or with others, and each way is a cause. "
    parts.append(Paragraph(members * bool(results.model.ccf_groups) + _SYMBOLS, leads=True))
    parts += _share_chart(
        "The share of the risk that preventing each leading cause would remove (FV)", leading, results
    )
    table = _sorted_by(table.take(table["kind"] != "initiator"), "fv")
    without = ["dw"] * (results.p0 is None)
    grid = result_grid(
        outcome,
        "importance",
        MOST_CAUSES,
        _order(table, "FV"),
        table=table,
        title="Cause",
        label=results.named,
        without=without,
    )
    return parts + grid if grid else []


def _single_points(results: Results) -> list[Block]:
    outcome = results.causes
    table = outcome.tables["importance"]
    table = table.take(table["kind"] != "initiator")
    flags = table["single_point"].tolist()
    names = [results.named(name) for name, flag in zip(table["name"], flags, strict=True) if flag]
    undecided = sum(flag is UNDECIDED for flag in flags)
    how = "after an initiator" if outcome.detail.is_frequency else "alone"
    if names:
        which = counted(len(names), "cause is", "causes are each")
        text = f"{which} enough {how} to bring the failure about."
    else:
        text = f"No one cause is {'shown to be ' * bool(undecided)}enough {how} to bring the failure about."
    text += f" The bounds leave that open for {counted(undecided, 'cause')}." * bool(undecided)
    text += f" These are the first {MOST_SINGLE_POINTS}." * (len(names) > MOST_SINGLE_POINTS)
    parts: list[Block] = [Heading("Single points of failure"), Paragraph(text, leads=bool(names))]
    return [] if outcome.detail.is_imported else parts + [Bullets(names[:MOST_SINGLE_POINTS])] * bool(names)


def _outside(results: Results, column: str) -> str:
    """Says so if the leading cause is in no component, or in no system, as the table would then mislead."""
    leading = findings.leading_causes(results.causes)
    event = results.model.event.get(leading["name"][0]) if len(leading) else None
    if event is None or getattr(event, column):
        return ""
    return f"The leading cause, {results.named(event.name)}, is in no {column}, and so is not counted here."


def _groups(results: Results) -> list[Block]:
    parts: list[Block] = []
    for name, noun, key in (("components", "Component", "fv"), ("systems", "System", "group_fv")):
        if len(table := _sorted_by(results.causes.tables[name], key)) > 1:
            parts.append(Heading(f"{noun}s"))
            limit = f"The threshold for RAW of CCF is {given(results.model.settings.ccf_raw_threshold)}."
            remark = limit * bool(name == "components" and results.model.ccf_groups)
            remark = f"{remark} {_outside(results, noun.lower())}".strip()
            order = _order(table, "FV")
            parts += result_grid(results.causes, name, MOST_GROUPS, order, table=table, title=noun, remark=remark)
    return parts


def _initiators(results: Results) -> list[Block]:
    table = results.causes.tables["importance"]
    table = _sorted_by(table.take(table["kind"] == "initiator"), "fv")
    chart = _share_chart(f"The share of the risk from the leading initiators, of {len(table):,} in all", table, results)
    return [Heading("Initiators"), *chart] if chart and len(table) > 1 else []


def _f_n_chart(results: Results, states: Table) -> list[Block]:
    known = states.take((states["consequence"] > 0) & (states["frequency_at_least"] > 0))
    if len(set(known["consequence"].tolist())) < 2:
        return []
    sizes, bounds = known["consequence"][::-1], known.bounds("frequency_at_least")
    curves = (
        dict(zip(("At least", "At most"), bounds, strict=True)) if bounds else {"F(≥ N)": known["frequency_at_least"]}
    )
    series = [
        Series(name, np.repeat(sizes, 2)[:-1], np.repeat(levels[::-1], 2)[1:], "second" if place else "line")
        for place, (name, levels) in enumerate(curves.items())
    ]
    if in_risk_unit(results.model, results.model.settings.criterion_frequency):
        series.append(Series("Criterion", sizes, known["criterion"][::-1], "limit"))
    up = Log(f"Frequency of N or more{results.unit}", *(each.up for each in series))
    return [curve_chart("The F-N curve", Log("Consequence N", sizes), up, series)]


def _sequences(results: Results) -> list[Block]:
    outcome = results.causes
    if not len(paths := outcome.tables["sequences"]):
        return []
    own, states = _sorted_by(paths.take(~np.isnan(paths["share"])), "frequency"), outcome.tables["end_states"]
    parts: list[Block] = [Heading(f"Sequences that lead to {results.summary['top']}")] if len(own) else []
    parts += result_grid(outcome, "sequences", MOST_SEQUENCES, _order(own, "frequency"), table=own, title="Sequence")
    if len(states):
        parts += [Heading("Frequency of the end states"), *_f_n_chart(results, states)]
        parts += result_grid(outcome, "end_states", MOST_END_STATES, "by consequence", title="End state")
    return parts


def _structural(results: Results) -> list[Block]:
    outcome = results.causes
    table, unused = _sorted_by(outcome.tables["importance"], "birnbaum"), ("p", "fv", "raw", "dw", "significance")
    table = table.take(table["kind"] != "initiator")
    text = "Structural importance is the Birnbaum measure with every probability at 1/2. It says nothing of the risk."
    grid = result_grid(
        outcome, "importance", MOST_CAUSES, "by that", table=table, title="Cause", label=results.named, without=unused
    )
    return [Paragraph(text), *grid, *_single_points(results)]


def blocks(results: Results) -> list[Block]:
    if not results.has_values:
        return _structural(results)
    outcome, summary = results.causes, results.summary
    sentences = (
        findings.leading(outcome),
        "" if results.p0 is None else findings.decision(summary, outcome.detail, results.p0),
        findings.consequences(summary, outcome.tables["end_states"]),
    )
    return [
        Paragraph(" ".join(filter(None, sentences))),
        *_causes(results),
        *_single_points(results),
        *_groups(results),
        *_initiators(results),
        *_sequences(results),
    ]

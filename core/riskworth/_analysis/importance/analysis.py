"""Point importance: which events matter, and which could change the decision."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..._model import ModelData, Settings, in_risk_unit, listing, require_valid, risk_unit, with_stand_in_values
from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from ..declaration import PAIR_LIMIT
from ..equipment import equipment_of
from ..measures import categories, decision_worth, findings
from ..measures.bounds import with_bounds
from ..measures.dominance import SureDominance
from ..measures.formulas import levels, ties
from ..measures.point import Point, point_of
from ..ranges import Range, settled
from ..result import Outcome, Table
from ..study import Study, begin, has_only_measures
from .evidence import evidence_table
from .imported_measures import imported_risks
from .options import ImportanceOptions

NON_COHERENT = (
    "The logic is not coherent: a failure can lower the risk. Birnbaum and FV may be negative, and θ-dominance no "
    "longer guarantees a larger Decision Worth."
)


def _event_tables(point: Point, settings: Settings, target: float | None, limit: int) -> dict[str, Table]:
    risks, names, bounds = point.risks, point.names, point.bounds
    keys = ("birnbaum", "fv", "raw", "rrw", "risk_increase", "risk_decrease", "diagnostic", "dim_uniform")
    measures = {key: point.measure(key, target) for key in (*keys, "dim_proportional", "dw")}
    ranges, peak = point.ranges(measures, target), decision_worth.peak(risks)
    if bounds:
        ranges |= {"risk_if_failed": bounds.if_failed, "risk_if_working": bounds.if_working}
        ranges |= {"dw_max": bounds.measure("dw"), **({"p": bounds.p} if (bounds.p.low < bounds.p.high).any() else {})}
    worth = ranges.get("dw", Range(measures["dw"], measures["dw"]))
    dominance = SureDominance(bounds) if bounds else point.dominance
    table = Table(with_bounds({
        "name": names, "kind": point.kinds, "p": risks.p, **({} if point.mean_p is None else {"p_mean": point.mean_p}),
        "risk_if_failed": risks.if_failed, "risk_if_working": risks.if_working, **measures, "dw_max": peak,
        "significance": point.categories(settings),
        "decision_significant": decision_worth.decision_significant(worth, settings.decision_floor),
        "single_point": settled(point.single, point.single_is_settled),
        "theta_layer": dominance.layers(), "description": [*map(point.equipment.description, names)],
    }, ranges))  # fmt: skip
    leading = np.lexsort((-levels(risks.birnbaum), -levels(peak)))
    leads = [(names[row], lead.start, lead.end) for lead in point.leads for row in lead.rows]
    return {
        "importance": table.take(np.lexsort((-levels(measures["raw"]), -levels(measures["fv"])))),
        "dominance": dominance.pairs(names, leading[dominance.defined[leading]][:limit]),
        "dominance_backing": dominance.backing(),
        "dw_leaders": Table.of_rows(("name", "p0_from", "p0_to"), leads),
        "significance": categories.crossed(table["significance"], table["decision_significant"], bool(bounds)),
    }


def _mean_chances(study: Study, job: Job) -> np.ndarray:
    """Of every row of the importance table; a dependent event's is left undefined."""
    made_of, model = study.evaluator.logic.made_of, study.model

    def work(columns: Columns) -> list[np.ndarray]:
        members = (-np.expm1(np.log1p(-columns.p[made_of[member]]).sum(axis=0)) for member in model.group_of)
        return [np.vstack([columns.p, *members])]

    return np.append(mean_over(work, job, study.values)[0], [np.nan] * len(model.table_of))


def _from_logic(study: Study, structural: bool, job: Job) -> tuple[Point, dict[str, Table], dict[str, float]]:
    from ..measures.consequences import sequence_tables
    from .groups import group_table
    from .parameters import parameter_table

    model, point = study.model, point_of(study, job)
    point.mean_p = _mean_chances(study, job) if study.values.grid else None
    job.step("Finding the importance of components and parameters")
    parameters = parameter_table(study, point.risks.risk, point.risks.birnbaum, point.bounds, job)
    tables = {
        "components": group_table(study, model.component, point, job),
        "systems": group_table(study, model.system, point, job),
        "parameters": parameters.take(slice(0)) if structural else parameters,
    }
    tables["sequences"], tables["end_states"], expected = sequence_tables(study, job)
    return point, tables | {"evidence": evidence_table(model)}, expected


def _from_measures(model: ModelData) -> tuple[Point, dict[str, Any], list[str]]:
    warnings = require_valid(model)
    risks, notes = imported_risks(model)
    names = np.array([row.name for row in model.measures], object)
    coherent, kinds = bool((risks.birnbaum >= 0).all()), np.full(len(names), "event", object)
    point = Point(names, kinds, risks, ties(risks.if_failed, 1.0), equipment_of(model), coherent, is_imported=True)
    risk = float(risks.risk)
    summary = {"top": model.settings.top or "Measures", "risk": risk, "method": "exact", "lower": risk, "upper": risk}
    summary["unit"] = unit.name if (unit := risk_unit(model)) else None
    summary |= {"basis": "point", "averaged_over": None, "average_risk": None}
    source = "These results follow from another program's measures, and are only as accurate as those."
    return point, summary, [*warnings, *notes, source]


def analyse(model: ModelData, job: Job, options: ImportanceOptions) -> Outcome:
    p0, structural, limit = options.p0, options.structural, PAIR_LIMIT if options.limit is None else options.limit
    asked = p0 if p0 is not None or structural else model.settings.acceptable_risk
    if has_only_measures(model) and not structural:
        point, summary, warnings = _from_measures(model)
        target = in_risk_unit(model, asked)
        others = ("components", "systems", "parameters", "sequences", "end_states", "evidence")
        tables, expected = {name: Table({"name": []}) for name in others}, {"expected_consequence": math.nan}
    else:
        study = begin(
            with_stand_in_values(model)[0] if structural else model, options.top, options.basis, job, structural
        )
        point, tables, expected = _from_logic(study, structural, job)
        summary, warnings = study.summary(point.risks.risk, job), study.warnings
        target = study.as_risk(asked)
    used = summary["risk"] if target is None else target
    is_unsure = summary["method"] == "bounded" and not point.coherent
    summary |= {
        "coherent": None if is_unsure else point.coherent,
        "structural": structural,
        "p0": used,
        "decision": findings.verdict(summary, target),
        **expected,
    }
    job.step("Ranking")
    point = point.among(options.among)
    tables = _event_tables(point, model.settings, target, limit) | tables
    if ranged := [row.name for row in (*model.events, *model.parameters) if row.distribution == "interval"]:
        warnings.append(
            f"Intervals are taken at their midpoints ({listing(ranged)}); the uncertainty analysis gives bounds."
        )
    warnings = warnings + [NON_COHERENT.replace("is not", "may not be") if is_unsure else NON_COHERENT] * (
        not point.coherent
    )
    outcome = Outcome("importance", summary, tables, warnings, "", {"p0": target, "structural": structural}, point)
    sentences = (
        findings.leading(outcome),
        findings.decision(summary, point, target),
        findings.consequences(summary, tables["end_states"]),
    )
    outcome.finding = " ".join(filter(None, sentences))
    return outcome


def regrouped(outcome: Outcome, model: ModelData, among: str) -> Outcome:
    """The same result, ranked and counted among other rows."""
    point = outcome.detail.among(among)
    if point is outcome.detail:
        return outcome
    tables = _event_tables(point, model.settings, outcome.options["p0"], PAIR_LIMIT)
    return replace(outcome, tables=outcome.tables | tables, detail=point)

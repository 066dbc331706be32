"""What a finite change does to the risk, and which factors cause it, alone or together."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._engine import double_double
from ..._model import Matcher, ModelData, ModelError, is_uncertain, listing, require_usable, with_drawn_houses
from ..._runtime import Job
from ..averaging.event_values import EventValues
from ..declaration import LIST_LIMIT, PAIR_LIMIT
from ..equipment import equipment_of
from ..measures.bounds import with_bounds
from ..measures.findings import top_rows, unit_text
from ..ranges import Range
from ..result import Outcome, Table
from ..study import Study, begin
from ..text import DIGITS, between, joined, number, percent
from . import factors, terms
from .bounds import BoxBounds
from .box import FactorBox
from .effects import effects, individual_effects, total_effects
from .options import DEFAULT_FACTOR, ChangeOptions


def _ends(
    study: Study, written: ModelData, scenario: str | None, factor: float | None, job: Job
) -> tuple[EventValues, EventValues, EventValues, str]:
    """x⁰, x¹, the other end of the tornado, and the change in words."""
    point = study.values
    if scenario:
        end = factors.under_scenario(study, written, scenario)
        return point, end, factors.opposite(study, end), f"The scenario '{scenario}'"
    if factor is None and is_uncertain(written):
        low, high = factors.at_percentiles(study, job)
        return low, high, low, "Moving every factor from its 5th to its 95th percentile"
    if factor is None:
        factor = DEFAULT_FACTOR
        study.warnings.append(
            f"With no scenario and no distributions, every value was multiplied by {factor:g}; set --factor."
        )
    ends = (factors.scaled(study, written, each) for each in (factor, 1 / factor))
    return point, next(ends), next(ends), f"Multiplying every value by {factor:g}"


def _finding(words: str, summary: dict[str, Any], table: Table, said: Callable[[str], str]) -> str:
    delta, before, after = summary["delta"], summary["risk_before"], summary["risk_after"]
    if not delta:
        return f"{words} leaves the risk at {number(before)}{unit_text(summary)}."
    digits = next((count for count in range(DIGITS, 7) if number(before, count) != number(after, count)), None)
    move = f"from {number(before, digits)} to {number(after, digits)}" if digits else f"by {number(abs(delta))}"
    text = f"{words} {'raises' if delta > 0 else 'lowers'} the risk {move}{unit_text(summary)}."
    share = abs(summary["interaction_share"])
    if share > 0.5:
        text += (
            " Interactions govern the change: taken one at a time, the factors give "
            f"{percent(1 - summary['interaction_share'])} of it."
        )
    else:
        text += (
            f" Interactions {'matter' if share >= 0.1 else 'are small'}: they net to {percent(share)} of the change."
        )
    total, alone = np.abs(table["total"]), np.abs(table["individual"])
    drivers = [said(name) for name in table["name"][:3][total[:3] >= 0.1 * total[0]]]
    text += f" The key driver{'s are' if len(drivers) > 1 else ' is'} {joined(drivers)}."
    if not set(top_rows(alone)) & set(top_rows(total)):
        seeming = said(table["name"][np.argmax(alone)])
        text += f" One at a time {seeming} would seem to lead, but {drivers[0]} does."
    return text


def _bounded_finding(words: str, bounds: BoxBounds, table: Table, said: Callable[[str], str]) -> str:
    delta, before, after = bounds.delta, bounds.before, bounds.after
    if delta.low == delta.high == 0:
        return f"{words} leaves the risk as it is."
    size = delta.size() if delta.low > 0 or delta.high < 0 else delta
    verb = "raises" if delta.low > 0 else "lowers" if delta.high < 0 else "changes"
    leader = Range(table["total_lower"], table["total_upper"]).size().leader()
    return (
        f"{words} {verb} the risk by {between(size.low, size.high)}: it is {between(before.low, before.high)} before, "
        f"and {between(after.low, after.high)} after. "
    ) + (
        "The bounds do not settle the key driver."
        if leader is None
        else f"The key driver is {said(table['name'][leader])}."
    )


def _effect_ranges(bounds: BoxBounds) -> dict[str, Range]:
    individual, total = bounds.effect(), bounds.effect(total=True)
    ranges = {"individual": individual, "interaction": total - individual, "total": total}
    return ranges | {f"{key}_share": effect.over(bounds.delta) for key, effect in ranges.items()}


def analyse(model: ModelData, job: Job, options: ChangeOptions) -> Outcome:
    scenario, factor, by, order, limit = options.scenario, options.factor, options.by, options.order, options.limit
    if scenario and factor is not None:
        raise ModelError("a scenario and a factor were both given; choose one")
    if scenario:
        require_usable(model, options.top)
        scenario = Matcher(model.scenario).match(scenario)
        if scenario not in model.scenario:
            cure = f"choose from {listing(model.scenario, 20)}" if model.scenario else "add it to the Scenarios sheet"
            raise ModelError(f"there is no scenario '{scenario}'; {cure}")
    analysed = factors.with_switches(model, scenario) if scenario else model
    if not scenario and factor is None:
        require_usable(model, options.top)
        analysed = with_drawn_houses(model, "probability")
    study = begin(analysed, options.top, options.basis, job)
    if not study.evaluator.basic_events:
        raise ModelError("the model has only house events, so nothing in it can change; add a basic event")
    start, end, other, words = _ends(study, model, scenario, factor, job)
    is_two_sided = start is other
    start, end, other = study.on_one_grid([start, end, other], job)
    groups, point = factors.factors_of(study, by), study.values
    box = FactorBox(study, groups, start, end, job)
    terms.require_fit(box, order)

    job.step("Finding each factor's effects")
    individual, interaction, total = effects(box, job)
    before, after = box.corners([[]], job), box.corners([[]], job, inverted=True)
    delta = float(double_double.difference(after, before)[0])
    arms = {
        "down": FactorBox(study, groups, point, other, job),
        "up": FactorBox(study, groups, point, end, job) if is_two_sided else box,
    }
    down, up = (individual if arm is box else individual_effects(arm, job) for arm in arms.values())
    tornado = {"down": down, "up": up}
    for key, arm in arms.items():
        whole = total if arm is box else total_effects(arm, job)
        rest = np.where(np.isclose(whole, tornado[key], 1e-12, 0), 0.0, whole - tornado[key])
        tornado |= {f"{key}_interaction": interaction if arm is box else rest, f"{key}_total": whole}
    bounds = BoxBounds(study, box, job) if study.bounded else None
    ranges = _effect_ranges(bounds) if bounds else {}
    for key, arm in arms.items() if bounds else ():
        of_arm = ranges if arm is box else _effect_ranges(BoxBounds(study, arm, job))
        ranges |= {key: of_arm["individual"]} | {f"{key}_{kind}": of_arm[kind] for kind in ("interaction", "total")}
    columns = {"individual": individual, "interaction": interaction, "total": total}
    with np.errstate(all="ignore"):
        columns |= {f"{key}_share": values / np.float64(delta) for key, values in columns.items()}
        interaction_share = float((delta - individual.sum()) / np.float64(delta))
    ranked = np.argsort(-np.abs(total), kind="stable")
    leading = ranked[box.moves[ranked] > 0][: PAIR_LIMIT if limit is None else min(limit, PAIR_LIMIT)]
    tables = {
        "effects": Table(with_bounds({"name": box.names, **columns}, ranges)).take(ranked),
        "terms": terms.term_table(box, bounds, individual, delta, order, LIST_LIMIT if limit is None else limit, job),
        "pairs": terms.pair_table(box, bounds, leading, job),
        "tornado": Table(with_bounds({"name": box.names, **tornado}, ranges)).take(
            np.argsort(-np.abs(up) - np.abs(down), kind="stable")
        ),
    }
    summary = study.summary(study.risk(job), job) | {
        "delta": delta,
        **(bounds.delta if bounds else Range(delta, delta)).summary("delta"),
        "risk_before": float(before[0, 0]),
        "risk_after": float(after[0, 0]),
        "interaction_share": interaction_share if abs(interaction_share) > 1e-14 or not delta else 0.0,
    }
    if bounds:
        summary |= bounds.before.summary("risk_before") | bounds.after.summary("risk_after")
        summary |= (Range(1.0, 1.0) - ranges["individual"].sum().over(bounds.delta)).summary("interaction_share")
    told = tables["effects"], equipment_of(model).said if by == "event" else str
    finding = _bounded_finding(words, bounds, *told) if bounds else _finding(words, summary, *told)
    asked = {"scenario": scenario, "factor": factor, "by": by, "order": order}
    return Outcome("change", summary, tables, study.warnings, finding, asked, box)

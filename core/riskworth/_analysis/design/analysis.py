"""Design choices: the front of cost against risk, and the design on it that was asked for."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model import (
    ModelData,
    ModelError,
    changes_something,
    choices_of,
    copy_problems,
    is_uncertain,
    listing,
    require_usable,
)
from ..._runtime import Job
from ..ranges import Range
from ..result import UNDECIDED, Outcome, Table
from ..study import Study, begin
from ..text import counted, number
from .findings import finding
from .merging import merged
from .odds import Odds
from .options import DesignOptions
from .search import Found, Search
from .space import Resource, Space
from .tabulation import tabulated, with_switches

_WORTH_MERGING = 3000


@dataclass(frozen=True)
class Designs:
    """Those on the front. A row of `picks` has the place of each choice's option."""

    model: ModelData
    picks: np.ndarray
    chosen: int | None
    is_complete: bool

    def taken(self, design: int) -> dict[str, str]:
        return {
            each.name: each.options[pick] for each, pick in zip(choices_of(self.model), self.picks[design], strict=True)
        }

    def changes(self, design: int) -> list[str]:
        rows = ((choice, option, self.model.choice[choice][option]) for choice, option in self.taken(design).items())
        return [f"{choice}: {option}" for choice, option, each in rows if any(map(changes_something, each))]

    def table(self, design: int | None) -> Table:
        rows = [] if design is None else zip(choices_of(self.model), self.picks[design].tolist(), strict=True)
        return Table.of_rows(
            ("name", "option", "cost", "weight", "description"),
            [
                (each.name, each.options[pick], float(each.costs[pick]), float(each.weights[pick]),
                 " ".join(filter(None, (row.description for row in self.model.choice[each.name][each.options[pick]]))))
                for each, pick in rows
            ],
        )  # fmt: skip


def _searched(
    space: Space, most_cost: int, most_weight: int | None, p0: float | None, seconds: float, job: Job
) -> Found:
    deadline = time.monotonic() + seconds

    def must_end() -> bool:
        return job.is_hurried or time.monotonic() > deadline

    with job.with_best_so_far():
        if space.size > _WORTH_MERGING and not space.evaluator.diagram.bounded:
            space = merged(space, most_cost, most_weight, must_end, job)
        return Search(space, most_cost, most_weight, p0, job).run(must_end)


def _overlap_warnings(model: ModelData) -> list[str]:
    """Factors multiply, which needs no word. Anything else that two choices both set has to give way."""
    setting: dict[object, list[str]] = {}
    for choice in choices_of(model):
        for kind in ("values", "intervals", "copies"):
            for key in (key for key, amounts in getattr(choice, kind).items() if not np.isnan(amounts).all()):
                setting.setdefault((kind, key), []).append(choice.name)
    clashes = dict.fromkeys(tuple(names) for names in setting.values() if len(names) > 1)
    return [
        f"The choices {listing(names)} set the same thing. Where a design takes both, it pays for both and the later "
        "one holds; make them options of one choice."
        for names in clashes
    ]


def _period_warnings(study: Study) -> list[str]:
    if not (grid := study.values.grid) or grid.until <= study.model.mission_hours:
        return []
    return [
        f"The designs are all averaged over {number(grid.until)} h, the longest test interval of any. One with shorter "
        "intervals is, once applied, averaged over less time, and its risk can then be much lower. Set the Mission "
        f"time to {number(grid.until)} h or more to make the two agree."
    ]


def _odds(study: Study, designs: Designs, p0: float | None, options: DesignOptions, job: Job) -> np.ndarray:
    count = len(designs.picks)
    odds = np.full(count, np.nan)
    if p0 is None or not count or options.samples < 1 or not is_uncertain(designs.model):
        return odds
    if study.bounded:
        study.warnings.append("The result is bounded, so no design is given a probability of being acceptable.")
        return odds
    try:
        sampled = Odds(study, designs.model, max(10, int(options.samples)), int(options.seed), job)
    except ModelError as error:
        study.warnings.append(f"No design is given a probability of being acceptable: {error}.")
        return odds
    spread = np.linspace(0, count - 1, min(count, sampled.affordable - 1)).round().astype(int).tolist()
    wanted = dict.fromkeys([designs.chosen or 0, *spread])
    for done, design in enumerate(wanted):
        job.step("Sampling the designs", done / len(wanted))
        risks = sampled.risks(designs.picks[design])
        odds[design] = np.nan if np.isnan(risks).any() else np.mean(risks < p0)
    if len(wanted) < count:
        study.warnings.append(
            f"The probability of being acceptable is given for {counted(len(wanted), 'design')} of {count:,}, to save "
            "time; fewer samples give it for more."
        )
    if any(row.distribution == "interval" for row in (*study.model.events, *study.model.parameters)):
        study.warnings.append("The probabilities of being acceptable take every interval at its midpoint.")
    return odds


def _require_options(model: ModelData) -> None:
    if not model.options:
        raise ModelError(
            "the model has no design options; list them on the sheet Options, each with its Choice and Cost"
        )
    if problems := list(copy_problems(model)):
        raise ModelError(problems)


def analyse(model: ModelData, job: Job, options: DesignOptions) -> Outcome:
    written, warnings = require_usable(model, options.top)
    _require_options(written)
    study = begin(with_switches(written), options.top, options.basis, job)
    study.warnings[:0] = [warning for warning in warnings if written is not model and warning not in study.warnings]
    p0 = study.as_risk(model.settings.acceptable_risk if options.p0 is None else options.p0)
    if options.cheapest and p0 is None:
        raise ModelError("the cheapest acceptable design needs an acceptable risk; set one, or give --p0")
    choices = choices_of(written)
    cost, weight = Resource.of([each.costs for each in choices]), Resource.of([each.weights for each in choices])
    space = tabulated(study, written, cost, weight, job)
    most_weight = None if options.max_weight is None else weight.steps_within(options.max_weight)
    found = _searched(space, cost.steps_within(options.max_cost), most_weight, p0, options.max_seconds, job)

    risks, (costs, weights) = space.risks(found.picks, job), space.totals(found.picks)
    ranges = Range(risks, risks)
    if study.bounded:
        above = replace(space, evaluator=study.evaluator.upper).risks(found.picks, job) * (1 + 1e-6)
        ranges = Range(risks * (1 - 1e-6), above if study.evaluator.is_frequency else np.minimum(above, 1.0))
    meeting = np.flatnonzero(ranges.high < (p0 or 0.0))
    candidates = meeting[:1] if options.cheapest else np.arange(len(risks))[-1:]
    designs = Designs(written, found.picks, int(candidates[0]) if len(candidates) else None, found.is_complete)
    front = Table({
        "name": [str(number + 1) for number in range(len(risks))],
        "cost": np.array([cost.amount(steps) for steps in costs]),
        "weight": np.array([weight.amount(steps) for steps in weights]),
        "risk": risks,
        **(ranges.columns("risk") if study.bounded else {}),
        "p_meets": _odds(study, designs, p0, options, job),
        "changes": ["; ".join(designs.changes(design)) for design in range(len(risks))],
    })  # fmt: skip

    def of_chosen(key: str) -> float:
        return math.nan if designs.chosen is None else float(front[key][designs.chosen])

    least_cost = min([found.open_cost, *costs[ranges.low < (p0 or 0.0)]]) if p0 is not None else math.inf
    may_exist = least_cost < math.inf if options.cheapest else not found.is_complete
    summary: dict[str, Any] = study.summary(study.risk(job), job) | {
        "risk_after": of_chosen("risk"),
        **(Range(of_chosen("risk_lower"), of_chosen("risk_upper")).summary("risk_after") if study.bounded else {}),
        "cost": of_chosen("cost"),
        "weight": of_chosen("weight"),
        "optimal": designs.chosen is not None and found.is_complete and not study.bounded,
        "feasible": designs.chosen is not None or (UNDECIDED if may_exist else False),
        "least_possible_risk": max(0.0, min([found.open_risk, *ranges.low])) if len(risks) or may_exist else math.nan,
        "least_possible_cost": cost.amount(least_cost) if least_cost < math.inf else math.nan,
        "p0": p0,
        "p_meets": of_chosen("p_meets"),
    }
    study.warnings += (
        _overlap_warnings(written)
        + _period_warnings(study)
        + [
            "The search was ended before it had ruled out every other design, so the front is the best so far. Give it "
            "more time (--max-seconds), tighter limits or fewer options."
        ]
        * (not found.is_complete)
    )
    text = finding(summary, front, [] if designs.chosen is None else designs.changes(designs.chosen), options)
    asked = {"max_cost": options.max_cost, "max_weight": options.max_weight, "cheapest": options.cheapest, "p0": p0}
    tables = {"choices": designs.table(designs.chosen), "front": front}
    return Outcome("design", summary, tables, study.warnings, text, asked, designs)

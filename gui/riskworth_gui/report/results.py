"""Finds the results that a report rests on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from riskworth._analysis import ANALYSES, IMPORTANCE, Outcome, findings, has_criterion, viewed
from riskworth._model import Matcher, ModelData, ModelError, listing
from riskworth._runtime import Job

from .choices import SECTIONS, Choices, is_logic_alone, obstacles

_TAKEN_FROM_WINDOW = {
    "uncertainty": ("samples", "seed", "sampler"),
    "timeline": ("until",),
    "design": ("max_cost", "max_weight", "cheapest", "samples", "seed", "max_seconds"),
}
"""Other options would make the result one of another model, or of another limit, than the report describes."""


@dataclass(frozen=True)
class AtHand:
    """The window's results for this model, and its options, by the name of their analysis."""

    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@dataclass
class Results:
    model: ModelData
    choices: Choices
    obstacles: dict[str, str]
    causes: Outcome  # importance, with each failure listed once
    events: Outcome  # the same, of the model's own events
    others: dict[str, Outcome] = field(default_factory=dict)
    scenarios: dict[str, Outcome] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)  # why an analysis that was asked for is missing

    @property
    def summary(self) -> dict[str, Any]:
        return self.causes.summary

    @property
    def has_values(self) -> bool:
        return not self.summary["structural"]

    @property
    def p0(self) -> float | None:
        return self.causes.options["p0"]

    @property
    def unit(self) -> str:
        """To follow a risk."""
        return findings.unit_text(self.summary)

    def named(self, name: str) -> str:
        """For a table: what it is, and the name under which the model's own events stand in the data."""
        label = self.causes.detail.equipment.label(name)
        is_listed = name in self.model.event or name in self.model.parameter or self.causes.detail.is_imported
        return f"{label} ({name})" if is_listed and label != name and not label.endswith(f"({name})") else label

    @property
    def has_criterion(self) -> bool:
        """Whether an F-N criterion is judged too."""
        return has_criterion(self.causes)

    def risk_title(self, at_one_time: bool = False) -> str:
        """Of an axis or a column."""
        summary = self.summary | {"averaged_over": None} if at_one_time else self.summary
        return findings.risk_noun(summary, self.causes.detail.risk_is_frequency).capitalize() + self.unit


class Stage(Job):
    """Shows its progress as the whole job's. Cancel ends it, and never asks a search for its best so far."""

    def __init__(self, whole: Job, title: str) -> None:
        super().__init__(lambda text, fraction: whole.step(f"{title}: {text[:1].lower()}{text[1:]}", fraction))
        self._whole = whole

    def check(self) -> None:
        self._whole.check()


def _chosen_scenarios(model: ModelData, choices: Choices) -> list[str]:
    if choices.scenarios is None:
        return list(model.scenario)
    names = list(dict.fromkeys(map(Matcher(model.scenario).match, choices.scenarios)))
    if unknown := [name for name in names if name not in model.scenario]:
        cure = f"choose from {listing(model.scenario, 20)}" if model.scenario else "the model has none"
        raise ModelError(f"there is no scenario '{unknown[0]}'; {cure}")
    return names


def _what_must_match(key: str, asked: Mapping[str, Any], results: Results) -> dict[str, Any]:
    options, p0 = ANALYSES[key].defaults() | dict(asked), {"p0": results.p0}
    keys = {
        "uncertainty": ("samples", "seed", "sampler", "independent", "error_factor"),
        "change": ("scenario", "factor", "by"),
        "cutsets": ("max_order", "cutoff", "event", "limit"),
        "design": ("max_cost", "max_weight", "cheapest"),
        "timeline": ("at", "until"),
    }
    return {name: options[name] for name in keys[key]} | (p0 if key in ("uncertainty", "design") else {})


def _serves(outcome: Outcome, key: str, asked: Mapping[str, Any], results: Results) -> bool:
    if outcome.analysis != key or (key == "design" and not outcome.detail.is_complete):
        return False
    if any(outcome.summary[name] != results.summary[name] for name in ("top", "basis")):
        return False
    return all(outcome.options[name] == value for name, value in _what_must_match(key, asked, results).items())


def _importance(model: ModelData, at_hand: AtHand, job: Job) -> Outcome:
    if is_logic_alone(model):
        return IMPORTANCE.run(model, job, structural=True)
    return at_hand.outcomes.get(IMPORTANCE.name) or IMPORTANCE.run(model, job)


def gather(model: ModelData, choices: Choices, at_hand: AtHand, job: Job) -> Results:
    """Raises ModelError if there is not even a risk. Any other analysis that fails is left out, with its reason."""
    unavailable, scenarios = obstacles(model), _chosen_scenarios(model, choices)
    importance = _importance(model, at_hand, Stage(job, "The risk"))
    causes, events = (viewed(importance, model, among, job) for among in ("causes", "events"))
    results = Results(model, choices, unavailable, causes, events)
    wanted = [key for key in SECTIONS if key in choices.sections and key not in results.obstacles]

    def outcome_of(key: str, title: str, asked: dict[str, Any]) -> Outcome | None:
        ready = (outcome for outcome in at_hand.outcomes.values() if _serves(outcome, key, asked, results))
        stage = Stage(job, title)
        try:
            return viewed(next(ready, None) or ANALYSES[key].run(model, stage, **asked), model, "causes", stage)
        except ModelError as error:
            results.failures.append(f"“{title}” could not be analysed, and is left out: {error}.")
            return None

    for key in (key for key in wanted if key in ANALYSES and key != IMPORTANCE.name):
        window = at_hand.options.get(key, {})
        asked = {name: window[name] for name in _TAKEN_FROM_WINDOW.get(key, ()) if name in window}
        if key == "timeline" and asked.get("until") is None and (span := results.summary["averaged_over"]):
            asked["until"] = None if span == model.mission_hours else span
        if key == "design":
            asked["cheapest"] = asked.get("cheapest", True) and results.p0 is not None
        if outcome := outcome_of(key, SECTIONS[key], asked):
            results.others[key] = outcome
    for name in scenarios if "scenarios" in wanted else ():
        if outcome := outcome_of("change", name, {"scenario": name}):
            results.scenarios[name] = outcome
    return results

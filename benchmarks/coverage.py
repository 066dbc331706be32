"""How often the true mean lies within two standard errors: python -m benchmarks.coverage [SEEDS]

Each model is an `or` of branches that share nothing, so its true mean and ERAW follow from lognormal moments.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from riskworth._analysis import UNCERTAINTY
from riskworth._model import Event, Gate, ModelData, Parameter, Ref, Settings
from riskworth._runtime import Job


@dataclass(frozen=True)
class Group:
    """Events that share one lognormal estimate, and must all fail."""

    size: int
    mean: float
    error_factor: float

    def moment(self, order: int) -> float:
        """E[min(x, 1)^order]."""
        sigma = math.log(self.error_factor) / ndtri(0.95)
        mu = math.log(self.mean) - sigma**2 / 2
        return math.exp(order * mu + (order * sigma) ** 2 / 2) * ndtr(-mu / sigma - order * sigma) + ndtr(mu / sigma)


@dataclass(frozen=True)
class Case:
    """A branch fails when all its groups do. ERAW is checked on the first event."""

    name: str
    branches: list[list[Group]] = field(default_factory=list)

    def model(self) -> ModelData:
        events, parameters, gates = list[Event](), list[Parameter](), list[Gate]()
        for branch in self.branches:
            first = len(events)
            for group in branch:
                name = f"x{len(parameters)}"
                parameters.append(
                    Parameter(name=name, value=group.mean, distribution="lognormal", error_factor=group.error_factor)
                )
                events += [Event(name=f"E{len(events) + index}", value=name) for index in range(group.size)]
            gates.append(Gate(name=f"G{len(gates)}", type="and", inputs=tuple(Ref(e.name) for e in events[first:])))
        top = Gate(name="TOP", type="or", inputs=tuple(Ref(gate.name) for gate in gates))
        return ModelData(Settings(top="TOP"), tuple(events), tuple(parameters), (*gates, top))

    def truth(self) -> tuple[float, float]:
        """The mean risk, and the ERAW of E0."""
        chances = [math.prod(group.moment(group.size) for group in branch) for branch in self.branches]
        first = self.branches[0][0]
        given = chances[0] * first.moment(first.size - 1) / first.moment(first.size)
        others = -math.expm1(sum(math.log1p(-chance) for chance in chances[1:]))
        mean, if_failed = (chance + (1 - chance) * others for chance in (chances[0], given))
        return mean, if_failed / mean


_GROUPS = [
    [Group(3, 1e-4, 10)],
    [Group(2, 2e-7, 100)],
    [Group(4, 2e-4, 10)],
    [Group(2, 1e-5, 10)],
    [Group(3, 1e-5, 30)],
]
_OTHERS = [[Group(1, 2e-6, 10), Group(1, 2e-6, 5)] for _ in range(50)]
CASES = (
    Case("Three events share an estimate with error factor 10", [[Group(3, 1e-4, 10)]]),
    Case("Two share one with error factor 100", [[Group(2, 2e-6, 100)]]),
    Case("Five such groups, among 100 other uncertain events", _GROUPS + _OTHERS),
    Case("Two such groups that must both fail", [[Group(3, 1e-3, 10), Group(2, 1e-4, 30)], [Group(1, 1e-13, 3)]]),
    Case("Forty groups of three, error factor 10", [[Group(3, 1e-4, 10)] for _ in range(40)]),
    Case("Five events that share nothing, error factor 30", [[Group(1, 1e-3, 30) for _ in range(5)]]),
)


def scores(case: Case, seeds: range, samples: int = 10_000) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each seed, of the mean and of ERAW: the relative error, and that in standard errors; and `mean_reliable`."""
    model, truth, estimates, errors, reliable = case.model(), np.array(case.truth()), [], [], []
    for seed in seeds:
        outcome = UNCERTAINTY.run(model, Job(), samples=samples, seed=seed, limit=0)
        table, summary = outcome.tables["eraw"], outcome.summary
        row = table["name"].tolist().index("E0")
        estimates.append((summary["mean"], table["eraw"][row]))
        errors.append((summary["mean_se"], table["eraw_se"][row]))
        reliable.append(summary["mean_reliable"])
    return estimates / truth - 1, (estimates - truth) / np.array(errors), np.array(reliable)


def main() -> None:
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
    print("| Model | Mean: worst error | Within 2 s.e. | ERAW: worst error | Within 2 s.e. | Called reliable |")
    print("| --- |" + " ---: |" * 5)
    for case in CASES:
        relative, standardised, reliable = scores(case, seeds)
        worst, covered = np.abs(relative).max(axis=0), (np.abs(standardised) <= 2).mean(axis=0)
        cells = f"{worst[0]:.2%} | {covered[0]:.1%} | {worst[1]:.2%} | {covered[1]:.1%} | {reliable.mean():.0%}"
        print(f"| {case.name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()

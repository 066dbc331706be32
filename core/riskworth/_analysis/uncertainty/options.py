"""What `uncertainty` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..columns import MEASURES
from ..declaration import PAIR_LIMIT, AcceptableRisk, Among, Basis, Option, Top, within

MEASURE_TITLES = {key: measure.title for key, measure in MEASURES.items()}
SAMPLERS = {"lhs": "Latin hypercube", "plain": "Plain Monte Carlo", "sobol": "Sobol"}
_BAND = "two events are level while the probability that one exceeds the other lies in this band"
_INDEPENDENT = "let every event draw its data on its own, to see what state-of-knowledge dependence is worth"
_ERROR_FACTOR = "make lognormal, with this 95th percentile over its median, each Value that rests on no distribution"


@dataclass(frozen=True, kw_only=True)
class UncertaintyOptions:
    top: Top = None
    basis: Basis = None
    samples: Annotated[int, Option("Samples", "how many samples to draw", "N", within(10, 10_000_000))] = 10_000
    seed: Annotated[int, Option("Seed", "one seed gives one result", "N", within(0))] = 1
    measure: Annotated[str, Option("Rank by", "the measure to rank by", "NAME", choices=MEASURE_TITLES)] = "birnbaum"
    band: Annotated[tuple[float, float], Option("Band", _BAND, ("LOW", "HIGH"), ((0, 0.5), (0.5, 1)))] = (0.3, 0.7)
    p0: AcceptableRisk = None
    sampler: Annotated[str, Option("", "how the samples are spread", "NAME", choices=SAMPLERS)] = "lhs"
    independent: Annotated[bool, Option("Ignore dependence", _INDEPENDENT)] = False
    error_factor: Annotated[float | None, Option("Error factor", _ERROR_FACTOR, "EF", within(1, 1e6))] = None
    limit: Annotated[
        int | None,
        Option("Limit", "how many leading events the pair tables hold", "N", within(0, 2000), unset=f"{PAIR_LIMIT}"),
    ] = None
    among: Among = "all"

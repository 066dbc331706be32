"""What the operating data did to each distribution."""

from __future__ import annotations

import math

from ..._model import ModelData, Values, stated_row
from ..result import Table

_KEYS = (
    "name", "failures", "exposure", "demands", "prior_mean", "posterior_mean", "posterior_p05", "posterior_p95",
    "upper_95",
)  # fmt: skip


def evidence_table(model: ModelData) -> Table:
    values, rows = Values(model), []
    for row in (*(stated_row(model, event) for event in model.events), *model.parameters):
        if row.failures is not None:
            seen, prior, posterior = values.evidence(row), values.prior(row), values.distribution(row)
            assert seen is not None and posterior is not None
            numbers = (
                seen.failures, seen.exposure or math.nan, seen.demands or math.nan, prior.mean if prior else math.nan,
                posterior.mean, posterior.quantile(0.05), posterior.quantile(0.95), seen.upper_95(),
            )  # fmt: skip
            rows.append((row.name, *map(float, numbers)))
    return Table.of_rows(_KEYS, rows)

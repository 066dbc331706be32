"""Conditional risks from another program's importance table: R = pR⁺ + (1−p)R⁻, so R, p and one measure fix both."""

from __future__ import annotations

import math
from decimal import Decimal

import numpy as np

from ..._model import Measure, ModelData, ModelError, Problem, in_risk_unit
from ..measures.formulas import Risks

_TITLES = {"raw": "RAW", "fv": "FV", "rrw": "RRW", "birnbaum": "Birnbaum"}


def _rounding(value: float) -> float:
    """Half a unit of the last digit given, taking that at least three digits were."""
    if not value or math.isinf(value):
        return 0.0
    written = Decimal(repr(value)).normalize()
    return max(0.5 * 10.0 ** min(int(written.as_tuple().exponent), written.adjusted() - 2), 1e-12 * abs(value))


def _birnbaum(key: str, value: float, risk: float, p: float) -> float:
    with np.errstate(all="ignore"):
        x = np.float64(value)
        forms = {"raw": (x - 1) * risk / (1 - p), "fv": x * risk / p, "rrw": (1 - 1 / x) * risk / p, "birnbaum": x}
    return float(forms[key])


def _estimates(row: Measure, risk: float, p: float) -> dict[str, tuple[float, float]]:
    """B by each measure that is given, with how far the rounding of that measure, R and p could move it."""
    by_measure = {}
    for key in _TITLES:
        value = getattr(row, key)
        if value is not None and math.isfinite(b := _birnbaum(key, value, risk, p)):
            moves = (
                (value + _rounding(value), risk, p),
                (value, risk + _rounding(risk), p),
                (value, risk, p - _rounding(p)),
            )
            by_measure[key] = b, sum(abs(_birnbaum(key, *move) - b) for move in moves)
    return by_measure


def imported_risks(model: ModelData) -> tuple[Risks, list[str]]:
    risk = in_risk_unit(model, model.settings.risk) or 0.0
    columns, warnings, errors = [], [], list[Problem]()
    for index, row in enumerate(model.measures):
        p = row.value or 0.0
        estimates = _estimates(row, risk, p)
        if not estimates:
            message = f"at a probability of {p:g} the measures of '{row.name}' say nothing; add its Birnbaum"
            errors.append(model.problem("measures", index, "birnbaum", message))
            continue
        best = min(estimates, key=lambda key: estimates[key][1])
        up = down = b = estimates[best][0]
        if odd := [
            key
            for key, (estimate, slack) in estimates.items()
            if abs(estimate - b) > 1.05 * (slack + estimates[best][1])
        ]:
            up = estimates.get("raw", estimates.get("birnbaum", estimates[best]))[0]
            down = estimates.get("fv", estimates.get("rrw", estimates.get("birnbaum", estimates[best])))[0]
            b = (1 - p) * up + p * down
            message = (
                f"the {_TITLES[best]} and {_TITLES[odd[0]]} of '{row.name}' disagree beyond their rounding; "
                "R⁺ is taken from RAW and R⁻ from FV, where those are given"
            )
            warnings.append(str(model.problem("measures", index, odd[0], message, "warning")))
        failed, working = risk + (1 - p) * up, risk - p * down
        # What was given is kept as given, where the way round through B would lose digits.
        if row.raw is not None and "raw" in estimates and up == estimates["raw"][0]:
            failed = risk * row.raw
        if row.rrw is not None and "rrw" in estimates and down == estimates["rrw"][0]:
            working = risk / row.rrw
        elif row.fv is not None and "fv" in estimates and down == estimates["fv"][0]:
            working = risk * (1 - row.fv)
        if min(failed, working) < -0.01 * risk:
            message = f"the measures of '{row.name}' imply a negative risk; check its Value and the setting Risk"
            errors.append(model.problem("measures", index, best, message))
        columns.append((p, 1 - p, b, max(failed, 0.0), max(working, 0.0), (1 - p) * up, min(p * down, risk)))
    if errors:
        raise ModelError(errors)
    p_, q_, birnbaum, if_failed, if_working, increase, decrease = np.array(columns).T
    risks = Risks(np.float64(risk), p_, q_, birnbaum, if_failed, if_working)
    risks.__dict__.update(increase=increase, decrease=decrease)  # where measures disagree, B alone gives neither
    return risks, warnings

"""What a timeline found, in plain sentences."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._model import ModelData
from ..equipment import Equipment, equipment_of
from ..measures.findings import SIL_EDGES, judged_text, top_rows, unit_text, value_text
from ..measures.formulas import INDEPENDENT
from ..result import UNDECIDED, Table
from ..text import given, number, percent, time_text


def sil_band(value: float, top_of_sil_1: float) -> int:
    """4 for the best band and all below it; 0 above the first."""
    return sum(value < top_of_sil_1 / 10**band * (1 - 1e-12) for band in range(4))


def band_text(sil: Any) -> str:
    return "no SIL band" if sil == 0 else f"the SIL {sil} band"


def is_all_repairable(model: ModelData) -> bool:
    """Every failure is seen and repaired, so the question is one of availability and not of a SIL."""
    return {event.type for event in model.events} - {"house"} == {"repairable"}


def availability_text(unavailability: float) -> str:
    """With the digits that show two of the unavailability's."""
    decimals = min(max(math.ceil(-math.log10(unavailability)) - 1, 1), 12) if unavailability > 0 else 0
    return (
        f"{100 * (1 - unavailability):.{decimals}f}%"
        if unavailability > 1e-13 or not unavailability
        else ">99.99999999999%"
    )


def _failures(summary: Mapping[str, Any], causes: Table, equipment: Equipment) -> str:
    if not summary["expected_failures"] > 0:
        return ""
    if summary["unreliability_exact"]:
        text = f"It fails within that time with probability {number(summary['unreliability'], 3)}"
        text += f", and its mean life is {time_text(summary['mttf'])}." if math.isfinite(summary["mttf"]) else "."
    elif summary["mean_down_time"] > summary["until"]:  # it was down from the start, and not for these failures
        text = f"Counting only the events that change with time, it fails once in {time_text(summary['mtbf'])}."
    else:
        down = time_text(summary["mean_down_time"])
        text = f"It fails once in {time_text(summary['mtbf'])}, and is down for {down} for each failure."
    causes = causes.take(np.isin(causes["kind"], INDEPENDENT))
    rows = top_rows(causes["barlow_proschan"])
    who = f"{equipment.listed(causes['name'][rows])} {'causes' if len(rows) == 1 else 'each cause'}"
    return f"{text} {who} {percent(causes['barlow_proschan'][rows[0]])} of the failures."


def finding(summary: dict[str, Any], causes: Table, is_frequency: bool, model: ModelData) -> str:
    p0, span = summary["p0"] if summary["decision"] else None, time_text(summary["until"])
    mean = judged_text(summary, "mean", p0, *SIL_EDGES * (not is_frequency))
    on_demand, sil = not is_all_repairable(model), summary["sil"]
    what = "frequency" if is_frequency else "unavailability" + " (PFDavg)" * on_demand
    band = f", in {band_text(sil)}" if on_demand and sil is not None and sil is not UNDECIDED else ""
    sentences = [
        f"Over {span}, the mean {what} of {summary['top']} is {mean}{unit_text(summary)}{band}. "
        f"It peaks at {value_text(summary, 'peak')}."
    ]
    if not is_frequency and summary["method"] == "exact":
        sentences.append(f"That mean is an availability of {availability_text(summary['mean'])}.")
    if summary["decision"]:
        sentences.append(f"{summary['decision'].title()} at {given(summary['p0'])}.")
    return " ".join(filter(None, [*sentences, _failures(summary, causes, equipment_of(model))]))

"""What `timeline` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import TimelineOptions

_SUMMARY = (
    "until", "mean", "peak", "peak_time", "expected_failures", "mean_frequency", "mtbf", "mean_down_time", "mttf",
    "unreliability", "unreliability_exact", "sil", "sil_high_demand", "p0", "decision",
)  # fmt: skip

_TABLES = {
    "curve": TableSpec("Risk over time", charts=(Chart("The risk over time", "line", "time", ("risk",)),)),
    "causes": TableSpec(
        "Causes of failure",
        brief="name barlow_proschan caused_failures",
        report="name barlow_proschan caused_failures",
        charts=(Chart("Causes of failure", "bar", "name", ("barlow_proschan",)),),
    ),
}

_COLUMNS = {
    "curve/name": About("At", "The time, as it was asked for", "text"),
    "time": About("Hours", "Since the start, when everything is new", "ratio"),
    "curve/risk": About("Risk", "The probability that the top is down at this time, or its frequency"),
    "curve/frequency": About("Failures per hour", "The rate at which the top occurs at this time"),
    "barlow_proschan": About(
        "Share of failures", "Barlow-Proschan: the share of the top's failures that it brings about", "share"
    ),
    "caused_failures": About("Failures", "How many of the top's failures it is expected to bring about"),
    "until": About("Span (h)", "The hours that the figures cover", "ratio"),
    "timeline/mean": About("Mean", "The mean of the risk over the span: PFDavg, or the mean unavailability"),
    "peak": About("Peak", "The highest risk in the span"),
    "peak_time": About("Peak at (h)", "When it is reached, in hours", "ratio"),
    "expected_failures": About("Expected failures", "How many times the top occurs in the span"),
    "mean_frequency": About("Failures per hour", "PFH: the expected failures over the span's hours"),
    "mtbf": About("MTBF (h)", "The span over the expected failures, in hours", "ratio"),
    "mean_down_time": About("Mean down time (h)", "The hours down in the span, over the expected failures", "ratio"),
    "mttf": About("MTTF (h)", "The mean hours to the first failure, where nothing is repaired or tested", "ratio"),
    "unreliability": About("Unreliability", "The probability that the top occurs at least once in the span"),
    "unreliability_exact": About(
        "Unreliability exact", "Nothing is repaired or tested. If not, the unreliability is Vesely's estimate", "flag"
    ),
    "sil": About("SIL band, low demand", "The band of the mean; 0 is below SIL 1. No claim of conformance", "count"),
    "sil_high_demand": About("SIL band, high demand", "The band of the failures per hour, likewise", "count"),
    "timeline/decision": About("Decision", "accept when the mean is below p₀, else reject", "text"),
    "timeline/p0": About("p₀", "The acceptable risk"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


TIMELINE = Analysis(
    name="timeline",
    title="Over time",
    purpose="the risk against time: PFDavg, PFH, MTBF, down time and the SIL band",
    options=TimelineOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
    brief=" ".join(key for key in _SUMMARY[1:-2] if key != "peak_time"),
)

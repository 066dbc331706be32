"""The record that goes with results: what was computed, from what, and how."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from typing import Any

from ..._analysis import ANALYSES, BOUNDS_NOTE, About, Outcome, about
from ..._model import REPORT_FIELDS, SETTINGS, ModelData
from ..._version import __version__
from ..native.document import native_bytes

BOUNDED = f"BOUNDED: the exact diagram outgrew its budget. {BOUNDS_NOTE}"
_FINGERPRINTED_VERSION = 3
"""The last format version that added something which the fingerprint covers."""


def fingerprint(model: ModelData) -> str:
    """The same for one model in any format that holds it whole: the start of the SHA-256 of its .riskworth file.
    The report's fields are left out, so that naming an approver does not make it another model than was checked."""
    blank: dict[str, Any] = {column.key: "" for column in REPORT_FIELDS}
    unlabelled = replace(model, settings=replace(model.settings, **blank))
    return hashlib.sha256(native_bytes(unlabelled, _FINGERPRINTED_VERSION)).hexdigest()[:16]


def title_of(outcome: Outcome) -> str:
    return "Structural importance" if outcome.summary.get("structural") else ANALYSES[outcome.analysis].title


def model_record(model: ModelData) -> list[tuple[str, Any]]:
    settings = ((column.title, getattr(model.settings, column.key)) for column in SETTINGS.columns)
    return [
        ("Program", f"RiskWorth {__version__}"),
        ("Model fingerprint", fingerprint(model)),
        *((title, value) for title, value in settings if value not in (None, "") and title != "Description"),
    ]


def outcome_record(outcome: Outcome) -> list[tuple[About, Any]]:
    """The summary, with bounds in place of what they bound; then the options that it does not hold."""
    summary, is_bounded = outcome.summary, outcome.summary.get("method") == "bounded"
    left_out = {key for key in summary if f"{key}_lower" in summary} - {"delta"}
    left_out |= {"risk", "delta"} if is_bounded else {"delta_lower", "delta_upper"}
    entries = [
        (about(key, outcome.analysis), v)
        for key, v in summary.items()
        if v is not None and v == v and key not in left_out
    ]
    for key, value in outcome.options.items():
        if key not in outcome.summary and value not in (None, ""):
            text = " to ".join(map(str, value)) if isinstance(value, tuple) else str(value)
            entries.append((About(key.replace("_", " ").capitalize(), "An option of this analysis", "text"), text))
    return entries

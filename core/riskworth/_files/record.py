"""The record that goes with results: what was computed, from what, and how."""

from __future__ import annotations

import hashlib
from typing import Any

from .._analysis.columns import About, about
from .._analysis.result import Outcome
from .._model.model import ModelData
from .._model.schema import SETTINGS
from .._version import __version__
from .native import native_bytes

ANALYSES = {
    "importance": "Point importance",
    "uncertainty": "Uncertainty",
    "change": "Finite change",
    "threshold": "Interaction threshold",
    "cutsets": "Minimal cut sets",
    "check": "Check",
}
BOUNDED = "BOUNDED: the exact diagram outgrew its budget. These values come from truncated logic."


def fingerprint(model: ModelData) -> str:
    """The same for one model in any format that holds it whole: the start of the SHA-256 of its .riskworth file."""
    return hashlib.sha256(native_bytes(model)).hexdigest()[:16]


def title_of(outcome: Outcome) -> str:
    return "Structural importance" if outcome.summary.get("structural") else ANALYSES[outcome.analysis]


def model_record(model: ModelData) -> list[tuple[str, Any]]:
    settings = ((column.title, getattr(model.settings, column.key)) for column in SETTINGS.columns)
    return [
        ("Program", f"RiskWorth {__version__}"),
        ("Model fingerprint", fingerprint(model)),
        *((title, value) for title, value in settings if value not in (None, "") and title != "Description"),
    ]


def outcome_record(outcome: Outcome) -> list[tuple[About, Any]]:
    """The summary, then the options that it does not hold."""
    found = [(about(key), value) for key, value in outcome.summary.items() if value is not None and value == value]
    for key, value in outcome.options.items():
        if key not in outcome.summary and value not in (None, ""):
            text = " to ".join(map(str, value)) if isinstance(value, tuple) else str(value)
            found.append((About(key.replace("_", " ").capitalize(), "An option of this analysis", "text"), text))
    return found

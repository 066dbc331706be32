"""The models that come with RiskWorth."""

from __future__ import annotations

from pathlib import Path

from .._model import ModelError
from .._runtime import sample_paths


def sample_path(name: str) -> Path:
    known = sample_paths()
    if name not in known:
        raise ModelError(f"there is no sample '{name}'; choose from {', '.join(known)}")
    return known[name]


def model_path(argument: str) -> Path:
    """On a command line `sample:NAME` is a sample, unless a file has that name."""
    if not argument.startswith("sample:") or Path(argument).exists():
        return Path(argument)
    return sample_path(argument.removeprefix("sample:"))

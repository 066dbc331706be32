"""The models that come with RiskWorth."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from .._model import ModelError
from .._runtime import sample_paths
from .file_access import no_such_file
from .windows import matching


def sample_path(name: str) -> Path:
    known = sample_paths()
    if name not in known:
        raise ModelError(f"there is no sample '{name}'; choose from {', '.join(known)}")
    return known[name]


def named_files(argument: str) -> list[Path]:
    """What one word of a command line stands for."""
    if found := matching(Path(argument)):
        return found
    raise no_such_file(Path(argument))


def model_paths(arguments: Iterable[str]) -> list[Path]:
    """On a command line `sample:NAME` is a sample, unless a file has that name."""
    paths = []
    for argument in arguments:
        is_sample = argument.startswith("sample:") and not os.path.exists(argument)
        paths += [sample_path(argument.removeprefix("sample:"))] if is_sample else named_files(argument)
    return paths

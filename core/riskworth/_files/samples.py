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


def model_paths(arguments: Iterable[str]) -> list[Path]:
    """The files that a command line names. `sample:NAME` is a sample, unless a file has that name."""
    paths = []
    for argument in arguments:
        if argument.startswith("sample:") and not os.path.exists(argument):
            paths.append(sample_path(argument.removeprefix("sample:")))
        elif found := matching(Path(argument)):
            paths += found
        else:
            raise no_such_file(Path(argument))
    return paths

"""Private: where the shipped data and the user's folders are."""

from __future__ import annotations

import os
from pathlib import Path


def shipped(folder: str) -> Path:
    """`resources`, `sample_models`, `docs` or `kernels`: in the checkout, if run from one, or the data package."""
    package = Path(__file__).resolve().parent.parent
    checkout = package.parent.parent
    if package.parent.name == "core" and (checkout / "pyproject.toml").is_file():
        return checkout / folder
    return package.parent / "riskworth_data" / folder


def cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("RISKWORTH_CACHE") or platformdirs.user_cache_dir("RiskWorth", appauthor=False))


def user_folder() -> Path:
    """Preferences and recovery files."""
    import platformdirs

    return Path(os.environ.get("RISKWORTH_HOME") or platformdirs.user_data_dir("RiskWorth", appauthor=False))


def sample_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("sample_models").glob("*.riskworth"))}

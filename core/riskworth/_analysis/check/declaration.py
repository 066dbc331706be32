"""What `check` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, TableSpec
from .options import CheckOptions

_SUMMARY = (
    "errors", "warnings",
)  # fmt: skip
_TABLES = {
    "problems": TableSpec("Problems"),
}
_COLUMNS = {
    "severity": About("Severity", "An error stops the analyses; a warning does not", "text"),
    "place": About("Place", "File, and sheet and cell or line", "text"),
    "message": About("Problem", "What is wrong and what would mend it", "text"),
    "errors": About("Errors", "Problems that stop the analyses", "count"),
    "warnings": About("Warnings", "Problems that do not", "count"),
}


def _load() -> Any:
    from .problems import analyse

    return analyse


CHECK = Analysis(
    name="check",
    title="Check",
    purpose="list every problem of a model",
    options=CheckOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)

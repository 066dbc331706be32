"""Compares two results of `riskworth --json`, as from two systems, whose libraries may round differently.

python3 packaging/same_results.py FIRST SECOND
"""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

TOLERANCE = 1e-9
_NOISE = "_se", "evppi", "variance_share"
"""Differences of nearly equal numbers, which keep fewer digits, or are nothing but rounding."""


def _paired(first: list[Any], second: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Rows that tie may be in another order, and at the end of a list that is cut short they may be others."""
    if not all(isinstance(row, dict) for row in (*first, *second)):
        yield from zip(first, second, strict=True)
        return
    ours, theirs = (
        {(row["name"], row.get("other"), row.get("rank") if "probability" in row else 0): row for row in rows}
        for rows in (first, second)
    )
    if len(ours) < len(first):  # names do not tell these rows apart
        yield from zip(first, second, strict=True)
        return
    stand_ins = (row for key, row in theirs.items() if key not in ours)
    for key, row in ours.items():
        other = theirs[key] if key in theirs else next(stand_ins, {}) | {"name": row["name"]}
        yield row, other | {key: row[key] for key in row.keys() & {"cumulative_share"}}


def differences(first: Any, second: Any, place: str = "") -> Iterator[str]:
    if isinstance(first, dict) and isinstance(second, dict) and first.keys() == second.keys():
        for key in first:
            yield from differences(first[key], second[key], f"{place}/{key}")
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for index, pair in enumerate(_paired(first, second)):
            yield from differences(*pair, f"{place}/{index}")
    elif isinstance(first, float) and isinstance(second, float):
        relative, absolute = (1e-6, 1e-13) if place.endswith(_NOISE) else (TOLERANCE, 0.0)
        if not math.isclose(first, second, rel_tol=relative, abs_tol=absolute):
            yield f"{place}: {first} and {second}"
    elif first != second:
        yield f"{place}: {str(first)[:80]} and {str(second)[:80]}"


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    found = list(differences(*(json.loads(Path(name).read_text(encoding="utf-8")) for name in sys.argv[1:])))
    raise SystemExit("\n".join(found[:10]) or 0)

"""The .riskworth file: UTF-8 JSON with one row a line, holding only the cells that are filled."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any

from ..._model import SETTINGS, SHEETS, Column, ModelData, Place, Problem, Ref, Sheet, read_amount
from ..collector import Collector
from ..decoding import decode
from ..file_access import file_error, read_bytes

FORMAT = "riskworth"
VERSION = 4
"""Each version only added sheets, columns and choices (docs/files.md lists them). Every older key keeps its meaning,
so an older file migrates as it is."""


def _encoded(content: Any) -> Any:
    if isinstance(content, Ref):
        return {"not": content.name} if content.negated else content.name
    if isinstance(content, tuple):
        return [_encoded(item) for item in content]
    return "inf" if content == math.inf else content


def _row_text(sheet: Sheet, row: Any) -> str:
    cells = ((column.key, getattr(row, column.key)) for column in sheet.columns)
    filled = {key: _encoded(content) for key, content in cells if content != getattr(sheet.blank, key)}
    return json.dumps(filled, ensure_ascii=False, allow_nan=False)


def native_bytes(model: ModelData, version: int = VERSION) -> bytes:
    parts = [f'"format": "{FORMAT}"', f'"version": {version}', f'"settings": {_row_text(SETTINGS, model.settings)}']
    for key, sheet in SHEETS.items():
        if rows := model.sheet(key):
            parts.append(f'"{key}": [\n  ' + ",\n  ".join(_row_text(sheet, row) for row in rows) + "\n ]")
    return ("{\n " + ",\n ".join(parts) + "\n}\n").encode("utf-8", "backslashreplace")


def _decoded(column: Column, value: Any, kind: str = "") -> Any:
    """Raises TypeError where the value does not suit the column."""
    match kind or column.kind, value:
        case ("inputs" | "names" | "factors") as listed, list():
            item = {"inputs": "input", "names": "text", "factors": "quantity"}[listed]
            return tuple(_decoded(column, each, item) for each in value)
        case "input", str():
            return Ref(value)
        case "input", {"not": str(name)} if len(value) == 1:
            return Ref(name, True)
        case "number", "inf" if column.key == "rrw":
            return math.inf
        case ("text" | "choice", str()) | ("flag", bool()) | ("quantity", str() | bool() | None):
            return value
        case "amount", str() if read_amount(value):
            return value
        case "integer", int() if not isinstance(value, bool):
            return value
        case "quantity" | "amount" | "number", int() | float() if not isinstance(value, bool) and abs(value) < 1.8e308:
            return float(value)
    raise TypeError


def _fields(sheet: Sheet, row: Any, place: Place, out: Collector) -> dict[str, Any]:
    fields = {}
    if not isinstance(row, dict):
        out.notes.append(Problem("this entry is not a JSON object; mend it or restore a copy", place=place.describe()))
        return {}
    for key, value in row.items():
        try:
            if value is not None:
                fields[key] = _decoded(sheet.column[key], value)
        except (KeyError, TypeError, OverflowError):
            fault = f"cannot hold {json.dumps(value)[:60]}" if key in sheet.column else "is not a known key"
            out.notes.append(Problem(f"'{key}' {fault}; correct or delete it", place=place.describe()))
    return fields


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    by_key = dict(pairs)
    if len(by_key) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key '{next(key for key in keys if keys.count(key) > 1)}' appears twice")
    return by_key


def read_native(path: Path, out: Collector) -> None:
    text, guessed = decode(path, read_bytes(path))
    if guessed:
        out.warn(path.name, f"the file is not UTF-8 and was read as {guessed}; check its names")
    try:
        content = json.loads(text, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        where = Place(path.name, error.lineno).describe()
        raise file_error(where, f"the file is damaged ({error.msg}); mend this line or restore a copy") from None
    except (RecursionError, ValueError) as error:
        why = "it nests too deeply" if isinstance(error, RecursionError) else error
        raise file_error(path, f"the file is damaged ({why}); mend it or restore a copy") from None
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise file_error(path, "this is not a RiskWorth model; open a file that RiskWorth saved")
    version = content.pop("version", None)
    if version not in range(1, VERSION + 1) or isinstance(version, bool):
        newer = isinstance(version, int) and version > VERSION
        why = "is from a newer RiskWorth; upgrade to open it" if newer else "is unknown; restore a copy"
        raise file_error(path, f"its format version, {version}, {why}")
    for key, rows in content.items():
        if key == "settings":
            place = Place(path.name, 1, SETTINGS.title)
            for name, value in _fields(SETTINGS, rows, place, out).items():
                out.set(name, value, place)
        elif key in SHEETS and isinstance(rows, list):
            for number, row in enumerate(rows, start=1):
                place = Place(path.name, number, SHEETS[key].title)
                out.add(key, SHEETS[key].row(**_fields(SHEETS[key], row, place, out)), place)
        else:
            out.notes.append(Problem(f"'{key}' is not a list of a model's rows; correct or delete it", place=path.name))

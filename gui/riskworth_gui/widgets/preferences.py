"""What the window remembers between runs."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import Any

from riskworth._files import write_bytes
from riskworth._model import ModelError
from riskworth._runtime import user_folder

MOST_RECENT = 8


def _all() -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError):
        if isinstance(stored := json.loads((user_folder() / "preferences.json").read_bytes()), dict):
            return stored
    return {}


def recall(key: str, default: Any) -> Any:
    value = _all().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    with contextlib.suppress(OSError, ModelError):  # a read-only home costs only the memory of these
        user_folder().mkdir(parents=True, exist_ok=True)
        write_bytes(user_folder() / "preferences.json", json.dumps(_all() | {key: value}, indent=1).encode())


def recent_files() -> list[list[Path]]:
    """Each entry is the files of one model."""
    return [[Path(str(path)) for path in entry] for entry in recall("recent", []) if isinstance(entry, list) and entry]


def add_recent(paths: list[Path]) -> None:
    paths = [path.absolute() for path in paths]
    entries = [paths, *(entry for entry in recent_files() if entry != paths)][:MOST_RECENT]
    remember("recent", [[str(path) for path in entry] for entry in entries])
    remember("folder", str(paths[0].parent))


def last_folder() -> Path:
    return Path(recall("folder", "") or Path.home())

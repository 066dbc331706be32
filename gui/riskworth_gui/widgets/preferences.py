"""What the window remembers between runs."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from riskworth._files import write_bytes
from riskworth._model import ModelError
from riskworth._runtime import user_folder

from .messages import ask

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


def choose_target(parent: QWidget, title: str, stem: str, kinds: dict[str, str]) -> Path | None:
    """Asks where to write. `kinds` maps endings to their names; a name typed without one gets the chosen kind's."""
    filters = {f"{name} (*{ending})": ending for ending, name in kinds.items()}
    safe = "".join(c if c.isalnum() or c in " -_()" else "-" for c in stem)[:80]
    start = last_folder() / (safe + (next(iter(kinds)) if len(kinds) == 1 else ""))
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        if (
            path.exists()
            and ask(parent, f"{path.name} already exists.", "Replace it?", "Replace", "Cancel") != "Replace"
        ):
            return None
    remember("folder", str(path.parent))
    return path

"""Gathers rows, their places and the problems met while reading, and makes a model of them."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from .._model import (
    SHEETS,
    ModelData,
    ModelError,
    Origin,
    Place,
    Problem,
    Settings,
    errors_in,
    plain,
    referenced,
    resolve_names,
    validate,
)

_TOTAL = re.compile(r"(?:grand |sub[ -]?)?(?:totals?|sum|summe|gesamt|somme)\b\W*", re.I)


class Collector:
    def __init__(self) -> None:
        self.rows: dict[str, list[Any]] = {key: [] for key in SHEETS}
        self.places: dict[str, list[Place]] = {key: [] for key in SHEETS}
        self.settings: dict[str, Any] = {}
        self.setting_places: dict[str, Place] = {}
        self.notes: list[Problem] = []

    def add(self, sheet: str, row: Any, place: Place) -> None:
        self.rows[sheet].append(row)
        self.places[sheet].append(place)

    def set(self, key: str, value: Any, place: Place) -> None:
        if key in self.settings and self.settings[key] != value and key not in ("name", "description"):
            message = f"this setting differs from the one at {self.setting_places[key].describe(key)}; delete one"
            self.notes.append(Problem(message, place=place.describe(key)))
        self.settings.setdefault(key, value)
        self.setting_places.setdefault(key, place)

    def blame(self, since: int, sheet: str, column: str) -> None:
        """Tie the latest notes to a cell of the row about to be added, so that validation does not report it again."""
        self.notes[since:] = [replace(n, _cell=(sheet, len(self.rows[sheet]), column)) for n in self.notes[since:]]

    def refuse(self, place: Place, message: str, name: str = "") -> None:
        self.notes.append(Problem(message, name=name, place=place.describe()))

    def warn(self, place: str, message: str) -> None:
        self.notes.append(Problem(message, "warning", place=place))

    def _odd_names(self, model: ModelData) -> list[Problem]:
        problems, of_nodes, of_parameters = [], dict[str, str](), dict[str, str]()
        for sheet in ("events", "gates", "blocks", "parameters", "measures"):
            seen = of_parameters if sheet == "parameters" else of_nodes
            for row, place in zip(self.rows[sheet], self.places[sheet], strict=True):
                name = row.name
                if seen.setdefault(plain(name), name) != name:
                    message = "differs from another name only in its spaces or the coding of its accents; rename one"
                elif (
                    sheet in ("events", "measures")
                    and place.letters
                    and _TOTAL.fullmatch(name)
                    and name not in referenced(model)
                ):
                    message = "looks like a row of totals, but is read as an event; delete the row if it is one"
                else:
                    continue
                problems.append(Problem(f"'{name}' {message}", "warning", name, place.describe("name")))
        return problems

    def model(self, file: str) -> ModelData:
        sheets: dict[str, Any] = {key: tuple(rows) for key, rows in self.rows.items()}
        model = resolve_names(ModelData(Settings(**self.settings), **sheets))
        return replace(
            model, origin=Origin(file, self.places, self.setting_places, (*self.notes, *self._odd_names(model)))
        )

    def finished(self, file: str) -> ModelData:
        """The model, unless some of it could not be read."""
        model = self.model(file)
        if errors_in(self.notes):
            raise ModelError(errors_in(validate(model)))
        return model

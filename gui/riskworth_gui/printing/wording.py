"""What the drawings say of each node. A text that is too long for its place is given whole in a numbered note."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from riskworth._analysis import counted, given, number
from riskworth._model import RATE_TYPES, Event, ModelData, initiators_under, risk_unit

from .lettering import LEADING, Lettering
from .marks import Figure, Line

MOST_LINES = 4
"""Of a name or a remark. A description may have twice as many."""


class Wording:
    def __init__(self, model: ModelData, values: Mapping[str, tuple[float, float]]) -> None:
        self.model, self.values, self.lettering = model, values, Lettering()
        self._notes: dict[str, int] = {}
        self._cut: dict[Line, str] = {}
        self._cards: dict[tuple[str, float], list[Line]] = {}

    def lines(self, text: str, width: float, bold: bool = False, most: int = MOST_LINES) -> list[Line]:
        lines = [Line(line, bold) for line in self.lettering.wrap(text, width, bold)]
        if len(lines) > most:
            mark = Line(f"… (note {self._notes.setdefault(text, len(self._notes) + 1)})")
            self._cut[mark] = text
            return [*lines[: most - 1], mark]
        return lines

    def notes(self, written: set[str], width: float, height: float) -> Iterator[Figure]:
        """Those that the `written` lines refer to."""
        for mark, text in self._cut.items():
            if mark.text in written:
                title = f"Note {self._notes[text]}"
                lines, step = [Line(line) for line in self.lettering.wrap(text, width)], int(height / LEADING) - 1
                for start in range(0, len(lines), step):
                    figure = Figure("Note", str(self._notes[text]), width)
                    heading = Line(title + ", continued" * bool(start), True)
                    figure.height = figure.write([heading, *lines[start : start + step]], 0, 0, width)
                    yield figure

    def description(self, name: str) -> str:
        row = self.model.gate.get(name) or self.model.block.get(name) or self.model.event.get(name)
        return row.description if row else ""

    def value(self, name: str) -> str:
        """P is a probability of failure and f a frequency. An event that has neither shows what was typed for it."""
        model, event = self.model, self.model.event.get(name)
        if event and event.type == "house" and isinstance(event.value, bool):
            return str(event.value).lower()
        if math.isnan(value := self.values.get(name, (math.nan,))[0]):
            return self._typed(event) if event else ""
        if name not in initiators_under(model):
            digits = next((digits for digits in range(3, 13) if number(value, digits) != "1"), 3)
            return f"P = {number(value, digits)}"
        return f"f = {number(value)} {unit.name if (unit := risk_unit(model)) else ''}".strip()

    def _typed(self, event: Event) -> str:
        if event.value is None or event.rests_on_data or event.name in self.model.table_of:
            return ""
        typed = event.value if isinstance(event.value, str) else given(event.value)
        letter = {"probability": "P", "frequency": "f"}.get(event.type, "λ" * (event.type in RATE_TYPES))
        return f"{letter} = {typed}" if letter else ""

    def remarks(self, name: str) -> list[str]:
        """What bears on the logic and is not drawn."""
        model, event = self.model, self.model.event.get(name)
        if event is None:
            return [] if model.is_node(name) else ["Not defined"]
        remarks = [f"CCF: {model.group_of[name].name}"] if name in model.group_of else []
        if name in model.table_of:
            remarks.append(f"Depends on {', '.join(dict.fromkeys(model.children(name)))}")
        if event.type == "standby":
            remarks.append(f"Standby: {event.needed or 1} of {event.installed or '?'} needed")
        if event.type == "markov":
            remarks.append(f"Markov: {counted(len(model.states_of.get(name, ())), 'state')}")
        return remarks

    def card(self, name: str, width: float) -> list[Line]:
        """The text of a node's box."""
        if (name, width) not in self._cards:
            self._cards[name, width] = [
                *self.lines(self.description(name), width, most=2 * MOST_LINES),
                *self.lines(name, width, True),
                *self.lines(self.value(name), width, most=2),
                *self.lines("; ".join(self.remarks(name)), width),
            ]
        return self._cards[name, width]

"""What each imported row is: which gate, or which type of event. Where the row does not tell, the user is asked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._model import RATE_TYPES, SHEETS, Event, Gate, Problem, Ref
from ..collector import Collector
from ..workbook.cells import parse_flag
from ..workbook.column_units import drop_base_units
from ..workbook.event_types import measured, type_of_rate
from ..workbook.sheet_reader import expand_vote
from ..workbook.typed_numbers import CellError, Habits
from .mappings import VALUE_KEYS
from .records import Record
from .words import VOTE, event_type, gate_type, is_ordered

_MEASURES = {"probability": "A probability", "rate": "A failure rate", "frequency": "The frequency of an initiator"}
_TYPES = {
    "probability": "A probability", "rate": "A rate over the mission time", "repairable": "A rate, with repair",
    "tested": "A rate, with tests", "standby": "A rate, with spares",
    "weibull": "A Weibull scale", "frequency": "The frequency of an initiator",
    "house": "A house event", "row": "Nothing: go by what the row holds",
}  # fmt: skip


class Question(NamedTuple):
    key: str
    text: str
    choices: Mapping[str, str]  # each answer, with its title
    place: str
    is_optional: bool = False  # its first choice may stand


class NodeTypes:
    """`answers` has a choice for the key of each question that is settled. Until then its first choice stands in."""

    def __init__(self, answers: Mapping[str, str], habits: Habits, out: Collector) -> None:
        self.answers, self.habits, self.out = answers, habits, out
        self.questions: dict[str, Question] = {}
        self.is_block_diagram = False

    def ask(self, key: str, text: str, choices: Mapping[str, str], record: Record, column: str) -> str:
        self.questions.setdefault(key, Question(key, text, choices, record.place.describe(column)))
        return self.answers[key] if self.answers.get(key) in choices else next(iter(choices))

    def fail(self, name: str, record: Record, column: str, message: str, severity: str = "error") -> None:
        self.out.notes.append(Problem(f"'{name}': {message}", severity, name, record.place.describe(column)))

    def _counts_working(self, written: str, record: Record) -> bool:
        choices = {"work": "Those that must work", "fail": "Those that must fail"}
        return self.ask(f"vote {written}", f"What does the vote '{written}' count?", choices, record, "type") == "work"

    def gate(self, name: str, record: Record, words: list[str], inputs: tuple[Ref, ...]) -> Gate:
        written = next((word for word in words if gate_type(word)), words[0] if words else "")
        kind, k, size = gate_type(written), record.fields.get("k"), len(inputs)
        if is_ordered(written):
            cure = "write AND if the order does not matter; that can only overstate the risk"
            self.fail(
                name,
                record,
                "type",
                f"a {written} gate depends on the order of failures, and order is not modelled; {cure}",
            )
            kind = "and"
        elif vote := VOTE.fullmatch(written):
            is_clear = vote[2].casefold() == "oo" or (vote[2] == "/" and not self.is_block_diagram)
            if is_clear or 2 * int(vote[1]) == int(vote[3]) + 1:
                is_working = vote[2].casefold() == "oo"
            else:
                is_working = self._counts_working(written, record)
            kind = f"{vote[1]}{'oo' if is_working else '/'}{vote[3]}"
        elif kind in ("atleast", "k-out-of-n") and k is not None:
            is_clear = (kind == "k-out-of-n") == self.is_block_diagram or 2 * k == size + 1
            is_working = self.is_block_diagram if is_clear else self._counts_working(written, record)
            kind, k = "atleast", size - k + 1 if is_working and 1 <= k <= size else k
        elif kind == "k-out-of-n":
            kind = "atleast"
        elif written and not kind:
            choices = {"or": "OR", "and": "AND", "atleast": "At least K fail", "not": "NOT", "xor": "XOR"}
            kind = self.ask(f"gate {written}", f"Which gate is '{written}'?", choices, record, "type")
        logic: dict[str, Any] = {"type": kind or "or" * (size == 1), "inputs": inputs, "k": k}
        try:
            expand_vote(SHEETS["gates"], logic)
        except CellError as error:
            self.fail(name, record, "type", str(error))
        return Gate(name=name, description=record.fields.get("description", ""), **logic)

    def _stated_type(self, record: Record, words: list[str]) -> str:
        for word in words:
            kind = event_type(word) or self.ask(
                f"type {word}", f"What does the Type '{word}' mean?", _TYPES, record, "type"
            )
            if kind != "row":
                return kind
        return ""

    def _value_key(self, record: Record, stated: str) -> str:
        """Which of the row's columns gives its Value. Some programs write 0 in those that a row does not use."""
        given = [key for key in VALUE_KEYS if key in record.fields]
        given = [key for key in given if record.bare_numbers.get(key, record.fields[key])] or given[:1]
        suiting = "rate" if stated in RATE_TYPES and stated != "frequency" else stated
        if len(given) < 2 or suiting in given:
            return suiting if suiting in given else given[0] if given else ""
        choices = {key: f"The {key}" for key in given}
        return self.ask(
            " or ".join(given), f"Some rows give a {' and a '.join(given)}. Which counts?", choices, record, "value"
        )

    def _measured(self, record: Record, fields: dict[str, Any], column: str) -> str:
        """What a row's Value measures, where no Type says."""
        value = measured(fields, self.habits)
        if column in ("rate", "frequency") and not value.is_no_rate:
            return column
        is_timed = any(key in fields for key in ("test_interval", "repair_time", "time"))
        if value.is_rate and value.may_be_frequency and not is_timed:
            choices = {key: _MEASURES[key] for key in ("rate", "frequency")}
            return self.ask(
                "per year", f"What is a value such as {fields.get('value')}, with no Type?", choices, record, "value"
            )
        if value.is_rate or ("mtbf" in fields and not column):
            return "rate"
        if column == "value" and is_timed and not value.has_unit:
            choices = {key: _MEASURES[key] for key in ("rate", "probability")}
            return self.ask("value", "What is the value of a row that also has a time?", choices, record, "value")
        return "probability"

    def event(self, name: str, record: Record, words: list[str]) -> Event:
        kind = self._stated_type(record, words)
        column = self._value_key(record, kind)
        fields = {key: content for key, content in record.fields.items() if key not in (*VALUE_KEYS, "k")}
        bare_numbers = {key: number for key, number in record.bare_numbers.items() if key not in VALUE_KEYS}
        if column:
            fields["value"] = record.fields[column]
            bare_numbers |= {"value": record.bare_numbers[column]} if column in record.bare_numbers else {}
        value = measured(fields, self.habits)
        if kind == "probability" and column in ("rate", "frequency") and not value.is_no_rate:
            text = f"What is the value in the {column} column, where the Type is '{words[0]}'?"
            kind = self.ask(
                f"type {words[0]}",
                text,
                {"row": _MEASURES[column], "probability": _MEASURES["probability"]},
                record,
                "type",
            )
        elif kind in ("rate", "repairable", "tested", "standby") and column == "probability" and not value.has_unit:
            self.fail(
                name, record, "value", f"its Type is {kind}, so its probability is read as a rate; check it", "warning"
            )
        if kind in ("", "row"):
            kind = "house" if isinstance(fields.get("value"), bool) else self._measured(record, fields, column)
            kind = type_of_rate(fields) if kind == "rate" else kind
        if kind == "house" and str(fields.get("value")).casefold() in ("yes", "no", "on", "off"):
            fields["value"] = parse_flag(fields["value"])
        if (
            kind == "probability"
            and column == "value"
            and self.is_block_diagram
            and type(fields["value"]) is float
            and fields["value"] > 0.5
        ):
            choices = {"reliability": "That the block works", "probability": "That it fails"}
            if (
                self.ask("blocks", f"Of what is {fields['value']:g} the probability?", choices, record, "value")
                == "reliability"
            ):
                fields["reliability"] = fields.pop("value")
        drop_base_units(fields, bare_numbers, kind)
        return Event(name=name, type=kind, **fields)

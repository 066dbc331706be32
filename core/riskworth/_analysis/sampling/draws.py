"""Drawn probabilities of the independent events. Events with one definition share one row of memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..._model import BasicEvent, Distribution, ModelError, Number, Source, Values
from ..._runtime import Job, in_parallel
from ..text import joined, percent
from .uncertain_inputs import UncertainInputs


class Design(Protocol):
    """Where in its distribution each stream falls, in each of `count` samples."""

    count: int
    reaches_far: bool
    """Whether some samples lie so far out that a formula may be undefined there through no fault of the model."""

    def draw(self, stream: Source, distribution: Distribution) -> Number: ...


class Draws:
    """Rows that are not drawn keep their p and q in `rest`, whose columns each serve an equal run of the samples."""

    def __init__(
        self, inputs: UncertainInputs, design: Design, rest: tuple[np.ndarray, np.ndarray] | None = None
    ) -> None:
        self.inputs, self.design, self.study, self.samples = inputs, design, inputs.study, design.count
        self._rest = rest or (self.study.p, self.study.q)
        self.p: dict[int, np.ndarray] = {}
        self.q: dict[int, np.ndarray] = {}  # only where 1 − p would lose digits
        self.consequences: dict[str, np.ndarray] = {}
        self.clipped: dict[int, float] = {}

    def values(self, user: str) -> Values:
        """The model's cells, as the event of this name sees them."""

        def draw(source: Source, distribution: Distribution) -> Number:
            if distribution.family == "interval":
                return distribution.mean
            return self.design.draw(self.inputs.stream(user, source), distribution)

        return Values(self.study.model, draw)

    def draw(self, job: Job, rows: Sequence[int] | None = None) -> Draws:
        rows, common = self.inputs.drawn if rows is None else rows, self.values("")

        def draw_row(row: int) -> None:
            if self.design.reaches_far:
                job.check()
            else:
                job.step("Drawing samples", 0.15 * len(self.p) / len(rows))
            own_copy = self.inputs.independent
            self._draw_row(
                row, self.values(self.inputs.basic_events[row].name) if own_copy else common.with_same_parameters()
            )

        in_parallel(draw_row, rows)
        for state in self.inputs.drawn_states:
            with np.errstate(all="ignore"):
                sizes = common.cell(state.consequence, ("end_states", state.name, "consequence"))
            if not self.design.reaches_far:
                _require_defined(state.name, np.isfinite(sizes))
            self.consequences[state.name] = np.broadcast_to(np.nan_to_num(sizes, posinf=0.0).clip(0), self.samples)
        return self

    def _draw_row(self, row: int, values: Values) -> None:
        basic = self.inputs.basic_events[row]
        with np.errstate(all="ignore"):
            p, q = (np.broadcast_to(part, self.samples) for part in values.basic(basic))
            defined = np.isfinite(p) if basic.kind == "initiator" else ~np.isnan(p)
            if self.design.reaches_far:
                p, q = np.where(defined, p, self.study.p[row]), np.where(defined, q, self.study.q[row])
            else:
                _require_defined(basic.name, defined)
                self.clipped[row] = _clipped_share(basic, p, values)
        self.p[row], q = in_range(basic, p, q)
        if basic.kind != "initiator" and q.min() < 1e-4:
            self.q[row] = q

    def table(self, run: slice, rows: Sequence[int] | None = None) -> tuple[np.ndarray, np.ndarray]:
        """p and q of the independent events, for some of the samples."""
        rows = range(len(self.inputs.basic_events)) if rows is None else rows
        rest_p, rest_q = self._rest
        columns = np.arange(*run.indices(self.samples)) * rest_p.shape[1] // self.samples
        p = np.empty((len(rows), len(columns)))
        columns = columns if rest_p.shape[1] > 1 else columns[:1]
        firsts = [self.inputs.same_as[row] for row in rows]
        for place, first in enumerate(firsts):
            p[place] = self.p[first][run] if first in self.p else rest_p[first, columns]
        q = 1 - p
        for place, first in enumerate(firsts):
            if first in self.q:
                q[place] = self.q[first][run]
            elif first not in self.p and rest_p[first, 0] > 0.5:
                q[place] = rest_q[first, columns]
        return p, q

    def warnings(self) -> list[str]:
        basic_events = self.inputs.basic_events
        names: dict[int, list[str]] = {}
        for basic, first in zip(basic_events, self.inputs.same_as, strict=True):
            if self.clipped.get(first):
                names.setdefault(first, []).append(basic.name)
        return [
            f"{percent(self.clipped[first])} of the draws of {joined(alike, 30)} fell "
            + ("below 0" if basic_events[first].kind == "initiator" else "outside 0 to 1")
            + " and were clipped."
            for first, alike in sorted(names.items(), key=lambda item: -self.clipped[item[0]])
        ]


def _require_defined(name: str, defined: np.ndarray) -> None:
    if not np.all(defined):
        cure = "keep its distributions where its formula is defined, for example above 0"
        raise ModelError(f"'{name}' is undefined in {percent(1 - np.mean(defined))} of the samples; {cure}")


def _clipped_share(basic: BasicEvent, p: np.ndarray, values: Values) -> float:
    if basic.kind == "switch" and (unclear := np.mean((p != 0) & (p != 1))):
        raise ModelError(
            f"the house event '{basic.name}' is neither true nor false in {percent(unclear)} of the samples; make its "
            "Value a test, such as x > 0.5, or give it the Type probability"
        )
    outside = (p < 0) | ((p > 1) & (basic.kind != "initiator"))
    for factor in values.factors(basic.row) if basic.kind == "ccf" else ():
        outside = outside | (factor < 0) | (factor > 1)
    return float(np.mean(outside))


def in_range(basic: BasicEvent, p: Number, q: Number) -> tuple[np.ndarray, np.ndarray]:
    """Draws clipped to what the event can be."""
    return np.clip(p, 0, np.inf if basic.kind == "initiator" else 1.0), np.clip(q, 0, 1)

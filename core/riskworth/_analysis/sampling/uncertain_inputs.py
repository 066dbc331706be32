"""Which streams of random numbers feed each independent event and each consequence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from functools import cached_property

import numpy as np

from ..._model import (
    Enclosures,
    EventParameters,
    Source,
    UncertainSources,
    Values,
    basic_events,
    copulas,
    data_of,
    data_row,
    post_order,
    stream_of,
    unequal_groups,
)
from ..study import Study


class UncertainInputs:
    """With `independent`, every event draws its own copy of whatever feeds it: no state-of-knowledge dependence.

    A row is an index among the independent events. Rows of one definition are drawn once, as the first of them.
    """

    def __init__(self, study: Study, independent: bool) -> None:
        self.study, self.independent = study, independent
        self.grid = study.values.grid
        """The times at which samples are evaluated, on the average basis."""
        model, self.basic_events = study.model, basic_events(study.model)
        sources, event_parameters = UncertainSources(model), EventParameters(model)
        self.reliance = [sources.of(basic) for basic in self.basic_events]
        first: dict[Hashable, int] = {}
        self.same_as = [
            first.setdefault(self._definition(row, event_parameters), row) for row in range(len(self.basic_events))
        ]
        self.drawn = [row for row in first.values() if self.reliance[row].sources]
        self.streams = {
            row: sorted({self.stream(self.basic_events[row].name, source) for source in self.reliance[row].sources})
            for row in self.drawn
        }
        by_state = {
            state.name: sources.cell(state.consequence, ("end_states", state.name, "consequence")).sources
            for state in model.end_states
        }
        self.drawn_states = [state for state in model.end_states if by_state[state.name]]
        self.consequence_streams = sorted({self.stream("", source) for each in by_state.values() for source in each})
        self.uses = Counter(stream for row in self.same_as for stream in self.streams.get(row, ()))
        self.uses.update(self.consequence_streams)

    def _definition(self, row: int, event_parameters: EventParameters) -> Hashable:
        basic, model, sources = self.basic_events[row], self.study.model, self.reliance[row].sources
        if self.independent or not sources:
            return row
        if basic.kind == "ccf":
            return row if basic.row in unequal_groups(model) else (basic.row, len(basic.owners), sources)
        event = data_row(model, model.event[basic.owners[0]])
        return data_of(event), basic.kind, row in self.study.values.courses, sources, *event_parameters.cells(basic)

    def stream(self, user: str, source: Source) -> Source:
        return (f"{user}\0{source[0]}", *source[1:]) if self.independent else stream_of(self.study.model, source)

    @cached_property
    def copulas(self) -> list[tuple[list[Source], np.ndarray]]:
        """Each set of correlated streams in use, with the matrix that mixes independent normal scores into theirs."""
        mixers = []
        for streams, matrix in copulas(self.study.model):
            if any(stream in self.uses for stream in streams):
                strengths, axes = np.linalg.eigh(matrix)  # Cholesky would fail on a correlation of 1
                mixers.append((streams, (axes * np.sqrt(np.where(strengths > 1e-12, strengths, 0))) @ axes.T))
        return mixers

    @cached_property
    def interval_rows(self) -> list[int]:
        """The rows that rest on an interval."""
        model = self.study.model
        if not any(row.distribution == "interval" for row in (*model.events, *model.parameters)):
            return []
        enclosures = Enclosures(Values(model), {})
        with np.errstate(all="ignore"):
            return [row for row, basic in enumerate(self.basic_events) if enclosures.of(basic).trends]

    def rows_under(self, name: str) -> list[int]:
        """The independent events that decide whether a dependent event or a common-cause member occurs."""
        made_of = self.study.evaluator.logic.made_of
        return [row for below in post_order([name], self.study.model.children) for row in made_of.get(below, ())]

    @cached_property
    def unshared(self) -> list[int]:
        """The rows that every risk is linear in, and that share no stream with anything: their mean can stand in."""
        correlated = {stream for streams, _ in self.copulas for stream in streams}
        conditioned_on = {row for name in self.study.model.table_of for row in self.rows_under(name)}
        barred = conditioned_on.union(self.interval_rows, self.study.values.courses)
        return [
            row
            for row in self.drawn
            if row not in barred and self.basic_events[row].kind != "ccf"
            if all(self.uses[stream] == 1 and stream not in correlated for stream in self.streams[row])
        ]

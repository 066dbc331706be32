"""R⁺, R⁻ and B of every independent event, CCF member and dependent event."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._runtime import Job
from .evaluator import Evaluator
from .passes import double_double

CANCELS = 1e-4
"""A conditional risk this far below R has lost too many digits as R ± B, and is evaluated directly."""


@dataclass(frozen=True)
class Conditionals:
    """A row for each subject, and a column for each sample (or no such axis, for a point)."""

    risk: np.ndarray
    p: np.ndarray
    q: np.ndarray
    birnbaum: np.ndarray
    if_failed: np.ndarray
    if_working: np.ndarray


class Conditioner:
    """What gets a row: the independent events and initiators, then the CCF members, then the dependent events."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        logic, basic_events = evaluator.logic, evaluator.basic_events
        members, self.dependents = list(logic.model.group_of), list(logic.model.table_of)
        listed = [basic for basic in basic_events if basic.kind != "switch"]
        self.basic_count, self._switches = len(listed), slice(len(listed), len(basic_events))
        self.names = [*(basic.name for basic in listed), *members, *self.dependents]
        self.kinds = [*(basic.kind for basic in listed), *["ccf member"] * len(members)]
        self.kinds += ["dependent"] * len(self.dependents)
        self.member_causes = [logic.made_of[member] for member in members]
        self._moves = evaluator.moves(self.member_causes)
        self._firsts = np.cumsum([0, *map(len, self.member_causes)])[:-1]
        self._initiators = [row for row, basic in enumerate(basic_events) if basic.kind == "initiator"]
        self._impossible: dict[tuple[int, bool], bool] = {}

    def is_bounded(self, job: Job) -> bool:
        return self.evaluator.diagram.bounded or (bool(self.dependents) and self.evaluator.joint(job).bounded)

    def evaluate(self, p: np.ndarray, q: np.ndarray, job: Job, point: bool = False) -> Conditionals:
        causes = p[self._moves.events]
        slopes = self.evaluator.slopes(p, q, job, self._moves, -causes, point)
        risk, all_p, all_q, birnbaum = slopes.risk, p, q, slopes.birnbaum
        with np.errstate(all="ignore"):
            if self.member_causes:
                none = np.add.reduceat(np.log1p(-causes), self._firsts)
                member_p = -np.expm1(none) + 0.0
                all_p, all_q = np.concatenate([p, member_p]), np.concatenate([q, np.exp(none)])
                birnbaum = np.concatenate([birnbaum, -slopes.shifts / member_p])
            if self.evaluator.coherent:
                birnbaum = np.maximum(birnbaum, 0.0)
            if_failed, if_working = risk + all_q * birnbaum, risk - all_p * birnbaum
            if_working[len(p) :] = risk + slopes.shifts
            if_failed[self._initiators] = np.nan
            for failed, table in ((True, if_failed), (False, if_working)):
                self._mend(table, failed, table < CANCELS * risk, p, q, job, point)
            if not self.evaluator.is_frequency:
                risk = np.minimum(risk, 1.0)
                np.minimum(if_failed, 1.0, out=if_failed)
                np.minimum(if_working, 1.0, out=if_working)
            columns = [all_p, all_q, birnbaum, if_failed, if_working]
            if self.dependents:
                columns = [np.concatenate(pair) for pair in zip(columns, self._dependents(p, q, job), strict=True)]
        if self.basic_count < len(p):
            columns = [np.delete(column, self._switches, axis=0) for column in columns]
        return Conditionals(risk, *columns)

    def _cases(self, row: int, failed: bool) -> list[tuple[list[int], list[int]]]:
        """The ways for a subject to be in a state, as (events failed, events working). A member has failed when one of
        its causes is the first to occur."""
        count = len(self.evaluator.basic_events)
        causes = [row] if row < count else self.member_causes[row - count]
        return [([cause], causes[:index]) for index, cause in enumerate(causes)] if failed else [([], causes)]

    def _mend(
        self,
        table: np.ndarray,
        failed: bool,
        cancelled: np.ndarray,
        p: np.ndarray,
        q: np.ndarray,
        job: Job,
        point: bool,
    ) -> None:
        rows = np.flatnonzero(cancelled.any(axis=1)).tolist()
        if point:
            cases = [self._cases(row, failed) for row in rows]
            risks = iter(self.evaluator.risks_with(p, q, [case for row_cases in cases for case in row_cases], job))
            for row, row_cases in zip(rows, cases, strict=True):
                table[row] = _mixed(row_cases, [next(risks) for _ in row_cases], p, q)
            return
        for row in rows:
            columns = np.flatnonzero(cancelled[row])
            table[row, columns] = (
                0.0 if self._never(row, failed, job) else self._direct(row, failed, p, q, columns, job)
            )

    def _never(self, row: int, failed: bool, job: Job) -> bool:
        """Whether the state rules the top out by logic alone, so that no sample needs evaluating."""
        if (row, failed) not in self._impossible:
            half = np.full((len(self.evaluator.basic_events), 1), 0.5)
            risks = self.evaluator.risks_with(half, half, [([], []), *self._cases(row, failed)], job)
            self._impossible[row, failed] = risks[0, 0] > 1e-100 and not risks[1:].any()
        return self._impossible[row, failed]

    def _direct(
        self, row: int, failed: bool, p: np.ndarray, q: np.ndarray, columns: np.ndarray, job: Job
    ) -> np.ndarray:
        cases, risks = self._cases(row, failed), []
        p, q = p[:, columns], q[:, columns]
        for down, up in cases:
            ps, qs = p.copy(), q.copy()
            ps[down], qs[down], ps[up], qs[up] = 1, 0, 0, 1
            risks.append(self.evaluator.risk(ps, qs, job, threads=False))
        return _mixed(cases, risks, p, q)

    def _dependents(self, p: np.ndarray, q: np.ndarray, job: Job) -> list[np.ndarray]:
        """True conditioning: R⁺ = R(top and event)/p."""
        joint, divisors = (
            chances.reshape(2, len(self.dependents), 2, -1, p.shape[1]).transpose(2, 0, 3, 1, 4)
            for chances in self.evaluator.joint_chances(p, q, job)
        )
        weights = self.evaluator.weights(p)[:, None, :]
        occurs, absent = divisors[0, :, 0], divisors[1, :, 0]
        with_it, without = (double_double.weighted_sum(state[:, 1:], weights) for state in joint)
        gap = double_double.difference(double_double.multiply(with_it, absent), double_double.multiply(without, occurs))
        measures = np.array([gap / (occurs[0] * absent[0]), with_it[0] / occurs[0], without[0] / absent[0]])
        measures[:, [self.dependents.index(name) for name in self.evaluator.logic.ambiguous]] = np.nan
        return [occurs[0], absent[0], *measures]


def _mixed(
    cases: list[tuple[list[int], list[int]]], risks: list[np.ndarray], p: np.ndarray, q: np.ndarray
) -> np.ndarray:
    if len(cases) == 1:
        return risks[0]
    chances = [p[down[0]] * np.prod(q[up], axis=0) for down, up in cases]
    return np.asarray(sum(chance * risk for chance, risk in zip(chances, risks, strict=True)) / sum(chances))

"""The figure that SAPHIRE and FTREX give: each sequence's own min-cut upper bound above a cut-off, added up."""

from __future__ import annotations

import math

import numpy as np

from ..._engine import NO_INITIATOR, CutSetSums, Evaluator, compile_sequences, cut_sets_of
from ..._model import sequences_of
from ..._runtime import Job, in_parallel
from ..measures.bounds import with_bounds
from ..measures.consequences import sequence_chances
from ..ranges import Range
from ..result import Table
from ..study import Study

WHY_THEY_DIFFER = (
    "Programs that do so, like SAPHIRE and FTREX, take a success as certain and count overlapping sets more "
    "than once, which raises their figure, and drop the sets below the cut-off, which lowers it."
)


def _figures(
    evaluator: Evaluator, cases: list[tuple[float, list[int]]], p: np.ndarray, cutoff: float, job: Job
) -> np.ndarray:
    """Each case is a frequency, and the terms that hold together after it."""
    wanted = {row for _, rows in cases for row in rows}
    parts = [part for part in evaluator.diagram.parts if not wanted.isdisjoint(part.rows.tolist()) and not part.upper]
    sums = CutSetSums(cut_sets_of(parts, evaluator.budget, job), p)
    family = {
        row: root
        for part, roots in zip(parts, sums.roots, strict=True)
        for row, root in zip(part.rows, roots, strict=True)
    }

    def figure(case: tuple[float, list[int]]) -> float:
        frequency, rows = case
        if not family.keys() >= set(rows):
            return math.nan
        return frequency and frequency * sums.bound([family[row] for row in rows], cutoff / frequency, job)

    job.step("Summing each sequence's cut sets")
    return np.array(in_parallel(figure, cases))


def by_sequence(study: Study, p: np.ndarray, cutoff: float, job: Job) -> tuple[float, Table]:
    """The total, and a row for each of the top's sequences. `p` has each event's mean. A gate counts as one sequence
    for each initiator beneath it."""
    model, own = study.model, {sequence.name for sequence in sequences_of(study.model, study.top)}
    if not own:
        starts = enumerate(study.evaluator.initiators.tolist())
        cases = [(1.0 if initiator == NO_INITIATOR else float(p[initiator]), [row]) for row, initiator in starts]
        return float(_figures(study.evaluator, cases, p, cutoff, job).sum()), Table({"name": []})
    evaluator = compile_sequences(model, job, (study.p, study.q))
    places, starts_of = (
        [place for place, row in enumerate(model.sequences) if row.name in own],
        evaluator.frequencies(p),
    )
    figures = _figures(evaluator, [(float(starts_of[at]), evaluator.terms_of[at]) for at in places], p, cutoff, job)
    sides = (False, True) if evaluator.diagram.bounded else (False,)
    exact, *above = ((starts_of * sequence_chances(evaluator, study.values, job, up)[:, 0])[places] for up in sides)
    ranges = {"frequency": Range.around(exact, above[0])} if above else {}
    with np.errstate(all="ignore"):
        table = Table(with_bounds({
            "name": [model.sequences[at].name for at in places], "frequency": exact, "mcub_by_sequence": figures,
            "times_exact": figures / exact,
        }, ranges))  # fmt: skip
    return float(figures.sum()), table.take(np.argsort(-exact, kind="stable"))

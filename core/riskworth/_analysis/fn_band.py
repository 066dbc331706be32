"""The uncertainty of the F-N curve and of the expected consequence."""

from __future__ import annotations

import numpy as np

from .._engine.compiler import compile_sequences
from .._engine.select_kernels import percentiles
from .._job import Job
from .consequences import by_end_state, consequences_of
from .result import Table
from .samples import Samples
from .spread import PERCENTILES


def fn_band(samples: Samples, job: Job) -> tuple[Table, dict[str, float]]:
    """Consequences keep their point values; the frequencies are sampled."""
    model = samples.study.model
    amounts = consequences_of(model)
    size = np.array(list(amounts.values()))
    known = ~np.isnan(size)
    if not model.sequences or not known.any():
        return Table({"name": []}), {}
    evaluator = compile_sequences(model, job, (samples.study.p, samples.study.q))
    if evaluator.diagram.bounded:
        samples.study.warnings.append(
            "Some sequences outgrew the node budget, so the F-N band comes from truncated logic."
        )

    def work(run: slice) -> np.ndarray:
        p, q = samples.draws.table(run)
        own, at_least = by_end_state(model, evaluator.frequencies(p) * evaluator.chances(p, q, job))
        return np.vstack([at_least[known], (size[known, None] * own[known]).sum(axis=0)])

    found = np.hstack(samples.each(samples.runs(), work, job, "Sampling the F-N curve", (0.55, 0.6)))
    columns = {
        "mean": found.mean(axis=1),
        **dict(zip(PERCENTILES, percentiles(found, list(PERCENTILES.values())), strict=True)),
    }
    table = Table(
        {
            "name": np.array(list(amounts), object)[known],
            "consequence": size[known],
            **{k: v[:-1] for k, v in columns.items()},
        }
    )
    return table.take(np.argsort(-size[known], kind="stable")), {
        f"consequence_{k}": float(v[-1]) for k, v in columns.items()
    }

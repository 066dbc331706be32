"""The time that one core takes for each node and sample: one pass up and one down, with the logic compiled.

python -m benchmarks.passes
"""

from __future__ import annotations

import time

import numpy as np

from riskworth._analysis.study import begin
from riskworth._files import read_model
from riskworth._runtime import Job

from .measure import SHARED, heading, line, machine

SAMPLES = 512

if __name__ == "__main__":
    print(machine())
    heading("The risk and every Birnbaum measure", "Tree", "Nodes", "Slots", "ns for each node and sample")
    for name in ("edf9203", "edfpa14b", "jbd9601", "cea9601"):
        job = Job()
        study = begin(read_model([SHARED / "data" / "aralia" / f"{name}.xml"], job), None, None, job, passes=10_000)
        p, q, times = np.repeat(study.p, SAMPLES, axis=1), np.repeat(study.q, SAMPLES, axis=1), []
        for _ in range(5):
            start = time.perf_counter()
            study.evaluator.slopes(p, q, job)
            times.append(time.perf_counter() - start)
        program = study.evaluator.diagram.parts[0].program
        line(name, f"{program.size:,}", f"{program.slots[1]:,}", 1e9 * sorted(times)[2] / program.size / SAMPLES)

"""The design search: Fyffe's benchmark, and 20 choices on the cooling sample.

python -m benchmarks.design
"""

from __future__ import annotations

import json
import random
import tempfile
from dataclasses import replace
from pathlib import Path

from riskworth._files import read_model, sample_path, write_model
from riskworth._model import ModelData, OptionRow, post_order
from riskworth._runtime import Job

from .measure import RISKWORTH, SHARED, heading, line, machine, run, warm_kernels


def with_choices(model: ModelData, events: list[str], seed: int, is_whole: bool) -> ModelData:
    """Each event stays, gets a better part, or gets a second unit or a still better part."""
    rng, rows = random.Random(seed), []
    for name in events:
        costs = sorted(float(rng.randint(1, 20)) if is_whole else rng.uniform(1, 20) for _ in range(2))
        third = {"factor": 0.1} if name in model.group_of else {"copies": 2}
        rows.append(OptionRow(choice=name, option="as it is"))
        for option, change, cost in zip(("better", "best"), ({"factor": 0.3}, third), costs, strict=True):
            rows.append(
                OptionRow(choice=name, option=option, target=name, cost=cost, weight=rng.randint(0, 5), **change)
            )
    return replace(model, options=tuple(rows))


def case(title: str, path: Path, *flags: object) -> None:
    done = run([*RISKWORTH, "design", path, "--json", *flags])
    result = json.loads(done.output)
    proved = "yes" if result["summary"]["optimal"] else "no"
    line(title, done.seconds, round(done.megabytes), len(result["tables"]["front"]), proved)


if __name__ == "__main__":
    print(machine())
    warm_kernels()
    heading("Design", "What", "Seconds", "MB", "Designs on the front", "Proved")
    case(
        "Fyffe: 48 choices of 6, cost 130, weight 191",
        SHARED / "cases" / "fyffe.xlsx",
        "--max-cost",
        130,
        "--max-weight",
        191,
    )
    cooling = read_model([sample_path("cooling-system")], Job())
    first = [event.name for event in cooling.events[:20]]
    tangled = [name for name in post_order(["NO-FLOW"], cooling.children) if name in cooling.event][:20]
    with tempfile.TemporaryDirectory() as scratch:
        for title, events, is_whole, *flags in (
            ("its first 20 events", first, True),
            ("the same with costs of many digits", first, False),
            ("the same within a cost and a weight", first, True, "--max-cost", 120, "--max-weight", 25),
            ("all 20 in the one tangled module", tangled, True),
            ("the same within a cost and a weight", tangled, True, "--max-cost", 120, "--max-weight", 25),
            ("its first 20 events, on the average basis", first, True, "--basis", "average"),
        ):
            write_model(with_choices(cooling, events, 1, is_whole), path := Path(scratch) / "cooling.riskworth")
            case(f"Cooling, 20 choices of 3: {title}", path, *flags)

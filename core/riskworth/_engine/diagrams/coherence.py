"""Whether logic that is written with negations is monotone all the same, as an event tree's end state often is."""

from __future__ import annotations

from ..passes.program import Program

MAX_ROWS = 200_000
MAX_PAIRS = 500_000


def is_monotone(program: Program) -> bool:
    """True if it is proved that no failure can lower any root. Past a fixed effort the answer is False."""
    if program.size > MAX_ROWS:
        return False
    low, high, variable = program.low.tolist(), program.high.tolist(), program.variable.tolist()
    first = program.extent[:, 1].tolist()
    starts, events = program.starts.tolist(), len(program.events)
    proved: set[tuple[int, int]] = set()
    matter = {events + len(program.tops)}
    for module in range(len(program.tops), -1, -1):
        if events + module not in matter:
            continue
        false, true = starts[module], starts[module] + 1
        # A module is false while nothing has failed, so a monotone whole can only rise with it.
        for node in range(true + 1, starts[module + 1]):
            matter.add(variable[node])
            pending = [(low[node], high[node])]
            while pending:
                a, b = pair = pending.pop()
                if a in (b, false) or b == true or pair in proved:
                    continue
                if a == true or b == false or len(proved) > MAX_PAIRS:
                    return False
                proved.add(pair)
                top = max(first[variable[a]], first[variable[b]])
                a0, a1 = (low[a], high[a]) if a >= top else (a, a)
                b0, b1 = (low[b], high[b]) if b >= top else (b, b)
                pending += [(a0, b0), (a1, b1)]
    return True

"""Minimal cut sets, and the approximations that other programs build on them. No other result depends on these."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._engine import NO_INITIATOR, Conditioner, CutSetDiagram, TooLarge, compile_cut_sets, union_probabilities
from ..._model import Matcher, ModelData, ModelError, listing, with_stand_in_values
from ..._runtime import Job
from ..averaging.event_values import Columns, EventValues, mean_over, mean_values
from ..declaration import LIST_LIMIT
from ..equipment import equipment_of
from ..measures.findings import unit_text
from ..result import Outcome, Table
from ..study import Study, begin, point_values
from ..text import counted, number, percent
from .by_sequence import WHY_THEY_DIFFER, by_sequence
from .options import CutSetOptions

MOST_FOR_FV = 10_000
SPARE_SETS = 1000
SEARCHED_BY_MEANS = (
    "The cut sets were chosen by their events' mean values, and then valued and sorted by their own average. One near "
    "the end of the list may be missing."
)
CONVENTION = (
    "The logic has negations. Cut sets list failed events only: negated events are dropped and the sets minimised "
    "again, so the rare-event and min-cut values ignore the successes."
)


class _Root(NamedTuple):
    """The cut sets of one initiator, or of a top that has none."""

    set_diagram: CutSetDiagram
    place: int
    initiator: int
    frequency: float
    weight: np.ndarray


def _mean_of(study: Study, root: _Root, find: Callable[[_Root], Any], job: Job) -> np.ndarray:
    """Of what `find` gives for the root with its events' values at each time."""
    events = root.set_diagram.program.events

    def work(columns: Columns) -> list[np.ndarray]:
        return [np.array([find(root._replace(weight=weight)) for weight in columns.p[events].T]).T]

    return mean_over(work, job, study.values)[0][..., 0]


def _parts(root: _Root, frequencies: np.ndarray) -> np.ndarray:
    return root.set_diagram.parts(root.weight, frequencies)


def _sums(study: Study, root: _Root, job: Job) -> np.ndarray:
    """For every root of this one's diagram."""
    return _mean_of(study, root, lambda each: each.set_diagram.sums(each.weight), job)


def _min_cut_bound(root: _Root, job: Job) -> float:
    """1 − Π(1 − value), from log Π = −Σ_k Σ value^k / k. The few values above a half, for which that series is slow,
    have their remainders added one by one."""
    set_diagram, log, powers = root.set_diagram, 0.0, 0
    while powers < 64:
        powers += 1
        term = set_diagram.sums(root.weight**powers)[root.place] / powers
        log += term
        if log > 45:
            return 1.0
        if term <= 1e-17 * log:
            return -math.expm1(-log)
    for value, _ in set_diagram.search(root.weight, root.place, 1.0, 100, job, cutoff=0.5):
        if value >= 1:
            return 1.0
        log += -math.log1p(-value) - sum(value**k / k for k in range(1, powers + 1))
    return -math.expm1(-log)


def _listed(
    study: Study,
    roots: list[_Root],
    wanted: list[int] | None,
    max_order: int | None,
    cutoff: float,
    most: int,
    job: Job,
) -> list[tuple[float, tuple[str, ...]]]:
    basic_events, sets = study.evaluator.basic_events, {}
    # An average is no product of the events' means, by which the search goes. So more sets are found than are wanted.
    searched, floor = (2 * most + SPARE_SETS, cutoff / SPARE_SETS) if study.values.grid else (most, cutoff)
    best: list[float] = []
    for root in sorted(roots, key=lambda root: -root.frequency * root.set_diagram.sums(root.weight)[root.place]):
        events, local = root.set_diagram.program.events, root.set_diagram.program.local
        initiator_rows = [] if root.initiator == NO_INITIATOR else [root.initiator]
        holdings = [None] if wanted is None or root.initiator in wanted else [local[e] for e in wanted if e in local]
        order = None if max_order is None else max_order - len(initiator_rows)
        for holding in holdings if order is None or order >= 0 else ():
            job.step("Listing the most probable cut sets")
            least = max(floor, best[searched - 1]) if len(best) >= searched > 0 else floor
            for value, variables in root.set_diagram.search(
                root.weight, root.place, root.frequency, searched, job, order, holding, least
            ):
                members = [*initiator_rows, *events[variables].tolist()]
                names = tuple(sorted(basic_events[row].name for row in members))
                best += [value] * (names not in sets)
                sets[names] = members
            best = sorted(best, reverse=True)[:searched]
    if study.values.grid:
        products = mean_over(
            lambda at: [
                np.array([at.p[rows].prod(axis=0) for rows in sets.values()]).reshape(len(sets), at.p.shape[1])
            ],
            job,
            study.values,
        )
        values = products[0][:, 0].tolist()
        study.warnings += [SEARCHED_BY_MEANS] * (len(sets) >= searched)
    else:
        values = [math.prod(sorted(study.p[rows, 0].tolist())) for rows in sets.values()]
    valued = [(value, names) for value, names in zip(values, sets, strict=True) if value >= cutoff or floor == cutoff]
    return sorted(valued, key=lambda cut: (-cut[0], len(cut[1]), cut[1]))[:most]


def _event_table(study: Study, roots: list[_Root], risk: float, count: int, rare_event: float, job: Job) -> Table:
    evaluator, names = study.evaluator, Conditioner(study.evaluator).names
    causes = [[row] for row in range(len(evaluator.basic_events))]
    causes += [evaluator.logic.made_of[name] for name in names[len(causes) :]]
    union, part, sets = np.zeros((3, len(names)))
    for set_diagram in {id(root.set_diagram): root.set_diagram for root in roots}.values():
        sharing_roots = [root for root in roots if root.set_diagram is set_diagram]
        program, frequencies = set_diagram.program, np.array([root.frequency for root in sharing_roots])
        first, ones = sharing_roots[0], np.ones(len(program.events))
        part[program.events] += _mean_of(study, first, partial(_parts, frequencies=frequencies), job)
        sets[program.events] += set_diagram.parts(ones, np.ones(len(sharing_roots)))
        chances = np.full((len(names) + 1, len(sharing_roots)), np.nan)
        if count <= MOST_FOR_FV:
            subjects = [[program.local[row] for row in each if row in program.local] for each in causes]
            try:
                unions = union_probabilities(set_diagram, subjects, evaluator.budget, job)
                chances = mean_over(lambda at, unions=unions: [unions(*at)], job, study.values)[0][..., 0]
            except TooLarge:
                study.warnings.append("FV by cut sets is left out: the sets' unions outgrow the node budget.")
        union += chances[1:] @ frequencies
        for root, chance, total, size in zip(
            sharing_roots, chances[0], _sums(study, first, job), set_diagram.sums(ones), strict=True
        ):
            if root.initiator != NO_INITIATOR:
                union[root.initiator] += root.frequency * chance
                part[root.initiator], sets[root.initiator] = root.frequency * total, size
    part[len(evaluator.basic_events) :] = sets[len(evaluator.basic_events) :] = np.nan
    with np.errstate(all="ignore"):
        fv, share = union / risk, part / rare_event
    counts = [round(n) if math.isfinite(n) else None for n in sets.tolist()]
    table = Table({"name": names, "fv_cutsets": fv, "rare_event_share": share, "count": counts})
    return table.take(np.argsort(-(share if count > MOST_FOR_FV else fv), kind="stable"))


def _wanted(study: Study, event: str | None) -> list[int] | None:
    if not event:
        return None
    known = {
        basic.name: [row] for row, basic in enumerate(study.evaluator.basic_events)
    } | study.evaluator.logic.made_of
    matcher = Matcher(known)
    if matcher.match(event) not in known:
        raise ModelError(f"there is no event '{event}' to filter by; correct the name{matcher.hint(event)}")
    return known[matcher.match(event)]


def _finding(summary: dict[str, Any], table: Table, has_sequences: bool, first: str) -> str:
    if summary["method"] == "bounded":
        return (
            f"The truncated logic of {summary['top']} has {counted(int(summary['count']), 'cut set')}. Each causes the "
            "top, but some may not be minimal, and others may be missing: the count and the sums are not settled."
        )
    text = f"{summary['top']} has {counted(int(summary['count']), 'minimal cut set')}."
    if math.isnan(summary["risk"]):
        return text + (f" The smallest listed is {first}." if len(table) else "")
    if len(table) and summary["rare_event"]:
        text += f" The first listed, {first}, is {percent(table['share'][0])} of their sum."
    if summary["risk"]:
        over = {key: percent(abs(summary[key] / summary["risk"] - 1)) for key in ("rare_event", "mcub")}
        side = {key: "above" if summary[key] >= summary["risk"] else "below" for key in over}
        text += (
            f" The rare-event value is {over['rare_event']} {side['rare_event']} the risk of "
            f"{number(summary['risk'])}{unit_text(summary)}, and the min-cut upper bound {over['mcub']} {side['mcub']}."
        )
    if has_sequences and math.isfinite(summary["mcub_by_sequence"]):
        figure = number(summary["mcub_by_sequence"])
        text += f" Taken sequence by sequence, it is {figure}. {WHY_THEY_DIFFER}"
    return text


def _clear_numbers(summary: dict[str, Any], tables: dict[str, Table]) -> None:
    """All that rests on the values that stood in for missing ones."""
    summary |= dict.fromkeys(("risk", "lower", "upper", "rare_event", "mcub", "mcub_by_sequence"), math.nan)
    cleared = {"cutsets": ("probability", "share", "cumulative_share"), "events": ("fv_cutsets", "rare_event_share")}
    for name, keys in cleared.items():
        tables[name] = Table(tables[name].columns | {key: np.full(len(tables[name]), np.nan) for key in keys})


def analyse(model: ModelData, job: Job, options: CutSetOptions) -> Outcome:
    max_order, event, limit = options.max_order, options.event, options.limit
    filled, missing = with_stand_in_values(model)
    study = begin(filled, options.top, options.basis, job)
    evaluator, cutoff = study.evaluator, study.as_risk(options.cutoff)
    unknown = {
        basic.name
        for basic, matters in zip(evaluator.basic_events, evaluator.relevant, strict=True)
        if matters and not missing.isdisjoint(basic.owners)
    }
    if unknown and cutoff:
        raise ModelError(f"a cut-off needs values, and {listing(sorted(unknown))} have none; use the order instead")
    if unknown:  # so that the smallest sets come first
        study.values, study.has_real_values = EventValues(*point_values(filled, structural=True)), False
    wanted, risk, means = _wanted(study, event), study.risk(job), mean_values(study.values, job)
    try:
        roots, orders = [], Counter[int]()
        for set_diagram, initiators in compile_cut_sets(study.evaluator, job):
            weight = means.p[set_diagram.program.events, 0]
            for place, (initiator, counts) in enumerate(zip(initiators, set_diagram.counts(job), strict=True)):
                frequency = 1.0 if initiator == NO_INITIATOR else float(study.p[initiator, 0])
                roots.append(_Root(set_diagram, place, initiator, frequency, weight))
                orders.update({order + (initiator != NO_INITIATOR): n for order, n in counts.items()})
        deepest = None if max_order is None or max_order >= max(orders, default=0) else max_order
        listed = _listed(study, roots, wanted, deepest, cutoff or 0.0, LIST_LIMIT if limit is None else limit, job)
        vendors, sequences = by_sequence(study, means.p[:, 0], cutoff or 0.0, job)
    except TooLarge:
        raise ModelError("the cut sets outgrow the node budget; raise it, or analyse a lower gate") from None
    count = sum(orders.values())
    study.bounded |= study.evaluator.union_diagram.bounded
    rare_event = float(sum(root.frequency * _sums(study, root, job)[root.place] for root in roots))
    values = np.array([value for value, _ in listed])
    with np.errstate(all="ignore"):
        shares = values / rare_event
    table = Table({
        "name": [" & ".join(names) or "(nothing fails)" for _, names in listed],
        "order": [len(names) for _, names in listed],
        "probability": values, "share": shares, "cumulative_share": np.cumsum(shares),
    })  # fmt: skip
    by_order = Table.of_rows(("name", "order", "count"), [(str(k), k, n) for k, n in sorted(orders.items())])
    tables = {"cutsets": table, "orders": by_order, "events": _event_table(study, roots, risk, count, rare_event, job)}
    tables["sequences"] = sequences.take(slice(0)) if unknown else sequences
    summary = study.summary(risk, job) | {
        "count": count,
        "listed": len(table),
        "rare_event": rare_event,
        "mcub": float(
            sum(root.frequency * _mean_of(study, root, partial(_min_cut_bound, job=job), job) for root in roots)
        ),
        "mcub_by_sequence": vendors,
    }
    if math.isnan(vendors) and not study.bounded:
        study.warnings.append(
            "The sum by sequence is left out: a sequence is bounded, or its sets crowd at the cut-off."
        )
    if not study.evaluator.logic.graph.is_monotone(term.literal for term in study.evaluator.terms):
        study.warnings.append(CONVENTION)
    if count > MOST_FOR_FV:
        study.warnings.append(f"FV by cut sets is given for up to {MOST_FOR_FV:,} cut sets; see Share of sum, or FV.")
    if unknown:
        _clear_numbers(summary, tables)
        study.warnings.append(
            f"{listing(sorted(unknown))} {'has' if len(unknown) == 1 else 'have'} no value, so "
            "no probabilities are given, "
            "and the smallest sets come first."
        )
    asked = {"max_order": max_order, "cutoff": cutoff, "event": event, "limit": limit}
    first = " & ".join(map(equipment_of(model).said, listed[0][1] if listed else ())) or "(nothing fails)"
    return Outcome(
        "cutsets",
        summary,
        tables,
        study.warnings,
        _finding(summary, tables["cutsets"], len(sequences) > 0, first),
        asked,
        [n for _, n in listed],
    )

"""Which uncertain quantities move together: correlation classes and the Gaussian copula."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..graphs import post_order
from ..model import ModelData
from ..problems import Problem, listing
from .values import Source, data_row, population_priors


def stream_of(model: ModelData, source: Source) -> Source:
    """The stream of quantiles that a quantity is drawn from. A correlation class has one for all its members, and so
    has a pooled population."""
    sheet, name, deviate = source
    if not deviate:
        row = model.event[name] if sheet == "events" else model.parameter[name]
        if row.correlation_class:
            return "class", row.correlation_class.casefold(), ""
        if row.population and population_priors(model)[row.population].is_pooled:
            return "class", row.population, "population"
    return source


def _named_stream(model: ModelData, name: str) -> Source | None:
    """The stream of an event or parameter with a distribution of its own, or of a correlation class."""
    row = data_row(model, model.event[name]) if name in model.event else model.parameter.get(name)
    if row is None:
        classes = {row.correlation_class.casefold() for row in (*model.events, *model.parameters)}
        return ("class", name.casefold(), "") if name and name.casefold() in classes else None
    if row.distribution == "interval" or (not row.distribution and not row.rests_on_data):
        return None
    return stream_of(model, ("events" if name in model.event else "parameters", row.name, ""))


def copulas(model: ModelData) -> list[tuple[list[Source], np.ndarray]]:
    """Each set of streams that rank correlations join, with the correlation matrix of their normal scores."""
    strength: dict[Source, dict[Source, float]] = {}
    for row in model.correlations:
        a, b = _named_stream(model, row.a), _named_stream(model, row.b)
        if a and b and a != b and row.rank_correlation:
            pearson = 2 * math.sin(math.pi * row.rank_correlation / 6)
            strength.setdefault(a, {})[b] = strength.setdefault(b, {})[a] = pearson
    blocks, placed = [], set()
    for start in strength:
        if start not in placed:
            streams = sorted(post_order([start], strength.__getitem__))
            placed.update(streams)
            blocks.append((streams, np.array([[strength[a].get(b, float(a == b)) for b in streams] for a in streams])))
    return blocks


def correlation_problems(model: ModelData) -> Iterator[Problem]:
    seen: dict[frozenset[Source | None], float] = {}
    sound = True
    for index, row in enumerate(model.correlations):
        a, b, rho = _named_stream(model, row.a), _named_stream(model, row.b), row.rank_correlation
        column, message = "rank_correlation", ""
        if a is None or b is None:
            column, name = ("a", row.a) if a is None else ("b", row.b)
            message = f"'{name}' is not an event or parameter with a distribution of its own; name one that is"
        elif rho is None or not -1 <= rho <= 1:
            message = f"the Rank correlation of '{row.a}' and '{row.b}' must be a number from −1 to 1"
        elif a == b and rho != 1:
            message = f"'{row.a}' and '{row.b}' already share one draw; delete this row or their correlation class"
        elif seen.setdefault(frozenset((a, b)), rho) != rho:
            message = f"'{row.a}' and '{row.b}' already have another Rank correlation; delete one row"
        if message:
            sound = False
            yield model.problem("correlations", index, column, message)
    for streams, matrix in copulas(model) if sound else ():
        if np.linalg.eigvalsh(matrix)[0] < -1e-10:
            index = next(
                position for position, row in enumerate(model.correlations) if _named_stream(model, row.a) in streams
            )
            message = (
                f"the rank correlations of {listing(stream[1] for stream in streams)} cannot all hold: their matrix "
                "is not positive semi-definite; weaken some, or add the pairs that they imply"
            )
            yield model.problem("correlations", index, "rank_correlation", message)

"""How far each event's probability can range when quantities are known only as intervals, and which way it goes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import count, product

import numpy as np

from ..graphs import post_order
from ..rows import Event, Quantity, Uncertain
from ..schema import EVENT_NEEDS
from . import ccf, distributions
from .basic_events import SWITCH, BasicEvent
from .cell_trees import PARAMETER_CELLS, cells_of, parameters_in, tree_of
from .data_rows import data_row, unequal_groups
from .event_laws import point_chances
from .expressions import Call, Tree
from .families import family_of
from .functions import DEVIATES, FUNCTIONS
from .laws import Number
from .values import Source, Values, rate_place

UNKNOWN = 0
MOST_ARGUMENTS = 12
_FOLDED = ("add", "sub", "mul", "div", "min", "max")
_RISING = ("min", "max", "ceil", "floor", "exponential")
_MONOTONE = (
    *_FOLDED, *_RISING, "mean", "neg", "pow", "exp", "log", "log10", "sqrt", "asin", "acos", "atan", "sinh", "tanh",
    "glm", "weibull", "uniform_deviate", "normal_deviate", "lt", "gt", "leq", "geq",
)  # fmt: skip


@dataclass(frozen=True)
class Enclosure:
    """`trends` has +1 or −1 for each interval that the value is sure to rise or fall with, and else UNKNOWN."""

    low: Number
    high: Number
    trends: Mapping[Source, int] = field(default_factory=dict)


def _anything(arguments: Sequence[Enclosure]) -> Enclosure:
    return Enclosure(-np.inf, np.inf, {source: UNKNOWN for argument in arguments for source in argument.trends})


def _fixed(value: Number) -> Enclosure:
    return Enclosure(value, value)


def through(
    function: Callable[..., Number], arguments: Sequence[Enclosure], monotone: bool = True, rising: bool = False
) -> Enclosure:
    """A function that is monotone in each argument apart has its extremes at corners of their box."""
    ranged = [index for index, argument in enumerate(arguments) if argument.trends]
    if ranged and (not monotone or len(ranged) > MOST_ARGUMENTS):
        return _anything(arguments)
    values = {}
    try:
        for corner in product((False, True), repeat=len(ranged)):
            high = dict(zip(ranged, corner, strict=True))
            values[corner] = function(
                *(argument.high if high.get(index) else argument.low for index, argument in enumerate(arguments))
            )
    except distributions.QuantityError:
        return _anything(arguments)
    if ranged and any(np.isnan(value).any() for value in values.values()):
        return _anything(arguments)
    trends: dict[Source, int] = {}
    for place, index in enumerate(ranged):
        steps = [values[(*c[:place], True, *c[place + 1 :])] - values[c] for c in values if not c[place]]
        way = (
            1 if rising or all(np.all(s >= 0) for s in steps) else -1 if all(np.all(s <= 0) for s in steps) else UNKNOWN
        )
        for source, trend in arguments[index].trends.items():
            trends[source] = way * trend if trends.get(source, way * trend) == way * trend else UNKNOWN
    return Enclosure(reduce(np.minimum, values.values()), reduce(np.maximum, values.values()), trends)


def _clipped(enclosure: Enclosure, most: float) -> Enclosure:
    return Enclosure(np.clip(enclosure.low, 0, most), np.clip(enclosure.high, 0, most), enclosure.trends)


class Enclosures:
    """`values` gives the draws. `parts` narrows intervals to shares of their width, such as (0, 0.5) or (1, 1)."""

    def __init__(self, values: Values, parts: Mapping[Source, tuple[float, float]]) -> None:
        self.model, self.values, self.parts = values.model, values, parts
        self._parameters: dict[str, Enclosure] = {}

    def _parameter(self, name: str) -> Enclosure:
        model, known = self.model, self._parameters
        if name not in model.parameter:
            return Enclosure(*[self.values.parameter(name)] * 2)
        for needed in post_order(
            [name], lambda user: [] if user in known else parameters_in(model, cells_of(model.parameter[user]))
        ):
            if needed not in known:
                known[needed] = self._row(model.parameter[needed], "parameters")
        return known[name]

    def _cell(self, content: Quantity, place: Source) -> Enclosure:
        if not isinstance(content, str):
            return _fixed(np.float64(content or 0))
        deviates = count(1)

        def walk(tree: Tree) -> Enclosure:
            if not isinstance(tree, Call):
                return self._parameter(tree) if isinstance(tree, str) else _fixed(np.float64(tree))
            name, parts = tree.function, [walk(argument) for argument in tree.arguments]
            if name in DEVIATES:
                source = place[0], place[1], f"{place[2]} {next(deviates)}"
                by_mean = name == "lognormal_deviate" and not any(part.trends for part in parts[1:])
                return through(
                    lambda *arguments: self.values.draw(source, DEVIATES[name][0](*arguments)),
                    parts,
                    by_mean or name in _MONOTONE,
                )
            return reduce(lambda a, b: _call(name, [a, b]), parts) if name in _FOLDED else _call(name, parts)

        return walk(tree_of(self.model, content))

    def _row(self, row: Uncertain, sheet: str) -> Enclosure:
        source = sheet, row.name, ""
        if row.rests_on_data:
            return _fixed(self.values.own_value(row))
        cells = {
            key: self._cell(getattr(row, key), (sheet, row.name, key))
            for key in PARAMETER_CELLS
            if getattr(row, key) is not None
        }
        if not row.distribution:
            return cells["value"]
        if row.distribution == "interval":
            start, end = self.parts.get(source, (0.0, 1.0))
            share = Enclosure(np.float64(start), np.float64(end), {source: 1})
            return through(
                lambda low, high, along: low * (1 - along) + high * along, [cells["min"], cells["max"], share]
            )
        # A quantile rises with a distribution's ends, and with its mean where that only scales or shifts it.
        scales = row.distribution == "normal" or (row.std_dev is None and row.distribution not in ("beta", "cni"))
        monotone = row.distribution != "maxent" and all(
            key in ("min", "mode", "max") or (key == "value" and scales)
            for key, enclosure in cells.items()
            if enclosure.trends
        )

        def draw(*contents: Number) -> Number:
            cell = dict(zip(cells, contents, strict=True)).get
            return self.values.draw(source, distributions.from_columns(family_of(self.model, row), cell))

        return through(draw, list(cells.values()), monotone)

    def _event(self, event: Event) -> Enclosure:
        event = data_row(self.model, event)
        if event.type not in EVENT_NEEDS:
            return _clipped(self._row(event, "events"), 1 if event.type in ("probability", SWITCH) else np.inf)
        keys = [key for key in EVENT_NEEDS[event.type] if getattr(event, key) is not None]
        arguments = [self._cell(getattr(event, key), ("events", event.name, key)) for key in keys]
        rows = enumerate(self.model.transitions_of.get(event.name, ()))
        rates = [self._cell(row.rate, rate_place(event.name, index)) for index, row in rows]
        arguments += rates if event.type == "markov" else [self._row(event, "events")]

        def law(*ends: Number) -> Number:
            cells = dict(zip([*keys, "value"], ends, strict=False)) | {"rates": ends[len(keys) :]}
            return point_chances(self.model, event, cells)[0]

        # A chain may do anything with its rates, and tests that take time can be too rare or too frequent.
        has_optimum = "test_duration" in keys and bool(arguments[0].trends)
        monotone = event.type != "markov" and not has_optimum
        rising = event.type != "weibull" and not (
            "test_coverage" in keys and arguments[keys.index("test_coverage")].trends
        )
        return _clipped(through(law, [_clipped(each, np.inf) for each in arguments], monotone, rising), 1)

    def of(self, basic: BasicEvent) -> Enclosure:
        model = self.model
        if basic.kind == "conditional" and basic.row >= 0:
            return _clipped(self._cell(model.dependencies[basic.row].value, ("dependencies", basic.name, "value")), 1)
        total = self._event(model.event[basic.owners[0]])
        if basic.kind != "ccf":
            return total
        group = model.ccf_groups[basic.row]
        factors = [
            _clipped(self._cell(f, ("ccf_groups", group.name, f"factors {index + 1}")), 1)
            for index, f in enumerate(group.factors)
        ]

        def share_of(order: int) -> Enclosure:
            return _clipped(
                through(lambda *drawn: ccf.shares(group.model, len(group.members), drawn)[order], factors), 1
            )

        if basic.row in unequal_groups(model):
            shares = {order: share_of(order) for order in self.values.shares(basic.row)}
            totals = [self._event(model.event[name]) for name in ccf.deciding_members(group, basic.owners)]

            def among_unequal(*ends: Number) -> Number:
                return ccf.among_unequal(dict(zip(shares, ends, strict=False)), len(basic.owners), ends[len(shares) :])

            return _clipped(through(among_unequal, [*shares.values(), *totals]), 1)
        made = partial(ccf.made_probability, alone=len(basic.owners) == 1)
        return _clipped(through(made, [share_of(len(basic.owners)), total]), 1)


def _call(name: str, parts: list[Enclosure]) -> Enclosure:
    monotone = name in _MONOTONE or (name == "ite" and not parts[0].trends)
    if name == "div":
        monotone = bool(np.all((parts[1].low > 0) | (parts[1].high < 0)))
    elif name == "pow":
        monotone = bool(np.all(parts[0].low >= 0))
    elif name in ("not", "and", "or"):
        monotone = all(np.all(part.low >= 0) for part in parts)
    elif name == "ite" and np.all(parts[0].low >= 0):
        monotone = True
    return through(FUNCTIONS[name][0], parts, monotone, name in _RISING)

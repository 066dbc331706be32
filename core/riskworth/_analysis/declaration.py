"""How an analysis is declared. Its Python function, its command and the window's controls all follow from that."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from types import NoneType
from typing import TYPE_CHECKING, Annotated, Any, Generic, NamedTuple, ParamSpec, get_args, get_type_hints

from .._model import TIME, ModelError, read_amount
from .columns import About

if TYPE_CHECKING:
    from .._model import ModelData
    from .._runtime import Job
    from .result import Outcome

Keywords = ParamSpec("Keywords")
PAIR_LIMIT, LIST_LIMIT = 30, 1000
COMMON_KEYS = ("top", "risk", "method", "lower", "upper", "unit", "basis", "averaged_over", "average_risk")


@dataclass(frozen=True)
class Option:
    """Stands in the annotation of a field of an analysis's options, which gives its name, type and default."""

    caption: str  # beside the window's control
    help: str
    metavar: str | tuple[str, ...] | None = None
    limits: tuple[tuple[float, float], ...] = ()  # one range; or for a tuple, one for each item
    choices: Mapping[str, str] = field(default_factory=dict)  # each value, with its title in the window
    unset: str = ""  # what None means
    in_percent: bool = False  # in the window
    is_risk: bool = False  # and so may have a unit
    is_time: bool = False  # likewise
    repeats: bool = False  # it takes a list, and its flag may be given many times


class Keyword(NamedTuple):
    """One option of one analysis."""

    name: str
    annotation: Any
    default: Any
    option: Option

    @property
    def kind(self) -> type:
        """bool, int, float or str; for a tuple, that of its items."""
        return next(kind for kind in get_args(self.annotation) or [self.annotation] if kind is not NoneType)

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def explained(self) -> str:
        """Its help, with its choices and its default."""
        option = self.option
        default = " ".join(map(str, self.default)) if isinstance(self.default, tuple) else self.default
        default = option.unset if default is None else "" if default is False else default
        return (
            option.help
            + f": {', '.join(option.choices)}" * bool(option.choices)
            + f" (default: {default})" * (default != "")
        )

    def check(self, value: Any) -> None:
        option, limits = self.option, self.option.limits
        if option.choices and value not in (*option.choices, self.default):
            raise ModelError(
                f"'{value}' is not a choice for the option '{self.name}'; choose from {', '.join(option.choices)}"
            )
        if option.is_risk and isinstance(value, str):
            amount = read_amount(value)
            if amount is None or amount.unit.power == TIME:
                raise ModelError(f"{self.flag[2:]} is '{value}'; give a number, or a frequency such as 1e-4/yr")
            value = amount.times()
        if option.is_time:
            for each in listed(value) if option.repeats else [value]:
                require_number(self.flag[2:], None if each is None else in_hours(each, self.flag[2:]), *limits[0])
        elif len(limits) == 1:
            require_number(self.flag[2:], value, *limits[0])
        elif limits and (
            len(value) != len(limits) or any(not a <= v <= b for v, (a, b) in zip(value, limits, strict=True))
        ):
            ends = zip(option.metavar or (), limits, strict=True)
            wanted = " and ".join(f"a {end.lower()} end from {low:g} to {high:g}" for end, (low, high) in ends)
            raise ModelError(f"the {self.name} needs {wanted}, such as {' '.join(map(str, self.default))}")


class Chart(NamedTuple):
    """One of the workbook's charts of a table."""

    title: str
    kind: str  # bar, dots or line
    across: str
    series: tuple[str, ...]
    logs: str = ""  # which axes are logarithmic


class TableSpec(NamedTuple):
    """`brief` and `report` name the columns that the command line and the report print; a table with
    none is left out there."""

    title: str
    brief: str = ""
    report: str = ""
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True, eq=False)
class Analysis(Generic[Keywords]):
    """`options` is a dataclass. `load` gives the function that does the work, and is called only when that is needed.
    `summary` has the keys after the COMMON_KEYS, and `columns` describes those that no other one uses."""

    name: str
    title: str
    purpose: str
    options: Callable[Keywords, Any]
    load: Callable[[], Callable[[ModelData, Job, Any], Outcome]]
    summary: tuple[str, ...]
    tables: Mapping[str, TableSpec]
    columns: Mapping[str, About]
    brief: str = ""  # the summary keys that the command line lists beneath the finding

    @cached_property
    def keywords(self) -> dict[str, Keyword]:
        fields: Any = dataclasses.fields(self.options)  # type: ignore[arg-type]
        hints = {name: get_args(hint) for name, hint in get_type_hints(self.options, include_extras=True).items()}
        return {
            each.name: Keyword(each.name, hints[each.name][0], each.default, hints[each.name][1]) for each in fields
        }

    def defaults(self) -> dict[str, Any]:
        return {name: keyword.default for name, keyword in self.keywords.items()}

    def run(self, model: ModelData, job: Job, /, *args: Keywords.args, **values: Keywords.kwargs) -> Outcome:
        options = self.options(*args, **values)
        for name, keyword in self.keywords.items():
            keyword.check(getattr(options, name))
        return self.load()(model, job, options)


def require_number(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    if value is not None and not (low <= value <= high and math.isfinite(value)):
        allowed = f"of {low:,g} or more" if high == math.inf else f"from {low:,g} to {high:,}"
        raise ModelError(f"{name} is {value:g}; give a number {allowed}")


def listed(value: Any) -> list[Any]:
    """The items of an option that repeats, which may be given just one."""
    return [] if value is None else [value] if isinstance(value, str | Real) else list(value)


def in_hours(time: float | str, option: str) -> float:
    try:
        return float(time)
    except (TypeError, ValueError):
        amount = read_amount(time) if isinstance(time, str) else None
        if amount is None or amount.unit.power != TIME:
            raise ModelError(f"{option} is '{time}'; give hours, or a time such as '6 months'") from None
        return amount.times()


def within(low: float, high: float = math.inf) -> tuple[tuple[float, float]]:
    return ((low, high),)


Top = Annotated[
    str | None, Option("Top", "the gate, block, sequence or end state to analyse", "NAME", unset="the model's")
]
BASES = {"point": "Point values", "average": "Average over time"}
Basis = Annotated[
    str | None,
    Option(
        "Basis",
        "whether the risk is at the point values or a mean over time",
        "BASIS",
        choices=BASES,
        unset="the model's",
    ),
]
AcceptableRisk = Annotated[
    float | str | None,
    Option(
        "Acceptable risk",
        "the acceptable risk, with or without a unit",
        "RISK",
        within(0),
        unset="the model's, else the risk itself",
        is_risk=True,
    ),
]
AMONG = {"causes": "Causes", "events": "Members", "all": "Both"}
Among = Annotated[
    str,
    Option(
        "List",
        "what is ranked: the independent causes, the model's own events with each common-cause member whole, or both",
        "ROWS",
        choices=AMONG,
    ),
]
UnusedLimit = Annotated[int | None, Option("Limit", "has no effect here, as every table is whole", "N", within(0))]

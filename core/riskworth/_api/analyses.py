"""The public function of each analysis. Its keywords, with their types and defaults, are the analysis's options."""

from __future__ import annotations

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any, ParamSpec, Protocol

from .._analysis import CHANGE, CUTSETS, DESIGN, IMPORTANCE, THRESHOLD, TIMELINE, UNCERTAINTY, Analysis, Outcome
from .._runtime import Job
from .model import Model
from .result import Result

Keywords = ParamSpec("Keywords")


class _Function(Protocol[Keywords]):
    def __call__(self, model: Model, *args: Keywords.args, **options: Keywords.kwargs) -> Result: ...


def _function(analysis: Analysis[Keywords]) -> _Function[Keywords]:
    keywords = analysis.keywords.values()
    parameters = [
        Parameter("model", Parameter.POSITIONAL_OR_KEYWORD, annotation=Model),
        *(
            Parameter(each.name, Parameter.KEYWORD_ONLY, default=each.default, annotation=each.annotation)
            for each in keywords
        ),
    ]
    signature = Signature(parameters, return_annotation=Result)

    run: Callable[..., Outcome] = analysis.run

    def function(*arguments: Any, **named: Any) -> Result:
        try:
            options = signature.bind(*arguments, **named).arguments
        except TypeError as error:
            raise TypeError(f"{analysis.name}(): {error}") from None
        model = options.pop("model")
        if not isinstance(model, Model):
            raise TypeError(
                f"{analysis.name}() takes a Model, not a {type(model).__name__}; get one from riskworth.load"
            )
        return Result(model._data, run(model._data, Job(), **options))

    function.__name__ = function.__qualname__ = analysis.name
    function.__module__ = "riskworth"
    function.__doc__ = "\n".join(
        [f"{analysis.title}: {analysis.purpose}.", "", *(f"{each.name}: {each.explained}" for each in keywords)]
    )
    function.__annotations__ = {each.name: each.annotation for each in parameters} | {"return": Result}
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


importance = _function(IMPORTANCE)
timeline = _function(TIMELINE)
uncertainty = _function(UNCERTAINTY)
change = _function(CHANGE)
threshold = _function(THRESHOLD)
cutsets = _function(CUTSETS)
design = _function(DESIGN)

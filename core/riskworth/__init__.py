"""RiskWorth: exact importance, uncertainty and decision analysis of fault trees and block diagrams.

The names in `__all__` are the public API. Every module and attribute that starts with an underscore is private.
"""

from ._version import __version__

TYPE_CHECKING = False  # the command starts here, and must reach its handler for Ctrl+C before anything slow is loaded
if TYPE_CHECKING:
    from ._api import Model, Result, change, check, cutsets, importance, load, sample, save, threshold, uncertainty
    from ._model.problems import ModelError, Problem
del TYPE_CHECKING

__all__ = [
    "Model",
    "ModelError",
    "Problem",
    "Result",
    "__version__",
    "change",
    "check",
    "cutsets",
    "importance",
    "load",
    "sample",
    "save",
    "threshold",
    "uncertainty",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'riskworth' has no attribute '{name}'")
    from . import _api

    return getattr(_api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

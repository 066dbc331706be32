"""RiskWorth: exact importance, uncertainty and decision analysis of fault trees and block diagrams.

The names in `__all__` are the public API. Every module and attribute that starts with an underscore is private.
"""

from ._api import Model, Result, change, check, cutsets, importance, load, sample, save, threshold, uncertainty
from ._model.problems import ModelError, Problem
from ._version import __version__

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

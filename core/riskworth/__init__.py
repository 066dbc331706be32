"""RiskWorth: exact importance, uncertainty and decision analysis of fault trees and block diagrams.

The names in `__all__` are the public API. Every module and attribute that starts with an underscore is private.
"""

from ._api import Model, Result, check, importance, load, sample, save, uncertainty
from ._model.problems import ModelError, Problem
from ._version import __version__

__all__ = ["Model", "ModelError", "Problem", "Result", "__version__", "check", "importance", "load", "sample", "save", "uncertainty"]

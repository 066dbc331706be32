"""RiskWorth: exact importance, uncertainty and decision analysis of fault trees and block diagrams.

The names in `__all__` are the public API. Every module and attribute that starts with an underscore is private.
"""

from ._door import open_door
from ._version import __version__ as __version__

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "_api": (
            "Model Result change check cutsets design import_tables importance load sample save threshold timeline "
            "uncertainty"
        ),
        "_model": "ModelError Problem",
    },
)
__all__ = sorted([*__all__, "__version__"])
del open_door

"""Private: the home of the public names, which `riskworth` exports."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "analyses": "change cutsets design importance threshold timeline uncertainty",
        "model": "Model check import_tables load sample save",
        "result": "Result",
    },
)

"""Private: lazy doors. A layer's `__init__.py` names all that others may use, and each name loads when first asked for.

The `__init__.pyi` beside it gives the same names to type checkers and editors.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module


def open_door(
    package: str, rooms: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]], list[str]]:
    """`rooms` has, for each module within the package, the names that it gives, apart by spaces. Returns the package's
    `__getattr__`, `__dir__` and `__all__`."""
    home = {name: module for module, names in rooms.items() for name in names.split()}

    def load(name: str) -> object:
        if name not in home:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        module = import_module(f"{package}.{home[name]}")
        value = getattr(module, name) if hasattr(module, name) else import_module(f"{module.__name__}.{name}")
        setattr(sys.modules[package], name, value)
        return value

    return load, lambda: sorted({*vars(sys.modules[package]), *home}), sorted(home)

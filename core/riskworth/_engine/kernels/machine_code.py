"""Has Numba compile a kernel into an object file that stands alone. Imported only when the cache lacks one."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import register_jitable

from .lanes import VECTOR
from .vectors import vector

_OPTIONS = {"error_model": "numpy", "forceinline": True}
# The arrays are borrowed, so no count of references ever reaches 0, and Numba's destructor need not be there.
_NO_DESTRUCTOR = "define void @NRT_MemInfo_call_dtor(ptr %owner) { ret void }"


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(**_OPTIONS)(function)


def machine_code(
    function: Callable[..., int],
    helpers: list[Callable[..., Any]],
    signature: tuple[tuple[str, int], ...],
    machine: Any,
) -> bytes:
    """The object file exports `entry`, a C function that takes each array as its address and its shape."""
    for each in (function, *helpers):
        _register(each)
    names, types, arguments = [], [], []
    for index, (kind, dimensions) in enumerate(signature):
        item = vector if kind == VECTOR.str else numba.from_dtype(np.dtype(kind))
        shape = [f"n{index}_{axis}" for axis in range(dimensions)]
        names += [f"a{index}", *shape]
        types += [numba.types.CPointer(item) if dimensions else item, *[numba.int64] * dimensions]
        arguments.append(f"carray(a{index}, ({', '.join(shape)},))" if dimensions else f"a{index}")
    space: dict[str, Any] = {"carray": numba.carray, "function": function, "__name__": __name__}
    exec(f"def entry({', '.join(names)}): return function({', '.join(arguments)})", space)  # only names made above
    compiled = numba.cfunc(numba.int64(*types), **_OPTIONS)(space["entry"])
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.link_in(llvm.parse_assembly(_NO_DESTRUCTOR))
    for each in module.functions:
        if not each.is_declaration and each.name != compiled.native_name:
            each.linkage = "internal"
    module.get_function(compiled.native_name).name = "entry"
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    outside = [each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm.")]
    if outside:
        raise RuntimeError(f"the kernel {function.__name__} may raise or allocate: it needs {', '.join(outside)}")
    return bytes(machine.emit_object(module))

"""Has Numba compile a kernel into code that stands alone. Imported only when a kernel is not yet compiled."""

from __future__ import annotations

import ctypes
import re
import struct
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from .arguments import ANY, Signature
from .lanes import VECTOR
from .linker import linked
from .processors import ARM64, Processor
from .vectors import vector

_OPTIONS = {"error_model": "numpy", "forceinline": True}
_ON_ANY_SYSTEM = 'noredzone "probe-stack"="inline-asm"'
"""Windows may write below the stack pointer, and needs a large frame to be touched page by page."""

# The arrays are borrowed, so no count of references ever reaches 0, and Numba's destructor need not be there.
_NO_DESTRUCTOR = "define void @NRT_MemInfo_call_dtor(ptr %owner) {\n ret void\n}\n"


def _byte_loop(name: str, source: str, wide: str, narrow: str) -> str:
    """LLVM turns loops that fill or copy into calls to the C library, so each kernel brings its own. `wide` makes 32
    bytes for the offset `%at`, and `narrow` one for `%last`."""
    return f"""
define hidden ptr @{name}(ptr %to, {source}, i64 %size) {{
start:
  br label %many
many:
  %at = phi i64 [0, %start], [%end, %wide]
  %end = add i64 %at, 32
  %fits = icmp ule i64 %end, %size
  br i1 %fits, label %wide, label %few
wide:
  {wide}
  %there = getelementptr i8, ptr %to, i64 %at
  store <32 x i8> %bytes, ptr %there, align 1
  br label %many
few:
  %last = phi i64 [%at, %many], [%next, %narrow]
  %next = add i64 %last, 1
  %more = icmp ult i64 %last, %size
  br i1 %more, label %narrow, label %done
narrow:
  {narrow}
  %here = getelementptr i8, ptr %to, i64 %last
  store i8 %byte, ptr %here
  br label %few
done:
  ret ptr %to
}}
"""


_FILL = _byte_loop(
    "memset",
    "i32 %value",
    "%low = trunc i32 %value to i8\n %one = insertelement <32 x i8> poison, i8 %low, i32 0\n"
    "%bytes = shufflevector <32 x i8> %one, <32 x i8> poison, <32 x i32> zeroinitializer",
    "%byte = trunc i32 %value to i8",
)
_COPY = _byte_loop(
    "memcpy",
    "ptr %from",
    "%many_at = getelementptr i8, ptr %from, i64 %at\n %bytes = load <32 x i8>, ptr %many_at, align 1",
    "%one_at = getelementptr i8, ptr %from, i64 %last\n %byte = load i8, ptr %one_at",
)


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(**_OPTIONS)(function)


def _as_c_function(functions: list[Callable[..., Any]], signature: Signature) -> tuple[Any, list[str]]:
    """Of the first function, which calls the others. It takes each array as its address and its shape. Gives LLVM's
    type for each of those words too."""
    for each in functions:
        _register(each)
    names, types, arguments, words = [], [], [], []
    for index, (kind, shape) in enumerate(signature):
        item = vector if kind == VECTOR.str else numba.from_dtype(np.dtype(kind))
        axes = [f"n{index}_{axis}" for axis in range(len(shape))]
        names += [f"a{index}", *axes]
        types += [numba.types.CPointer(item) if shape else item, *[numba.int64] * len(shape)]
        words += ["ptr" if shape else "double" if kind == "f8" else "i64", *["i64"] * len(shape)]
        lengths = ", ".join(axis if length == ANY else str(length) for axis, length in zip(axes, shape, strict=True))
        arguments.append(f"carray(a{index}, ({lengths},))" if shape else f"a{index}")
    space: dict[str, Any] = {"carray": numba.carray, "function": functions[0], "__name__": __name__}
    exec(f"def entry({', '.join(names)}): return function({', '.join(arguments)})", space)  # only names made above
    return numba.cfunc(numba.int64(*types), **_OPTIONS)(space["entry"]), words


def _entry(name: str, convention: str, called: str, words: list[str]) -> str:
    """Takes the address of all the arguments, which leaves the systems little to differ in."""
    lines = [f"define {convention} i64 @{name}(ptr %words) {{"]
    for index, kind in enumerate(words):
        lines.append(f"%at{index} = getelementptr i64, ptr %words, i64 {index}")
        lines.append(f"%word{index} = load {kind}, ptr %at{index}, align 1")
    given = ", ".join(f"{kind} %word{index}" for index, kind in enumerate(words))
    return "\n".join([*lines, f'%end = call i64 @"{called}"({given})', "ret i64 %end", "}", ""])


def _emitted(text: str, called: str, words: list[str], processor: Processor) -> bytes:
    target = llvm.Target.from_triple(processor.triple)
    machine = target.create_target_machine(processor.model, processor.features, opt=3, reloc="pic", codemodel="small")
    text += _entry("entry", "", called, words)
    text += _entry("windows_entry", "" if processor == ARM64 else "win64cc", called, words)
    module = llvm.parse_assembly(re.sub(r"(?m)^(define .*) \{$", rf"\1 {_ON_ANY_SYSTEM} {{", text + _FILL + _COPY))
    module.link_in(llvm.parse_assembly(_NO_DESTRUCTOR))
    module.triple, module.data_layout = processor.triple, str(machine.target_data)
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name not in ("entry", "windows_entry", "memset", "memcpy"):
            each.linkage = "internal"
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    code, places = linked(bytes(machine.emit_object(module)))
    return struct.pack("<II", places["entry"], places["windows_entry"]) + code


def machine_code(functions: list[Callable[..., Any]], signature: Signature, processors: list[Processor]) -> list[bytes]:
    """For each processor: where the kernel starts, where it starts on Windows, and the code."""
    with global_compiler_lock:
        llvm.initialize_native_asmparser()
        compiled, words = _as_c_function(functions, signature)
        return [_emitted(compiled.inspect_llvm(), compiled.native_name, words, each) for each in processors]


@cache
def _avoid_faults_of_llvm() -> None:
    if llvm.get_process_triple().startswith("powerpc"):  # it leaves an illegal instruction in some counted loops
        llvm.set_option("riskworth", "--disable-ppc-ctrloops")


def in_memory(functions: list[Callable[..., Any]], signature: Signature) -> Callable[[list[Any]], int]:
    """For a processor that our linker does not know. The code lasts as long as what is returned."""
    with global_compiler_lock:
        _avoid_faults_of_llvm()
        compiled, words = _as_c_function(functions, signature)
    kinds = {"ptr": ctypes.c_void_p, "double": ctypes.c_double, "i64": ctypes.c_int64}
    start = ctypes.CFUNCTYPE(ctypes.c_int64, *(kinds[word] for word in words))(compiled.address)

    def entry(values: list[Any], owner: Any = compiled) -> int:
        return int(start(*values))

    return entry

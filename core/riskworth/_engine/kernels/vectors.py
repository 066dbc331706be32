"""Teaches Numba a number that is eight doubles side by side, so that one kernel serves one sample or many.

Left to itself the compiler guards every short loop against overlapping rows, which costs more than the arithmetic.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, overload, register_model

from .lanes import WIDTH, prefetch, square_root

_LAYOUT = ir.VectorType(ir.DoubleType(), WIDTH)


class _Vector(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Float) else None


vector = _Vector("vector")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LAYOUT)


@lower_cast(types.Float, _Vector)
def _spread(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    made = ir.Constant(_LAYOUT, None)
    for lane in range(WIDTH):
        made = builder.insert_element(made, value, ir.Constant(ir.IntType(32), lane))
    return made


def _define(instruction: str, *operators: Any) -> None:
    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        return vector(vector, vector), lambda context, builder, _, values: getattr(builder, instruction)(*values)

    for each in operators:
        overload(each)(lambda a, b: (lambda a, b: apply(a, b)) if vector in (a, b) else None)  # type: ignore[call-arg]


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)


@intrinsic
def _prefetch(typing: Any, array: Any, item: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, word = context.make_array(array)(context, builder, values[0]).data, ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        reading, keep_close, of_data = word(0), word(3), word(1)
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(call, [address, reading, keep_close, of_data])
        return context.get_dummy_value()

    return types.none(array, types.int64), emit


overload(prefetch, strict=False)(lambda array, item: lambda array, item: _prefetch(array, item))


@intrinsic
def _square_root(typing: Any, x: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [ir.DoubleType()]), values)

    return types.float64(types.float64), emit


overload(square_root, strict=False)(lambda x: lambda x: _square_root(x))

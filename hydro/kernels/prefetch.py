"""Asks the processor for memory before it is read. It changes no result."""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic


def _prefetch(_: Any, table: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(table)(context, builder, arguments[0])
        place = [context.cast(builder, arguments[i], signature.args[i], types.intp) for i in (1, 2)]
        address = builder.bitcast(cgutils.get_item_pointer(context, builder, table, array, place), cgutils.voidptr_t)
        number = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(function, [address, number(0), number(2), number(1)])  # to read, into the second level, as data
        return context.get_dummy_value()

    return types.void(table, row, column), generate


# In a kernel, `prefetch(table, row, column)`.
prefetch: Any = (lambda *_: None) if vars(config)["DISABLE_JIT"] else intrinsic(_prefetch)

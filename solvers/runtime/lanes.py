"""Numbers that compiled code holds 32 at a time, in the processor's vector registers.

A plain loop leaves it to the compiler whether it runs in parallel, and keeps its values in memory. `Lanes`
are always parallel, on whatever registers the processor has. They take `+ - * /` and comparisons, with
each other and with single numbers. A table is a C-ordered array with `LANES` columns.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 32
_CACHE_LINE = 64


def lane_table(rows: int, dtype: Any) -> Any:
    """Zeros. No row straddles a cache line, which would double the cost of reading it."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    first = -raw.ctypes.data % _CACHE_LINE
    return raw[first : first + size].view(dtype).reshape(rows, LANES)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


MASK = Lanes(types.boolean)


@register_model(Lanes)
class _Vector(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


def _spread(context: Any, builder: Any, value: Any, kind: Any, wanted: Lanes) -> Any:
    if isinstance(kind, Lanes):
        return value
    empty, first = ir.Constant(context.get_value_type(wanted), None), ir.Constant(ir.IntType(32), 0)
    one = builder.insert_element(empty, context.cast(builder, value, kind, wanted.dtype), first)
    return builder.shuffle_vector(one, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _common(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), None)


def _both(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    return [_spread(context, builder, *pair, _common(*kinds)) for pair in zip(values, kinds, strict=True)]


def _define(symbol: Any, emit: Callable[..., Any], result: Lanes | None = None) -> None:
    type_callable(symbol)(lambda _context: lambda a, b: _common(a, b) and (result or _common(a, b)))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_both(context, builder, signature.args, values))

    for kinds in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(symbol, *kinds)(lower)


for _symbols, _name in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul,), "fmul"),
    ((operator.truediv,), "fdiv"),
):
    for _symbol in _symbols:
        _define(_symbol, lambda builder, a, b, name=_name: getattr(builder, name)(a, b, flags=["contract"]))
for _symbol, _name in ((operator.lt, "<"), (operator.le, "<="), (operator.gt, ">")):
    _define(_symbol, lambda builder, a, b, name=_name: builder.fcmp_ordered(name, a, b), MASK)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, row = signature.args[:2]
    data = context.make_array(table)(context, builder, values[0]).data
    rows = builder.bitcast(data, context.get_value_type(Lanes(table.dtype)).as_pointer())
    return builder.gep(rows, [context.cast(builder, values[1], row, types.intp)])


def _load(_typing: Any, table: Any, row: Any) -> Any:
    return Lanes(table.dtype)(table, row), lambda *call: call[1].load(_address(*call), align=4)


def _store(_typing: Any, table: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _spread(context, builder, values[2], value, Lanes(table.dtype))
        builder.store(lanes, _address(context, builder, signature, values), align=4)

    return types.none(table, row, value), emit


def _filled(_typing: Any, table: Any, number: Any) -> Any:
    kind = Lanes(table.dtype)
    return kind(table, number), lambda context, builder, _, values: _spread(
        context, builder, values[1], number, kind
    )


def _where(_typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], *_both(context, builder, signature.args[1:], values[1:]))

    return _common(chosen, other)(mask, chosen, other), emit


def _extreme(test: str, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, second = _both(context, builder, signature.args, values)
        return builder.select(builder.fcmp_ordered(test, first, second), first, second)

    return _common(a, b)(a, b), emit


def _lower(_typing: Any, a: Any, b: Any) -> Any:
    return _extreme("<", a, b)


def _higher(_typing: Any, a: Any, b: Any) -> Any:
    return _extreme(">", a, b)


def _total(_typing: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        number = context.get_value_type(lanes.dtype)
        name = f"llvm.vector.reduce.fadd.v{LANES}f{lanes.dtype.bitwidth}"
        add = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(number, [number, values[0].type]), name
        )
        return builder.call(add, [ir.Constant(number, -0.0), values[0]], fastmath=["reassoc"])

    return lanes.dtype(lanes), emit


def _packed(_typing: Any, mask: Any) -> Any:
    return types.uint32(mask), lambda _context, builder, _, values: builder.bitcast(
        values[0], ir.IntType(LANES)
    )


def _unpacked(_typing: Any, bits: Any) -> Any:
    kind = ir.VectorType(ir.IntType(1), LANES)
    return MASK(types.uint32), lambda _context, builder, _, values: builder.bitcast(values[0], kind)


load: Any = intrinsic(_load)  # (table, row)
store: Any = intrinsic(_store)  # (table, row, value)
filled: Any = intrinsic(_filled)  # (table, number): that number in every lane, of the table's precision
where: Any = intrinsic(_where)  # (mask, chosen, other)
lower: Any = intrinsic(_lower)  # (a, b)
higher: Any = intrinsic(_higher)  # (a, b)
total: Any = intrinsic(_total)  # the sum over lanes
packed: Any = intrinsic(_packed)  # a mask as the bits of a whole number
unpacked: Any = intrinsic(_unpacked)

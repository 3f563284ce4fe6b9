"""Lets compiled routines share a named tuple by its address.

numba passes a tuple field by field. For the search's many arrays that is hundreds of words a call,
which costs more than most routines' work, and far more time to compile.
"""

from collections.abc import Callable
from typing import Any, cast

from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from solvers.runtime.fingerprints import digest


class Reference(types.Type):
    def __init__(self, fields: Any) -> None:
        self.fields = fields
        # The name goes into every symbol, so the fields are only hinted at.
        super().__init__(f"Reference({fields.instance_class.__name__}, {digest(str(fields))[:12]})")

    def member(self, name: str) -> tuple[int, Any]:
        index = self.fields.fields.index(name)
        member = self.fields.types[index]
        return index, Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.fields).get_value_type().as_pointer())


@infer_getattr
class _MemberType(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:  # type: ignore[override]
        return kind.member(name)[1]


@lower_getattr_generic(Reference)
def _load_member(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    index, member = kind.member(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(member, Reference):
        return address
    return impl_ret_borrowed(context, builder, member, builder.load(address))


@intrinsic
def _on_the_stack(_context: Any, fields: Any) -> Any:
    return Reference(fields)(fields), lambda _context, builder, _types, args: cgutils.alloca_once_value(
        builder, args[0]
    )


# Reads like the tuple itself. Only for an argument of the calling function, and only until that returns.
by_reference = cast(Callable[[Any], Any], _on_the_stack)

"""Compiles the parts of a loop only as far as the loop needs them.

numba would optimise each part and turn it into machine code, and then do so again in every caller, up the
whole chain of calls. No part is ever called from Python, so once, in the outermost loop, is enough.
"""

from copy import copy
from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unfinished(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class PartCompiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        state = self.state
        state.library = _Unfinished(state.targetctx.codegen(), "part")
        state.targetctx = copy(state.targetctx)
        # numba only files the part under this, which has to be a built-in method of its own.
        state.targetctx.get_executable = lambda *_: object().__sizeof__


def compile_once_for_all_numbers(dispatcher: Any) -> None:
    """numba would compile a part again for each constant, and each width of whole number, that it gets."""
    template = dispatcher.get_call_template

    def plain(kind: Any) -> Any:
        kind = types.unliteral(kind)
        return types.int64 if kind in types.integer_domain - {types.uint64} else kind

    dispatcher.get_call_template = lambda arguments, named: template(tuple(map(plain, arguments)), named)

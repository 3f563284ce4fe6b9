"""Compiles the hot loops with numba, once, wherever the package is installed.

Each decorator may be given `fast=True`, which lets the compiler reorder arithmetic and assume that no
number is infinite or NaN. That holds for the function alone, and not for those that it calls.
"""

from collections.abc import Callable
from typing import Any, TypeVar, overload

import numba

from solvers.runtime import fingerprints
from solvers.runtime.code_cache import CodeCache
from solvers.runtime.loop_parts import PartCompiler, compile_once_for_all_numbers

Function = TypeVar("Function", bound=Callable[..., Any])

# The dispatcher of every `compiled` function that has been imported.
COMPILED: list[Any] = []

_FAST = ("contract", "reassoc", "nsz", "arcp", "nnan", "ninf")
_OUTER = {"error_model": "numpy", "nogil": True}
# Without numba's runtime, arrays are passed with no reference counting, which would dominate.
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


class _Decorator:
    def __init__(self, options: dict[str, Any], *, cached: bool = False) -> None:
        self._options = options
        self._cached = cached

    @overload
    def __call__(self, function: Function, /, *, fast: bool = False) -> Function: ...
    @overload
    def __call__(self, /, *, fast: bool = False) -> Callable[[Function], Function]: ...
    def __call__(self, function: Any = None, /, *, fast: bool = False) -> Any:
        if function is None:
            return lambda function: self(function, fast=fast)
        options = self._options if self._cached else {**self._options, "pipeline_class": PartCompiler}
        # Left unsaid, `fastmath` would be inherited from whichever caller is compiled first.
        dispatcher = numba.njit(fastmath=set(_FAST) if fast else False, **options)(function)
        if self._cached and not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
            code = fingerprints.of_module(function.__module__)
            key = fingerprints.digest(code, function.__code__.co_firstlineno, fast, _FAST, _OUTER, _INNER)
            dispatcher._cache = CodeCache(f"{function.__module__}.{function.__name__}", key)
            COMPILED.append(dispatcher)
        elif not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
            compile_once_for_all_numbers(dispatcher)
        return dispatcher


# A loop that Python calls. It lets other threads run meanwhile.
compiled = _Decorator(_OUTER, cached=True)
# A part of a compiled loop. It may not allocate.
routine = _Decorator(_INNER | {"forceinline": False})
# A routine so small, or called so often, that the call would cost more than the work.
inlined = _Decorator(_INNER | {"forceinline": True})

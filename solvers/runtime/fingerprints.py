"""Says what a compiled function's machine code depends on, whatever folder its source is in.

numba itself looks only at the function's own file, and so misses a change in what it inlines.
"""

import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba.core import types
from numba.core.dispatcher import Dispatcher
from numba.extending import _Intrinsic


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def _source(module: str) -> str:
    return digest(Path(str(sys.modules[module].__file__)).read_bytes())


def _frozen(value: Any) -> object:
    """What numba would copy from a global into the code, or None."""
    if isinstance(value, Number | np.generic):
        return repr(value)
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, digest(value.tobytes())
    if isinstance(value, tuple):
        return [_frozen(member) for member in value]
    if isinstance(value, type) and issubclass(value, tuple):
        return value.__module__, getattr(value, "_fields", None)
    return None


def _globals(module: str) -> Iterator[tuple[str, Any]]:
    """A module's names, and those that it reaches through a module of its own package."""
    package = module.partition(".")[0]
    for name, value in vars(sys.modules[module]).items():
        yield name, value
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield from ((f"{name}.{inner}", member) for inner, member in vars(value).items())


def of_module(module: str) -> str:
    """Covers the module, the compiled code that it imports at any depth, and the constants of them all."""
    found: dict[str, object] = {}
    waiting = [module]
    while waiting:
        if (current := waiting.pop()) in found:
            continue
        constants = {}
        for name, value in _globals(current):
            if isinstance(value, Dispatcher | _Intrinsic):
                waiting.append(value.__module__)
            elif (frozen := _frozen(value)) is not None:
                constants[name] = frozen
        found[current] = _source(current), sorted(constants.items())
    return digest(module, sorted(found.items()))


def of_type(kind: Any) -> object:
    """An argument's type. numba's name for a named tuple leaves out the order of its fields."""
    if isinstance(kind, types.NamedTuple | types.NamedUniTuple):
        return str(kind), _frozen(kind.instance_class), [of_type(member) for member in kind.types]
    if isinstance(kind, types.Tuple | types.UniTuple):
        return [of_type(member) for member in kind.types]
    return str(kind)

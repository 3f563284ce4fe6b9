"""Compiles the hot loops with numba, once, wherever the package is installed."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def _is_ours(folder: Path) -> bool:
    """Cached code gets executed, so nobody else may have put it in a shared temporary folder."""
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return False
    return status.st_uid == os.getuid() and not status.st_mode & 0o022


@cache
def _cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for root in ([Path(chosen)] if chosen else []) + [user_cache_path("privol")]:
        try:
            root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root).close()
        except OSError:
            continue
        return root
    fallback = Path(tempfile.gettempdir()) / f"privol-{os.getuid()}"
    return fallback if _is_ours(fallback) else Path(tempfile.mkdtemp(prefix="privol-"))


@cache
def _cache_folder(source: Path) -> str:
    # numba only notices a change in a function's own file. The search inlines across its files.
    files = sorted(source.parent.glob("*.py")) if source.parent.name == "search" else [source]
    code = b"".join(text for path in files if b"solvers.runtime.compiling" in (text := path.read_bytes()))
    return str(_cache_root() / hashlib.sha256(code).hexdigest()[:16])


def compiled(function: Function) -> Function:
    """A loop that Python calls. It lets other threads run meanwhile."""
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename))  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


def _inner(function: Function, *, inline: bool) -> Function:
    # Without numba's runtime, arrays are passed with no reference counting, which would dominate.
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "forceinline": inline}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))  # type: ignore[call-overload]


def routine(function: Function) -> Function:
    """A part of a compiled loop. It may not allocate."""
    return _inner(function, inline=False)


def inlined(function: Function) -> Function:
    """A routine so small, or called so often, that the call would cost more than the work."""
    return _inner(function, inline=True)

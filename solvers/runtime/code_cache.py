"""Keeps machine code on disk, in files named for their content, so that a read-only cache serves too."""

import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from solvers.runtime import fingerprints, processors

_TOOLS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)


def _is_ours(folder: Path) -> bool:
    """Cached code gets executed, so nobody else may have put it in a shared temporary folder."""
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    return status.st_uid == os.getuid() and not status.st_mode & 0o022


def _folders() -> Iterator[Path]:
    """Where to look, in order. New code goes to the first that can be written."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
        # A cache that was chosen and works is the only one, so that an empty one means a fresh start.
        with suppress(OSError):
            Path(chosen).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=chosen).close()
            return
    # A user id without an account has no home.
    with suppress(RuntimeError, KeyError):
        if (home := user_cache_path("privol")).is_absolute():
            yield home
    with suppress(OSError):
        if _is_ours(fallback := Path(tempfile.gettempdir()) / f"privol-{os.getuid()}"):
            yield fallback


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all, since other processes read and write the same names."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class CodeCache(NullCache):
    """Stands in for numba's cache of one function, which goes by the source's path and must be writable."""

    def __init__(self, name: str, fingerprint: str) -> None:
        self._name = name
        self._fingerprint = fingerprint

    def _file_name(self, signature: Any, target: object) -> str:
        arguments = [fingerprints.of_type(kind) for kind in getattr(signature, "args", signature)]
        key = fingerprints.digest(self._fingerprint, arguments, target, _TOOLS)
        return f"{self._name}-{key}.nbc"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        targets = processors.runnable(target_context.codegen())
        for target, folder in product(targets, _folders()):
            try:
                parts = pickle.loads((folder / self._file_name(sig, target)).read_bytes())
            except (OSError, EOFError, pickle.UnpicklingError):
                continue
            return CompileResult._rebuild(target_context, *parts)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        # Such code holds addresses that are only valid in this process.
        if cres.library.has_dynamic_globals:
            return
        name, content = self._file_name(sig, cres.codegen.magic_tuple()), dumps(cres._reduce())
        for folder in _folders():
            with suppress(OSError):
                _write(folder / name, content)
                return

"""Loads python-mip's HiGHS interface on the library of highsbox, the release that privol is tested with.

Left to itself, python-mip prefers highspy wherever that is installed, and some releases of it do not load.
"""

import os
import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import highsbox

_CHOICE = "PMIP_HIGHS_LIBRARY"
_FILES = {"win32": "bin/highs.dll", "darwin": "lib/libhighs.dylib"}


def _load() -> Any:
    if _CHOICE in os.environ:
        return import_module("mip.highs")
    pinned = Path(highsbox.highs_dist_dir(), _FILES.get(sys.platform, "lib/libhighs.so"))
    os.environ[_CHOICE] = str(pinned)
    try:
        module = import_module("mip.highs")
    finally:
        del os.environ[_CHOICE]
    if Path(module.libfile) != pinned:
        warnings.warn(
            f"python-mip had loaded HiGHS from {module.libfile} before privol could choose. "
            f"Import solvers first, or set {_CHOICE}={pinned}.",
            stacklevel=2,
        )
    return module


if TYPE_CHECKING:
    from mip import highs
else:
    highs = _load()

__all__ = ["highs"]

"""The kinds of processor that code can be compiled for ahead of time, as an image needs it."""

import platform
from typing import Any

import numba

# x86-64-v3, in LLVM's words. Its vectors are twice as wide as those of a generic processor.
_V3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3 xsave"
# Best first, each with what it needs of a processor.
_NEEDS = {"x86-64-v3": {f"+{feature}" for feature in _V3.split()}, "generic": set()}


def portable_kinds() -> list[str]:
    """Those of this machine's architecture, whether or not its own processor can run them."""
    return list(_NEEDS) if platform.machine().lower() in ("x86_64", "amd64") else ["generic"]


def runnable(codegen: Any) -> list[tuple[str, str, str]]:
    """The targets whose code this process can use, best first: the system, the processor, its features."""
    system, _, features = own = codegen.magic_tuple()
    # Whoever names a processor means that one.
    if numba.config.CPU_NAME is not None:  # type: ignore[attr-defined]
        return [own]
    return [own] + [(system, kind, "") for kind, needs in _NEEDS.items() if needs <= set(features.split(","))]

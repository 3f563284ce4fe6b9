"""What every child process has before it is forked.

So a new child is ready in a moment and shares this memory. Nothing here may run a solver or start a thread:
a fork after that can hang.
"""

import gc
from importlib import import_module

import numba

# Imports leave little garbage. Each child collects again.
gc.disable()

for module in ("app.cli", "solvers.warming"):
    import_module(module)

# numba sets itself up at its first call, which takes longer than loading all the compiled loops.
numba.njit(lambda: None)()

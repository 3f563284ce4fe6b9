"""What python-mip does not pass on from HiGHS: a seed, plans as they are found, and an interrupt."""

from collections.abc import Callable
from typing import Any

import cffi
import mip
import numpy as np

from solvers.milp.library import highs
from solvers.runtime.arrays import Floats, Ints

IMPROVING_SOLUTION, MIP_INTERRUPT = 4, 6
INTERRUPTED = 17
COSTLY_HEURISTICS = ["feasibility_jump", "rins", "rens", "root_reduced_cost"]

# python-mip declares an older layout of the callback's data, so items are read by name instead.
_ffi = cffi.FFI()
_ffi.cdef("""
    typedef void (*Callback)(int, const char*, void*, int*, void*);
    int Highs_setCallback(void*, Callback, void*);
    int Highs_startCallback(void*, int);
    const void* Highs_getCallbackDataOutItem(void*, const char*);
    const char* Highs_version(void);
""")
_library: Any = _ffi.dlopen(highs.libfile)


def version() -> str:
    return _ffi.string(_library.Highs_version()).decode()


class Highs(highs.SolverHighs):
    def configure(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            kind = {bool: "bool", int: "int", float: "double", str: "string"}[type(value)]
            getattr(self, f"_set_{kind}_option_value")(name, value)

    def use_heuristics(self, wanted: bool) -> None:
        self.configure(**{f"mip_heuristic_run_{name}": wanted for name in COSTLY_HEURISTICS})

    def start_from(self, start: Ints, most: Ints, seconds: float) -> None:
        """Give the first variables' values, and work out the others, which python-mip would zero.

        HiGHS could do that itself, but would call back with that side problem's bounds as if they were ours.
        """
        self._flush()
        library, size, fixed = self._lib, len(start), start.astype(float).tolist()
        values = highs.ffi.new("double[]", self.num_cols())
        self.set_max_seconds(seconds)
        library.Highs_changeColsBoundsByRange(self._model, 0, size - 1, fixed, fixed)
        library.Highs_run(self._model)
        if found := self._has_primal_solution():
            library.Highs_getSolution(self._model, values, *[highs.ffi.NULL] * 3)
        library.Highs_changeColsBoundsByRange(
            self._model, 0, size - 1, [0.0] * size, most.astype(float).tolist()
        )
        library.Highs_clearSolver(self._model)
        if found:
            library.Highs_setSolution(self._model, values, *[highs.ffi.NULL] * 3)

    def watch(self, on_plan: Callable[[Floats], object], should_stop: Callable[[float], bool]) -> None:
        size = self.num_cols()
        self.failure: BaseException | None = None

        def callback(kind: int, _message: Any, data: Any, interrupt: Any, _user: Any) -> None:
            try:
                if kind == IMPROVING_SOLUTION:
                    item = _library.Highs_getCallbackDataOutItem(data, b"mip_solution")
                    on_plan(np.frombuffer(_ffi.buffer(item, 8 * size)).copy())
                elif kind == MIP_INTERRUPT:
                    item = _library.Highs_getCallbackDataOutItem(data, b"mip_dual_bound")
                    bound = _ffi.cast("double*", item)[0]
                    interrupt[0] = self.failure is not None or should_stop(
                        bound if np.isfinite(bound) else -np.inf
                    )
            except BaseException as error:  # It cannot pass through C; `get_status` raises it.
                self.failure = error

        self._callback = _ffi.callback("Callback", callback)
        _library.Highs_setCallback(self._model, self._callback, _ffi.NULL)
        for kind in (IMPROVING_SOLUTION, MIP_INTERRUPT):
            _library.Highs_startCallback(self._model, kind)

    def get_status(self) -> mip.OptimizationStatus:
        if (failure := getattr(self, "failure", None)) is not None:
            raise failure
        if self._lib.Highs_getModelStatus(self._model) == INTERRUPTED:
            found = self._has_primal_solution()
            return mip.OptimizationStatus.FEASIBLE if found else mip.OptimizationStatus.NO_SOLUTION_FOUND
        return super().get_status()

"""Fills the cache for other processors than this one, so that an image never compiles where it runs."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module

from solvers.runtime.compiling import COMPILED
from solvers.runtime.processors import portable_kinds


def precompile(warm_up: Callable[[], object]) -> None:
    """`warm_up` shows which loops there are, and their types. Code for other processors is never run."""
    warm_up()
    loops = [(loop.__module__, loop.__name__, loop.signatures) for loop in COMPILED]
    # numba settles on one processor for the life of a process.
    for kind in portable_kinds():
        target = os.environ | {"NUMBA_CPU_NAME": kind, "NUMBA_CPU_FEATURES": ""}
        command = [sys.executable, "-c", f"from {__name__} import _compile_given; _compile_given()"]
        subprocess.run(command, input=pickle.dumps(loops), env=target, check=True)


def _compile_given() -> None:
    for module, name, signatures in pickle.load(sys.stdin.buffer):
        for signature in signatures:
            getattr(import_module(module), name).compile(signature)

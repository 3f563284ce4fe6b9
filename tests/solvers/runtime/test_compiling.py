"""Compiled code is reused wherever its sources are the same, and never where they are not."""

import json
import platform
import shutil
import subprocess
import sys

import numba
import pytest

from solvers.runtime import processors
from solvers.runtime.compiling import inlined, routine
from tests.support.processes import ROOT, environment

SOURCES = {
    "outer.py": """
from plain import OFFSET, Pair
from middle import middle
from solvers.runtime.compiling import compiled

@compiled
def outer(pair):
    return middle(pair.a) + OFFSET
""",
    "middle.py": """
from inner import inner
from solvers.runtime.compiling import routine

@routine
def middle(x):
    return inner(x)
""",
    "inner.py": """
from solvers.runtime.compiling import inlined

@inlined(fast=True)
def inner(x):
    return x * 2
""",
    "plain.py": """
from typing import NamedTuple
OFFSET = 100
class Pair(NamedTuple):
    a: int
    b: int
""",
    "run.py": """
import sys
from outer import Pair, outer
if "precompile" in sys.argv:
    from solvers.runtime.precompiling import precompile
    precompile(lambda: outer(Pair(b=2, a=1)))
print([outer(Pair(b=2, a=1)), len(outer.stats.cache_misses)])
""",
}


class Project:
    """A checkout with one compiled function, and its cache."""

    def __init__(self, folder):
        self.code, self.cache, self.home = folder / "code", folder / "cache", folder / "home"

    def edit(self, name, old, new):
        (self.code / name).write_text(SOURCES[name].replace(old, new))

    def run(self, *arguments, **variables):
        """The function's result, and whether it had to be compiled."""
        places = {"NUMBA_CACHE_DIR": str(self.cache), "XDG_CACHE_HOME": str(self.home)}
        places |= {"PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "run.py", *arguments]
        output = subprocess.check_output(command, cwd=self.code, env=environment() | places | variables)
        result, misses = json.loads(output)
        return result, bool(misses)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"))
    project.code.mkdir()
    for name, source in SOURCES.items():
        (project.code / name).write_text(source)
    # The runtime without the rest of the solvers, which take longer to import than these tests to run.
    shutil.copytree(ROOT / "solvers" / "runtime", project.code / "solvers" / "runtime")
    (project.code / "solvers" / "__init__.py").touch()
    assert project.run() == (102, True)
    return project


@pytest.fixture
def project(first, tmp_path):
    """The same in another place, with new times on its files."""
    shutil.copytree(first.code.parent, tmp_path, dirs_exist_ok=True, copy_function=shutil.copy)
    return Project(tmp_path)


def test_another_checkout_with_other_plain_code_compiles_nothing(project):
    project.edit("plain.py", "OFFSET =", "def unrelated(): ...\nOFFSET =")
    assert project.run() == (102, False)


@pytest.mark.parametrize(
    ("edit", "result"),
    [
        (("inner.py", "x * 2", "x * 3"), 103),
        (("plain.py", "100", "200"), 202),
        (("plain.py", "a: int\n    b: int", "b: int\n    a: int"), 102),
    ],
    ids=["code two imports away", "a constant", "the order of fields"],
)
def test_a_change_in_what_is_compiled_in_is_noticed(project, edit, result):
    project.edit(*edit)
    assert project.run() == (result, True)


def test_a_cut_file_is_compiled_again(project):
    (file,) = project.cache.iterdir()
    file.write_bytes(file.read_bytes()[:500])
    assert project.run() == (102, True)


def test_code_goes_to_the_users_cache_where_the_chosen_one_cannot_be_written(project):
    # Not even root can make a folder under a file.
    assert project.run(NUMBA_CACHE_DIR=str(project.code / "run.py" / "cache")) == (102, True)
    assert len(list(project.home.rglob("*.nbc"))) == 1


def test_code_compiled_ahead_serves_any_processor(project):
    shutil.rmtree(project.cache)
    project.run("precompile", NUMBA_CPU_NAME="generic")
    assert len(list(project.cache.iterdir())) == (2 if platform.machine() == "x86_64" else 1)
    assert project.run() == (102, False)


class Processor:
    def __init__(self, features):
        self.magic_tuple = lambda: ("linux", "own", features)


def test_avx2_code_is_preferred_only_where_all_of_it_runs(monkeypatch):
    def kinds(features):
        return [kind for _, kind, _ in processors.runnable(Processor(features))]

    monkeypatch.setattr(numba.config, "CPU_NAME", None)
    haswell = (
        "+avx,+avx2,-avx512f,+bmi,+bmi2,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2"
    )
    haswell += ",+ssse3,+xsave"
    assert kinds(haswell) == ["own", "x86-64-v3", "generic"]
    assert kinds(haswell.replace("+fma", "-fma")) == kinds("+neon,+sve") == ["own", "generic"]


def test_fast_arithmetic_stays_in_the_function_that_asks_for_it():
    @routine
    def is_nan(x):
        return x != x

    @inlined(fast=True)
    def assumed_nan(x):
        return x != x

    both = numba.njit(fastmath=True)(lambda x: (is_nan(x), assumed_nan(x)))
    assert both(float("nan")) == (True, False)

"""What a checkout has, an installed package has too."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.processes import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = ("app", "schemas", "solvers")
DEPENDENCIES = {
    canonicalize_name(each.name): each for each in map(Requirement, PYPROJECT["project"]["dependencies"])
}
# Each is part of a dependency, which chooses its version.
PARTS = {"cffi", "llvmlite", "pydantic_core", "starlette"}


def test_every_data_file_matches_a_package_data_pattern():
    """An editable install reads the checkout, so no other test would miss a file left out of the wheel."""
    patterns = PYPROJECT["tool"]["setuptools"]["package-data"]["*"]
    for package in (ROOT / name for name in PACKAGES):
        files = {path for path in package.rglob("[!.]*") if path.is_file() and path.suffix != ".pyc"}
        packed = {path for pattern in ("**/*.py", *patterns) for path in package.glob(pattern)}
        assert files - packed == set()


def test_every_imported_library_is_a_dependency():
    """The tests' own tools bring many libraries that a user will not have."""
    imported = set()
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    provided = {
        module
        for module, names in packages_distributions().items()
        if DEPENDENCIES.keys() & map(canonicalize_name, names)
    }
    assert imported - provided - PARTS - {*PACKAGES, *sys.stdlib_module_names} == set()


def test_every_dependency_has_a_floor_and_a_pin_that_meets_it():
    lines = (ROOT / "constraints.txt").read_text().split()
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    for name, dependency in DEPENDENCIES.items():
        assert ">=" in str(dependency.specifier), name
        assert pins[name] in dependency.specifier, name

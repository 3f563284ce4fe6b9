"""What a checkout has, an installed package has too."""

import tomllib

from tests.support.processes import ROOT


def test_every_data_file_matches_a_package_data_pattern():
    """An editable install reads the checkout, so no other test would miss a file left out of the wheel."""
    patterns = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]["*"]
    for package in (ROOT / name for name in ("app", "schemas", "solvers")):
        files = {path for path in package.rglob("[!.]*") if path.is_file() and path.suffix != ".pyc"}
        packed = {path for pattern in ("**/*.py", *patterns) for path in package.glob(pattern)}
        assert files - packed == set()

"""The wheel holds every module and table, and works away from the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from known import CASES

ROOT = Path(__file__).parent.parent


def test_the_wheel_is_complete_and_runs(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in ("odegalois", "tables"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__*cache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    modules = [path.relative_to(source) for path in (source / "odegalois").rglob("*.py")]
    assert [module for module in modules if not (site / module).exists()] == []
    script = (
        "import odegalois, odegalois.tables as t; "
        f"print(odegalois.classify({CASES['FP22']['operator']!r}).label, t.__file__)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=site, text=True)
    assert output.split(maxsplit=1)[0] == "FP22" and str(site) in output

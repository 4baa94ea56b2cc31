"""Installed away from the checkout, Phlox runs. Its dependencies are borrowed from this Python."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.tools import require_program

ROOT = Path(__file__).parents[2]
WHERE = "import phlox.engine.exchange as e; print(e.is_compiled(), e.__file__)"

pytestmark = pytest.mark.timeout(900)


def run(*command, cwd, **environment):
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def pip(*words, cwd, **environment):
    offline = ("--no-index", "--no-deps", "--no-build-isolation")
    return run(sys.executable, "-m", "pip", *words, *offline, cwd=cwd, **environment)


def check_installed(site, compiled):
    """Returns all that the demo printed for people."""
    here = {"cwd": site.parent, "PYTHONPATH": str(site)}
    said, _, path = run(sys.executable, "-c", WHERE, **here).stdout.strip().partition(" ")
    assert said == str(compiled)
    assert Path(path).is_relative_to(site)
    counts = json.loads(run(site / "bin/phlox", "demo", "--seconds", 3, "--json", **here).stdout)
    assert counts["series"] > 0
    assert counts["trades"] > 0
    done = run(site / "bin/phlox", "demo", "--seconds", 1, **here)
    return done.stdout + done.stderr


def test_a_wheel_holds_the_compiled_engine(tmp_path):
    require_program("cc", "install a C compiler, such as gcc")
    pip("wheel", ROOT, "--wheel-dir", tmp_path, cwd=tmp_path, PHLOX_COMPILE="1")
    [wheel] = tmp_path.glob("phlox-*.whl")
    pip("install", wheel, "--target", tmp_path / "site", cwd=tmp_path)
    assert "interpreted" not in check_installed(tmp_path / "site", compiled=True)


def test_a_git_url_installs_without_a_compiler_and_says_so(tmp_path):
    require_program("git", "install git")
    copy = tmp_path / "copy"
    shutil.copytree(ROOT / "services", copy / "services")
    for name in (".gitignore", "LICENSE", "README.md", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, copy)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.com")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        run(*git, *step, cwd=copy)
    source, site = f"git+{copy.as_uri()}", tmp_path / "site"
    pip("install", source, "--target", site, cwd=tmp_path, CC="no-such-cc", PHLOX_COMPILE="")
    assert "interpreted" in check_installed(site, compiled=False)

"""What a test does when the machine lacks a system tool: it says how to get it, and is left out.

CI must have them all, so there it fails.
"""

import importlib.util
import os
import shutil

import pytest

from phlox.lab.cluster.tools import MissingTool, check_tools


def require_cluster_tools(secure=False):
    """Java 17+, Maven and redis-server."""
    try:
        check_tools(secure)
    except MissingTool as missing:
        _do_without(str(missing))


def require_program(name, advice):
    if shutil.which(name) is None:
        _do_without(f"{name} is not on the PATH: {advice}")


def require_module(name, advice):
    if importlib.util.find_spec(name) is None:
        _do_without(f"Python has no module {name}: {advice}")


def _do_without(why):
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(why, pytrace=False)
    pytest.skip(why)

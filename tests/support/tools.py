"""What a test does when the machine lacks a system tool."""

import os

import pytest

from phlox.lab.cluster.tools import MissingTool, check_tools


def require_cluster_tools():
    """Skips without Java 17+, Maven or redis-server. CI must have them, so there it fails."""
    try:
        check_tools()
    except MissingTool as missing:
        if os.environ.get("CI", "").lower() in ("true", "1"):
            pytest.fail(str(missing), pytrace=False)
        pytest.skip(str(missing))

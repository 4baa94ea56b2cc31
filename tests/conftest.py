"""One real cluster, shared by every test that asks for it."""

import asyncio

import pytest

from phlox.lab.access import Access
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from tests.support.exchange import TODAY
from tests.support.tools import require_cluster_tools


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Runs first, so that `-m "not cluster"` sees the marks."""
    for item in items:
        if "cluster" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.cluster)
            item.add_marker(pytest.mark.timed)
        elif item.nodeid.startswith(("tests/engine/", "tests/scenario/")):
            item.add_marker(pytest.mark.rules)


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """Two shards on four partitions, with TODAY started.

    A test brings classes and members of its own, and leaves every process ready.
    """
    require_cluster_tools()
    layout = Layout(partitions=4, shards_per_lane=2, base_port=free_base_port())
    with LocalCluster(tmp_path_factory.mktemp("cluster"), layout) as running:
        asyncio.run(start_day(Access.of_cluster(running)))
        yield running


async def start_day(access):
    async with access.staff() as staff:
        await staff.start_day(TODAY, seed=1)

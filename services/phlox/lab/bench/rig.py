"""A cluster that lasts for one benchmark, and the CPU time that its processes use."""

import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import psutil

from phlox.lab.cluster import Layout, LocalCluster, interrupts
from phlox.lab.cluster.process import failure
from phlox.lab.cluster.tools import check_tools
from phlox.runtime.errors import PhloxError

GENERATOR = "load generator"
# A few members bring all the traffic, and it is the exchange that is measured.
_UNLIMITED = {"PHLOX_MEMBER_RATE": str(10**9)}

Tell = Callable[[str], None]


@contextmanager
def temporary_cluster(
    layout: Layout, tell: Tell, *, services: bool = True
) -> Iterator[LocalCluster]:
    """However the block ends, no process is left. The directory is kept only after a failure."""
    check_tools()
    layout = replace(layout, environment={**_UNLIMITED, **layout.environment})
    cluster = LocalCluster(tempfile.mkdtemp(prefix="phlox-bench-"), layout, services=services)
    is_kept = False
    with interrupts.raised():
        try:
            cluster.up(tell)
            yield cluster
        except PhloxError as error:
            is_kept = True
            raise PhloxError(f"{error}\nThe logs are kept in {cluster.directory}") from None
        finally:
            with interrupts.postponed():
                cluster.kill()
                if not is_kept:
                    shutil.rmtree(cluster.directory)


def cpu_seconds(cluster: LocalCluster) -> dict[str, float]:
    """So far, by program, with this process as the load generator."""
    used: dict[str, float] = defaultdict(float)
    for node in cluster.nodes():
        if (pid := node.pid) is None:
            raise failure(f"{node.name} has ended by itself", node.log_path)
        times = psutil.Process(pid).cpu_times()
        used[node.slot.program] += times.user + times.system
    return {**used, GENERATOR: time.process_time()}

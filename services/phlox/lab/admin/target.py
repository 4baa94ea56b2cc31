"""Finding the exchange that `phlox admin` is aimed at."""

from collections.abc import Mapping
from pathlib import Path

from phlox.lab.access import Access
from phlox.lab.cluster import LocalCluster
from phlox.lab.load.target import DEFAULT_DIRECTORY, find_access
from phlox.lab.signpost import running_demos
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput, PhloxError


def find_exchange(
    directory: Path | None, demo_port: int | None, environment: Mapping[str, str]
) -> Access:
    """It never guesses between two: a halt on the wrong exchange is not harmless."""
    if demo_port is not None:
        return _demo_on(demo_port)
    if directory is not None:
        access = find_access(directory, environment)
        _check_running(directory)
        return access
    if Given(environment).secret("STAFF_TOKEN"):
        return find_access(None, environment)
    found = {f"--demo {port}": access for port, access in running_demos().items()}
    if _is_running(DEFAULT_DIRECTORY):
        found[f"--dir {DEFAULT_DIRECTORY}"] = find_access(DEFAULT_DIRECTORY, environment)
    if len(found) > 1:
        raise BadInput(f"several exchanges are running here: choose {' or '.join(found)}")
    if not found:
        raise BadInput(
            "no exchange was started from this directory: start one with `make run` or"
            " `make cluster`, or set PHLOX_ORDER_ENTRY and PHLOX_STAFF_TOKEN"
        )
    return found.popitem()[1]


def _demo_on(port: int) -> Access:
    demos = running_demos()
    if port not in demos:
        raise BadInput(f"no demo that was started from this directory is running on port {port}")
    return demos[port]


def _is_running(directory: Path) -> bool:
    return any(process.pid is not None for process in LocalCluster(directory).state.processes())


def _check_running(directory: Path) -> None:
    if not _is_running(directory):
        raise PhloxError(f"the cluster in {directory} is down: start it with `phlox cluster up`")

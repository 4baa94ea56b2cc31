"""Finding the exchange that a command is aimed at.

An option comes first, then the PHLOX_* variables, then what was started from this directory.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from phlox.lab.access import Access
from phlox.lab.cluster import LocalCluster
from phlox.lab.signpost import running_demos
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.settings import Settings

DEFAULT_DIRECTORY = Path(".phlox/cluster")


def find_exchange(
    directory: Path | None, demo_port: int | None, environment: Mapping[str, str]
) -> Access:
    """It never guesses between two: a halt on the wrong exchange is not harmless."""
    if demo_port is not None:
        return _demo_on(demo_port)
    if directory is not None or _has_staff_token(environment):
        return find_access(directory, environment)
    found = {f"--demo {port}": access for port, access in running_demos().items()}
    if (cluster := LocalCluster(DEFAULT_DIRECTORY)).is_running:
        found[f"--dir {DEFAULT_DIRECTORY}"] = Access.of_cluster(cluster)
    if len(found) > 1:
        raise BadInput(f"several exchanges are running here: choose {' or '.join(found)}")
    if not found:
        raise BadInput(
            "no exchange that was started from this directory is running: start one with"
            " `phlox demo` or `phlox cluster up`, or set PHLOX_ORDER_ENTRY and PHLOX_STAFF_TOKEN"
        )
    return found.popitem()[1]


def find_as_member(
    directory: Path | None, demo_port: int | None, environment: Mapping[str, str], token: str
) -> Access:
    """A member needs no token but its own."""
    if directory is None and demo_port is None and environment.get("PHLOX_ORDER_ENTRY"):
        theirs = {name: each for name, each in environment.items() if "STAFF_TOKEN" not in name}
        return Access.from_environment(theirs | {"PHLOX_STAFF_TOKEN": token})
    return find_exchange(directory, demo_port, environment)


def find_access(directory: Path | None, environment: Mapping[str, str]) -> Access:
    """For a load, so it looks for no demo: that has no log to judge the load by."""
    if directory is None and _has_staff_token(environment):
        return Access.from_environment(environment)
    return Access.of_cluster(_cluster(directory, "PHLOX_ORDER_ENTRY and PHLOX_STAFF_TOKEN"))


def find_log(
    directory: Path | None, environment: Mapping[str, str]
) -> tuple[Settings, Access | None]:
    """Where Kafka is, and the way to the shards if there is one."""
    if directory is None and environment.get("PHLOX_KAFKA"):
        access = Access.from_environment(environment) if _has_staff_token(environment) else None
        return Settings.from_environment(environment), access
    cluster = _cluster(directory, "PHLOX_KAFKA")
    settings = Settings.from_environment(cluster.environment())
    return replace(settings, kafka=cluster.kafka_bootstrap), Access.of_cluster(cluster)


def _has_staff_token(environment: Mapping[str, str]) -> bool:
    return bool(Given(environment).secret("STAFF_TOKEN"))


def _demo_on(port: int) -> Access:
    demos = running_demos()
    if port not in demos:
        raise BadInput(f"no demo that was started from this directory is running on port {port}")
    return demos[port]


def _cluster(directory: Path | None, variables: str) -> LocalCluster:
    cluster = LocalCluster(directory or DEFAULT_DIRECTORY)
    if cluster.state.load() is None:
        raise BadInput(
            f"there is no cluster in {cluster.directory}: start one with `phlox cluster up`, or"
            f" set {variables} and leave out --dir"
        )
    if not cluster.is_running:
        raise PhloxError(
            f"the cluster in {cluster.directory} is down: start it with `phlox cluster up`"
        )
    return cluster

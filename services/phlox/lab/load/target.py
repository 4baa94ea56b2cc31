"""Finding the exchange that `phlox load` and `phlox verify` are aimed at."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from phlox.lab.access import Access
from phlox.lab.cluster import LocalCluster
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Settings

DEFAULT_DIRECTORY = Path(".phlox/cluster")


def find_access(directory: Path | None, environment: Mapping[str, str]) -> Access:
    if directory is None and Given(environment).secret("STAFF_TOKEN"):
        return Access.from_environment(environment)
    return Access.of_cluster(_cluster(directory, "PHLOX_ORDER_ENTRY and PHLOX_STAFF_TOKEN"))


def find_log(
    directory: Path | None, environment: Mapping[str, str]
) -> tuple[Settings, Access | None]:
    """Where Kafka is, and the way to the shards if there is one."""
    if directory is None and environment.get("PHLOX_KAFKA"):
        access = (
            Access.from_environment(environment)
            if Given(environment).secret("STAFF_TOKEN")
            else None
        )
        return Settings.from_environment(environment), access
    cluster = _cluster(directory, "PHLOX_KAFKA")
    settings = Settings.from_environment(cluster.environment())
    return replace(settings, kafka=cluster.kafka_bootstrap), Access.of_cluster(cluster)


def _cluster(directory: Path | None, variables: str) -> LocalCluster:
    cluster = LocalCluster(directory or DEFAULT_DIRECTORY)
    if cluster.state.load() is None:
        raise BadInput(
            f"there is no cluster in {cluster.directory}: start one with `phlox cluster up`, or"
            f" set {variables} and leave out --dir"
        )
    return cluster

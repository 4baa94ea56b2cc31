"""What stands in for each image on a stage: its programs, as shell scripts over this machine's.

A script reads its container's loopback address from $STAGE_ADDRESS, and the folder that is its
"/" from $STAGE_ROOT. Where a program would listen on every address, the script narrows it.
"""

import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from phlox.lab.cluster.kafka_node import JVM_FLAGS
from phlox.lab.cluster.tools import (
    KAFKA_VERSION,
    fetch_kafka,
    find_java,
    find_redis_server,
    kafka_jars,
)


@dataclass(frozen=True)
class Image:
    # By name, for one on the PATH, or else by its place in the image.
    programs: Mapping[str, str]
    entrypoint: Sequence[str] = ()
    arguments: Sequence[str] = ()
    # Those that a container may name. The first is the working directory.
    folders: Sequence[str] = ("/tmp",)


@cache
def stand_in(reference):
    """For a reference such as "apache/kafka:4.4.0"."""
    name, _, tag = reference.rpartition("/")[2].partition(":")
    makers = {"phlox": _phlox, "kafka": _kafka, "redis": _redis, "prometheus": _prometheus}
    assert name in makers, f"nothing stands in for the image {reference}"
    assert name != "kafka" or tag == KAFKA_VERSION, f"{reference} is not Kafka {KAFKA_VERSION}"
    return makers[name]()


def _passing_on(*command, then=""):
    return f'exec {shlex.join(command)} "$@" {then}'


def _phlox():
    programs = {
        "phlox": _passing_on(sys.executable, "-m", "phlox"),
        "python": _passing_on(sys.executable),
    }
    return Image(programs, entrypoint=["phlox"])


def _redis():
    server = find_redis_server(secure=True)
    # The one beside it has TLS too.
    client = shutil.which("redis-cli", path=server.rpartition("/")[0])
    programs = {
        "redis-server": _passing_on(server, then='--bind "$STAGE_ADDRESS"'),
        "redis-cli": f'exec {client} -h "$STAGE_ADDRESS" "$@"',
        "docker-entrypoint.sh": 'case $1 in -*|*.conf) set -- redis-server "$@";; esac; exec "$@"',
    }
    return Image(programs, ["docker-entrypoint.sh"], ["redis-server"], ["/data", "/tmp"])


def _prometheus():
    listen = '--web.listen-address="$STAGE_ADDRESS:9090"'
    programs = {"prometheus": _passing_on(shutil.which("prometheus"), then=listen)}
    return Image(programs, ["prometheus"], folders=["/prometheus", "/etc/prometheus", "/tmp"])


# The class that makes the image's configuration and formats its storage is in Kafka's own jar.
_KAFKA_RUN = """
cd "$STAGE_ROOT"
export CLUSTER_ID="${CLUSTER_ID:-TheImageHasADefaultIdA}"
said=$(opt/kafka/bin/kafka-run-class.sh kafka.docker.KafkaDockerWrapper setup \
    -D etc/kafka/docker -M mnt/shared/config -F opt/kafka/config 2>&1)
case $?:$said in 0:*|*"already formatted"*) ;; *) echo "$said"; exit 1;; esac
exec opt/kafka/bin/kafka-server-start.sh opt/kafka/config/server.properties
"""
_KAFKA_START = """
grep -Eq "^listeners *= *([A-Z_]+://$STAGE_ADDRESS:[0-9]+,?)+$" "$1" ||
    { echo "$1 must name its listeners, all on the container's own address"; exit 1; }
grep -Eq "^log\\.dirs? *= *$STAGE_ROOT/" "$1" ||
    { echo "$1 must put log.dirs in a folder of the container"; exit 1; }
exec "$STAGE_ROOT/opt/kafka/bin/kafka-run-class.sh" kafka.Kafka "$@"
"""


def _kafka():
    fetch_kafka(print)
    java = [find_java(), *JVM_FLAGS, "-cp", str(kafka_jars() / "*")]
    programs = {
        "java": _passing_on(find_java()),
        "/etc/kafka/docker/run": _KAFKA_RUN,
        "/opt/kafka/bin/kafka-server-start.sh": _KAFKA_START,
        "/opt/kafka/bin/kafka-storage.sh": _passing_on(*java, "kafka.tools.StorageTool"),
        "/opt/kafka/bin/kafka-run-class.sh": (
            f'exec {shlex.join(java)} $KAFKA_HEAP_OPTS $KAFKA_OPTS "$@"'
        ),
    }
    folders = ["/opt/kafka", "/opt/kafka/config", "/etc/kafka", "/mnt/shared/config"]
    return Image(
        programs,
        arguments=["/etc/kafka/docker/run"],
        folders=["/tmp", "/var/lib/kafka", *folders],
    )

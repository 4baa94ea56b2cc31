"""docker-compose.yml as Compose itself reads it, and its services as containers for a stage."""

import json
import os
import shutil
import subprocess
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from phlox.runtime.wire.passwords import hash_password, new_password
from tests.deploy.stage import Container, Exec
from tests.support.tools import require_program

ROOT = Path(__file__).parents[2]
FEED_PASSWORD = new_password()


@cache
def services():
    """By name, those of every profile. A warning from Compose is a failure."""
    command = [*_compose(), "--file", "docker-compose.yml", "--profile", "*"]
    # Reading the file needs no engine, so it is given none.
    environment = os.environ | {"DOCKER_HOST": "unix:///dev/null"}
    environment["PHLOX_FEED_PASSWORD_HASHES"] = hash_password(FEED_PASSWORD)
    read = subprocess.run(
        [*command, "config", "--format", "json"],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert (read.returncode, read.stderr) == (0, "")
    # Compose writes a dollar sign as it would have to be written in the file.
    return json.loads(read.stdout.replace("$$", "$"))["services"]


def _compose():
    if shutil.which("docker"):
        asked = subprocess.run(["docker", "compose", "version"], capture_output=True)
        if asked.returncode == 0:
            return ["docker", "compose"]
    require_program("docker-compose", "install Docker Compose 2 or later. It needs no engine")
    return ["docker-compose"]


def is_job(name):
    return services()[name]["restart"] == "no"


def container(name, arguments=None):
    service = services()[name]
    mounts = service.get("volumes", [])
    environment = service.get("environment", {})
    ports = [port["target"] for port in service.get("ports", [])]
    if "PHLOX_HEALTH_PORT" in environment:
        ports.append(int(environment["PHLOX_HEALTH_PORT"]))
    return Container(
        name,
        service["image"],
        service.get("entrypoint"),
        arguments or service.get("command"),
        environment,
        files={m["target"]: Path(m["source"]).read_text() for m in mounts if m["type"] == "bind"},
        volumes={m["target"]: m["source"] for m in mounts if m["type"] == "volume"},
        ports=ports,
        probe=_probe(*service["healthcheck"]["test"]) if "healthcheck" in service else None,
    )


def _probe(kind, *words):
    return Exec({"CMD": words, "CMD-SHELL": ("sh", "-c", *words)}[kind])


def up(stage, names):
    """Each starts once all that it depends on are healthy, or have ended well."""
    for name in names:
        stage.name_host(name)
    order = TopologicalSorter({name: services()[name].get("depends_on", {}) for name in names})
    order.prepare()
    while order.is_active():
        wave = order.get_ready()
        lasting = [name for name in wave if not is_job(name)]
        for name in lasting:
            stage.start(container(name))
        for name in filter(is_job, wave):
            stage.run(container(name))
        stage.wait_ready(*lasting)
        order.done(*wave)

"""Runs containers as local processes, from their own command, environment and files.

    with Stage(tmp_path) as stage:
        stage.name_host("redis")
        stage.start(Container("redis", "redis:8", ports=[6379], probe=Tcp(6379)))
        stage.wait_ready("redis")
        stage.run(Container("job", "redis:8", arguments=["redis-cli", "-u", "redis://redis:6379"]))

Only two things are changed, in commands, variables, probes and mounted text alike.

Addresses. Each host has a 127.x.y.z of its own, so ports stay as they are. A name given to
`name_host` becomes that address wherever ":port" follows it, and anywhere if it has a dot.
0.0.0.0, 127.0.0.1, localhost and the empty host of "://:port" become the container's own.

Paths. Each container has a folder for its "/". A path under one of its mounts, or under a folder
of its image (see images.py), is moved there.

Users, read-only file systems, resource limits and network policies are not imitated.
It needs Linux, where all of 127.0.0.0/8 is loopback.
"""

import os
import random
import re
import shutil
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from phlox.lab.cluster.process import Process, failure, kill_together, wait_until
from tests.deploy.images import stand_in
from tests.deploy.probes import Exec, Grpc, Http, Tcp

__all__ = ["Container", "Exec", "Grpc", "Http", "Stage", "Tcp"]

PATIENCE_SECONDS = 240
_INHERITED = ("PYTHONPATH", "LANG", "LD_LIBRARY_PATH")
_OWN_ADDRESS = re.compile(r"(?<![\w.-])(0\.0\.0\.0|127\.0\.0\.1|localhost)(?![\w.-])|(?<=://)(?=:)")


@dataclass(frozen=True)
class Container:
    name: str
    image: str
    # Kubernetes's `command`, and Compose's `entrypoint`. None is the image's.
    entrypoint: Sequence[str] | None = None
    # Kubernetes's `args`, and Compose's `command`.
    arguments: Sequence[str] | None = None
    environment: Mapping[str, str] = field(default_factory=dict)
    # By path in the container. Text is mapped, and bytes are not.
    files: Mapping[str, str | bytes] = field(default_factory=dict)
    # By path in the container, a volume's name. Containers that name the same one share it.
    volumes: Mapping[str, str] = field(default_factory=dict)
    # It must listen on these once it is ready.
    ports: Sequence[int] = ()
    probe: Callable[["Stage", str], bool] | None = None
    # Containers of one pod share a host, and so an address. The default is the container's name.
    host: str = ""


class Stage:
    """Everything that it started is killed, by id, when its block ends."""

    def __init__(self, directory):
        self._directory = Path(directory)
        # Chosen by chance, so that stages can run side by side.
        chance = random.SystemRandom()
        self._network = f"127.{chance.randint(1, 254)}.{chance.randint(0, 255)}"
        self._addresses = {}
        self._names = {}
        self._containers = {}
        self._processes = {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # A shell that does not `exec` its program leaves that to be found as its child.
        members = [member for name in self._processes for member in self._family(name)]
        kill_together(list(self._processes.values()))
        for member in members:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        assert wait_until(lambda: all(map(_has_ended, members)), PATIENCE_SECONDS)

    def address(self, host):
        """Of a host, or of a container that has been started."""
        if host in self._containers:
            host = self._containers[host].host or host
        return self._addresses.setdefault(host, f"{self._network}.{len(self._addresses) + 1}")

    def name_host(self, name, host=None):
        """As DNS would. Give all names before starting the containers that use them."""
        self._names[name] = self.address(host or name)

    def volume(self, name):
        folder = self._directory / "volumes" / name
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def start(self, container):
        """Returns at once. One that was stopped may be started again, and keeps its volumes."""
        name = container.name
        command, environment = self._prepare(container)
        self._processes[name] = Process(self._directory / f"{name}.pid", self._log_path(name))
        self._processes[name].spawn(command, environment)

    def run(self, container):
        """Runs a job or an init container to its end, which must be a success. Returns its log."""
        command, environment = self._prepare(container)
        path = self._log_path(container.name)
        with path.open("wb") as log:
            ended = _call(command, environment, stdout=log, stderr=log)
        if ended.returncode:
            raise failure(f"{container.name} ended with status {ended.returncode}", path)
        return self.log(container.name)

    def execute(self, name, command):
        """As `docker exec` would. Returns a CompletedProcess."""
        container = self._containers[name]
        return _call(*self._launch(container, command), capture_output=True, text=True)

    def wait_ready(self, *names):
        """Until each passes its probe. Fails as soon as one of them has ended."""
        waiting = list(names)

        def all_ready():
            for name in names:
                if self._processes[name].pid is None:
                    raise failure(f"{name} has ended", self._log_path(name))
            while waiting and self._is_ready(self._containers[waiting[0]]):
                del waiting[0]
            return not waiting

        if not wait_until(all_ready, PATIENCE_SECONDS):
            raise failure(f"{waiting[0]} is not ready", self._log_path(waiting[0]))

    def process(self, name):
        """To `stop`, `kill` or `pause`."""
        return self._processes[name]

    def log(self, name):
        return self._log_path(name).read_text(errors="replace")

    def mapped(self, name, text):
        """Text as the container of this name is given it."""
        container = self._containers[name]
        text = _OWN_ADDRESS.sub(self.address(name), text)
        for known, address in self._names.items():
            after = r"(?![\w.-])" if "." in known else r"(?=:[0-9]+\b)"
            text = re.sub(rf"(?<![\w.-]){re.escape(known)}{after}", address, text)
        places = [*stand_in(container.image).folders, *container.volumes, *container.files]
        places += [str(Path(path).parent) for path in container.files if path.count("/") > 2]
        anywhere = "|".join(re.escape(place.rstrip("/")) for place in places)
        return re.sub(rf"(?<![\w./-])(?=(?:{anywhere})(?![\w.-]))", str(self._root(name)), text)

    def _prepare(self, container):
        name, image = container.name, stand_in(container.image)
        if name in self._processes:
            assert self._processes[name].pid is None, f"{name} is already running"
        self._containers[name] = container
        root = self._root(name)
        shutil.rmtree(root, ignore_errors=True)
        for path, volume in sorted(container.volumes.items()):
            _inside(root, path).symlink_to(self.volume(volume))
        for path in image.folders:
            _inside(root, path).mkdir(exist_ok=True)
        for path, script in image.programs.items():
            program = _inside(root, path if "/" in path else f"/bin/{path}")
            program.write_text(f"#!/bin/sh\n{script}\n")
            program.chmod(0o755)
        for path, content in container.files.items():
            data = content if isinstance(content, bytes) else self.mapped(name, content).encode()
            _inside(root, path).write_bytes(data)
        entrypoint, arguments = container.entrypoint, container.arguments
        if arguments is None:
            arguments = image.arguments if entrypoint is None else ()
        entrypoint = image.entrypoint if entrypoint is None else entrypoint
        return self._launch(container, [*entrypoint, *arguments])

    def _launch(self, container, command):
        name = container.name
        root = self._root(name)
        environment = {
            **{key: os.environ[key] for key in _INHERITED if key in os.environ},
            "PATH": f"{root}/bin:{os.defpath}",
            "HOSTNAME": container.host or name,
            **{key: self.mapped(name, value) for key, value in container.environment.items()},
            "STAGE_ADDRESS": self.address(name),
            "STAGE_ROOT": str(root),
        }
        if "PYTHONPATH" in environment:
            folders = environment["PYTHONPATH"].split(os.pathsep)
            environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, folders))
        inside = ["env", f"--chdir={root}{stand_in(container.image).folders[0]}"]
        return [*inside, *(self.mapped(name, word) for word in command)], environment

    def _is_ready(self, container):
        name, listening = container.name, set()
        for member in self._family(name):
            with suppress(psutil.NoSuchProcess):
                sockets = member.net_connections("tcp")
                listening |= {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}
        for address, port in listening:
            is_own = address.removeprefix("::ffff:") == self.address(name)
            assert is_own, f"{name} listens on {address}:{port}, which is not its own address"
        if not {port for _, port in listening}.issuperset(container.ports):
            return False
        return container.probe is None or container.probe(self, name)

    def _family(self, name):
        with suppress(psutil.NoSuchProcess):
            if pid := self._processes[name].pid:
                head = psutil.Process(pid)
                return [head, *head.children(recursive=True)]
        return []

    def _root(self, name):
        return self._directory / "containers" / name

    def _log_path(self, name):
        return self._directory / f"{name}.log"


def _has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def _inside(root, path):
    place = root / path.strip("/")
    place.parent.mkdir(parents=True, exist_ok=True)
    return place


def _call(command, environment, **options):
    return subprocess.run(
        command, env=environment, stdin=subprocess.DEVNULL, timeout=PATIENCE_SECONDS, **options
    )

"""One named process of a cluster: started, probed, paused and killed by itself."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from phlox.lab.cluster.credentials import Credentials
from phlox.lab.cluster.layout import Slot
from phlox.lab.cluster.ports import address_of, is_free
from phlox.lab.cluster.process import Process, failure, wait_until
from phlox.lab.cluster.state import StateDirectory
from phlox.runtime.errors import BadInput, PhloxError

PROBE_SECONDS = 3.0
READY_SECONDS = 120.0


class Health(StrEnum):
    READY = "ready"
    NOT_READY = "not-ready"
    PAUSED = "paused"
    DOWN = "down"


@dataclass(frozen=True)
class Status:
    name: str
    pid: int | None
    address: str
    health: Health


class Node(Process, ABC):
    def __init__(self, slot: Slot, state: StateDirectory) -> None:
        super().__init__(state.pid_path(slot.name), state.log_path(slot.name))
        self.slot = slot
        self.address = address_of(slot.port)
        # Variables for this process alone. They win over all others, from its next start.
        self.overrides: dict[str, str] = {}
        self._state = state

    def start(self) -> None:
        """Returns at once: follow it with `wait_ready`."""
        if self.pid is not None:
            raise PhloxError(f"{self.name} is already running, as pid {self.pid}")
        self.check_ports()
        self.spawn(self._prepare(), {**self._environment(), **self.overrides})

    def check_ports(self) -> None:
        slot = self.slot
        for port in (slot.port, slot.second_port, slot.fix_port, slot.page_port):
            if port is not None and not is_free(port):
                raise BadInput(
                    f"port {port}, which {self.name} needs, is taken:"
                    " stop what listens there, or choose another --base-port"
                )

    def wait_ready(self, timeout: float = READY_SECONDS) -> None:
        wait_all_ready([self], timeout)

    def status(self) -> Status:
        pid = self.pid
        if pid is None:
            health = Health.DOWN
        elif self.is_paused:
            health = Health.PAUSED
        else:
            health = Health.READY if self._answers() else Health.NOT_READY
        return Status(self.name, pid, self.address, health)

    def _credentials(self) -> Credentials | None:
        """None unless the cluster is secure."""
        saved = self._state.load()
        return self._state.credentials if saved and saved.layout.secure else None

    def _environment(self) -> Mapping[str, str]:
        return os.environ

    @abstractmethod
    def _prepare(self) -> list[str]:
        """Makes what the process needs on disk, and returns its command."""

    @abstractmethod
    def _answers(self) -> bool:
        """Whether it serves its clients, asked as they would ask."""


def wait_all_ready(nodes: list[Node], timeout: float = READY_SECONDS) -> None:
    """Fails as soon as any of them ends, since the others may be waiting for that one."""
    waiting = list(nodes)

    def all_ready() -> bool:
        for node in nodes:
            if node.pid is None:
                raise failure(f"{node.name} ended instead of becoming ready", node.log_path)
        while waiting and waiting[0].status().health is Health.READY:
            del waiting[0]
        return not waiting

    if not wait_until(all_ready, timeout):
        raise failure(f"{waiting[0].name} is not ready after {timeout:g} s", waiting[0].log_path)

"""A detached process, which any later command can find again through its pid file.

The system reuses pids, so the file also says when the process started. One that started at
another time is a stranger, and is never signalled.
"""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import psutil

from phlox.lab.cluster import interrupts
from phlox.lab.cluster.files import write_whole
from phlox.runtime.errors import PhloxError

STOP_GRACE_SECONDS = 20.0

_KILL_SECONDS = 30.0
_POLL_SECONDS = 0.05
_LOG_ROLL_BYTES = 16 * 2**20
_TAIL_BYTES = 4_000
_TAIL_LINES = 15
_LINUX_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
# Where in each log the run that this process started begins.
_run_starts: dict[Path, int] = {}


class Process:
    def __init__(self, pid_path: Path, log_path: Path) -> None:
        self.name = pid_path.stem
        self.log_path = log_path
        self._pid_path = pid_path

    @property
    def pid(self) -> int | None:
        """None unless it is running or paused."""
        found = self._find()
        return found.pid if found else None

    @property
    def is_paused(self) -> bool:
        with suppress(psutil.NoSuchProcess):
            found = self._find()
            return found is not None and found.status() == psutil.STATUS_STOPPED
        return False

    def spawn(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        with interrupts.postponed(), _open_log(self.log_path) as log:
            try:
                child = subprocess.Popen(
                    command,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                raise PhloxError(f"cannot start {self.name}: {error}") from None
            try:
                write_whole(self._pid_path, f"{child.pid} {_birth(psutil.Process(child.pid))}\n")
            except BaseException:
                child.kill()
                raise
            finally:
                # A caller that lives on, such as a test, would otherwise collect zombies.
                threading.Thread(target=child.wait, daemon=True).start()

    def stop(self, grace_seconds: float = STOP_GRACE_SECONDS) -> None:
        """SIGTERM, and SIGKILL if it is still there after the grace period."""
        stop_together([self], grace_seconds)

    def kill(self) -> None:
        """SIGKILL. Returns once it is gone and its ports are free."""
        self.send(signal.SIGKILL)
        if not wait_until(lambda: self.pid is None, _KILL_SECONDS):
            raise PhloxError(f"{self.name} (pid {self.pid}) does not end, even on SIGKILL")
        self._pid_path.unlink(missing_ok=True)

    def pause(self) -> None:
        self._set_paused(True)

    def resume(self) -> None:
        self._set_paused(False)

    def send(self, number: signal.Signals) -> None:
        with suppress(psutil.NoSuchProcess):
            if found := self._find():
                found.send_signal(number)

    def _set_paused(self, paused: bool) -> None:
        if self.pid is None:
            raise PhloxError(f"{self.name} is not running")
        number = signal.SIGSTOP if paused else signal.SIGCONT
        self.send(number)
        if not wait_until(lambda: self.is_paused == paused, _KILL_SECONDS):
            raise PhloxError(f"{self.name} did not obey {number.name}")

    def _find(self) -> psutil.Process | None:
        try:
            pid, birth = self._pid_path.read_text().split()
            found = psutil.Process(int(pid))
            # The main thread can end before the others, which still hold the ports.
            ended = found.status() == psutil.STATUS_ZOMBIE and found.num_threads() <= 1
            return found if _birth(found) == birth and not ended else None
        except (FileNotFoundError, ValueError, psutil.Error):
            return None


def stop_together(processes: Sequence[Process], grace_seconds: float = STOP_GRACE_SECONDS) -> None:
    for process in processes:
        process.send(signal.SIGTERM)
        process.send(signal.SIGCONT)  # A paused process could not act on the first.
    wait_until(lambda: all(process.pid is None for process in processes), grace_seconds)
    kill_together(processes)


def kill_together(processes: Sequence[Process]) -> None:
    """None of them has time to notice that another has gone."""
    for process in processes:
        process.send(signal.SIGKILL)
    for process in processes:
        process.kill()


def run_to_end(
    what: str,
    command: Sequence[str],
    log_path: Path,
    timeout: float,
    environment: Mapping[str, str] | None = None,
) -> None:
    """Runs a step that must succeed. If this process is interrupted, the step is killed."""
    with _open_log(log_path) as log:
        try:
            status = subprocess.call(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=timeout,
            )
        except subprocess.TimeoutExpired:
            raise failure(f"{what} took more than {timeout:g} s", log_path) from None
        except OSError as error:
            raise PhloxError(f"{what} could not begin: {error}") from None
    if status:
        raise failure(f"{what} failed with status {status}", log_path)


def failure(what: str, log_path: Path) -> PhloxError:
    """An error that shows the end of the log, without its control characters."""
    if not log_path.exists():
        return PhloxError(what)
    with log_path.open("rb") as log:
        log.seek(max(_run_starts.get(log_path, 0), log.seek(0, os.SEEK_END) - _TAIL_BYTES))
        lines = log.read().decode(errors="replace").expandtabs(4).splitlines()[-_TAIL_LINES:]
    tail = "".join("\n  " + "".join(filter(str.isprintable, line)) for line in lines)
    return PhloxError(f"{what}. The end of {log_path}:{tail or ' (empty)'}")


def wait_until(condition: Callable[[], bool], timeout: float) -> bool:
    deadline = time.monotonic() + timeout
    while not condition():
        if time.monotonic() >= deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _open_log(path: Path) -> BinaryIO:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > _LOG_ROLL_BYTES:
        path.replace(path.with_suffix(".old.log"))
    _run_starts[path] = path.stat().st_size if path.exists() else 0
    return path.open("ab")


def _birth(process: psutil.Process) -> str:
    if not _LINUX_BOOT_ID.exists():
        return f"{process.create_time():.2f}"
    # Linux counts from the boot, and moves the time of the boot whenever the clock is set.
    booted = psutil.boot_time()
    return f"{process.create_time() - booted:.2f}@{_LINUX_BOOT_ID.read_text().strip()}"

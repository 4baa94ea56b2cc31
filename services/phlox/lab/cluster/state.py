"""A cluster's directory: everything that outlives `down`.

cluster.json holds the layout, Kafka's cluster id, and the roster of processes that should be
running. The tokens lie beside it. data/, config/, logs/ and pids/ have an entry for each process.
secure/ has certificates and passwords.
"""

import json
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path

from phlox.lab.cluster.credentials import Credentials
from phlox.lab.cluster.files import locked, write_whole
from phlox.lab.cluster.layout import Layout
from phlox.lab.cluster.process import Process
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.wire.passwords import new_password

_FOLDERS = ("data", "config", "logs", "pids", "secure")


@dataclass(frozen=True)
class Tokens:
    staff: str = field(repr=False)
    away: str = field(repr=False)
    member: str = field(repr=False)


@dataclass(frozen=True)
class Saved:
    layout: Layout
    kafka_id: str
    roster: list[str]


class StateDirectory:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.token_paths = {token.name: path / f"{token.name}.token" for token in fields(Tokens)}
        self.feed_password_path = path / "feed.password"
        self.credentials = Credentials(path / "secure")
        self._saved_path = path / "cluster.json"
        # Also the mark of a directory that is ours to write in and to wipe.
        self._lock_path = path / "cluster.lock"

    @property
    def holds_cluster(self) -> bool:
        return self._lock_path.exists()

    def create(self) -> None:
        """Takes only a new or empty directory, since wiping must never cost a user's own files."""
        if "," in str(self.path):
            raise BadInput(f"Kafka would split the path {self.path} at its comma: choose another")
        if self.path.is_file():
            raise BadInput(f"{self.path} is a file: choose a new or empty directory")
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if any(self.path.iterdir()) and not self.holds_cluster:
            raise BadInput(f"{self.path} holds other files: choose a new or empty directory")
        self._lock_path.touch()

    @contextmanager
    def exclusively(self) -> Iterator[None]:
        def refuse() -> None:
            raise PhloxError(f"another command is starting or stopping the cluster in {self.path}")

        if not self.holds_cluster:
            raise self._absent()
        with locked(self._lock_path, refuse):
            yield

    def load(self) -> Saved | None:
        try:
            saved = json.loads(self._saved_path.read_text(encoding="utf-8"))
            return Saved(Layout(**saved["layout"]), saved["kafka_id"], list(saved["roster"]))
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, KeyError, TypeError, BadInput) as error:
            raise BadInput(
                f"{self._saved_path} cannot be read ({error}): mend it, or wipe the cluster"
            ) from None

    def require(self) -> Saved:
        saved = self.load()
        if saved is None:
            raise self._absent()
        return saved

    def save(self, saved: Saved) -> None:
        layout = replace(saved.layout, environment=dict(saved.layout.environment))
        text = json.dumps(asdict(replace(saved, layout=layout)), indent=2)
        write_whole(self._saved_path, text + "\n")

    def make_tokens(self) -> None:
        for path in self.token_paths.values():
            if not path.exists():
                write_whole(path, secrets.token_hex(24) + "\n")
        if not self.feed_password_path.exists():
            write_whole(self.feed_password_path, new_password() + "\n")

    def feed_password(self) -> str:
        try:
            return self.feed_password_path.read_text().strip()
        except FileNotFoundError:
            raise self._absent() from None

    def tokens(self) -> Tokens:
        try:
            tokens = {name: path.read_text().strip() for name, path in self.token_paths.items()}
        except FileNotFoundError:
            raise self._absent() from None
        return Tokens(**tokens)

    def data_path(self, name: str) -> Path:
        return self.path / "data" / name

    def config_path(self, name: str) -> Path:
        return self.path / "config" / f"{name}.properties"

    def log_path(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def pid_path(self, name: str) -> Path:
        return self.path / "pids" / f"{name}.pid"

    def processes(self) -> list[Process]:
        """Everything that was started and not yet stopped, whatever the layout says."""
        paths = sorted(self.path.glob("pids/*.pid"))
        return [Process(path, self.log_path(path.stem)) for path in paths]

    def wipe(self) -> None:
        for folder in _FOLDERS:
            if (self.path / folder).exists():
                shutil.rmtree(self.path / folder)
        for path in (self._saved_path, self.feed_password_path, *self.token_paths.values()):
            path.unlink(missing_ok=True)

    def _absent(self) -> PhloxError:
        return PhloxError(f"there is no cluster in {self.path}: start one with `phlox cluster up`")

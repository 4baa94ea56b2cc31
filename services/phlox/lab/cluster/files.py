"""Files that several commands share: written whole, and locked while one works on them."""

import fcntl
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def write_whole(path: Path, text: str) -> None:
    """A reader sees the old text or the new, and only the owner can read it (mode 600)."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
    Path(draft).replace(path)


@contextmanager
def locked(path: Path, if_held: Callable[[], None]) -> Iterator[None]:
    """If another holds the lock, calls `if_held` and then waits for it."""
    with path.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if_held()
            fcntl.flock(file, fcntl.LOCK_EX)
        yield

"""How `phlox admin` finds a demo: a file with its addresses and tokens, for its owner only.

The demo holds a lock on the file. So one that a killed demo left behind is passed over, and its
token never goes to whatever listens on that port now.
"""

import fcntl
import json
import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from phlox.lab.access import Access
from phlox.lab.cluster.files import write_whole
from phlox.lab.feeds.access import FeedAccess

_log = logging.getLogger(__name__)

_DIRECTORY = Path(".phlox")


@contextmanager
def posted(access: Access) -> Iterator[None]:
    path = _DIRECTORY / f"demo-{_port(access)}.json"
    text = json.dumps(
        {"addresses": access.addresses, "staff_token": access.staff_token, "feeds": access.feeds}
    )
    with ExitStack() as stack:
        try:
            write_whole(path, text)
            stack.callback(_remove, path)
            fcntl.flock(stack.enter_context(path.open()), fcntl.LOCK_EX)
        except OSError as error:
            _log.warning(f"`phlox admin` will not find this demo: {path}: {error.strerror}")
        yield


def running_demos() -> dict[int, Access]:
    """By order entry's port."""
    found = filter(None, map(_read, sorted(_DIRECTORY.glob("demo-*.json"))))
    return {_port(access): access for access in found}


def _read(path: Path) -> Access | None:
    with suppress(OSError, ValueError, TypeError), path.open(encoding="utf-8") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            posted = {"feeds": None} | json.load(file)
            posted["feeds"] = posted["feeds"] and FeedAccess(*posted["feeds"])
            return Access(**posted, away_token="")
    return None


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
        # Only if it is empty.
        path.parent.rmdir()


def _port(access: Access) -> int:
    return int(access.addresses["order-entry"][0].rpartition(":")[2])

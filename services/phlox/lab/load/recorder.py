"""Writing a history as it happens."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from phlox.api.order_entry_pb2 import Resume
from phlox.api.terms_pb2 import Cursor
from phlox.lab.load.entries import FIRST_LINE, Entry, Kind
from phlox.runtime.errors import BadInput


class Recorder:
    """The file is opened at the first `flush`, so a failed set-up leaves an earlier record be."""

    def __init__(self, path: Path | None) -> None:
        self.entries: list[Entry] = []
        self._path = path
        self._file: BinaryIO | None = None
        self._written = 0
        self._loop = asyncio.get_running_loop()
        self._began_seconds: float | None = None

    def begin(self) -> None:
        self._began_seconds = self._loop.time()

    @property
    def time_us(self) -> int:
        """Since the load began, and zero until then."""
        if self._began_seconds is None:
            return 0
        return round((self._loop.time() - self._began_seconds) * 1_000_000)

    def add(self, kind: Kind, data: bytes, member: int = 0) -> None:
        self.entries.append(Entry(kind, self.time_us, data, member))

    def add_cursors(self, kind: Kind, cursors: Iterable[Cursor], member: int = 0) -> None:
        self.add(kind, Resume(cursors=cursors).SerializeToString(), member)

    def note(self, text: str) -> None:
        self.add(Kind.NOTE, text.encode())

    def fail(self, text: str) -> None:
        self.add(Kind.FAILURE, text.encode())

    def flush(self) -> None:
        if self._path is None:
            return
        try:
            if self._file is None:
                self._file = self._path.open("wb")
                self._file.write(FIRST_LINE)
            unwritten, self._written = self.entries[self._written :], len(self.entries)
            self._file.writelines(entry.encode() for entry in unwritten)
            self._file.flush()
        except OSError as error:
            raise BadInput(f"cannot write {self._path}: {error.strerror}") from None

    def close(self) -> None:
        if self._file is not None:
            try:
                self.flush()
            finally:
                # It can fail only as the flush just has.
                with suppress(OSError):
                    self._file.close()

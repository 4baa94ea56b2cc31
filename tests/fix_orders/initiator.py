"""Running a real QuickFIX initiator on the sample configuration."""

import asyncio
import json
import re
import sys
from contextlib import asynccontextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from phlox.order_entry.fix.message import Message
from phlox.runtime.tasks import Signal, stop
from tests.fix_orders.texts import fields_of, has
from tests.support.exchange import token

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 60


class Initiator:
    def __init__(self, process):
        self.logons, self.received, self.sent = [], [], []
        self._process = process
        self._changed = Signal()
        self._has_ended = False

    def send(self, session, *messages):
        """Each is a type and a body."""
        line = json.dumps([(session, *each) for each in messages])
        self._process.stdin.write(f"{line}\n".encode())

    def find(self, text):
        return [each for each in self.received if has(each, text)]

    async def hears(self, *texts):
        await self.until(lambda: all(map(self.find, texts)))

    async def until(self, condition):
        """Fails if either side has rejected a message."""
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await self._changed.until(lambda: condition() or self._has_ended or self._rejects())
        except TimeoutError:
            raise AssertionError(f"the last messages were {self.received[-10:]}") from None
        assert self._rejects() == []
        assert not self._has_ended, "QuickFIX has ended"

    def _rejects(self):
        return [each for each in self.sent + self.received if each.type == "3"]

    async def _read(self):
        async for line in self._process.stdout:
            kind, text = line.decode("latin-1").rstrip("\n").split(" ", 1)
            if kind == "logon":
                self.logons.append(text)
            else:
                fields = fields_of(text.replace("\x01", "|"))
                message = Message(dict(fields)[35], fields[3:-1])
                (self.received if kind == "in" else self.sent).append(message)
            self._changed.notify()
        self._has_ended = True
        self._changed.notify()


def configuration(member, ports, folder):
    """The sample, for this member and these replicas."""
    text = (ROOT / "docs/fix/initiator.cfg").read_text()
    for usual, wanted in {
        "=7736": f"={ports[0]}",
        "=7786": f"={ports[-1]}",
        "#Socket": "Socket",
        "=you": f"={member}",
        "=phlox-demo-token": f"={token(member)}",
        "=quickfix-store": f"={folder}",
    }.items():
        assert usual in text
        text = text.replace(usual, wanted)
    # The session's day must not end during a test.
    return re.sub(r"Time=[\d:]+", f"Time={datetime.now(UTC) - timedelta(hours=12):%T}", text)


@asynccontextmanager
async def quickfix(member, ports, folder):
    """Once its three sessions have logged on."""
    path = folder / "initiator.cfg"
    path.write_text(configuration(member, ports, folder))
    driver, pipe = Path(__file__).with_name("quickfix_driver.py"), asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        sys.executable, driver, path, cwd=ROOT, stdin=pipe, stdout=pipe
    )
    initiator = Initiator(process)
    reading = asyncio.create_task(initiator._read())
    try:
        await initiator.until(lambda: len(initiator.logons) == 3)
        yield initiator
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
        await stop(reading)

"""A partition without its I/O: command records in, event records out."""

import logging
from hashlib import sha256

from librt.strings import BytesWriter

from phlox.api.snapshot_pb2 import EngineState, Snapshot
from phlox.engine.exchange import Engine
from phlox.engine.snapshot.restore import restore
from phlox.engine.snapshot.save import image, save
from phlox.matching.capture import Capture
from phlox.runtime.bus import Record
from phlox.runtime.codec.commands import require_rules
from phlox.runtime.codec.decoders import decode_engine_state
from phlox.runtime.codec.encoders import encode_engine_state
from phlox.runtime.codec.events import Counts, EventWriter
from phlox.runtime.codec.reading import Front
from phlox.runtime.codec.tally import Tally
from phlox.runtime.errors import NewerRelease
from phlox.runtime.log.chain import DIGEST_BYTES, NO_DIGEST, Sealed, seal
from phlox.runtime.log.commands import read_commands

_log = logging.getLogger(__name__)


class Core:
    def __init__(self, partition: int, snapshot: Snapshot | None = None) -> None:
        self.partition = partition
        if snapshot is None:
            self.engine, counts, self.digest = Engine(), Counts(), NO_DIGEST
            self.last_offset, self.last_epoch = -1, 0
        else:
            state = decode_engine_state(EngineState.FromString(snapshot.engine))
            try:
                require_rules(state.rules)
            except NewerRelease as error:
                raise NewerRelease(f"partition {partition}, its snapshot: {error}") from None
            self.engine, self.digest = Engine(restore(state)), snapshot.cursor.digest
            self.last_offset, self.last_epoch = snapshot.command_offset, snapshot.command_epoch
            counts = Counts(snapshot.cursor.sequence, *Front(snapshot.image).counts)
        self._writer = EventWriter(counts)

    @property
    def sequence(self) -> int:
        return self._writer.counts.events

    def process(self, record: Record) -> list[Sealed]:
        """The result depends only on this record and those before it.

        If it raises NewerRelease, nothing has changed.
        """
        engine, writer, first = self.engine, self._writer, self.sequence + 1
        try:
            commands = read_commands(record)
        except ValueError as error:
            commands = []
            writer.tally.malformed += 1
            where = {"partition": self.partition, "offset": record.offset, "cause": str(error)}
            _log.error("a malformed command record is passed over", extra=where)
        writer.tally.commands += len(commands)
        self.last_offset, self.last_epoch = record.offset, record.epoch

        due = engine.advance(record.time_ms)
        writer.begin(engine.now_ms)
        writer.add(due, "", 0)
        for command in commands:
            writer.add(engine.apply(command), command.sender, command.request)

        records = []
        for body in writer.finish():
            records.append(seal(body, first, self.digest, record))
            first, self.digest = body.last + 1, records[-1].digest
        return records

    def take_tally(self) -> Tally:
        """What it has met since this was last called."""
        tally, self._writer.tally = self._writer.tally, Tally()
        return tally

    def capture(self) -> Capture:
        """Its cursor lacks an offset, which is known once the log has all its events."""
        snapshot = Snapshot(command_offset=self.last_offset, command_epoch=self.last_epoch)
        snapshot.cursor.partition = self.partition
        snapshot.cursor.sequence = self.sequence
        snapshot.cursor.digest = self.digest
        parts, told = self.engine.parts, self._writer.counts
        counts = Counts(told.events, told.topo, told.orders, told.depth)
        return Capture(snapshot, save(parts), image(parts), counts)

    def state_digest(self) -> bytes:
        out = BytesWriter()
        encode_engine_state(out, save(self.engine.parts))
        return sha256(out.getvalue()).digest()[:DIGEST_BYTES]

"""A partition's state as of one moment, to be encoded a piece at a time while matching goes on."""

from collections.abc import Iterator

from librt.strings import BytesWriter

from phlox.api.snapshot_pb2 import Snapshot
from phlox.engine.messages import EngineState, Event
from phlox.runtime.codec.encoders import encode_engine_state
from phlox.runtime.codec.events import Counts, EventWriter

_EVENTS_A_PIECE = 5_000


class Capture:
    def __init__(
        self, snapshot: Snapshot, state: EngineState, image: list[Event], counts: Counts
    ) -> None:
        # It has its place in the log, and gets its contents from `encode`.
        self.snapshot = snapshot
        self._state = state
        self._image = image
        self._writer = EventWriter(counts)
        self._writer.begin(state.time_ms)

    def encode(self) -> Iterator[None]:
        """Yields after each piece. Messages joined end to end are one, with their lists joined."""
        out = BytesWriter()
        for piece in self._pieces():
            encode_engine_state(out, piece)
            yield
        self.snapshot.engine = out.getvalue()
        while self._image:
            self._writer.restate(self._image[:_EVENTS_A_PIECE])
            del self._image[:_EVENTS_A_PIECE]
            yield
        self.snapshot.image = self._writer.image([])

    def _pieces(self) -> Iterator[EngineState]:
        state = self._state
        classes, quoters, orders = state.classes, state.quoters, state.orders
        state.classes, state.quoters, state.orders = [], [], []
        yield state
        yield from (EngineState(classes=[each]) for each in classes)
        yield from (EngineState(quoters=[each]) for each in quoters)
        yield from (EngineState(orders=[each]) for each in orders)

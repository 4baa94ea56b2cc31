"""Putting one Mold session's packets in order, and knowing what is missing. It does no I/O."""

from phlox.runtime.wire.mold import Packet

# Messages that may wait behind a gap. Later ones are let go, and asked for in their turn.
MOST_HELD = 100_000


class Reassembly:
    def __init__(self, session: str, first: int) -> None:
        self.session = session
        self.next_sequence = first
        self._known_end = first
        self._end_seen = False
        self._held: dict[int, bytes] = {}

    @property
    def ended(self) -> bool:
        return self._end_seen and not self.has_gap

    @property
    def has_gap(self) -> bool:
        return self.next_sequence < self._known_end

    def gap(self, most: int) -> range:
        """The first run of numbers that were sent and have not come, cut to `most`."""
        ahead = range(self.next_sequence, min(self._known_end, self.next_sequence + most))
        return range(ahead.start, next((n for n in ahead if n in self._held), ahead.stop))

    def take(self, packet: Packet) -> list[tuple[int, bytes]]:
        """The numbered messages that are now in order. None is given twice."""
        self._known_end = max(self._known_end, packet.sequence + len(packet.messages))
        self._end_seen |= packet.ends_session
        for sequence, message in enumerate(packet.messages, packet.sequence):
            if 0 <= sequence - self.next_sequence < MOST_HELD:
                self._held[sequence] = message
        return self.release()

    def release(self) -> list[tuple[int, bytes]]:
        ready = []
        while (message := self._held.pop(self.next_sequence, None)) is not None:
            ready.append((self.next_sequence, message))
            self.next_sequence += 1
        return ready

    def give_up(self) -> range:
        """Passes over the first gap, and returns it."""
        lost = range(self.next_sequence, min(self._held, default=self._known_end))
        self.next_sequence = lost.stop
        return lost

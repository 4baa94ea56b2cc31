"""All that a session must not lose, as tables of text that note their own changes."""

import json
from collections.abc import Iterable, Iterator, MutableMapping

from phlox.order_entry.fix.message import Message

# The resend window.
MOST_SENT = 50_000
MOST_SENT_BYTES = 32 * 2**20

# A table's name, a key, and the new value or None.
Change = tuple[str, str, str | None]


class Table(MutableMapping[str, str]):
    """It keeps a dict's order, also when it is rebuilt from its changes."""

    def __init__(self, name: str, changes: list[Change]) -> None:
        self.rows: dict[str, str] = {}
        self._name = name
        self._changes = changes

    def __getitem__(self, key: str) -> str:
        return self.rows[key]

    def __setitem__(self, key: str, value: str) -> None:
        if self.rows.get(key) != value:
            self.rows[key] = value
            self._changes.append((self._name, key, value))

    def __delitem__(self, key: str) -> None:
        del self.rows[key]
        self._changes.append((self._name, key, None))

    def __contains__(self, key: object) -> bool:
        return key in self.rows

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


class _Number:
    """One of a session's numbers. Each begins at 1."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, state: "State", _: type) -> int:
        return int(state.session.get(self._name, "1"))

    def __set__(self, state: "State", value: int) -> None:
        state.session[self._name] = str(value)


class State:
    next_in = _Number()
    next_out = _Number()
    # No number before this can be resent.
    window_start = _Number()
    # When a connection last wrote to the journal.
    used_ms = _Number()

    def __init__(self, history: Iterable[Change] = ()) -> None:
        self.changes: list[Change] = []
        self._tables: dict[str, Table] = {}
        self.session = self._table("session")
        # By partition: how far the reports have been told.
        self.cursors = self._table("cursors")
        # By request: the commands with no answer yet, and those that were entered more than once.
        self.unanswered = self._table("unanswered")
        self.repeated = self._table("repeated")
        self.application = self._table("application")
        self._sent = self._table("sent")
        for name, key, value in history:
            if value is None:
                del self._tables[name].rows[key]
            else:
                self._tables[name].rows[key] = value
        self._sent_bytes = sum(map(len, self._sent.rows.values()))

    def take_changes(self) -> list[Change]:
        taken, self.changes[:] = self.changes[:], []
        return taken

    def whole(self) -> list[Change]:
        """The changes that make this state from none."""
        tables = self._tables.items()
        return [(name, key, value) for name, table in tables for key, value in table.rows.items()]

    def keep(self, number: int, sending_time: str, message: Message) -> None:
        row = json.dumps([sending_time, message.type, message.fields], separators=(",", ":"))
        self._sent[str(number)] = row
        self._sent_bytes += len(row)

    def kept(self, number: int) -> tuple[str, Message] | None:
        """With its SendingTime. None for a message that is not to be resent."""
        if str(number) not in self._sent:
            return None
        sending_time, kind, fields = json.loads(self._sent[str(number)])
        return sending_time, Message(kind, fields)

    def narrow_window(self) -> None:
        start = self.window_start
        while len(self._sent) > MOST_SENT or self._sent_bytes > MOST_SENT_BYTES:
            self._sent_bytes -= len(self._sent.pop(str(start), ""))
            start += 1
        self.window_start = start

    def reset_numbers(self) -> None:
        self.next_in = self.next_out = self.window_start = 1
        for number in list(self._sent):
            del self._sent[number]
        self._sent_bytes = 0

    def _table(self, name: str) -> Table:
        self._tables[name] = Table(name, self.changes)
        return self._tables[name]

"""All that a page shows is tables of rows by key. It is sent what differs from what it has.

A row is never changed, only replaced. Nothing queues for a slow page: it gets the state of the
moment whenever it can take more.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]
Table: TypeAlias = dict[str, Row]


def append(table: Table, key: object, row: Row, most: int) -> None:
    """To a table that keeps only its latest rows."""
    table[str(key)] = row
    if len(table) > most:
        del table[next(iter(table))]


class Mirror:
    """What one page has."""

    def __init__(self) -> None:
        self._sent: dict[str, Table] = {}
        self._reset: set[str] = set()

    def reset(self, *names: str) -> None:
        self._reset.update(names)
        for name in names:
            self._sent.pop(name, None)

    def frame(self, tables: Mapping[str, Table]) -> Row | None:
        """The message that brings it up to date, if it needs one."""
        changes = {}
        for name in tables.keys() | self._sent.keys():
            now, sent = tables.get(name, {}), self._sent.get(name, {})
            if now != sent:
                changed = {
                    k: r for k, r in now.items() if r is not sent.get(k) and r != sent.get(k)
                }
                changes[name] = changed | dict.fromkeys(sent.keys() - now.keys())
                self._sent[name] = dict(now)
        reset, self._reset = sorted(self._reset), set()
        return {"reset": reset, "tables": changes} if reset or changes else None

"""The binary feeds' messages as people read them: with times, symbols and dollars."""

from typing import Any

from phlox.client.numbered import Numbered
from phlox.engine.prices import dollars
from phlox.runtime.wire.channels import ChannelId
from phlox.runtime.wire.layout import Fields
from phlox.runtime.wire.orders import unpack_expiry

_SERIES = ("root", "year", "month", "day", "expiry", "strike", "call_put")
_BEFORE_TRADING = (
    "clock",
    "system_event",
    "base_reference",
    "directory",
    "trading_state",
    "open_state",
)
_HEADING = ("session", "sequence", "time", "type", "name")


class Reader:
    """Remembers the clock and the directory, on which later messages rest.

    So the time, or a symbol, is left out until the message that gives it has been read.
    """

    def __init__(self) -> None:
        self._seconds: dict[ChannelId, int] = {}
        self._symbols: dict[tuple[int, int], str] = {}

    def learn(self, numbered: Numbered) -> bool:
        """Takes a message from the start of a session, and says whether listing may go on."""
        layout, fields = numbered.decode()
        if layout.name == "directory":
            self._symbols[numbered.channel.partition, fields["option"]] = _symbol(fields)
        return layout.name in _BEFORE_TRADING

    def facts(self, numbered: Numbered) -> dict[str, Any]:
        channel, (layout, fields) = numbered.channel, numbered.decode()
        if "seconds" in fields:
            self._seconds[channel] = fields.pop("seconds")
        time = _time(self._seconds.get(channel), fields.pop("nanos", 0))
        heading = numbered.session, numbered.sequence, time, layout.letter, layout.name
        facts = _readable(fields, layout.head)
        if "option" in facts:
            key = channel.partition, facts["option"]
            if "symbol" in facts:
                self._symbols[key] = facts["symbol"]
            elif key in self._symbols:
                facts = {"symbol": self._symbols[key], **facts}
        if "legs" in facts:
            facts["legs"] = [_readable(leg, layout.lists["legs"]) for leg in facts["legs"]]
        return dict(zip(_HEADING, heading, strict=True)) | facts


def line(facts: dict[str, Any]) -> str:
    session, sequence, time, letter, name = (facts[key] for key in _HEADING)
    rest = _words({key: value for key, value in facts.items() if key not in _HEADING})
    return f"{session} {sequence:>7} {time or '-':<12.12} {letter} {name:<14} {rest}".rstrip()


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(
            _words(each) if key == "symbol" else f"{key}={_words(each)}"
            for key, each in value.items()
            if each not in (" ", "")
        )
    return f"[{', '.join(map(_words, value))}]" if isinstance(value, list) else str(value)


def _readable(fields: dict[str, Any], layout: Fields) -> dict[str, Any]:
    readable = {"symbol": _symbol(fields)} if "root" in fields else {}
    for name, value in fields.items():
        if name not in _SERIES:
            readable[name] = dollars(value) if layout.kinds.get(name) in ("p2", "p4") else value
    return readable


def _symbol(fields: dict[str, Any]) -> str:
    if not fields["root"]:
        return "stock"
    if "expiry" in fields:
        year, month, day = unpack_expiry(fields["expiry"])
    else:
        year, month, day = fields["year"], fields["month"], fields["day"]
    strike = fields["strike"] // 10
    return f"{fields['root']}{year:02}{month:02}{day:02}{fields['call_put']}{strike:08}"


def _time(seconds: int | None, nanos: int) -> str | None:
    if seconds is None:
        return None
    return f"{seconds // 3_600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{nanos:09}"

"""What the feeds have in common: system events, the directory, and trading states."""

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import SeriesStatus
from phlox.api.reference_pb2 import INCREMENTS_ALL_PENNY, INCREMENTS_NICKEL, OptionClass
from phlox.engine.symbols import root_of
from phlox.market_data.translation import fields
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.tables import Option, Tables, Terms
from phlox.runtime.wire import depth, orders, topo

_INCREMENTS = {INCREMENTS_ALL_PENNY: "E", INCREMENTS_NICKEL: "S"}
_TRADING = (terms.TRADING_STATE_OPENING, terms.TRADING_STATE_OPEN)


def flags(state: int) -> tuple[bytes, bytes]:
    """Halted or trading, and open or not."""
    halted = b"H" if state == terms.TRADING_STATE_HALTED else b"T"
    return halted, fields.flag(state == terms.TRADING_STATE_OPEN)


class Directory:
    def __init__(self, tables: Tables, out: Outbox) -> None:
        self._tables = tables
        self._out = out
        self._has_closed = False

    def event(self, event: str) -> None:
        """Once in a session."""
        if event in self._tables.events:
            return
        self._tables.events += event
        out, code = self._out, event.encode()
        for messages in (out.quotes, out.trades):
            messages.append(topo.SYSTEM_EVENT.pack(out.nanos, code, *topo.VERSION))
        for messages in (out.simple, out.complex):
            messages.append(orders.SYSTEM_EVENT.pack(out.seconds, out.nanos, code, orders.VERSION))
        out.depth.append(depth.SYSTEM_EVENT.pack(out.nanos, code))

    def set_class(self, given: OptionClass) -> None:
        closing, increments = "L" if given.closes_late else "N", _INCREMENTS.get(given.increments)
        new = Terms(closing, increments or "P", given.settings.cola_timer_ms)
        old = self._tables.classes.get(given.symbol, new)
        self._tables.classes[given.symbol] = new
        if (old.closing, old.increments) != (new.closing, new.increments):
            for option in self._tables.options.values():
                if root_of(option.symbol) == given.symbol:
                    self._describe(option, True)

    def take(self, status: SeriesStatus) -> None:
        options = self._tables.options
        option = options.get(status.symbol)
        if option is None:
            option = options[status.symbol] = Option(status.symbol, status.underlying)
            self.add(option)
        self.set_state(option, status.state)
        if status.delisted:
            self._describe(options.pop(status.symbol), False)
        elif status.state == terms.TRADING_STATE_CLOSED:
            self._has_closed = True

    def add(self, option: Option) -> None:
        self._tables.last_option += 1
        option.id = self._tables.id_of(self._tables.last_option)
        self._describe(option, True)

    def set_state(self, option: Option, state: int) -> None:
        """An option with no state so far gets both messages."""
        if state in _TRADING:
            self.event("Q")
        out, old, new = self._out, flags(option.state), flags(state)
        pairs = (topo.TRADING_STATE, orders.TRADING_STATE), (topo.OPEN_STATE, orders.OPEN_STATE)
        for was, now, (brief, full) in zip(old, new, pairs, strict=True):
            if was != now or not option.state:
                for messages in (out.quotes, out.trades, out.depth):
                    messages.append(brief.pack(out.nanos, option.id, now))
                out.simple.append(full.pack(out.seconds, out.nanos, option.id, *option.series, now))
        option.state = state

    def tell_closes(self) -> None:
        """The normal or the late close has come once all the series that have it are closed."""
        if self._has_closed:
            self._has_closed = False
            closed: dict[str, bool] = {}
            for option in self._tables.options.values():
                closing = self._tables.classes[option.contract.root].closing
                is_closed = option.state == terms.TRADING_STATE_CLOSED
                closed[closing] = is_closed and closed.get(closing, True)
            for closing in filter(closed.get, "NL"):
                self.event(closing)

    def _describe(self, option: Option, is_tradable: bool) -> None:
        out, contract, day = self._out, option.contract, option.contract.expiry
        rules = self._tables.classes[contract.root]
        market = (
            fields.source(self._tables.partition),
            fields.text(option.underlying, 13),
            rules.closing.encode(),
            fields.flag(is_tradable),
        )
        series = contract.root.encode(), day.year % 100, day.month, day.day, *option.series[2:]
        listing = out.nanos, option.id, *series, *market, rules.increments.encode()
        for messages in (out.quotes, out.trades):
            messages.append(topo.DIRECTORY.pack(*listing))
        out.depth.append(depth.DIRECTORY.pack(*listing))
        out.simple.append(
            orders.DIRECTORY.pack(out.seconds, out.nanos, option.id, *option.series, *market)
        )

"""A scenario's names, to and from those that the exchange knows.

A scenario may use any word. One that the exchange would refuse gets a stand-in. So does every
class, member and badge of a run with a tag, which keeps it apart from others on the same exchange.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from phlox.engine.refusal import is_name
from phlox.engine.strategy_symbols import canonical, flip_of, write_legs
from phlox.engine.symbols import STOCK, Contract, is_root
from phlox.lab.away.dealer import DEALER
from phlox.lab.scenario.declared import Declared

_WORD = re.compile(r"\w+")
_ROOT_LENGTH = 6


class Namespace:
    def __init__(
        self, is_usable: Callable[[str], bool], prefix: str, stand_ins: dict[str, str]
    ) -> None:
        self._is_usable = is_usable
        self._prefix = prefix
        self._stand_ins = stand_ins
        self._outward: dict[str, str] = {}
        self._inward: dict[str, str] = {}

    def __getitem__(self, name: str) -> str:
        """The exchange's name."""
        if name not in self._outward:
            theirs, count = name, len(self._inward)
            is_usable = self._is_usable(name)
            while not is_usable or theirs in self._inward:
                count += 1
                theirs = self._prefix + str(count).zfill(_ROOT_LENGTH - len(self._prefix))
                is_usable = True
            self._outward[name], self._inward[theirs] = theirs, name
            if theirs != name:
                self._stand_ins[theirs] = name
        return self._outward[name]

    def knows(self, theirs: str) -> bool:
        return theirs in self._inward

    def back(self, theirs: str) -> str:
        return self._inward.get(theirs, theirs)


class Names:
    """`tag` is empty, or a capital letter and up to three more capitals or digits."""

    def __init__(self, declared: Declared, tag: str) -> None:
        self._declared = declared
        self._stand_ins = stand_ins = dict[str, str]()
        self._series: dict[str, str] = {}
        self._symbols: dict[str, str] = {}
        # Each strategy's symbol on the feeds, and the first name of each such symbol.
        self._canonical: dict[str, str] = {}
        self._strategies: dict[str, str] = {}
        # By ref, the member of each in the crowd who has traded, and the id of that trade.
        self.crowd: dict[int, tuple[str, str]] = {}
        self.classes = Namespace(lambda name: not tag and is_root(name), tag or "Z", stand_ins)
        # A maker's badge is its member's name.
        self.members = Namespace(lambda name: not tag and is_name(name), f"{tag}_m", stand_ins)
        self.groups = Namespace(lambda name: not tag and is_name(name), f"{tag}_g", stand_ins)
        self.mnemonics = Namespace(lambda name: not tag and is_name(name), f"{tag}_n", stand_ins)
        self.leases = Namespace(is_name, "_l", stand_ins)
        self.ids = Namespace(is_name, "_o", stand_ins)
        # There can be few venues, so runs share those whose conduct they leave alone.
        own = {DEALER, *(declared.scripted_venues if tag else ())}
        self.venues = Namespace(
            lambda name: name not in own and is_name(name), f"{tag}_v", stand_ins
        )

    def add_strategy(self, name: str) -> None:
        legs = self._declared.strategies[name]
        symbol = write_legs([(ratio, self.symbol(leg) if leg else STOCK) for ratio, leg in legs])
        self._symbols[name] = symbol
        # Legs that have no canonical form never reach a feed.
        with suppress(ValueError):
            self._canonical[name] = canonical(symbol)
            self._strategies.setdefault(self._canonical[name], name)

    def symbol(self, instrument: str) -> str:
        if instrument not in self._symbols:
            class_name, expiry, is_call, strike = self._declared.series[instrument]
            symbol = Contract(self.classes[class_name], expiry, is_call, strike).symbol
            symbol = self._declared.flex_styles.get(instrument, "") + symbol
            self._symbols[instrument] = symbol
            self._series[symbol] = self._stand_ins[symbol] = instrument
        return self._symbols[instrument]

    def on_feeds(self, instrument: str) -> str:
        return self._canonical.get(instrument) or self.symbol(instrument)

    def flip(self, instrument: str) -> int:
        """-1 for a strategy that is the opposite of its form on the feeds, and otherwise 1."""
        return flip_of(self.symbol(instrument), self.on_feeds(instrument))

    def underlying(self, class_name: str) -> str:
        return self.classes[self._declared.classes[class_name].get("underlying", class_name)]

    def series(self, symbol: str) -> str:
        """Empty for a series that is not this scenario's."""
        return self._series.get(symbol, "")

    def from_feeds(self, symbol: str) -> str:
        """A series, or the first name of a strategy. Empty if it is not this scenario's."""
        return self._strategies.get(symbol) or self.series(symbol)

    def instrument_of(self, id: str) -> str:
        """As the order's own line names it. Several names may have one symbol."""
        return self._declared.orders[id].instrument

    def instrument(self, report: Any) -> str:
        if report.id:
            return self.instrument_of(self.party(report))
        return self.series(report.symbol) or self.instrument_of(self.crowd[report.ref][1])

    def party(self, report: Any) -> str:
        """Whom a report is about: an order, for its quotes a maker, or someone in the crowd."""
        if getattr(report, "ref", 0) in self.crowd:
            return self.crowd[report.ref][0]
        return self.ids.back(report.id) if report.id else self.members.back(report.badge)

    def reword(self, text: str) -> str:
        """The exchange's text, in the scenario's names."""
        return _WORD.sub(lambda word: self._stand_ins.get(word[0], word[0]), text)

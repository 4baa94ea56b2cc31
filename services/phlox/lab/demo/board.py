"""The chain near the money: calls and puts, with our quote beside the away markets' best."""

from bisect import bisect_left
from collections.abc import Iterable

from rich.table import Table
from rich.text import Text

from phlox.api.commands_pb2 import AwayQuotes
from phlox.engine.prices import dollars
from phlox.lab.demo.tape import Tape
from phlox.lab.traders import Market

# From this width there is room for our sizes.
_WIDE_COLUMNS = 110
BETTER_AWAY = "bold yellow"
NOT_FIRM = "bold magenta"
STATE_STYLES = {"open": "green", "opening": "cyan", "halted": "bold red"}


class Board:
    """Of the first expiry."""

    def __init__(self, market: Market, tape: Tape) -> None:
        self._stock = market.stock
        self._tape = tape
        contracts = [o.contract for o in market.options if o.contract.root == market.underlying]
        self.expiry = min((each.expiry for each in contracts), default=market.trading_date)
        self._symbols = {
            (each.strike, each.is_call): each.symbol
            for each in contracts
            if each.expiry == self.expiry
        }
        self.strikes = sorted({strike for strike, _ in self._symbols})
        self._away_bids: dict[str, int] = {}
        self._away_asks: dict[str, int] = {}

    def take_away_quotes(self, venues: Iterable[AwayQuotes]) -> None:
        wanted = set(self._symbols.values())
        bids: dict[str, int] = {}
        asks: dict[str, int] = {}
        for venue in venues:
            for index, symbol in enumerate(venue.symbols):
                if symbol in wanted and venue.bid_sizes[index]:
                    bids[symbol] = max(venue.bids[index], bids.get(symbol, 0))
                if symbol in wanted and venue.ask_sizes[index]:
                    asks[symbol] = min(venue.asks[index], asks.get(symbol, venue.asks[index]))
        self._away_bids, self._away_asks = bids, asks

    def table(self, rows: int, columns: int) -> Table:
        wide = columns >= _WIDE_COLUMNS
        table = Table(box=None, expand=True, padding=0)
        away = [("Away\nbid", "dim", 2), ("Away\nask", "dim", 2)]
        call, put = (
            [(f"{kind}\n{side}", "bold", 3 if wide else 2) for side in ("bid", "ask")]
            for kind in ("Call", "Put")
        )
        for heading, style, ratio in (*away, *call, ("Strike", "bold cyan", 2), *put, *away):
            table.add_column(
                heading, justify="right", ratio=ratio, no_wrap=True, header_style=style
            )
        price = self._stock.price
        money = min(self.strikes, key=lambda strike: abs(strike - price), default=0)
        first = max(min(bisect_left(self.strikes, money) - rows // 2, len(self.strikes) - rows), 0)
        for strike in self.strikes[first : first + rows]:
            calls, away_calls = self._cells(strike, True, wide)
            puts, away_puts = self._cells(strike, False, wide)
            label = Text(dollars(strike), "bold reverse cyan" if strike == money else "bold cyan")
            table.add_row(*away_calls, *calls, Text.assemble(label), *puts, *away_puts)
        return table

    def _cells(self, strike: int, is_call: bool, wide: bool) -> tuple[list[Text], list[Text]]:
        """Our bid and offer, and the away markets'."""
        symbol = self._symbols.get((strike, is_call), "")
        top, state = self._tape.tops[symbol], self._tape.states.get(symbol, "open")
        ours = [_ours(top.bid, top.bid_non_firm, "green"), _ours(top.ask, top.ask_non_firm, "red")]
        for cell, size in zip(ours, (top.bid_size, top.ask_size), strict=True):
            if wide:
                cell.append(f" x{size:<3}" if size else " " * 5, "dim default")
        if state != "open":
            ours = [Text(), Text.assemble((state, STATE_STYLES.get(state, "dim")))]
        bid, ask = self._away_bids.get(symbol, 0), self._away_asks.get(symbol, 0)
        return ours, [
            _price(bid, BETTER_AWAY if bid > top.bid else "dim"),
            _price(ask, BETTER_AWAY if ask and (ask < top.ask or not top.ask) else "dim"),
        ]


def _ours(price: int, non_firm: bool, style: str) -> Text:
    return (
        Text.assemble(("*", NOT_FIRM), _price(price, NOT_FIRM))
        if non_firm
        else _price(price, style)
    )


def _price(price: int, style: str) -> Text:
    return Text.assemble((dollars(price) if price else "-", style))

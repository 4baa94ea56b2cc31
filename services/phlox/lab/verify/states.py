"""A series trades, routes and shows a price only as its state allows (Options 3, Sections 8, 9)."""

from collections.abc import Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Report
from phlox.lab.load.symbols import has_stock
from phlox.lab.verify.events import Event, in_order
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.trades import LATE, OPENING
from phlox.lab.verify.verdict import Verdict

_OPEN, _OPENING = terms.TRADING_STATE_OPEN, terms.TRADING_STATE_OPENING
_ANY = terms.TradingState.values()


def check_states(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    """A series is not judged until the retained part of the run names its state."""
    is_whole = log.base.sequence <= run.began[log.partition].sequence
    states: dict[str, terms.TradingState.ValueType] = {}
    opening_prices: dict[str, int] = {}
    # The series and sides where a member was told of a pause.
    paused: set[tuple[str, int]] = set()
    # These were matched earlier, and once the stock has traded no halt or close can undo them.
    awaited = {
        leg.trade
        for _, each in reports
        if has_stock(each.filled.symbol)
        for leg in each.filled.legs
    }
    for event in in_order(log, reports, "topo"):
        told, symbol = event.told, getattr(event.told, "symbol", "")
        if run.partition_of(symbol) is None or (event.kind == "trade" and told.number in awaited):
            continue
        wrong = ""
        if event.kind == "series":
            state = terms.TRADING_STATE_CLOSED if told.delisted else told.state
            if states.get(symbol) != state:
                opening_prices.pop(symbol, None)
            states[symbol] = state
            verdict.checked["states"] += 1
        elif event.kind == "repriced" and told.pause:
            paused.add((symbol, told.side))
        elif symbol in states and states[symbol] not in _allowed(event):
            state_name = terms.TradingState.Name(states[symbol]).removeprefix("TRADING_STATE_")
            wrong = f"has a {event.kind.removesuffix('d')} while it is {state_name}"
        elif event.kind == "trade" and told.condition in OPENING:
            if opening_prices.setdefault(symbol, told.price) != told.price:
                wrong = "opens at two prices"
        elif event.kind == "top" and is_whole:
            sides = (told.bid_non_firm, terms.SIDE_SELL), (told.ask_non_firm, terms.SIDE_BUY)
            if any(non_firm and (symbol, other) not in paused for non_firm, other in sides):
                wrong = "is not firm, and nobody on its other side was told of a pause"
        if wrong:
            verdict.violate("states", f"{symbol} {wrong} (event {event.sequence})")


def _allowed(event: Event) -> Sequence[int]:
    told = event.told
    if event.kind == "trade" and told.condition not in LATE:
        return (_OPENING,) if told.condition in OPENING else (_OPEN,)
    if event.kind == "routed":
        return _OPEN, _OPENING
    if event.kind == "top" and (told.bid_size or told.ask_size):
        return (_OPEN,)
    return _ANY

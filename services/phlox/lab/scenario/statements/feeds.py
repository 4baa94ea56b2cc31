"""`expect`, of what the feeds have shown."""

from collections import Counter
from collections.abc import Mapping

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import Imbalance
from phlox.client.words import SIDE, TRADE_CONDITION, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.notation import Lot, write_entry, write_lots, write_market
from phlox.lab.scenario.statements.comparing import compare, lots, unless_none, write_list
from phlox.lab.scenario.statements.strategies import expect_cpbbo
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of

_STATE = one_of(
    "a state", *filter(None, map(TRADING_STATE.word, terms.TradingState.values())), "delisted"
)
_CONDITION = one_of(
    "a trade condition", *filter(None, map(TRADE_CONDITION.word, terms.TradeCondition.values()))
)


def _bbo(words: Words, declared: Declared) -> Action:
    name = words.take("series or strategy", declared.an_instrument)
    bid, offer = words.take("bid", notation.bid), words.take("offer", notation.offer)
    if name in declared.strategies:
        return expect_cpbbo(name, bid, offer)
    expected, empty = write_market(bid, offer), (Lot(), Lot())
    return compare(expected, lambda ledger: write_market(*ledger.board.markets.get(name, empty)))


def _non_firm(words: Words, declared: Declared) -> Action:
    series = words.take("series", declared.a_series)
    expected = words.take("side", one_of("a side", "bid", "offer", "both", "none"))
    return compare(expected, lambda ledger: ledger.board.non_firm.get(series, "none"))


def _state(words: Words, declared: Declared) -> Action:
    name = words.take("series or strategy", declared.an_instrument)
    state = "none" if words.skip("none") else words.take("state", _STATE)
    if name in declared.strategies:
        return compare(state, lambda ledger: ledger.board.complex.state(name))
    expected = write_list([state, *words.options({"closing-only": None})])
    return compare(expected, lambda ledger: ledger.board.states.get(name, "none"))


def _exposure(words: Words, declared: Declared) -> Action:
    id, expected = words.take("order's id", declared.an_order), lots(words)

    def actual(ledger: Ledger) -> str:
        size, price = ledger.board.exposures.get(id, Lot())
        return write_lots({price: size})

    return compare(expected, actual)


def _feed(words: Words, declared: Declared) -> Action:
    feed = words.take("feed", one_of("a feed of orders", "orders", "depth"))
    id = words.take("order's id", declared.an_order)
    word = words.take("quantity and price", str)
    declared.watches_depth |= feed == "depth"
    if (expected := word.lower()) not in ("none", "never"):
        size, price = notation.lot(expected.replace("@market", "@0"))
        is_net = declared.orders[id].instrument in declared.strategies
        is_market = expected.endswith("@market") or not (price or is_net)
        expected = write_entry(
            size, None if is_market else price, "aon" in words.options({"aon": None})
        )
    also = ("never",) if expected == "none" else ()
    return compare(expected, lambda ledger: ledger.board.entries.get((feed, id), "never"), also)


def _trades(words: Words, declared: Declared) -> Action:
    series, expected = words.take("series", declared.a_series), Counter[tuple[int, str]]()
    for word in unless_none(words.rest("list of trades")):
        traded, colon, condition = word.partition(":")
        size, price = notation.lot(traded)
        expected[price, _CONDITION(condition) if colon else ""] += size
    return compare(
        _write_trades(expected), lambda ledger: _write_trades(ledger.board.trades[series])
    )


def _imbalance(words: Words, declared: Declared) -> Action:
    series = words.take("series", declared.a_series)
    expected, count = "none", None
    if not words.skip("none"):
        matched, price = words.take("matched quantity and price", notation.lot)
        number = notation.number
        options = words.options({"buy": number, "sell": number, "reopening": None, "count": number})
        message = Imbalance(matched_size=matched, price=price, reopening="reopening" in options)
        if "buy" in options and "sell" in options:
            raise ValueError("an imbalance is on one side: give buy= or sell=")
        for side in options.keys() & {"buy", "sell"}:
            message.side, message.imbalance_size = SIDE.value(side), options[side]
        count = options.get("count")
        expected = _write_imbalance(message, count)

    def actual(ledger: Ledger) -> str:
        told = ledger.board.imbalances[series]
        return _write_imbalance(told[-1], None if count is None else len(told)) if told else "none"

    return compare(expected, actual)


def _write_trades(sizes: Mapping[tuple[int, str], int]) -> str:
    return write_list(
        f"{size}@{dollars(price)}:{condition}".removesuffix(":")
        for (price, condition), size in sorted(sizes.items())
    )


def _write_imbalance(message: Imbalance, count: int | None) -> str:
    text = f"{message.matched_size}@{dollars(message.price)}"
    if message.imbalance_size:
        text += f" {SIDE.word(message.side)}={message.imbalance_size}"
    text += " reopening" if message.reopening else ""
    return text if count is None else f"{text} count={count}"


STATEMENTS = (
    Statement("expect bbo", "INSTRUMENT 10x1.00 1.10x10", _bbo),
    Statement("expect non-firm", "SERIES bid|offer|both|none", _non_firm),
    Statement("expect state", "INSTRUMENT STATE [closing-only]", _state),
    Statement("expect exposure", "ID 5@1.05|none", _exposure),
    Statement("expect feed", "orders|depth ID 5@1.05|5@market|none|never [aon]", _feed),
    Statement("expect trades", "SERIES 10@1.10:opening 5@1.15|none", _trades),
    Statement(
        "expect imbalance", "SERIES 10@1.10|none [buy=N|sell=N] [reopening] [count=N]", _imbalance
    ),
)

"""`expect`, of auctions: their notices, their endings, and what they hide."""

from phlox.api.feeds_pb2 import ComplexNotice, PixlNotice, SolicitationNotice
from phlox.api.terms_pb2 import Ending
from phlox.client import words as api_words
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.heard.notices import Notice, price_word, write_notice
from phlox.lab.scenario.statements.comparing import compare
from phlox.lab.scenario.statements.orders import SIDE
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of

_FEEDS = ("topo", "orders", "depth")
_ENDING = one_of("an ending", *filter(None, map(api_words.ENDING.word, Ending.values())), "none")


def _auction(words: Words, declared: Declared) -> Action:
    """A member may have the name of a feed, and then the name means the member."""
    hearer = words.take("feed or member", str)
    is_feed = hearer not in declared.members and hearer.lower() in _FEEDS
    if is_feed:
        hearer = hearer.lower()
        declared.watches_depth |= hearer == "depth"
    else:
        declared.listeners.add(declared.a_member(hearer))
    name = words.take("series or strategy", declared.an_instrument)
    is_complex = name in declared.strategies
    expected, count = ("none", None) if words.skip("none") else _notice(words, is_complex)

    def actual(ledger: Ledger) -> str:
        told = ledger.auction_notices.heard(is_feed, hearer, name)
        return _write(told[-1], None if count is None else len(told)) if told else "none"

    return compare(expected, actual)


def _notice(words: Words, is_complex: bool) -> tuple[str, int | None]:
    mechanisms = ("pixl", "solicitation", *(("coop", "cola") if is_complex else ()))
    mechanism = words.take("mechanism", one_of("an auction", *mechanisms))
    notice: Notice = PixlNotice() if mechanism == "pixl" else SolicitationNotice()
    if is_complex:
        notice = ComplexNotice(kind=api_words.COMPLEX_AUCTION.value(mechanism))
    if mechanism != "coop" or not words.skip("-"):
        notice.side = api_words.SIDE.value(words.take("side", SIDE))
    notice.size = words.take("quantity", notation.number)
    price = price_word(mechanism)
    options = words.options({price: notation.price, "count": notation.number})
    if price in options:
        if mechanism == "pixl":
            raise ValueError("a PIXL Auction's notice has no stop price")
        setattr(notice, "price" if is_complex else "stop_price", options[price])
    return _write(notice, options.get("count")), options.get("count")


def _write(notice: Notice, count: int | None) -> str:
    return write_notice(notice) + ("" if count is None else f" count={count}")


def _ended(words: Words, declared: Declared) -> Action:
    id, expected = words.take("order's id", declared.an_order), words.take("ending", _ENDING)
    return compare(expected, lambda ledger: ledger.auctions.endings.get(id, "none"))


def _hidden(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)
    declared.watches_depth = True

    def actual(ledger: Ledger) -> str:
        feeds = [feed for feed in _FEEDS if (feed, id) in ledger.board.entries]
        if id in ledger.board.exposures:
            return "exposed"
        return f"shown on {' and '.join(feeds)}" if feeds else "hidden"

    return compare("hidden", actual)


STATEMENTS = (
    Statement(
        "expect auction",
        "topo|orders|depth|MEMBER INSTRUMENT pixl|solicitation|coop|cola buy|sell QTY"
        " [stop=PRICE|price=PRICE] [count=N], or none after the instrument",
        _auction,
    ),
    Statement("expect ended", "ID period|crossed|halt|close|none", _ended),
    Statement("expect hidden", "ID", _hidden),
)

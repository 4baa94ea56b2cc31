"""Why things happened to Complex Orders, in plain words, with the rule."""

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled

_SECTION = "Options 3, Section 14"
_LEGGING = f"Legging Order, {_SECTION}(f)(iii)(C)"

LEG_PRICES = (
    f"{_SECTION}(c): the legs add up to the net price, each within its own market. Where a Public"
    " Customer is in the cPBBO, an option leg improves on that side."
)
SINGLE_PRICE = (
    "Complex Orders that cross when a COOP or a COLA ends, or come to cross as they rest, trade at"
    " the one price that trades the most."
)
SINGLE_PRICE_SECTION = f"{_SECTION}(d)(ii)(C)"
LEGGING_ORDER_MADE = (
    f"{_LEGGING}: the first Complex Order on its side of the CBOOK shows in this leg, at the price"
    " that makes its net price with the other leg's best."
)
LEGGING_ORDER_REMOVED = (
    f"{_LEGGING}: it stands only while its Complex Order is unchanged and first in line, it is at"
    " the best price and locks nothing, and the other leg still makes the net price."
)
MET_LEGGING_ORDER = f"{_LEGGING}: it trades last at its price, which may be better than it shows."
LEGGING_ORDER_TRADED = f"{_LEGGING}: once one leg trades, the other trades with its own book."
STOCK_PENDING = (
    f"{_SECTION}(h): the stock leg goes to the broker-dealer. No option leg trades until it has"
    " executed, and if it does not, the orders are cancelled."
)
STATES = {
    "pre-open": "A strategy trades only while all its legs are open.",
    "opening": f"{_SECTION}(d)(ii): its legs are open, and it has orders or was halted, so it opens"
    " through a COOP.",
    "halted": f"{_SECTION}(c)(ii): a leg is halted. Complex Orders wait on the CBOOK.",
    "delisted": "A leg is delisted, or the day began with no order in it. Its next order creates it"
    " again.",
}
NOTICES = {
    "coop": f"Complex Order Opening Process, {_SECTION}(d): orders and hidden COOP Sweeps gather on"
    " both sides until the COOP Timer ends. The notice tells of the larger side's best price.",
    "cola": f"Complex Order Live Auction, {_SECTION}(e): an order that is not a Firm's or a market"
    " maker's waits for the COLA Timer, unless it is Do Not Auction. Market Makers answer with"
    " hidden COLA Sweeps. Then it takes the best prices first.",
}
_AUCTION_SECTIONS = {
    "pixl": "Options 3, Section 13(b)(5)(B)(iv) and (v)",
    "solicitation": "Rule 1081(ii)(E)",
}


def section(fill: Filled, mechanism: str) -> str:
    """Which rule shared out an order's trades with other Complex Orders."""
    if fill.liquidity != terms.LIQUIDITY_AGENCY:
        return f"{_SECTION}(f)(iii)(B)(2)"
    return _AUCTION_SECTIONS.get(mechanism, f"{_SECTION}(e)(vi)")


def leg_markets(fill: Filled) -> str:
    text = (
        f"{_SECTION}(f)(iii)(B)(1): the legs' best prices add up to this net price, and have"
        f" {fill.pool} in whole units. All legs trade together, each under Section 10."
    )
    if fill.liquidity == terms.LIQUIDITY_AGENCY:
        return f"{text} In an auction, Complex Orders and responses at this price went first."
    return text

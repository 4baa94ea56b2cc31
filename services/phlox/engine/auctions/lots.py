"""The interest that an auction can trade with when it ends: responses, and all that rests."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.instrument import Instrument
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order, customers_first
from phlox.engine.messages import Reason


class Lot:
    """The interest at one price."""

    def __init__(self, price: int, orders: list[Order]) -> None:
        self.price = price
        self.orders = customers_first(orders)

    def fit(self, contracts: int) -> int:
        """How many of these contracts it can take. An All-or-None Order takes all or nothing."""
        left = contracts
        for order in self.orders:
            if order.size <= left or not order.all_or_none:
                left -= min(left, order.size)
        return contracts - left


class Outcome:
    """What the agency order trades, best price first. With no trades it is cancelled."""

    def __init__(self) -> None:
        self.trades: list[tuple[int, list[Share]]] = []
        self.resting_price: int | None = None
        # Why what is left of the agency order is cancelled.
        self.reason: int = Reason.AUCTION_PRICE
        self.text = ""
        # Those whose turn came, and who fail the short-sale price test.
        self.short_sellers: list[Order] = []


def gather(auction: Auction, instrument: Instrument, worst_price: int) -> list[Lot]:
    """Best first."""
    by_price: dict[int, list[Order]] = {}
    for price, order in instrument.interest(auction, worst_price):
        by_price.setdefault(price, []).append(order)
    return [Lot(price, by_price[price]) for price in sorted(by_price, reverse=auction.sign < 0)]


def no_better_than(auction: Auction, lots: list[Lot], price: int) -> list[Lot]:
    """All that is at a better price joins what is at this one, as one level."""
    moved = [
        order for lot in lots if not auction.improves(price, lot.price) for order in lot.orders
    ]
    return [Lot(price, moved), *[lot for lot in lots if auction.improves(price, lot.price)]]

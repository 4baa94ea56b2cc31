"""The one price at which crossed Complex Orders trade (Options 3, Section 14(d)(ii)(C)(2) and
(e)(viii)(C)(3)). It trades the most units, and is not through anything that is left.

    more is offered   midway from the highest offer that trades to the next offer, rounded down
    more is bid       midway from the lowest bid that trades to the next bid, rounded up
    neither           midway between the highest offer and the lowest bid that trade, rounded up
"""

from phlox.engine.allocation.shares import Share, pair_off, total_quantity, total_size
from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.band import Band, next_limit
from phlox.engine.complex.priority import in_auction, on_cbook
from phlox.engine.complex.trades import Match, Part
from phlox.engine.messages import Liquidity
from phlox.engine.prices import capped, is_market, whole_cents


class _Side:
    """The orders of one side that cross the other, by limit, best first."""

    def __init__(self, orders: list[Order], band: Band, sign: int) -> None:
        self.levels = band.levels(orders, sign)
        self.prices = [band.snap(level[0].limit, sign) for level in self.levels]
        if self.prices and is_market(self.prices[0]):
            limit = next_limit(self.levels)
            if limit is not None:
                price = band.snap(limit, sign)
                self.prices = [capped(each, price, sign) for each in self.prices]
        self.sizes = [total_size(level) for level in self.levels]

    def price_of(self, unit: int) -> int | None:
        """Of its first unit, its second, and so on."""
        for price, size in zip(self.prices, self.sizes, strict=True):
            unit -= size
            if unit <= 0:
                return price
        return None

    def shares(self, volume: int, is_auction: bool) -> list[Share]:
        shares: list[Share] = []
        for level in self.levels:
            given = in_auction(level, volume) if is_auction else on_cbook(level, volume)
            volume -= total_quantity(given)
            shares += given
        return shares

    def cut_short(self, volume: int) -> Order | None:
        """The All-or-None Order that this volume would fill in part."""
        for level in self.levels:
            for order in level:
                if order.all_or_none and 0 < volume < order.size:
                    return order
                volume -= order.size
        return None


def find_matches(strategy: Strategy, is_auction: bool) -> list[Match]:
    best_bid, best_ask = strategy.bids.best(), strategy.asks.best()
    if best_bid is None or best_ask is None or best_bid.price < best_ask.price:
        return []
    band = Band(strategy)
    if band.low > band.high:
        return []
    bids = strategy.bids.down_to(max(best_ask.price, band.low))
    asks = strategy.asks.down_to(min(best_bid.price, band.high))
    buyers, sellers = _satisfiable(bids, asks, band)
    plain = _satisfiable(_plain(bids), _plain(asks), band)
    if _volume(*plain) > _volume(buyers, sellers):
        buyers, sellers = plain
    volume = _volume(buyers, sellers)
    price = _price(buyers, sellers, volume, band) if volume else None
    if price is None:
        return []
    buys, sells = buyers.shares(volume, is_auction), sellers.shares(volume, is_auction)
    matches = _pair(buys, sells, price)
    for match in matches:
        match.leg_prices = band.leg_prices(price, match.seller) or []
    return matches


def _plain(orders: list[Order]) -> list[Order]:
    return [order for order in orders if not order.all_or_none]


def _satisfiable(bids: list[Order], asks: list[Order], band: Band) -> tuple[_Side, _Side]:
    while True:
        buyers, sellers = _Side(bids, band, 1), _Side(asks, band, -1)
        volume = _volume(buyers, sellers)
        cut = buyers.cut_short(volume) or sellers.cut_short(volume)
        if cut is None:
            return buyers, sellers
        (bids if cut.sign > 0 else asks).remove(cut)


def _volume(buyers: _Side, sellers: _Side) -> int:
    volume = offered = index = 0
    bid = sum(buyers.sizes)
    for rank in range(len(buyers.prices) - 1, -1, -1):
        while index < len(sellers.prices) and sellers.prices[index] <= buyers.prices[rank]:
            offered += sellers.sizes[index]
            index += 1
        volume = max(volume, min(bid, offered))
        bid -= buyers.sizes[rank]
    return volume


def _price(buyers: _Side, sellers: _Side, volume: int, band: Band) -> int | None:
    low, high = sellers.price_of(volume), buyers.price_of(volume)
    assert low is not None
    assert high is not None
    next_bid, next_ask = buyers.price_of(volume + 1), sellers.price_of(volume + 1)
    start = low if next_bid is None else max(low, next_bid)
    end = high if next_ask is None else min(high, next_ask)
    if is_market(start) or is_market(end):
        wanted = end if is_market(start) else start
    else:
        is_offered = next_ask is not None and next_ask <= high and start == low
        wanted = whole_cents((start + end) // 2, 1 if is_offered else -1)
    return band.nearest(wanted, low, high)


def _pair(buys: list[Share], sells: list[Share], price: int) -> list[Match]:
    return [
        Match(
            Part(buy.order, buy, Liquidity.OPENING),
            Part(sell.order, sell, Liquidity.OPENING),
            units,
            price,
        )
        for buy, sell, units in pair_off(buys, sells)
    ]

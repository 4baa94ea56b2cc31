"""The simulated broker-dealer that executes stock legs."""

from random import Random
from typing import Final

from phlox.api.away_markets_pb2 import Conduct, CrossStockResponse
from phlox.api.log_pb2 import StockSent
from phlox.api.terms_pb2 import SHORT_SALE_SHORT

# The venue whose conduct is the broker-dealer's.
DEALER: Final = "DEALER"


def cross_stock(sent: StockSent, conduct: Conduct, random: Random) -> CrossStockResponse:
    """It has no market of its own, so it applies the price test to the one that it is sent."""
    for cross in sent.crosses:
        is_tested = sent.stock.restricted and cross.short_sale == SHORT_SALE_SHORT
        if is_tested and cross.price <= sent.stock.bid:
            return CrossStockResponse(text="a short sale is not above the bid")
    if random.randrange(100) < conduct.refusal_percent:
        return CrossStockResponse(text="refused")
    return CrossStockResponse(executed=True)

"""The Python client of a Phlox exchange. See docs/client.md."""

from phlox.client.auctions import Cross, PartyTerms
from phlox.client.books import Depth, Orders, Resting, Tops
from phlox.client.errors import CallFailed, LeaseLost, Rejected, Unknown
from phlox.client.feeds import MarketData
from phlox.client.floor import FloorTrade
from phlox.client.leases import Lease
from phlox.client.member import Client
from phlox.client.mold import MoldReceiver
from phlox.client.numbered import MessagesLost, Numbered, channels
from phlox.client.orders import Order
from phlox.client.queries import Risk, Router, Shard
from phlox.client.responses import Auction
from phlox.client.soup import SoupReceiver
from phlox.client.staff import Staff
from phlox.client.strategies import canonical_form, legs_of, strategy
from phlox.client.terms import OrderTerms, Price, Quote
from phlox.client.tickets import Hedge, Voice
from phlox.runtime.money import to_dollars, to_price
from phlox.runtime.tls import Tls
from phlox.runtime.tokens import hash_token

__all__ = [
    "Auction",
    "CallFailed",
    "Client",
    "Cross",
    "Depth",
    "FloorTrade",
    "Hedge",
    "Lease",
    "LeaseLost",
    "MarketData",
    "MessagesLost",
    "MoldReceiver",
    "Numbered",
    "Order",
    "OrderTerms",
    "Orders",
    "PartyTerms",
    "Price",
    "Quote",
    "Rejected",
    "Resting",
    "Risk",
    "Router",
    "Shard",
    "SoupReceiver",
    "Staff",
    "Tls",
    "Tops",
    "Unknown",
    "Voice",
    "canonical_form",
    "channels",
    "hash_token",
    "legs_of",
    "strategy",
    "to_dollars",
    "to_price",
]

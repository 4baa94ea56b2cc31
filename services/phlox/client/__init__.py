"""The Python client of a Phlox exchange. See docs/client.md.

The names here are the public ones. The modules that define them may change.
"""

from phlox.client import words
from phlox.client.auctions import Cross, PartyTerms
from phlox.client.binary_depth import BinaryDepth
from phlox.client.books import Depth, Orders, Resting, Tops
from phlox.client.errors import CallFailed, LeaseLost, Rejected, Unknown
from phlox.client.feeds import MarketData
from phlox.client.floor import FloorTrade, TradeTerms
from phlox.client.leases import Lease
from phlox.client.member import Client
from phlox.client.mold import MoldReceiver
from phlox.client.numbered import MessagesLost, Numbered, channels
from phlox.client.orders import Order
from phlox.client.outcry import OutcryTerms
from phlox.client.queries import Risk, Router, Shard
from phlox.client.responses import Auction, ResponseTerms
from phlox.client.soup import Disconnected, NoSession, SoupReceiver
from phlox.client.staff import Staff
from phlox.client.strategies import canonical_form, legs_of, strategy
from phlox.client.terms import Capacity, OrderTerms, Position, Price, Quote, ShortSale, Side
from phlox.client.tickets import Hedge, TicketTerms, Voice
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.money import to_dollars, to_price
from phlox.runtime.tls import Tls
from phlox.runtime.tokens import hash_token

__all__ = [
    "Auction",
    "BadInput",
    "BinaryDepth",
    "CallFailed",
    "Capacity",
    "Client",
    "Cross",
    "Depth",
    "Disconnected",
    "FloorTrade",
    "Hedge",
    "Lease",
    "LeaseLost",
    "MarketData",
    "MessagesLost",
    "MoldReceiver",
    "NoSession",
    "Numbered",
    "Order",
    "OrderTerms",
    "Orders",
    "OutcryTerms",
    "PartyTerms",
    "PhloxError",
    "Position",
    "Price",
    "Quote",
    "Rejected",
    "ResponseTerms",
    "Resting",
    "Risk",
    "Router",
    "Shard",
    "ShortSale",
    "Side",
    "SoupReceiver",
    "Staff",
    "TicketTerms",
    "Tls",
    "Tops",
    "TradeTerms",
    "Unknown",
    "Voice",
    "canonical_form",
    "channels",
    "hash_token",
    "legs_of",
    "strategy",
    "to_dollars",
    "to_price",
    "words",
]

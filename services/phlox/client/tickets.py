"""The words in which a Floor Broker states a ticket, and what the crowd said."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypedDict

from phlox.api.floor_pb2 import CrowdResponse, TiedHedge
from phlox.client import words
from phlox.client.terms import Capacity, Position, Price, ShortSale, mark_of, names, price_of

CrossKind = Literal["cross", "facilitation", "solicited", "qcc"]
HedgeKind = Literal["stock", "security-future", "related"]


class Hedge(NamedTuple):
    """A tied hedge. `delta` is that of one contract or unit, in hundredths and without a sign."""

    shares: int
    price: Price
    delta: int
    kind: HedgeKind = "stock"


class TicketTerms(TypedDict, total=False):
    """Those without a comment are as in OrderTerms."""

    id: str
    capacity: Capacity
    time_in_force: Literal["day", "ioc", "gtc"]
    position: Position
    leg_positions: Sequence[Position]
    stop_price: Price
    all_or_none: bool
    mnemonic: str
    short_sale: ShortSale | None
    # The Market Maker whose order it is.
    badge: str
    # The member from which it came, and when. The defaults are the broker's own, and now.
    firm: str
    received: datetime
    not_held: bool
    # It is for the broker's own account, or one at its discretion.
    own_account: bool
    # The two strategies of a multi-spread order.
    spreads: Sequence[str]
    hedge: Hedge
    # The id of the ticket that it replaces.
    replaces: str


class Voice(NamedTuple):
    """The market that one person in the crowd gave: a Market Maker by badge, or else a member.

    A side of size zero is absent. Lower turns have priority, and equal ones are on parity.
    """

    badge: str = ""
    bid_size: int = 0
    bid: Price = 0
    ask: Price = 0
    ask_size: int = 0
    member: str = ""
    capacity: Capacity = "maker"
    turn: int = 0
    position: Position = "open"
    all_or_none: bool = False
    # It came after the market was established.
    late: bool = False
    # It is for only this series of a multi-leg order.
    leg: str = ""


def response_of(voice: Voice) -> CrowdResponse:
    fields: dict[str, Any] = voice._asdict() | {
        "bid": price_of(voice.bid),
        "ask": price_of(voice.ask),
        "capacity": words.CAPACITY.value(voice.capacity),
        "position": words.POSITION.value(voice.position),
    }
    return CrowdResponse(**fields)


def ticket_fields(terms: TicketTerms) -> dict[str, Any]:
    if unknown := terms.keys() - TicketTerms.__annotations__.keys():
        raise TypeError(f"a ticket has no term {', '.join(sorted(unknown))}")
    fields: dict[str, Any] = {
        **terms,
        "capacity": words.CAPACITY.value(terms.get("capacity", "customer")),
        "time_in_force": words.TIME_IN_FORCE.value(terms.get("time_in_force", "day")),
        "position": words.POSITION.value(terms.get("position", "open")),
        "leg_positions": map(words.POSITION.value, names(terms.get("leg_positions", ()))),
        "stop_price": price_of(terms.get("stop_price", 0)),
        "short_sale": mark_of(terms.get("short_sale")),
    }
    if received := fields.pop("received", None):
        if received.utcoffset() is None:
            raise ValueError("the time of receipt needs a time zone")
        fields["received_ms"] = round(received.timestamp() * 1_000)
    if hedge := terms.get("hedge"):
        fields["hedge"] = TiedHedge(
            kind=words.HEDGE_KIND.value(hedge.kind),
            shares=hedge.shares,
            price=price_of(hedge.price),
            delta=hedge.delta,
        )
    return fields

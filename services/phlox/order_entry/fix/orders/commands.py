"""From an order's tags to its command. Each function raises Refusal with the cause."""

from collections.abc import Iterable
from typing import Any

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command, Cross, NewOrder, Party, Respond
from phlox.order_entry.fix.orders.fields import Fields, malformed
from phlox.order_entry.fix.orders.instruments import is_stock
from phlox.order_entry.fix.orders.tags import Tag

SIDES = dict.fromkeys("1B", terms.SIDE_BUY) | dict.fromkeys("256C", terms.SIDE_SELL)
SHORT_SALES = {"5": terms.SHORT_SALE_SHORT, "6": terms.SHORT_SALE_EXEMPT}
CAPACITIES = {
    "C": terms.CAPACITY_CUSTOMER,
    "P": terms.CAPACITY_PROFESSIONAL,
    "F": terms.CAPACITY_FIRM,
    "B": terms.CAPACITY_BROKER_DEALER,
    "A": terms.CAPACITY_AWAY_MAKER,
    "M": terms.CAPACITY_MAKER,
}
_FILL_OR_KILL = "4"
_TIMES_IN_FORCE = {
    "0": terms.TIME_IN_FORCE_DAY,
    "1": terms.TIME_IN_FORCE_GTC,
    "2": terms.TIME_IN_FORCE_OPG,
    "3": terms.TIME_IN_FORCE_IOC,
    _FILL_OR_KILL: terms.TIME_IN_FORCE_IOC,
}
_ROUTINGS = {"D": terms.ROUTING_DNR, "F": terms.ROUTING_FIND, "S": terms.ROUTING_SRCH}
_POSITIONS = {"O": terms.POSITION_OPEN, "C": terms.POSITION_CLOSE}
_MECHANISMS = {
    "P": terms.MECHANISM_PIXL,
    "S": terms.MECHANISM_SOLICITATION,
    "Q": terms.MECHANISM_QCC,
}
# What each term is if its tag is absent. A replacement changes none of them.
HANDLING = {
    Tag.TimeInForce: "0",
    Tag.ExecInst: "",
    Tag.PhloxRouting: "D",
    Tag.PhloxDirectedTo: "",
    Tag.PhloxCancelAtTradeRange: "N",
    Tag.PhloxDoNotAuction: "N",
}
KEPT = HANDLING | {
    Tag.PositionEffect: "O",
    Tag.PhloxMnemonic: "",
    Tag.PhloxBadge: "",
    Tag.PhloxAuction: "",
}


def new_order(fields: Fields, symbol: str) -> Command:
    """With an auction's number, it is a response."""
    market, price, stop_price = prices_of(fields, symbol)
    shared = _party(fields, fields)
    shared.update(symbol=symbol, side=side_of(fields), price=price)
    if fields[Tag.Side] not in "1B" and _leg_mark(fields):
        raise malformed("the stock leg is marked short, but selling the strategy buys it")
    if Tag.PhloxAuction in fields:
        return Command(respond=Respond(auction=_auction(fields), **shared))
    instructions, time_in_force = fields.get(Tag.ExecInst, ""), fields.get(Tag.TimeInForce, "0")
    order = NewOrder(
        market=market,
        stop_price=stop_price,
        time_in_force=_TIMES_IN_FORCE[time_in_force],
        routing=_ROUTINGS[fields.get(Tag.PhloxRouting, "D")],
        all_or_none="G" in instructions or time_in_force == _FILL_OR_KILL,
        iso="f" in instructions,
        directed_to=fields.get(Tag.PhloxDirectedTo, ""),
        cancels_at_trade_range=fields.flag(Tag.PhloxCancelAtTradeRange),
        no_auction=fields.flag(Tag.PhloxDoNotAuction),
        leg_positions=[_POSITIONS[each] for each in leg_positions(fields)],
        **shared,
    )
    return Command(new_order=order)


def cross(fields: Fields, symbol: str) -> Command:
    """The first side is the agency order."""
    agency, *contras = fields.groups[Tag.NoSides]
    side = side_of(agency)
    if any(side_of(contra) == side for contra in contras):
        raise malformed("the first side is the agency order, and all others are opposite to it")
    if fields.whole(Tag.CrossPrioritization) not in (0, side):
        raise malformed(f"{Tag.CrossPrioritization.label} can name only the agency order's side")
    if "G" in fields.get(Tag.ExecInst, ""):
        raise malformed("a cross takes no All-or-None instruction: its mechanism decides")
    if leg_positions(fields):
        raise malformed(f"in a cross each side has one {Tag.PositionEffect.label} for all legs")
    command = Cross(
        mechanism=_MECHANISMS[fields[Tag.PhloxMechanism]],
        symbol=symbol,
        side=side,
        quantity=agency.whole(Tag.OrderQty),
        agency=Party(**_party(agency, fields)),
        contras=[Party(**_party(contra, fields)) for contra in contras],
        limit=fields.price(Tag.PhloxAgencyLimit),
        surrender=fields.flag(Tag.PhloxSurrender),
        iso=Tag.ExecInst in fields,
        **guarantee_of(fields),
    )
    return Command(cross=command)


def guarantee_of(fields: Fields) -> dict[str, Any]:
    """What the contra side of a cross promises."""
    if fields[Tag.OrdType] != ("2" if Tag.Price in fields else "1"):
        raise malformed(f"a cross has {Tag.OrdType.label} 2 with a price, or 1 with none")
    return {
        "stop_price": fields.price(Tag.Price),
        "not_worse_than": fields.price(Tag.PhloxNotWorseThan),
        "auto_match": fields.flag(Tag.PhloxAutoMatch),
    }


def prices_of(fields: Fields, symbol: str) -> tuple[bool, int, int]:
    """Whether it is a Market Order, its price, and its stop price."""
    kind, price, stop_price = fields[Tag.OrdType], fields.price(Tag.Price), fields.price(Tag.StopPx)
    market, is_stop = kind in "13", kind in "34"
    for tag, is_needed, given in (
        (Tag.Price, not market, price),
        (Tag.StopPx, is_stop, stop_price),
    ):
        # To the exchange zero is no price, except in a strategy.
        is_absent = given is None or (not given and (tag == Tag.StopPx or symbol[0] not in "+-"))
        if is_needed and is_absent:
            raise malformed(f"{Tag.OrdType.label} {kind} needs a {tag.label}")
        if given and not is_needed:
            raise malformed(f"{Tag.OrdType.label} {kind} takes no {tag.label}")
    return market, price or 0, stop_price or 0


def side_of(fields: Fields) -> terms.Side.ValueType:
    if fields[Tag.Side] not in SIDES:
        raise malformed(f"{Tag.Side.label} must be a buy or a sell")
    return SIDES[fields[Tag.Side]]


def capacity_of(fields: Fields) -> str:
    """A key of CAPACITIES, or empty if the tags give none."""
    standard = {"0": "C", "1": "F"}.get(fields.get(Tag.CustomerOrFirm, ""), "")
    capacity = fields.get(Tag.PhloxCapacity, standard)
    if standard and (standard == "C") != (capacity == "C") and capacity != "P":
        raise malformed(f"{Tag.CustomerOrFirm.label} is at odds with {Tag.PhloxCapacity.label}")
    if capacity in ("C", "P") and fields.get(Tag.OrderCapacity) in ("G", "P"):
        raise malformed(f"a customer's order cannot have this {Tag.OrderCapacity.label}")
    return capacity


def mark_of(party: Fields, order: Fields) -> str:
    """A seller marks its Side as short. A buyer marks the stock leg that the strategy sells."""
    side = party[Tag.Side]
    return _leg_mark(order) if side in "1B" else side if side in SHORT_SALES else ""


def leg_positions(fields: Fields) -> str:
    """A letter for each option leg, or none if no leg has its own."""
    given = [leg.get(Tag.LegPositionEffect) for leg in fields.legs if not is_stock(leg)]
    default = fields.get(Tag.PositionEffect, "O")
    return "".join([each or default for each in given]) if any(given) else ""


def changed(fields: Fields, standing: dict[Tag, str], tags: Iterable[Tag]) -> Tag | None:
    return next((tag for tag in tags if fields.get(tag, standing[tag]) != standing[tag]), None)


def _leg_mark(fields: Fields) -> str:
    return next((leg[Tag.LegSide] for leg in fields.legs if leg[Tag.LegSide] in SHORT_SALES), "")


def _party(party: Fields, order: Fields) -> dict[str, Any]:
    capacity = capacity_of(party)
    if not capacity:
        raise malformed(f"an order needs {Tag.PhloxCapacity.label} or {Tag.CustomerOrFirm.label}")
    if not party.whole(Tag.OrderQty):
        raise malformed(f"{Tag.OrderQty.label} is zero")
    return {
        "id": party[Tag.ClOrdID],
        "quantity": party.whole(Tag.OrderQty),
        "capacity": CAPACITIES[capacity],
        "position": _POSITIONS[party.get(Tag.PositionEffect, "O")],
        "mnemonic": party.get(Tag.PhloxMnemonic, ""),
        "account": party.get(Tag.Account, ""),
        "badge": party.get(Tag.PhloxBadge, ""),
        "short_sale": SHORT_SALES.get(mark_of(party, order), 0),
    }


def _auction(fields: Fields) -> int:
    number = fields[Tag.PhloxAuction]
    if not (number.isascii() and number.isdigit() and int(number) < 2**64):
        raise malformed(f"{Tag.PhloxAuction.label} is an auction's number, or 0 for any")
    tag = changed(fields, HANDLING | {Tag.OrdType: "2"}, [Tag.OrdType, *HANDLING])
    if tag is not None or leg_positions(fields):
        label = (tag or Tag.LegPositionEffect).label
        raise malformed(f"a response is a plain limit order, so it cannot have this {label}")
    return int(number)

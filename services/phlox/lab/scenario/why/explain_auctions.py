"""Walking through an auction in plain words: its terms, its ending, and each price in turn."""

from dataclasses import dataclass, field
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled
from phlox.engine.prices import dollars
from phlox.lab.scenario.notation import Lot

_PIXL = "Options 3, Section 13(b)"
_SOLICITATION = "Rule 1081(ii)"
_MOST_NAMED = 12
ENDINGS = {
    "period": "its time is up",
    "crossed": "the market has crossed its stop price",
    "halt": "trading has stopped",
    "close": "the trading day ends",
}


@dataclass(frozen=True)
class Matching:
    """What the Initiating Order does about other interest."""

    auto_match: bool = False
    not_worse_than: int | None = None
    surrender: bool = False


@dataclass
class Auction:
    id: str
    contra: str
    instrument: str
    is_complex: bool
    mechanism: str
    side: int
    quantity: int
    stop_price: int
    matching: Matching
    # As it ended: the order on its own side that moved a price, and the responses by id.
    resting_price: int | None = None
    responses: dict[str, Lot] = field(default_factory=dict)
    # It is matched, and the broker-dealer has not executed its stock leg.
    awaits_stock: bool = False

    @property
    def is_pixl(self) -> bool:
        return self.mechanism == "pixl"

    @property
    def is_buying(self) -> bool:
        return self.side == terms.SIDE_BUY

    def improves(self, price: int, other: int) -> bool:
        return price < other if self.is_buying else price > other


class Share(NamedTuple):
    """A fill of one that traded with the agency order."""

    # Empty for the leg markets, and then the fill is the agency order's own.
    party: str
    # In the agency order's terms.
    price: int
    fill: Filled


class Level(NamedTuple):
    price: int
    # Of the agency order, on coming to this price.
    left: int
    shares: list[Share]

    @property
    def quantity(self) -> int:
        return sum(share.fill.quantity for share in self.shares)


def first_trade(fill: Filled) -> int:
    return fill.legs[0].trade if fill.legs else fill.trade


def beginning(auction: Auction) -> str:
    stop = dollars(auction.stop_price)
    if auction.is_pixl:
        return (
            f"{_PIXL}(1)(A): {auction.id} is sure of all {auction.quantity} at {stop} or better."
            f" {_matching(auction)}"
        )
    return (
        f"{_SOLICITATION}: {auction.id} trades whole or not at all. Others get it only if together"
        f" they take all {auction.quantity} at prices better than {stop}."
    )


def improvement(auction: Auction) -> str:
    return f"{_PIXL}(1)(A): the terms may only get better for {auction.id}. {_matching(auction)}"


def ending(auction: Auction, kind: str, shares: list[Share]) -> str:
    stop = dollars(auction.stop_price)
    if kind == "halt":
        return (
            f"{f'{_PIXL}(3)' if auction.is_pixl else f'{_SOLICITATION}(C)'}: all of {auction.id}"
            f" trades with {auction.contra} at the stop price of {stop}, and responses get nothing."
        )
    text = _pixl_outcome(auction) if auction.is_pixl else _solicited_outcome(auction, shares)
    if kind == "crossed":
        best = "bid is now above" if auction.is_buying else "offer is now below"
        if auction.is_complex and auction.is_pixl:
            text = f"{_PIXL}(3)(B): all of {auction.id} trades at the stop price."
        return f"The best {best} {stop}, so it ends early. {text}"
    return text


def level(auction: Auction, at: Level) -> str:
    sentences = [_interest(auction, at)]
    if auction.is_pixl:
        sentences.append(_initiator(auction, at))
    return " ".join(filter(None, sentences))


def _matching(auction: Auction) -> str:
    contra, matching = auction.contra, auction.matching
    if matching.auto_match:
        return f"With auto-match, {contra} also matches whatever others do, at any price."
    if matching.not_worse_than is not None:
        return (
            f"{contra} also matches whatever others do, as far as its Not Worse Than price of"
            f" {dollars(matching.not_worse_than)}."
        )
    if matching.surrender:
        return f"With Surrender, {contra} takes only what nobody else will."
    return f"{contra} trades at that one price, and matches no better one."


def _pixl_outcome(auction: Auction) -> str:
    text = (
        f"{_PIXL}(5): responses and the book now trade with {auction.id}, from the best price to"
        f" the stop price of {dollars(auction.stop_price)}, with Public Customers first at each."
    )
    text += " The leg markets are last at each." if auction.is_complex else ""
    if auction.resting_price is None:
        return text
    text += f" By paragraph ({8 if auction.is_complex else 7}), it may not trade ahead of"
    text += f" {_resting(auction)}, so interest at or"
    if auction.improves(auction.resting_price, auction.stop_price):
        return f"{text} through that price trades one cent past it."
    return f"{text} through that price trades at the stop price."


def _solicited_outcome(auction: Auction, shares: list[Share]) -> str:
    size, stop = auction.quantity, dollars(auction.stop_price)
    if auction.awaits_stock:
        return f"{_SOLICITATION}(J): all {size} are matched, and trade only if the stock leg does."
    pbbo, book = ("cPBBO", "CBOOK") if auction.is_complex else ("PBBO", "book")
    is_crossed = any(share.fill.rule == terms.RULE_CROSS for share in shares)
    enough = f"{_SOLICITATION}(E)(1): there is enough at prices better than {stop} for all {size}"
    if auction.resting_price is not None:
        moved = f"{enough}. By paragraph (G), it may not trade ahead of {_resting(auction)}"
        if shares:
            return (
                f"{moved}, so the best price moves to {dollars(shares[0].price)}."
                f" {auction.contra} gets nothing."
            )
        return f"{moved}. No price betters both a Public Customer and the stop, so nothing trades."
    if shares and not is_crossed:
        return f"{enough}, so that trades, and {auction.contra} gets nothing."
    better = sum(
        size
        for size, price in auction.responses.values()
        if auction.improves(price, auction.stop_price)
    )
    short = (
        f"{_SOLICITATION}(E)(2): responses better than {stop} come to {better}. They and the"
        f" {book} cannot fill all {size} at such prices, so they get nothing."
    )
    if is_crossed:
        return (
            f"{short} {stop} is better than every Public Customer's order and no worse than the"
            f" {pbbo}, so {auction.id} and {auction.contra} cross there."
        )
    return (
        f"{short} Nor may {auction.id} and {auction.contra} cross ahead of a Public Customer or"
        f" through the {pbbo}, so both are cancelled."
    )


def _resting(auction: Auction) -> str:
    side = "buy" if auction.is_buying else "sell"
    return f"the order that rests to {side} at {dollars(auction.resting_price or 0)}"


def _interest(auction: Auction, at: Level) -> str:
    """Each response at this price or moved to it, and what traded of the book."""
    traded = {share.party for share in at.shares}
    found = {
        id: f"{id} responds with {size}"
        + ("" if price == at.price else f" (moved from {dollars(price)})")
        for id, (size, price) in auction.responses.items()
        if price == at.price or id in traded
    }
    for party, _, fill in at.shares:
        if not party:
            found[party] = f"the leg markets have {fill.quantity}"
        elif party != auction.contra:
            found.setdefault(party, f"{party} {'rests with' if fill.id else 'quotes'} {fill.size}")
    named = list(found.values())[:_MOST_NAMED]
    if len(found) > _MOST_NAMED:
        named.append(f"and there are {len(found) - _MOST_NAMED} more")
    return f"Here {', '.join(named)}." if named else "Nobody else can trade here."


def _initiator(auction: Auction, at: Level) -> str:
    contra, matching = auction.contra, auction.matching
    rules = {fill.rule for party, _, fill in at.shares if party == contra}
    if at.price == auction.stop_price:
        gives_up = f", and {contra} has surrendered its share" if matching.surrender else ""
        return f"This is the stop price, so all that is left trades{gives_up}."
    if terms.RULE_INITIATOR_MATCH in rules and at.quantity < at.left:
        return f"Even matched by {contra}, that is not enough, so the rest goes to the next price."
    if rules:
        return f"Matched by {contra}, that is enough, so this is the final price."
    furthest = matching.not_worse_than
    if furthest is not None and auction.improves(at.price, furthest):
        return f"That is beyond {contra}'s Not Worse Than price of {dollars(furthest)}."
    if furthest is not None or matching.auto_match:
        return f"That leaves nothing for {contra} to match."
    return f"That is better than the stop price, and {contra} does not match."

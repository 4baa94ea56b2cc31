"""Fills: summed for `expect`, and told so that each trade is in words once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled, LegFill
from phlox.client.words import RULE, SIDE
from phlox.engine.prices import dollars
from phlox.engine.symbols import STOCK
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.heard.auctions import Auctions
from phlox.lab.scenario.heard.openings import Openings
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.why import explain, explain_complex
from phlox.lab.scenario.why.shares import explain_share

RESTING = (terms.LIQUIDITY_ADDED, terms.LIQUIDITY_CONTRA)
_WITH_LEGS = (terms.RULE_LEG_MARKETS, terms.RULE_LEGGING_ORDER)


class Fills:
    def __init__(self, names: Names, auctions: Auctions) -> None:
        self._names = names
        self._auctions = auctions
        self.by_price: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.by_rule: defaultdict[str, Counter[str]] = defaultdict(Counter)
        # By order's id and series, which is empty for the stock.
        self.by_leg: defaultdict[tuple[str, str], Counter[int]] = defaultdict(Counter)
        self._openings = Openings(())
        self._resting_party = ""
        # Of the fills being read: the two of each trade, in the order of their reports.
        self._trades: defaultdict[int, list[Filled]] = defaultdict(list)

    def prepare(self, fills: Sequence[Filled]) -> None:
        """Takes the fills that are about to be read."""
        self._openings = Openings(fills)
        self._trades.clear()
        for fill in fills:
            for number in filter(None, [fill.trade, *(leg.trade for leg in fill.legs)]):
                self._trades[number].append(fill)

    def read(self, fill: Filled) -> Iterator[Event]:
        party, instrument = self._names.party(fill), self._names.instrument(fill)
        rule, price = RULE.word(fill.rule), dollars(fill.price)
        self.by_price[party][fill.price] += fill.quantity
        self.by_rule[party][rule] += fill.quantity
        fields = _fields(party, fill, instrument) | {"rule": rule}
        if fill.venue:
            fields["venue"] = self._names.venues.back(fill.venue)
        if total := self._openings.take_volume(fill):
            opening = {"instrument": instrument, "qty": total, "price": price}
            text = f"{instrument} opens at {price}, where {total} trade"
            yield Event("opening", opening, text, explain.OPENING_PRICE)
        yield from self._auctions.take_level(fill)
        tell = self._tell_complex if fill.legs else self._tell
        text, why = tell(fill, party, instrument)
        yield Event("fill", fields, text, why)
        yield from self._legs(fill, party, is_told=bool(text))

    def _tell(self, fill: Filled, party: str, series: str) -> tuple[str, str]:
        """Its text, and why."""
        if fill.liquidity == terms.LIQUIDITY_OPENING:
            if (share := self._openings.take_share(fill)) is None:
                return "", ""
            return f"{_deed(party, share, series)} in the opening", explain_share(share, party)
        text = _deed(party, fill, series)
        if fill.rule == terms.RULE_LEGGING_ORDER:
            text += f" {_towards(fill)} {self._name_other(fill, fill.trade)}"
            return text, explain_complex.MET_LEGGING_ORDER
        if fill.liquidity in RESTING:
            # The other party's fill comes next, and its text tells of both.
            self._resting_party, text = party, ""
        elif fill.venue:
            text += f" on the away market {self._names.venues.back(fill.venue)}"
        else:
            text += f" {_towards(fill)} {self._resting_party}"
        return text, explain_share(fill, self._resting_party)

    def _tell_complex(self, fill: Filled, party: str, strategy: str) -> tuple[str, str]:
        text = _deed(party, fill, strategy)
        if fill.rule == terms.RULE_LEGGING_ORDER:
            return f"{text} through its Legging Order", explain_complex.LEGGING_ORDER_TRADED
        if fill.rule == terms.RULE_LEG_MARKETS:
            return f"{text} in the leg markets", explain_complex.leg_markets(fill)
        first, second = self._trades[fill.legs[0].trade]
        other = self._names.party(first)
        if fill is first:
            return "", ""
        text += f" {_towards(fill)} {other}"
        if (theirs := self._names.instrument(first)) != strategy:
            text += f", which {SIDE.word(first.side)}s {theirs} at {dollars(first.price)}"
        if fill.liquidity != terms.LIQUIDITY_OPENING:
            section = explain_complex.section(fill, self._auctions.mechanism_of(party))
            return text, explain_share(fill, other, section)
        shares = filter(None, map(self._openings.take_share, (first, second)))
        section = explain_complex.SINGLE_PRICE_SECTION
        workings = [explain_share(each, self._names.party(each), section) for each in shares]
        return text, " ".join([explain_complex.SINGLE_PRICE, *workings])

    def _legs(self, fill: Filled, party: str, is_told: bool) -> Iterator[Event]:
        """One for each leg, in the order that the scenario wrote them."""
        pieces: defaultdict[tuple[str, int], list[LegFill]] = defaultdict(list)
        for leg in sorted(fill.legs, key=lambda leg: fill.symbol.index(leg.symbol)):
            pieces[self._names.series(leg.symbol), leg.price].append(leg)
        for index, ((series, price), legs) in enumerate(pieces.items()):
            whole = LegFill(side=legs[0].side, quantity=sum(leg.quantity for leg in legs))
            whole.price = price
            self.by_leg[party, series][price] += whole.quantity
            fields = _fields(party, whole, series or STOCK)
            text, why = _deed(f"leg: {party}", whole, series or "shares"), ""
            if fill.rule in _WITH_LEGS:
                others = dict.fromkeys(self._name_other(fill, leg.trade) for leg in legs)
                text += f" {_towards(whole)} {', '.join(others)}"
                rested = [self._other(fill, leg.trade) for leg in legs]
                whys = (explain_share(e, self._names.party(e)) for e in rested if not e.legs)
                why = " ".join(filter(None, whys))
            elif index == len(pieces) - 1:
                why = explain_complex.LEG_PRICES
            yield Event("leg", fields, *((text, why) if is_told else ()))

    def _other(self, fill: Filled, trade: int) -> Filled:
        return next(each for each in self._trades[trade] if each is not fill)

    def _name_other(self, fill: Filled, trade: int) -> str:
        """The other side of a trade in a series' own book."""
        other = self._other(fill, trade)
        # Its Legging Order's trade is the first of its legs.
        is_legging = other.rule == terms.RULE_LEGGING_ORDER and other.legs
        suffix = "'s Legging Order" if is_legging and other.legs[0].trade == trade else ""
        return self._names.party(other) + suffix


def _fields(party: str, fill: Filled | LegFill, instrument: str) -> dict[str, object]:
    fields: dict[str, object] = {"id": party, "instrument": instrument}
    return fields | {
        "side": SIDE.word(fill.side),
        "qty": fill.quantity,
        "price": dollars(fill.price),
    }


def _deed(party: str, fill: Filled | LegFill, what: str) -> str:
    return f"{party} {SIDE.word(fill.side)}s {fill.quantity} {what} at {dollars(fill.price)}"


def _towards(fill: Filled | LegFill) -> str:
    return "from" if fill.side == terms.SIDE_BUY else "to"

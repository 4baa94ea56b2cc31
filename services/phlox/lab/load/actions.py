"""The traffic: a table of weighted actions. A new rule adds a function and a row.

Every series trades around one price, on a step that every class's increments allow.
"""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, get_args

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.away_markets_pb2 import Conduct
from phlox.api.commands_pb2 import Command
from phlox.api.reference_pb2 import ClassSettings, MarketMaker, Member, OptionClass
from phlox.client import Quote, hash_token
from phlox.client.terms import Capacity, Increments, Side, quote_columns
from phlox.client.words import INCREMENTS
from phlox.lab.load.floor import Floor, Placed
from phlox.lab.load.market import Listed

MOST_RESTING_IN_A_CLASS = 30
VENUES = ("LOAD-A", "LOAD-B")
_MIDDLE = 20_000
_STEP = 500
_SIDES: tuple[Side, ...] = get_args(Side)
_CAPACITIES = ("customer", "customer", *get_args(Capacity))
_SIZES = (1, 2, 3, 5, 5, 10, 10, 17, 25, 60)


def act(floor: Floor) -> None:
    if len(floor.resting) > MOST_RESTING_IN_A_CLASS * len(floor.market.classes):
        cancel(floor, next(iter(floor.resting.values())))
    else:
        floor.random.choices(_ACTIONS, cum_weights=_WEIGHTS)[0](floor)


def cancel(floor: Floor, placed: Placed) -> None:
    floor.resting.pop(placed.id, None)
    date = floor.clients[placed.member].trading_date
    body = commands.CancelOrder(id=placed.id, symbol=placed.symbol, trading_date=date)
    _send_about(floor, placed, Command(cancel_order=body))


def quote_away(floor: Floor, venue: str, classes: list[Listed]) -> None:
    away, random = floor.away, floor.random
    if away is not None:
        quotes = [_away_quote(floor, symbol) for listed in classes for symbol in listed.symbols]
        conduct = Conduct(
            refusal_percent=random.choice((0, 20, 50)),
            fade_percent=random.choice((0, 50, 80)),
            piece_size=random.choice((0, 4, 10)),
            delay_ms=random.choice((0, 5, 40, 150)),
        )
        floor.run_errand(lambda: away.quote(venue, quotes, conduct))


def _price(is_buy: bool, steps: int) -> int:
    """So many steps past the middle, toward the other side."""
    return _MIDDLE + (steps if is_buy else -steps) * _STEP


def _order(floor: Floor, least: int, most: int, **given: Any) -> tuple[Placed, Command]:
    random, market = floor.random, floor.market
    symbol, side = random.choice(random.choice(market.classes).symbols), random.choice(_SIDES)
    capacity = given.setdefault("capacity", random.choice(_CAPACITIES))
    member = random.randrange(len(market.badges if capacity == "maker" else market.members))
    price, id = _price(side == "buy", random.randint(least, most)), floor.new_id()
    size = random.choice(_SIZES)
    command = floor.clients[member].new_order(side, symbol, size, price, id=id, **given)
    return Placed(member, id, symbol, command.new_order.side), command


def _send_about(floor: Floor, placed: Placed, command: Command) -> None:
    floor.send(placed.member, floor.by_symbol[placed.symbol], command)


def _orders(least: int, most: int, **given: Any) -> Callable[[Floor], None]:
    return lambda floor: _send_about(floor, *_order(floor, least, most, **given))


def _directed_order(floor: Floor) -> None:
    badge = floor.random.choice(floor.market.badges)
    _send_about(floor, *_order(floor, 1, 3, capacity="customer", directed_to=badge))


def _order_and_cancel(floor: Floor) -> None:
    placed, command = _order(floor, -2, 2)
    _send_about(floor, placed, command)
    cancel(floor, placed)


def _refused_order(floor: Floor) -> None:
    placed, command = _order(floor, -3, -1)
    field, value = floor.random.choice(
        (
            ("price", _MIDDLE + 1),
            ("quantity", 0),
            ("trading_date", 20000101),
            ("mnemonic", "nobody"),
            ("symbol", placed.symbol[:-1] + "1"),
            # Order entry refuses this one, so that it never reaches the log.
            ("symbol", "unlisted"),
        )
    )
    setattr(command.new_order, field, value)
    _send_about(floor, placed, command)


def _on_resting(action: Callable[[Floor, Placed], None]) -> Callable[[Floor], None]:
    def choose(floor: Floor) -> None:
        if not floor.resting:
            _send_about(floor, *_order(floor, -4, -1))
            return
        # Often the newest, which is the likeliest to be exposed or away.
        orders = list(floor.resting.values())
        action(floor, floor.random.choice(orders[-4:] if floor.random.random() < 0.3 else orders))

    return choose


def _replace(floor: Floor, placed: Placed) -> None:
    body = commands.ReplaceOrder(
        id=placed.id,
        symbol=placed.symbol,
        new_id=floor.new_id(),
        quantity=floor.random.choice(_SIZES),
        price=_price(placed.side == terms.SIDE_BUY, floor.random.randint(-4, 1)),
        trading_date=floor.clients[placed.member].trading_date,
    )
    _send_about(floor, placed, Command(replace_order=body))


def _query(floor: Floor, placed: Placed) -> None:
    body = commands.QueryOrder(id=placed.id, symbol=placed.symbol)
    _send_about(floor, placed, Command(query_order=body))


def _two_sides(floor: Floor, symbol: str) -> Quote:
    random = floor.random
    bid, ask = (_price(is_buy, -random.choice((1, 1, 2, 3))) for is_buy in (True, False))
    return Quote(symbol, random.choice(_SIZES), bid, ask, random.choice(_SIZES))


def _away_quote(floor: Floor, symbol: str) -> Quote:
    """Often better than Phlx on one side, so that orders are routed or re-priced."""
    better: dict[str, Any] = floor.random.choice(({}, {"bid": _MIDDLE}, {"ask": _MIDDLE}))
    return _two_sides(floor, symbol)._replace(**better)


def _maker(floor: Floor) -> tuple[int, Listed]:
    market = floor.market
    return floor.random.randrange(len(market.badges)), floor.random.choice(market.classes)


def _quote(floor: Floor) -> None:
    member, listed = _maker(floor)
    block = commands.QuoteBlock(
        sequence=floor.new_sequence(),
        trading_date=floor.clients[member].trading_date,
        **quote_columns([_two_sides(floor, symbol) for symbol in listed.symbols]),
    )
    floor.send(member, listed, Command(quote_block=block))


def _set_thresholds(floor: Floor) -> None:
    (member, listed), random = _maker(floor), floor.random
    body = commands.SetThresholds(
        underlying=listed.root,
        period_ms=random.choice((200, 1_000, 5_000)),
        percentage=random.choice((0, 100, 300)),
        volume=random.choice((0, 15, 80)),
    )
    floor.send(member, listed, Command(set_thresholds=body))


def _reenter(floor: Floor) -> None:
    member, listed = _maker(floor)
    if floor.removed and floor.random.random() < 0.7:
        member, root = next(iter(floor.removed))
        del floor.removed[member, root]
        listed = floor.by_root.get(root, listed)
    body = commands.Reenter(sequence=floor.new_sequence(), underlying=listed.root)
    floor.send(member, listed, Command(reenter=body))


def _purge(floor: Floor) -> None:
    member, listed = _maker(floor)
    body = commands.PurgeQuotes(sequence=floor.new_sequence(), underlying=listed.root)
    floor.send(member, listed, Command(purge_quotes=body))


def _move_away_market(floor: Floor) -> None:
    quote_away(floor, floor.random.choice(VENUES), [floor.random.choice(floor.market.classes)])


def _change_class(floor: Floor) -> None:
    (member, listed), random = _maker(floor), floor.random
    changed = OptionClass(
        symbol=listed.root,
        increments=INCREMENTS.value(random.choice(get_args(Increments))),
        lead_market_maker=floor.market.badges[member],
        settings=ClassSettings(route_timer_ms=random.choice((1, 50, 200))),
    )
    floor.send_as_staff(Command(set_class=commands.SetClass(option_class=changed)))


def _change_member(floor: Floor) -> None:
    (member, _), market = _maker(floor), floor.market
    maker = MarketMaker(
        badge=market.badges[member],
        assignments=["*"],
        declines_directed_orders=floor.random.random() < 0.3,
        cancels_locking_quotes=floor.random.random() < 0.5,
    )
    hashes = [hash_token(market.tokens[member])]
    changed = Member(name=market.members[member], token_hashes=hashes, makers=[maker])
    floor.send_as_staff(Command(set_member=commands.SetMember(member=changed)))


TRAFFIC: dict[str, tuple[int, Callable[[Floor], None]]] = {
    "resting order": (220, _orders(-4, -1)),
    "marketable order": (90, _orders(0, 3)),
    "IOC order": (70, _orders(0, 4, time_in_force="ioc")),
    "directed order": (40, _directed_order),
    "FIND order": (70, _orders(1, 4, routing="find")),
    "order and its cancel": (10, _order_and_cancel),
    "refused order": (20, _refused_order),
    "cancel": (110, _on_resting(cancel)),
    "replace": (70, _on_resting(_replace)),
    "query": (20, _on_resting(_query)),
    "quote block": (190, _quote),
    "thresholds": (20, _set_thresholds),
    "re-entry": (20, _reenter),
    "purge": (10, _purge),
    "away quotes": (34, _move_away_market),
    "change of a class": (3, _change_class),
    "change of a member": (3, _change_member),
}
_ACTIONS = [action for _, action in TRAFFIC.values()]
_WEIGHTS = list(accumulate(weight for weight, _ in TRAFFIC.values()))

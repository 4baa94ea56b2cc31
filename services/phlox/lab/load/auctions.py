"""An auction as an episode: it begins, and members make a few moves while it runs."""

from collections.abc import Callable
from typing import NamedTuple

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import AuctionBegan
from phlox.client.terms import Side
from phlox.client.words import CAPACITY, SIDE
from phlox.lab.load import orders
from phlox.lab.load.crosses import Draft, Drafter, any_place, draft_pixl, draft_solicitation
from phlox.lab.load.draws import CENT, Action, any_maker, opposite, short_mark
from phlox.lab.load.driver import Driver, Placed
from phlox.lab.load.market import AUCTION_MS


class _Running(NamedTuple):
    """The side and size are the agency order's."""

    member: int
    told: AuctionBegan
    side: Side
    size: int

    def better(self, cents: int) -> int:
        """Than its first stop price, for the agency order."""
        return self.told.stop_price - (cents if self.side == "buy" else -cents) * CENT


def auction(draft: Drafter) -> Action:
    def act(driver: Driver) -> None:
        symbol = any_place(driver)
        driver.begin_episode(symbol, lambda: play(driver, draft(driver, symbol)))

    return act


async def begin_for_a_stoppage(driver: Driver, symbol: str) -> None:
    """An auction with a response, for a halt or the close to end."""
    draft = driver.random.choice((draft_pixl, draft_solicitation))(driver, symbol)
    if running := await _begin(driver, draft):
        _respond(driver, running)


async def _begin(driver: Driver, draft: Draft) -> _Running | None:
    """None if it is refused, or is over by the time that its member hears of it."""
    cross, answer = draft.command.cross, draft.send(driver)
    if answer is None:
        return None
    await answer
    driver.due_us = driver.recorder.time_us
    told = driver.auctions.get(cross.symbol)
    if told is None or cross.agency.id not in (told.agency_id, told.contra_id):
        return None
    buys = (cross.side == terms.SIDE_BUY) == (told.agency_id == cross.agency.id)
    return _Running(draft.member, told, "buy" if buys else "sell", cross.quantity)


async def play(driver: Driver, draft: Draft) -> None:
    running, random = await _begin(driver, draft), driver.random
    if running is None:
        return
    for move in random.choices(_MOVES, k=random.randint(1, 3)):
        move(driver, running)
    await driver.wait(AUCTION_MS / 2_000)
    booked = None
    if random.random() < 0.5:
        booked = _book_an_order(driver, running)
    # What follows may be just in time, or just too late.
    await driver.wait(AUCTION_MS / 1_000 * random.choice((0.45, 0.55, 0.55)))
    if random.random() < 0.3:
        _respond(driver, running)
    if booked is not None:
        orders.cancel(driver, booked)


def _respond(driver: Driver, running: _Running, **given: int) -> Placed:
    random, symbol = driver.random, running.told.symbol
    capacity = random.choice(("maker", "maker", "firm", "customer"))
    is_maker = capacity == "maker"
    member = any_maker(driver) if is_maker else random.randrange(len(driver.clients))
    body = commands.Respond(
        id=driver.new_id(),
        symbol=symbol,
        side=SIDE.value(opposite(running.side)),
        quantity=running.size // random.choice((1, 1, 2, 3)),
        price=running.better(random.choice((0, 1, 1, 2, 3))),
        capacity=CAPACITY.value(capacity),
        auction=random.choice((running.told.auction, running.told.auction, 0)),
        sweep=is_maker and random.random() < 0.5,
        trading_date=driver.clients[member].trading_date,
    )
    for field, value in given.items():
        setattr(body, field, value)
    body.short_sale = short_mark(driver, symbol, body.side)
    driver.send(member, driver.class_of(symbol), Command(respond=body))
    return Placed(member, body.id, symbol, body.side)


def _respond_wrongly(driver: Driver, running: _Running) -> None:
    wrongs = (
        {"quantity": running.size + 1},
        {"price": running.better(-1)},
        {"side": SIDE.value(running.side)},
        {"auction": running.told.auction + 1},
    )
    _respond(driver, running, **driver.random.choice(wrongs))


def _respond_and_cancel(driver: Driver, running: _Running) -> None:
    orders.cancel(driver, _respond(driver, running))


def _respond_and_replace(driver: Driver, running: _Running) -> None:
    price = running.better(driver.random.randint(0, 3))
    orders.replace(driver, _respond(driver, running), quantity=running.size, price=price)


def _improve(driver: Driver, running: _Running) -> None:
    """It is refused for a Solicitation, and for a Not Worse Than price that was never given."""
    told, price = running.told, running.better(driver.random.choice((1, 1, 3)))
    body = commands.ImproveCross(
        id=driver.random.choice((told.agency_id, told.contra_id)),
        symbol=told.symbol,
        trading_date=driver.clients[running.member].trading_date,
    )
    changes = ("stop_price", price), ("stop_price", price), ("not_worse_than", price)
    setattr(body, *driver.random.choice((*changes, ("auto_match", True))))
    driver.send(running.member, driver.class_of(told.symbol), Command(improve_cross=body))


def _interfere(driver: Driver, running: _Running) -> None:
    """Both are refused: a second auction, and the cancel of an order that began this one."""
    told = running.told
    if driver.random.random() < 0.5:
        draft_pixl(driver, told.symbol).send(driver)
    else:
        side = SIDE.value(running.side)
        orders.cancel(driver, Placed(running.member, told.agency_id, told.symbol, side))


def _book_an_order(driver: Driver, running: _Running) -> Placed:
    """It may end the auction early, move its prices, take part, or stand in a cross's way."""
    own, other = running.side, opposite(running.side)
    side, steps = driver.random.choice(((own, 1), (own, 0), (own, 0), (other, 0)))
    capacity = driver.random.choice(("customer", "customer", "firm"))
    return orders.place(driver, running.told.symbol, side, steps, capacity=capacity)


_MOVES: tuple[Callable[[Driver, _Running], object], ...] = (
    *[_respond] * 4,
    _respond_wrongly,
    _respond_and_cancel,
    _respond_and_replace,
    _improve,
    _improve,
    _interfere,
)

"""Floor Brokers' tickets, and their trades in the crowd. Any of the load's members is a broker."""

from typing import Any

from phlox.api import floor_pb2 as fbms
from phlox.api.commands_pb2 import Command
from phlox.client import Hedge, Order, Quote, Voice
from phlox.client.terms import Side
from phlox.lab.load.crosses import any_place
from phlox.lab.load.draws import (
    MIDDLE,
    SIDES,
    STEP,
    STOCK_MIDDLE,
    any_class,
    any_series,
    opposite,
    price,
)
from phlox.lab.load.driver import Driver
from phlox.lab.load.quotes import send_quotes
from phlox.lab.load.strategies import OF_OPTIONS, any_strategy

_CLEARING_NUMBER = "100"
_HEDGED_SIZE = 500
_QCC_SIZE = 1_000


class _Deal:
    """Its commands follow each other on one stream, so none waits for an answer."""

    def __init__(self, driver: Driver, symbol: str, size: int, steps: int = 0) -> None:
        self.driver, self.symbol, self.size, self.id = driver, symbol, size, driver.new_id()
        self.member = driver.random.randrange(len(driver.clients))
        self.side = driver.random.choice(SIDES)
        self.price = price(self.side, steps, symbol)

    def send(self, command: Command) -> Any:
        return self.driver.send(self.member, self.driver.class_of(self.symbol), command)

    def ticket(self, side: Side, **terms: Any) -> Order:
        """Unless told otherwise it is IOC, so that a trade that fails leaves nothing."""
        id, terms = self.driver.new_id(), {"time_in_force": "ioc"} | terms
        order = side, self.symbol, self.size, self.price, _CLEARING_NUMBER
        self.send(self.driver.clients[self.member].new_ticket(*order, id=id, **terms))
        return Order(id, self.symbol, self.size)

    def contra(self) -> Order:
        return self.ticket(opposite(self.side), capacity="firm")

    def voice(self, index: int, size: int, **terms: Any) -> Voice:
        """A member's, on the other side. Those without a badge are Public Customers."""
        market = self.driver.market
        if index < len(market.badges):
            terms["badge"] = market.badges[index]
        else:
            terms |= {"member": market.members[index], "capacity": "customer"}
        if self.side == "buy":
            return Voice(ask=self.price, ask_size=size, **terms)
        return Voice(bid=self.price, bid_size=size, **terms)

    def crowd(self) -> list[Voice]:
        random = self.driver.random
        speakers = random.sample(range(len(self.driver.clients)), random.randint(1, 2))
        return [
            self.voice(index, random.randint(1, self.size // 2), turn=random.randrange(2))
            for index in speakers
        ]

    def snapshot(self) -> str:
        id, today = self.driver.new_id(), self.today
        take = fbms.TakeSnapshot(id=id, symbol=self.symbol, trading_date=today)
        self.send(Command(take_snapshot=take))
        return id

    def submit(self, ticket: Order, **terms: Any) -> Any:
        client = self.driver.clients[self.member]
        return self.send(client.new_floor_trade(ticket, self.price, id=self.id, **terms))

    def cross(self, ticket: Order, **terms: Any) -> Any:
        return self.submit(ticket, contras=[self.contra()], crowd=self.crowd(), **terms)

    @property
    def today(self) -> int:
        return self.driver.clients[self.member].trading_date


def floor_cross(driver: Driver) -> None:
    random = driver.random
    symbol = any_place(driver)
    if random.random() < 0.2:
        symbol = any_strategy(driver, any_class(driver), OF_OPTIONS)
    deal = _Deal(driver, symbol, random.choice((20, 60, 100)), random.choice((0, 0, 0, 1, 4)))
    terms: dict[str, Any] = {"kind": random.choice(("cross", "facilitation", "solicited"))}
    ticket, contra, way = deal.ticket(deal.side), deal.contra(), random.random()
    if way < 0.3:
        terms["snapshot"] = deal.snapshot()
    elif way < 0.4:
        terms["snapshot"] = driver.new_id()
    elif way < 0.6:
        terms["clears_book"] = True
    deal.submit(ticket, contras=[contra], crowd=deal.crowd(), **terms)


def trade_with_the_lead(driver: Driver) -> None:
    """The Lead Market Maker has its share only at the price that it quotes."""
    listed, market = any_class(driver), driver.market
    deal = _Deal(driver, listed.quiet, 60)
    deal.member = lead = market.classes.index(listed) % len(market.badges)
    bid = MIDDLE - STEP if deal.side == "buy" else MIDDLE
    send_quotes(driver, lead, [Quote(deal.symbol, 10, bid, bid + STEP, 10)])
    rival = deal.voice(len(driver.clients) - 1, deal.size)._replace(capacity="firm")
    deal.submit(deal.ticket(deal.side), crowd=[deal.voice(lead, deal.size), rival])
    send_quotes(driver, lead, [Quote(deal.symbol)])


def floor_qcc(driver: Driver) -> None:
    deal = _Deal(driver, any_place(driver), _QCC_SIZE)
    deal.submit(deal.ticket(deal.side), contras=[deal.contra()], kind="qcc")


def tied_hedge(driver: Driver) -> None:
    """Some exceed their delta, and most of the others are cancelled."""
    deal = _Deal(driver, any_class(driver).quiet, _HEDGED_SIZE)
    hedge = Hedge(_HEDGED_SIZE * 50, STOCK_MIDDLE, delta=driver.random.choice((49, 50, 60, 70)))
    deal.cross(deal.ticket(deal.side, hedge=hedge))
    if driver.random.random() < 0.8:
        cancel = fbms.CancelFloorTrade(id=deal.id, symbol=deal.symbol, trading_date=deal.today)
        deal.send(Command(cancel_floor_trade=cancel))


def manual_trade(driver: Driver) -> None:
    async def episode() -> None:
        deal = _Deal(driver, any_place(driver), 60)
        answer = deal.cross(deal.ticket(deal.side), manual=True)
        if answer is not None and (await answer).HasField("awaits_approval"):
            review = fbms.ReviewFloorTrade(
                broker=driver.market.members[deal.member],
                id=deal.id,
                symbol=deal.symbol,
                approves=driver.random.random() < 0.6,
                trading_date=deal.today,
            )
            await driver.staff(review_floor_trade=review)

    driver.run_errand(episode)


def held_ticket(driver: Driver) -> None:
    """It goes to the book, or waits for whatever befalls resting orders."""
    deal = _Deal(driver, any_series(driver), 10, driver.random.randint(-2, 1))
    ticket = deal.ticket(deal.side, time_in_force=driver.random.choice(("day", "gtc")))
    if driver.random.random() < 0.6:
        send = fbms.SendToBook(
            id=ticket.id, symbol=deal.symbol, new_id=driver.new_id(), trading_date=deal.today
        )
        deal.send(Command(send_to_book=send))

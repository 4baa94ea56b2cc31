"""The engine benchmark's two flows, as members' commands to a running exchange."""

from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import date
from random import Random

from phlox.api import commands_pb2 as api
from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Report
from phlox.client.session import Session
from phlox.engine import messages as m
from phlox.engine.prices import CENT
from phlox.lab.access import Access
from phlox.lab.bench.driver import drive
from phlox.lab.bench.order_flow import Step, order_flow
from phlox.lab.bench.quote_flow import BLOCK, QuoteFlow
from phlox.lab.bench.setting import BROKERS, MAKERS, TODAY, contracts
from phlox.lab.load.market import base36, tagged_root
from phlox.runtime.errors import PhloxError

RESTING, PRICES = 1_000, 50
# A block of quotes and an order go together, so this many quotes come with each command.
QUOTES_A_COMMAND = BLOCK / 2
_OPENING_RATE = 5_000

Commands = list[tuple[Session, api.Command]]


class _Class:
    """One broker sends all its orders, so no cancel overtakes the order that it names."""

    def __init__(self, root: str, series: int, today: int, broker: str, nonce: str) -> None:
        self.root = root
        self.broker = broker
        self.steps_taken = 0
        self.quotes = QuoteFlow(series, root)
        self._today = today
        self._nonce = nonce
        # The flows' series expire in 2021. These expire in the exchange's next year.
        year = f"{root}{(today // 10_000 + 1) % 100:02}"
        self.symbols = {
            each.symbol: year + each.symbol[len(year) :] for each in contracts(series + 1, root)
        }
        # Nobody quotes the last, so the order flow meets only itself.
        *_, self._unquoted = self.symbols.values()

    def of_step(self, step: Step) -> api.Command:
        id = f"{self._nonce}{self.root}.{step.number}"
        if not step.size:
            cancel = api.CancelOrder(id=id, symbol=self._unquoted, trading_date=self._today)
            return api.Command(cancel_order=cancel)
        return self._order(id, self._unquoted, step.is_buy, step.size, step.cents * CENT)

    def of_quoting(self, command: m.Command) -> tuple[str, api.Command]:
        if isinstance(command, m.QuoteBlock):
            block = api.QuoteBlock(
                symbols=[self.symbols[each] for each in command.symbols],
                bids=command.bids,
                bid_sizes=command.bid_sizes,
                asks=command.asks,
                ask_sizes=command.ask_sizes,
                trading_date=self._today,
            )
            return command.sender, api.Command(quote_block=block)
        assert isinstance(command, m.NewOrder)
        id, symbol = self._nonce + command.id, self.symbols[command.symbol]
        order = self._order(id, symbol, command.side == m.Side.BUY, command.quantity, command.price)
        order.new_order.time_in_force = terms.TIME_IN_FORCE_IOC
        return self.broker, order

    def _order(self, id: str, symbol: str, is_buy: bool, size: int, price: int) -> api.Command:
        order = api.NewOrder(
            id=id,
            symbol=symbol,
            side=terms.SIDE_BUY if is_buy else terms.SIDE_SELL,
            quantity=size,
            price=price,
            capacity=terms.CAPACITY_CUSTOMER,
            trading_date=self._today,
        )
        return api.Command(new_order=order)


class Traffic:
    """Each call goes on where the last ended, so all that it gives must be sent, in order."""

    def __init__(
        self, classes: list[_Class], weights: Sequence[float], sessions: dict[str, Session]
    ) -> None:
        self._classes = classes
        self._weights = weights
        self._sessions = sessions
        self._random = Random(1)
        self._steps: list[Step] = []

    def orders(self, count: int) -> Commands:
        """Orders and cancels."""
        return [self._step(each) for each in self._draw(count)]

    def quotes(self, count: int) -> Commands:
        """About so many commands: blocks of quotes, each followed by an order."""
        return [
            command
            for each in self._draw(-(-count // 2))
            for command in self._quoting(each, each.quotes.commands(BLOCK))
        ]

    def opening(self) -> Commands:
        """Fills each order book, and has every Market Maker quote every series."""
        found: Commands = []
        for each in self._classes:
            blocks = [one for one in each.quotes.opening() if isinstance(one, m.QuoteBlock)]
            found += self._quoting(each, blocks) + [self._step(each) for _ in range(RESTING)]
        return found

    def _draw(self, count: int) -> list[_Class]:
        return self._random.choices(self._classes, self._weights, k=count)

    def _step(self, listed: _Class) -> tuple[Session, api.Command]:
        if listed.steps_taken == len(self._steps):
            # A longer flow begins as the shorter one did.
            flow = order_flow(max(3 * len(self._steps), 10 * RESTING), RESTING, PRICES)
            self._steps = flow.opening + flow.steps
        listed.steps_taken += 1
        return self._sessions[listed.broker], listed.of_step(self._steps[listed.steps_taken - 1])

    def _quoting(self, listed: _Class, commands: Iterable[m.Command]) -> Commands:
        return [(self._sessions[name], each) for name, each in map(listed.of_quoting, commands)]


@asynccontextmanager
async def trading(
    access: Access, weights: Sequence[float], series: int, tag: str = "bench"
) -> AsyncIterator[Traffic]:
    """Lists a class of `series` for each weight, round the partitions, and fills its books.

    A weight is the class's share of the traffic. Members and classes are named after `tag`, and
    stay listed. Members take the order-entry replicas in turn.
    """
    names = MAKERS + BROKERS[: len(weights)]
    nonce = base36(access.random.getrandbits(30), 4)
    tokens = {name: access.token_for(f"{tag}-{name}") for name in names}
    classes = []
    async with access.staff() as staff:
        reference = await staff.reference()
        today = reference.trading_date or TODAY
        if not reference.trading_date:
            await staff.start_day(date.fromisoformat(str(today)), seed=1)
        for name, token in tokens.items():
            member = f"{tag}-{name}"
            await staff.add_member(member, token, badges=[member] if name in MAKERS else [])
        for index in range(len(weights)):
            root = tagged_root("B", tag, index)
            classes.append(_Class(root, series, today, BROKERS[index % len(BROKERS)], nonce))
            await staff.set_class(
                root,
                increments="all-penny",
                lead_market_maker=f"{tag}-{MAKERS[0]}",
                partition=index % reference.partitions,
            )
            await staff.list_series(classes[-1].symbols.values())
            await staff.open_as_it_stands(root)
    async with AsyncExitStack() as stack:
        replicas, sessions = access.at("order-entry"), dict[str, Session]()
        for index, (name, token) in enumerate(tokens.items()):
            session = Session(replicas[index % len(replicas)], token, network=access.network)
            sessions[name] = await stack.enter_async_context(session)
        limits = [(sessions[name], _thresholds(each.root)) for each in classes for name in MAKERS]
        traffic = Traffic(classes, weights, sessions)
        check_accepted((await drive(limits + traffic.opening(), _OPENING_RATE)).answers)
        yield traffic


def check_accepted(answers: Iterable[Report]) -> None:
    """A refusal is cheap, so a run with one would flatter the exchange."""
    for answer in answers:
        if answer.HasField("rejected"):
            raise PhloxError(f"a benchmark's command was rejected: {answer.rejected.text}")
        if answer.HasField("quotes_accepted") and (refusals := answer.quotes_accepted.refusals):
            raise PhloxError(f"a benchmark's quote was refused: {refusals[0].text}")


def _thresholds(root: str) -> api.Command:
    """They are counted and tested, and are too high to be reached."""
    limits = api.SetThresholds(underlying=root, period_ms=1_000, percentage=10**6, volume=10**9)
    return api.Command(set_thresholds=limits)

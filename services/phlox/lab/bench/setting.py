"""The exchange that the benchmarks trade on: one open class, with every default rule on."""

from datetime import date, timedelta
from typing import TypeVar

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF, Engine
from phlox.engine.prices import DOLLAR
from phlox.engine.symbols import Contract

_C = TypeVar("_C", bound=m.Command)

TODAY = 20210201
CLASS = "BNCH"
BROKERS = [f"broker{number}" for number in range(10)]
MAKERS = [f"maker{number}" for number in range(5)]
STRIKES = 50


def sent(sender: str, command: _C) -> _C:
    command.sender = sender
    return command


def contracts(count: int, root: str = CLASS) -> list[Contract]:
    """Expiry by expiry, the calls at 50 strikes and then the puts."""
    return [
        Contract(
            root,
            date(2021, 2, 5) + timedelta(weeks=number // (2 * STRIKES)),
            number // STRIKES % 2 == 0,
            (75 + number % STRIKES) * DOLLAR,
        )
        for number in range(count)
    ]


def joining() -> list[m.Command]:
    members = [m.Member(name) for name in BROKERS]
    members += [m.Member(name, makers=[m.MarketMaker(name, assignments=["*"])]) for name in MAKERS]
    return [sent(STAFF, each) for each in [m.StartDay(TODAY, 1), *map(m.SetMember, members)]]


def listing(symbols: list[str], root: str = CLASS) -> list[m.Command]:
    """The thresholds are counted and tested, and are too high to be reached."""
    terms = m.OptionClass(root, root, m.Increments.ALL_PENNY, MAKERS[0])
    staff: list[m.Command] = [m.SetClass(terms), m.ListSeries(symbols), m.OpenAsItStands(root)]
    limits = [sent(name, m.SetThresholds(name, root, 1_000, 10**6, 10**9)) for name in MAKERS]
    return [*[sent(STAFF, each) for each in staff], *limits]


def engine_after(commands: list[m.Command], engine: Engine | None = None) -> Engine:
    engine = engine or Engine()
    for command in commands:
        for event in engine.apply(command):
            if isinstance(event, m.Rejected):
                raise RuntimeError(f"a benchmark's command was rejected: {event.text}")
    return engine

"""What a chain file says. Prices are in 1/10,000 dollar."""

from dataclasses import dataclass, field
from datetime import date

from phlox.engine.symbols import Contract


@dataclass(frozen=True)
class ChainOption:
    """A price is None where the file has none, and zero where the file says zero."""

    contract: Contract
    bid: int | None
    ask: int | None


@dataclass(frozen=True)
class Chain:
    """The series in file order, each once. There is at least one.

    A file may hold several roots, such as SPX and SPXW. `underlying` is then the most frequent.
    `notes` tell the user what was left out, and why.
    """

    underlying: str
    trading_date: date | None
    stock_price: int | None
    options: list[ChainOption]
    notes: list[str] = field(default_factory=list)

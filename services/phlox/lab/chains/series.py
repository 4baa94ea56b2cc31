"""Reads one series from a row: its contract, bid and ask."""

import re

from phlox.engine.symbols import Contract, is_root, parse_symbol
from phlox.lab.chains.chain import ChainOption
from phlox.lab.chains.columns import Columns
from phlox.lab.chains.table import Table
from phlox.lab.files.faults import shown
from phlox.lab.files.rows import Row, is_blank
from phlox.lab.files.spelling import (
    date_readings,
    expiries_in,
    number_readings,
    numbers_in,
    price_of,
)
from phlox.runtime.money import to_dollars

_IS_CALL = {"c": True, "call": True, "calls": True, "p": False, "put": False, "puts": False}
_PADDING = re.compile(r"(?<=\w)\s+(?=[0-9]{6}[CP][0-9]{8}$)")


class SeriesReader:
    """`root` is the one that the user named, for rows that name none."""

    def __init__(self, table: Table, root: str | None) -> None:
        places = [(row, columns) for row in table.rows for columns in table.columns]
        amounts = (row.cell(i) for row, at in places for i in (at.strike, at.bid, at.ask))
        self.numbers = numbers_in(amounts, table.separator)
        self._expiries = expiries_in(row.cell(at.expiration) for row, at in places)
        self._root = root

    def read(self, row: Row, at: Columns) -> ChainOption:
        bid, ask = row.cell(at.bid), row.cell(at.ask)
        return ChainOption(
            self._contract(row, at), self._price("bid", bid), self._price("ask", ask)
        )

    def _contract(self, row: Row, at: Columns) -> Contract:
        symbol = unpadded(row.cell(at.symbol))
        kind, strike, expiry = row.cell(at.type), row.cell(at.strike), row.cell(at.expiration)
        has_terms = None not in (at.type, at.strike, at.expiration)
        if not has_terms or (symbol and not is_root(symbol)):
            if not symbol:
                raise ValueError("the option's symbol is blank")
            contract = parse_symbol(symbol)
            _check_agreement(contract, kind, strike, expiry)
            return contract
        if kind.lower() not in _IS_CALL:
            raise ValueError(f"the type {shown(kind)} is neither call nor put")
        root = symbol or self._root
        if root is None:
            raise ValueError("the row names no ticker: give one with --symbol")
        return Contract(
            root,
            self._expiries.read("expiration", expiry),
            _IS_CALL[kind.lower()],
            price_of("strike", self.numbers.read("strike", strike)),
        )

    def _price(self, what: str, text: str) -> int | None:
        return None if is_blank(text) else price_of(what, self.numbers.read(what, text))


def unpadded(symbol: str) -> str:
    """An OSI symbol as the exchange spells it."""
    return _PADDING.sub("", symbol.upper())


def _check_agreement(contract: Contract, kind: str, strike: str, expiry: str) -> None:
    """A symbol says everything, so other cells count only where they contradict it."""
    strikes = {f"{amount:.3f}" for amount in number_readings(strike).values()}
    expiries = date_readings(expiry).values()
    for what, text, differs in (
        ("type", kind, _IS_CALL.get(kind.lower(), contract.is_call) != contract.is_call),
        ("strike", strike, strikes and f"{to_dollars(contract.strike):.3f}" not in strikes),
        ("expiration", expiry, expiries and contract.expiry not in expiries),
    ):
        if differs:
            raise ValueError(f"the {what} {shown(text)} contradicts the symbol {contract.symbol}")

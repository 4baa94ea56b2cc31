"""From the tags that name a series or a strategy to the exchange's symbol."""

import re
from datetime import date
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.strategy_symbols import read_legs, write_legs
from phlox.engine.symbols import STOCK, Contract, is_root, is_strategy, parse_symbol, root_of
from phlox.order_entry.fix.orders.fields import Fields, malformed
from phlox.order_entry.fix.orders.tags import Tag
from phlox.runtime.directory import Directory

# What FIX puts in Symbol when there is none.
NO_SYMBOL = "[N/A]"


class _Naming(NamedTuple):
    symbol: Tag
    security_type: Tag
    cfi_code: Tag
    maturity: Tag
    month: Tag
    right: Tag
    strike: Tag


_OF_ORDER = _Naming(
    Tag.Symbol,
    Tag.SecurityType,
    Tag.CFICode,
    Tag.MaturityDate,
    Tag.MaturityMonthYear,
    Tag.PutOrCall,
    Tag.StrikePrice,
)
_OF_LEG = _Naming(
    Tag.LegSymbol,
    Tag.LegSecurityType,
    Tag.LegCFICode,
    Tag.LegMaturityDate,
    Tag.LegMaturityMonthYear,
    Tag.LegPutOrCall,
    Tag.LegStrikePrice,
)
INSTRUMENT_TAGS = (*_OF_ORDER, Tag.MaturityDay)
_CONTRACT_TAGS = INSTRUMENT_TAGS[2:]


def instrument_of(fields: Fields, directory: Directory) -> str:
    return _strategy(fields, directory) if fields.legs else _series(fields, _OF_ORDER)


def named_by(fields: Fields, directory: Directory) -> str:
    """For an order that exists, a class will do, or nothing."""
    name = fields.get(Tag.Symbol, NO_SYMBOL)
    is_bare = not fields.legs and not any(tag in fields for tag in _CONTRACT_TAGS)
    if is_bare and (name == NO_SYMBOL or is_root(name)):
        return "" if name == NO_SYMBOL else name
    return instrument_of(fields, directory)


def class_of(symbol: str) -> str:
    """Of a series, of a strategy, or of a class itself."""
    return root_of(symbol) or symbol


def underlying_of(symbol: str, directory: Directory) -> str:
    listed = directory.classes.get(class_of(symbol))
    return class_of(symbol) if listed is None else listed.terms.underlying


def partition_of(symbol: str, directory: Directory) -> int | None:
    listed = directory.classes.get(class_of(symbol))
    return directory.underlyings.get(symbol) if listed is None else listed.partition


def date_of(symbol: str, directory: Directory) -> int:
    """The trading date where it trades."""
    partition = partition_of(symbol, directory)
    return directory.trading_date if partition is None else directory.trading_dates[partition]


def is_stock(leg: Fields) -> bool:
    return leg.get(Tag.LegSecurityType) == "CS" or leg.get(Tag.LegCFICode, "").startswith("E")


def _series(fields: Fields, naming: _Naming) -> str:
    """All that is said of it must agree."""
    name, cfi_code = fields.get(naming.symbol, ""), fields.get(naming.cfi_code, "O")
    if fields.get(naming.security_type, "OPT") != "OPT" or not cfi_code.startswith("O"):
        raise malformed(f"{quoted(name)} is given as no option. Only a strategy's leg may be stock")
    expiries = {fields[naming.maturity]} if naming.maturity in fields else set()
    rights = {"PC"[fields.whole(naming.right)]} if naming.right in fields else set()
    rights |= set(cfi_code[1:2]) - {"X"}
    strikes = {fields.price(naming.strike) or 0} if naming.strike in fields else set()
    month = fields.get(naming.month, "")
    if Tag.MaturityDay in fields:
        month += f"{fields.whole(Tag.MaturityDay):02}"
    if len(month) != 6 and month:
        expiries.add(month)
    try:
        root = name
        if not is_root(name):
            contract = parse_symbol(re.sub(r"(?<=\w) +(?=\d{6}[CP])", "", name))
            if is_strategy(name):
                raise ValueError(f"a strategy is given by {Tag.NoLegs.label}")
            root = contract.root
            expiries.add(f"{contract.expiry:%Y%m%d}")
            rights.add("C" if contract.is_call else "P")
            strikes.add(contract.strike)
        for tag, said in (
            (naming.maturity, expiries),
            (naming.right, rights),
            (naming.strike, strikes),
        ):
            if len(said) != 1:
                problem = "is at odds with the other tags" if said else "is missing"
                raise ValueError(f"{tag.label} {problem}")
        [expiry], [right], [strike] = expiries, rights, strikes
        if not (re.fullmatch("[0-9]{8}", expiry) and expiry.startswith(month) and right in "CP"):
            raise ValueError(f"{naming.month.label} or {naming.cfi_code.label} does not fit")
        return Contract(root, date.fromisoformat(expiry), right == "C", strike).symbol
    except ValueError as error:
        raise Refusal(terms.REASON_UNKNOWN_SERIES, f"no series is named: {error}") from None


def _strategy(fields: Fields, directory: Directory) -> str:
    is_multileg = fields.get(Tag.SecurityType, "MLEG") == "MLEG"
    if not is_multileg or any(tag in fields for tag in _CONTRACT_TAGS):
        raise malformed("an order with legs names no series of its own")
    legs = [
        (
            leg.whole(Tag.LegRatioQty) * (1 if leg[Tag.LegSide] == "1" else -1),
            STOCK if is_stock(leg) else _series(leg, _OF_LEG),
        )
        for leg in fields.legs
    ]
    symbol = write_legs(legs)
    try:
        read_legs(symbol)
    except ValueError as error:
        raise Refusal(terms.REASON_STRATEGY, str(error)) from None
    underlying = underlying_of(symbol, directory)
    for leg in fields.legs:
        if is_stock(leg):
            _check_stock(leg, underlying)
        elif leg[Tag.LegSide] not in "12":
            raise malformed("only a stock leg is marked short")
    if fields.get(Tag.Symbol, NO_SYMBOL) not in (NO_SYMBOL, root_of(symbol), underlying):
        raise malformed(f"{Tag.Symbol.label} is not the legs' class, {root_of(symbol)}")
    return symbol


def _check_stock(leg: Fields, underlying: str) -> None:
    if leg[Tag.LegSymbol] != underlying:
        text = f"the stock leg is {quoted(leg[Tag.LegSymbol])}, but the options are on {underlying}"
        raise Refusal(terms.REASON_STRATEGY, text)
    kinds = leg.get(Tag.LegSecurityType, "CS"), leg.get(Tag.LegCFICode, "E")[0]
    if kinds != ("CS", "E") or any(tag in leg for tag in (*_OF_LEG[3:], Tag.LegPositionEffect)):
        raise malformed("a stock leg has none of an option's terms, and no position effect")

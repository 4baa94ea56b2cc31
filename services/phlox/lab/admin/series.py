"""Listing and delisting series. Every symbol is checked before any is sent."""

from collections.abc import Sequence
from datetime import date

from phlox.client import Staff
from phlox.engine.symbols import parse_symbol
from phlox.lab.admin.trading import choose, date_of
from phlox.lab.chains import read_chain
from phlox.runtime.errors import BadInput


async def list_series(
    staff: Staff, symbols: Sequence[str], chain_path: str | None = None, ticker: str | None = None
) -> tuple[int, list[str]]:
    """Returns how many are new, and notes. A chain's expired series are left out."""
    today = date_of((await staff.reference()).trading_date) or date.min
    contracts, notes = [parse_symbol(symbol) for symbol in symbols], []
    for contract in contracts:
        if contract.expiry < today:
            raise BadInput(f"{contract.symbol} expired on {contract.expiry}")
    if chain_path is not None:
        chain = read_chain(chain_path, ticker)
        live = [each.contract for each in chain.options if each.contract.expiry >= today]
        if not live:
            raise BadInput(f"{chain_path}: every series expired before the trading date, {today}")
        contracts += live
        notes += chain.notes
        if expired := len(chain.options) - len(live):
            notes.append(f"{expired:,} series expired before {today}, and are left out.")
    roots = await choose(staff, (contract.root for contract in contracts))
    listed = {symbol for each in (await staff.reference(roots)).classes for symbol in each.symbols}
    new = dict.fromkeys(each.symbol for each in contracts if each.symbol not in listed)
    await staff.list_series(new)
    return len(new), notes


async def delist_series(staff: Staff, symbols: Sequence[str]) -> int:
    for class_symbol, series in (await choose(staff, symbols)).items():
        if not series:
            raise BadInput(f"{class_symbol} is a class: name its series")
    await staff.delist_series(dict.fromkeys(symbols))
    return len(set(symbols))

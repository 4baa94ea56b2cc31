"""Which column of a table holds what."""

import re
from dataclasses import dataclass

_NAMES = {
    "contract": "contractsymbol contractname contract optionsymbol osi osisymbol occsymbol",
    "symbol": "symbol ticker root underlyingsymbol",
    "calls": "calls",
    "puts": "puts",
    "type": "type optiontype callput putcall cp right",
    "strike": "strike strikeprice",
    "expiration": "expiration expirationdate expiry expirydate expdate exp expires",
    "bid": "bid bidprice",
    "ask": "ask askprice offer",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
# Punctuation, a unit as in "Bid ($)", and the ".1" that pandas adds to a repeated name.
_DECORATION = re.compile(r"\((\$|usd)\)|\.1$|[\W_]")


@dataclass(frozen=True)
class Columns:
    """Where one series stands in a row. `symbol` holds an OSI symbol or only its root."""

    symbol: int | None = None
    type: int | None = None
    strike: int | None = None
    expiration: int | None = None
    bid: int | None = None
    ask: int | None = None


def roles_of(header: list[str]) -> dict[str, list[int]]:
    roles: dict[str, list[int]] = {}
    for index, name in enumerate(header):
        if role := _ROLES.get(_DECORATION.sub("", name.lower())):
            roles.setdefault(role, []).append(index)
    return roles


def is_header(roles: dict[str, list[int]]) -> bool:
    return len(roles) > 1 or "contract" in roles or "symbol" in roles


def columns_of(header: list[str]) -> list[Columns]:
    """One for each series in a row: two in a Cboe table, and otherwise one."""
    roles = roles_of(header)

    def only(role: str) -> int | None:
        found = roles.get(role, [])
        if len(found) > 1:
            raise ValueError(f"columns {found[0] + 1} and {found[1] + 1} both give the {role}")
        return found[0] if found else None

    strike, expiration = only("strike"), only("expiration")
    bids, asks = roles.get("bid", []), roles.get("ask", [])
    if sides := sorted(roles.get("calls", []) + roles.get("puts", [])):
        if not len(sides) == len(bids) == len(asks):
            raise ValueError(
                "a Cboe table needs Calls and Puts columns, each with a Bid and an Ask"
            )
        places = [
            Columns(symbol, None, strike, expiration, bid, ask)
            for symbol, bid, ask in zip(sides, bids, asks, strict=True)
        ]
        return sorted(places, key=lambda at: at.symbol in roles.get("puts", []))
    if bool(bids) != bool(asks):
        raise ValueError(f"the header has no {'Ask' if bids else 'Bid'} column")
    symbol = only("contract" if "contract" in roles else "symbol")
    missing = [role.title() for role in ("type", "strike", "expiration") if role not in roles]
    if symbol is None and missing:
        raise ValueError(f"the header has no {' or '.join(missing)} column, nor one of OSI symbols")
    return [Columns(symbol, only("type"), strike, expiration, only("bid"), only("ask"))]

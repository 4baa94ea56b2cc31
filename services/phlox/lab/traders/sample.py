"""The class that is traded when no chain is given."""

from calendar import FRIDAY
from datetime import date, timedelta
from itertools import count, islice

from phlox.engine.prices import DOLLAR
from phlox.engine.symbols import Contract
from phlox.lab.chains import Chain, ChainOption

_ROOT = "XYZ"
_STOCK_PRICE = 50 * DOLLAR
_STRIKES = range(40 * DOLLAR, 61 * DOLLAR, DOLLAR)
_EXPIRIES = 3


def sample_chain(today: date) -> Chain:
    """The next monthly expiries, so that a later day lists the same series until they expire."""
    days = (today + timedelta(days=number) for number in count(1))
    third_fridays = (day for day in days if day.weekday() == FRIDAY and 15 <= day.day <= 21)
    options = [
        ChainOption(Contract(_ROOT, expiry, is_call, strike), None, None)
        for expiry in islice(third_fridays, _EXPIRIES)
        for strike in _STRIKES
        for is_call in (True, False)
    ]
    return Chain(_ROOT, today, _STOCK_PRICE, options)

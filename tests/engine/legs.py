"""Strategy symbols, read without the engine's help."""

from functools import cache

from tests.engine.market import BUY, SELL

STOCK = "stock"


def is_complex(symbol):
    return "*" in symbol


@cache
def legs_of(symbol):
    """Each leg's signed ratio, by its name."""
    return {term.split("*")[1]: int(term.split("*")[0]) for term in symbol.split()}


def options_of(symbol):
    return {name: ratio for name, ratio in legs_of(symbol).items() if name != STOCK}


def written(legs):
    return " ".join(f"{ratio:+}*{name}" for name, ratio in legs)


def expiry(name):
    return int(f"20{name[-15:-9]}")


def strike(name):
    return int(name[-8:]) * 10


def is_call(name):
    return name[-9] == "C"


@cache
def canonical(symbol):
    """The canonical form, and -1 if buying the symbol is selling that."""
    legs, names = legs_of(symbol), list(options_of(symbol))
    calls = sorted(filter(is_call, names), key=strike)
    puts = sorted(set(names) - set(calls), key=strike, reverse=True)
    names = [STOCK] * (STOCK in legs) + sorted(calls + puts, key=expiry, reverse=True)
    flip = 1 if legs[names[0]] > 0 else -1
    return written((name, flip * legs[name]) for name in names), flip


def side_of(sign):
    return BUY if sign > 0 else SELL

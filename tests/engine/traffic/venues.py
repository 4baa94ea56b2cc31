"""What the router brings from away markets."""

from phlox.engine import messages as m
from tests.engine.market import ROUTER, sent_by


def away_quotes(t):
    symbols, sequence = t.some_symbols(), max(t.count - t.pick([0, 0, 0, 30]), 0)
    venue = t.pick(["CBOE", "CBOE", "MIAX"])
    return sent_by(ROUTER, m.AwayQuotes(venue, sequence, symbols, *t.two_sided(symbols, 10)))


def calm_away_quotes(t):
    """Each side is the worst of several, so that the ABBO is seldom crossed."""
    command = away_quotes(t)
    for index, symbol in enumerate(command.symbols):
        prices = [t.price(symbol) for _ in range(4)]
        command.bids[index], command.asks[index] = min(prices), max(prices)
    return command


def keep_away_quotes(t):
    venues = t.pick([[], ["CBOE"], ["CBOE", "MIAX"]])
    return sent_by(ROUTER, m.KeepAwayQuotes(venues, [max(t.count - 10, 0)] * len(venues)))


def route_result(t):
    """Partial, repeated, out of order, too large, or after the final answer."""
    if not t.routes:
        return sent_by(ROUTER, m.RouteResult(1_000_000, final=True))
    sent = t.pick(t.routes[-4:] if t.chance(80) else t.routes)
    totals = sorted(t.random.randint(0, sent.quantity + 1) for _ in range(t.pick([0, 1, 1, 2])))
    fills = [m.RouteFill(total, sent.price) for total in totals]
    return sent_by(ROUTER, m.RouteResult(sent.route, fills, t.chance(60), t.pick(["", "refused"])))

"""Leg prices and the single price of a COOP, against trying everything."""

import random
from collections import Counter
from itertools import product

from phlox.engine import messages as m
from phlox.engine.complex.definitions import find_strategy
from phlox.engine.complex.leg_prices import leg_markets
from phlox.engine.complex.sums import solve
from tests.engine.legs import STOCK, canonical, legs_of, written
from tests.engine.market import BUY, CALL, EXPIRING, PUT, SELL, Market, cents, only

STRADDLE = f"+1*{CALL} +1*{PUT}"


def total_of(weights, numbers):
    return sum(weight * number for weight, number in zip(weights, numbers, strict=True))


def draw_weights(draw):
    """Conforming ratios, and sometimes shares that are no round lot."""
    least = draw.choice([1, 1, 2, 5, 17])
    sizes = [draw.randint(least, min(3 * least, 50)) for _ in range(draw.randint(1, 5))]
    weights = [100 * size * draw.choice([1, -1]) for size in sizes]
    return [*weights, draw.choice([100 * least, 100 * least, draw.randint(13 * max(sizes), 5_000)])]


def test_a_sum_is_found_exactly_when_there_is_one():
    draw, outcomes = random.Random(1), Counter()
    for _ in range(100):
        weights = draw_weights(draw)
        lows = [draw.randint(1, 500) for _ in weights]
        widest = 300 if len(weights) == 2 else 40 if len(weights) == 3 else 6
        highs = [low + draw.choice([0, 1, draw.randint(0, widest)]) for low in lows]
        totals = {0}
        for weight, low, high in zip(weights, lows, highs, strict=True):
            totals = {total + weight * n for total in totals for n in range(low, high + 1)}
        near = [min(totals), max(totals), *draw.choices(sorted(totals), k=5)]
        for total in [each + miss for each in near for miss in (0, -100, 100, 1)]:
            numbers = solve(weights, lows, highs, total)
            outcomes[numbers is None] += 1
            assert (numbers is not None) == (total in totals), (weights, lows, highs, total)
            if numbers is not None:
                assert total_of(weights, numbers) == total
                assert all(map(lambda n, low, high: low <= n <= high, numbers, lows, highs))
    assert min(outcomes[True], outcomes[False]) > 500


def test_crossed_bounds_have_no_sum():
    assert solve([1, 1], [5, 1], [4, 9], 8) is None


def market_in(draw, symbol):
    """With each leg's prices in cents, its away market's, and the sides with a Public Customer."""
    market, here, away, customers = Market(), {}, {}, set()
    for name in legs_of(symbol):
        bid = draw.randint(100, 200)
        ask = bid + draw.randint(1, 4)
        here[name] = away[name] = range(bid, ask + 1)
        if name == STOCK:
            market.staff(m.UnderlyingQuote("XYZ", cents(bid), cents(ask), True))
            continue
        for side, price in ((BUY, bid), (SELL, ask)):
            capacity = draw.choice([m.Capacity.CUSTOMER, m.Capacity.FIRM, m.Capacity.FIRM])
            market.order("alice", f"{name}{side}", side, 5, price, name, capacity=capacity)
            if capacity == m.Capacity.CUSTOMER:
                customers.add(1 if (side == BUY) == (legs_of(symbol)[name] > 0) else -1)
        if ask - bid > 2 and draw.randrange(2):
            away[name] = range(bid + 1, ask)
            market.away(bid + 1, ask - 1, symbol=name)
    return market, here, away, customers


def valid_prices(symbol, here, customers):
    """Every choice of leg prices that spread priority allows, by its net price in cents."""
    legs, found = legs_of(symbol), {}
    weights = [ratio if name == STOCK else 100 * ratio for name, ratio in legs.items()]
    options = [name for name in legs if name != STOCK]
    for choice in product(*here.values()):
        prices, total = dict(zip(legs, choice, strict=True)), total_of(weights, choice)
        improved = {
            sign
            for sign, name in product((1, -1), options)
            if prices[name] != here[name][0 if sign * legs[name] > 0 else -1]
        }
        if customers <= improved and not total % 100:
            found.setdefault(total // 100, []).append(prices)
    return found


def test_leg_prices_are_found_exactly_when_there_are_valid_ones():
    draw, outcomes = random.Random(1), Counter()
    for _ in range(60):
        ratios = [1, *draw.choices([1, -1, 2, -2, 3, -3], k=draw.randint(1, 2))]
        draw.shuffle(ratios)
        legs = list(zip((CALL, PUT, EXPIRING), ratios, strict=False))
        legs += [(STOCK, draw.choice([100, 50, 200]))] * (draw.randrange(3) == 0)
        symbol = canonical(written(legs))[0]
        market, here, away, customers = market_in(draw, symbol)
        markets = leg_markets(find_strategy(market.engine.parts.listings, symbol))
        valid = valid_prices(symbol, here, customers)
        # The engine lists the stock last.
        names = sorted(here, key=lambda name: name == STOCK)
        nets = range(min(valid, default=0) - 2, max(valid, default=0) + 3)
        for net, above_bid in product(nets, {False, STOCK in here}):
            choices = [p for p in valid.get(net, []) if not above_bid or p[STOCK] > here[STOCK][0]]
            national = [p for p in choices if all(p[name] in away[name] for name in p)]
            wanted = [[cents(p[name]) for name in names] for p in national or choices]
            assert markets.prices(cents(net), above_bid) in (wanted or [None])
            assert not wanted or markets.edge(-1) <= cents(net) <= markets.edge(1)
            outcomes[bool(choices), bool(national)] += 1
    assert len(outcomes) == 3


def slow_single_price(orders, low, high):
    """The volume and the price, unit by unit and cent by cent."""
    bids = sorted([min(p, high) for s, size, p in orders for _ in range(size) if s == BUY])[::-1]
    asks = sorted([max(p, low) for s, size, p in orders for _ in range(size) if s == SELL])
    volumes = {
        price: min(sum(bid >= price for bid in bids), sum(ask <= price for ask in asks))
        for price in range(low, high + 1)
    }
    most = max(volumes.values())
    if not most:
        return 0, None
    prices = [
        price
        for price, volume in volumes.items()
        if volume == most
        if all(bid <= price for bid in bids[most:]) and all(ask >= price for ask in asks[most:])
    ]
    crossing_bids = sum(bid >= asks[most - 1] for bid in bids)
    crossing_asks = sum(ask <= bids[most - 1] for ask in asks)
    is_offered = crossing_asks > most and (crossing_bids == most or prices[0] == asks[most - 1])
    return most, (prices[0] + prices[-1] + (not is_offered)) // 2


def open_with(orders, all_or_none=()):
    """The fills of a COOP in which the cPBBO is 3.94 to 4.06."""
    market = Market(opened=False)
    market.quote("lead", 197, 203, symbols=(CALL, PUT))
    for index, (side, size, price) in enumerate(orders):
        market.order(
            "alice", str(index), side, size, price, STRADDLE, all_or_none=index in all_or_none
        )
    events = market.staff(m.OpenClass("XYZ")) + market.wait(1_000)
    return [each for each in only(m.Filled, events) if each.liquidity == m.Liquidity.OPENING]


def draw_orders(draw):
    count = draw.randint(2, 7)
    sides, sizes = draw.choices([BUY, SELL], k=count), draw.choices([1, 2, 3, 5], k=count)
    return list(zip(sides, sizes, draw.choices(range(392, 409), k=count), strict=True))


def test_a_coop_opens_at_the_slow_price():
    draw, traded = random.Random(1), 0
    for _ in range(150):
        orders = draw_orders(draw)
        fills, (volume, price) = open_with(orders), slow_single_price(orders, 394, 406)
        assert sum(each.quantity for each in fills) == 2 * volume, orders
        assert all(each.price == cents(price) for each in fills), orders
        traded += bool(fills)
    assert traded > 50


def test_all_or_none_orders_never_lessen_what_a_coop_trades():
    draw, taken = random.Random(1), 0
    for _ in range(100):
        orders, filled = draw_orders(draw), Counter()
        for fill in open_with(orders, all_or_none=(0, 1)):
            filled[int(fill.id)] += fill.quantity
        assert filled.total() >= 2 * slow_single_price(orders[2:], 394, 406)[0], orders
        assert all(filled[index] in (0, orders[index][1]) for index in (0, 1)), orders
        taken += bool(filled[0])
    assert taken > 10

"""Saving and restoring strategies, with their Legging Orders and the stock legs that are away."""

from phlox.engine import messages as m
from phlox.engine.allocation.shares import Share
from phlox.engine.book.legging import Legging
from phlox.engine.book.strategy import Strategy, strategy_of
from phlox.engine.complex.definitions import build_strategy
from phlox.engine.complex.legging import place
from phlox.engine.complex.resting import note_interest
from phlox.engine.complex.settlement import StockDeal
from phlox.engine.complex.trades import Match, Part
from phlox.engine.parts import Parts


def save_strategy(strategy: Strategy) -> m.SavedStrategy:
    saved, call = m.SavedStrategy(strategy.entry(), strategy.was_halted), strategy.call
    if strategy.delay_timer is not None:
        saved.delay_timer = strategy.delay_timer.saved()
    if call is not None:
        saved.call = m.SavedCall(call.kind, call.number, call.stamp, call.timer.saved())
    for each in strategy.leggings:
        member, id, symbol = each.parent.account.name, each.parent.id, each.series.symbol
        saved.leggings.append(m.SavedLegging(member, id, symbol, each.ref, each.price, each.size))
    return saved


def save_deal(deal: StockDeal) -> m.SavedStock:
    matches = [
        m.SavedMatch(each.price, each.quantity, each.leg_prices, [_saved(p) for p in each.parts])
        for each in deal.matches
    ]
    return m.SavedStock(deal.sent, deal.condition, matches)


def restore_strategies(parts: Parts, state: m.EngineState) -> None:
    """Before the orders."""
    parts.listings.last_strategy = state.last_strategy
    for saved in state.strategies:
        assert saved.status is not None
        strategy = build_strategy(parts.listings, saved.status.symbol)
        strategy.number, strategy.state = saved.status.number, saved.status.state
        strategy.was_halted = saved.was_halted
        parts.strategies.link(strategy)
        if saved.delay_timer is not None:
            parts.strategies.start_delay(strategy, saved.delay_timer)
        if saved.call is not None:
            parts.calls.run(strategy, saved.call)


def restore_interest(parts: Parts, state: m.EngineState) -> None:
    """After the orders."""
    for strategy in parts.listings.strategies.values():
        note_interest(strategy)
        for leg in strategy.legs:
            leg.spreads.bid, leg.spreads.ask = leg.series.bids.price, leg.series.asks.price
    leggings = [legging for saved in state.strategies for legging in saved.leggings]
    for legging in sorted(leggings, key=lambda each: each.ref):
        place(_legging(parts, legging))
    parts.settlement.last_number = state.last_stock
    for deal in state.stock:
        assert deal.sent is not None
        matches = [_match(parts, match) for match in deal.matches]
        parts.settlement.deals[deal.sent.number] = StockDeal(deal.sent, matches, deal.condition)


def _saved(part: Part) -> m.SavedShare:
    order, share = part.order, part.share
    saved = m.SavedShare(order.account.name, order.id, share.rule, part.liquidity, share.pool)
    saved.percent, saved.size, saved.total_size = share.percent, share.size, share.total_size
    return saved


def _legging(parts: Parts, saved: m.SavedLegging) -> Legging:
    parent = parts.members.accounts[saved.member].open[saved.parent_id]
    leg, other = strategy_of(parent).legs
    if leg.series.symbol != saved.symbol:
        leg, other = other, leg
    legging = Legging(parent, leg, other, saved.price, saved.size)
    legging.ref, legging.is_told = saved.ref, True
    return legging


def _match(parts: Parts, saved: m.SavedMatch) -> Match:
    first, second = [_part(parts, share) for share in saved.shares]
    match = Match(first, second, saved.quantity, saved.price)
    match.leg_prices = saved.leg_prices
    return match


def _part(parts: Parts, saved: m.SavedShare) -> Part:
    order = parts.members.accounts[saved.member].open[saved.id]
    share = Share(order, 0, saved.rule, saved.pool)
    share.percent, share.size, share.total_size = saved.percent, saved.size, saved.total_size
    return Part(order, share, saved.liquidity)

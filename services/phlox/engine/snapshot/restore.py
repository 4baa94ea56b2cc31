"""Rebuilding a partition from its saved state, to go on exactly as the saved one would."""

from typing import TypeVar

from phlox.engine import messages as m
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order, Written, by_time
from phlox.engine.book.quote import Quote, quoter_of
from phlox.engine.book.series import Series
from phlox.engine.complex.definitions import build_strategy, find_instrument
from phlox.engine.journal import FIRST_RULES
from phlox.engine.parts import Parts
from phlox.engine.protections.adjustments import set_thresholds
from phlox.engine.protections.thresholds import Periods
from phlox.engine.reference.members import Account
from phlox.engine.routing.routes import Route
from phlox.engine.snapshot.strategies import restore_interest, restore_strategies
from phlox.engine.strategy_symbols import canonical, flip_of
from phlox.engine.symbols import is_strategy

_T = TypeVar("_T")


def restore(state: m.EngineState) -> Parts:
    parts = Parts()
    _numbers(parts, state)
    _members(parts, state)
    for placed in state.placements:
        parts.register.record(placed.class_symbol, placed.underlying, _given(placed.partition))
    parts.listings.underlyings = {stock.underlying: stock for stock in state.underlyings}
    _protections(parts, state)
    for saved_class in state.classes:
        _class(parts, saved_class)
    restore_strategies(parts, state)
    if state.floor is not None:
        parts.floor_records.restore(state.floor)
    if state.outcry is not None:
        parts.cabinet.restore(state.outcry.cabinet)
        parts.flex.restore(state.outcry.flex)
    for answer in state.answers:
        done = m.Done(answer.sender, answer.partition, answer.version)
        parts.answers.setdefault(answer.sender, {})[answer.request, answer.checksum] = done

    interest: list[Order] = []
    for quoter in state.quoters:
        interest.extend(_quoter(parts, quoter))
    for orders in state.orders:
        account = parts.members.accounts[orders.member]
        account.outcomes.update(zip(orders.finished_ids, orders.outcomes, strict=True))
        interest.extend([_order(parts, account, saved) for saved in orders.open])
    for auction in state.auctions:
        _auction(parts, auction)
    for order in by_time([order for order in interest if order.stamp]):
        if order.is_response:
            order.auction = order.series.auction
        order.series.ladder_of(order).add(order)
        order.exposed = order.quote is None and order.price != order.shown
    restore_interest(parts, state)
    for saved_class in state.classes:
        for saved_series in saved_class.series:
            series = parts.listings.series[saved_series.symbol]
            for pause in saved_series.pauses:
                _pause(parts, series, pause)
            series.refresh_top()

    for route in state.routes:
        sent, owner = _given(route.sent), parts.members.accounts[route.member]
        parts.routes.open[sent.route] = Route(sent, owner.open[route.id], route.filled)
    return parts


def _given(value: _T | None) -> _T:
    assert value is not None
    return value


def _numbers(parts: Parts, state: m.EngineState) -> None:
    journal = parts.journal
    journal.now_ms = state.time_ms
    journal.rules = state.rules or FIRST_RULES
    journal.trading_date = _given(state.day).trading_date
    journal.planned_close = _given(state.planned_close)
    journal.last_ref = state.last_ref
    journal.last_stamp = state.last_stamp
    journal.last_trade = state.last_trade
    parts.timers.last_number = state.last_timer
    parts.routes.last_number = state.last_route


def _members(parts: Parts, state: m.EngineState) -> None:
    members = parts.members
    members.seed = _given(state.day).seed
    for notice in state.members:
        member = _given(notice.member)
        members.accounts[member.name] = Account(member)
    # Badges first, as they are in their own order, and some are retired.
    for badge in state.badges:
        members.set_maker(members.accounts[badge.member], _given(badge.maker))
    for notice in state.members:
        members.set_member(_given(notice.member), notice.version)


def _protections(parts: Parts, state: m.EngineState) -> None:
    accounts = parts.members.accounts
    parts.triggers.statuses = {(each.badge, each.group): each for each in state.multi_triggers}
    for thrown in state.kill_switches:
        accounts[thrown.member].kill_switches.append(_given(thrown.scope))
    for lease in state.leases:
        account, terms, due = accounts[lease.member], _given(lease.terms), _given(lease.timer)
        parts.leases.hold(account, terms.lease, _given(terms.scope), terms.timeout_ms, due)


def _class(parts: Parts, saved: m.SavedClass) -> None:
    terms = _given(saved.option_class)
    listing = parts.listings.add_class(terms, parts.members.makers.get(terms.lead_market_maker))
    listing.state, listing.last_odd_lot = saved.state, saved.last_odd_lot
    listing.closing_only = saved.closing_only
    if saved.delay_timer is not None:
        parts.states.start_delay(listing, saved.delay_timer)
    if saved.quorum_timer is not None:
        parts.states.start_quorum(listing, saved.quorum_timer)
    if saved.legging_timer is not None:
        parts.leggings.start_timer(listing, saved.legging_timer)
    for each in saved.series:
        series = parts.listings.add_series(listing, each.symbol)
        series.state, series.closing_only = each.state, each.closing_only
        series.last_price, series.prior_close = each.last_price, each.prior_close
        series.was_halted, series.imbalance_messages = each.was_halted, each.imbalance_messages
        series.legging_due = each.legging_due
        if each.discovery_timer is not None:
            parts.opening.start_timer(series, each.discovery_timer)
        for quote in each.away:
            series.away.update(quote)


def _auction(parts: Parts, saved: m.SavedAuction) -> None:
    orders = parts.members.accounts[saved.member].open
    agency, contra = orders[saved.agency_id], orders[saved.contra_id]
    auction = Auction(saved.mechanism, agency, contra, saved.stop_price)
    auction.auto_match, auction.not_worse_than = saved.auto_match, saved.not_worse_than
    auction.surrender, auction.iso = saved.surrender, saved.iso
    auction.leg_bids, auction.leg_asks = saved.leg_bids, saved.leg_asks
    parts.auctions.run(auction, _given(saved.timer))


def _pause(parts: Parts, series: Series, saved: m.SavedPause) -> None:
    ladder = series.bids if saved.side == m.Side.BUY else series.asks
    orders = {order.ref: order for order in ladder.orders() if order.is_paused}
    initiator, due = orders[saved.initiator_ref], _given(saved.timer)
    parts.working.pauses.begin(initiator, saved.kind, saved.price, due).orders = orders


def _order(parts: Parts, account: Account, saved: m.SavedOrder) -> Order:
    if saved.ticket is not None and is_strategy(saved.symbol):
        series: Series = build_strategy(parts.listings, canonical(saved.symbol))
    else:
        series = find_instrument(parts.listings, saved.symbol)
    order = Order(account, saved.id, saved.ref, series, saved.side, saved.capacity)
    if is_strategy(saved.symbol):
        flip = flip_of(saved.symbol, series.symbol)
        order.written = written = Written(saved.symbol, flip, saved.short_sale)
        written.no_auction, written.leg_positions = saved.no_auction, saved.leg_positions
    _interest(order, saved.interest)
    order.maker = parts.members.makers.get(saved.badge)
    order.time_in_force, order.routing = saved.time_in_force, saved.routing
    order.directed, order.mnemonic = parts.members.makers.get(saved.directed_to), saved.mnemonic
    order.owner, order.ticket = saved.account, saved.ticket
    order.is_directed, order.is_response = saved.is_directed, saved.is_response
    order.stop_price, order.all_or_none = saved.stop_price, saved.all_or_none
    order.position, order.routable = saved.position, saved.routable
    order.cancels_at_trade_range = saved.cancels_at_trade_range
    if saved.sweep:
        order.quoter = quoter = _given(order.maker).quoters[series.listing.underlying]
        if saved.is_response:
            quoter.responses[order.ref] = order
        elif order.written is None:
            quoter.quotes[series.symbol].add_sweep(order)
    order.fingerprint, order.cancel_reason = saved.fingerprint, saved.cancel_reason
    order.away, order.withdrawn = saved.away, saved.withdrawn
    order.status = m.Status.CANCEL_PENDING if saved.cancel_reason else m.Status.OPEN
    if saved.route_timer is not None:
        parts.working.routing.start_route_timer(order, saved.route_timer)
    account.open[order.id] = order
    return order


def _interest(order: Order, saved: m.SavedInterest | None) -> Order:
    if saved is not None:
        order.limit, order.own_limit = saved.limit, saved.limit + saved.own_limit_above
        order.price, order.shown = saved.limit + saved.price_above, saved.limit + saved.shown_above
        order.quantity, order.size = saved.quantity, saved.quantity - saved.size_below
        order.entered_size = saved.quantity - saved.entered_size_below
        order.filled, order.stamp, order.postings = saved.filled, saved.stamp, saved.postings
    return order


def _quoter(parts: Parts, saved: m.SavedQuoter) -> list[Order]:
    status = _given(saved.status)
    quoter = quoter_of(parts.members.makers[status.badge], status.underlying)
    quoter.status, quoter.sequence, quoter.request = status, saved.sequence, saved.request
    set_thresholds(quoter, _given(saved.thresholds))
    if saved.executions:
        periods = quoter.thresholds.periods = Periods()
        for execution in saved.executions:
            periods.add(execution)
    sides = []
    for each in saved.quotes:
        quote = Quote(quoter, parts.listings.series[each.symbol], each.ref)
        quoter.quotes[each.symbol] = quote
        sides += [_interest(quote.bid, each.bid), _interest(quote.ask, each.ask)]
    return sides

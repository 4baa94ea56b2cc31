"""Writing down the state between two commands. Collections keep their order, which matters.

The result shares nothing that the engine will change, so it can be encoded later.
"""

from typing import Final

from phlox.engine import messages as m
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.book.quote import Quote, Quoter
from phlox.engine.book.series import Series
from phlox.engine.parts import Parts
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Account
from phlox.engine.snapshot.strategies import save_deal, save_strategy
from phlox.engine.timers import Timer

_ORDERS_A_PART: Final = 5_000


def save(parts: Parts) -> m.EngineState:
    journal, members = parts.journal, parts.members
    makers = members.makers.values()
    books = [*parts.listings.all_series(), *parts.listings.strategies.values()]
    return m.EngineState(
        time_ms=journal.now_ms,
        rules=journal.rules,
        last_ref=journal.last_ref,
        last_stamp=journal.last_stamp,
        last_trade=journal.last_trade,
        last_timer=parts.timers.last_number,
        last_route=parts.routes.last_number,
        day=m.StartDay(journal.trading_date, members.seed),
        members=members.notices(),
        badges=[m.SavedBadge(maker.account.name, maker.terms) for maker in makers],
        placements=list(parts.register.placements.values()),
        classes=[_class(listing) for listing in parts.listings.classes.values()],
        orders=[part for account in members.accounts.values() for part in _orders(account)],
        quoters=[_quoter(quoter) for maker in makers for quoter in maker.quoters.values()],
        routes=[
            m.SavedRoute(route.sent, route.order.account.name, route.order.id, route.filled)
            for route in parts.routes.open.values()
        ],
        answers=[
            m.SavedAnswer(sender, request, done.partition, done.version, checksum)
            for sender, answers in parts.answers.items()
            for (request, checksum), done in answers.items()
        ],
        underlyings=[
            m.UnderlyingQuote(each.underlying, each.bid, each.ask, each.restricted)
            for each in parts.listings.underlyings.values()
        ],
        planned_close=journal.planned_close,
        floor=parts.floor_records.saved(),
        outcry=m.SavedOutcry(parts.cabinet.saved(), parts.flex.saved()),
        auctions=[_auction(each.auction) for each in books if each.auction is not None],
        last_strategy=parts.listings.last_strategy,
        strategies=[save_strategy(each) for each in parts.listings.strategies.values()],
        last_stock=parts.settlement.last_number,
        stock=[save_deal(deal) for deal in parts.settlement.deals.values()],
        multi_triggers=list(parts.triggers.statuses.values()),
        kill_switches=[
            m.SavedKillSwitch(account.name, scope)
            for account in members.accounts.values()
            for scope in account.kill_switches
        ],
        leases=[
            m.SavedLease(
                member, m.RenewLease(name, each.timeout_ms, each.scope), each.timer.saved()
            )
            for member, leases in parts.leases.held.items()
            for name, each in leases.items()
        ],
    )


def image(parts: Parts) -> list[m.Event]:
    """The notices and feed messages that bring a new reader of the events to this point."""
    journal = parts.journal
    journal.emit(m.DayStarted(journal.trading_date))
    for notice in parts.members.notices():
        journal.emit(notice)
    for listing in parts.listings.classes.values():
        journal.emit(m.ClassSet(listing.terms))
        for series in listing.series.values():
            parts.feeds.retell(series)
    for strategy in parts.listings.strategies.values():
        parts.feeds.retell_strategy(strategy)
    for deal in parts.settlement.deals.values():
        journal.emit(deal.sent)
    for route in parts.routes.open.values():
        journal.emit(route.sent)
    for maker in parts.members.makers.values():
        for quoter in maker.quoters.values():
            if quoter.status.version:
                journal.emit(quoter.status)
    for status in parts.triggers.statuses.values():
        journal.emit(status)
    return journal.drain()


def _class(listing: Listing) -> m.SavedClass:
    series = [_series(each) for each in listing.series.values()]
    saved = m.SavedClass(listing.terms, listing.state, listing.last_odd_lot, series)
    saved.closing_only, saved.legging_timer = listing.closing_only, _timer(listing.legging_timer)
    saved.delay_timer = _timer(listing.delay_timer)
    saved.quorum_timer = _timer(listing.quorum_timer)
    return saved


def _series(series: Series) -> m.SavedSeries:
    saved = m.SavedSeries(series.symbol, series.state, series.away.saved())
    saved.closing_only, saved.was_halted = series.closing_only, series.was_halted
    saved.last_price, saved.prior_close = series.last_price, series.prior_close
    saved.imbalance_messages, saved.legging_due = series.imbalance_messages, series.legging_due
    saved.discovery_timer = _timer(series.discovery_timer)
    for paused in (series.bids.paused, series.asks.paused):
        if paused is not None:
            side, ref = paused.initiator.side, paused.initiator.ref
            timer = paused.timer.saved()
            saved.pauses.append(m.SavedPause(side, paused.kind, paused.price, ref, timer))
    return saved


def _auction(auction: Auction) -> m.SavedAuction:
    member, agency_id = auction.agency.account.name, auction.agency.id
    saved = m.SavedAuction(auction.mechanism, member, agency_id, auction.contra.id)
    saved.stop_price, saved.not_worse_than = auction.stop_price, auction.not_worse_than
    saved.auto_match, saved.surrender = auction.auto_match, auction.surrender
    saved.iso, saved.timer = auction.iso, _timer(auction.timer)
    saved.leg_bids, saved.leg_asks = auction.leg_bids, auction.leg_asks
    return saved


def _timer(timer: Timer | None) -> m.SavedTimer | None:
    return None if timer is None else timer.saved()


def _orders(account: Account) -> list[m.SavedOrders]:
    orders = [_order(order) for order in account.open.values()]
    ids, outcomes, most = list(account.outcomes), list(account.outcomes.values()), _ORDERS_A_PART
    return [
        m.SavedOrders(account.name, orders[i : i + most], ids[i : i + most], outcomes[i : i + most])
        for i in range(0, max(len(orders), len(ids)), most)
    ]


def _order(order: Order) -> m.SavedOrder:
    saved = m.SavedOrder(order.id, order.symbol, order.ref, interest=_interest(order))
    saved.side, saved.capacity, saved.badge = order.side, order.capacity, order.badge
    saved.time_in_force, saved.routing = order.time_in_force, order.routing
    saved.directed_to = "" if order.directed is None else order.directed.badge
    saved.is_directed, saved.is_response = order.is_directed, order.is_response
    saved.mnemonic, saved.position, saved.account = order.mnemonic, order.position, order.owner
    saved.stop_price, saved.all_or_none = order.stop_price, order.all_or_none
    saved.cancels_at_trade_range = order.cancels_at_trade_range
    saved.routable, saved.sweep = order.routable, order.quoter is not None
    saved.fingerprint, saved.cancel_reason = order.fingerprint, order.cancel_reason
    saved.away, saved.withdrawn = order.away, order.withdrawn
    saved.route_timer, saved.ticket = _timer(order.route_timer), order.ticket
    if order.written is not None:
        saved.short_sale, saved.no_auction = order.written.short_sale, order.written.no_auction
        saved.leg_positions = order.written.leg_positions
    return saved


def _interest(order: Order) -> m.SavedInterest:
    return m.SavedInterest(
        limit=order.limit,
        quantity=order.quantity,
        stamp=0 if order.level is None else order.stamp,
        price_above=order.price - order.limit,
        shown_above=order.shown - order.limit,
        own_limit_above=order.own_limit - order.limit,
        size_below=order.quantity - order.size,
        entered_size_below=order.quantity - order.entered_size,
        filled=order.filled,
        postings=order.postings,
    )


def _quoter(quoter: Quoter) -> m.SavedQuoter:
    thresholds = quoter.thresholds
    return m.SavedQuoter(
        quoter.status,
        quoter.sequence,
        m.SetThresholds("", "", thresholds.period_ms, thresholds.percentage, thresholds.volume),
        [] if thresholds.periods is None else list(thresholds.periods.executions),
        [_quote(quote) for quote in quoter.quotes.values()],
        quoter.request,
    )


def _quote(quote: Quote) -> m.SavedQuote:
    bid = _interest(quote.bid) if quote.bid.size else None
    ask = _interest(quote.ask) if quote.ask.size else None
    return m.SavedQuote(quote.series.symbol, quote.ref, bid, ask)

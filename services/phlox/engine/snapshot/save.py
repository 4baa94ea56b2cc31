"""Writing down the state between two commands. Collections keep their order, which matters."""

from phlox.engine import messages as m
from phlox.engine.book.order import Order
from phlox.engine.book.quote import Quote, Quoter
from phlox.engine.parts import Parts
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Account


def save(parts: Parts) -> m.EngineState:
    journal, members = parts.journal, parts.members
    makers = members.makers.values()
    return m.EngineState(
        time_ms=journal.now_ms,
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
        orders=[_orders(account) for account in members.accounts.values()],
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
    for route in parts.routes.open.values():
        journal.emit(route.sent)
    for maker in parts.members.makers.values():
        for quoter in maker.quoters.values():
            if quoter.status.version:
                journal.emit(quoter.status)
    return journal.drain()


def _class(listing: Listing) -> m.SavedClass:
    series = [
        m.SavedSeries(each.symbol, each.state, each.away.saved())
        for each in listing.series.values()
    ]
    return m.SavedClass(listing.terms, listing.state, listing.last_odd_lot, series)


def _orders(account: Account) -> m.SavedOrders:
    orders = [_order(order) for order in account.open.values()]
    outcomes = account.outcomes
    return m.SavedOrders(account.name, orders, list(outcomes), list(outcomes.values()))


def _order(order: Order) -> m.SavedOrder:
    saved = _interest(order)
    saved.id, saved.symbol, saved.ref = order.id, order.series.symbol, order.ref
    saved.side, saved.capacity, saved.badge = order.side, order.capacity, order.badge
    saved.time_in_force, saved.routing = order.time_in_force, order.routing
    saved.directed_to, saved.mnemonic = order.directed_to, order.mnemonic
    saved.fingerprint, saved.cancel_reason = order.fingerprint, order.cancel_reason
    saved.away, saved.withdrawn = order.away, order.withdrawn
    if order.route_timer is not None:
        saved.route_timer = order.route_timer.saved()
    return saved


def _interest(order: Order) -> m.SavedOrder:
    """What an order and a side of a quote both have."""
    return m.SavedOrder(
        limit=order.limit,
        quantity=order.quantity,
        size=order.size,
        filled=order.filled,
        stamp=0 if order.level is None else order.stamp,
        price=order.price,
        shown=order.shown,
        entered_size=order.entered_size,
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

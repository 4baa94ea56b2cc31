"""From the engine's classes to canonical protobuf bytes.

Generated from protos/ by `make generate`. Do not edit.
"""

from typing import Final

from librt.strings import BytesWriter

from phlox.engine import messages as m
from phlox.runtime.codec import wire


def encode_accepted(out: BytesWriter, source: m.Accepted) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.price:
        wire.signed(out, 5, source.price)
    if source.capacity:
        wire.unsigned(out, 6, source.capacity)
    if source.ref:
        wire.unsigned(out, 7, source.ref)
    if source.replaces:
        wire.text(out, 8, source.replaces)
    if source.filled:
        wire.unsigned(out, 9, source.filled)


def encode_rejected(out: BytesWriter, source: m.Rejected) -> None:
    if source.reason:
        wire.unsigned(out, 1, source.reason)
    if source.text:
        wire.text(out, 2, source.text)
    if source.id:
        wire.text(out, 3, source.id)
    if source.original_id:
        wire.text(out, 4, source.original_id)
    if source.original_status:
        wire.unsigned(out, 5, source.original_status)


def encode_filled(out: BytesWriter, source: m.Filled) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.price:
        wire.signed(out, 5, source.price)
    if source.leaves:
        wire.unsigned(out, 6, source.leaves)
    if source.filled:
        wire.unsigned(out, 7, source.filled)
    if source.trade:
        wire.unsigned(out, 8, source.trade)
    if source.rule:
        wire.unsigned(out, 9, source.rule)
    if source.liquidity:
        wire.unsigned(out, 10, source.liquidity)
    if source.badge:
        wire.text(out, 11, source.badge)
    if source.venue:
        wire.text(out, 12, source.venue)
    if source.pool:
        wire.unsigned(out, 13, source.pool)
    if source.percent:
        wire.unsigned(out, 14, source.percent)
    if source.size:
        wire.unsigned(out, 15, source.size)
    if source.total_size:
        wire.unsigned(out, 16, source.total_size)


def encode_cancelled(out: BytesWriter, source: m.Cancelled) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.quantity:
        wire.unsigned(out, 3, source.quantity)
    if source.filled:
        wire.unsigned(out, 4, source.filled)
    if source.reason:
        wire.unsigned(out, 5, source.reason)
    if source.text:
        wire.text(out, 6, source.text)


def encode_quote_refusal(out: BytesWriter, source: m.QuoteRefusal) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.reason:
        wire.unsigned(out, 2, source.reason)
    if source.text:
        wire.text(out, 3, source.text)


def encode_quotes_accepted(out: BytesWriter, source: m.QuotesAccepted) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.accepted:
        wire.unsigned(out, 2, source.accepted)
    for item_3 in source.refusals:
        start = wire.begin(out, 3)
        encode_quote_refusal(out, item_3)
        wire.end(out, start)


def encode_repriced(out: BytesWriter, source: m.Repriced) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.shown:
        wire.signed(out, 5, source.shown)
    if source.badge:
        wire.text(out, 6, source.badge)


def encode_order_state(out: BytesWriter, source: m.OrderState) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.status:
        wire.unsigned(out, 2, source.status)
    if source.filled:
        wire.unsigned(out, 3, source.filled)
    if source.leaves:
        wire.unsigned(out, 4, source.leaves)
    if source.away:
        wire.unsigned(out, 5, source.away)


def encode_routed(out: BytesWriter, source: m.Routed) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.venue:
        wire.text(out, 3, source.venue)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.price:
        wire.signed(out, 5, source.price)


def encode_returned(out: BytesWriter, source: m.Returned) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.venue:
        wire.text(out, 3, source.venue)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.text:
        wire.text(out, 5, source.text)


def encode_quote_removed(out: BytesWriter, source: m.QuoteRemoved) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.reason:
        wire.unsigned(out, 3, source.reason)
    if source.text:
        wire.text(out, 4, source.text)


def encode_purged(out: BytesWriter, source: m.Purged) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.reason:
        wire.unsigned(out, 3, source.reason)
    if source.text:
        wire.text(out, 4, source.text)


def encode_reentered(out: BytesWriter, source: m.Reentered) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.underlying:
        wire.text(out, 2, source.underlying)


def encode_done(out: BytesWriter, source: m.Done) -> None:
    if source.partition:
        wire.unsigned(out, 1, source.partition)
    if source.version:
        wire.unsigned(out, 2, source.version)


def encode_series_status(out: BytesWriter, source: m.SeriesStatus) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.state:
        wire.unsigned(out, 3, source.state)
    if source.delisted:
        wire.flag(out, 4, source.delisted)


def encode_top(out: BytesWriter, source: m.Top) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.bid:
        wire.signed(out, 2, source.bid)
    if source.bid_size:
        wire.unsigned(out, 3, source.bid_size)
    if source.ask:
        wire.signed(out, 4, source.ask)
    if source.ask_size:
        wire.unsigned(out, 5, source.ask_size)


def encode_trade(out: BytesWriter, source: m.Trade) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)


def encode_book_order(out: BytesWriter, source: m.BookOrder) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.ref:
        wire.unsigned(out, 2, source.ref)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.size:
        wire.unsigned(out, 5, source.size)
    if source.original_size:
        wire.unsigned(out, 6, source.original_size)
    if source.capacity:
        wire.unsigned(out, 7, source.capacity)
    if source.status:
        wire.unsigned(out, 8, source.status)


def encode_exposure(out: BytesWriter, source: m.Exposure) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.ref:
        wire.unsigned(out, 2, source.ref)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.size:
        wire.unsigned(out, 5, source.size)
    if source.capacity:
        wire.unsigned(out, 6, source.capacity)


def encode_depth_order(out: BytesWriter, source: m.DepthOrder) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.ref:
        wire.unsigned(out, 2, source.ref)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.size:
        wire.unsigned(out, 5, source.size)


def encode_depth_quote(out: BytesWriter, source: m.DepthQuote) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.ref:
        wire.unsigned(out, 2, source.ref)
    if source.bid:
        wire.signed(out, 3, source.bid)
    if source.bid_size:
        wire.unsigned(out, 4, source.bid_size)
    if source.ask:
        wire.signed(out, 5, source.ask)
    if source.ask_size:
        wire.unsigned(out, 6, source.ask_size)


def encode_market_maker(out: BytesWriter, source: m.MarketMaker) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.kind:
        wire.unsigned(out, 2, source.kind)
    wire.text_list(out, 3, source.assignments)
    if source.declines_directed_orders:
        wire.flag(out, 4, source.declines_directed_orders)
    if source.cancels_locking_quotes:
        wire.flag(out, 5, source.cancels_locking_quotes)


def encode_member(out: BytesWriter, source: m.Member) -> None:
    if source.name:
        wire.text(out, 1, source.name)
    wire.text_list(out, 2, source.token_hashes)
    wire.text_list(out, 3, source.mnemonics)
    for item_4 in source.makers:
        start = wire.begin(out, 4)
        encode_market_maker(out, item_4)
        wire.end(out, start)
    wire.unsigned_list(out, 5, source.capacities)
    if source.suspended:
        wire.flag(out, 6, source.suspended)


def encode_member_set(out: BytesWriter, source: m.MemberSet) -> None:
    if source.member is not None:
        start = wire.begin(out, 1)
        encode_member(out, source.member)
        wire.end(out, start)
    if source.version:
        wire.unsigned(out, 2, source.version)


def encode_class_settings(out: BytesWriter, source: m.ClassSettings) -> None:
    if source.route_timer_ms is not None:
        wire.unsigned(out, 1, source.route_timer_ms)
    if source.small_order_size is not None:
        wire.unsigned(out, 2, source.small_order_size)
    if source.largest_order is not None:
        wire.unsigned(out, 3, source.largest_order)


def encode_option_class(out: BytesWriter, source: m.OptionClass) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.increments:
        wire.unsigned(out, 3, source.increments)
    if source.lead_market_maker:
        wire.text(out, 4, source.lead_market_maker)
    if source.settings is not None:
        start = wire.begin(out, 5)
        encode_class_settings(out, source.settings)
        wire.end(out, start)


def encode_class_set(out: BytesWriter, source: m.ClassSet) -> None:
    if source.option_class is not None:
        start = wire.begin(out, 1)
        encode_option_class(out, source.option_class)
        wire.end(out, start)


def encode_day_started(out: BytesWriter, source: m.DayStarted) -> None:
    if source.trading_date:
        wire.unsigned(out, 1, source.trading_date)


def encode_route_sent(out: BytesWriter, source: m.RouteSent) -> None:
    if source.route:
        wire.unsigned(out, 1, source.route)
    if source.venue:
        wire.text(out, 2, source.venue)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.side:
        wire.unsigned(out, 4, source.side)
    if source.quantity:
        wire.unsigned(out, 5, source.quantity)
    if source.price:
        wire.signed(out, 6, source.price)


def encode_route_ended(out: BytesWriter, source: m.RouteEnded) -> None:
    if source.route:
        wire.unsigned(out, 1, source.route)


def encode_quoting_status(out: BytesWriter, source: m.QuotingStatus) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.removed_for:
        wire.unsigned(out, 3, source.removed_for)
    if source.text:
        wire.text(out, 4, source.text)
    if source.time_ms:
        wire.unsigned(out, 5, source.time_ms)
    if source.version:
        wire.unsigned(out, 6, source.version)


def encode_start_day(out: BytesWriter, source: m.StartDay) -> None:
    if source.trading_date:
        wire.unsigned(out, 1, source.trading_date)
    if source.seed:
        wire.unsigned(out, 2, source.seed)


def encode_saved_badge(out: BytesWriter, source: m.SavedBadge) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.maker is not None:
        start = wire.begin(out, 2)
        encode_market_maker(out, source.maker)
        wire.end(out, start)


def encode_place_class(out: BytesWriter, source: m.PlaceClass) -> None:
    if source.class_symbol:
        wire.text(out, 1, source.class_symbol)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.partition is not None:
        wire.unsigned(out, 3, source.partition)
    if source.partitions:
        wire.unsigned(out, 4, source.partitions)


def encode_saved_away_quote(out: BytesWriter, source: m.SavedAwayQuote) -> None:
    if source.venue:
        wire.text(out, 1, source.venue)
    if source.sequence:
        wire.unsigned(out, 2, source.sequence)
    if source.bid:
        wire.signed(out, 3, source.bid)
    if source.bid_size:
        wire.unsigned(out, 4, source.bid_size)
    if source.ask:
        wire.signed(out, 5, source.ask)
    if source.ask_size:
        wire.unsigned(out, 6, source.ask_size)


def encode_saved_series(out: BytesWriter, source: m.SavedSeries) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.state:
        wire.unsigned(out, 2, source.state)
    for item_3 in source.away:
        start = wire.begin(out, 3)
        encode_saved_away_quote(out, item_3)
        wire.end(out, start)


def encode_saved_class(out: BytesWriter, source: m.SavedClass) -> None:
    if source.option_class is not None:
        start = wire.begin(out, 1)
        encode_option_class(out, source.option_class)
        wire.end(out, start)
    if source.state:
        wire.unsigned(out, 2, source.state)
    if source.last_odd_lot:
        wire.unsigned(out, 3, source.last_odd_lot)
    for item_4 in source.series:
        start = wire.begin(out, 4)
        encode_saved_series(out, item_4)
        wire.end(out, start)


def encode_saved_timer(out: BytesWriter, source: m.SavedTimer) -> None:
    if source.deadline_ms:
        wire.unsigned(out, 1, source.deadline_ms)
    if source.number:
        wire.unsigned(out, 2, source.number)


def encode_saved_order(out: BytesWriter, source: m.SavedOrder) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.ref:
        wire.unsigned(out, 3, source.ref)
    if source.side:
        wire.unsigned(out, 4, source.side)
    if source.capacity:
        wire.unsigned(out, 5, source.capacity)
    if source.limit:
        wire.signed(out, 6, source.limit)
    if source.quantity:
        wire.unsigned(out, 7, source.quantity)
    if source.size:
        wire.unsigned(out, 8, source.size)
    if source.filled:
        wire.unsigned(out, 9, source.filled)
    if source.stamp:
        wire.unsigned(out, 10, source.stamp)
    if source.price:
        wire.signed(out, 11, source.price)
    if source.shown:
        wire.signed(out, 12, source.shown)
    if source.entered_size:
        wire.unsigned(out, 13, source.entered_size)
    if source.away:
        wire.unsigned(out, 14, source.away)
    if source.time_in_force:
        wire.unsigned(out, 15, source.time_in_force)
    if source.routing:
        wire.unsigned(out, 16, source.routing)
    if source.badge:
        wire.text(out, 17, source.badge)
    if source.directed_to:
        wire.text(out, 18, source.directed_to)
    if source.mnemonic:
        wire.text(out, 19, source.mnemonic)
    if source.fingerprint:
        wire.unsigned(out, 20, source.fingerprint)
    if source.cancel_reason:
        wire.unsigned(out, 21, source.cancel_reason)
    if source.withdrawn:
        wire.unsigned(out, 22, source.withdrawn)
    if source.route_timer is not None:
        start = wire.begin(out, 23)
        encode_saved_timer(out, source.route_timer)
        wire.end(out, start)


def encode_saved_orders(out: BytesWriter, source: m.SavedOrders) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    for item_2 in source.open:
        start = wire.begin(out, 2)
        encode_saved_order(out, item_2)
        wire.end(out, start)
    wire.text_list(out, 3, source.finished_ids)
    wire.unsigned_list(out, 4, source.outcomes)


def encode_set_thresholds(out: BytesWriter, source: m.SetThresholds) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.period_ms:
        wire.unsigned(out, 3, source.period_ms)
    if source.percentage:
        wire.unsigned(out, 4, source.percentage)
    if source.volume:
        wire.unsigned(out, 5, source.volume)


def encode_saved_execution(out: BytesWriter, source: m.SavedExecution) -> None:
    if source.time_ms:
        wire.unsigned(out, 1, source.time_ms)
    if source.contracts:
        wire.unsigned(out, 2, source.contracts)
    if source.calls:
        wire.signed(out, 3, source.calls)
    if source.puts:
        wire.signed(out, 4, source.puts)


def encode_saved_quote(out: BytesWriter, source: m.SavedQuote) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.ref:
        wire.unsigned(out, 2, source.ref)
    if source.bid is not None:
        start = wire.begin(out, 3)
        encode_saved_order(out, source.bid)
        wire.end(out, start)
    if source.ask is not None:
        start = wire.begin(out, 4)
        encode_saved_order(out, source.ask)
        wire.end(out, start)


def encode_saved_quoter(out: BytesWriter, source: m.SavedQuoter) -> None:
    if source.status is not None:
        start = wire.begin(out, 1)
        encode_quoting_status(out, source.status)
        wire.end(out, start)
    if source.sequence:
        wire.unsigned(out, 2, source.sequence)
    if source.thresholds is not None:
        start = wire.begin(out, 3)
        encode_set_thresholds(out, source.thresholds)
        wire.end(out, start)
    for item_4 in source.executions:
        start = wire.begin(out, 4)
        encode_saved_execution(out, item_4)
        wire.end(out, start)
    for item_5 in source.quotes:
        start = wire.begin(out, 5)
        encode_saved_quote(out, item_5)
        wire.end(out, start)
    if source.request:
        wire.unsigned(out, 6, source.request)


def encode_saved_route(out: BytesWriter, source: m.SavedRoute) -> None:
    if source.sent is not None:
        start = wire.begin(out, 1)
        encode_route_sent(out, source.sent)
        wire.end(out, start)
    if source.member:
        wire.text(out, 2, source.member)
    if source.id:
        wire.text(out, 3, source.id)
    if source.filled:
        wire.unsigned(out, 4, source.filled)


def encode_saved_answer(out: BytesWriter, source: m.SavedAnswer) -> None:
    if source.sender:
        wire.text(out, 1, source.sender)
    if source.request:
        wire.unsigned(out, 2, source.request)
    if source.partition:
        wire.unsigned(out, 3, source.partition)
    if source.version:
        wire.unsigned(out, 4, source.version)
    if source.checksum:
        wire.unsigned(out, 5, source.checksum)


def encode_engine_state(out: BytesWriter, source: m.EngineState) -> None:
    if source.time_ms:
        wire.unsigned(out, 1, source.time_ms)
    if source.last_ref:
        wire.unsigned(out, 2, source.last_ref)
    if source.last_stamp:
        wire.unsigned(out, 3, source.last_stamp)
    if source.last_trade:
        wire.unsigned(out, 4, source.last_trade)
    if source.last_timer:
        wire.unsigned(out, 5, source.last_timer)
    if source.last_route:
        wire.unsigned(out, 6, source.last_route)
    if source.day is not None:
        start = wire.begin(out, 7)
        encode_start_day(out, source.day)
        wire.end(out, start)
    for item_8 in source.members:
        start = wire.begin(out, 8)
        encode_member_set(out, item_8)
        wire.end(out, start)
    for item_9 in source.badges:
        start = wire.begin(out, 9)
        encode_saved_badge(out, item_9)
        wire.end(out, start)
    for item_10 in source.placements:
        start = wire.begin(out, 10)
        encode_place_class(out, item_10)
        wire.end(out, start)
    for item_11 in source.classes:
        start = wire.begin(out, 11)
        encode_saved_class(out, item_11)
        wire.end(out, start)
    for item_12 in source.orders:
        start = wire.begin(out, 12)
        encode_saved_orders(out, item_12)
        wire.end(out, start)
    for item_13 in source.quoters:
        start = wire.begin(out, 13)
        encode_saved_quoter(out, item_13)
        wire.end(out, start)
    for item_14 in source.routes:
        start = wire.begin(out, 14)
        encode_saved_route(out, item_14)
        wire.end(out, start)
    for item_15 in source.answers:
        start = wire.begin(out, 15)
        encode_saved_answer(out, item_15)
        wire.end(out, start)


EVENTS: Final[dict[type, wire.Placement]] = {
    m.Accepted: wire.Placement(encode_accepted, reports=4),
    m.Rejected: wire.Placement(encode_rejected, reports=5),
    m.Filled: wire.Placement(encode_filled, reports=6),
    m.Cancelled: wire.Placement(encode_cancelled, reports=7),
    m.QuotesAccepted: wire.Placement(encode_quotes_accepted, reports=8),
    m.Repriced: wire.Placement(encode_repriced, reports=9),
    m.OrderState: wire.Placement(encode_order_state, reports=20),
    m.Routed: wire.Placement(encode_routed, reports=21),
    m.Returned: wire.Placement(encode_returned, reports=22),
    m.QuoteRemoved: wire.Placement(encode_quote_removed, reports=23),
    m.Purged: wire.Placement(encode_purged, reports=24),
    m.Reentered: wire.Placement(encode_reentered, reports=25),
    m.Done: wire.Placement(encode_done, reports=26),
    m.SeriesStatus: wire.Placement(encode_series_status, topo=2, orders=2, depth=2, notices=2),
    m.Top: wire.Placement(encode_top, topo=3),
    m.Trade: wire.Placement(encode_trade, topo=4, depth=5),
    m.BookOrder: wire.Placement(encode_book_order, orders=3),
    m.Exposure: wire.Placement(encode_exposure, orders=4, depth=6),
    m.DepthOrder: wire.Placement(encode_depth_order, depth=3),
    m.DepthQuote: wire.Placement(encode_depth_quote, depth=4),
    m.MemberSet: wire.Placement(encode_member_set, notices=3),
    m.ClassSet: wire.Placement(encode_class_set, notices=4),
    m.DayStarted: wire.Placement(encode_day_started, notices=5),
    m.RouteSent: wire.Placement(encode_route_sent, notices=6),
    m.RouteEnded: wire.Placement(encode_route_ended, notices=7),
    m.QuotingStatus: wire.Placement(encode_quoting_status, notices=8),
}

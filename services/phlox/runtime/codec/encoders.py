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
    if source.market:
        wire.flag(out, 10, source.market)
    if source.replaced_ref:
        wire.unsigned(out, 11, source.replaced_ref)
    if source.account:
        wire.text(out, 12, source.account)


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


def encode_leg_fill(out: BytesWriter, source: m.LegFill) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.side:
        wire.unsigned(out, 2, source.side)
    if source.quantity:
        wire.unsigned(out, 3, source.quantity)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.trade:
        wire.unsigned(out, 5, source.trade)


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
    for item_17 in source.legs:
        start = wire.begin(out, 17)
        encode_leg_fill(out, item_17)
        wire.end(out, start)
    if source.ref:
        wire.unsigned(out, 18, source.ref)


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
    if source.pause:
        wire.unsigned(out, 7, source.pause)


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


def encode_elected(out: BytesWriter, source: m.Elected) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)


def encode_clearing_notice(out: BytesWriter, source: m.ClearingNotice) -> None:
    if source.cleared_member:
        wire.text(out, 1, source.cleared_member)
    if source.badge:
        wire.text(out, 2, source.badge)
    if source.reason:
        wire.unsigned(out, 3, source.reason)
    if source.reentered:
        wire.flag(out, 4, source.reentered)


def encode_auction_began(out: BytesWriter, source: m.AuctionBegan) -> None:
    if source.agency_id:
        wire.text(out, 1, source.agency_id)
    if source.contra_id:
        wire.text(out, 2, source.contra_id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.auction:
        wire.unsigned(out, 4, source.auction)
    if source.mechanism:
        wire.unsigned(out, 5, source.mechanism)
    if source.stop_price:
        wire.signed(out, 6, source.stop_price)
    if source.deadline_ms:
        wire.unsigned(out, 7, source.deadline_ms)


def encode_auction_ended(out: BytesWriter, source: m.AuctionEnded) -> None:
    if source.agency_id:
        wire.text(out, 1, source.agency_id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.auction:
        wire.unsigned(out, 3, source.auction)
    if source.ending:
        wire.unsigned(out, 4, source.ending)
    if source.stop_price:
        wire.signed(out, 5, source.stop_price)
    if source.resting_price is not None:
        wire.signed(out, 6, source.resting_price)


def encode_pixl_notice(out: BytesWriter, source: m.PixlNotice) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.auction:
        wire.unsigned(out, 2, source.auction)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.size:
        wire.unsigned(out, 4, source.size)


def encode_solicitation_notice(out: BytesWriter, source: m.SolicitationNotice) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.auction:
        wire.unsigned(out, 2, source.auction)
    if source.side:
        wire.unsigned(out, 3, source.side)
    if source.size:
        wire.unsigned(out, 4, source.size)
    if source.stop_price:
        wire.signed(out, 5, source.stop_price)
    if source.start_time_ms:
        wire.unsigned(out, 6, source.start_time_ms)


def encode_complex_notice(out: BytesWriter, source: m.ComplexNotice) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.auction:
        wire.unsigned(out, 2, source.auction)
    if source.kind:
        wire.unsigned(out, 3, source.kind)
    if source.side:
        wire.unsigned(out, 4, source.side)
    if source.size:
        wire.unsigned(out, 5, source.size)
    if source.price is not None:
        wire.signed(out, 6, source.price)
    if source.start_time_ms:
        wire.unsigned(out, 7, source.start_time_ms)


def encode_auction_notice(out: BytesWriter, source: m.AuctionNotice) -> None:
    if source.pixl is not None:
        start = wire.begin(out, 1)
        encode_pixl_notice(out, source.pixl)
        wire.end(out, start)
    if source.solicitation is not None:
        start = wire.begin(out, 2)
        encode_solicitation_notice(out, source.solicitation)
        wire.end(out, start)
    if source.complex_notice is not None:
        start = wire.begin(out, 3)
        encode_complex_notice(out, source.complex_notice)
        wire.end(out, start)


def encode_stock_pending(out: BytesWriter, source: m.StockPending) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.quantity:
        wire.unsigned(out, 3, source.quantity)
    if source.price:
        wire.signed(out, 4, source.price)


def encode_tied_hedge(out: BytesWriter, source: m.TiedHedge) -> None:
    if source.kind:
        wire.unsigned(out, 1, source.kind)
    if source.shares:
        wire.unsigned(out, 2, source.shares)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.delta:
        wire.unsigned(out, 4, source.delta)


def encode_floor_ticket(out: BytesWriter, source: m.FloorTicket) -> None:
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
    if source.time_in_force:
        wire.unsigned(out, 7, source.time_in_force)
    if source.position:
        wire.unsigned(out, 8, source.position)
    if source.clearing_number:
        wire.text(out, 9, source.clearing_number)
    if source.received_ms:
        wire.unsigned(out, 10, source.received_ms)
    if source.badge:
        wire.text(out, 11, source.badge)
    if source.firm:
        wire.text(out, 12, source.firm)
    if source.market:
        wire.flag(out, 13, source.market)
    if source.stop_price:
        wire.signed(out, 14, source.stop_price)
    if source.all_or_none:
        wire.flag(out, 15, source.all_or_none)
    if source.not_held:
        wire.flag(out, 16, source.not_held)
    if source.mnemonic:
        wire.text(out, 17, source.mnemonic)
    wire.unsigned_list(out, 18, source.leg_positions)
    if source.short_sale:
        wire.unsigned(out, 19, source.short_sale)
    wire.text_list(out, 20, source.spreads)
    if source.hedge is not None:
        start = wire.begin(out, 21)
        encode_tied_hedge(out, source.hedge)
        wire.end(out, start)
    if source.replaces:
        wire.text(out, 22, source.replaces)
    if source.own_account:
        wire.flag(out, 23, source.own_account)
    if source.trading_date:
        wire.unsigned(out, 24, source.trading_date)
    if source.account:
        wire.text(out, 25, source.account)


def encode_ticket_recorded(out: BytesWriter, source: m.TicketRecorded) -> None:
    if source.ticket is not None:
        part = BytesWriter()
        encode_floor_ticket(part, source.ticket)
        wire.blob(out, 1, part.getvalue())
    if source.ref:
        wire.unsigned(out, 2, source.ref)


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
    if source.bid_non_firm:
        wire.flag(out, 6, source.bid_non_firm)
    if source.ask_non_firm:
        wire.flag(out, 7, source.ask_non_firm)


def encode_floor_market(out: BytesWriter, source: m.FloorMarket) -> None:
    if source.away is not None:
        start = wire.begin(out, 1)
        encode_top(out, source.away)
        wire.end(out, start)
    if source.exchange is not None:
        start = wire.begin(out, 2)
        encode_top(out, source.exchange)
        wire.end(out, start)
    if source.customers is not None:
        start = wire.begin(out, 3)
        encode_top(out, source.customers)
        wire.end(out, start)
    if source.all_or_none is not None:
        start = wire.begin(out, 4)
        encode_top(out, source.all_or_none)
        wire.end(out, start)


def encode_snapshot_taken(out: BytesWriter, source: m.SnapshotTaken) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.expires_ms:
        wire.unsigned(out, 3, source.expires_ms)
    for item_4 in source.markets:
        start = wire.begin(out, 4)
        encode_floor_market(out, item_4)
        wire.end(out, start)
    if source.stock_bid:
        wire.signed(out, 5, source.stock_bid)
    if source.stock_ask:
        wire.signed(out, 6, source.stock_ask)


def encode_awaits_approval(out: BytesWriter, source: m.AwaitsApproval) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)


def encode_floor_executed(out: BytesWriter, source: m.FloorExecuted) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.ticket:
        wire.text(out, 3, source.ticket)
    if source.kind:
        wire.unsigned(out, 4, source.kind)
    if source.price:
        wire.signed(out, 5, source.price)
    if source.quantity:
        wire.unsigned(out, 6, source.quantity)
    if source.snapshot:
        wire.text(out, 7, source.snapshot)
    if source.manual:
        wire.flag(out, 8, source.manual)


def encode_crowd_order(out: BytesWriter, source: m.CrowdOrder) -> None:
    if source.broker:
        wire.text(out, 1, source.broker)
    if source.cross_id:
        wire.text(out, 2, source.cross_id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.ref:
        wire.unsigned(out, 4, source.ref)
    if source.side:
        wire.unsigned(out, 5, source.side)
    if source.quantity:
        wire.unsigned(out, 6, source.quantity)
    if source.price:
        wire.signed(out, 7, source.price)
    if source.capacity:
        wire.unsigned(out, 8, source.capacity)
    if source.badge:
        wire.text(out, 9, source.badge)
    if source.position:
        wire.unsigned(out, 10, source.position)


def encode_hedge_share(out: BytesWriter, source: m.HedgeShare) -> None:
    if source.broker:
        wire.text(out, 1, source.broker)
    if source.cross_id:
        wire.text(out, 2, source.cross_id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.ref:
        wire.unsigned(out, 4, source.ref)
    if source.hedge is not None:
        start = wire.begin(out, 5)
        encode_tied_hedge(out, source.hedge)
        wire.end(out, start)


def encode_fill_broken(out: BytesWriter, source: m.FillBroken) -> None:
    if source.broker:
        wire.text(out, 1, source.broker)
    if source.cross_id:
        wire.text(out, 2, source.cross_id)
    if source.id:
        wire.text(out, 3, source.id)
    if source.symbol:
        wire.text(out, 4, source.symbol)
    if source.ref:
        wire.unsigned(out, 5, source.ref)
    if source.side:
        wire.unsigned(out, 6, source.side)
    if source.quantity:
        wire.unsigned(out, 7, source.quantity)
    if source.price:
        wire.signed(out, 8, source.price)
    wire.unsigned_list(out, 9, source.trades)
    if source.requested_by:
        wire.text(out, 10, source.requested_by)
    if source.badge:
        wire.text(out, 11, source.badge)


def encode_flex_notice(out: BytesWriter, source: m.FlexNotice) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.phase:
        wire.unsigned(out, 3, source.phase)
    if source.deadline_ms:
        wire.unsigned(out, 4, source.deadline_ms)
    if source.quantity:
        wire.unsigned(out, 5, source.quantity)
    if source.crosses:
        wire.flag(out, 6, source.crosses)
    if source.bid:
        wire.signed(out, 7, source.bid)
    if source.bid_size:
        wire.unsigned(out, 8, source.bid_size)
    if source.ask:
        wire.signed(out, 9, source.ask)
    if source.ask_size:
        wire.unsigned(out, 10, source.ask_size)


def encode_series_status(out: BytesWriter, source: m.SeriesStatus) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.underlying:
        wire.text(out, 2, source.underlying)
    if source.state:
        wire.unsigned(out, 3, source.state)
    if source.delisted:
        wire.flag(out, 4, source.delisted)
    if source.closing_only:
        wire.flag(out, 5, source.closing_only)


def encode_trade(out: BytesWriter, source: m.Trade) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.condition:
        wire.unsigned(out, 5, source.condition)


def encode_broken_trade(out: BytesWriter, source: m.BrokenTrade) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.quantity:
        wire.unsigned(out, 4, source.quantity)
    if source.condition:
        wire.unsigned(out, 5, source.condition)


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
    if source.all_or_none:
        wire.flag(out, 9, source.all_or_none)
    if source.market:
        wire.flag(out, 10, source.market)
    if source.time_in_force:
        wire.unsigned(out, 11, source.time_in_force)
    if source.position:
        wire.unsigned(out, 12, source.position)
    if source.legging:
        wire.flag(out, 13, source.legging)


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


def encode_imbalance(out: BytesWriter, source: m.Imbalance) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.side:
        wire.unsigned(out, 2, source.side)
    if source.matched_size:
        wire.unsigned(out, 3, source.matched_size)
    if source.imbalance_size:
        wire.unsigned(out, 4, source.imbalance_size)
    if source.price:
        wire.signed(out, 5, source.price)
    if source.reopening:
        wire.flag(out, 6, source.reopening)


def encode_strategy_status(out: BytesWriter, source: m.StrategyStatus) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.underlying:
        wire.text(out, 3, source.underlying)
    if source.state:
        wire.unsigned(out, 4, source.state)
    if source.delisted:
        wire.flag(out, 5, source.delisted)


def encode_complex_order(out: BytesWriter, source: m.ComplexOrder) -> None:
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
    if source.all_or_none:
        wire.flag(out, 9, source.all_or_none)
    if source.market:
        wire.flag(out, 10, source.market)
    if source.time_in_force:
        wire.unsigned(out, 11, source.time_in_force)
    wire.unsigned_list(out, 12, source.leg_positions)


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
    if source.all_or_none:
        wire.flag(out, 6, source.all_or_none)
    if source.market:
        wire.flag(out, 7, source.market)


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
    if source.group:
        wire.text(out, 6, source.group)


def encode_member(out: BytesWriter, source: m.Member) -> None:
    if source.name:
        wire.text(out, 1, source.name)
    wire.text_list(out, 2, source.token_hashes)
    wire.text_list(out, 3, source.mnemonics)
    for item_4 in source.makers:
        part = BytesWriter()
        encode_market_maker(part, item_4)
        wire.blob(out, 4, part.getvalue())
    wire.unsigned_list(out, 5, source.capacities)
    if source.suspended:
        wire.flag(out, 6, source.suspended)
    if source.clearing_firm:
        wire.text(out, 7, source.clearing_firm)
    if source.wants_clearing_notices:
        wire.flag(out, 8, source.wants_clearing_notices)
    if source.floor_broker:
        wire.flag(out, 9, source.floor_broker)


def encode_member_set(out: BytesWriter, source: m.MemberSet) -> None:
    if source.member is not None:
        part = BytesWriter()
        encode_member(part, source.member)
        wire.blob(out, 1, part.getvalue())
    if source.version:
        wire.unsigned(out, 2, source.version)


def encode_band(out: BytesWriter, source: m.Band) -> None:
    if source.from_price:
        wire.signed(out, 1, source.from_price)
    if source.amount:
        wire.signed(out, 2, source.amount)


def encode_class_settings(out: BytesWriter, source: m.ClassSettings) -> None:
    if source.route_timer_ms is not None:
        wire.unsigned(out, 1, source.route_timer_ms)
    if source.small_order_size is not None:
        wire.unsigned(out, 2, source.small_order_size)
    if source.largest_order is not None:
        wire.unsigned(out, 3, source.largest_order)
    if source.low_price_protection_percent is not None:
        wire.unsigned(out, 4, source.low_price_protection_percent)
    if source.price_protection_percent is not None:
        wire.unsigned(out, 5, source.price_protection_percent)
    if source.market_order_spread is not None:
        wire.signed(out, 6, source.market_order_spread)
    if source.quote_width is not None:
        wire.signed(out, 7, source.quote_width)
    for item_8 in source.trade_range:
        start = wire.begin(out, 8)
        encode_band(out, item_8)
        wire.end(out, start)
    if source.trade_range_posting_ms is not None:
        wire.unsigned(out, 9, source.trade_range_posting_ms)
    if source.trade_range_iterations is not None:
        wire.unsigned(out, 10, source.trade_range_iterations)
    if source.exhaust_timer_ms is not None:
        wire.unsigned(out, 11, source.exhaust_timer_ms)
    for item_12 in source.exhaust_range:
        start = wire.begin(out, 12)
        encode_band(out, item_12)
        wire.end(out, start)
    if source.exhaust_posting_ms is not None:
        wire.unsigned(out, 13, source.exhaust_posting_ms)
    if source.opening_delay_ms is not None:
        wire.unsigned(out, 14, source.opening_delay_ms)
    if source.opening_quorum_ms is not None:
        wire.unsigned(out, 15, source.opening_quorum_ms)
    if source.imbalance_timer_ms is not None:
        wire.unsigned(out, 16, source.imbalance_timer_ms)
    for item_17 in source.valid_width:
        start = wire.begin(out, 17)
        encode_band(out, item_17)
        wire.end(out, start)
    for item_18 in source.quality_width:
        start = wire.begin(out, 18)
        encode_band(out, item_18)
        wire.end(out, start)
    for item_19 in source.opening_range:
        start = wire.begin(out, 19)
        encode_band(out, item_19)
        wire.end(out, start)
    if source.pixl_period_ms is not None:
        wire.unsigned(out, 20, source.pixl_period_ms)
    if source.solicitation_period_ms is not None:
        wire.unsigned(out, 21, source.solicitation_period_ms)
    if source.last_auction_ms is not None:
        wire.unsigned(out, 22, source.last_auction_ms)
    if source.coop_delay_ms is not None:
        wire.unsigned(out, 23, source.coop_delay_ms)
    if source.coop_timer_ms is not None:
        wire.unsigned(out, 24, source.coop_timer_ms)
    if source.cola_timer_ms is not None:
        wire.unsigned(out, 25, source.cola_timer_ms)
    if source.legging_interval_ms is not None:
        wire.unsigned(out, 26, source.legging_interval_ms)
    if source.complex_range_percent is not None:
        wire.unsigned(out, 27, source.complex_range_percent)
    if source.complex_range_amount is not None:
        wire.signed(out, 28, source.complex_range_amount)
    if source.vertical_buffer is not None:
        wire.signed(out, 29, source.vertical_buffer)
    if source.time_spread_buffer is not None:
        wire.signed(out, 30, source.time_spread_buffer)
    if source.butterfly_buffer is not None:
        wire.signed(out, 31, source.butterfly_buffer)
    if source.box_buffer is not None:
        wire.signed(out, 32, source.box_buffer)
    for item_33 in source.floor_width:
        start = wire.begin(out, 33)
        encode_band(out, item_33)
        wire.end(out, start)
    if source.floor_guarantee_size is not None:
        wire.unsigned(out, 34, source.floor_guarantee_size)
    if source.floor_snapshot_ms is not None:
        wire.unsigned(out, 35, source.floor_snapshot_ms)
    if source.tied_hedge_size is not None:
        wire.unsigned(out, 36, source.tied_hedge_size)
    if source.flex_response_ms is not None:
        wire.unsigned(out, 37, source.flex_response_ms)
    if source.flex_improvement_ms is not None:
        wire.unsigned(out, 38, source.flex_improvement_ms)
    if source.flex_prompt_ms is not None:
        wire.unsigned(out, 39, source.flex_prompt_ms)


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
        part = BytesWriter()
        encode_class_settings(part, source.settings)
        wire.blob(out, 5, part.getvalue())
    if source.product:
        wire.unsigned(out, 6, source.product)
    if source.mini:
        wire.flag(out, 7, source.mini)
    if source.closes_late:
        wire.flag(out, 8, source.closes_late)
    wire.unsigned_list(out, 9, source.switched_off)


def encode_class_set(out: BytesWriter, source: m.ClassSet) -> None:
    if source.option_class is not None:
        part = BytesWriter()
        encode_option_class(part, source.option_class)
        wire.blob(out, 1, part.getvalue())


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


def encode_multi_trigger_status(out: BytesWriter, source: m.MultiTriggerStatus) -> None:
    if source.badge:
        wire.text(out, 1, source.badge)
    if source.group:
        wire.text(out, 2, source.group)
    if source.period_ms:
        wire.unsigned(out, 3, source.period_ms)
    if source.triggers:
        wire.unsigned(out, 4, source.triggers)
    if source.epoch:
        wire.unsigned(out, 5, source.epoch)
    wire.unsigned_list(out, 6, source.trigger_times_ms)
    if source.removed:
        wire.flag(out, 7, source.removed)
    if source.time_ms:
        wire.unsigned(out, 8, source.time_ms)
    if source.version:
        wire.unsigned(out, 9, source.version)


def encode_underlying_quote(out: BytesWriter, source: m.UnderlyingQuote) -> None:
    if source.underlying:
        wire.text(out, 1, source.underlying)
    if source.bid:
        wire.signed(out, 2, source.bid)
    if source.ask:
        wire.signed(out, 3, source.ask)
    if source.restricted:
        wire.flag(out, 4, source.restricted)


def encode_stock_cross(out: BytesWriter, source: m.StockCross) -> None:
    if source.buyer:
        wire.text(out, 1, source.buyer)
    if source.seller:
        wire.text(out, 2, source.seller)
    if source.shares:
        wire.unsigned(out, 3, source.shares)
    if source.price:
        wire.signed(out, 4, source.price)
    if source.short_sale:
        wire.unsigned(out, 5, source.short_sale)


def encode_stock_sent(out: BytesWriter, source: m.StockSent) -> None:
    if source.number:
        wire.unsigned(out, 1, source.number)
    if source.stock is not None:
        start = wire.begin(out, 2)
        encode_underlying_quote(out, source.stock)
        wire.end(out, start)
    for item_3 in source.crosses:
        start = wire.begin(out, 3)
        encode_stock_cross(out, item_3)
        wire.end(out, start)


def encode_stock_ended(out: BytesWriter, source: m.StockEnded) -> None:
    if source.number:
        wire.unsigned(out, 1, source.number)


def encode_start_day(out: BytesWriter, source: m.StartDay) -> None:
    if source.trading_date:
        wire.unsigned(out, 1, source.trading_date)
    if source.seed:
        wire.unsigned(out, 2, source.seed)


def encode_saved_badge(out: BytesWriter, source: m.SavedBadge) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.maker is not None:
        part = BytesWriter()
        encode_market_maker(part, source.maker)
        wire.blob(out, 2, part.getvalue())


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


def encode_saved_timer(out: BytesWriter, source: m.SavedTimer) -> None:
    if source.deadline_ms:
        wire.unsigned(out, 1, source.deadline_ms)
    if source.number:
        wire.unsigned(out, 2, source.number)


def encode_saved_pause(out: BytesWriter, source: m.SavedPause) -> None:
    if source.side:
        wire.unsigned(out, 1, source.side)
    if source.kind:
        wire.unsigned(out, 2, source.kind)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.initiator_ref:
        wire.unsigned(out, 4, source.initiator_ref)
    if source.timer is not None:
        start = wire.begin(out, 5)
        encode_saved_timer(out, source.timer)
        wire.end(out, start)


def encode_saved_series(out: BytesWriter, source: m.SavedSeries) -> None:
    if source.symbol:
        wire.text(out, 1, source.symbol)
    if source.state:
        wire.unsigned(out, 2, source.state)
    for item_3 in source.away:
        start = wire.begin(out, 3)
        encode_saved_away_quote(out, item_3)
        wire.end(out, start)
    if source.closing_only:
        wire.flag(out, 4, source.closing_only)
    if source.was_halted:
        wire.flag(out, 5, source.was_halted)
    if source.last_price:
        wire.signed(out, 6, source.last_price)
    if source.prior_close:
        wire.signed(out, 7, source.prior_close)
    for item_8 in source.pauses:
        start = wire.begin(out, 8)
        encode_saved_pause(out, item_8)
        wire.end(out, start)
    if source.imbalance_messages:
        wire.unsigned(out, 9, source.imbalance_messages)
    if source.discovery_timer is not None:
        start = wire.begin(out, 10)
        encode_saved_timer(out, source.discovery_timer)
        wire.end(out, start)
    if source.legging_due:
        wire.flag(out, 11, source.legging_due)


def encode_saved_class(out: BytesWriter, source: m.SavedClass) -> None:
    if source.option_class is not None:
        part = BytesWriter()
        encode_option_class(part, source.option_class)
        wire.blob(out, 1, part.getvalue())
    if source.state:
        wire.unsigned(out, 2, source.state)
    if source.last_odd_lot:
        wire.unsigned(out, 3, source.last_odd_lot)
    for item_4 in source.series:
        part = BytesWriter()
        encode_saved_series(part, item_4)
        wire.blob(out, 4, part.getvalue())
    if source.closing_only:
        wire.flag(out, 5, source.closing_only)
    if source.delay_timer is not None:
        start = wire.begin(out, 6)
        encode_saved_timer(out, source.delay_timer)
        wire.end(out, start)
    if source.quorum_timer is not None:
        start = wire.begin(out, 7)
        encode_saved_timer(out, source.quorum_timer)
        wire.end(out, start)
    if source.legging_timer is not None:
        start = wire.begin(out, 8)
        encode_saved_timer(out, source.legging_timer)
        wire.end(out, start)


def encode_saved_interest(out: BytesWriter, source: m.SavedInterest) -> None:
    if source.limit:
        wire.signed(out, 1, source.limit)
    if source.quantity:
        wire.unsigned(out, 2, source.quantity)
    if source.stamp:
        wire.unsigned(out, 3, source.stamp)
    if source.price_above:
        wire.signed(out, 4, source.price_above)
    if source.shown_above:
        wire.signed(out, 5, source.shown_above)
    if source.own_limit_above:
        wire.signed(out, 6, source.own_limit_above)
    if source.size_below:
        wire.unsigned(out, 7, source.size_below)
    if source.entered_size_below:
        wire.unsigned(out, 8, source.entered_size_below)
    if source.filled:
        wire.unsigned(out, 9, source.filled)
    if source.postings:
        wire.unsigned(out, 10, source.postings)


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
    if source.interest is not None:
        start = wire.begin(out, 6)
        encode_saved_interest(out, source.interest)
        wire.end(out, start)
    if source.away:
        wire.unsigned(out, 7, source.away)
    if source.time_in_force:
        wire.unsigned(out, 8, source.time_in_force)
    if source.routing:
        wire.unsigned(out, 9, source.routing)
    if source.badge:
        wire.text(out, 10, source.badge)
    if source.directed_to:
        wire.text(out, 11, source.directed_to)
    if source.mnemonic:
        wire.text(out, 12, source.mnemonic)
    if source.fingerprint:
        wire.unsigned(out, 13, source.fingerprint)
    if source.cancel_reason:
        wire.unsigned(out, 14, source.cancel_reason)
    if source.withdrawn:
        wire.unsigned(out, 15, source.withdrawn)
    if source.route_timer is not None:
        start = wire.begin(out, 16)
        encode_saved_timer(out, source.route_timer)
        wire.end(out, start)
    if source.stop_price:
        wire.signed(out, 17, source.stop_price)
    if source.all_or_none:
        wire.flag(out, 18, source.all_or_none)
    if source.position:
        wire.unsigned(out, 19, source.position)
    if source.cancels_at_trade_range:
        wire.flag(out, 20, source.cancels_at_trade_range)
    if source.routable:
        wire.flag(out, 21, source.routable)
    if source.sweep:
        wire.flag(out, 22, source.sweep)
    if source.is_directed:
        wire.flag(out, 23, source.is_directed)
    if source.is_response:
        wire.flag(out, 24, source.is_response)
    if source.short_sale:
        wire.unsigned(out, 25, source.short_sale)
    if source.no_auction:
        wire.flag(out, 26, source.no_auction)
    wire.unsigned_list(out, 27, source.leg_positions)
    if source.account:
        wire.text(out, 28, source.account)
    if source.ticket is not None:
        part = BytesWriter()
        encode_floor_ticket(part, source.ticket)
        wire.blob(out, 29, part.getvalue())


def encode_saved_orders(out: BytesWriter, source: m.SavedOrders) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    for item_2 in source.open:
        part = BytesWriter()
        encode_saved_order(part, item_2)
        wire.blob(out, 2, part.getvalue())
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
        encode_saved_interest(out, source.bid)
        wire.end(out, start)
    if source.ask is not None:
        start = wire.begin(out, 4)
        encode_saved_interest(out, source.ask)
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


def encode_scope(out: BytesWriter, source: m.Scope) -> None:
    if source.quotes:
        wire.flag(out, 1, source.quotes)
    if source.orders:
        wire.flag(out, 2, source.orders)
    wire.text_list(out, 3, source.badges)
    wire.text_list(out, 4, source.mnemonics)


def encode_saved_kill_switch(out: BytesWriter, source: m.SavedKillSwitch) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.scope is not None:
        part = BytesWriter()
        encode_scope(part, source.scope)
        wire.blob(out, 2, part.getvalue())


def encode_renew_lease(out: BytesWriter, source: m.RenewLease) -> None:
    if source.lease:
        wire.text(out, 1, source.lease)
    if source.timeout_ms:
        wire.unsigned(out, 2, source.timeout_ms)
    if source.scope is not None:
        part = BytesWriter()
        encode_scope(part, source.scope)
        wire.blob(out, 3, part.getvalue())


def encode_saved_lease(out: BytesWriter, source: m.SavedLease) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.terms is not None:
        start = wire.begin(out, 2)
        encode_renew_lease(out, source.terms)
        wire.end(out, start)
    if source.timer is not None:
        start = wire.begin(out, 3)
        encode_saved_timer(out, source.timer)
        wire.end(out, start)


def encode_plan_close(out: BytesWriter, source: m.PlanClose) -> None:
    if source.time_ms:
        wire.unsigned(out, 1, source.time_ms)
    if source.late_time_ms:
        wire.unsigned(out, 2, source.late_time_ms)
    if source.trading_date:
        wire.unsigned(out, 3, source.trading_date)


def encode_saved_auction(out: BytesWriter, source: m.SavedAuction) -> None:
    if source.mechanism:
        wire.unsigned(out, 1, source.mechanism)
    if source.member:
        wire.text(out, 2, source.member)
    if source.agency_id:
        wire.text(out, 3, source.agency_id)
    if source.contra_id:
        wire.text(out, 4, source.contra_id)
    if source.stop_price:
        wire.signed(out, 5, source.stop_price)
    if source.auto_match:
        wire.flag(out, 6, source.auto_match)
    if source.not_worse_than is not None:
        wire.signed(out, 7, source.not_worse_than)
    if source.surrender:
        wire.flag(out, 8, source.surrender)
    if source.timer is not None:
        start = wire.begin(out, 9)
        encode_saved_timer(out, source.timer)
        wire.end(out, start)
    if source.iso:
        wire.flag(out, 10, source.iso)
    wire.signed_list(out, 11, source.leg_bids)
    wire.signed_list(out, 12, source.leg_asks)


def encode_saved_call(out: BytesWriter, source: m.SavedCall) -> None:
    if source.kind:
        wire.unsigned(out, 1, source.kind)
    if source.number:
        wire.unsigned(out, 2, source.number)
    if source.stamp:
        wire.unsigned(out, 3, source.stamp)
    if source.timer is not None:
        start = wire.begin(out, 4)
        encode_saved_timer(out, source.timer)
        wire.end(out, start)


def encode_saved_legging(out: BytesWriter, source: m.SavedLegging) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.parent_id:
        wire.text(out, 2, source.parent_id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.ref:
        wire.unsigned(out, 4, source.ref)
    if source.price:
        wire.signed(out, 5, source.price)
    if source.size:
        wire.unsigned(out, 6, source.size)


def encode_saved_strategy(out: BytesWriter, source: m.SavedStrategy) -> None:
    if source.status is not None:
        start = wire.begin(out, 1)
        encode_strategy_status(out, source.status)
        wire.end(out, start)
    if source.was_halted:
        wire.flag(out, 2, source.was_halted)
    if source.delay_timer is not None:
        start = wire.begin(out, 3)
        encode_saved_timer(out, source.delay_timer)
        wire.end(out, start)
    if source.call is not None:
        start = wire.begin(out, 4)
        encode_saved_call(out, source.call)
        wire.end(out, start)
    for item_5 in source.leggings:
        start = wire.begin(out, 5)
        encode_saved_legging(out, item_5)
        wire.end(out, start)


def encode_saved_share(out: BytesWriter, source: m.SavedShare) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.id:
        wire.text(out, 2, source.id)
    if source.rule:
        wire.unsigned(out, 3, source.rule)
    if source.liquidity:
        wire.unsigned(out, 4, source.liquidity)
    if source.pool:
        wire.unsigned(out, 5, source.pool)
    if source.percent:
        wire.unsigned(out, 6, source.percent)
    if source.size:
        wire.unsigned(out, 7, source.size)
    if source.total_size:
        wire.unsigned(out, 8, source.total_size)


def encode_saved_match(out: BytesWriter, source: m.SavedMatch) -> None:
    if source.price:
        wire.signed(out, 1, source.price)
    if source.quantity:
        wire.unsigned(out, 2, source.quantity)
    wire.signed_list(out, 3, source.leg_prices)
    for item_4 in source.shares:
        start = wire.begin(out, 4)
        encode_saved_share(out, item_4)
        wire.end(out, start)


def encode_saved_stock(out: BytesWriter, source: m.SavedStock) -> None:
    if source.sent is not None:
        part = BytesWriter()
        encode_stock_sent(part, source.sent)
        wire.blob(out, 1, part.getvalue())
    if source.condition:
        wire.unsigned(out, 2, source.condition)
    for item_3 in source.matches:
        part = BytesWriter()
        encode_saved_match(part, item_3)
        wire.blob(out, 3, part.getvalue())


def encode_saved_snapshot(out: BytesWriter, source: m.SavedSnapshot) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.id:
        wire.text(out, 2, source.id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.expires_ms:
        wire.unsigned(out, 4, source.expires_ms)
    if source.stamp:
        wire.unsigned(out, 5, source.stamp)
    for item_6 in source.markets:
        start = wire.begin(out, 6)
        encode_floor_market(out, item_6)
        wire.end(out, start)
    if source.stock_bid:
        wire.signed(out, 7, source.stock_bid)
    if source.stock_ask:
        wire.signed(out, 8, source.stock_ask)
    if source.last_ref:
        wire.unsigned(out, 9, source.last_ref)


def encode_crowd_response(out: BytesWriter, source: m.CrowdResponse) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.badge:
        wire.text(out, 2, source.badge)
    if source.capacity:
        wire.unsigned(out, 3, source.capacity)
    if source.bid:
        wire.signed(out, 4, source.bid)
    if source.bid_size:
        wire.unsigned(out, 5, source.bid_size)
    if source.ask:
        wire.signed(out, 6, source.ask)
    if source.ask_size:
        wire.unsigned(out, 7, source.ask_size)
    if source.turn:
        wire.unsigned(out, 8, source.turn)
    if source.position:
        wire.unsigned(out, 9, source.position)
    if source.all_or_none:
        wire.flag(out, 10, source.all_or_none)
    if source.late:
        wire.flag(out, 11, source.late)
    if source.leg:
        wire.text(out, 12, source.leg)


def encode_floor_cross(out: BytesWriter, source: m.FloorCross) -> None:
    if source.id:
        wire.text(out, 1, source.id)
    if source.symbol:
        wire.text(out, 2, source.symbol)
    if source.ticket:
        wire.text(out, 3, source.ticket)
    wire.text_list(out, 4, source.contra_tickets)
    if source.kind:
        wire.unsigned(out, 5, source.kind)
    if source.price:
        wire.signed(out, 6, source.price)
    if source.quantity:
        wire.unsigned(out, 7, source.quantity)
    for item_8 in source.crowd:
        start = wire.begin(out, 8)
        encode_crowd_response(out, item_8)
        wire.end(out, start)
    if source.guarantee is not None:
        wire.unsigned(out, 9, source.guarantee)
    if source.snapshot:
        wire.text(out, 10, source.snapshot)
    if source.clears_book:
        wire.flag(out, 11, source.clears_book)
    if source.manual:
        wire.flag(out, 12, source.manual)
    if source.trading_date:
        wire.unsigned(out, 13, source.trading_date)


def encode_saved_manual_cross(out: BytesWriter, source: m.SavedManualCross) -> None:
    if source.cross is not None:
        part = BytesWriter()
        encode_floor_cross(part, source.cross)
        wire.blob(out, 1, part.getvalue())
    if source.market is not None:
        part = BytesWriter()
        encode_saved_snapshot(part, source.market)
        wire.blob(out, 2, part.getvalue())


def encode_saved_floor_fill(out: BytesWriter, source: m.SavedFloorFill) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.id:
        wire.text(out, 2, source.id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.ref:
        wire.unsigned(out, 4, source.ref)
    if source.side:
        wire.unsigned(out, 5, source.side)
    if source.quantity:
        wire.unsigned(out, 6, source.quantity)
    if source.price:
        wire.signed(out, 7, source.price)
    wire.unsigned_list(out, 8, source.trades)
    if source.badge:
        wire.text(out, 9, source.badge)


def encode_saved_hedged_trade(out: BytesWriter, source: m.SavedHedgedTrade) -> None:
    if source.broker:
        wire.text(out, 1, source.broker)
    if source.id:
        wire.text(out, 2, source.id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    for item_4 in source.fills:
        part = BytesWriter()
        encode_saved_floor_fill(part, item_4)
        wire.blob(out, 4, part.getvalue())
    for item_5 in source.prints:
        start = wire.begin(out, 5)
        encode_broken_trade(out, item_5)
        wire.end(out, start)


def encode_saved_floor(out: BytesWriter, source: m.SavedFloor) -> None:
    for item_1 in source.snapshots:
        part = BytesWriter()
        encode_saved_snapshot(part, item_1)
        wire.blob(out, 1, part.getvalue())
    for item_2 in source.manual:
        start = wire.begin(out, 2)
        encode_saved_manual_cross(out, item_2)
        wire.end(out, start)
    for item_3 in source.hedged:
        part = BytesWriter()
        encode_saved_hedged_trade(part, item_3)
        wire.blob(out, 3, part.getvalue())


def encode_outcry_terms(out: BytesWriter, source: m.OutcryTerms) -> None:
    if source.side:
        wire.unsigned(out, 1, source.side)
    if source.quantity:
        wire.unsigned(out, 2, source.quantity)
    if source.price:
        wire.signed(out, 3, source.price)
    if source.capacity:
        wire.unsigned(out, 4, source.capacity)
    if source.position:
        wire.unsigned(out, 5, source.position)
    if source.mnemonic:
        wire.text(out, 6, source.mnemonic)
    if source.badge:
        wire.text(out, 7, source.badge)
    if source.account:
        wire.text(out, 8, source.account)


def encode_saved_outcry_order(out: BytesWriter, source: m.SavedOutcryOrder) -> None:
    if source.member:
        wire.text(out, 1, source.member)
    if source.id:
        wire.text(out, 2, source.id)
    if source.symbol:
        wire.text(out, 3, source.symbol)
    if source.terms is not None:
        start = wire.begin(out, 4)
        encode_outcry_terms(out, source.terms)
        wire.end(out, start)
    if source.ref:
        wire.unsigned(out, 5, source.ref)
    if source.filled:
        wire.unsigned(out, 6, source.filled)
    if source.improves:
        wire.flag(out, 7, source.improves)


def encode_saved_flex(out: BytesWriter, source: m.SavedFlex) -> None:
    if source.request is not None:
        start = wire.begin(out, 1)
        encode_saved_outcry_order(out, source.request)
        wire.end(out, start)
    if source.crosses:
        wire.flag(out, 2, source.crosses)
    if source.phase:
        wire.unsigned(out, 3, source.phase)
    if source.deadline_ms:
        wire.unsigned(out, 4, source.deadline_ms)
    if source.timer:
        wire.unsigned(out, 5, source.timer)
    for item_6 in source.responses:
        start = wire.begin(out, 6)
        encode_saved_outcry_order(out, item_6)
        wire.end(out, start)
    wire.text_list(out, 7, source.crowd)


def encode_saved_outcry(out: BytesWriter, source: m.SavedOutcry) -> None:
    for item_1 in source.cabinet:
        start = wire.begin(out, 1)
        encode_saved_outcry_order(out, item_1)
        wire.end(out, start)
    for item_2 in source.flex:
        part = BytesWriter()
        encode_saved_flex(part, item_2)
        wire.blob(out, 2, part.getvalue())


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
        part = BytesWriter()
        encode_saved_class(part, item_11)
        wire.blob(out, 11, part.getvalue())
    for item_12 in source.orders:
        part = BytesWriter()
        encode_saved_orders(part, item_12)
        wire.blob(out, 12, part.getvalue())
    for item_13 in source.quoters:
        part = BytesWriter()
        encode_saved_quoter(part, item_13)
        wire.blob(out, 13, part.getvalue())
    for item_14 in source.routes:
        start = wire.begin(out, 14)
        encode_saved_route(out, item_14)
        wire.end(out, start)
    for item_15 in source.answers:
        start = wire.begin(out, 15)
        encode_saved_answer(out, item_15)
        wire.end(out, start)
    for item_16 in source.underlyings:
        start = wire.begin(out, 16)
        encode_underlying_quote(out, item_16)
        wire.end(out, start)
    for item_17 in source.multi_triggers:
        part = BytesWriter()
        encode_multi_trigger_status(part, item_17)
        wire.blob(out, 17, part.getvalue())
    for item_18 in source.kill_switches:
        start = wire.begin(out, 18)
        encode_saved_kill_switch(out, item_18)
        wire.end(out, start)
    for item_19 in source.leases:
        start = wire.begin(out, 19)
        encode_saved_lease(out, item_19)
        wire.end(out, start)
    if source.planned_close is not None:
        start = wire.begin(out, 20)
        encode_plan_close(out, source.planned_close)
        wire.end(out, start)
    for item_21 in source.auctions:
        part = BytesWriter()
        encode_saved_auction(part, item_21)
        wire.blob(out, 21, part.getvalue())
    if source.last_strategy:
        wire.unsigned(out, 22, source.last_strategy)
    for item_23 in source.strategies:
        part = BytesWriter()
        encode_saved_strategy(part, item_23)
        wire.blob(out, 23, part.getvalue())
    if source.last_stock:
        wire.unsigned(out, 24, source.last_stock)
    for item_25 in source.stock:
        part = BytesWriter()
        encode_saved_stock(part, item_25)
        wire.blob(out, 25, part.getvalue())
    if source.rules:
        wire.unsigned(out, 26, source.rules)
    if source.floor is not None:
        part = BytesWriter()
        encode_saved_floor(part, source.floor)
        wire.blob(out, 27, part.getvalue())
    if source.outcry is not None:
        part = BytesWriter()
        encode_saved_outcry(part, source.outcry)
        wire.blob(out, 28, part.getvalue())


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
    m.Elected: wire.Placement(encode_elected, reports=27),
    m.ClearingNotice: wire.Placement(encode_clearing_notice, reports=28),
    m.AuctionBegan: wire.Placement(encode_auction_began, reports=29),
    m.AuctionEnded: wire.Placement(encode_auction_ended, reports=30),
    m.AuctionNotice: wire.Placement(encode_auction_notice, reports=31),
    m.StockPending: wire.Placement(encode_stock_pending, reports=32),
    m.TicketRecorded: wire.Placement(encode_ticket_recorded, reports=40),
    m.SnapshotTaken: wire.Placement(encode_snapshot_taken, reports=41),
    m.AwaitsApproval: wire.Placement(encode_awaits_approval, reports=42),
    m.FloorExecuted: wire.Placement(encode_floor_executed, reports=43),
    m.CrowdOrder: wire.Placement(encode_crowd_order, reports=44),
    m.HedgeShare: wire.Placement(encode_hedge_share, reports=45),
    m.FillBroken: wire.Placement(encode_fill_broken, reports=46),
    m.FlexNotice: wire.Placement(encode_flex_notice, reports=50),
    m.SeriesStatus: wire.Placement(encode_series_status, topo=2, orders=2, depth=2, notices=2),
    m.Top: wire.Placement(encode_top, topo=3),
    m.Trade: wire.Placement(encode_trade, topo=4, depth=5),
    m.PixlNotice: wire.Placement(encode_pixl_notice, topo=5, orders=6, depth=8),
    m.BrokenTrade: wire.Placement(encode_broken_trade, topo=6, depth=10),
    m.BookOrder: wire.Placement(encode_book_order, orders=3),
    m.Exposure: wire.Placement(encode_exposure, orders=4, depth=6),
    m.Imbalance: wire.Placement(encode_imbalance, orders=5, depth=7),
    m.SolicitationNotice: wire.Placement(encode_solicitation_notice, orders=7, depth=9),
    m.StrategyStatus: wire.Placement(encode_strategy_status, orders=8),
    m.ComplexOrder: wire.Placement(encode_complex_order, orders=9),
    m.ComplexNotice: wire.Placement(encode_complex_notice, orders=10),
    m.DepthOrder: wire.Placement(encode_depth_order, depth=3),
    m.DepthQuote: wire.Placement(encode_depth_quote, depth=4),
    m.MemberSet: wire.Placement(encode_member_set, notices=3),
    m.ClassSet: wire.Placement(encode_class_set, notices=4),
    m.DayStarted: wire.Placement(encode_day_started, notices=5),
    m.RouteSent: wire.Placement(encode_route_sent, notices=6),
    m.RouteEnded: wire.Placement(encode_route_ended, notices=7),
    m.QuotingStatus: wire.Placement(encode_quoting_status, notices=8),
    m.MultiTriggerStatus: wire.Placement(encode_multi_trigger_status, notices=9),
    m.StockSent: wire.Placement(encode_stock_sent, notices=10),
    m.StockEnded: wire.Placement(encode_stock_ended, notices=11),
}

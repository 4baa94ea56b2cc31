"""From protobuf messages to the engine's classes.

Generated from protos/ by `make generate`. Do not edit.
"""

from collections.abc import Callable
from typing import Any, Final

from phlox.engine import messages as m


def decode_new_order(source: Any) -> m.NewOrder:
    return m.NewOrder(
        source.id,
        source.symbol,
        source.side,
        source.quantity,
        source.price,
        source.capacity,
        source.time_in_force,
        source.routing,
        source.trading_date,
        source.directed_to,
        source.mnemonic,
        source.badge,
        source.market,
        source.stop_price,
        source.all_or_none,
        source.iso,
        source.position,
        source.cancels_at_trade_range,
        source.no_auction,
        source.short_sale,
        source.leg_positions[:],
        source.account,
    )


def decode_cancel_order(source: Any) -> m.CancelOrder:
    return m.CancelOrder(source.id, source.symbol, source.trading_date)


def decode_replace_order(source: Any) -> m.ReplaceOrder:
    return m.ReplaceOrder(
        source.id,
        source.symbol,
        source.new_id,
        source.quantity,
        source.price,
        source.trading_date,
        source.stop_price,
        source.market,
    )


def decode_quote_block(source: Any) -> m.QuoteBlock:
    return m.QuoteBlock(
        source.badge,
        source.sequence,
        source.symbols[:],
        source.bids[:],
        source.bid_sizes[:],
        source.asks[:],
        source.ask_sizes[:],
        source.trading_date,
    )


def decode_query_order(source: Any) -> m.QueryOrder:
    return m.QueryOrder(source.id, source.symbol)


def decode_purge_quotes(source: Any) -> m.PurgeQuotes:
    return m.PurgeQuotes(source.badge, source.sequence, source.underlying)


def decode_reenter(source: Any) -> m.Reenter:
    return m.Reenter(source.badge, source.sequence, source.underlying)


def decode_set_thresholds(source: Any) -> m.SetThresholds:
    return m.SetThresholds(
        source.badge, source.underlying, source.period_ms, source.percentage, source.volume
    )


def decode_sync(source: Any) -> m.Sync:
    return m.Sync()


def decode_sweep(source: Any) -> m.Sweep:
    return m.Sweep(
        source.id,
        source.symbol,
        source.side,
        source.quantity,
        source.price,
        source.badge,
        source.opening,
        source.iso,
        source.trading_date,
        source.short_sale,
    )


def decode_set_multi_trigger(source: Any) -> m.SetMultiTrigger:
    return m.SetMultiTrigger(source.badge, source.group, source.period_ms, source.triggers)


def decode_scope(source: Any) -> m.Scope:
    return m.Scope(source.quotes, source.orders, source.badges[:], source.mnemonics[:])


def decode_kill_switch(source: Any) -> m.KillSwitch:
    return m.KillSwitch(
        decode_scope(source.scope) if source.HasField("scope") else None, source.notifies
    )


def decode_renew_lease(source: Any) -> m.RenewLease:
    return m.RenewLease(
        source.lease,
        source.timeout_ms,
        decode_scope(source.scope) if source.HasField("scope") else None,
    )


def decode_end_lease(source: Any) -> m.EndLease:
    return m.EndLease(source.lease, source.keeps_interest)


def decode_party(source: Any) -> m.Party:
    return m.Party(
        source.id,
        source.capacity,
        source.position,
        source.mnemonic,
        source.badge,
        source.quantity,
        source.short_sale,
        source.account,
    )


def decode_cross(source: Any) -> m.Cross:
    return m.Cross(
        source.mechanism,
        source.symbol,
        source.side,
        source.quantity,
        decode_party(source.agency) if source.HasField("agency") else None,
        [decode_party(item) for item in source.contras],
        (source.stop_price) if source.HasField("stop_price") else None,
        (source.limit) if source.HasField("limit") else None,
        source.auto_match,
        (source.not_worse_than) if source.HasField("not_worse_than") else None,
        source.surrender,
        source.iso,
        source.trading_date,
    )


def decode_improve_cross(source: Any) -> m.ImproveCross:
    return m.ImproveCross(
        source.id,
        source.symbol,
        (source.stop_price) if source.HasField("stop_price") else None,
        (source.not_worse_than) if source.HasField("not_worse_than") else None,
        source.auto_match,
        source.trading_date,
    )


def decode_respond(source: Any) -> m.Respond:
    return m.Respond(
        source.id,
        source.symbol,
        source.side,
        source.quantity,
        source.price,
        source.capacity,
        source.auction,
        source.position,
        source.mnemonic,
        source.badge,
        source.sweep,
        source.trading_date,
        source.short_sale,
        source.account,
    )


def decode_tied_hedge(source: Any) -> m.TiedHedge:
    return m.TiedHedge(source.kind, source.shares, source.price, source.delta)


def decode_floor_ticket(source: Any) -> m.FloorTicket:
    return m.FloorTicket(
        source.id,
        source.symbol,
        source.side,
        source.quantity,
        source.price,
        source.capacity,
        source.time_in_force,
        source.position,
        source.clearing_number,
        source.received_ms,
        source.badge,
        source.firm,
        source.market,
        source.stop_price,
        source.all_or_none,
        source.not_held,
        source.mnemonic,
        source.leg_positions[:],
        source.short_sale,
        source.spreads[:],
        decode_tied_hedge(source.hedge) if source.HasField("hedge") else None,
        source.replaces,
        source.own_account,
        source.trading_date,
        source.account,
    )


def decode_send_to_book(source: Any) -> m.SendToBook:
    return m.SendToBook(
        source.id, source.symbol, source.new_id, source.routing, source.trading_date
    )


def decode_crowd_response(source: Any) -> m.CrowdResponse:
    return m.CrowdResponse(
        source.member,
        source.badge,
        source.capacity,
        source.bid,
        source.bid_size,
        source.ask,
        source.ask_size,
        source.turn,
        source.position,
        source.all_or_none,
        source.late,
        source.leg,
    )


def decode_floor_cross(source: Any) -> m.FloorCross:
    return m.FloorCross(
        source.id,
        source.symbol,
        source.ticket,
        source.contra_tickets[:],
        source.kind,
        source.price,
        source.quantity,
        [decode_crowd_response(item) for item in source.crowd],
        (source.guarantee) if source.HasField("guarantee") else None,
        source.snapshot,
        source.clears_book,
        source.manual,
        source.trading_date,
    )


def decode_take_snapshot(source: Any) -> m.TakeSnapshot:
    return m.TakeSnapshot(source.id, source.symbol, source.trading_date)


def decode_cancel_floor_trade(source: Any) -> m.CancelFloorTrade:
    return m.CancelFloorTrade(source.broker, source.id, source.symbol, source.trading_date)


def decode_outcry_terms(source: Any) -> m.OutcryTerms:
    return m.OutcryTerms(
        source.side,
        source.quantity,
        source.price,
        source.capacity,
        source.position,
        source.mnemonic,
        source.badge,
        source.account,
    )


def decode_cabinet_order(source: Any) -> m.CabinetOrder:
    return m.CabinetOrder(
        source.id,
        source.symbol,
        decode_outcry_terms(source.terms) if source.HasField("terms") else None,
        source.trading_date,
    )


def decode_flex_request(source: Any) -> m.FlexRequest:
    return m.FlexRequest(
        source.id,
        source.symbol,
        decode_outcry_terms(source.terms) if source.HasField("terms") else None,
        source.crosses,
        source.trading_date,
    )


def decode_flex_response(source: Any) -> m.FlexResponse:
    return m.FlexResponse(
        source.id,
        source.symbol,
        decode_outcry_terms(source.terms) if source.HasField("terms") else None,
        source.number,
        source.trading_date,
    )


def decode_flex_decision(source: Any) -> m.FlexDecision:
    return m.FlexDecision(
        source.id,
        source.symbol,
        (source.accepts) if source.HasField("accepts") else None,
        source.trading_date,
    )


def decode_market_maker(source: Any) -> m.MarketMaker:
    return m.MarketMaker(
        source.badge,
        source.kind,
        source.assignments[:],
        source.declines_directed_orders,
        source.cancels_locking_quotes,
        source.group,
    )


def decode_member(source: Any) -> m.Member:
    return m.Member(
        source.name,
        source.token_hashes[:],
        source.mnemonics[:],
        [decode_market_maker(item) for item in source.makers],
        source.capacities[:],
        source.suspended,
        source.clearing_firm,
        source.wants_clearing_notices,
        source.floor_broker,
    )


def decode_set_member(source: Any) -> m.SetMember:
    return m.SetMember(
        decode_member(source.member) if source.HasField("member") else None, source.version
    )


def decode_band(source: Any) -> m.Band:
    return m.Band(source.from_price, source.amount)


def decode_class_settings(source: Any) -> m.ClassSettings:
    return m.ClassSettings(
        (source.route_timer_ms) if source.HasField("route_timer_ms") else None,
        (source.small_order_size) if source.HasField("small_order_size") else None,
        (source.largest_order) if source.HasField("largest_order") else None,
        (source.low_price_protection_percent)
        if source.HasField("low_price_protection_percent")
        else None,
        (source.price_protection_percent) if source.HasField("price_protection_percent") else None,
        (source.market_order_spread) if source.HasField("market_order_spread") else None,
        (source.quote_width) if source.HasField("quote_width") else None,
        [decode_band(item) for item in source.trade_range],
        (source.trade_range_posting_ms) if source.HasField("trade_range_posting_ms") else None,
        (source.trade_range_iterations) if source.HasField("trade_range_iterations") else None,
        (source.exhaust_timer_ms) if source.HasField("exhaust_timer_ms") else None,
        [decode_band(item) for item in source.exhaust_range],
        (source.exhaust_posting_ms) if source.HasField("exhaust_posting_ms") else None,
        (source.opening_delay_ms) if source.HasField("opening_delay_ms") else None,
        (source.opening_quorum_ms) if source.HasField("opening_quorum_ms") else None,
        (source.imbalance_timer_ms) if source.HasField("imbalance_timer_ms") else None,
        [decode_band(item) for item in source.valid_width],
        [decode_band(item) for item in source.quality_width],
        [decode_band(item) for item in source.opening_range],
        (source.pixl_period_ms) if source.HasField("pixl_period_ms") else None,
        (source.solicitation_period_ms) if source.HasField("solicitation_period_ms") else None,
        (source.last_auction_ms) if source.HasField("last_auction_ms") else None,
        (source.coop_delay_ms) if source.HasField("coop_delay_ms") else None,
        (source.coop_timer_ms) if source.HasField("coop_timer_ms") else None,
        (source.cola_timer_ms) if source.HasField("cola_timer_ms") else None,
        (source.legging_interval_ms) if source.HasField("legging_interval_ms") else None,
        (source.complex_range_percent) if source.HasField("complex_range_percent") else None,
        (source.complex_range_amount) if source.HasField("complex_range_amount") else None,
        (source.vertical_buffer) if source.HasField("vertical_buffer") else None,
        (source.time_spread_buffer) if source.HasField("time_spread_buffer") else None,
        (source.butterfly_buffer) if source.HasField("butterfly_buffer") else None,
        (source.box_buffer) if source.HasField("box_buffer") else None,
        [decode_band(item) for item in source.floor_width],
        (source.floor_guarantee_size) if source.HasField("floor_guarantee_size") else None,
        (source.floor_snapshot_ms) if source.HasField("floor_snapshot_ms") else None,
        (source.tied_hedge_size) if source.HasField("tied_hedge_size") else None,
        (source.flex_response_ms) if source.HasField("flex_response_ms") else None,
        (source.flex_improvement_ms) if source.HasField("flex_improvement_ms") else None,
        (source.flex_prompt_ms) if source.HasField("flex_prompt_ms") else None,
    )


def decode_option_class(source: Any) -> m.OptionClass:
    return m.OptionClass(
        source.symbol,
        source.underlying,
        source.increments,
        source.lead_market_maker,
        decode_class_settings(source.settings) if source.HasField("settings") else None,
        source.product,
        source.mini,
        source.closes_late,
        source.switched_off[:],
    )


def decode_set_class(source: Any) -> m.SetClass:
    return m.SetClass(
        decode_option_class(source.option_class) if source.HasField("option_class") else None,
        (source.partition) if source.HasField("partition") else None,
    )


def decode_list_series(source: Any) -> m.ListSeries:
    return m.ListSeries(source.symbols[:])


def decode_delist_series(source: Any) -> m.DelistSeries:
    return m.DelistSeries(source.symbols[:])


def decode_start_day(source: Any) -> m.StartDay:
    return m.StartDay(source.trading_date, source.seed)


def decode_open_as_it_stands(source: Any) -> m.OpenAsItStands:
    return m.OpenAsItStands(source.class_symbol)


def decode_open_class(source: Any) -> m.OpenClass:
    return m.OpenClass(source.class_symbol, source.trading_date, source.leaves_halted)


def decode_halt(source: Any) -> m.Halt:
    return m.Halt(source.class_symbol, source.trading_date, source.symbols[:])


def decode_close(source: Any) -> m.Close:
    return m.Close(source.class_symbol, source.trading_date, source.leaves_late)


def decode_underlying_quote(source: Any) -> m.UnderlyingQuote:
    return m.UnderlyingQuote(source.underlying, source.bid, source.ask, source.restricted)


def decode_set_closing_only(source: Any) -> m.SetClosingOnly:
    return m.SetClosingOnly(source.class_symbol, source.symbols[:], source.closing_only)


def decode_report_trade(source: Any) -> m.ReportTrade:
    return m.ReportTrade(source.symbol, source.price, source.quantity, source.condition)


def decode_staff_reenter(source: Any) -> m.StaffReenter:
    return m.StaffReenter(source.badge, source.group, source.epoch)


def decode_release_kill_switch(source: Any) -> m.ReleaseKillSwitch:
    return m.ReleaseKillSwitch(source.member, source.notifies)


def decode_plan_close(source: Any) -> m.PlanClose:
    return m.PlanClose(source.time_ms, source.late_time_ms, source.trading_date)


def decode_adopt_rules(source: Any) -> m.AdoptRules:
    return m.AdoptRules(source.version)


def decode_review_floor_trade(source: Any) -> m.ReviewFloorTrade:
    return m.ReviewFloorTrade(
        source.broker, source.id, source.symbol, source.approves, source.trading_date
    )


def decode_tick(source: Any) -> m.Tick:
    return m.Tick()


def decode_place_class(source: Any) -> m.PlaceClass:
    return m.PlaceClass(
        source.class_symbol,
        source.underlying,
        (source.partition) if source.HasField("partition") else None,
        source.partitions,
    )


def decode_away_quotes(source: Any) -> m.AwayQuotes:
    return m.AwayQuotes(
        source.venue,
        source.sequence,
        source.symbols[:],
        source.bids[:],
        source.bid_sizes[:],
        source.asks[:],
        source.ask_sizes[:],
    )


def decode_route_fill(source: Any) -> m.RouteFill:
    return m.RouteFill(source.cumulative, source.price)


def decode_route_result(source: Any) -> m.RouteResult:
    return m.RouteResult(
        source.route, [decode_route_fill(item) for item in source.fills], source.final, source.text
    )


def decode_keep_away_quotes(source: Any) -> m.KeepAwayQuotes:
    return m.KeepAwayQuotes(source.venues[:], source.sequences[:])


def decode_multi_trigger_purge(source: Any) -> m.MultiTriggerPurge:
    return m.MultiTriggerPurge(source.badge, source.group, source.epoch, source.notifies)


def decode_stock_result(source: Any) -> m.StockResult:
    return m.StockResult(source.number, source.executed, source.text)


def decode_member_set(source: Any) -> m.MemberSet:
    return m.MemberSet(
        decode_member(source.member) if source.HasField("member") else None, source.version
    )


def decode_saved_badge(source: Any) -> m.SavedBadge:
    return m.SavedBadge(
        source.member, decode_market_maker(source.maker) if source.HasField("maker") else None
    )


def decode_saved_away_quote(source: Any) -> m.SavedAwayQuote:
    return m.SavedAwayQuote(
        source.venue, source.sequence, source.bid, source.bid_size, source.ask, source.ask_size
    )


def decode_saved_timer(source: Any) -> m.SavedTimer:
    return m.SavedTimer(source.deadline_ms, source.number)


def decode_saved_pause(source: Any) -> m.SavedPause:
    return m.SavedPause(
        source.side,
        source.kind,
        source.price,
        source.initiator_ref,
        decode_saved_timer(source.timer) if source.HasField("timer") else None,
    )


def decode_saved_series(source: Any) -> m.SavedSeries:
    return m.SavedSeries(
        source.symbol,
        source.state,
        [decode_saved_away_quote(item) for item in source.away],
        source.closing_only,
        source.was_halted,
        source.last_price,
        source.prior_close,
        [decode_saved_pause(item) for item in source.pauses],
        source.imbalance_messages,
        decode_saved_timer(source.discovery_timer) if source.HasField("discovery_timer") else None,
        source.legging_due,
    )


def decode_saved_class(source: Any) -> m.SavedClass:
    return m.SavedClass(
        decode_option_class(source.option_class) if source.HasField("option_class") else None,
        source.state,
        source.last_odd_lot,
        [decode_saved_series(item) for item in source.series],
        source.closing_only,
        decode_saved_timer(source.delay_timer) if source.HasField("delay_timer") else None,
        decode_saved_timer(source.quorum_timer) if source.HasField("quorum_timer") else None,
        decode_saved_timer(source.legging_timer) if source.HasField("legging_timer") else None,
    )


def decode_saved_interest(source: Any) -> m.SavedInterest:
    return m.SavedInterest(
        source.limit,
        source.quantity,
        source.stamp,
        source.price_above,
        source.shown_above,
        source.own_limit_above,
        source.size_below,
        source.entered_size_below,
        source.filled,
        source.postings,
    )


def decode_saved_order(source: Any) -> m.SavedOrder:
    return m.SavedOrder(
        source.id,
        source.symbol,
        source.ref,
        source.side,
        source.capacity,
        decode_saved_interest(source.interest) if source.HasField("interest") else None,
        source.away,
        source.time_in_force,
        source.routing,
        source.badge,
        source.directed_to,
        source.mnemonic,
        source.fingerprint,
        source.cancel_reason,
        source.withdrawn,
        decode_saved_timer(source.route_timer) if source.HasField("route_timer") else None,
        source.stop_price,
        source.all_or_none,
        source.position,
        source.cancels_at_trade_range,
        source.routable,
        source.sweep,
        source.is_directed,
        source.is_response,
        source.short_sale,
        source.no_auction,
        source.leg_positions[:],
        source.account,
        decode_floor_ticket(source.ticket) if source.HasField("ticket") else None,
    )


def decode_saved_orders(source: Any) -> m.SavedOrders:
    return m.SavedOrders(
        source.member,
        [decode_saved_order(item) for item in source.open],
        source.finished_ids[:],
        source.outcomes[:],
    )


def decode_quoting_status(source: Any) -> m.QuotingStatus:
    return m.QuotingStatus(
        source.badge,
        source.underlying,
        source.removed_for,
        source.text,
        source.time_ms,
        source.version,
    )


def decode_saved_execution(source: Any) -> m.SavedExecution:
    return m.SavedExecution(source.time_ms, source.contracts, source.calls, source.puts)


def decode_saved_quote(source: Any) -> m.SavedQuote:
    return m.SavedQuote(
        source.symbol,
        source.ref,
        decode_saved_interest(source.bid) if source.HasField("bid") else None,
        decode_saved_interest(source.ask) if source.HasField("ask") else None,
    )


def decode_saved_quoter(source: Any) -> m.SavedQuoter:
    return m.SavedQuoter(
        decode_quoting_status(source.status) if source.HasField("status") else None,
        source.sequence,
        decode_set_thresholds(source.thresholds) if source.HasField("thresholds") else None,
        [decode_saved_execution(item) for item in source.executions],
        [decode_saved_quote(item) for item in source.quotes],
        source.request,
    )


def decode_route_sent(source: Any) -> m.RouteSent:
    return m.RouteSent(
        source.route, source.venue, source.symbol, source.side, source.quantity, source.price
    )


def decode_saved_route(source: Any) -> m.SavedRoute:
    return m.SavedRoute(
        decode_route_sent(source.sent) if source.HasField("sent") else None,
        source.member,
        source.id,
        source.filled,
    )


def decode_saved_answer(source: Any) -> m.SavedAnswer:
    return m.SavedAnswer(
        source.sender, source.request, source.partition, source.version, source.checksum
    )


def decode_multi_trigger_status(source: Any) -> m.MultiTriggerStatus:
    return m.MultiTriggerStatus(
        source.badge,
        source.group,
        source.period_ms,
        source.triggers,
        source.epoch,
        source.trigger_times_ms[:],
        source.removed,
        source.time_ms,
        source.version,
    )


def decode_saved_kill_switch(source: Any) -> m.SavedKillSwitch:
    return m.SavedKillSwitch(
        source.member, decode_scope(source.scope) if source.HasField("scope") else None
    )


def decode_saved_lease(source: Any) -> m.SavedLease:
    return m.SavedLease(
        source.member,
        decode_renew_lease(source.terms) if source.HasField("terms") else None,
        decode_saved_timer(source.timer) if source.HasField("timer") else None,
    )


def decode_saved_auction(source: Any) -> m.SavedAuction:
    return m.SavedAuction(
        source.mechanism,
        source.member,
        source.agency_id,
        source.contra_id,
        source.stop_price,
        source.auto_match,
        (source.not_worse_than) if source.HasField("not_worse_than") else None,
        source.surrender,
        decode_saved_timer(source.timer) if source.HasField("timer") else None,
        source.iso,
        source.leg_bids[:],
        source.leg_asks[:],
    )


def decode_strategy_status(source: Any) -> m.StrategyStatus:
    return m.StrategyStatus(
        source.symbol, source.number, source.underlying, source.state, source.delisted
    )


def decode_saved_call(source: Any) -> m.SavedCall:
    return m.SavedCall(
        source.kind,
        source.number,
        source.stamp,
        decode_saved_timer(source.timer) if source.HasField("timer") else None,
    )


def decode_saved_legging(source: Any) -> m.SavedLegging:
    return m.SavedLegging(
        source.member, source.parent_id, source.symbol, source.ref, source.price, source.size
    )


def decode_saved_strategy(source: Any) -> m.SavedStrategy:
    return m.SavedStrategy(
        decode_strategy_status(source.status) if source.HasField("status") else None,
        source.was_halted,
        decode_saved_timer(source.delay_timer) if source.HasField("delay_timer") else None,
        decode_saved_call(source.call) if source.HasField("call") else None,
        [decode_saved_legging(item) for item in source.leggings],
    )


def decode_stock_cross(source: Any) -> m.StockCross:
    return m.StockCross(source.buyer, source.seller, source.shares, source.price, source.short_sale)


def decode_stock_sent(source: Any) -> m.StockSent:
    return m.StockSent(
        source.number,
        decode_underlying_quote(source.stock) if source.HasField("stock") else None,
        [decode_stock_cross(item) for item in source.crosses],
    )


def decode_saved_share(source: Any) -> m.SavedShare:
    return m.SavedShare(
        source.member,
        source.id,
        source.rule,
        source.liquidity,
        source.pool,
        source.percent,
        source.size,
        source.total_size,
    )


def decode_saved_match(source: Any) -> m.SavedMatch:
    return m.SavedMatch(
        source.price,
        source.quantity,
        source.leg_prices[:],
        [decode_saved_share(item) for item in source.shares],
    )


def decode_saved_stock(source: Any) -> m.SavedStock:
    return m.SavedStock(
        decode_stock_sent(source.sent) if source.HasField("sent") else None,
        source.condition,
        [decode_saved_match(item) for item in source.matches],
    )


def decode_top(source: Any) -> m.Top:
    return m.Top(
        source.symbol,
        source.bid,
        source.bid_size,
        source.ask,
        source.ask_size,
        source.bid_non_firm,
        source.ask_non_firm,
    )


def decode_floor_market(source: Any) -> m.FloorMarket:
    return m.FloorMarket(
        decode_top(source.away) if source.HasField("away") else None,
        decode_top(source.exchange) if source.HasField("exchange") else None,
        decode_top(source.customers) if source.HasField("customers") else None,
        decode_top(source.all_or_none) if source.HasField("all_or_none") else None,
    )


def decode_saved_snapshot(source: Any) -> m.SavedSnapshot:
    return m.SavedSnapshot(
        source.member,
        source.id,
        source.symbol,
        source.expires_ms,
        source.stamp,
        [decode_floor_market(item) for item in source.markets],
        source.stock_bid,
        source.stock_ask,
        source.last_ref,
    )


def decode_saved_manual_cross(source: Any) -> m.SavedManualCross:
    return m.SavedManualCross(
        decode_floor_cross(source.cross) if source.HasField("cross") else None,
        decode_saved_snapshot(source.market) if source.HasField("market") else None,
    )


def decode_saved_floor_fill(source: Any) -> m.SavedFloorFill:
    return m.SavedFloorFill(
        source.member,
        source.id,
        source.symbol,
        source.ref,
        source.side,
        source.quantity,
        source.price,
        source.trades[:],
        source.badge,
    )


def decode_broken_trade(source: Any) -> m.BrokenTrade:
    return m.BrokenTrade(
        source.symbol, source.number, source.price, source.quantity, source.condition
    )


def decode_saved_hedged_trade(source: Any) -> m.SavedHedgedTrade:
    return m.SavedHedgedTrade(
        source.broker,
        source.id,
        source.symbol,
        [decode_saved_floor_fill(item) for item in source.fills],
        [decode_broken_trade(item) for item in source.prints],
    )


def decode_saved_floor(source: Any) -> m.SavedFloor:
    return m.SavedFloor(
        [decode_saved_snapshot(item) for item in source.snapshots],
        [decode_saved_manual_cross(item) for item in source.manual],
        [decode_saved_hedged_trade(item) for item in source.hedged],
    )


def decode_saved_outcry_order(source: Any) -> m.SavedOutcryOrder:
    return m.SavedOutcryOrder(
        source.member,
        source.id,
        source.symbol,
        decode_outcry_terms(source.terms) if source.HasField("terms") else None,
        source.ref,
        source.filled,
        source.improves,
    )


def decode_saved_flex(source: Any) -> m.SavedFlex:
    return m.SavedFlex(
        decode_saved_outcry_order(source.request) if source.HasField("request") else None,
        source.crosses,
        source.phase,
        source.deadline_ms,
        source.timer,
        [decode_saved_outcry_order(item) for item in source.responses],
        source.crowd[:],
    )


def decode_saved_outcry(source: Any) -> m.SavedOutcry:
    return m.SavedOutcry(
        [decode_saved_outcry_order(item) for item in source.cabinet],
        [decode_saved_flex(item) for item in source.flex],
    )


def decode_engine_state(source: Any) -> m.EngineState:
    return m.EngineState(
        source.time_ms,
        source.last_ref,
        source.last_stamp,
        source.last_trade,
        source.last_timer,
        source.last_route,
        decode_start_day(source.day) if source.HasField("day") else None,
        [decode_member_set(item) for item in source.members],
        [decode_saved_badge(item) for item in source.badges],
        [decode_place_class(item) for item in source.placements],
        [decode_saved_class(item) for item in source.classes],
        [decode_saved_orders(item) for item in source.orders],
        [decode_saved_quoter(item) for item in source.quoters],
        [decode_saved_route(item) for item in source.routes],
        [decode_saved_answer(item) for item in source.answers],
        [decode_underlying_quote(item) for item in source.underlyings],
        [decode_multi_trigger_status(item) for item in source.multi_triggers],
        [decode_saved_kill_switch(item) for item in source.kill_switches],
        [decode_saved_lease(item) for item in source.leases],
        decode_plan_close(source.planned_close) if source.HasField("planned_close") else None,
        [decode_saved_auction(item) for item in source.auctions],
        source.last_strategy,
        [decode_saved_strategy(item) for item in source.strategies],
        source.last_stock,
        [decode_saved_stock(item) for item in source.stock],
        source.rules,
        decode_saved_floor(source.floor) if source.HasField("floor") else None,
        decode_saved_outcry(source.outcry) if source.HasField("outcry") else None,
    )


COMMANDS: Final[dict[str, Callable[[Any], m.Command]]] = {
    "new_order": decode_new_order,
    "cancel_order": decode_cancel_order,
    "replace_order": decode_replace_order,
    "quote_block": decode_quote_block,
    "query_order": decode_query_order,
    "purge_quotes": decode_purge_quotes,
    "reenter": decode_reenter,
    "set_thresholds": decode_set_thresholds,
    "sync": decode_sync,
    "sweep": decode_sweep,
    "set_multi_trigger": decode_set_multi_trigger,
    "kill_switch": decode_kill_switch,
    "renew_lease": decode_renew_lease,
    "end_lease": decode_end_lease,
    "cross": decode_cross,
    "improve_cross": decode_improve_cross,
    "respond": decode_respond,
    "floor_ticket": decode_floor_ticket,
    "send_to_book": decode_send_to_book,
    "floor_cross": decode_floor_cross,
    "take_snapshot": decode_take_snapshot,
    "cancel_floor_trade": decode_cancel_floor_trade,
    "cabinet_order": decode_cabinet_order,
    "flex_request": decode_flex_request,
    "flex_response": decode_flex_response,
    "flex_decision": decode_flex_decision,
    "set_member": decode_set_member,
    "set_class": decode_set_class,
    "list_series": decode_list_series,
    "delist_series": decode_delist_series,
    "start_day": decode_start_day,
    "open_as_it_stands": decode_open_as_it_stands,
    "open_class": decode_open_class,
    "halt": decode_halt,
    "close": decode_close,
    "underlying_quote": decode_underlying_quote,
    "set_closing_only": decode_set_closing_only,
    "report_trade": decode_report_trade,
    "staff_reenter": decode_staff_reenter,
    "release_kill_switch": decode_release_kill_switch,
    "plan_close": decode_plan_close,
    "adopt_rules": decode_adopt_rules,
    "review_floor_trade": decode_review_floor_trade,
    "tick": decode_tick,
    "place_class": decode_place_class,
    "away_quotes": decode_away_quotes,
    "route_result": decode_route_result,
    "keep_away_quotes": decode_keep_away_quotes,
    "multi_trigger_purge": decode_multi_trigger_purge,
    "stock_result": decode_stock_result,
}

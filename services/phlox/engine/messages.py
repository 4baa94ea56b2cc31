"""The engine's commands, events and saved state. The protos say what each means.

Generated from protos/ by `make generate`. Do not edit.
"""

from typing import Final


class Command:
    sender: str = ""
    request: int = 0
    checksum: int = 0


class Event:
    pass


class Report(Event):
    """An event for one member."""

    member: str


class Side:
    UNSPECIFIED: Final = 0
    BUY: Final = 1
    SELL: Final = 2
    LAST: Final = 2


class Capacity:
    UNSPECIFIED: Final = 0
    CUSTOMER: Final = 1
    PROFESSIONAL: Final = 2
    FIRM: Final = 3
    BROKER_DEALER: Final = 4
    AWAY_MAKER: Final = 5
    MAKER: Final = 6
    LAST: Final = 6


class TimeInForce:
    UNSPECIFIED: Final = 0
    DAY: Final = 1
    IOC: Final = 2
    LAST: Final = 2


class Routing:
    UNSPECIFIED: Final = 0
    DNR: Final = 1
    FIND: Final = 2
    LAST: Final = 2


class Status:
    UNSPECIFIED: Final = 0
    OPEN: Final = 1
    FILLED: Final = 2
    CANCELLED: Final = 3
    REJECTED: Final = 4
    CANCEL_PENDING: Final = 5
    LAST: Final = 5


class TradingState:
    UNSPECIFIED: Final = 0
    PRE_OPEN: Final = 1
    OPEN: Final = 2
    LAST: Final = 2


class Rule:
    UNSPECIFIED: Final = 0
    PUBLIC_CUSTOMER: Final = 1
    LEAD_MARKET_MAKER: Final = 2
    DIRECTED: Final = 3
    SMALL_ORDER: Final = 4
    MARKET_MAKER: Final = 5
    ODD_LOT: Final = 6
    REMAINING_INTEREST: Final = 7
    REMAINING_ODD_LOT: Final = 8
    ROUTED: Final = 9
    LAST: Final = 9


class Liquidity:
    UNSPECIFIED: Final = 0
    ADDED: Final = 1
    REMOVED: Final = 2
    ROUTED: Final = 3
    LAST: Final = 3


class Reason:
    UNSPECIFIED: Final = 0
    MALFORMED: Final = 1
    NOT_PERMITTED: Final = 2
    UNKNOWN_SERIES: Final = 3
    UNKNOWN_ORDER: Final = 4
    DUPLICATE_ID: Final = 5
    INCREMENT: Final = 6
    SIZE: Final = 7
    WRONG_DATE: Final = 8
    NOT_OPEN: Final = 9
    TOO_LATE: Final = 10
    STALE: Final = 11
    REENTRY_REQUIRED: Final = 12
    CONTRACTS_AWAY: Final = 13
    REQUESTED: Final = 14
    REPLACED: Final = 15
    IMMEDIATE_OR_CANCEL: Final = 16
    ANTI_INTERNALIZATION: Final = 17
    LOCKS_AWAY_MARKET: Final = 18
    PERCENTAGE_THRESHOLD: Final = 19
    VOLUME_THRESHOLD: Final = 20
    REFERENCE_CHANGED: Final = 21
    DAY_ENDED: Final = 22
    LIMIT: Final = 23
    LAST: Final = 23


class MakerKind:
    UNSPECIFIED: Final = 0
    SQT: Final = 1
    RSQT: Final = 2
    LMM: Final = 3
    LAST: Final = 3


class Increments:
    UNSPECIFIED: Final = 0
    PENNY: Final = 1
    ALL_PENNY: Final = 2
    NICKEL: Final = 3
    LAST: Final = 3


class NewOrder(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        time_in_force: int = 0,
        routing: int = 0,
        trading_date: int = 0,
        directed_to: str = "",
        mnemonic: str = "",
        badge: str = "",
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.time_in_force = time_in_force
        self.routing = routing
        self.trading_date = trading_date
        self.directed_to = directed_to
        self.mnemonic = mnemonic
        self.badge = badge


class CancelOrder(Command):
    def __init__(self, id: str = "", symbol: str = "", trading_date: int = 0) -> None:
        self.id = id
        self.symbol = symbol
        self.trading_date = trading_date


class ReplaceOrder(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        new_id: str = "",
        quantity: int = 0,
        price: int = 0,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.new_id = new_id
        self.quantity = quantity
        self.price = price
        self.trading_date = trading_date


class QuoteBlock(Command):
    def __init__(
        self,
        badge: str = "",
        sequence: int = 0,
        symbols: list[str] | None = None,
        bids: list[int] | None = None,
        bid_sizes: list[int] | None = None,
        asks: list[int] | None = None,
        ask_sizes: list[int] | None = None,
        trading_date: int = 0,
    ) -> None:
        self.badge = badge
        self.sequence = sequence
        self.symbols = [] if symbols is None else symbols
        self.bids = [] if bids is None else bids
        self.bid_sizes = [] if bid_sizes is None else bid_sizes
        self.asks = [] if asks is None else asks
        self.ask_sizes = [] if ask_sizes is None else ask_sizes
        self.trading_date = trading_date


class QueryOrder(Command):
    def __init__(self, id: str = "", symbol: str = "") -> None:
        self.id = id
        self.symbol = symbol


class PurgeQuotes(Command):
    def __init__(self, badge: str = "", sequence: int = 0, underlying: str = "") -> None:
        self.badge = badge
        self.sequence = sequence
        self.underlying = underlying


class Reenter(Command):
    def __init__(self, badge: str = "", sequence: int = 0, underlying: str = "") -> None:
        self.badge = badge
        self.sequence = sequence
        self.underlying = underlying


class SetThresholds(Command):
    def __init__(
        self,
        badge: str = "",
        underlying: str = "",
        period_ms: int = 0,
        percentage: int = 0,
        volume: int = 0,
    ) -> None:
        self.badge = badge
        self.underlying = underlying
        self.period_ms = period_ms
        self.percentage = percentage
        self.volume = volume


class Sync(Command):
    pass


class MarketMaker:
    def __init__(
        self,
        badge: str = "",
        kind: int = 0,
        assignments: list[str] | None = None,
        declines_directed_orders: bool = False,
        cancels_locking_quotes: bool = False,
    ) -> None:
        self.badge = badge
        self.kind = kind
        self.assignments = [] if assignments is None else assignments
        self.declines_directed_orders = declines_directed_orders
        self.cancels_locking_quotes = cancels_locking_quotes


class Member:
    def __init__(
        self,
        name: str = "",
        token_hashes: list[str] | None = None,
        mnemonics: list[str] | None = None,
        makers: list[MarketMaker] | None = None,
        capacities: list[int] | None = None,
        suspended: bool = False,
    ) -> None:
        self.name = name
        self.token_hashes = [] if token_hashes is None else token_hashes
        self.mnemonics = [] if mnemonics is None else mnemonics
        self.makers = [] if makers is None else makers
        self.capacities = [] if capacities is None else capacities
        self.suspended = suspended


class SetMember(Command):
    def __init__(self, member: Member | None = None, version: int = 0) -> None:
        self.member = member
        self.version = version


class ClassSettings:
    def __init__(
        self,
        route_timer_ms: int | None = None,
        small_order_size: int | None = None,
        largest_order: int | None = None,
    ) -> None:
        self.route_timer_ms = route_timer_ms
        self.small_order_size = small_order_size
        self.largest_order = largest_order


class OptionClass:
    def __init__(
        self,
        symbol: str = "",
        underlying: str = "",
        increments: int = 0,
        lead_market_maker: str = "",
        settings: ClassSettings | None = None,
    ) -> None:
        self.symbol = symbol
        self.underlying = underlying
        self.increments = increments
        self.lead_market_maker = lead_market_maker
        self.settings = settings


class SetClass(Command):
    def __init__(
        self, option_class: OptionClass | None = None, partition: int | None = None
    ) -> None:
        self.option_class = option_class
        self.partition = partition


class ListSeries(Command):
    def __init__(self, symbols: list[str] | None = None) -> None:
        self.symbols = [] if symbols is None else symbols


class DelistSeries(Command):
    def __init__(self, symbols: list[str] | None = None) -> None:
        self.symbols = [] if symbols is None else symbols


class StartDay(Command):
    def __init__(self, trading_date: int = 0, seed: int = 0) -> None:
        self.trading_date = trading_date
        self.seed = seed


class OpenAsItStands(Command):
    def __init__(self, class_symbol: str = "") -> None:
        self.class_symbol = class_symbol


class Tick(Command):
    pass


class PlaceClass(Command):
    def __init__(
        self,
        class_symbol: str = "",
        underlying: str = "",
        partition: int | None = None,
        partitions: int = 0,
    ) -> None:
        self.class_symbol = class_symbol
        self.underlying = underlying
        self.partition = partition
        self.partitions = partitions


class AwayQuotes(Command):
    def __init__(
        self,
        venue: str = "",
        sequence: int = 0,
        symbols: list[str] | None = None,
        bids: list[int] | None = None,
        bid_sizes: list[int] | None = None,
        asks: list[int] | None = None,
        ask_sizes: list[int] | None = None,
    ) -> None:
        self.venue = venue
        self.sequence = sequence
        self.symbols = [] if symbols is None else symbols
        self.bids = [] if bids is None else bids
        self.bid_sizes = [] if bid_sizes is None else bid_sizes
        self.asks = [] if asks is None else asks
        self.ask_sizes = [] if ask_sizes is None else ask_sizes


class RouteFill:
    def __init__(self, cumulative: int = 0, price: int = 0) -> None:
        self.cumulative = cumulative
        self.price = price


class RouteResult(Command):
    def __init__(
        self,
        route: int = 0,
        fills: list[RouteFill] | None = None,
        final: bool = False,
        text: str = "",
    ) -> None:
        self.route = route
        self.fills = [] if fills is None else fills
        self.final = final
        self.text = text


class KeepAwayQuotes(Command):
    def __init__(self, venues: list[str] | None = None, sequences: list[int] | None = None) -> None:
        self.venues = [] if venues is None else venues
        self.sequences = [] if sequences is None else sequences


class MemberSet(Event):
    def __init__(self, member: Member | None = None, version: int = 0) -> None:
        self.member = member
        self.version = version


class SavedBadge:
    def __init__(self, member: str = "", maker: MarketMaker | None = None) -> None:
        self.member = member
        self.maker = maker


class SavedAwayQuote:
    def __init__(
        self,
        venue: str = "",
        sequence: int = 0,
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
    ) -> None:
        self.venue = venue
        self.sequence = sequence
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size


class SavedSeries:
    def __init__(
        self, symbol: str = "", state: int = 0, away: list[SavedAwayQuote] | None = None
    ) -> None:
        self.symbol = symbol
        self.state = state
        self.away = [] if away is None else away


class SavedClass:
    def __init__(
        self,
        option_class: OptionClass | None = None,
        state: int = 0,
        last_odd_lot: int = 0,
        series: list[SavedSeries] | None = None,
    ) -> None:
        self.option_class = option_class
        self.state = state
        self.last_odd_lot = last_odd_lot
        self.series = [] if series is None else series


class SavedTimer:
    def __init__(self, deadline_ms: int = 0, number: int = 0) -> None:
        self.deadline_ms = deadline_ms
        self.number = number


class SavedOrder:
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        capacity: int = 0,
        limit: int = 0,
        quantity: int = 0,
        size: int = 0,
        filled: int = 0,
        stamp: int = 0,
        price: int = 0,
        shown: int = 0,
        entered_size: int = 0,
        away: int = 0,
        time_in_force: int = 0,
        routing: int = 0,
        badge: str = "",
        directed_to: str = "",
        mnemonic: str = "",
        fingerprint: int = 0,
        cancel_reason: int = 0,
        withdrawn: int = 0,
        route_timer: SavedTimer | None = None,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.capacity = capacity
        self.limit = limit
        self.quantity = quantity
        self.size = size
        self.filled = filled
        self.stamp = stamp
        self.price = price
        self.shown = shown
        self.entered_size = entered_size
        self.away = away
        self.time_in_force = time_in_force
        self.routing = routing
        self.badge = badge
        self.directed_to = directed_to
        self.mnemonic = mnemonic
        self.fingerprint = fingerprint
        self.cancel_reason = cancel_reason
        self.withdrawn = withdrawn
        self.route_timer = route_timer


class SavedOrders:
    def __init__(
        self,
        member: str = "",
        open: list[SavedOrder] | None = None,
        finished_ids: list[str] | None = None,
        outcomes: list[int] | None = None,
    ) -> None:
        self.member = member
        self.open = [] if open is None else open
        self.finished_ids = [] if finished_ids is None else finished_ids
        self.outcomes = [] if outcomes is None else outcomes


class QuotingStatus(Event):
    def __init__(
        self,
        badge: str = "",
        underlying: str = "",
        removed_for: int = 0,
        text: str = "",
        time_ms: int = 0,
        version: int = 0,
    ) -> None:
        self.badge = badge
        self.underlying = underlying
        self.removed_for = removed_for
        self.text = text
        self.time_ms = time_ms
        self.version = version


class SavedExecution:
    def __init__(self, time_ms: int = 0, contracts: int = 0, calls: int = 0, puts: int = 0) -> None:
        self.time_ms = time_ms
        self.contracts = contracts
        self.calls = calls
        self.puts = puts


class SavedQuote:
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        bid: SavedOrder | None = None,
        ask: SavedOrder | None = None,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.bid = bid
        self.ask = ask


class SavedQuoter:
    def __init__(
        self,
        status: QuotingStatus | None = None,
        sequence: int = 0,
        thresholds: SetThresholds | None = None,
        executions: list[SavedExecution] | None = None,
        quotes: list[SavedQuote] | None = None,
        request: int = 0,
    ) -> None:
        self.status = status
        self.sequence = sequence
        self.thresholds = thresholds
        self.executions = [] if executions is None else executions
        self.quotes = [] if quotes is None else quotes
        self.request = request


class RouteSent(Event):
    def __init__(
        self,
        route: int = 0,
        venue: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
    ) -> None:
        self.route = route
        self.venue = venue
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price


class SavedRoute:
    def __init__(
        self, sent: RouteSent | None = None, member: str = "", id: str = "", filled: int = 0
    ) -> None:
        self.sent = sent
        self.member = member
        self.id = id
        self.filled = filled


class SavedAnswer:
    def __init__(
        self,
        sender: str = "",
        request: int = 0,
        partition: int = 0,
        version: int = 0,
        checksum: int = 0,
    ) -> None:
        self.sender = sender
        self.request = request
        self.partition = partition
        self.version = version
        self.checksum = checksum


class EngineState:
    def __init__(
        self,
        time_ms: int = 0,
        last_ref: int = 0,
        last_stamp: int = 0,
        last_trade: int = 0,
        last_timer: int = 0,
        last_route: int = 0,
        day: StartDay | None = None,
        members: list[MemberSet] | None = None,
        badges: list[SavedBadge] | None = None,
        placements: list[PlaceClass] | None = None,
        classes: list[SavedClass] | None = None,
        orders: list[SavedOrders] | None = None,
        quoters: list[SavedQuoter] | None = None,
        routes: list[SavedRoute] | None = None,
        answers: list[SavedAnswer] | None = None,
    ) -> None:
        self.time_ms = time_ms
        self.last_ref = last_ref
        self.last_stamp = last_stamp
        self.last_trade = last_trade
        self.last_timer = last_timer
        self.last_route = last_route
        self.day = day
        self.members = [] if members is None else members
        self.badges = [] if badges is None else badges
        self.placements = [] if placements is None else placements
        self.classes = [] if classes is None else classes
        self.orders = [] if orders is None else orders
        self.quoters = [] if quoters is None else quoters
        self.routes = [] if routes is None else routes
        self.answers = [] if answers is None else answers


class Accepted(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        ref: int = 0,
        replaces: str = "",
        filled: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.ref = ref
        self.replaces = replaces
        self.filled = filled


class Rejected(Report):
    def __init__(
        self,
        member: str,
        reason: int = 0,
        text: str = "",
        id: str = "",
        original_id: str = "",
        original_status: int = 0,
    ) -> None:
        self.member = member
        self.reason = reason
        self.text = text
        self.id = id
        self.original_id = original_id
        self.original_status = original_status


class Filled(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        leaves: int = 0,
        filled: int = 0,
        trade: int = 0,
        rule: int = 0,
        liquidity: int = 0,
        badge: str = "",
        venue: str = "",
        pool: int = 0,
        percent: int = 0,
        size: int = 0,
        total_size: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.leaves = leaves
        self.filled = filled
        self.trade = trade
        self.rule = rule
        self.liquidity = liquidity
        self.badge = badge
        self.venue = venue
        self.pool = pool
        self.percent = percent
        self.size = size
        self.total_size = total_size


class Cancelled(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        quantity: int = 0,
        filled: int = 0,
        reason: int = 0,
        text: str = "",
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.quantity = quantity
        self.filled = filled
        self.reason = reason
        self.text = text


class QuoteRefusal:
    def __init__(self, symbol: str = "", reason: int = 0, text: str = "") -> None:
        self.symbol = symbol
        self.reason = reason
        self.text = text


class QuotesAccepted(Report):
    def __init__(
        self,
        member: str,
        badge: str = "",
        accepted: int = 0,
        refusals: list[QuoteRefusal] | None = None,
    ) -> None:
        self.member = member
        self.badge = badge
        self.accepted = accepted
        self.refusals = [] if refusals is None else refusals


class Repriced(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        price: int = 0,
        shown: int = 0,
        badge: str = "",
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.side = side
        self.price = price
        self.shown = shown
        self.badge = badge


class OrderState(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        status: int = 0,
        filled: int = 0,
        leaves: int = 0,
        away: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.status = status
        self.filled = filled
        self.leaves = leaves
        self.away = away


class Routed(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        venue: str = "",
        quantity: int = 0,
        price: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.venue = venue
        self.quantity = quantity
        self.price = price


class Returned(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        venue: str = "",
        quantity: int = 0,
        text: str = "",
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.venue = venue
        self.quantity = quantity
        self.text = text


class QuoteRemoved(Report):
    def __init__(
        self, member: str, badge: str = "", symbol: str = "", reason: int = 0, text: str = ""
    ) -> None:
        self.member = member
        self.badge = badge
        self.symbol = symbol
        self.reason = reason
        self.text = text


class Purged(Report):
    def __init__(
        self, member: str, badge: str = "", underlying: str = "", reason: int = 0, text: str = ""
    ) -> None:
        self.member = member
        self.badge = badge
        self.underlying = underlying
        self.reason = reason
        self.text = text


class Reentered(Report):
    def __init__(self, member: str, badge: str = "", underlying: str = "") -> None:
        self.member = member
        self.badge = badge
        self.underlying = underlying


class Done(Report):
    def __init__(self, member: str, partition: int = 0, version: int = 0) -> None:
        self.member = member
        self.partition = partition
        self.version = version


class SeriesStatus(Event):
    def __init__(
        self, symbol: str = "", underlying: str = "", state: int = 0, delisted: bool = False
    ) -> None:
        self.symbol = symbol
        self.underlying = underlying
        self.state = state
        self.delisted = delisted


class Top(Event):
    def __init__(
        self, symbol: str = "", bid: int = 0, bid_size: int = 0, ask: int = 0, ask_size: int = 0
    ) -> None:
        self.symbol = symbol
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size


class Trade(Event):
    def __init__(
        self, symbol: str = "", number: int = 0, price: int = 0, quantity: int = 0
    ) -> None:
        self.symbol = symbol
        self.number = number
        self.price = price
        self.quantity = quantity


class BookOrder(Event):
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        price: int = 0,
        size: int = 0,
        original_size: int = 0,
        capacity: int = 0,
        status: int = 0,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size
        self.original_size = original_size
        self.capacity = capacity
        self.status = status


class Exposure(Event):
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        price: int = 0,
        size: int = 0,
        capacity: int = 0,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size
        self.capacity = capacity


class DepthOrder(Event):
    def __init__(
        self, symbol: str = "", ref: int = 0, side: int = 0, price: int = 0, size: int = 0
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size


class DepthQuote(Event):
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size


class ClassSet(Event):
    def __init__(self, option_class: OptionClass | None = None) -> None:
        self.option_class = option_class


class DayStarted(Event):
    def __init__(self, trading_date: int = 0) -> None:
        self.trading_date = trading_date


class RouteEnded(Event):
    def __init__(self, route: int = 0) -> None:
        self.route = route

"""The engine's commands, events and saved state. The protos say what each means.

Generated from protos/ by `make generate`. Do not edit.
"""

from typing import Final

from mypy_extensions import mypyc_attr


@mypyc_attr(acyclic=True)
class Command:
    sender: str = ""
    request: int = 0
    checksum: int = 0


@mypyc_attr(acyclic=True)
class Event:
    pass


@mypyc_attr(acyclic=True)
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
    GTC: Final = 3
    OPG: Final = 4
    LAST: Final = 4


class Position:
    UNSPECIFIED: Final = 0
    OPEN: Final = 1
    CLOSE: Final = 2
    LAST: Final = 2


class OrderType:
    UNSPECIFIED: Final = 0
    MARKET: Final = 1
    STOP_MARKET: Final = 2
    STOP_LIMIT: Final = 3
    ALL_OR_NONE: Final = 4
    ISO: Final = 5
    OPENING_SWEEP: Final = 6
    DIRECTED: Final = 7
    IOC: Final = 8
    GTC: Final = 9
    OPG: Final = 10
    PIXL: Final = 11
    SOLICITATION: Final = 12
    QCC: Final = 13
    COMPLEX: Final = 14
    LEGGING: Final = 15
    NOT_HELD: Final = 16
    TIED_HEDGE: Final = 17
    MULTI_SPREAD: Final = 18
    LAST: Final = 18


class ShortSale:
    UNSPECIFIED: Final = 0
    SHORT: Final = 1
    EXEMPT: Final = 2
    LAST: Final = 2


class ComplexAuction:
    UNSPECIFIED: Final = 0
    COOP: Final = 1
    COLA: Final = 2
    PIXL: Final = 3
    SOLICITATION: Final = 4
    LAST: Final = 4


class Mechanism:
    UNSPECIFIED: Final = 0
    PIXL: Final = 1
    SOLICITATION: Final = 2
    QCC: Final = 3
    LAST: Final = 3


class Ending:
    UNSPECIFIED: Final = 0
    PERIOD: Final = 1
    CROSSED: Final = 2
    HALT: Final = 3
    CLOSE: Final = 4
    LAST: Final = 4


class Routing:
    UNSPECIFIED: Final = 0
    DNR: Final = 1
    FIND: Final = 2
    SRCH: Final = 3
    LAST: Final = 3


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
    OPENING: Final = 3
    HALTED: Final = 4
    CLOSED: Final = 5
    LAST: Final = 5


class TradeCondition:
    UNSPECIFIED: Final = 0
    ISO: Final = 1
    OPENING: Final = 2
    REOPENING: Final = 3
    LATE: Final = 4
    OUT_OF_SEQUENCE: Final = 5
    PIXL: Final = 6
    SOLICITATION: Final = 7
    CUSTOMER_CROSS: Final = 8
    QCC: Final = 9
    COMPLEX: Final = 10
    COMPLEX_AUCTION: Final = 11
    COMPLEX_CROSS: Final = 12
    COMPLEX_WITH_LEGS: Final = 13
    FLOOR: Final = 14
    FLOOR_QCC: Final = 15
    FLOOR_COMPLEX: Final = 16
    TIED_HEDGE: Final = 17
    CABINET: Final = 18
    FLEX: Final = 19
    LAST: Final = 19


class Pause:
    UNSPECIFIED: Final = 0
    QUOTE_EXHAUST: Final = 1
    ACCEPTABLE_RANGE: Final = 2
    TRADE_RANGE: Final = 3
    LAST: Final = 3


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
    INITIATOR_SHARE: Final = 10
    INITIATOR_MATCH: Final = 11
    INITIATOR_REMAINDER: Final = 12
    CROSS: Final = 13
    LEG_MARKETS: Final = 14
    LEGGING_ORDER: Final = 15
    CROWD_CUSTOMER: Final = 16
    FIRM_GUARANTEE: Final = 17
    FLOOR_LEAD: Final = 18
    CROWD: Final = 19
    FLOOR_REMAINDER: Final = 20
    CABINET: Final = 21
    FLEX_PRIORITY: Final = 22
    FLEX_CROSS: Final = 23
    FLEX_BALANCE: Final = 24
    LAST: Final = 24


class Liquidity:
    UNSPECIFIED: Final = 0
    ADDED: Final = 1
    REMOVED: Final = 2
    ROUTED: Final = 3
    OPENING: Final = 4
    AGENCY: Final = 5
    CONTRA: Final = 6
    LAST: Final = 6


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
    ORDER_PRICE_PROTECTION: Final = 24
    MARKET_ORDER_SPREAD: Final = 25
    ACCEPTABLE_TRADE_RANGE: Final = 26
    QUOTE_WIDTH: Final = 27
    NO_OFFER: Final = 28
    STOP_ELECTABLE: Final = 29
    CLOSING_ONLY: Final = 30
    ORDER_TYPE_OFF: Final = 31
    KILL_SWITCH: Final = 32
    DISCONNECTED: Final = 33
    MULTI_TRIGGER: Final = 34
    OPENING_ONLY: Final = 35
    THROUGH_OPENING_PRICE: Final = 36
    HALTED: Final = 37
    AUCTION_PRICE: Final = 38
    AUCTION_RUNNING: Final = 39
    NO_AUCTION: Final = 40
    AUCTION_ENDED: Final = 41
    NEAR_CLOSE: Final = 42
    STRATEGY: Final = 43
    STRATEGY_PRICE_PROTECTION: Final = 44
    SHORT_SALE: Final = 45
    STOCK_LEG: Final = 46
    FLOOR_PRIORITY: Final = 47
    TRADE_THROUGH: Final = 48
    SNAPSHOT: Final = 49
    TIED_HEDGE: Final = 50
    NOT_APPROVED: Final = 51
    LAST: Final = 51


class HedgeKind:
    UNSPECIFIED: Final = 0
    STOCK: Final = 1
    SECURITY_FUTURE: Final = 2
    RELATED: Final = 3
    LAST: Final = 3


class CrossKind:
    UNSPECIFIED: Final = 0
    CROSS: Final = 1
    FACILITATION: Final = 2
    SOLICITED: Final = 3
    QCC: Final = 4
    LAST: Final = 4


class FlexPhase:
    UNSPECIFIED: Final = 0
    RESPONSE: Final = 1
    DECISION: Final = 2
    IMPROVEMENT: Final = 3
    LAST_DECISION: Final = 4
    BALANCE: Final = 5
    ENDED: Final = 6
    LAST: Final = 6


class MakerKind:
    UNSPECIFIED: Final = 0
    SQT: Final = 1
    RSQT: Final = 2
    LMM: Final = 3
    FLOOR: Final = 4
    LAST: Final = 4


class Increments:
    UNSPECIFIED: Final = 0
    PENNY: Final = 1
    ALL_PENNY: Final = 2
    NICKEL: Final = 3
    LAST: Final = 3


class Product:
    UNSPECIFIED: Final = 0
    EQUITY: Final = 1
    ETF: Final = 2
    INDEX: Final = 3
    CURRENCY: Final = 4
    LAST: Final = 4


@mypyc_attr(acyclic=True)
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
        market: bool = False,
        stop_price: int = 0,
        all_or_none: bool = False,
        iso: bool = False,
        position: int = 0,
        cancels_at_trade_range: bool = False,
        no_auction: bool = False,
        short_sale: int = 0,
        leg_positions: list[int] | None = None,
        account: str = "",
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
        self.market = market
        self.stop_price = stop_price
        self.all_or_none = all_or_none
        self.iso = iso
        self.position = position
        self.cancels_at_trade_range = cancels_at_trade_range
        self.no_auction = no_auction
        self.short_sale = short_sale
        self.leg_positions = [] if leg_positions is None else leg_positions
        self.account = account


@mypyc_attr(acyclic=True)
class CancelOrder(Command):
    def __init__(self, id: str = "", symbol: str = "", trading_date: int = 0) -> None:
        self.id = id
        self.symbol = symbol
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class ReplaceOrder(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        new_id: str = "",
        quantity: int = 0,
        price: int = 0,
        trading_date: int = 0,
        stop_price: int = 0,
        market: bool = False,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.new_id = new_id
        self.quantity = quantity
        self.price = price
        self.trading_date = trading_date
        self.stop_price = stop_price
        self.market = market


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class QueryOrder(Command):
    def __init__(self, id: str = "", symbol: str = "") -> None:
        self.id = id
        self.symbol = symbol


@mypyc_attr(acyclic=True)
class PurgeQuotes(Command):
    def __init__(self, badge: str = "", sequence: int = 0, underlying: str = "") -> None:
        self.badge = badge
        self.sequence = sequence
        self.underlying = underlying


@mypyc_attr(acyclic=True)
class Reenter(Command):
    def __init__(self, badge: str = "", sequence: int = 0, underlying: str = "") -> None:
        self.badge = badge
        self.sequence = sequence
        self.underlying = underlying


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class Sync(Command):
    pass


@mypyc_attr(acyclic=True)
class Sweep(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        badge: str = "",
        opening: bool = False,
        iso: bool = False,
        trading_date: int = 0,
        short_sale: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.badge = badge
        self.opening = opening
        self.iso = iso
        self.trading_date = trading_date
        self.short_sale = short_sale


@mypyc_attr(acyclic=True)
class SetMultiTrigger(Command):
    def __init__(
        self, badge: str = "", group: str = "", period_ms: int = 0, triggers: int = 0
    ) -> None:
        self.badge = badge
        self.group = group
        self.period_ms = period_ms
        self.triggers = triggers


@mypyc_attr(acyclic=True)
class Scope:
    def __init__(
        self,
        quotes: bool = False,
        orders: bool = False,
        badges: list[str] | None = None,
        mnemonics: list[str] | None = None,
    ) -> None:
        self.quotes = quotes
        self.orders = orders
        self.badges = [] if badges is None else badges
        self.mnemonics = [] if mnemonics is None else mnemonics


@mypyc_attr(acyclic=True)
class KillSwitch(Command):
    def __init__(self, scope: Scope | None = None, notifies: bool = False) -> None:
        self.scope = scope
        self.notifies = notifies


@mypyc_attr(acyclic=True)
class RenewLease(Command):
    def __init__(self, lease: str = "", timeout_ms: int = 0, scope: Scope | None = None) -> None:
        self.lease = lease
        self.timeout_ms = timeout_ms
        self.scope = scope


@mypyc_attr(acyclic=True)
class EndLease(Command):
    def __init__(self, lease: str = "", keeps_interest: bool = False) -> None:
        self.lease = lease
        self.keeps_interest = keeps_interest


@mypyc_attr(acyclic=True)
class Party:
    def __init__(
        self,
        id: str = "",
        capacity: int = 0,
        position: int = 0,
        mnemonic: str = "",
        badge: str = "",
        quantity: int = 0,
        short_sale: int = 0,
        account: str = "",
    ) -> None:
        self.id = id
        self.capacity = capacity
        self.position = position
        self.mnemonic = mnemonic
        self.badge = badge
        self.quantity = quantity
        self.short_sale = short_sale
        self.account = account


@mypyc_attr(acyclic=True)
class Cross(Command):
    def __init__(
        self,
        mechanism: int = 0,
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        agency: Party | None = None,
        contras: list[Party] | None = None,
        stop_price: int | None = None,
        limit: int | None = None,
        auto_match: bool = False,
        not_worse_than: int | None = None,
        surrender: bool = False,
        iso: bool = False,
        trading_date: int = 0,
    ) -> None:
        self.mechanism = mechanism
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.agency = agency
        self.contras = [] if contras is None else contras
        self.stop_price = stop_price
        self.limit = limit
        self.auto_match = auto_match
        self.not_worse_than = not_worse_than
        self.surrender = surrender
        self.iso = iso
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class ImproveCross(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        stop_price: int | None = None,
        not_worse_than: int | None = None,
        auto_match: bool = False,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.stop_price = stop_price
        self.not_worse_than = not_worse_than
        self.auto_match = auto_match
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class Respond(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        auction: int = 0,
        position: int = 0,
        mnemonic: str = "",
        badge: str = "",
        sweep: bool = False,
        trading_date: int = 0,
        short_sale: int = 0,
        account: str = "",
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.auction = auction
        self.position = position
        self.mnemonic = mnemonic
        self.badge = badge
        self.sweep = sweep
        self.trading_date = trading_date
        self.short_sale = short_sale
        self.account = account


@mypyc_attr(acyclic=True)
class TiedHedge:
    def __init__(self, kind: int = 0, shares: int = 0, price: int = 0, delta: int = 0) -> None:
        self.kind = kind
        self.shares = shares
        self.price = price
        self.delta = delta


@mypyc_attr(acyclic=True)
class FloorTicket(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        time_in_force: int = 0,
        position: int = 0,
        clearing_number: str = "",
        received_ms: int = 0,
        badge: str = "",
        firm: str = "",
        market: bool = False,
        stop_price: int = 0,
        all_or_none: bool = False,
        not_held: bool = False,
        mnemonic: str = "",
        leg_positions: list[int] | None = None,
        short_sale: int = 0,
        spreads: list[str] | None = None,
        hedge: TiedHedge | None = None,
        replaces: str = "",
        own_account: bool = False,
        trading_date: int = 0,
        account: str = "",
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.time_in_force = time_in_force
        self.position = position
        self.clearing_number = clearing_number
        self.received_ms = received_ms
        self.badge = badge
        self.firm = firm
        self.market = market
        self.stop_price = stop_price
        self.all_or_none = all_or_none
        self.not_held = not_held
        self.mnemonic = mnemonic
        self.leg_positions = [] if leg_positions is None else leg_positions
        self.short_sale = short_sale
        self.spreads = [] if spreads is None else spreads
        self.hedge = hedge
        self.replaces = replaces
        self.own_account = own_account
        self.trading_date = trading_date
        self.account = account


@mypyc_attr(acyclic=True)
class SendToBook(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        new_id: str = "",
        routing: int = 0,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.new_id = new_id
        self.routing = routing
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class CrowdResponse:
    def __init__(
        self,
        member: str = "",
        badge: str = "",
        capacity: int = 0,
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
        turn: int = 0,
        position: int = 0,
        all_or_none: bool = False,
        late: bool = False,
        leg: str = "",
    ) -> None:
        self.member = member
        self.badge = badge
        self.capacity = capacity
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.turn = turn
        self.position = position
        self.all_or_none = all_or_none
        self.late = late
        self.leg = leg


@mypyc_attr(acyclic=True)
class FloorCross(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        ticket: str = "",
        contra_tickets: list[str] | None = None,
        kind: int = 0,
        price: int = 0,
        quantity: int = 0,
        crowd: list[CrowdResponse] | None = None,
        guarantee: int | None = None,
        snapshot: str = "",
        clears_book: bool = False,
        manual: bool = False,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.ticket = ticket
        self.contra_tickets = [] if contra_tickets is None else contra_tickets
        self.kind = kind
        self.price = price
        self.quantity = quantity
        self.crowd = [] if crowd is None else crowd
        self.guarantee = guarantee
        self.snapshot = snapshot
        self.clears_book = clears_book
        self.manual = manual
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class TakeSnapshot(Command):
    def __init__(self, id: str = "", symbol: str = "", trading_date: int = 0) -> None:
        self.id = id
        self.symbol = symbol
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class CancelFloorTrade(Command):
    def __init__(
        self, broker: str = "", id: str = "", symbol: str = "", trading_date: int = 0
    ) -> None:
        self.broker = broker
        self.id = id
        self.symbol = symbol
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class OutcryTerms:
    def __init__(
        self,
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        position: int = 0,
        mnemonic: str = "",
        badge: str = "",
        account: str = "",
    ) -> None:
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.position = position
        self.mnemonic = mnemonic
        self.badge = badge
        self.account = account


@mypyc_attr(acyclic=True)
class CabinetOrder(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        terms: OutcryTerms | None = None,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.terms = terms
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class FlexRequest(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        terms: OutcryTerms | None = None,
        crosses: bool = False,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.terms = terms
        self.crosses = crosses
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class FlexResponse(Command):
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        terms: OutcryTerms | None = None,
        number: int = 0,
        trading_date: int = 0,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.terms = terms
        self.number = number
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class FlexDecision(Command):
    def __init__(
        self, id: str = "", symbol: str = "", accepts: int | None = None, trading_date: int = 0
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.accepts = accepts
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class MarketMaker:
    def __init__(
        self,
        badge: str = "",
        kind: int = 0,
        assignments: list[str] | None = None,
        declines_directed_orders: bool = False,
        cancels_locking_quotes: bool = False,
        group: str = "",
    ) -> None:
        self.badge = badge
        self.kind = kind
        self.assignments = [] if assignments is None else assignments
        self.declines_directed_orders = declines_directed_orders
        self.cancels_locking_quotes = cancels_locking_quotes
        self.group = group


@mypyc_attr(acyclic=True)
class Member:
    def __init__(
        self,
        name: str = "",
        token_hashes: list[str] | None = None,
        mnemonics: list[str] | None = None,
        makers: list[MarketMaker] | None = None,
        capacities: list[int] | None = None,
        suspended: bool = False,
        clearing_firm: str = "",
        wants_clearing_notices: bool = False,
        floor_broker: bool = False,
    ) -> None:
        self.name = name
        self.token_hashes = [] if token_hashes is None else token_hashes
        self.mnemonics = [] if mnemonics is None else mnemonics
        self.makers = [] if makers is None else makers
        self.capacities = [] if capacities is None else capacities
        self.suspended = suspended
        self.clearing_firm = clearing_firm
        self.wants_clearing_notices = wants_clearing_notices
        self.floor_broker = floor_broker


@mypyc_attr(acyclic=True)
class SetMember(Command):
    def __init__(self, member: Member | None = None, version: int = 0) -> None:
        self.member = member
        self.version = version


@mypyc_attr(acyclic=True)
class Band:
    def __init__(self, from_price: int = 0, amount: int = 0) -> None:
        self.from_price = from_price
        self.amount = amount


@mypyc_attr(acyclic=True)
class ClassSettings:
    def __init__(
        self,
        route_timer_ms: int | None = None,
        small_order_size: int | None = None,
        largest_order: int | None = None,
        low_price_protection_percent: int | None = None,
        price_protection_percent: int | None = None,
        market_order_spread: int | None = None,
        quote_width: int | None = None,
        trade_range: list[Band] | None = None,
        trade_range_posting_ms: int | None = None,
        trade_range_iterations: int | None = None,
        exhaust_timer_ms: int | None = None,
        exhaust_range: list[Band] | None = None,
        exhaust_posting_ms: int | None = None,
        opening_delay_ms: int | None = None,
        opening_quorum_ms: int | None = None,
        imbalance_timer_ms: int | None = None,
        valid_width: list[Band] | None = None,
        quality_width: list[Band] | None = None,
        opening_range: list[Band] | None = None,
        pixl_period_ms: int | None = None,
        solicitation_period_ms: int | None = None,
        last_auction_ms: int | None = None,
        coop_delay_ms: int | None = None,
        coop_timer_ms: int | None = None,
        cola_timer_ms: int | None = None,
        legging_interval_ms: int | None = None,
        complex_range_percent: int | None = None,
        complex_range_amount: int | None = None,
        vertical_buffer: int | None = None,
        time_spread_buffer: int | None = None,
        butterfly_buffer: int | None = None,
        box_buffer: int | None = None,
        floor_width: list[Band] | None = None,
        floor_guarantee_size: int | None = None,
        floor_snapshot_ms: int | None = None,
        tied_hedge_size: int | None = None,
        flex_response_ms: int | None = None,
        flex_improvement_ms: int | None = None,
        flex_prompt_ms: int | None = None,
    ) -> None:
        self.route_timer_ms = route_timer_ms
        self.small_order_size = small_order_size
        self.largest_order = largest_order
        self.low_price_protection_percent = low_price_protection_percent
        self.price_protection_percent = price_protection_percent
        self.market_order_spread = market_order_spread
        self.quote_width = quote_width
        self.trade_range = [] if trade_range is None else trade_range
        self.trade_range_posting_ms = trade_range_posting_ms
        self.trade_range_iterations = trade_range_iterations
        self.exhaust_timer_ms = exhaust_timer_ms
        self.exhaust_range = [] if exhaust_range is None else exhaust_range
        self.exhaust_posting_ms = exhaust_posting_ms
        self.opening_delay_ms = opening_delay_ms
        self.opening_quorum_ms = opening_quorum_ms
        self.imbalance_timer_ms = imbalance_timer_ms
        self.valid_width = [] if valid_width is None else valid_width
        self.quality_width = [] if quality_width is None else quality_width
        self.opening_range = [] if opening_range is None else opening_range
        self.pixl_period_ms = pixl_period_ms
        self.solicitation_period_ms = solicitation_period_ms
        self.last_auction_ms = last_auction_ms
        self.coop_delay_ms = coop_delay_ms
        self.coop_timer_ms = coop_timer_ms
        self.cola_timer_ms = cola_timer_ms
        self.legging_interval_ms = legging_interval_ms
        self.complex_range_percent = complex_range_percent
        self.complex_range_amount = complex_range_amount
        self.vertical_buffer = vertical_buffer
        self.time_spread_buffer = time_spread_buffer
        self.butterfly_buffer = butterfly_buffer
        self.box_buffer = box_buffer
        self.floor_width = [] if floor_width is None else floor_width
        self.floor_guarantee_size = floor_guarantee_size
        self.floor_snapshot_ms = floor_snapshot_ms
        self.tied_hedge_size = tied_hedge_size
        self.flex_response_ms = flex_response_ms
        self.flex_improvement_ms = flex_improvement_ms
        self.flex_prompt_ms = flex_prompt_ms


@mypyc_attr(acyclic=True)
class OptionClass:
    def __init__(
        self,
        symbol: str = "",
        underlying: str = "",
        increments: int = 0,
        lead_market_maker: str = "",
        settings: ClassSettings | None = None,
        product: int = 0,
        mini: bool = False,
        closes_late: bool = False,
        switched_off: list[int] | None = None,
    ) -> None:
        self.symbol = symbol
        self.underlying = underlying
        self.increments = increments
        self.lead_market_maker = lead_market_maker
        self.settings = settings
        self.product = product
        self.mini = mini
        self.closes_late = closes_late
        self.switched_off = [] if switched_off is None else switched_off


@mypyc_attr(acyclic=True)
class SetClass(Command):
    def __init__(
        self, option_class: OptionClass | None = None, partition: int | None = None
    ) -> None:
        self.option_class = option_class
        self.partition = partition


@mypyc_attr(acyclic=True)
class ListSeries(Command):
    def __init__(self, symbols: list[str] | None = None) -> None:
        self.symbols = [] if symbols is None else symbols


@mypyc_attr(acyclic=True)
class DelistSeries(Command):
    def __init__(self, symbols: list[str] | None = None) -> None:
        self.symbols = [] if symbols is None else symbols


@mypyc_attr(acyclic=True)
class StartDay(Command):
    def __init__(self, trading_date: int = 0, seed: int = 0) -> None:
        self.trading_date = trading_date
        self.seed = seed


@mypyc_attr(acyclic=True)
class OpenAsItStands(Command):
    def __init__(self, class_symbol: str = "") -> None:
        self.class_symbol = class_symbol


@mypyc_attr(acyclic=True)
class OpenClass(Command):
    def __init__(
        self, class_symbol: str = "", trading_date: int = 0, leaves_halted: bool = False
    ) -> None:
        self.class_symbol = class_symbol
        self.trading_date = trading_date
        self.leaves_halted = leaves_halted


@mypyc_attr(acyclic=True)
class Halt(Command):
    def __init__(
        self, class_symbol: str = "", trading_date: int = 0, symbols: list[str] | None = None
    ) -> None:
        self.class_symbol = class_symbol
        self.trading_date = trading_date
        self.symbols = [] if symbols is None else symbols


@mypyc_attr(acyclic=True)
class Close(Command):
    def __init__(
        self, class_symbol: str = "", trading_date: int = 0, leaves_late: bool = False
    ) -> None:
        self.class_symbol = class_symbol
        self.trading_date = trading_date
        self.leaves_late = leaves_late


@mypyc_attr(acyclic=True)
class UnderlyingQuote(Command):
    def __init__(
        self, underlying: str = "", bid: int = 0, ask: int = 0, restricted: bool = False
    ) -> None:
        self.underlying = underlying
        self.bid = bid
        self.ask = ask
        self.restricted = restricted


@mypyc_attr(acyclic=True)
class SetClosingOnly(Command):
    def __init__(
        self, class_symbol: str = "", symbols: list[str] | None = None, closing_only: bool = False
    ) -> None:
        self.class_symbol = class_symbol
        self.symbols = [] if symbols is None else symbols
        self.closing_only = closing_only


@mypyc_attr(acyclic=True)
class ReportTrade(Command):
    def __init__(
        self, symbol: str = "", price: int = 0, quantity: int = 0, condition: int = 0
    ) -> None:
        self.symbol = symbol
        self.price = price
        self.quantity = quantity
        self.condition = condition


@mypyc_attr(acyclic=True)
class StaffReenter(Command):
    def __init__(self, badge: str = "", group: str = "", epoch: int = 0) -> None:
        self.badge = badge
        self.group = group
        self.epoch = epoch


@mypyc_attr(acyclic=True)
class ReleaseKillSwitch(Command):
    def __init__(self, member: str = "", notifies: bool = False) -> None:
        self.member = member
        self.notifies = notifies


@mypyc_attr(acyclic=True)
class PlanClose(Command):
    def __init__(self, time_ms: int = 0, late_time_ms: int = 0, trading_date: int = 0) -> None:
        self.time_ms = time_ms
        self.late_time_ms = late_time_ms
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class AdoptRules(Command):
    def __init__(self, version: int = 0) -> None:
        self.version = version


@mypyc_attr(acyclic=True)
class ReviewFloorTrade(Command):
    def __init__(
        self,
        broker: str = "",
        id: str = "",
        symbol: str = "",
        approves: bool = False,
        trading_date: int = 0,
    ) -> None:
        self.broker = broker
        self.id = id
        self.symbol = symbol
        self.approves = approves
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class Tick(Command):
    pass


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class RouteFill:
    def __init__(self, cumulative: int = 0, price: int = 0) -> None:
        self.cumulative = cumulative
        self.price = price


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class KeepAwayQuotes(Command):
    def __init__(self, venues: list[str] | None = None, sequences: list[int] | None = None) -> None:
        self.venues = [] if venues is None else venues
        self.sequences = [] if sequences is None else sequences


@mypyc_attr(acyclic=True)
class MultiTriggerPurge(Command):
    def __init__(
        self, badge: str = "", group: str = "", epoch: int = 0, notifies: bool = False
    ) -> None:
        self.badge = badge
        self.group = group
        self.epoch = epoch
        self.notifies = notifies


@mypyc_attr(acyclic=True)
class StockResult(Command):
    def __init__(self, number: int = 0, executed: bool = False, text: str = "") -> None:
        self.number = number
        self.executed = executed
        self.text = text


@mypyc_attr(acyclic=True)
class MemberSet(Event):
    def __init__(self, member: Member | None = None, version: int = 0) -> None:
        self.member = member
        self.version = version


@mypyc_attr(acyclic=True)
class SavedBadge:
    def __init__(self, member: str = "", maker: MarketMaker | None = None) -> None:
        self.member = member
        self.maker = maker


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class SavedTimer:
    def __init__(self, deadline_ms: int = 0, number: int = 0) -> None:
        self.deadline_ms = deadline_ms
        self.number = number


@mypyc_attr(acyclic=True)
class SavedPause:
    def __init__(
        self,
        side: int = 0,
        kind: int = 0,
        price: int = 0,
        initiator_ref: int = 0,
        timer: SavedTimer | None = None,
    ) -> None:
        self.side = side
        self.kind = kind
        self.price = price
        self.initiator_ref = initiator_ref
        self.timer = timer


@mypyc_attr(acyclic=True)
class SavedSeries:
    def __init__(
        self,
        symbol: str = "",
        state: int = 0,
        away: list[SavedAwayQuote] | None = None,
        closing_only: bool = False,
        was_halted: bool = False,
        last_price: int = 0,
        prior_close: int = 0,
        pauses: list[SavedPause] | None = None,
        imbalance_messages: int = 0,
        discovery_timer: SavedTimer | None = None,
        legging_due: bool = False,
    ) -> None:
        self.symbol = symbol
        self.state = state
        self.away = [] if away is None else away
        self.closing_only = closing_only
        self.was_halted = was_halted
        self.last_price = last_price
        self.prior_close = prior_close
        self.pauses = [] if pauses is None else pauses
        self.imbalance_messages = imbalance_messages
        self.discovery_timer = discovery_timer
        self.legging_due = legging_due


@mypyc_attr(acyclic=True)
class SavedClass:
    def __init__(
        self,
        option_class: OptionClass | None = None,
        state: int = 0,
        last_odd_lot: int = 0,
        series: list[SavedSeries] | None = None,
        closing_only: bool = False,
        delay_timer: SavedTimer | None = None,
        quorum_timer: SavedTimer | None = None,
        legging_timer: SavedTimer | None = None,
    ) -> None:
        self.option_class = option_class
        self.state = state
        self.last_odd_lot = last_odd_lot
        self.series = [] if series is None else series
        self.closing_only = closing_only
        self.delay_timer = delay_timer
        self.quorum_timer = quorum_timer
        self.legging_timer = legging_timer


@mypyc_attr(acyclic=True)
class SavedInterest:
    def __init__(
        self,
        limit: int = 0,
        quantity: int = 0,
        stamp: int = 0,
        price_above: int = 0,
        shown_above: int = 0,
        own_limit_above: int = 0,
        size_below: int = 0,
        entered_size_below: int = 0,
        filled: int = 0,
        postings: int = 0,
    ) -> None:
        self.limit = limit
        self.quantity = quantity
        self.stamp = stamp
        self.price_above = price_above
        self.shown_above = shown_above
        self.own_limit_above = own_limit_above
        self.size_below = size_below
        self.entered_size_below = entered_size_below
        self.filled = filled
        self.postings = postings


@mypyc_attr(acyclic=True)
class SavedOrder:
    def __init__(
        self,
        id: str = "",
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        capacity: int = 0,
        interest: SavedInterest | None = None,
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
        stop_price: int = 0,
        all_or_none: bool = False,
        position: int = 0,
        cancels_at_trade_range: bool = False,
        routable: bool = False,
        sweep: bool = False,
        is_directed: bool = False,
        is_response: bool = False,
        short_sale: int = 0,
        no_auction: bool = False,
        leg_positions: list[int] | None = None,
        account: str = "",
        ticket: FloorTicket | None = None,
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.capacity = capacity
        self.interest = interest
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
        self.stop_price = stop_price
        self.all_or_none = all_or_none
        self.position = position
        self.cancels_at_trade_range = cancels_at_trade_range
        self.routable = routable
        self.sweep = sweep
        self.is_directed = is_directed
        self.is_response = is_response
        self.short_sale = short_sale
        self.no_auction = no_auction
        self.leg_positions = [] if leg_positions is None else leg_positions
        self.account = account
        self.ticket = ticket


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class SavedExecution:
    def __init__(self, time_ms: int = 0, contracts: int = 0, calls: int = 0, puts: int = 0) -> None:
        self.time_ms = time_ms
        self.contracts = contracts
        self.calls = calls
        self.puts = puts


@mypyc_attr(acyclic=True)
class SavedQuote:
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        bid: SavedInterest | None = None,
        ask: SavedInterest | None = None,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.bid = bid
        self.ask = ask


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class SavedRoute:
    def __init__(
        self, sent: RouteSent | None = None, member: str = "", id: str = "", filled: int = 0
    ) -> None:
        self.sent = sent
        self.member = member
        self.id = id
        self.filled = filled


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class MultiTriggerStatus(Event):
    def __init__(
        self,
        badge: str = "",
        group: str = "",
        period_ms: int = 0,
        triggers: int = 0,
        epoch: int = 0,
        trigger_times_ms: list[int] | None = None,
        removed: bool = False,
        time_ms: int = 0,
        version: int = 0,
    ) -> None:
        self.badge = badge
        self.group = group
        self.period_ms = period_ms
        self.triggers = triggers
        self.epoch = epoch
        self.trigger_times_ms = [] if trigger_times_ms is None else trigger_times_ms
        self.removed = removed
        self.time_ms = time_ms
        self.version = version


@mypyc_attr(acyclic=True)
class SavedKillSwitch:
    def __init__(self, member: str = "", scope: Scope | None = None) -> None:
        self.member = member
        self.scope = scope


@mypyc_attr(acyclic=True)
class SavedLease:
    def __init__(
        self, member: str = "", terms: RenewLease | None = None, timer: SavedTimer | None = None
    ) -> None:
        self.member = member
        self.terms = terms
        self.timer = timer


@mypyc_attr(acyclic=True)
class SavedAuction:
    def __init__(
        self,
        mechanism: int = 0,
        member: str = "",
        agency_id: str = "",
        contra_id: str = "",
        stop_price: int = 0,
        auto_match: bool = False,
        not_worse_than: int | None = None,
        surrender: bool = False,
        timer: SavedTimer | None = None,
        iso: bool = False,
        leg_bids: list[int] | None = None,
        leg_asks: list[int] | None = None,
    ) -> None:
        self.mechanism = mechanism
        self.member = member
        self.agency_id = agency_id
        self.contra_id = contra_id
        self.stop_price = stop_price
        self.auto_match = auto_match
        self.not_worse_than = not_worse_than
        self.surrender = surrender
        self.timer = timer
        self.iso = iso
        self.leg_bids = [] if leg_bids is None else leg_bids
        self.leg_asks = [] if leg_asks is None else leg_asks


@mypyc_attr(acyclic=True)
class StrategyStatus(Event):
    def __init__(
        self,
        symbol: str = "",
        number: int = 0,
        underlying: str = "",
        state: int = 0,
        delisted: bool = False,
    ) -> None:
        self.symbol = symbol
        self.number = number
        self.underlying = underlying
        self.state = state
        self.delisted = delisted


@mypyc_attr(acyclic=True)
class SavedCall:
    def __init__(
        self, kind: int = 0, number: int = 0, stamp: int = 0, timer: SavedTimer | None = None
    ) -> None:
        self.kind = kind
        self.number = number
        self.stamp = stamp
        self.timer = timer


@mypyc_attr(acyclic=True)
class SavedLegging:
    def __init__(
        self,
        member: str = "",
        parent_id: str = "",
        symbol: str = "",
        ref: int = 0,
        price: int = 0,
        size: int = 0,
    ) -> None:
        self.member = member
        self.parent_id = parent_id
        self.symbol = symbol
        self.ref = ref
        self.price = price
        self.size = size


@mypyc_attr(acyclic=True)
class SavedStrategy:
    def __init__(
        self,
        status: StrategyStatus | None = None,
        was_halted: bool = False,
        delay_timer: SavedTimer | None = None,
        call: SavedCall | None = None,
        leggings: list[SavedLegging] | None = None,
    ) -> None:
        self.status = status
        self.was_halted = was_halted
        self.delay_timer = delay_timer
        self.call = call
        self.leggings = [] if leggings is None else leggings


@mypyc_attr(acyclic=True)
class StockCross:
    def __init__(
        self,
        buyer: str = "",
        seller: str = "",
        shares: int = 0,
        price: int = 0,
        short_sale: int = 0,
    ) -> None:
        self.buyer = buyer
        self.seller = seller
        self.shares = shares
        self.price = price
        self.short_sale = short_sale


@mypyc_attr(acyclic=True)
class StockSent(Event):
    def __init__(
        self,
        number: int = 0,
        stock: UnderlyingQuote | None = None,
        crosses: list[StockCross] | None = None,
    ) -> None:
        self.number = number
        self.stock = stock
        self.crosses = [] if crosses is None else crosses


@mypyc_attr(acyclic=True)
class SavedShare:
    def __init__(
        self,
        member: str = "",
        id: str = "",
        rule: int = 0,
        liquidity: int = 0,
        pool: int = 0,
        percent: int = 0,
        size: int = 0,
        total_size: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.rule = rule
        self.liquidity = liquidity
        self.pool = pool
        self.percent = percent
        self.size = size
        self.total_size = total_size


@mypyc_attr(acyclic=True)
class SavedMatch:
    def __init__(
        self,
        price: int = 0,
        quantity: int = 0,
        leg_prices: list[int] | None = None,
        shares: list[SavedShare] | None = None,
    ) -> None:
        self.price = price
        self.quantity = quantity
        self.leg_prices = [] if leg_prices is None else leg_prices
        self.shares = [] if shares is None else shares


@mypyc_attr(acyclic=True)
class SavedStock:
    def __init__(
        self,
        sent: StockSent | None = None,
        condition: int = 0,
        matches: list[SavedMatch] | None = None,
    ) -> None:
        self.sent = sent
        self.condition = condition
        self.matches = [] if matches is None else matches


@mypyc_attr(acyclic=True)
class Top(Event):
    def __init__(
        self,
        symbol: str = "",
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
        bid_non_firm: bool = False,
        ask_non_firm: bool = False,
    ) -> None:
        self.symbol = symbol
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.bid_non_firm = bid_non_firm
        self.ask_non_firm = ask_non_firm


@mypyc_attr(acyclic=True)
class FloorMarket:
    def __init__(
        self,
        away: Top | None = None,
        exchange: Top | None = None,
        customers: Top | None = None,
        all_or_none: Top | None = None,
    ) -> None:
        self.away = away
        self.exchange = exchange
        self.customers = customers
        self.all_or_none = all_or_none


@mypyc_attr(acyclic=True)
class SavedSnapshot:
    def __init__(
        self,
        member: str = "",
        id: str = "",
        symbol: str = "",
        expires_ms: int = 0,
        stamp: int = 0,
        markets: list[FloorMarket] | None = None,
        stock_bid: int = 0,
        stock_ask: int = 0,
        last_ref: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.expires_ms = expires_ms
        self.stamp = stamp
        self.markets = [] if markets is None else markets
        self.stock_bid = stock_bid
        self.stock_ask = stock_ask
        self.last_ref = last_ref


@mypyc_attr(acyclic=True)
class SavedManualCross:
    def __init__(
        self, cross: FloorCross | None = None, market: SavedSnapshot | None = None
    ) -> None:
        self.cross = cross
        self.market = market


@mypyc_attr(acyclic=True)
class SavedFloorFill:
    def __init__(
        self,
        member: str = "",
        id: str = "",
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        trades: list[int] | None = None,
        badge: str = "",
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.quantity = quantity
        self.price = price
        self.trades = [] if trades is None else trades
        self.badge = badge


@mypyc_attr(acyclic=True)
class BrokenTrade(Event):
    def __init__(
        self,
        symbol: str = "",
        number: int = 0,
        price: int = 0,
        quantity: int = 0,
        condition: int = 0,
    ) -> None:
        self.symbol = symbol
        self.number = number
        self.price = price
        self.quantity = quantity
        self.condition = condition


@mypyc_attr(acyclic=True)
class SavedHedgedTrade:
    def __init__(
        self,
        broker: str = "",
        id: str = "",
        symbol: str = "",
        fills: list[SavedFloorFill] | None = None,
        prints: list[BrokenTrade] | None = None,
    ) -> None:
        self.broker = broker
        self.id = id
        self.symbol = symbol
        self.fills = [] if fills is None else fills
        self.prints = [] if prints is None else prints


@mypyc_attr(acyclic=True)
class SavedFloor:
    def __init__(
        self,
        snapshots: list[SavedSnapshot] | None = None,
        manual: list[SavedManualCross] | None = None,
        hedged: list[SavedHedgedTrade] | None = None,
    ) -> None:
        self.snapshots = [] if snapshots is None else snapshots
        self.manual = [] if manual is None else manual
        self.hedged = [] if hedged is None else hedged


@mypyc_attr(acyclic=True)
class SavedOutcryOrder:
    def __init__(
        self,
        member: str = "",
        id: str = "",
        symbol: str = "",
        terms: OutcryTerms | None = None,
        ref: int = 0,
        filled: int = 0,
        improves: bool = False,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.terms = terms
        self.ref = ref
        self.filled = filled
        self.improves = improves


@mypyc_attr(acyclic=True)
class SavedFlex:
    def __init__(
        self,
        request: SavedOutcryOrder | None = None,
        crosses: bool = False,
        phase: int = 0,
        deadline_ms: int = 0,
        timer: int = 0,
        responses: list[SavedOutcryOrder] | None = None,
        crowd: list[str] | None = None,
    ) -> None:
        self.request = request
        self.crosses = crosses
        self.phase = phase
        self.deadline_ms = deadline_ms
        self.timer = timer
        self.responses = [] if responses is None else responses
        self.crowd = [] if crowd is None else crowd


@mypyc_attr(acyclic=True)
class SavedOutcry:
    def __init__(
        self, cabinet: list[SavedOutcryOrder] | None = None, flex: list[SavedFlex] | None = None
    ) -> None:
        self.cabinet = [] if cabinet is None else cabinet
        self.flex = [] if flex is None else flex


@mypyc_attr(acyclic=True)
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
        underlyings: list[UnderlyingQuote] | None = None,
        multi_triggers: list[MultiTriggerStatus] | None = None,
        kill_switches: list[SavedKillSwitch] | None = None,
        leases: list[SavedLease] | None = None,
        planned_close: PlanClose | None = None,
        auctions: list[SavedAuction] | None = None,
        last_strategy: int = 0,
        strategies: list[SavedStrategy] | None = None,
        last_stock: int = 0,
        stock: list[SavedStock] | None = None,
        rules: int = 0,
        floor: SavedFloor | None = None,
        outcry: SavedOutcry | None = None,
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
        self.underlyings = [] if underlyings is None else underlyings
        self.multi_triggers = [] if multi_triggers is None else multi_triggers
        self.kill_switches = [] if kill_switches is None else kill_switches
        self.leases = [] if leases is None else leases
        self.planned_close = planned_close
        self.auctions = [] if auctions is None else auctions
        self.last_strategy = last_strategy
        self.strategies = [] if strategies is None else strategies
        self.last_stock = last_stock
        self.stock = [] if stock is None else stock
        self.rules = rules
        self.floor = floor
        self.outcry = outcry


@mypyc_attr(acyclic=True)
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
        market: bool = False,
        replaced_ref: int = 0,
        account: str = "",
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
        self.market = market
        self.replaced_ref = replaced_ref
        self.account = account


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class LegFill:
    def __init__(
        self, symbol: str = "", side: int = 0, quantity: int = 0, price: int = 0, trade: int = 0
    ) -> None:
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.price = price
        self.trade = trade


@mypyc_attr(acyclic=True)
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
        legs: list[LegFill] | None = None,
        ref: int = 0,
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
        self.legs = [] if legs is None else legs
        self.ref = ref


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class QuoteRefusal:
    def __init__(self, symbol: str = "", reason: int = 0, text: str = "") -> None:
        self.symbol = symbol
        self.reason = reason
        self.text = text


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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
        pause: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.side = side
        self.price = price
        self.shown = shown
        self.badge = badge
        self.pause = pause


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class QuoteRemoved(Report):
    def __init__(
        self, member: str, badge: str = "", symbol: str = "", reason: int = 0, text: str = ""
    ) -> None:
        self.member = member
        self.badge = badge
        self.symbol = symbol
        self.reason = reason
        self.text = text


@mypyc_attr(acyclic=True)
class Purged(Report):
    def __init__(
        self, member: str, badge: str = "", underlying: str = "", reason: int = 0, text: str = ""
    ) -> None:
        self.member = member
        self.badge = badge
        self.underlying = underlying
        self.reason = reason
        self.text = text


@mypyc_attr(acyclic=True)
class Reentered(Report):
    def __init__(self, member: str, badge: str = "", underlying: str = "") -> None:
        self.member = member
        self.badge = badge
        self.underlying = underlying


@mypyc_attr(acyclic=True)
class Done(Report):
    def __init__(self, member: str, partition: int = 0, version: int = 0) -> None:
        self.member = member
        self.partition = partition
        self.version = version


@mypyc_attr(acyclic=True)
class Elected(Report):
    def __init__(self, member: str, id: str = "", symbol: str = "") -> None:
        self.member = member
        self.id = id
        self.symbol = symbol


@mypyc_attr(acyclic=True)
class ClearingNotice(Report):
    def __init__(
        self,
        member: str,
        cleared_member: str = "",
        badge: str = "",
        reason: int = 0,
        reentered: bool = False,
    ) -> None:
        self.member = member
        self.cleared_member = cleared_member
        self.badge = badge
        self.reason = reason
        self.reentered = reentered


@mypyc_attr(acyclic=True)
class AuctionBegan(Report):
    def __init__(
        self,
        member: str,
        agency_id: str = "",
        contra_id: str = "",
        symbol: str = "",
        auction: int = 0,
        mechanism: int = 0,
        stop_price: int = 0,
        deadline_ms: int = 0,
    ) -> None:
        self.member = member
        self.agency_id = agency_id
        self.contra_id = contra_id
        self.symbol = symbol
        self.auction = auction
        self.mechanism = mechanism
        self.stop_price = stop_price
        self.deadline_ms = deadline_ms


@mypyc_attr(acyclic=True)
class AuctionEnded(Report):
    def __init__(
        self,
        member: str,
        agency_id: str = "",
        symbol: str = "",
        auction: int = 0,
        ending: int = 0,
        stop_price: int = 0,
        resting_price: int | None = None,
    ) -> None:
        self.member = member
        self.agency_id = agency_id
        self.symbol = symbol
        self.auction = auction
        self.ending = ending
        self.stop_price = stop_price
        self.resting_price = resting_price


@mypyc_attr(acyclic=True)
class PixlNotice(Event):
    def __init__(self, symbol: str = "", auction: int = 0, side: int = 0, size: int = 0) -> None:
        self.symbol = symbol
        self.auction = auction
        self.side = side
        self.size = size


@mypyc_attr(acyclic=True)
class SolicitationNotice(Event):
    def __init__(
        self,
        symbol: str = "",
        auction: int = 0,
        side: int = 0,
        size: int = 0,
        stop_price: int = 0,
        start_time_ms: int = 0,
    ) -> None:
        self.symbol = symbol
        self.auction = auction
        self.side = side
        self.size = size
        self.stop_price = stop_price
        self.start_time_ms = start_time_ms


@mypyc_attr(acyclic=True)
class ComplexNotice(Event):
    def __init__(
        self,
        symbol: str = "",
        auction: int = 0,
        kind: int = 0,
        side: int = 0,
        size: int = 0,
        price: int | None = None,
        start_time_ms: int = 0,
    ) -> None:
        self.symbol = symbol
        self.auction = auction
        self.kind = kind
        self.side = side
        self.size = size
        self.price = price
        self.start_time_ms = start_time_ms


@mypyc_attr(acyclic=True)
class AuctionNotice(Report):
    def __init__(
        self,
        member: str,
        pixl: PixlNotice | None = None,
        solicitation: SolicitationNotice | None = None,
        complex_notice: ComplexNotice | None = None,
    ) -> None:
        self.member = member
        self.pixl = pixl
        self.solicitation = solicitation
        self.complex_notice = complex_notice


@mypyc_attr(acyclic=True)
class StockPending(Report):
    def __init__(
        self, member: str, id: str = "", symbol: str = "", quantity: int = 0, price: int = 0
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.quantity = quantity
        self.price = price


@mypyc_attr(acyclic=True)
class TicketRecorded(Report):
    def __init__(self, member: str, ticket: FloorTicket | None = None, ref: int = 0) -> None:
        self.member = member
        self.ticket = ticket
        self.ref = ref


@mypyc_attr(acyclic=True)
class SnapshotTaken(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        expires_ms: int = 0,
        markets: list[FloorMarket] | None = None,
        stock_bid: int = 0,
        stock_ask: int = 0,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.expires_ms = expires_ms
        self.markets = [] if markets is None else markets
        self.stock_bid = stock_bid
        self.stock_ask = stock_ask


@mypyc_attr(acyclic=True)
class AwaitsApproval(Report):
    def __init__(self, member: str, id: str = "", symbol: str = "") -> None:
        self.member = member
        self.id = id
        self.symbol = symbol


@mypyc_attr(acyclic=True)
class FloorExecuted(Report):
    def __init__(
        self,
        member: str,
        id: str = "",
        symbol: str = "",
        ticket: str = "",
        kind: int = 0,
        price: int = 0,
        quantity: int = 0,
        snapshot: str = "",
        manual: bool = False,
    ) -> None:
        self.member = member
        self.id = id
        self.symbol = symbol
        self.ticket = ticket
        self.kind = kind
        self.price = price
        self.quantity = quantity
        self.snapshot = snapshot
        self.manual = manual


@mypyc_attr(acyclic=True)
class CrowdOrder(Report):
    def __init__(
        self,
        member: str,
        broker: str = "",
        cross_id: str = "",
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        capacity: int = 0,
        badge: str = "",
        position: int = 0,
    ) -> None:
        self.member = member
        self.broker = broker
        self.cross_id = cross_id
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.quantity = quantity
        self.price = price
        self.capacity = capacity
        self.badge = badge
        self.position = position


@mypyc_attr(acyclic=True)
class HedgeShare(Report):
    def __init__(
        self,
        member: str,
        broker: str = "",
        cross_id: str = "",
        symbol: str = "",
        ref: int = 0,
        hedge: TiedHedge | None = None,
    ) -> None:
        self.member = member
        self.broker = broker
        self.cross_id = cross_id
        self.symbol = symbol
        self.ref = ref
        self.hedge = hedge


@mypyc_attr(acyclic=True)
class FillBroken(Report):
    def __init__(
        self,
        member: str,
        broker: str = "",
        cross_id: str = "",
        id: str = "",
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        quantity: int = 0,
        price: int = 0,
        trades: list[int] | None = None,
        requested_by: str = "",
        badge: str = "",
    ) -> None:
        self.member = member
        self.broker = broker
        self.cross_id = cross_id
        self.id = id
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.quantity = quantity
        self.price = price
        self.trades = [] if trades is None else trades
        self.requested_by = requested_by
        self.badge = badge


@mypyc_attr(acyclic=True)
class FlexNotice(Report):
    def __init__(
        self,
        member: str,
        symbol: str = "",
        number: int = 0,
        phase: int = 0,
        deadline_ms: int = 0,
        quantity: int = 0,
        crosses: bool = False,
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
    ) -> None:
        self.member = member
        self.symbol = symbol
        self.number = number
        self.phase = phase
        self.deadline_ms = deadline_ms
        self.quantity = quantity
        self.crosses = crosses
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size


@mypyc_attr(acyclic=True)
class SeriesStatus(Event):
    def __init__(
        self,
        symbol: str = "",
        underlying: str = "",
        state: int = 0,
        delisted: bool = False,
        closing_only: bool = False,
    ) -> None:
        self.symbol = symbol
        self.underlying = underlying
        self.state = state
        self.delisted = delisted
        self.closing_only = closing_only


@mypyc_attr(acyclic=True)
class Trade(Event):
    def __init__(
        self,
        symbol: str = "",
        number: int = 0,
        price: int = 0,
        quantity: int = 0,
        condition: int = 0,
    ) -> None:
        self.symbol = symbol
        self.number = number
        self.price = price
        self.quantity = quantity
        self.condition = condition


@mypyc_attr(acyclic=True)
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
        all_or_none: bool = False,
        market: bool = False,
        time_in_force: int = 0,
        position: int = 0,
        legging: bool = False,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size
        self.original_size = original_size
        self.capacity = capacity
        self.status = status
        self.all_or_none = all_or_none
        self.market = market
        self.time_in_force = time_in_force
        self.position = position
        self.legging = legging


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class Imbalance(Event):
    def __init__(
        self,
        symbol: str = "",
        side: int = 0,
        matched_size: int = 0,
        imbalance_size: int = 0,
        price: int = 0,
        reopening: bool = False,
    ) -> None:
        self.symbol = symbol
        self.side = side
        self.matched_size = matched_size
        self.imbalance_size = imbalance_size
        self.price = price
        self.reopening = reopening


@mypyc_attr(acyclic=True)
class ComplexOrder(Event):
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
        all_or_none: bool = False,
        market: bool = False,
        time_in_force: int = 0,
        leg_positions: list[int] | None = None,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size
        self.original_size = original_size
        self.capacity = capacity
        self.status = status
        self.all_or_none = all_or_none
        self.market = market
        self.time_in_force = time_in_force
        self.leg_positions = [] if leg_positions is None else leg_positions


@mypyc_attr(acyclic=True)
class DepthOrder(Event):
    def __init__(
        self,
        symbol: str = "",
        ref: int = 0,
        side: int = 0,
        price: int = 0,
        size: int = 0,
        all_or_none: bool = False,
        market: bool = False,
    ) -> None:
        self.symbol = symbol
        self.ref = ref
        self.side = side
        self.price = price
        self.size = size
        self.all_or_none = all_or_none
        self.market = market


@mypyc_attr(acyclic=True)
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


@mypyc_attr(acyclic=True)
class ClassSet(Event):
    def __init__(self, option_class: OptionClass | None = None) -> None:
        self.option_class = option_class


@mypyc_attr(acyclic=True)
class DayStarted(Event):
    def __init__(self, trading_date: int = 0) -> None:
        self.trading_date = trading_date


@mypyc_attr(acyclic=True)
class RouteEnded(Event):
    def __init__(self, route: int = 0) -> None:
        self.route = route


@mypyc_attr(acyclic=True)
class StockEnded(Event):
    def __init__(self, number: int = 0) -> None:
        self.number = number

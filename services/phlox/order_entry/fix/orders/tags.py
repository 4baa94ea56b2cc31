"""Every tag that the exchange reads or writes: its number, its type, and the values it may have.

Those whose names begin with Phlox are our own.
"""

from enum import IntEnum
from typing import Self

from phlox.order_entry.fix import logon
from phlox.order_entry.fix.message import Version

_SIDES = "1=BUY 2=SELL 5=SELL_SHORT 6=SELL_SHORT_EXEMPT"
_POSITIONS = "O=OPEN C=CLOSE"
_RIGHTS = "0=PUT 1=CALL"
_STATES = "0=NEW 4=CANCELED 6=PENDING_CANCEL 8=REJECTED C=EXPIRED"
_SCOPES = "1=SERIES 2=UNDERLYING 7=ALL"


class Tag(IntEnum):
    """A value such as "F=TRADE@4.4" is only in that version."""

    kind: str
    _choices: str

    def __new__(cls, number: int, kind: str = "STRING", choices: str = "") -> Self:
        tag = int.__new__(cls, number)
        tag._value_, tag.kind, tag._choices = number, kind, choices
        return tag

    @property
    def label(self) -> str:
        return f"{self.name} ({int(self)})"

    def choices(self, version: Version) -> dict[str, str]:
        """Each value and its name. Empty if any value of the type will do."""
        parts = [each.partition("@") for each in self._choices.split()]
        return dict(pair.split("=") for pair, _, only in parts if version.endswith(only))

    # The header, the trailer and the session's messages.
    BeginSeqNo = 7, "SEQNUM"
    BeginString = 8
    BodyLength = 9, "LENGTH"
    CheckSum = 10
    EndSeqNo = 16, "SEQNUM"
    MsgSeqNum = 34, "SEQNUM"
    MsgType = 35
    NewSeqNo = 36, "SEQNUM"
    PossDupFlag = 43, "BOOLEAN"
    RefSeqNum = 45, "SEQNUM"
    SenderCompID = 49
    SenderSubID = 50
    SendingTime = 52, "UTCTIMESTAMP"
    TargetCompID = 56
    TargetSubID = 57
    Text = 58
    RawDataLength = 95, "LENGTH"
    RawData = 96, "DATA"
    PossResend = 97, "BOOLEAN"
    EncryptMethod = 98, "INT", "0=NONE"
    HeartBtInt = 108, "INT"
    TestReqID = 112
    OrigSendingTime = 122, "UTCTIMESTAMP"
    GapFillFlag = 123, "BOOLEAN"
    ResetSeqNumFlag = 141, "BOOLEAN"
    SenderLocationID = 142
    TargetLocationID = 143
    LastMsgSeqNumProcessed = 369, "SEQNUM"
    RefTagID = 371, "INT"
    RefMsgType = 372
    SessionRejectReason = 373, "INT"
    BusinessRejectRefID = 379
    BusinessRejectReason = 380, "INT", "0=OTHER 3=UNSUPPORTED_MESSAGE_TYPE 6=NOT_AUTHORIZED@4.4"
    Username = 553
    Password = 554
    PhloxCancelOnDisconnect = logon.CANCEL_ON_DISCONNECT, "BOOLEAN"
    PhloxDisconnectTimeout = logon.DISCONNECT_TIMEOUT_MS, "INT"
    PhloxDisconnectMnemonic = logon.DISCONNECT_MNEMONIC

    # Instruments.
    Symbol = 55
    SecurityType = 167, "STRING", "OPT=OPTION MLEG=MULTILEG CS=COMMON_STOCK"
    MaturityMonthYear = 200
    PutOrCall = 201, "INT", _RIGHTS
    StrikePrice = 202, "PRICE"
    MaturityDay = 205, "INT"
    UnderlyingSymbol = 311
    CFICode = 461
    MaturityDate = 541, "LOCALMKTDATE"
    NoLegs = 555, "NUMINGROUP"
    LegPositionEffect = 564, "CHAR", _POSITIONS
    LegSymbol = 600
    LegCFICode = 608
    LegSecurityType = 609, "STRING", "OPT=OPTION CS=COMMON_STOCK"
    LegMaturityMonthYear = 610
    LegMaturityDate = 611, "LOCALMKTDATE"
    LegStrikePrice = 612, "PRICE"
    LegRatioQty = 623, "QTY"
    LegSide = 624, "CHAR", _SIDES
    LegRefID = 654
    LegPutOrCall = 1358, "INT", _RIGHTS

    # Orders.
    Account = 1
    ClOrdID = 11
    Currency = 15, "CURRENCY", "USD=US_DOLLAR"
    ExecInst = 18, "MULTIPLEVALUESTRING", "G=ALL_OR_NONE f=INTERMARKET_SWEEP"
    HandlInst = 21, "CHAR", "1=AUTOMATED_PRIVATE 2=AUTOMATED_PUBLIC"
    OrderID = 37
    OrderQty = 38, "QTY"
    OrdType = 40, "CHAR", "1=MARKET 2=LIMIT 3=STOP 4=STOP_LIMIT"
    OrigClOrdID = 41
    Price = 44, "PRICE"
    Side = 54, "CHAR", f"{_SIDES} 7=UNDISCLOSED B=AS_DEFINED@4.4 C=OPPOSITE@4.4"
    TimeInForce = 59, "CHAR", "0=DAY 1=GTC 2=AT_THE_OPENING 3=IOC 4=FILL_OR_KILL"
    TransactTime = 60, "UTCTIMESTAMP"
    TradeDate = 75, "LOCALMKTDATE"
    PositionEffect = 77, "CHAR", _POSITIONS
    StopPx = 99, "PRICE"
    CustomerOrFirm = 204, "INT", "0=CUSTOMER 1=FIRM"
    OrderCapacity = 528, "CHAR", "A=AGENCY G=PROPRIETARY I=INDIVIDUAL P=PRINCIPAL"
    MassCancelRequestType = 530, "CHAR", _SCOPES
    CrossID = 548
    CrossType = 549, "INT", "1=AGENCY_ORDER_IN_FULL_OR_NOT_AT_ALL"
    CrossPrioritization = 550, "INT", "0=NONE 1=BUY_SIDE 2=SELL_SIDE"
    OrigCrossID = 551
    NoSides = 552, "NUMINGROUP"
    OrdStatusReqID = 790

    # Reports.
    AvgPx = 6, "PRICE"
    CumQty = 14, "QTY"
    ExecID = 17
    ExecTransType = 20, "CHAR", "0=NEW 1=CANCEL 3=STATUS"
    LastMkt = 30, "EXCHANGE"
    LastPx = 31, "PRICE"
    LastQty = 32, "QTY"
    OrdStatus = 39, "CHAR", f"{_STATES} 1=PARTIALLY_FILLED 2=FILLED 5=REPLACED@4.2"
    CxlRejReason = (
        102,
        "INT",
        "0=TOO_LATE 1=UNKNOWN_ORDER 2=EXCHANGE_OPTION 3=ALREADY_PENDING 6=DUPLICATE_ID@4.4",
    )
    OrdRejReason = (
        103,
        "INT",
        "0=EXCHANGE_OPTION 1=UNKNOWN_SYMBOL 2=EXCHANGE_CLOSED 3=EXCEEDS_LIMIT 4=TOO_LATE"
        " 5=UNKNOWN_ORDER 6=DUPLICATE_ORDER 8=STALE_ORDER",
    )
    ExecType = (
        150,
        "CHAR",
        f"{_STATES} 1=PARTIAL_FILL@4.2 2=FILL@4.2 5=REPLACED D=RESTATED F=TRADE@4.4"
        " H=TRADE_CANCEL@4.4 I=ORDER_STATUS@4.4",
    )
    LeavesQty = 151, "QTY"
    ExecRestatementReason = 378, "INT", "3=REPRICING 4=EXCHANGE_OPTION"
    CxlRejResponseTo = 434, "CHAR", "1=CANCEL 2=REPLACE"
    MultiLegReportingType = 442, "CHAR", "2=LEG 3=STRATEGY"
    MassCancelResponse = 531, "CHAR", f"0=REJECTED {_SCOPES}"
    MassCancelRejectReason = 532, "INT", "1=UNKNOWN_SERIES 2=UNKNOWN_UNDERLYING"
    TotalAffectedOrders = 533, "INT"
    LastLiquidityInd = 851, "INT", "1=ADDED 2=REMOVED 3=ROUTED 4=AUCTION"

    # Our own, in orders.
    PhloxCapacity = (
        20001,
        "CHAR",
        "C=CUSTOMER P=PROFESSIONAL F=FIRM B=BROKER_DEALER A=AWAY_MAKER M=MAKER",
    )
    PhloxRouting = 20002, "CHAR", "D=DNR F=FIND S=SRCH"
    PhloxMnemonic = 20003
    PhloxBadge = 20004
    PhloxDirectedTo = 20005
    PhloxCancelAtTradeRange = 20006, "BOOLEAN"
    PhloxDoNotAuction = 20007, "BOOLEAN"
    PhloxAuction = 20008
    PhloxMechanism = 20009, "CHAR", "P=PIXL S=SOLICITATION Q=QCC"
    PhloxAgencyLimit = 20010, "PRICE"
    PhloxAutoMatch = 20011, "BOOLEAN"
    PhloxNotWorseThan = 20012, "PRICE"
    PhloxSurrender = 20013, "BOOLEAN"
    PhloxMemberWide = 20014, "BOOLEAN"

    # Our own, in reports. Those that may gain values list none, so a dictionary stays good.
    PhloxReason = 20020
    PhloxEvent = 20021
    PhloxEventPx = 20022, "PRICE"
    PhloxEventQty = 20023, "QTY"
    PhloxShownPx = 20024, "PRICE"
    PhloxRule = 20025
    PhloxTrade = 20026
    PhloxStrategy = 20027

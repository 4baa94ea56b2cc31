"""Every message, as the tags that it may have. The code and the dictionaries follow this."""

from functools import cache
from typing import NamedTuple

from phlox.order_entry.fix.message import Version
from phlox.order_entry.fix.orders.tags import Tag

NEW, CANCEL, REPLACE, STATUS, MASS_CANCEL = "D", "F", "G", "H", "q"
NEW_MULTILEG, REPLACE_MULTILEG, CROSS, IMPROVE = "AB", "AC", "s", "t"
EXECUTION, CANCEL_REJECT, MASS_CANCEL_REPORT, BUSINESS_REJECT = "8", "9", "r", "j"
ENTERING = (NEW, NEW_MULTILEG, CROSS)


class Layout(NamedTuple):
    name: str
    # Names of tags, with "!" after one that is required. A group's entry begins with its first.
    names: str
    is_in_42: bool = True


@cache
def tags_of(layout: Layout, version: Version) -> dict[Tag, bool]:
    """Each tag, and whether it is required."""
    absent = (_NOT_IN_42 if version == Version.FIX_42 else _NOT_IN_44).split()
    names = {name.rstrip("!"): name.endswith("!") for name in layout.names.split()}
    return {Tag[name]: is_required for name, is_required in names.items() if name not in absent}


def in_version(layouts: dict[str, Layout], version: Version) -> dict[str, Layout]:
    return {
        key: each for key, each in layouts.items() if each.is_in_42 or version != Version.FIX_42
    }


_NOT_IN_42 = (
    "Username Password NoLegs LegRefID CrossID OrigCrossID OrderCapacity OrdStatusReqID"
    " LastLiquidityInd"
)
_NOT_IN_44 = "ExecTransType"

_SERIES = "SecurityType CFICode MaturityDate MaturityMonthYear MaturityDay PutOrCall StrikePrice"
_PARTY = (
    "Account PhloxCapacity CustomerOrFirm OrderCapacity PositionEffect PhloxMnemonic PhloxBadge"
)
_HANDLING = (
    "TimeInForce ExecInst PhloxRouting PhloxDirectedTo PhloxCancelAtTradeRange PhloxDoNotAuction"
    " PhloxAuction"
)
_NOTES = "TransactTime TradeDate HandlInst Currency Text"
_ORDER = f"ClOrdID! Side! OrderQty! OrdType! Price StopPx {_PARTY} {_HANDLING} {_NOTES}"
_SIMPLE = f"{_ORDER} Symbol! {_SERIES}"
_MULTILEG = f"{_ORDER} Symbol SecurityType NoLegs!"
_CROSS = (
    f"CrossID! CrossType CrossPrioritization NoSides! Symbol {_SERIES} NoLegs OrdType! Price"
    f" PhloxAutoMatch PhloxNotWorseThan {_NOTES}"
)
_NAMED = f"OrderID Symbol {_SERIES} Side! Account"
_MASS = f"MassCancelRequestType! Symbol {_SERIES} UnderlyingSymbol Side PhloxMemberWide"

HEADER = Layout(
    "header",
    "BeginString! BodyLength! MsgType! SenderCompID! TargetCompID! MsgSeqNum! SendingTime!"
    " SenderSubID TargetSubID SenderLocationID TargetLocationID PossDupFlag PossResend"
    " OrigSendingTime LastMsgSeqNumProcessed",
)
TRAILER = Layout("trailer", "CheckSum!")

GROUPS = {
    Tag.NoLegs: Layout(
        "leg",
        "LegSymbol! LegCFICode LegSecurityType LegMaturityMonthYear LegMaturityDate LegStrikePrice"
        " LegPutOrCall LegRatioQty! LegSide! LegPositionEffect LegRefID",
    ),
    Tag.NoSides: Layout("side", f"Side! ClOrdID! OrderQty! {_PARTY}"),
}

SESSION = {
    "0": Layout("Heartbeat", "TestReqID"),
    "1": Layout("TestRequest", "TestReqID!"),
    "2": Layout("ResendRequest", "BeginSeqNo! EndSeqNo!"),
    "3": Layout("Reject", "RefSeqNum! RefTagID RefMsgType SessionRejectReason Text"),
    "4": Layout("SequenceReset", "GapFillFlag NewSeqNo!"),
    "5": Layout("Logout", "Text"),
    "A": Layout(
        "Logon",
        "EncryptMethod! HeartBtInt! RawDataLength RawData ResetSeqNumFlag Username Password"
        " PhloxCancelOnDisconnect PhloxDisconnectTimeout PhloxDisconnectMnemonic",
    ),
}

INBOUND = {
    NEW: Layout("NewOrderSingle", _SIMPLE),
    CANCEL: Layout("OrderCancelRequest", f"ClOrdID! OrigClOrdID! {_NAMED} OrderQty {_NOTES}"),
    REPLACE: Layout("OrderCancelReplaceRequest", f"OrigClOrdID! OrderID {_SIMPLE}"),
    STATUS: Layout("OrderStatusRequest", f"ClOrdID! OrdStatusReqID {_NAMED}"),
    MASS_CANCEL: Layout("OrderMassCancelRequest", f"ClOrdID! {_MASS} TransactTime Text", False),
    NEW_MULTILEG: Layout("NewOrderMultileg", _MULTILEG, False),
    REPLACE_MULTILEG: Layout(
        "MultilegOrderCancelReplace", f"OrigClOrdID! OrderID {_MULTILEG}", False
    ),
    CROSS: Layout(
        "NewOrderCross", f"{_CROSS} PhloxMechanism! PhloxAgencyLimit PhloxSurrender ExecInst", False
    ),
    IMPROVE: Layout("CrossOrderCancelReplaceRequest", f"OrigCrossID! {_CROSS}", False),
}

OUTBOUND = {
    EXECUTION: Layout(
        "ExecutionReport",
        "OrderID! ClOrdID OrigClOrdID CrossID OrigCrossID OrdStatusReqID ExecID! ExecTransType!"
        f" ExecType! OrdStatus! OrdRejReason ExecRestatementReason Symbol! {_SERIES} Side! OrderQty"
        f" OrdType Price StopPx {_PARTY} {_HANDLING} PhloxMechanism LastQty LastPx LastMkt"
        " LastLiquidityInd LeavesQty! CumQty! AvgPx! TransactTime! MultiLegReportingType"
        " PhloxStrategy PhloxRule PhloxTrade PhloxEvent PhloxEventPx PhloxEventQty PhloxShownPx"
        " PhloxReason Text NoLegs",
    ),
    CANCEL_REJECT: Layout(
        "OrderCancelReject",
        "OrderID! ClOrdID! OrigClOrdID! OrdStatus! CxlRejResponseTo! CxlRejReason! TransactTime!"
        " PhloxReason Text",
    ),
    MASS_CANCEL_REPORT: Layout(
        "OrderMassCancelReport",
        f"ClOrdID! OrderID! {_MASS} MassCancelResponse! MassCancelRejectReason TotalAffectedOrders"
        " TransactTime! Text",
        False,
    ),
    BUSINESS_REJECT: Layout(
        "BusinessMessageReject",
        "RefSeqNum RefMsgType! BusinessRejectRefID BusinessRejectReason! Text",
    ),
}

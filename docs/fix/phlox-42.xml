<!-- What Phlox reads and writes. Written by generate.py: do not edit. -->
<fix type="FIX" major="4" minor="2" servicepack="0">
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="SenderCompID" required="Y" />
    <field name="TargetCompID" required="Y" />
    <field name="MsgSeqNum" required="Y" />
    <field name="SendingTime" required="Y" />
    <field name="SenderSubID" required="N" />
    <field name="TargetSubID" required="N" />
    <field name="SenderLocationID" required="N" />
    <field name="TargetLocationID" required="N" />
    <field name="PossDupFlag" required="N" />
    <field name="PossResend" required="N" />
    <field name="OrigSendingTime" required="N" />
    <field name="LastMsgSeqNumProcessed" required="N" />
  </header>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N" />
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y" />
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y" />
      <field name="EndSeqNo" required="Y" />
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y" />
      <field name="RefTagID" required="N" />
      <field name="RefMsgType" required="N" />
      <field name="SessionRejectReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N" />
      <field name="NewSeqNo" required="Y" />
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="PhloxCancelOnDisconnect" required="N" />
      <field name="PhloxDisconnectTimeout" required="N" />
      <field name="PhloxDisconnectMnemonic" required="N" />
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="Account" required="N" />
      <field name="PhloxCapacity" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="OpenClose" required="N" />
      <field name="PhloxMnemonic" required="N" />
      <field name="PhloxBadge" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExecInst" required="N" />
      <field name="PhloxRouting" required="N" />
      <field name="PhloxDirectedTo" required="N" />
      <field name="PhloxCancelAtTradeRange" required="N" />
      <field name="PhloxDoNotAuction" required="N" />
      <field name="PhloxAuction" required="N" />
      <field name="TransactTime" required="N" />
      <field name="TradeDate" required="N" />
      <field name="HandlInst" required="N" />
      <field name="Currency" required="N" />
      <field name="Text" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="CFICode" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="CFICode" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="Y" />
      <field name="Account" required="N" />
      <field name="OrderQty" required="N" />
      <field name="TransactTime" required="N" />
      <field name="TradeDate" required="N" />
      <field name="HandlInst" required="N" />
      <field name="Currency" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="Account" required="N" />
      <field name="PhloxCapacity" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="OpenClose" required="N" />
      <field name="PhloxMnemonic" required="N" />
      <field name="PhloxBadge" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExecInst" required="N" />
      <field name="PhloxRouting" required="N" />
      <field name="PhloxDirectedTo" required="N" />
      <field name="PhloxCancelAtTradeRange" required="N" />
      <field name="PhloxDoNotAuction" required="N" />
      <field name="PhloxAuction" required="N" />
      <field name="TransactTime" required="N" />
      <field name="TradeDate" required="N" />
      <field name="HandlInst" required="N" />
      <field name="Currency" required="N" />
      <field name="Text" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="CFICode" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="CFICode" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="Y" />
      <field name="Account" required="N" />
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="N" />
      <field name="OrigClOrdID" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecTransType" required="Y" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="OrdRejReason" required="N" />
      <field name="ExecRestatementReason" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="CFICode" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="Account" required="N" />
      <field name="PhloxCapacity" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="OpenClose" required="N" />
      <field name="PhloxMnemonic" required="N" />
      <field name="PhloxBadge" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExecInst" required="N" />
      <field name="PhloxRouting" required="N" />
      <field name="PhloxDirectedTo" required="N" />
      <field name="PhloxCancelAtTradeRange" required="N" />
      <field name="PhloxDoNotAuction" required="N" />
      <field name="PhloxAuction" required="N" />
      <field name="PhloxMechanism" required="N" />
      <field name="LastShares" required="N" />
      <field name="LastPx" required="N" />
      <field name="LastMkt" required="N" />
      <field name="LeavesQty" required="Y" />
      <field name="CumQty" required="Y" />
      <field name="AvgPx" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="MultiLegReportingType" required="N" />
      <field name="PhloxStrategy" required="N" />
      <field name="PhloxRule" required="N" />
      <field name="PhloxTrade" required="N" />
      <field name="PhloxEvent" required="N" />
      <field name="PhloxEventPx" required="N" />
      <field name="PhloxEventQty" required="N" />
      <field name="PhloxShownPx" required="N" />
      <field name="PhloxReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="PhloxReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
    </message>
  </messages>
  <trailer>
    <field name="CheckSum" required="Y" />
  </trailer>
  <components />
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="PRICE" />
    <field number="7" name="BeginSeqNo" type="INT" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="LENGTH" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="QTY" />
    <field number="15" name="Currency" type="CURRENCY">
      <value enum="USD" description="US_DOLLAR" />
    </field>
    <field number="16" name="EndSeqNo" type="INT" />
    <field number="17" name="ExecID" type="STRING" />
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="G" description="ALL_OR_NONE" />
      <value enum="f" description="INTERMARKET_SWEEP" />
    </field>
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="CANCEL" />
      <value enum="3" description="STATUS" />
    </field>
    <field number="21" name="HandlInst" type="CHAR">
      <value enum="1" description="AUTOMATED_PRIVATE" />
      <value enum="2" description="AUTOMATED_PUBLIC" />
    </field>
    <field number="30" name="LastMkt" type="EXCHANGE" />
    <field number="31" name="LastPx" type="PRICE" />
    <field number="32" name="LastShares" type="QTY" />
    <field number="34" name="MsgSeqNum" type="INT" />
    <field number="35" name="MsgType" type="STRING" />
    <field number="36" name="NewSeqNo" type="INT" />
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="QTY" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="C" description="EXPIRED" />
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET" />
      <value enum="2" description="LIMIT" />
      <value enum="3" description="STOP" />
      <value enum="4" description="STOP_LIMIT" />
    </field>
    <field number="41" name="OrigClOrdID" type="STRING" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="44" name="Price" type="PRICE" />
    <field number="45" name="RefSeqNum" type="INT" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
      <value enum="7" description="UNDISCLOSED" />
    </field>
    <field number="55" name="Symbol" type="STRING" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY" />
      <value enum="1" description="GTC" />
      <value enum="2" description="AT_THE_OPENING" />
      <value enum="3" description="IOC" />
      <value enum="4" description="FILL_OR_KILL" />
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP" />
    <field number="75" name="TradeDate" type="LOCALMKTDATE" />
    <field number="77" name="OpenClose" type="CHAR">
      <value enum="C" description="CLOSE" />
      <value enum="O" description="OPEN" />
    </field>
    <field number="95" name="RawDataLength" type="LENGTH" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE" />
    </field>
    <field number="99" name="StopPx" type="PRICE" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="EXCHANGE_OPTION" />
      <value enum="3" description="ALREADY_PENDING" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="EXCHANGE_OPTION" />
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="EXCEEDS_LIMIT" />
      <value enum="4" description="TOO_LATE" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
      <value enum="8" description="STALE_ORDER" />
    </field>
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIAL_FILL" />
      <value enum="2" description="FILL" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="C" description="EXPIRED" />
      <value enum="D" description="RESTATED" />
    </field>
    <field number="151" name="LeavesQty" type="QTY" />
    <field number="167" name="SecurityType" type="STRING">
      <value enum="CS" description="COMMON_STOCK" />
      <value enum="MLEG" description="MULTILEG" />
      <value enum="OPT" description="OPTION" />
    </field>
    <field number="200" name="MaturityMonthYear" type="STRING" />
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="202" name="StrikePrice" type="PRICE" />
    <field number="204" name="CustomerOrFirm" type="INT">
      <value enum="0" description="CUSTOMER" />
      <value enum="1" description="FIRM" />
    </field>
    <field number="205" name="MaturityDay" type="INT" />
    <field number="369" name="LastMsgSeqNumProcessed" type="INT" />
    <field number="371" name="RefTagID" type="INT" />
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="373" name="SessionRejectReason" type="INT" />
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="3" description="REPRICING" />
      <value enum="4" description="EXCHANGE_OPTION" />
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER" />
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE" />
    </field>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="2" description="LEG" />
      <value enum="3" description="STRATEGY" />
    </field>
    <field number="461" name="CFICode" type="STRING" />
    <field number="541" name="MaturityDate" type="LOCALMKTDATE" />
    <field number="9901" name="PhloxCancelOnDisconnect" type="BOOLEAN" />
    <field number="9902" name="PhloxDisconnectTimeout" type="INT" />
    <field number="9903" name="PhloxDisconnectMnemonic" type="STRING" />
    <field number="20001" name="PhloxCapacity" type="CHAR">
      <value enum="A" description="AWAY_MAKER" />
      <value enum="B" description="BROKER_DEALER" />
      <value enum="C" description="CUSTOMER" />
      <value enum="F" description="FIRM" />
      <value enum="M" description="MAKER" />
      <value enum="P" description="PROFESSIONAL" />
    </field>
    <field number="20002" name="PhloxRouting" type="CHAR">
      <value enum="D" description="DNR" />
      <value enum="F" description="FIND" />
      <value enum="S" description="SRCH" />
    </field>
    <field number="20003" name="PhloxMnemonic" type="STRING" />
    <field number="20004" name="PhloxBadge" type="STRING" />
    <field number="20005" name="PhloxDirectedTo" type="STRING" />
    <field number="20006" name="PhloxCancelAtTradeRange" type="BOOLEAN" />
    <field number="20007" name="PhloxDoNotAuction" type="BOOLEAN" />
    <field number="20008" name="PhloxAuction" type="STRING" />
    <field number="20009" name="PhloxMechanism" type="CHAR">
      <value enum="P" description="PIXL" />
      <value enum="Q" description="QCC" />
      <value enum="S" description="SOLICITATION" />
    </field>
    <field number="20020" name="PhloxReason" type="STRING" />
    <field number="20021" name="PhloxEvent" type="STRING" />
    <field number="20022" name="PhloxEventPx" type="PRICE" />
    <field number="20023" name="PhloxEventQty" type="QTY" />
    <field number="20024" name="PhloxShownPx" type="PRICE" />
    <field number="20025" name="PhloxRule" type="STRING" />
    <field number="20026" name="PhloxTrade" type="STRING" />
    <field number="20027" name="PhloxStrategy" type="STRING" />
  </fields>
</fix>

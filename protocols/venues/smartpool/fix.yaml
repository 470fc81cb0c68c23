# As much of the gateway's FIX 4.2 as it takes to enter, amend and cancel an order. The venue's tag lists
# are not public: these are standard FIX 4.2, with the extra tags of a third party's model of a related venue.
title: SmartPool FIX 4.2
source: third-party
include: [../../fix/standard.yaml]
encoding: {begin_string: FIX.4.2}

fields:
  HandlInst: {tag: 21, help: How the order is to be handled., codes: {1: Automated | No person steps in.}}
  OrdType: {only: [1, 2, P]}
  TimeInForce:
    only: [0, 2, 3, 6, V]
    codes:
      2: VFA | For the next auction only.
      6: GTT | Until its ExpireTime today.
      V: VWAP | For the next VWAP crossing only.
  ExecInst:
    tag: 18
    source: provisional
    help: Which kind of matching the order is for.
    codes: {M: MidPeg | Continuous matching at the mid-point., X: Cross | An auction or a VWAP crossing; a provisional code.}
  Rule80A:
    tag: 47
    help: The kind of account that the order is for, coded as in UTP-Direct.
    codes: {1: Client | A client of the member., 2: House | The member itself., 7: RelatedParty | A related firm.}
  ExecTransType:
    tag: 20
    help: Whether the report is news or takes back an earlier one.
    codes: {0: New | It is news., 1: Cancel | It cancels the fill that ExecRefID names.}
  ExecType:
    only: [0, 1, 2, 4, 5, 8]
    codes: {1: PartialFill | Some of the order traded., 2: Fill | The last of the order traded.}
  OrdStatus:
    only: [0, 1, 2, 4, 5, 8]
    codes: {5: Replaced | Live and just amended.}
  UTPExID: {tag: 9731, id: trade, help: The venue's id for the trade.}
  MIC: {tag: 9949, help: The market that the order goes to.}
  ErrorCode: {tag: 9955, help: "The venue's number for the refusal. Its list is not public, so read Text."}

messages:
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} @{Price} {OrdType} {TimeInForce}"
    help: Enters an order. A ClOrdID of digits alone lets UTP-Direct refer to it too.
    fields: [ClOrdID!, HandlInst!, Symbol!, Side!, OrderQty!, OrdType!, Price, ExecInst, TimeInForce, ExpireTime, MinQty,
             Rule80A, Account, MIC, TransactTime]
  OrderCancelReplaceRequest:
    type: G
    label: Amend
    sender: firm
    summary: "{OrderID} {OrderQty} @{Price}"
    help: Changes a live order, whichever of the member's connections entered it.
    fields: [ClOrdID!, OrigClOrdID!, OrderID, HandlInst!, Symbol!, Side!, OrderQty!, OrdType!, Price, ExecInst, TimeInForce,
             ExpireTime, Rule80A, Account, MIC, TransactTime]
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{Symbol} order={OrderID}"
    help: Cancels one order.
    fields: [ClOrdID!, OrigClOrdID!, OrderID, Symbol!, Side, TransactTime]
  ExecutionReport:
    type: 8
    label: Report
    sender: venue
    summary: "{ExecType} {OrderID} {LastQty}@{LastPx} {Text}"
    refusal: {when: {ExecType: Rejected}, reason: [Text, ErrorCode]}
    help: Tells what became of an order.
    fields: [OrderID, ClOrdID, OrigClOrdID, ExecID!, ExecRefID, ExecTransType!, ExecType!, OrdStatus!, Symbol, Side!,
             OrderQty, Price, LastQty, LastPx, LeavesQty!, CumQty!, AvgPx!, TransactTime, UTPExID, ErrorCode, Text]
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{Text} {CxlRejResponseTo}"
    refusal: {reason: [Text, ErrorCode]}
    help: Refuses an amendment or a cancel. The order stays as it was.
    fields: [OrderID, ClOrdID, OrigClOrdID, Symbol, OrdStatus!, CxlRejResponseTo!, CxlRejReason, ErrorCode, Text]

roles:
  fields: {UTPExID: trade_id, ErrorCode: reject_reason}
  codes:
    time_in_force: {2: "", 6: ""}  # SmartPool's own meanings, under the same codes as in UTP-Direct

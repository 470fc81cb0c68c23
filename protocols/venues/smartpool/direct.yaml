# UTP-Direct, ProtocolVersion 2. The venue's own layouts are not public. The type letters come from the
# conformance guide, and the offsets from one third-party implementation for Euronext's cash markets.
# Fields that the guide needs and that implementation skips were placed in its unnamed bytes: a message
# that has one is provisional.
title: SmartPool UTP-Direct
source: provisional

encoding:
  byte_order: big
  header: [0 1 MsgType text, 1 1 ProtocolVersion text, 2 2 MsgLen uint]
  type_field: MsgType
  length_field: MsgLen
  max_length: 1024
  constants: {ProtocolVersion: 2, ETX: 10}
  types:
    limit: {kind: int, scale_field: PriceScale}
    price: {kind: int, scale_field: PriceScale, blank: -2147483648}
    count: {kind: int, blank: -1}
  blocks:
    Conditions:
      [0 8 reserved, 8 4 MinQty int, 12 4 reserved, 16 6 ExpireTime text, 22 1 ExpireTimeFlag text,
       23 1 reserved]
    Terms:
      [0 1 ExecInst text, 1 1 Side! text, 2 1 OrdType! text, 3 1 TimeInForce! text, 4 1 Rule80A! text,
       5 4 reserved, 9 12 Account text]
    Clearing: [0 8 GiveUpFirm text, 8 8 reserved, 16 18 SrcLinkId text]
    Target: [0 4 MsgSeqNum int, 4 8 ClOrdID! int, 12 8 OrigClOrdID int, 20 8 OrderID int]
    Routing: [0 11 DeliverToCompID text, 11 12 Symbol text]
    Outcome:
      [0 4 MsgSeqNum int, 4 8 ClOrdID int, 12 8 OrderID int, 20 4 TransactTime int, 24 23 @Routing,
       47 4 Price price, 51 1 PriceScale text, 52 3 reserved, 55 1 ETX uint]

fields:
  MsgType: {help: Which kind of message this is. Letter case matters.}
  ProtocolVersion: {help: The edition of the protocol. Version 2 has the 8-byte ClOrdID.}
  MsgLen: {type: int, help: "The number of bytes in the whole message, header and end byte included."}
  ETX: {type: int, help: "The end byte, always 10."}
  MsgSeqNum: {type: int, help: The sender's running count of business messages. Session messages have none.}
  LastMsgSeqNum:
    type: int
    help: The last message that the sender received. The venue replays what follows ours; its own shows what it lost.
  LastMsgSeqNumRcvd: {type: int, help: The last message that the venue received on this connection.}
  LastMsgSeqNumSent: {type: int, help: The last message that the venue sent. A logon may not claim a later one.}
  UserName: {help: "The SLE id: the name that the venue gave to this connection."}
  RejCode:
    help: Why the logon was refused.
    codes:
      0: Success | Nothing was wrong.
      1: SystemUnavailable | The gateway takes no logons now.
      2: BadSequenceNumber | LastMsgSeqNum names a message that was never sent.
      3: SessionExists | This SLE id is logged on already.
      4: SessionDisabled | The SLE id may not log on.
      5: WrongConnectionType | The SLE id does not belong on this port.
  Text: {help: The reason in words.}
  ClOrdID:
    type: int
    id: client
    help: The firm's id for this request, unique across its connections. A service bureau's are negative.
  OrigClOrdID: {type: int, id: client, help: The firm's previous id for the order being changed.}
  OrderID: {type: int, id: order, help: The venue's id for the order. This is the one to read to the staff.}
  UTPEXID: {type: int, id: trade, help: The venue's id for the trade. Both sides and a later bust carry the same one.}
  OnBehalfOfCompID: {help: The member for which the request is made.}
  DeliverToCompID: {source: provisional, help: The member that the message is for.}
  Symbol: {help: "The instrument. On SmartPool it is a code that starts with SP, never the ISIN."}
  MIC: {help: The market that the order goes to.}
  Currency: {help: "The currency, where one instrument trades in several."}
  OrderQty: {type: qty, help: "The order's whole quantity, including what has filled."}
  LeavesQty: {type: qty, source: provisional, help: The quantity still open.}
  MinQty: {type: qty, source: provisional, help: The least that must trade on entry. It is a multiple of the instrument's MIQ.}
  Price: {type: price, help: "The limit, or the worst mid-point that a peg accepts. 0 means none."}
  PriceScale: {help: How many of the price's digits are decimals.}
  LastQty: {type: qty, help: The quantity of this trade.}
  LastPx: {type: price, help: The price of this trade.}
  Side:
    help: Whether the order buys or sells.
    codes: {1: Buy | It bids., 2: Sell | It offers.}
  OrdType:
    help: How the order is priced.
    codes:
      1: Market | It takes the price of the crossing, whatever that is.
      2: Limit | It trades at its price or better.
      P: Pegged | Its price follows the primary market.
  ExecInst:
    source: provisional
    help: Which kind of matching the order is for.
    codes:
      M: MidPeg | Continuous matching at the middle of the primary market's spread.
      X: Cross | An auction or a VWAP crossing. No source gives this letter.
  TimeInForce:
    help: How long the order stays live.
    codes:
      0: Day | Until the close.
      2: VFA | For the next auction only.
      3: IOC | It fills what it can at once and the rest is killed.
      4: FOK | It fills whole at once or not at all.
      6: GTT | Until its ExpireTime today.
      7: AtTheClose | For the closing auction only.
      V: VWAP | For the next VWAP crossing only.
  ExpireTime: {source: provisional, help: "When a good-till-time order lapses, as HHMMSS."}
  ExpireTimeFlag:
    source: provisional
    help: How to read ExpireTime.
    codes: {T: Time | It is a time of day.}
  Rule80A:
    help: The kind of account that the order is for.
    codes:
      1: Client | A client of the member.
      2: House | The member itself.
      6: LiquidityProvider | The member as a liquidity provider.
      7: RelatedParty | A firm related to the member.
      8: RisklessPrincipal | The member, against a matching client order. The guide gives no code for it.
  Account: {help: The account that the order is booked to.}
  ConfirmFlag:
    help: Whether the firm has confirmed an order that a price or size check would stop.
    codes: {0: No | It has not., 1: Yes | It has.}
  GiveUpFirm: {help: The firm to which the trade is given up for clearing.}
  SrcLinkId: {help: A free reference of the firm's own.}
  ClassID: {help: A group of instruments that share their trading hours.}
  CancelByLocationID: {source: provisional, help: "In a bulk cancel, the SLE id whose orders are to go."}
  TotalAffectedOrders:
    type: int
    source: provisional
    help: How many orders the bulk cancel removed. Only the second acknowledgement has it.
  TransactTime: {type: epoch_s, help: "When the event happened, in UTC."}
  ErrorCode: {type: int, help: "The venue's number for the refusal. Its list is not public, so read Text."}
  CollarRejPx: {type: int, help: "The price limit that the order broke, before scaling."}
  CollarRejType: {type: int, help: Which price limit the order broke.}
  CollarRejPxScale: {type: int, help: How many digits of CollarRejPx are decimals.}
  LiquidityIndicator:
    help: What part the order played in the trade.
    codes:
      A: Added | It was resting.
      R: Removed | It traded on entry.
      X: RoutedOut | It traded on another market.
      O: Other | It traded in a crossing, or the staff created the trade.
  TradeChangeType:
    help: What the staff did to the trade.
    codes: {1: Bust | It is cancelled., 2: Correction | It now has this quantity and price.}
  ReportType:
    source: provisional
    help: What the extended response tells of.
    codes:
      F: Trade | A copy of a fill.
      H: Bust | A copy of a trade's cancellation.
      I: OpenOrder | An order that is still in the book.
  OrigMsgType: {source: provisional, help: The type of the message that this answers.}
  OrigMsgSeqNum: {type: int, source: provisional, help: The sequence number of the message that this answers.}
  Outcome:
    source: provisional
    help: Whether the request was carried out.
    codes: {A: Accepted | It was., R: Rejected | It was not; Text says why.}
  MktPhaseChgTime: {help: "When the phase changed, as HHMMSS."}
  ClassStatus:
    help: The phase that the class is now in.
    codes:
      COCA: Call | Orders gather for a crossing.
      COCO: Continuous | Orders match as they arrive.
      HALT: Halted | Nothing trades.
      CLSD: Closed | The day is over.
  OrderEntryAllowed:
    help: Whether the class takes orders.
    codes: {0: No | It refuses them., 1: Yes | It takes them.}
  TradingSessionID: {help: The part of the trading day.}

messages:
  Logon:
    type: A
    sender: both
    role: logon
    source: third-party
    summary: "{UserName} last={LastMsgSeqNum}"
    help: Opens the session. Each side says which message it had last. There is no logout; a side closes the line.
    length: 24
    layout: [4 4 LastMsgSeqNum int, 8 11 UserName! text, 19 4 reserved, 23 1 ETX uint]
  LogonReject:
    type: j
    label: Logon reject
    sender: venue
    role: session
    source: third-party
    summary: "{RejCode} {Text}"
    refusal: {reason: [RejCode, Text]}
    help: Refuses a logon. Do not try again until the cause is mended.
    length: 55
    layout:
      [4 4 LastMsgSeqNumRcvd int, 8 4 LastMsgSeqNumSent int, 12 1 RejCode text, 13 40 Text text,
       53 1 reserved, 54 1 ETX uint]
  Heartbeat:
    type: 0
    sender: both
    role: heartbeat
    source: third-party
    help: Shows that a quiet line is alive, or answers a test request.
    length: 8
    layout: [4 3 reserved, 7 1 ETX uint]
  TestRequest:
    type: 1
    label: Test request
    sender: both
    role: test_request
    source: third-party
    help: Demands a heartbeat. It carries no id.
    length: 8
    layout: [4 3 reserved, 7 1 ETX uint]

  NewOrder:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} @{Price} {OrdType} {TimeInForce}"
    help: Enters an order. It is acknowledged or rejected.
    length: 200
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID! int, 16 4 OrderQty! int, 20 4 Price limit, 24 24 @Conditions,
       48 1 PriceScale text, 49 12 Symbol! text, 61 11 OnBehalfOfCompID! text, 72 21 @Terms, 93 12 reserved,
       105 1 ConfirmFlag text, 106 4 MIC text, 110 3 Currency text, 113 34 @Clearing, 147 52 reserved,
       199 1 ETX uint]
  CancelReplace:
    type: G
    label: Amend
    sender: firm
    summary: "{OrderID} {OrderQty} @{Price} {TimeInForce}"
    help: Changes a live order. It is acknowledged and then confirmed, or rejected.
    length: 168
    layout:
      [4 28 @Target, 32 4 OrderQty! int, 36 4 Price limit, 40 24 @Conditions, 64 1 PriceScale text,
       65 11 OnBehalfOfCompID! text, 76 12 Symbol! text, 88 21 @Terms, 109 5 reserved, 114 1 ConfirmFlag text,
       115 14 reserved, 129 34 @Clearing, 163 4 reserved, 167 1 ETX uint]
  Cancel:
    type: F
    sender: firm
    summary: "{Symbol} class={ClassID} order={OrderID}"
    help: Cancels one order. With no OrigClOrdID and no OrderID it is a bulk cancel of a Symbol or a ClassID.
    length: 80
    layout:
      [4 28 @Target, 32 11 OnBehalfOfCompID! text, 43 12 Symbol text, 55 1 Side text, 56 2 ClassID text,
       58 11 CancelByLocationID text, 69 10 reserved, 79 1 ETX uint]
  PriceInput:
    type: I
    label: Price input
    sender: firm
    summary: "{Symbol} @{Price}"
    help: A liquidity provider gives an instrument's reference price. Even the type letter is provisional.
    length: 40
    layout:
      [4 4 MsgSeqNum int, 8 4 Price! limit, 12 1 PriceScale text, 13 11 OnBehalfOfCompID! text,
       24 12 Symbol! text, 36 3 reserved, 39 1 ETX uint]

  OrderAck:
    type: a
    label: Order ack
    help: The order is accepted and has its OrderID.
    sender: venue
    summary: &outcome "{OrderID} {Symbol} @{Price}"
    length: 60
    layout: [4 56 @Outcome]
  ReplaceAck:
    {type: E, label: Amend ack, sender: venue, summary: *outcome, length: 60, layout: [4 56 @Outcome],
     help: The amendment has arrived. The order has not changed yet.}
  OrderReplaced:
    {type: 5, label: Replaced, sender: venue, summary: *outcome, length: 60, layout: [4 56 @Outcome],
     help: The amendment is made. The order now goes by the amendment's ClOrdID.}
  CancelAck:
    {type: 6, label: Cancel ack, sender: venue, summary: *outcome, length: 60, layout: [4 56 @Outcome],
     help: The cancel has arrived. The order can trade until it is killed.}
  OrderKilled:
    {type: 4, label: Killed, sender: venue, summary: *outcome, length: 60, layout: [4 56 @Outcome],
     help: "What was left of the order is gone. The message does not say whether it was cancelled or lapsed."}
  Reject:
    type: 8
    sender: venue
    summary: "{Symbol} {Text}"
    refusal: {reason: [Text, ErrorCode]}
    help: Refuses an order, an amendment or a cancel. An order that was live stays as it was.
    length: 110
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID int, 16 8 OrigClOrdID int, 24 4 TransactTime int, 28 4 CollarRejPx int,
       32 2 ErrorCode int, 34 40 Text text, 74 1 CollarRejType uint, 75 1 CollarRejPxScale uint, 76 23 @Routing,
       99 10 reserved, 109 1 ETX uint]
  OrderFill:
    type: 2
    label: Fill
    sender: venue
    summary: "{Side} {LastQty}@{LastPx} {Symbol} trade={UTPEXID}"
    help: One trade. It does not say what is left of the order, so the firm keeps that count.
    length: 92
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID int, 16 8 OrderID int, 24 8 UTPEXID int, 32 4 TransactTime int,
       36 4 LastQty int, 40 4 LastPx price, 44 11 reserved, 55 1 PriceScale text, 56 1 LiquidityIndicator text,
       57 1 Side text, 58 23 @Routing, 81 10 reserved, 91 1 ETX uint]
  BustCorrect:
    type: C
    label: Bust
    sender: venue
    summary: "{TradeChangeType} {LastQty}@{LastPx} trade={UTPEXID}"
    help: The staff cancelled or corrected a trade. The quantity does not return to the book.
    length: 72
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID int, 16 8 UTPEXID int, 24 4 TransactTime int, 28 4 LastQty int,
       32 4 LastPx price, 36 1 PriceScale text, 37 1 TradeChangeType uint, 38 23 @Routing, 61 10 reserved,
       71 1 ETX uint]
  BulkCancelAck:
    type: K
    label: Bulk ack
    sender: venue
    summary: "{Symbol} class={ClassID} cancelled={TotalAffectedOrders}"
    help: "Comes twice: when the bulk cancel arrives, and with the count when the last order is killed."
    length: 52
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID int, 16 4 TransactTime int, 20 4 TotalAffectedOrders count, 24 23 @Routing,
       47 2 ClassID text, 49 2 reserved, 51 1 ETX uint]
  ExtendedResponse:
    type: x
    label: Extended
    sender: venue
    summary: "{ReportType} {Side} {Symbol} order={OrderID} open={LeavesQty}"
    help: A trade copied to the drop-copy connection, or one live order when the venue sends its book again.
    length: 88
    layout:
      [4 4 MsgSeqNum int, 8 8 ClOrdID int, 16 8 OrderID int, 24 8 UTPEXID int, 32 4 TransactTime int,
       36 4 OrderQty int, 40 4 LeavesQty int, 44 4 Price price, 48 4 LastQty int, 52 4 LastPx price,
       56 1 PriceScale text, 57 1 ReportType text, 58 1 Side text, 59 23 @Routing, 82 5 reserved, 87 1 ETX uint]
  GenericResponse:
    type: y
    label: Response
    sender: venue
    summary: "{Outcome} {Symbol} #{OrigMsgSeqNum} {Text}"
    refusal: {when: {Outcome: Rejected}, reason: [Text]}
    help: Answers a request that has no ClOrdID, such as a price input, by its sequence number.
    length: 80
    layout:
      [4 4 MsgSeqNum int, 8 4 OrigMsgSeqNum int, 12 1 OrigMsgType text, 13 1 Outcome text, 14 40 Text text,
       54 23 @Routing, 77 2 reserved, 79 1 ETX uint]
  TradingSessionStatus:
    type: h
    label: Class status
    sender: venue
    source: third-party
    summary: "class={ClassID} {ClassStatus}"
    help: A class of instruments has changed phase.
    length: 26
    layout:
      [4 4 MsgSeqNum int, 8 6 MktPhaseChgTime text, 14 2 ClassID text, 16 4 ClassStatus text,
       20 1 OrderEntryAllowed text, 21 4 TradingSessionID text, 25 1 ETX uint]

roles:
  messages:
    NewOrder: new_order
    CancelReplace: amend
    Cancel: cancel
    PriceInput: smartpool.price_input
    GenericResponse: smartpool.price_response
    OrderAck: {role: execution_report, implies: {exec_type: new}}
    ReplaceAck: {role: execution_report, implies: {exec_type: pending_replace}}
    OrderReplaced: {role: execution_report, implies: {exec_type: replaced}}
    CancelAck: {role: execution_report, implies: {exec_type: pending_cancel}}
    OrderKilled: {role: execution_report, implies: {exec_type: canceled}}
    OrderFill: {role: execution_report, implies: {exec_type: trade}}
    BustCorrect: {role: execution_report, fields: {TradeChangeType: exec_type}}
    ExtendedResponse: {role: execution_report, implies: {copy_msg_indicator: yes}, fields: {ReportType: exec_type}}
    Reject: reject
    BulkCancelAck: mass_cancel_report
    TradingSessionStatus: session_status
  fields:
    {UserName: username, MsgSeqNum: msg_seq_num, LastMsgSeqNum: smartpool.last_received, OrigMsgSeqNum: ref_seq_num,
     OrigMsgType: ref_msg_type, DeliverToCompID: target_comp_id, Text: text, ErrorCode: reject_reason, ClOrdID: cl_ord_id,
     OrigClOrdID: orig_cl_ord_id, OrderID: order_id, UTPEXID: trade_id, Account: account, Symbol: symbol, Side: side,
     OrderQty: order_qty, LeavesQty: leaves_qty, MinQty: min_qty, OrdType: ord_type, Price: price, ExecInst: exec_inst,
     TimeInForce: time_in_force, ExpireTime: expire_time, LastQty: last_qty, LastPx: last_px, TransactTime: transact_time,
     TotalAffectedOrders: smartpool.affected, ClassID: smartpool.class_id, ClassStatus: smartpool.class_status,
     MktPhaseChgTime: smartpool.phase_time}
  codes:
    side: {1: buy, 2: sell}
    ord_type: {1: market, 2: limit, P: pegged}
    time_in_force: {0: day, 3: ioc, 4: fok, 7: at_the_close}
    exec_type: {1: trade_cancel, 2: trade_correct, F: trade, H: trade_cancel, I: order_status}

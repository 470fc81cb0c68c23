# The trading, post-trade and drop-copy gateways (MIT202 21.1, MIT204 19.0, MIT205 17.0).
title: LSE FIX
source: spec
include: [../../fix/standard.yaml]
encoding:
  begin_string: FIXT.1.1
  session:  # MIT202: what the gateway lets pass that the standard rejects
    repeated_tags: last_wins
    unknown_tags: ignored_in_session_messages
    unknown_codes: left_to_the_application
    sending_time: unchecked

fields:
  SessionStatus:
    tag: 1409
    help: The venue's word on the session.
    codes:
      0: Active | The logon, and any password change in it, was accepted.
      2: PasswordDueToExpire | The logon was accepted but the password must be changed soon.
      3: NewPasswordRefused | The new password must be 8 to 14 long, and mix letters, digits and symbols.
      4: LogoutComplete | The session ended as asked.
      6: AccountLocked | The user is locked or suspended. Only the staff can lift that.
      7: LogonsNotAllowed | The gateway takes no logons at this hour.
      8: PasswordExpired | The password has expired or is wrong.
      100: Other | The text gives the reason.
      101: SessionFailure | A session rule was broken, such as a sequence number that is too low.
      102: ForcedLogout | Market operations ended the session, or the message rate was too high.
  OrdType: {codes: {F: Offset | It is priced at a distance from the reference price in the closing auction.}}
  TimeInForce:
    only: [0, 2, 3, 4, 6, 7, 8, 9, C, D, E]
    codes:
      8: GFX | For the EDSP auction only.
      9: GFA | For the next auction only.
      C: GFS | For the next scheduled auction only.
      D: AVD | A qualifier of LSE's own. See MIT202.
      E: AVC | A qualifier of LSE's own. See MIT202.
  ExecType: {only: [0, 4, 5, 8, 9, C, D, F, H, I]}
  OrdStatus: {only: [0, 1, 2, 4, 8, 9, C]}
  PartyRole:
    codes:
      24: ClearingMember | The firm that clears the trade.
      37: ContraTrader | The user on the other side of a request for quote.
      66: MarketMaker | A firm that is asked to quote.
      76: TraderGroup | The group within the firm that owns the order.
      100: TraderID | The trader, as the firm names them.
  MassCancelRequestType:
    codes:
      9: Segment | Those in one segment.
      56: Group | Those with one group id.
      57: InstrumentAndGroup | Those in one instrument with one group id.
  AccountType:
    tag: 581
    help: Which clearing account takes the trade.
    codes: {1: Client | The clients' account., 3: House | The firm's own account.}
  OrderCapacity:
    tag: 528
    help: In what capacity the firm deals.
    codes: {A: AOTC | As agent or in any other capacity., P: DEAL | On its own account., R: MTCH | As matched principal.}
  DisplayQty: {tag: 1138, type: qty, help: The quantity on show. 0 hides the order; less than the whole makes an iceberg.}
  DisplayMethod:
    tag: 1084
    help: How the order is shown.
    codes: {3: Random | Each refill of the iceberg has a random size., 4: Hidden | Nothing is shown.}
  PreTradeAnonymity:
    tag: 1091
    help: Whether the market sees whose order it is.
    codes: {Y: Anonymous | The firm is not shown., N: Named | The firm is shown beside the order.}
  PassiveOnlyOrder:
    tag: 27010
    help: A promise that the order will rest rather than trade. If it cannot be kept, the order expires.
    codes:
      0: Off | No condition.
      99: NoVisibleMatch | It must not trade with a visible order.
      100: NewBest | It must set a new best price.
      1: JoinBest | Its price must be the best one, alone or shared.
      2: WithinOneLevel | It must be within one visible price level of the best.
      3: WithinTwoLevels | It must be within two visible price levels of the best.
  Offset: {tag: 27018, type: int, help: Basis points from the reference price. Above 0 is more aggressive.}
  GroupID: {tag: 27017, type: int, help: A label from 1 to 255 by which orders can be cancelled together.}
  PeggedExecInst: {tag: 27021, help: Whether the order may trade with mid-price pegged orders.}
  OwnerType: {tag: 522, help: Whether the order is a retail one.}
  SecondaryClOrdID: {tag: 526, help: A second id of the firm's choosing.}
  ClOrdLinkID: {tag: 583, help: An id that links several of the firm's orders.}
  NoTradingSessions: {tag: 386, group: [TradingSessionID!], help: The sessions in which the order is valid.}
  TradingSessionID: {tag: 336, help: A trading session., codes: {a: CPX | The closing price crossing session.}}
  MDEntryID: {tag: 278, help: "The public order id, as market data shows it. An iceberg gets a new one at each refill."}
  ExecRestatementReason:
    tag: 378
    help: Why the venue changed or cancelled the order unasked.
    codes:
      3: Repriced | It was repriced for the closing price crossing session.
      8: MarketOperations | The staff did it, or a trade was cancelled.
      51: PartialDecline | Part of a quote was withdrawn.
      100: IcebergRefill | The visible part was used up and has been refilled.
  DecimalTVTIC: {tag: 27020, help: "The trade id in decimal, as transaction reports need it."}
  TradeLiquidityIndicator:
    tag: 9730
    help: How the order came to trade.
    codes: {A: Added | It was resting., R: Removed | It was the aggressor., C: Auction | It traded at an uncrossing.}
  LastLiquidityInd:
    tag: 851
    help: How the order came to trade, in the standard's terms.
    codes: {1: Added | It was resting., 2: Removed | It was the aggressor., 4: Auction | It traded at an uncrossing.}
  TypeOfTrade:
    tag: 20000
    help: Which part of a resting order traded.
    codes: {0: Visible | The part on show., 1: Hidden | The part not on show., 2: NotSpecified | The order was the aggressor or traded in an auction.}
  TrdType:
    tag: 828
    help: What sort of trade it is.
    codes:
      0: Regular | An ordinary trade on the book.
      54: PreviousDayContra | An opposite trade that undoes one from an earlier day.
      67: ClosingPrice | A trade at the closing price.
      99: RFQ | A trade that came from a request for quote.
  TrdSubType: {tag: 829, help: A finer kind of trade., codes: {24: PC | A previous-day contra.}}
  MarketID: {tag: 1301, help: The market on which the trade happened.}
  TradingSessionSubID: {tag: 625, help: The phase in which this side traded., codes: {z: CPX | The closing price crossing session.}}
  SideLiquidityInd:
    tag: 1444
    help: How this side came to trade.
    codes: {1: Added | It was resting., 2: Removed | It was the aggressor., 4: Auction | It traded at an uncrossing.}
  AlgorithmicTradeIndicator:
    tag: 2667
    help: Whether an algorithm made this side's order.
    codes: {0: No | A person did., 1: Yes | An algorithm did.}
  NoTrdRegPublications:
    tag: 2668
    group: [TrdRegPublicationType!, TrdRegPublicationReason]
    help: The waivers from pre-trade transparency under which the trade was made.
  TrdRegPublicationType: {tag: 2669, help: Which rule is meant., codes: {0: PreTradeWaiver | A waiver from pre-trade transparency.}}
  TrdRegPublicationReason:
    tag: 2670
    help: Which waiver applies.
    codes: {3: RFPT | The trade was at a reference price., 4: ILQD | The instrument is illiquid.}
  LastMkt: {tag: 30, help: The market on which the fill happened.}
  NoTargetPartyIDs:
    tag: 1461
    group: [TargetPartyID!, TargetPartyIDSource!, TargetPartyRole!]
    help: Whose orders or quotes are meant.
  TargetPartyID: {tag: 1462, help: The firm or trader group.}
  TargetPartyIDSource: {tag: 1463, help: What sort of code that is., codes: {D: Proprietary | One that the venue issued.}}
  TargetPartyRole:
    tag: 1464
    help: Whether a firm or a trader group is meant.
    codes: {1: ExecutingFirm | The whole member firm., 76: TraderGroup | One trader group.}
  MarketSegmentID: {tag: 1300, help: The segment of the market.}

  QuoteMsgID: {tag: 1166, id: client, help: The firm's id for this quote message. Fills carry it as their ClOrdID.}
  QuoteType:
    tag: 537
    help: What sort of quote it is.
    codes:
      0: Firm | It is shown to the market and traded by telephone.
      1: Executable | Its sides rest on the book like limit orders.
      2: RFQ | It answers one request for quote.
  QuoteStatus:
    tag: 297
    help: What became of the quote or request.
    codes:
      0: Accepted | It is live.
      5: Rejected | It was refused.
      6: Removed | Market operations took it off the book.
      7: Expired | It lapsed.
      17: Canceled | It was cancelled as asked.
  QuoteCancelType:
    tag: 298
    help: Which quotes to cancel.
    codes: {1: Instrument | Those in the instruments listed., 4: All | Every one.}
  NoQuoteEntries: {tag: 295, group: [SecurityID!, SecurityIDSource!], help: The instruments whose quotes are meant.}
  OrderBook:
    tag: 30001
    help: Which of the instrument's books is meant.
    codes: {1: Regular | The central order book., 11: RFQ | The book of requests for quote.}
  RFQID: {tag: 30006, id: rfq, help: The venue's id for a request for quote. All parties use it.}
  BidID: {tag: 30007, help: The venue's id for the bid side of a quote.}
  OfferID: {tag: 30008, help: The venue's id for the offer side of a quote.}
  PrivateQuote: {tag: 1171, help: Whether only the parties see it., codes: {Y: Private | It is not shown to the market.}}
  NoRelatedSym: {tag: 146, help: The instrument and terms that are asked about.}
  QuoteRequestType:
    tag: 303
    help: How the request is completed.
    codes:
      1: Manual | The requester picks a quote.
      2: Automatic | The venue trades with the best quote after a delay.
      100: ManualNamed | Manual with the names shown.
      101: ManualAnonymous | Manual with the names hidden.
      102: AutomaticNamed | Automatic with the names shown.
      103: AutomaticAnonymous | Automatic with the names hidden.
  RFQExecutionDelay: {tag: 33001, type: int, help: Seconds to collect quotes before an automatic request trades.}
  RFQMinQuotes: {tag: 33002, type: int, help: How many quotes an automatic request needs.}
  RFQDiscloseSide: {tag: 33004, help: Whether market makers are told the side.}
  MarketMakerRank: {tag: 27019, type: int, help: Limits the request to market makers ranked this high or better.}
  QuoteRequestRejectReason: {tag: 658, help: The venue's code for why the request was refused.}
  QuoteAckStatus:
    tag: 1865
    help: What became of a quote that answers a request.
    codes: {1: Accepted | It was passed to the requester., 2: Rejected | It was refused.}
  QuoteRespType:
    tag: 694
    help: What is done with the request or its quotes.
    codes:
      1: Hit | The requester trades with a quote.
      3: Expired | The request lapsed.
      7: End | The request is withdrawn or over.
      8: TimedOut | No one acted in time.
      11: Canceled | The venue cancelled it.
      100: Replace | The limit price is changed.
      101: Executable | The quote may now be traded with.
      102: MakePublic | The quotes are shown to the market.

  CrossID: {tag: 548, id: cross, source: provisional, help: The firm's id for the cross. Both halves of a committed cross share it.}
  OrigCrossID: {tag: 551, id: cross, source: provisional, help: The id of the cross being cancelled.}
  CrossType:
    tag: 549
    source: provisional
    help: What sort of cross it is.
    codes:
      5: InternalCross | One firm is on both sides and the price is inside the spread.
      6: InternalBTF | One firm is on both sides of a block trade.
      7: CommittedCross | Two firms each send their half and the price is inside the spread.
      8: CommittedBTF | Two firms each send their half of a block trade.
  CrossPrioritization: {tag: 550, source: provisional, help: Which side is favoured., codes: {0: None | Neither.}}
  NoSides: {tag: 552, help: The sides of the cross or trade.}

  TradeID: {tag: 1003, id: trade, help: The venue's id for the trade. It is the TradeMatchID of the fill.}
  TradeReportID: {tag: 571, help: The venue's id for this report.}
  TradeReportRefID: {tag: 572, help: The report of the trade that was cancelled.}
  TradeLinkID: {tag: 820, help: Shared by the trades of one aggressive order or one auction.}
  FirmTradeID: {tag: 1041, id: report, help: The firm's id for a trade that it reports.}
  TradeHandlingInstr:
    tag: 1123
    help: How the report is to be taken.
    codes: {0: Confirmation | The venue confirms a trade., 1: TwoParty | One firm reports both sides.}
  TradeReportType:
    tag: 856
    help: What the report asks or tells.
    codes: {0: Submit | A new trade., 6: Cancel | A party cancels the trade., 7: Break | Market operations cancelled the trade.}
  TradeReportTransType:
    tag: 487
    help: How the report relates to earlier ones.
    codes: {0: New | It stands alone., 1: Cancel | It undoes one., 2: Replace | It follows the firm's own report.}
  MatchStatus: {tag: 573, help: Whether the sides agree., codes: {0: Matched | They do., 1: Unmatched | They do not or no longer do.}}
  MatchType:
    tag: 574
    help: How the trade came about.
    codes: {2: Reported | It was reported., 4: Continuous | In continuous trading., 7: Auction | In an auction., 22: RFQ | From a request for quote.}
  TrdRptStatus:
    tag: 939
    help: Whether the venue took the report.
    codes: {0: Accepted | It is being acted on., 1: Rejected | It was refused.}
  TradeReportRejectReason: {tag: 751, help: The venue's code for why the report was refused.}
  SettlDate: {tag: 64, type: date, help: The day on which the trade settles.}
  SideExecID: {tag: 1427, help: The ExecID that this side got on the trading gateway.}
  OrderCategory:
    tag: 1115
    help: What this side traded with.
    codes: {1: Order | An order., 2: Quote | A quote., 3: Reported | A trade report., r: RFQ | A request for quote.}
  ClearingType: {tag: 20110, help: Whether the trade is cleared centrally.}
  NovatedIndicator: {tag: 20111, help: Whether the clearing house became the counterparty.}
  ApplLastSeqNum: {tag: 1350, type: int, help: The previous ApplSeqNum sent to this user.}
  TradeRequestID: {tag: 568, id: download, help: The firm's id for the download.}
  TradeRequestType:
    tag: 569
    help: Which trades to send.
    codes: {0: All | All of today's., 1: Matching | Those that fit the filters.}
  TradeRequestStatus:
    tag: 750
    help: Whether the download will follow.
    codes: {0: Accepted | The reports follow., 2: Rejected | Nothing follows.}
  TradeRequestResult:
    tag: 749
    help: Why, or why not.
    codes:
      0: Successful | The request was taken.
      8: TypeNotSupported | That request type is not offered.
      9: NotAuthorised | The user may not download, or has asked too often.
      100: NoMatch | No trade fits the request.
      200: DailyLimit | Today's requests are used up.
  TotNumTradeReports: {tag: 748, type: int, help: How many reports follow.}
  LastRptRequested: {tag: 912, help: Marks the end of a download., codes: {Y: Yes | This is the last report.}}
  MassStatusReqID: {tag: 584, id: download, help: The firm's id for the download.}
  MassStatusReqType: {tag: 585, help: Which orders to send., codes: {8: Party | The open orders of one trader group.}}

messages:
  Logon:
    summary: "{SenderCompID} heartbeat={HeartBtInt}s reset={ResetSeqNumFlag} {SessionStatus}"
    fields: [EncryptMethod!, HeartBtInt!, ResetSeqNumFlag, Password, NewPassword, SessionStatus, DefaultApplVerID!]
  Logout: {summary: "{SessionStatus} {Text}", fields: [SessionStatus, Text]}
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {OrdType} @{Price} stop={StopPx} {ClOrdID}"
    help: Enters an order. An execution report says what became of it.
    fields: [ClOrdID!, NoPartyIDs!, NoTradingSessions, Account, SecurityID!, SecurityIDSource!, OrdType!,
             PreTradeAnonymity, TimeInForce, ExpireTime, ExpireDate, Side!, OrderQty!, DisplayQty!, DisplayMethod,
             Price, StopPx, AccountType!, OrderCapacity!, TransactTime!, SecondaryClOrdID, ClOrdLinkID,
             PassiveOnlyOrder, MinQty, NoOrderAttributes, OrderOrigination, GroupID, Offset, PeggedExecInst, OwnerType]
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{OrderID} {OrigClOrdID}"
    help: Asks to cancel one order, named by the venue's id or by the firm's last one.
    fields: [ClOrdID!, OrigClOrdID, OrderID, SecurityID!, SecurityIDSource!, NoPartyIDs!, Side!, TransactTime!]
  OrderCancelReplaceRequest:
    type: G
    label: Amend
    sender: firm
    summary: "{OrderID} {OrderQty} @{Price} offset={Offset}"
    help: Asks to change an order. A new price or a larger quantity loses its place in the queue.
    fields: [ClOrdID!, OrigClOrdID, OrderID, NoPartyIDs!, Account, SecurityID!, SecurityIDSource!, OrdType!,
             ExpireTime, ExpireDate, Side!, OrderQty!, DisplayQty!, DisplayMethod, Price, StopPx, TransactTime!,
             PassiveOnlyOrder, MinQty, GroupID, Offset]
  OrderMassCancelRequest:
    type: q
    label: Mass cancel
    sender: firm
    summary: "{MassCancelRequestType} {TargetPartyID}"
    help: Asks to cancel many orders at once. Quotes are left alone.
    fields: [ClOrdID!, MassCancelRequestType!, GroupID, SecurityID, SecurityIDSource, NoTargetPartyIDs!,
             MarketSegmentID, TransactTime!]
  OrderMassCancelReport:
    type: r
    label: Mass cancel report
    sender: venue
    summary: "{MassCancelResponse} partition={ApplID}"
    refusal: {when: {MassCancelResponse: Rejected}, reason: [MassCancelRejectReason, Text]}
    help: One partition's answer to a mass cancel. A report for each order follows.
    fields: [MassActionReportID!, ClOrdID!, MassCancelRequestType!, MassCancelResponse!, MassCancelRejectReason, ApplID!, Text]
  ExecutionReport:
    type: 8
    label: Report
    sender: venue
    summary: "{ExecType} {Side} {LastQty}@{LastPx} left={LeavesQty} {OrderID} {Text}"
    refusal: {when: {ExecType: Rejected}, reason: [Text, OrdRejReason]}
    help: Tells of anything that happens to an order, or of a fill on a quote.
    fields: [ExecID!, ClOrdID, OrigClOrdID, OrderID, ExecType!, ExecRefID, ExecRestatementReason, OrdStatus!,
             OrdRejReason, Text, LastQty, LastPx, LeavesQty, CumQty, AvgPx, SecurityID, SecurityIDSource, NoPartyIDs,
             Account, OrdType, PreTradeAnonymity, TimeInForce, ExpireTime, ExpireDate, Side, OrderQty, DisplayQty,
             DisplayMethod, Price, StopPx, AccountType, OrderCapacity, TransactTime, SecondaryClOrdID, ClOrdLinkID,
             MDEntryID, GroupID, TradeMatchID, DecimalTVTIC, TradeLiquidityIndicator, LastLiquidityInd, TypeOfTrade,
             TrdType, LastMkt, PassiveOnlyOrder, MinQty, Offset, PeggedExecInst, OwnerType, NoOrderAttributes,
             OrderOrigination, CrossID, CrossType, OrigCrossID, RFQID, MassStatusReqID, LastRptRequested,
             NoTrdRegPublications]
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{OrderID} {Text} {CxlRejResponseTo}"
    refusal: {reason: [Text, CxlRejReason]}
    help: A cancel or amendment was refused. The order is as it was.
    fields: [ClOrdID!, OrigClOrdID, OrderID!, OrdStatus!, CxlRejResponseTo!, CxlRejReason!, Text]
  NewOrderCross:
    type: s
    label: New cross
    sender: firm
    source: provisional
    summary: "{CrossType} {OrderQty}@{Price} {CrossID}"
    help: Enters both sides of an agreed trade. LSE withdrew this message in January 2024.
    fields: [CrossID!, CrossType!, CrossPrioritization,
             {NoSides!: [Side!, ClOrdID, NoPartyIDs!, OrderQty!, OrderCapacity, AccountType, NoOrderAttributes, OrderOrigination]},
             SecurityID!, SecurityIDSource!, OrdType!, Price!, TimeInForce!, TransactTime!]
  CrossOrderCancelRequest:
    type: u
    label: Cancel cross
    sender: firm
    source: provisional
    summary: "{OrigCrossID}"
    help: Withdraws a committed cross that the other firm has not yet matched.
    fields: [CrossID!, OrigCrossID!, CrossType!, CrossPrioritization,
             {NoSides!: [Side!, OrigClOrdID, ClOrdID, NoPartyIDs, OrderQty]}, SecurityID!, SecurityIDSource!, TransactTime!]
  Quote:
    type: S
    sender: both
    summary: "{QuoteType} bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} {RFQID}"
    help: Enters a quote, or replaces the one that the trader group has in the instrument. The venue passes RFQ quotes on with it.
    fields: [QuoteMsgID, QuoteID!, RFQID, BidID, OfferID, PrivateQuote, QuoteType, SecurityID!, SecurityIDSource!,
             NoPartyIDs!, BidPx, BidSize, OfferPx, OfferSize, AccountType, OrderCapacity, NoOrderAttributes,
             OrderOrigination, PeggedExecInst]
  QuoteCancel:
    type: Z
    label: Cancel quote
    sender: firm
    summary: "{QuoteCancelType} {SecurityID}"
    help: Asks to cancel quotes, by instrument or all of them.
    fields: [QuoteMsgID!, QuoteCancelType!, RFQID, OrderBook, NoTargetPartyIDs!, NoQuoteEntries]
  QuoteStatusReport:
    type: AI
    label: Quote status
    sender: venue
    summary: "{QuoteStatus} {QuoteMsgID} {RFQID} {Text}"
    refusal: {when: {QuoteStatus: Rejected}, reason: [Text, QuoteRejectReason]}
    help: Says what became of a quote or a request for quote. It names no instrument, only the firm's id.
    fields: [QuoteMsgID, QuoteReqID, RFQID, BidID, OfferID, QuoteCancelType, NoPartyIDs, QuoteType, QuoteStatus!,
             QuoteRejectReason, Text, ExpireTime, NoOrderAttributes, OrderOrigination]
  MassQuoteAcknowledgement:
    type: b
    label: Mass quote ack
    sender: venue
    summary: "{QuoteStatus} partition={ApplID}"
    refusal: {when: {QuoteStatus: Rejected}, reason: [Text, QuoteRejectReason]}
    help: One partition's answer to cancelling several quotes.
    fields: [ApplID, QuoteID!, QuoteCancelType, QuoteStatus!, QuoteRejectReason, Text]
  QuoteRequest:
    type: R
    label: RFQ
    sender: both
    summary: "{QuoteRequestType} {Side} {OrderQty} {QuoteReqID} {RFQID}"
    help: Asks market makers for a private quote. They get it from the venue under an RFQID.
    fields: [QuoteReqID, RFQID, PrivateQuote!, OrderBook!, ExpireTime, OrderCapacity,
             {NoRelatedSym!: [SecurityID!, SecurityIDSource!, Side, OrderQty!, QuoteRequestType, Price, AccountType,
                              RFQExecutionDelay, RFQMinQuotes, RFQDiscloseSide, NoPartyIDs!, MarketMakerRank]},
             NoOrderAttributes, OrderOrigination]
  QuoteRequestReject:
    type: AG
    label: RFQ reject
    sender: both
    summary: "{RFQID} {QuoteReqID} {Text}"
    refusal: {reason: [Text, QuoteRequestRejectReason]}
    help: A market maker declines a request for quote, or the venue refuses one.
    fields: [ApplID, QuoteReqID, RFQID, QuoteRequestRejectReason, Text, OrderBook!,
             {NoRelatedSym!: [SecurityID!, SecurityIDSource!, Side, OrderQty, NoPartyIDs!]}]
  QuoteAck:
    type: CW
    label: RFQ quote ack
    sender: venue
    summary: "{QuoteAckStatus} {RFQID} {Text}"
    refusal: {when: {QuoteAckStatus: Rejected}, reason: [Text, QuoteRejectReason]}
    help: Tells a market maker whether its answer to a request was taken.
    fields: [ApplID!, QuoteID!, QuoteMsgID, RFQID!, BidID, OfferID, QuoteAckStatus!, QuoteRejectReason, Text,
             TransactTime!, OrderBook!, NoPartyIDs]
  QuoteResponse:
    type: AJ
    label: RFQ response
    sender: both
    summary: "{QuoteRespType} {Side} {OrderQty} @{Price} {RFQID}"
    help: The requester trades with a quote or ends its request. From the venue, it tells that a request is over.
    fields: [ApplID, QuoteMsgID!, RFQID!, BidID, OfferID, QuoteRespType!, SecurityID!, SecurityIDSource!, OrderQty,
             Price, Side, TransactTime, OrderBook!, NoPartyIDs!, Text]
  TradeCaptureReport:
    type: AE
    label: Trade report
    sender: both
    summary: "{ExecType} {TradeReportType} {Side} {LastQty}@{LastPx} {TradeID}"
    help: From the venue, one side of a trade or its cancellation. From the firm, a request to cancel or reverse one.
    fields: [ApplID, ApplSeqNum, ApplLastSeqNum, TradeRequestID, LastRptRequested, TradeReportID, TradeID,
             DecimalTVTIC, TradeLinkID, FirmTradeID, TradeReportRefID, TradeHandlingInstr, TradeReportType!, ExecType,
             TradeReportTransType!, MatchStatus, ClearingType, NovatedIndicator, TrdType, TrdSubType, TransactTime,
             LastQty, LastPx, SettlDate, MatchType, SecurityID!, SecurityIDSource!,
             {NoSides!: [Side!, SideExecID, NoPartyIDs, TradingSessionSubID, OrderCategory, SideLiquidityInd, OrderID,
                         ClOrdID, Account, OrderCapacity, AccountType, AlgorithmicTradeIndicator, OrderOrigination,
                         NoOrderAttributes]},
             MarketID, NoTrdRegPublications]
  TradeCaptureReportAck:
    type: AR
    label: Trade report ack
    sender: venue
    summary: "{TrdRptStatus} {TradeID} {FirmTradeID} {Text}"
    refusal: {when: {TrdRptStatus: Rejected}, reason: [Text, TradeReportRejectReason]}
    help: Says whether the firm's trade report was taken. The outcome follows in a trade report.
    fields: [TradeID, FirmTradeID, TradeHandlingInstr!, TradeReportType!, TradeReportTransType, TrdRptStatus!,
             TradeReportRejectReason, Text, MatchStatus, TrdType, LastQty, LastPx, TransactTime, SecurityID!, SecurityIDSource!]
  TradeCaptureReportRequest:
    type: AD
    label: Trade download
    sender: firm
    summary: "{TradeRequestType} {TradeRequestID}"
    help: Asks for today's trades again.
    fields: [TradeRequestID!, TradeRequestType!, ExecType, TrdType, TrdSubType, SecurityID, SecurityIDSource, Side,
             MatchType, ClOrdID, OrderID, NoPartyIDs, Account]
  TradeCaptureReportRequestAck:
    type: AQ
    label: Download ack
    sender: venue
    summary: "{TradeRequestStatus} reports={TotNumTradeReports}"
    refusal: {when: {TradeRequestStatus: Rejected}, reason: [TradeRequestResult]}
    help: Says how many trade reports the download will bring, or why there are none.
    fields: [TradeRequestID!, TradeRequestType!, TradeRequestStatus!, TradeRequestResult!, TotNumTradeReports]
  OrderMassStatusRequest:
    type: AF
    label: Order download
    sender: firm
    summary: "{PartyID} {MassStatusReqID}"
    help: Asks the drop-copy gateway for a trader group's open orders.
    fields: [MassStatusReqID!, MassStatusReqType!, NoPartyIDs!]

roles:
  messages:
    MassQuoteAcknowledgement: {role: mass_quote_ack, fields: {QuoteID: quote_msg_id}}
  fields: {RFQID: rfq_id, TrdType: lse.trd_type}
  codes:
    ord_type: {F: lse.offset}
    quote_type: {2: lse.rfq}
  echoed: {PassiveOnlyOrder: yes, Offset: yes, GroupID: yes, OwnerType: yes}
  may_change:
    offset_price: {order: {ord_type: [lse.offset]}, fields: [price]}
    restatement: {report: {exec_type: [restated], restatement_reason: [3, 8, 51]}, fields: [order_qty, price, display_qty]}

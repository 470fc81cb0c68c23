# Words for the common fields and messages of any FIX dictionary, matched by tag and MsgType.
# Which of them exist, with which codes and in which messages, is for that dictionary to say.
include: [../../fix/standard.yaml]

fields:
  ExecTransType:
    tag: 20
    help: Up to FIX 4.2, whether the report is news or changes an earlier one.
    codes:
      0: New | It tells of something new.
      1: Cancel | It takes back the fill named in ExecRefID.
      2: Correct | It corrects the fill named in ExecRefID.
      3: Status | It only repeats where the order stands.
  ExecType:
    codes:
      1: PartialFill | Some of the order traded. From FIX 4.3 this is Trade.
      2: Fill | The rest of the order traded. From FIX 4.3 this is Trade.
      3: DoneForDay | Nothing more will trade today.
      6: PendingCancel | The cancel has arrived. The order can still trade.
      7: Stopped | A price is guaranteed, but the trade has not happened.
      B: Calculated | The day's commission and settlement details are worked out.
      E: PendingReplace | The amendment has arrived. The old terms still hold.
  OrdStatus:
    codes:
      3: DoneForDay | It trades no more today.
      5: Replaced | Up to FIX 4.2, amended with nothing filled.
      6: PendingCancel | Live, with a cancel not yet answered.
      7: Stopped | A price is guaranteed for it.
      B: Calculated | Done for the day, with its settlement details.
      E: PendingReplace | Live on its old terms, with an amendment not yet answered.
  Side:
    codes:
      5: SellShort | It sells what the seller does not hold.
      8: Cross | The same firm is on both sides.
  OrdRejReason:
    codes:
      1: UnknownSymbol | The instrument is not listed.
      2: ExchangeClosed | The market or the instrument is not open.
      3: OrderExceedsLimit | It breaks a limit on size or value.
      5: UnknownOrder | No order has that id.
      6: DuplicateOrder | Its ClOrdID was used before.
      13: IncorrectQuantity | The quantity is not one that the instrument allows.
      99: Other | The text gives the reason.
  BusinessRejectReason:
    codes:
      8: ThrottleLimitExceeded | Messages came faster than the session may send them.
  CxlRejReason:
    codes:
      2: BrokerOption | The venue chose to refuse it.
      3: AlreadyPending | An earlier cancel or amendment is still unanswered.
      6: DuplicateClOrdID | The request's own id was used before.
  HandlInst:
    tag: 21
    help: Whether a person at the broker may handle the order. Most venues want 1.
    codes:
      1: Automated | No person steps in.
      2: AutomatedInterventionOK | A person may step in.
      3: Manual | A person works the order.
  ExecInst: {tag: 18, help: "Extra instructions, with spaces between, such as post only or all or none."}
  ExecRestatementReason:
    tag: 378
    help: Why the venue changed or cancelled the order unasked.
    codes:
      1: GTRenewal | An order that outlives the day is carried into the next.
      3: RepricingOfOrder | Its price was changed.
      4: BrokerOption | The broker chose to.
      5: PartialDeclineOfOrderQty | Its quantity was reduced.
      8: MarketOption | The exchange chose to.
  Currency: {tag: 15, help: The currency of the price.}
  ExDestination: {tag: 100, help: The market to which a broker should route the order.}
  LastMkt: {tag: 30, help: The market on which this fill took place.}
  SecurityExchange: {tag: 207, help: The market that lists the instrument.}
  SecurityType: {tag: 167, help: "What sort of instrument it is, such as a share or a future."}
  MaturityMonthYear: {tag: 200, help: The month in which a future or option expires.}
  StrikePrice: {tag: 202, help: The price at which an option can be exercised.}
  MaxFloor: {tag: 111, help: The most that an iceberg order shows at once.}
  DisplayQty: {tag: 1138, help: The quantity that the order shows in the book.}
  CashOrderQty: {tag: 152, help: "The order's size as an amount of money, in place of a quantity."}
  PegOffsetValue: {tag: 211, help: How far a pegged order stays from the price that it follows.}
  OrderCapacity: {tag: 528, help: Whether the firm trades for itself or for a client.}
  SecondaryOrderID: {tag: 198, help: "A second id for the order, often the one on the public feed."}
  LastLiquidityInd: {tag: 851, help: "Whether this order was resting, or took liquidity."}
  TradeDate: {tag: 75, help: The business day of the trade.}
  SettlDate: {tag: 64, help: The day on which the trade settles.}
  Commission: {tag: 12, help: The fee charged for the order.}
  OrdStatusReqID: {tag: 790, help: The firm's id for its question about an order.}
  MassStatusReqID: {tag: 584, id: status, help: The firm's id for its question about many orders.}
  MassStatusReqType: {tag: 585, help: Which orders to report on.}
  TotNumReports: {tag: 911, help: How many reports answer the request.}
  LastRptRequested: {tag: 912, help: Whether this report is the last of the answer.}
  TotalAffectedOrders: {tag: 533, help: How many orders the mass cancel took.}
  DKReason: {tag: 127, help: Why the firm does not recognise the fill.}
  NextExpectedMsgSeqNum: {tag: 789, help: The number that the sender expects next. The other side resends from it.}

  QuoteID: {id: quote}
  QuoteStatus:
    tag: 297
    help: What became of the quote.
    codes: {0: Accepted | It is live., 1: CanceledForSymbol | The quotes in the instrument were cancelled., 5: Rejected | It was refused.}
  QuoteCancelType:
    tag: 298
    help: Which quotes to cancel.
    codes: {1: Instrument | Those in the instruments listed., 4: All | Every one.}
  QuoteResponseLevel:
    tag: 301
    help: "Whether the venue answers every quote, or only those that it refuses."
    codes: {0: Never | No quote is answered., 1: OnlyRefusals | Only a refused one is., 2: Always | Every one is.}
  QuoteType: {tag: 537, help: Whether the quote can be traded or only indicates a price.}
  ValidUntilTime: {tag: 62, help: When the quote lapses.}
  NoQuoteSets: {tag: 296, help: "The sets of quotes, one for each underlying."}
  NoQuoteEntries: {tag: 295, help: "The quotes, one for each instrument."}
  QuoteEntryID: {tag: 299, help: The id of one quote among many.}
  NoRelatedSym: {tag: 146, help: The instruments that the message is about.}

  MDReqID: {tag: 262, id: market_data, help: The firm's id for its subscription. Every update repeats it.}
  SubscriptionRequestType:
    tag: 263
    help: Whether the firm wants the state now, or changes too.
    codes:
      0: Snapshot | The state now, once.
      1: SnapshotAndUpdates | The state now, and then each change.
      2: Unsubscribe | No more changes.
  MarketDepth: {tag: 264, help: "How many prices to send on each side: 1 for the best, 0 for all."}
  MDUpdateType:
    tag: 265
    help: How changes are to be sent.
    codes: {0: FullRefresh | The whole book each time., 1: IncrementalRefresh | Only what changed.}
  AggregatedBook: {tag: 266, help: Whether orders at one price are added together.}
  NoMDEntryTypes: {tag: 267, help: The kinds of entry that the firm wants.}
  NoMDEntries: {tag: 268, help: "The bids, offers, trades and statistics in this message."}
  MDEntryType:
    tag: 269
    help: What this entry is.
    codes: {0: Bid | An offer to buy., 1: Offer | An offer to sell., 2: Trade | A trade that took place.}
  MDEntryPx: {tag: 270, help: The entry's price.}
  MDEntrySize: {tag: 271, help: The entry's quantity.}
  MDEntryID: {tag: 278, help: The id by which later updates name this entry.}
  MDUpdateAction:
    tag: 279
    help: What happens to the entry.
    codes: {0: New | It joins the book., 1: Change | Its price or size changes., 2: Delete | It leaves the book.}
  MDReqRejReason: {tag: 281, help: Why the subscription was refused.}
  MDEntryPositionNo: {tag: 290, help: "The entry's place on its side of the book, from 1."}
  MDPriceLevel: {tag: 1023, help: "The price's rank on its side of the book, from 1."}
  NumberOfOrders: {tag: 346, help: How many orders make up the entry.}

  SecurityReqID: {tag: 320, id: security, help: The firm's id for its question about instruments.}
  SecurityStatusReqID: {tag: 324, id: security, help: The firm's id for its question about an instrument's state.}
  SecurityTradingStatus:
    tag: 326
    help: "Whether the instrument is open, halted or in an auction."
    codes: {2: TradingHalt | It is halted., 3: Resume | It trades again., 17: ReadyToTrade | It is open.}
  UnsolicitedIndicator:
    tag: 325
    help: Whether the message answers a request.
    codes: {Y: Yes | It reports a change., N: No | It answers the request.}
  SecurityRequestType:
    tag: 321
    help: What is asked for.
    codes: {0: Definition | The definition of the instrument that the request describes.}
  SecurityResponseID: {tag: 322, help: The venue's id for this answer.}
  SecurityResponseType:
    tag: 323
    help: Whether the venue knows the instrument.
    codes: {1: Accepted | It does and this is its definition.}
  TotNoRelatedSym: {tag: 393, help: How many instruments the whole answer holds.}
  RoundLot: {tag: 561, help: The quantity that an order must be a multiple of.}
  MinPriceIncrement: {tag: 969, help: "The tick: the smallest step between prices."}
  LastUpdateTime: {tag: 779, help: When the data last changed.}
  ListID: {tag: 66, help: The firm's id for a list of orders.}
  Headline: {tag: 148, help: The subject of a news message.}
  TradSesReqID: {tag: 335, id: trading_session, help: The firm's id for its question about the trading day.}
  TradingSessionID: {tag: 336, help: The part of the trading day.}
  TradSesStatus: {tag: 340, help: Whether the market is open.}
  TradeRequestID: {tag: 568, id: trades, help: The firm's id for its request for trades.}
  TradeReportID: {tag: 571, help: The sender's id for this report of a trade.}
  TradeID: {tag: 1003, help: The venue's id for the trade.}
  TradeReportTransType: {tag: 487, help: "Whether the report is new, or cancels or replaces another."}
  NoSides: {tag: 552, help: "The buyer's side, the seller's, or both."}

messages:
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} {OrdType} @{Price} {TimeInForce} {ClOrdID}"
    help: Enters an order. An execution report answers it.
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{Symbol} {OrigClOrdID} {OrderID}"
    help: Asks to cancel what is left of an order. The order can trade until the venue confirms.
  OrderCancelReplaceRequest:
    type: G
    label: Amend
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} @{Price} {OrigClOrdID}"
    help: Asks to change an order. It gives all the new terms, and its quantity includes what has filled.
  OrderStatusRequest:
    type: H
    label: Status request
    sender: firm
    summary: "{Symbol} {ClOrdID} {OrderID}"
    help: Asks where an order stands.
  OrderMassStatusRequest:
    type: AF
    label: Mass status
    sender: firm
    summary: "{MassStatusReqType} {Symbol}"
    help: Asks where each open order stands.
  ExecutionReport:
    type: 8
    label: Report
    sender: venue
    summary: "{ExecType} {Text} {OrdRejReason} {Side} {Symbol} {LastQty}@{LastPx} left={LeavesQty} {OrderID}"
    help: Tells what happened to an order, and where it stands afterwards.
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{CxlRejReason} {Text} {OrigClOrdID}"
    help: Refuses a cancel or an amendment. The order is as it was.
  DontKnowTrade:
    type: Q
    label: Don't know
    sender: firm
    summary: "{DKReason} {ExecID} {Text}"
    help: Tells the venue that the firm does not recognise a fill.
  OrderMassCancelRequest:
    type: q
    label: Mass cancel
    sender: firm
    summary: "{MassCancelRequestType} {Symbol} {Side}"
    help: Cancels many orders at once.
  OrderMassCancelReport:
    type: r
    label: Mass cancel report
    sender: venue
    summary: "{MassCancelResponse} {MassCancelRejectReason} orders={TotalAffectedOrders} {Text}"
    help: Accepts or refuses a mass cancel. Each order gets a report of its own.
  NewOrderList: {type: E, sender: firm, help: Enters several orders together.}
  NewOrderCross: {type: s, sender: firm, help: Enters both sides of a trade at once.}
  NewOrderMultileg: {type: AB, sender: firm, help: Enters one order for a strategy of several instruments.}
  QuoteRequest: {type: R, label: Quote request, summary: "{QuoteReqID} {Text}", help: Asks for a price.}
  Quote:
    type: S
    summary: "{Symbol} {BidSize}@{BidPx} {OfferSize}@{OfferPx} {QuoteID}"
    help: Gives a bid and an offer in one instrument, in place of the sender's last.
  MassQuote: {type: i, label: Mass quote, summary: "{QuoteID} sets={NoQuoteSets}", help: Quotes many instruments at once.}
  QuoteCancel: {type: Z, label: Quote cancel, summary: "{QuoteCancelType} {QuoteID}", help: Withdraws quotes.}
  MassQuoteAcknowledgement:
    type: b
    label: Quote ack
    summary: "{QuoteStatus} {QuoteRejectReason} {Text} {QuoteID}"
    help: Accepts or refuses quotes. In FIX 4.2 it answers single quotes too.
  QuoteStatusReport:
    type: AI
    label: Quote status
    summary: "{QuoteStatus} {QuoteRejectReason} {Text} {Symbol} {QuoteID}"
    help: Tells what became of a quote.
  MarketDataRequest:
    type: V
    label: Market data request
    sender: firm
    summary: "{SubscriptionRequestType} depth={MarketDepth} {MDReqID}"
    help: Asks for the book or the trades of some instruments.
  MarketDataSnapshotFullRefresh:
    type: W
    label: Book snapshot
    sender: venue
    summary: "{Symbol} entries={NoMDEntries}"
    help: Gives one instrument's whole book, in place of what came before.
  MarketDataIncrementalRefresh:
    type: X
    label: Book update
    sender: venue
    summary: "entries={NoMDEntries} {MDReqID}"
    help: Gives the changes to one or more books.
  MarketDataRequestReject:
    type: Y
    label: Market data reject
    sender: venue
    summary: "{MDReqRejReason} {Text} {MDReqID}"
    help: Refuses a request for market data.
  SecurityDefinitionRequest: {type: c, sender: firm, help: Asks what an instrument is.}
  SecurityDefinition: {type: d, sender: venue, summary: "{Symbol} {SecurityID}", help: Describes an instrument.}
  SecurityStatusRequest: {type: e, sender: firm, summary: "{Symbol}", help: Asks whether an instrument is trading.}
  SecurityStatus:
    type: f
    label: Instrument status
    sender: venue
    summary: "{Symbol} {SecurityTradingStatus} {Text}"
    help: Tells that an instrument is halted, open or in an auction.
  SecurityListRequest: {type: x, sender: firm, help: Asks which instruments are listed.}
  SecurityList: {type: y, sender: venue, summary: "instruments={NoRelatedSym}", help: Lists instruments.}
  TradingSessionStatusRequest: {type: g, sender: firm, help: Asks whether the market is open.}
  TradingSessionStatus:
    type: h
    label: Market status
    sender: venue
    summary: "{TradingSessionID} {TradSesStatus} {Text}"
    help: Tells that the market opens, closes or halts.
  TradeCaptureReportRequest: {type: AD, sender: firm, help: Asks for the firm's trades.}
  TradeCaptureReport:
    type: AE
    label: Trade report
    summary: "{TradeReportTransType} {Symbol} {LastQty}@{LastPx} {TradeReportID}"
    help: Reports a trade, apart from any order.
  ListStatusRequest: {type: M, sender: firm, summary: "{ListID}", help: Asks how a list of orders stands.}
  News: {type: B, summary: "{Headline}", help: Carries free text for people to read.}
  BusinessMessageReject: {sender: both}

# The Group Ticker Plant's replay and recovery services (GTP002 26.2).
title: LSE GTP
source: spec
include: [ids.yaml]
encoding:
  byte_order: little
  pad: space
  header: [0 2 MessageLength uint, 2 1 MessageType uint]
  type_field: MessageType
  length_field: MessageLength
  types:
    byte: {kind: text, pad: nul}
    price: {kind: int, scale: 8, sign_magnitude: true}
    price4: {kind: int, scale: 4, sign_magnitude: true}
    size: {kind: uint, scale: 8}
    size4: {kind: uint, scale: 4}
    signed_size: {kind: int, scale: 8, sign_magnitude: true}
  other_forms:
    OrderID: {of: OrderNumber, digits: 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz, width: 12}

fields:
  UnitLength: {type: int, help: "The bytes in the unit, this header included."}
  MessageCount: {type: int, help: How many messages the unit holds. None makes it a heartbeat.}
  MarketDataGroup: {help: "The channel's letter, such as A for the FTSE 100."}
  SequenceNumber:
    type: int
    help: A place in the channel's count. A unit gives its first message's, and a recovery response the one that its data matches.
  MessageLength: {type: int, help: "The bytes in the message, these two included."}
  MessageType: {type: int, help: The number that says which layout follows.}
  Username: {help: The CompID. The service checks it and the source address; there is no password.}
  LoginStatus:
    help: The Status of a login.
    codes:
      A: Accepted | Send a request within five seconds.
      a: Suspended | The CompID is inactive or suspended.
      b: LoginLimit | Today's logins are used up.
      c: Unavailable | The service is down.
      d: ConnectionLimit | The CompID is logged in to replay or recovery already.
      e: Failed | Something else went wrong.
      f: BadCompID | The CompID or the source address is not known.
  FirstMessage: {type: int, help: The sequence number at which the replay starts.}
  Count: {type: int, help: How many data messages are wanted or will follow. Completion messages are not counted.}
  RequestID: {type: int, id: request, help: "The firm's number for the request, which the answers repeat."}
  ReplayStatus:
    help: The Status of a replay request.
    codes:
      A: Accepted | The messages follow.
      D: RequestLimit | Today's requests are used up.
      O: OutOfRange | The range is not among the channel's last 65,000 messages.
      U: Unavailable | Replay is down.
      c: ConcurrentLimit | Too many requests are waiting.
      e: Failed | Something else went wrong.
  RecoveryStatus:
    help: The Status of a recovery request.
    codes:
      A: Accepted | The data follows.
      O: OutOfRange | The sequence number is not available.
      a: BadGroupOrInstrument | It is not on this channel.
      b: RequestLimit | No more requests are taken today.
      c: ConcurrentLimit | Ten requests are waiting already.
      d: BadTypeOrLevel | The service has no such type or level.
      e: Failed | It failed for another reason.
  RequestLevel:
    type: int
    help: How much of the channel is wanted.
    codes: {0: Instrument | One instrument., 1: Group | One segment., 2: Channel | All of it.}
  RecoveryType:
    type: int
    help: Which data is wanted.
    codes:
      0: Directory | Each instrument's reference data.
      1: OrderBook | Each book as it stands.
      2: Trades | Today's trades and their cancellations.
      3: Statistics | Each instrument's figures for the day.
      4: Status | Each instrument's trading status.
      6: SystemEvent | The latest start or end of day.
  GroupID: {help: "The segment, in a request at group level."}
  Instrument: {type: int, help: GTP's own number for the instrument. The directory pairs it with the trading gateways' id.}
  VenueInstrumentID: {help: The SecurityID that the trading gateways use.}
  SourceVenue: {type: int, help: The market that the data is from., codes: {1: LSE | The London Stock Exchange.}}
  OrderBookType:
    type: int
    help: Which of the instrument's books is meant.
    codes:
      0: All | Every book. Only a request may say so.
      1: FirmQuote | Market makers' firm quotes.
      2: OffBook | Reported trades.
      3: Electronic | The central order book.
      4: PrivateRFQ | Requests for quote.
  TradingStatus:
    help: The session that the book is in. It is blank in the message that ends a whole request.
    codes:
      T: Continuous | Regular trading.
      a: OpeningAuction | The opening auction call.
      d: ClosingAuction | The closing auction call.
      e: AESPAuction | An auction after a circuit breaker.
      f: ResumeAuction | An auction after a halt.
      q: EDSPAuction | The auction that sets the settlement price.
      r: PeriodicAuction | A scheduled auction during the day.
      u: ClosingPriceCrossing | Trading at the closing price.
      b: PostClose | Orders can be cancelled but not entered.
      x: EndOfPostClose | The post-close session is over.
      c: Closed | The market is shut.
      t: EndOfTradeReporting | No more trades can be reported.
      m: PreMandatory | Before market makers must quote.
      n: Mandatory | Market makers must quote.
      o: PostMandatory | After market makers must quote.
      H: Halt | Trading is halted.
      J: PartitionSuspended | The instrument's partition is down.
      K: SystemSuspended | The whole system is down.
      P: RegulatoryHalt | A regulator halted trading.
      1: Inactive | The instrument is inactive.
      2: Suspended | The instrument is suspended.
      w: NoSession | No session is active.
  Timestamp: {type: epoch_ns, help: "When the message was made, in nanoseconds since 1970."}
  TransactionTime: {type: epoch_ns, help: When the matching system acted. A cancellation gives the trade's own time.}
  EventCode: {help: What the system is doing., codes: {O: StartOfDay | The day begins., C: EndOfDay | The day ends.}}
  ISIN: {help: The international securities identification number.}
  SEDOL: {help: The instrument's number in the Stock Exchange Daily Official List.}
  Symbol: {help: The instrument's ticker.}
  Description: {help: The instrument's name.}
  AllowedBookTypes:
    type: int
    help: The books that the instrument has, one to a bit.
    bits: {HasFirmQuotes: 1, HasOffBook: 2, HasElectronic: 3, HasPrivateRFQ: 4}
  HasFirmQuotes: {type: int, codes: &flag {0: No | The bit is 0., 1: Yes | The bit is 1.}, help: It has a firm quote book.}
  HasOffBook: {type: int, codes: *flag, help: Trades in it can be reported.}
  HasElectronic: {type: int, codes: *flag, help: It has a central order book.}
  HasPrivateRFQ: {type: int, codes: *flag, help: It takes requests for quote.}
  TickID: {help: The number of its table of price steps.}
  DynamicCircuitBreakerTolerances: {type: price, help: "The move from the last trade, in per cent, that stops trading."}
  StaticCircuitBreakerTolerances: {type: price, help: "The move from the last auction, in per cent, that stops trading."}
  Segment: {help: The market segment that it belongs to.}
  Currency: {help: The currency of its prices. GBX is pence.}
  PartitionID: {help: "The matching partition that holds it, as a digit or as a binary number."}
  AverageDailyTurnover: {type: price, help: LSE leaves this unused.}
  PreviousDayClosingPrice: {type: price, help: The last official close.}
  ExpirationDate: {type: date, help: The day on which the instrument expires.}
  ListingStartDate: {type: date, help: Its first day of listing.}
  ListingEndDate: {type: date, help: Its last day of listing.}
  MinimumLot: {type: qty, help: The smallest quantity that can be traded.}
  LastPriceInPrecedingSession: {type: price, help: The last traded price before today.}
  LastPriceInPrecedingSessionDate: {type: date, help: The day of that trade.}
  ExMarkerCode: {help: "A benefit, such as a dividend, that buyers no longer get."}
  SecurityType:
    type: int
    help: The class of instrument.
    codes:
      1: InternationalEquity | A share from abroad.
      4: Convertible | It converts into shares.
      5: Right | A right to subscribe.
      39: Bond | A debt security.
      43: CoveredWarrant | A warrant from a bank.
      44: Debenture | Secured company debt.
      45: UKEquity | A British share.
      46: DepositaryReceipt | A receipt for shares held abroad.
      47: EquityWarrant | A warrant from the company.
      48: ForeignGovernmentBond | Another state's debt.
      53: Gilt | British government debt.
      56: LoanStock | A company's loan.
      57: MediumTermLoan | A note of medium term.
      64: PreferenceShare | A share with a prior claim.
      66: PackageUnit | Several securities traded as one.
      69: StructuredProduct | A note with a derivative in it.
  CountryOfRegister: {help: Where its register of holders is kept.}
  ExchangeMarketSize: {type: int, help: The smallest size that market makers must quote.}
  MinimumPeakSizeMultiplier: {type: qty, help: "The smallest iceberg peak, as a multiple of the market size."}
  SecurityMaximumSpread: {type: price, help: "The widest quote allowed, in per cent of the mid price."}
  ClearingType: {type: int, help: How its trades settle., codes: {0: NotCleared | Between the firms., 1: Cleared | Through a clearing house.}}
  StrikePrice: {type: price, help: A warrant's exercise price.}
  SecurityExchange: {help: LSE does not fill this in.}
  SessionChangeReason:
    type: int
    help: Why the status changed.
    codes:
      0: Scheduled | By the timetable.
      1: Extended | The staff lengthened the session.
      2: Shortened | The staff cut it short.
      3: MarketOrderImbalance | Market orders would be left over.
      4: PriceOutOfRange | The auction price moved too far.
      5: CircuitBreaker | A trade would have moved the price too far.
      9: Unavailable | No reason is given.
  NewEndTime: {help: "When an unscheduled session will end, as HHMMSS in the server's time."}
  OrderNumber: {type: int, help: "The Order ID: the order's public id as a binary number."}
  OrderID: {help: "The same id in base 62, as the trading gateways write it."}
  Side: {help: The side of the book., codes: {B: Buy | The bids., S: Sell | The offers.}}
  Size: {type: qty, help: The quantity on show.}
  Price: {type: price, help: The price of the order or trade.}
  Participant: {help: The firm behind a named order or a quote.}
  OrderType:
    type: int
    help: What rests on the book.
    codes:
      0: Limit | A limit order or firm quote.
      1: Market | A market order in an auction.
      3: NamedLimit | A limit order that shows its firm.
      4: NamedMarket | A market order that shows its firm.
      5: ExecutableQuote | One side of a market maker's quote.
  RFQID: {help: The request that a quote in the RFQ book answers.}
  ModifyFlags: {type: int, help: The Flags of a change., bits: {PriorityKept: 0}}
  PriorityKept: {type: int, codes: *flag, help: The order keeps its place in the queue.}
  NewQuantity: {type: qty, help: The quantity on show after the change.}
  NewPrice: {type: price, help: The price after the change.}
  PreviousPrice: {type: price, help: The price before the change.}
  PreviousQuantity: {type: qty, help: The quantity on show before the change.}
  ExecutedSize: {type: qty, help: The quantity traded.}
  TradeType:
    type: int
    help: What the message reports.
    codes:
      0: Regular | A trade in continuous trading.
      1: AuctionBulk | A whole uncrossing.
      2: AuctionIndividual | One trade of an uncrossing.
      9: Cancellation | A trade was cancelled.
      11: Correction | A trade was corrected.
      22: RFQ | A trade from a request for quote.
      23: RFQCancellation | Such a trade was cancelled.
      24: RFQCorrection | Such a trade was corrected.
  AuctionType:
    help: Which auction is meant.
    codes:
      O: Opening | The first of the day.
      C: Closing | The last of the day.
      A: AESP | After a circuit breaker.
      B: EDSP | For the settlement price.
      E: Resume | After a halt.
      F: Periodic | A scheduled one during the day.
  TradeFlags: {type: int, help: The Flags of a trade., bits: {Cancelled: 0, Corrected: 1}}
  Cancelled: {type: int, codes: *flag, help: This undoes an earlier trade.}
  Corrected: {type: int, codes: *flag, help: This corrects an earlier trade.}
  HiddenExecutionIndicator:
    type: int
    help: Whether the resting quantity was on show.
    codes: {0: NotApplicable | As in an auction., 1: Visible | It was., 2: Hidden | It was not.}
  TradeQualifier: {help: What is special about the trade., codes: {C: ClosingPrice | It was in the closing price crossing.}}
  BidMarketSize: {type: qty, help: The quantity of market orders to buy.}
  BidLimitPrice: {type: price, help: The highest bid.}
  BidLimitSize: {type: qty, help: The quantity at the highest bid.}
  OfferMarketSize: {type: qty, help: The quantity of market orders to sell.}
  OfferLimitPrice: {type: price, help: The lowest offer.}
  OfferLimitSize: {type: qty, help: The quantity at the lowest offer.}
  DepthFlags: {type: int, help: The Flags that tell of further prices., bits: {MoreBids: 0, MoreOffers: 1}}
  MoreBids: {type: int, codes: *flag, help: There are bids behind the best.}
  MoreOffers: {type: int, codes: *flag, help: There are offers behind the best.}
  Depth: {type: int, help: "How many entries this side has, counting this one."}
  Splits: {type: int, help: How many orders make up the price level.}
  Volume: {type: qty, help: The quantity traded today.}
  VolumeOnBook: {type: qty, help: The part of it that traded on the order book.}
  VWAP: {type: price, help: "Today's average price, weighted by volume."}
  VWAPOnBook: {type: price, help: The same for the order book alone.}
  NumberOfTrades: {type: int, help: How many trades there have been today.}
  NumberOfTradesOnBook: {type: int, help: How many of them were on the order book.}
  Turnover: {type: price, help: The value traded today.}
  TurnoverOnBook: {type: price, help: The value traded on the order book.}
  StatisticType:
    type: int
    help: Which figure has changed.
    codes:
      1: IndicativeUncrossing | Where the auction would end now.
      2: Opening | The official opening price.
      3: Closing | The official closing price.
      4: HighOnBook | Today's highest trade on the book.
      5: LowOnBook | Today's lowest trade on the book.
      6: High | Today's highest trade.
      7: Low | Today's lowest trade.
      8: YearHigh | The highest trade in 52 weeks.
      9: YearLow | The lowest trade in 52 weeks.
      10: BestClosingBid | The best bid at the close.
      11: BestClosingAsk | The best offer at the close.
      16: StaticReference | The static reference price.
      17: DynamicReference | The dynamic reference price.
  StatisticPrice: {type: price, help: The figure's price. -1 clears an opening or closing price.}
  StatisticSize: {type: qty, help: "The figure's quantity, if it has one."}
  ImbalanceQuantity: {type: qty, help: What the auction would leave unmatched.}
  ImbalanceDirection:
    help: Which side the auction would leave unmatched (Auction Info in an update).
    codes: {B: Buy | Buyers., S: Sell | Sellers., N: None | Neither., O: TooFewOrders | It cannot uncross.}
  OpeningPriceIndicator:
    help: Where the opening price came from.
    codes: &price_sources
      A: Auction | An uncrossing.
      B: Automatic | A trade in continuous trading.
      C: MidPrice | The middle of the spread.
      D: LastAutomatic | The last trade in continuous trading.
      E: LastAuction | The last uncrossing.
      F: Manual | The staff.
      I: PreviousClose | The close before.
  ClosingPriceIndicator: {codes: *price_sources, help: Where the closing price came from.}
  OpeningClosingPriceIndicator: {codes: *price_sources, help: Where an opening or closing price came from.}
  OfficialOpeningPrice: {type: price, help: "Today's opening price, or -1 once cleared."}
  OfficialClosingPrice: {type: price, help: "Today's closing price, or -1 once cleared."}
  TradeHighOnBook: {type: price, help: The day's high on the order book.}
  TradeLowOnBook: {type: price, help: The day's low on the order book.}
  TradeHigh: {type: price, help: The day's high.}
  TradeLow: {type: price, help: The day's low.}
  YearHigh: {type: price, help: The 52-week high.}
  YearLow: {type: price, help: The 52-week low.}
  IAUPrice: {type: price, help: The price at which the auction would uncross now.}
  IAUPairedSize: {type: qty, help: The quantity that would then trade.}
  BestClosingBidPrice: {type: price, help: The highest bid at the close.}
  BestClosingAskPrice: {type: price, help: The lowest offer at the close.}
  BestClosingBidSize: {type: qty, help: The quantity of that bid.}
  BestClosingAskSize: {type: qty, help: The quantity of that offer.}
  LastTradePrice: {type: price, help: "The latest trade's price, or 0."}
  LastTradeQuantity: {type: qty, help: "The latest trade's quantity, or 0."}
  LastTradeTime: {type: epoch_ns, help: "The latest trade's time, or 0."}
  StaticReferencePrice: {type: price, help: The base of the static circuit breaker.}
  DynamicReferencePrice: {type: price, help: The base of the dynamic circuit breaker and of offset orders.}
  FarPrice: {type: price, help: The worst price that the aggressor reached.}
  TotalExecutedQuantity: {type: qty, help: All that the aggressor traded.}
  TotalHiddenExecutedQuantity: {type: qty, help: How much of that was hidden.}
  DeletedOrderQuantity: {type: qty, help: What was removed to stop a firm trading with itself.}
  BestBidSize: {type: qty, help: The quantity at the best bid afterwards. -1 is undisclosed.}
  BestBidPrice: {type: price, help: The best bid afterwards. -1 is undisclosed and 0 a market order.}
  BestOfferSize: {type: qty, help: The quantity at the best offer afterwards. -1 is undisclosed.}
  BestOfferPrice: {type: price, help: The best offer afterwards. -1 is undisclosed and 0 a market order.}

messages:
  UnitHeader:
    type: unit
    label: Unit
    sender: both
    role: framing
    summary: "channel={MarketDataGroup} messages={MessageCount} from={SequenceNumber}"
    help: Everything travels in a unit, which holds one administrative message or any number of data messages.
    length: 8
    layout: [0 2 UnitLength uint, 2 1 MessageCount uint, 3 1 MarketDataGroup byte, 4 4 SequenceNumber uint]
  LoginRequest:
    type: 0x01
    label: Login
    sender: firm
    role: logon
    summary: "{Username}"
    help: Opens a session with the replay or the recovery service.
    length: 11
    layout:
      - 3 8 Username! text
  LoginResponse:
    type: 0x02
    label: Login response
    sender: venue
    role: logon
    refusal: {unless: {LoginStatus: Accepted}, reason: [LoginStatus]}
    summary: "{LoginStatus}"
    help: Answers every login, a refused one too.
    length: 4
    layout:
      - 3 1 LoginStatus byte
  ReplayRequest:
    type: 0x03
    label: Replay request
    asks_again: true
    sender: firm
    summary: "from={FirstMessage} count={Count} id={RequestID}"
    help: Asks for a run of the channel's messages again.
    length: 15
    layout:
      - 3 4 FirstMessage! uint
      - 7 4 Count! uint
      - 11 4 RequestID! uint
  ReplayResponse:
    type: 0x04
    label: Replay response
    sender: venue
    refusal: {unless: {ReplayStatus: Accepted}, reason: [ReplayStatus]}
    summary: "{ReplayStatus} from={FirstMessage} count={Count} id={RequestID}"
    help: Says whether the replay follows.
    length: 16
    layout:
      - 3 4 FirstMessage uint
      - 7 4 Count uint
      - 11 1 ReplayStatus byte
      - 12 4 RequestID uint
  RecoveryRequest:
    type: 0x81
    label: Recovery request
    sender: firm
    summary: "{RecoveryType} {RequestLevel} {GroupID} id={RequestID}"
    help: Asks for the present state of an instrument, a segment or the channel.
    length: 30
    layout:
      - 3 1 RequestLevel! uint
      - 4 8 Instrument uint
      - 12 6 GroupID text
      - 18 1 OrderBookType uint
      - 19 2 SourceVenue uint
      - 21 1 RecoveryType! uint
      - 22 4 SequenceNumber uint
      - 26 4 RequestID! uint
  RecoveryResponse:
    type: 0x82
    label: Recovery response
    sender: venue
    refusal: {unless: {RecoveryStatus: Accepted}, reason: [RecoveryStatus]}
    summary: "{RecoveryStatus} count={Count} id={RequestID}"
    help: Says whether the data follows, and how many messages it takes.
    length: 16
    layout:
      - 3 4 SequenceNumber uint
      - 7 4 Count uint
      - 11 1 RecoveryStatus byte
      - 12 4 RequestID uint
  ReplayAndRecoveryComplete:
    type: 0x83
    label: Complete
    sender: venue
    summary: "id={RequestID} {TradingStatus}"
    help: Ends a request. Order book recovery also sends one after each book, with its trading status.
    length: 8
    layout:
      - 3 4 RequestID uint
      - 7 1 TradingStatus byte
  SystemEvent:
    type: 0x53
    label: System event
    sender: venue
    summary: "{EventCode}"
    help: Marks the start or end of the day.
    length: 14
    layout:
      - 3 8 Timestamp uint
      - 11 1 EventCode byte
      - 12 2 SourceVenue uint
  InstrumentDirectory:
    type: 0x70
    label: Directory
    sender: venue
    summary: "{VenueInstrumentID} {ISIN} {Segment}"
    help: Introduces an instrument on the channel.
    length: 141
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 12 ISIN text
      - 31 1 AllowedBookTypes uint
      - 32 2 SourceVenue uint
      - 34 11 VenueInstrumentID text
      - 45 2 TickID text
      - 47 8 reserved
      - 55 8 DynamicCircuitBreakerTolerances price
      - 63 8 StaticCircuitBreakerTolerances price
      - 71 6 Segment text
      - 77 23 reserved
      - 100 3 Currency text
      - 103 1 PartitionID byte
      - 104 4 reserved
      - 108 8 AverageDailyTurnover price4
      - 116 25 reserved
  InstrumentDirectoryEquities:
    type: 0x52
    label: Full directory
    sender: venue
    summary: "{VenueInstrumentID} {Symbol} {Segment}"
    help: An instrument's reference data in full. Only recovery sends it.
    length: 313
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 12 ISIN text
      - 31 8 SEDOL text
      - 39 1 AllowedBookTypes uint
      - 40 2 SourceVenue uint
      - 42 11 VenueInstrumentID text
      - 53 6 Segment text
      - 59 3 Currency text
      - 62 2 TickID text
      - 64 8 PreviousDayClosingPrice price
      - 72 8 reserved
      - 80 8 DynamicCircuitBreakerTolerances price
      - 88 8 StaticCircuitBreakerTolerances price
      - 96 2 reserved
      - 98 8 ExpirationDate text
      - 106 8 ListingStartDate text
      - 114 8 ListingEndDate text
      - 122 8 MinimumLot size
      - 130 8 LastPriceInPrecedingSession price
      - 138 8 LastPriceInPrecedingSessionDate text
      - 146 17 reserved
      - 163 2 ExMarkerCode text
      - 165 1 SecurityType uint
      - 166 3 CountryOfRegister text
      - 169 8 ExchangeMarketSize uint
      - 177 8 MinimumPeakSizeMultiplier size
      - 185 8 SecurityMaximumSpread price
      - 193 1 ClearingType uint
      - 194 8 StrikePrice price
      - 202 11 SecurityExchange text
      - 213 29 reserved
      - 242 1 PartitionID byte
      - 243 22 reserved
      - 265 8 Symbol text
      - 273 40 Description text
  InstrumentStatus:
    type: 0x48
    label: Status
    sender: venue
    summary: "{Instrument} {TradingStatus}"
    help: Gives the session that a book is in.
    length: 30
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 1 TradingStatus byte
      - 22 1 SessionChangeReason uint
      - 23 6 NewEndTime text
      - 29 1 OrderBookType uint
  AddOrderIncremental:
    type: 0x46
    label: Add order
    sender: venue
    summary: "{Instrument} {Side} {Size}@{Price} {OrderID}"
    help: Puts an order's visible part on the book.
    length: 77
    layout:
      - 3 8 Timestamp uint
      - 11 8 OrderNumber uint
      - 19 1 Side byte
      - 20 8 Size size
      - 28 8 Instrument uint
      - 36 8 Price price
      - 44 8 TransactionTime uint
      - 52 2 SourceVenue uint
      - 54 1 OrderBookType uint
      - 55 11 Participant text
      - 66 1 OrderType uint
      - 67 10 RFQID text
  OrderModify:
    type: 0x55
    label: Modify order
    sender: venue
    summary: "{Instrument} {Side} {NewQuantity}@{NewPrice} {OrderID}"
    help: Changes the price or visible quantity of an order.
    length: 80
    layout:
      - 3 8 Timestamp uint
      - 11 8 OrderNumber uint
      - 19 8 Instrument uint
      - 27 1 Side byte
      - 28 1 ModifyFlags uint
      - 29 1 OrderBookType uint
      - 30 8 NewQuantity size
      - 38 8 NewPrice price
      - 46 8 reserved
      - 54 2 SourceVenue uint
      - 56 8 PreviousPrice price
      - 64 8 PreviousQuantity size
      - 72 8 TransactionTime uint
  OrderDelete:
    type: 0x44
    label: Delete order
    sender: venue
    summary: "{Instrument} {Side} {OrderID}"
    help: Takes an order off the book.
    length: 55
    layout:
      - 3 8 Timestamp uint
      - 11 8 OrderNumber uint
      - 19 8 Instrument uint
      - 27 1 Side byte
      - 28 1 OrderBookType uint
      - 29 2 SourceVenue uint
      - 31 8 PreviousPrice price
      - 39 8 PreviousQuantity size
      - 47 8 TransactionTime uint
  OrderBookClear:
    type: 0x79
    label: Clear book
    sender: venue
    summary: "{Instrument} {OrderBookType}"
    help: Empties a book. A snapshot of a book starts with it.
    length: 22
    layout:
      - 3 8 Timestamp uint
      - 11 2 SourceVenue uint
      - 13 8 Instrument uint
      - 21 1 OrderBookType uint
  Trade:
    type: 0x50
    sender: venue
    summary: "{Instrument} {TradeType} {ExecutedSize}@{Price} {TradeMatchID}"
    help: Reports a trade, or its cancellation.
    length: 66
    layout:
      - 3 8 Timestamp uint
      - 11 8 TransactionTime uint
      - 19 2 SourceVenue uint
      - 21 8 ExecutedSize size
      - 29 8 Instrument uint
      - 37 8 Price price
      - 45 8 reserved
      - 53 8 DecimalTVTIC uint
      - 61 1 TradeType uint
      - 62 1 AuctionType byte
      - 63 1 TradeFlags uint
      - 64 1 HiddenExecutionIndicator uint
      - 65 1 TradeQualifier byte
  TopOfBook:
    type: 0x69
    label: Top of book
    sender: venue
    summary: "{Instrument} bid={BidLimitSize}@{BidLimitPrice} offer={OfferLimitSize}@{OfferLimitPrice}"
    help: The best prices, on the Level 1 service.
    length: 87
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 8 BidMarketSize size
      - 29 8 BidLimitPrice price
      - 37 8 reserved
      - 45 8 BidLimitSize size
      - 53 8 OfferMarketSize size
      - 61 8 OfferLimitPrice price
      - 69 8 reserved
      - 77 8 OfferLimitSize size
      - 85 1 OrderBookType uint
      - 86 1 DepthFlags uint
  AddOrderMBO:
    type: 0x41
    label: First order
    sender: venue
    summary: "{Instrument} {Side} {Size}@{Price} {OrderID}"
    help: The first order of a side, in a market-by-order snapshot.
    length: 67
    layout:
      - 3 8 Timestamp uint
      - 11 8 OrderNumber uint
      - 19 1 Side byte
      - 20 8 Size size
      - 28 8 Instrument uint
      - 36 8 Price price
      - 44 8 reserved
      - 52 2 SourceVenue uint
      - 54 1 OrderBookType uint
      - 55 11 Participant text
      - 66 1 Depth uint
  AddOrderShortMBO:
    type: 0x65
    label: Next order
    sender: venue
    summary: "{Size}@{Price} {OrderID}"
    help: A further order of the same side.
    length: 46
    layout:
      - 3 8 OrderNumber uint
      - 11 8 Size size
      - 19 8 Price price
      - 27 8 reserved
      - 35 11 Participant text
  AddOrderMBP:
    type: 0x66
    label: First level
    sender: venue
    summary: "{Instrument} {Side} {Size}@{Price}"
    help: The best price of a side, in a market-by-price snapshot.
    length: 50
    layout:
      - 3 8 Timestamp uint
      - 11 1 Side byte
      - 12 8 Size size
      - 20 8 Instrument uint
      - 28 8 Price price
      - 36 8 reserved
      - 44 2 SourceVenue uint
      - 46 1 OrderBookType uint
      - 47 2 Splits uint
      - 49 1 Depth uint
  AddOrderShortMBP:
    type: 0x67
    label: Next level
    sender: venue
    summary: "{Size}@{Price}"
    help: A further price of the same side.
    length: 29
    layout:
      - 3 8 Size size
      - 11 8 Price price
      - 19 8 reserved
      - 27 2 Splits uint
  Statistics:
    type: 0x77
    sender: venue
    summary: "{Instrument} volume={Volume} trades={NumberOfTrades}"
    help: The day's running totals.
    length: 77
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 8 Volume size4
      - 29 8 VolumeOnBook size4
      - 37 8 VWAP price4
      - 45 8 VWAPOnBook price4
      - 53 4 NumberOfTrades uint
      - 57 4 NumberOfTradesOnBook uint
      - 61 8 Turnover price4
      - 69 8 TurnoverOnBook price4
  StatisticsUpdate:
    type: 0x6A
    label: Statistic
    sender: venue
    summary: "{Instrument} {StatisticType} {StatisticPrice}"
    help: One figure that has changed.
    length: 50
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 2 StatisticType uint
      - 23 8 StatisticPrice price
      - 31 8 StatisticSize size
      - 39 1 AuctionType byte
      - 40 8 ImbalanceQuantity size
      - 48 1 ImbalanceDirection byte
      - 49 1 OpeningClosingPriceIndicator byte
  StatisticsSnapshot:
    type: 0x6B
    label: All statistics
    sender: venue
    summary: "{Instrument} volume={Volume} last={LastTradePrice}"
    help: Every figure of an instrument. Only recovery sends it.
    length: 273
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 8 Volume size4
      - 29 8 VolumeOnBook size4
      - 37 8 VWAP price4
      - 45 8 VWAPOnBook price4
      - 53 4 NumberOfTrades uint
      - 57 4 NumberOfTradesOnBook uint
      - 61 8 Turnover price4
      - 69 8 TurnoverOnBook price4
      - 77 8 OfficialOpeningPrice price
      - 85 8 OfficialClosingPrice price
      - 93 8 TradeHighOnBook price
      - 101 8 TradeLowOnBook price
      - 109 8 TradeHigh price
      - 117 8 TradeLow price
      - 125 8 YearHigh price
      - 133 8 YearLow price
      - 141 1 OpeningPriceIndicator byte
      - 142 1 ClosingPriceIndicator byte
      - 143 8 IAUPrice price
      - 151 8 IAUPairedSize size
      - 159 8 ImbalanceQuantity size
      - 167 1 ImbalanceDirection byte
      - 168 8 BestClosingBidPrice price
      - 176 8 BestClosingAskPrice price
      - 184 8 BestClosingBidSize size
      - 192 8 BestClosingAskSize size
      - 200 32 reserved
      - 232 1 AuctionType byte
      - 233 8 LastTradePrice price
      - 241 8 LastTradeQuantity size
      - 249 8 LastTradeTime uint
      - 257 8 StaticReferencePrice price
      - 265 8 DynamicReferencePrice price
  TradeSummary:
    type: 0x57
    label: Trade summary
    sender: venue
    summary: "{Instrument} {TotalExecutedQuantity} to {FarPrice}"
    help: What one aggressive order did, in a single message.
    length: 94
    layout:
      - 3 8 Timestamp uint
      - 11 8 Instrument uint
      - 19 2 SourceVenue uint
      - 21 8 TransactionTime uint
      - 29 8 FarPrice price
      - 37 8 TotalExecutedQuantity size
      - 45 8 TotalHiddenExecutedQuantity size
      - 53 8 DeletedOrderQuantity size
      - 61 1 Side byte
      - 62 8 BestBidSize signed_size
      - 70 8 BestBidPrice price
      - 78 8 BestOfferSize signed_size
      - 86 8 BestOfferPrice price

roles:
  messages:
    AddOrderIncremental: {role: market_data_incremental, implies: {md_update_action: new}}
    OrderModify:
      {role: market_data_incremental, implies: {md_update_action: change}, fields: {NewPrice: md_entry_px, NewQuantity: md_entry_size}}
    OrderDelete: {role: market_data_incremental, implies: {md_update_action: delete}}
    OrderBookClear: {role: market_data_incremental, implies: {md_entry_type: empty_book}}
    Trade: {role: market_data_incremental, implies: {md_entry_type: trade}, fields: {ExecutedSize: md_entry_size}}
    TopOfBook: top_of_book
  fields:
    {Username: username, RequestID: request_id, Instrument: security_id, OrderNumber: md_entry_id, Side: md_entry_type,
     Price: md_entry_px, Size: md_entry_size, BidLimitPrice: bid_px, BidLimitSize: bid_size, OfferLimitPrice: offer_px,
     OfferLimitSize: offer_size}
  codes:
    md_entry_type: {B: bid, S: offer}
